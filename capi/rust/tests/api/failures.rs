//! Errors and panics reach the caller, and leave everything usable.

use crate::problem::*;
use midbf::*;
use std::error::Error as _;
use std::ops::ControlFlow;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn a_closures_error_is_the_source() {
    let (x, xi) = points();
    let mut kernel = Kernel::from_phase(&x, &xi, |_, _, _| Err(std::fmt::Error.into())).unwrap();
    let error = kernel.factorize(&Options::new()).unwrap_err();
    assert_eq!(error.status(), Status::Callback);
    assert!(error.source().unwrap().is::<std::fmt::Error>());
}

#[test]
fn a_panic_resumes_in_the_caller() {
    let (x, xi) = points();
    for thread_safe in [false, true] {
        let calls = AtomicUsize::new(0);
        let mut kernel = Kernel::from_entries(&x, &xi, |rows, columns, block| {
            if calls.fetch_add(1, Ordering::Relaxed) == 5 {
                std::panic::panic_any(42);
            }
            blocks(entry)(rows, columns, block)
        })
        .unwrap();
        kernel.set_thread_safe(thread_safe).unwrap();
        let outcome = catch_unwind(AssertUnwindSafe(|| kernel.factorize(&Options::new())));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&42));
        assert!(error(&kernel.factorize(&Options::new()).unwrap(), entry) < 1e-6);
    }
}

#[test]
fn progress_can_cancel_or_panic() {
    let options = Options::new().progress(|stage, _| match stage {
        Stage::Build => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(kernel().factorize(&options).unwrap_err().status(), Status::Cancelled);
    let options = Options::new().progress(|_, _| panic!("stop"));
    let outcome = catch_unwind(AssertUnwindSafe(|| kernel().factorize(&options)));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"stop"));
}

#[test]
fn a_missed_tolerance_is_explained_and_can_be_kept() {
    let options = Options::new().tolerance(1e-9).method(Method::Shared).basis_rank(6, false);
    let refusal = kernel().factorize(&options).unwrap_err();
    assert_eq!((refusal.status(), refusal.cause()), (Status::Tolerance, Some(Cause::RankLimit)));
    let (k, shortfall) = kernel().factorize_inexact(&options).unwrap();
    let reached = shortfall.unwrap().error_reached().unwrap();
    assert!((1e-9..2.0 * reached).contains(&error(&k, entry)));
}

#[test]
fn wrong_sizes_and_values_are_named() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    let k = factorization();
    assert!(message(k.apply(Operation::Forward, &noise(M)).err()).contains("`input` has 1500"));
    let short = k.apply_into(Operation::Forward, &noise(N), &mut noise(N));
    assert!(message(short.err()).contains("`output` has 1200"));
    assert!(message(Points::new(&[0.0; 5], 2).err()).contains("dimension 2"));
    assert!(message(Points::new(&[], 0).err()).contains("dimension"));
    assert_eq!(Points::new(&[f64::NAN], 1).err().unwrap().status(), Status::NotFinite);
    assert!(message(kernel().factorize(&Options::new().tolerance(2.0)).err()).contains("below 1"));
    assert!(message(kernel().evaluate(&[usize::MAX], &[0]).err()).contains("1500 rows"));
    let (x, xi) = points();
    let overflow = Kernel::from_phase_factors(&x, &xi, 1 << 62, &[], &[]);
    assert!(message(overflow.err()).contains("`u` has 0"));
}
