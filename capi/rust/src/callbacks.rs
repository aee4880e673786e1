//! Closures behind C callbacks. Neither their errors nor their panics cross the boundary.

use crate::enums::{FromC, Side};
use crate::error::{Error, Result, Source};
use crate::ffi::MIDBF_CALLBACK_OK;
use crate::handle::narrow_all;
use crate::Complex;
use std::any::Any;
use std::os::raw::{c_int, c_void};
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::slice;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a kernel's closure returns. An error stops the call.
pub type CallbackResult = std::result::Result<(), Box<dyn std::error::Error + Send + Sync>>;

enum Failure {
    Error(Source),
    Panic(Box<dyn Any + Send>),
}

/// The first failure in the callbacks of a call.
#[derive(Default)]
pub(crate) struct Mailbox(Mutex<Option<Failure>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Mailbox {
    /// Runs a closure for C. Only the first failure is kept, and dropping a later one may panic too.
    pub fn guard(&self, body: impl FnOnce() -> CallbackResult) -> c_int {
        let failure = match catch_unwind(AssertUnwindSafe(body)) {
            Ok(Ok(())) => return MIDBF_CALLBACK_OK,
            Ok(Err(source)) => Failure::Error(source),
            Err(payload) => Failure::Panic(payload),
        };
        std::mem::forget(catch_unwind(AssertUnwindSafe(|| {
            lock(&self.0).get_or_insert(failure);
        })));
        0
    }

    pub fn clear(&self) {
        *lock(&self.0) = None;
    }

    /// After the C call: resumes a panic, or returns a closure's error.
    pub fn deliver(&self) -> Result<()> {
        let failure = lock(&self.0).take();
        match failure {
            None => Ok(()),
            Some(Failure::Error(source)) => Err(Error::callback(source)),
            Some(Failure::Panic(payload)) => resume_unwind(payload),
        }
    }
}

/// What a C context points to.
pub(crate) struct Context<F> {
    pub closure: F,
    pub shape: [usize; 2],
    pub mailbox: Arc<Mailbox>,
}

// In all of these, `context` is the `Context<F>` that was registered with the callback, and the
// arrays are as midbf.h describes them. The library fills each output with NaN before the call.

pub(crate) unsafe extern "C" fn on_block<T, F>(
    context: *mut c_void,
    m: i64,
    rows: *const i64,
    n: i64,
    columns: *const i64,
    block: *mut T,
) -> c_int
where
    F: Fn(&[usize], &[usize], &mut [T]) -> CallbackResult,
{
    let context = &*context.cast::<Context<F>>();
    let (m, n) = (m as usize, n as usize);
    context.mailbox.guard(|| {
        let (rows, columns) = (narrow_all(input(rows, m)), narrow_all(input(columns, n)));
        (context.closure)(&rows, &columns, output(block, m * n))
    })
}

pub(crate) type Product<'a> =
    Box<dyn FnMut(&[Complex], &mut [Complex]) -> CallbackResult + Send + 'a>;

/// `FROM` is the side of the input, and also picks the closure.
pub(crate) unsafe extern "C" fn on_matvec<const FROM: usize>(
    context: *mut c_void,
    count: i64,
    vectors: *const Complex,
    results: *mut Complex,
) -> c_int {
    let context = &*context.cast::<Context<Mutex<[Product; 2]>>>();
    let [inputs, outputs] = [FROM, 1 - FROM].map(|side| context.shape[side] * count as usize);
    context
        .mailbox
        .guard(|| lock(&context.closure)[FROM](input(vectors, inputs), output(results, outputs)))
}

pub(crate) unsafe extern "C" fn on_lines<F>(
    context: *mut c_void,
    side: c_int,
    count: i64,
    indices: *const i64,
    lines: *mut f64,
) -> c_int
where
    F: FnMut(Side, &[usize], &mut [f64]) -> CallbackResult,
{
    let context = &*context.cast::<Context<Mutex<F>>>();
    context.mailbox.guard(|| {
        let side = Side::from_c(side).ok_or("an unknown side")?;
        let indices = narrow_all(input(indices, count as usize));
        let length = context.shape[1 - side as usize];
        lock(&context.closure)(side, &indices, output(lines, indices.len() * length))
    })
}

// An empty C array may be null, which a slice may not.

unsafe fn input<'a, T>(data: *const T, length: usize) -> &'a [T] {
    match length {
        0 => &[],
        _ => slice::from_raw_parts(data, length),
    }
}

unsafe fn output<'a, T>(data: *mut T, length: usize) -> &'a mut [T] {
    match length {
        0 => &mut [],
        _ => slice::from_raw_parts_mut(data, length),
    }
}
