//! Options, and the calls that take them.

use crate::callbacks::Mailbox;
use crate::enums::{Check, Method, Precision, Sampling, Stage, Unwrapping};
use crate::error::{check, Result};
use crate::ffi::{self, midbf_options};
use crate::handle::{wide, Handle};
use crate::progress::{on_progress, Listener, Monitor, Progress};
use std::ops::ControlFlow;
use std::os::raw::{c_int, c_void};
use std::sync::Arc;

type Setter = Arc<dyn Fn(*mut midbf_options) -> c_int + Send + Sync>;

/// Settings, given by chaining. A value out of range is an error of the call that uses it.
#[derive(Clone, Default)]
#[must_use]
pub struct Options<'a> {
    setters: Vec<Setter>,
    monitor: Option<Arc<Monitor<'a>>>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $c:ident($($value:expr),*);)*) => {
        $($(#[$doc])*
        pub fn $name(mut self, $($argument: $type),*) -> Self {
            // SAFETY: `call` passes a live handle of its own.
            self.setters.push(Arc::new(move |handle| unsafe { ffi::$c(handle, $($value),*) }));
            self
        })*
    };
}

impl<'a> Options<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The relative 2-norm error allowed in `K f` for random `f`. Default 1e-6.
        tolerance(tolerance: f64) => midbf_options_set_tolerance(tolerance);
        /// Threads for building and applying. The default, 0, takes OpenMP's count.
        threads(threads: usize) => midbf_options_set_threads(wide(threads));
        /// The same seed gives the same bits on one machine. Default 0.
        seed(seed: u64) => midbf_options_set_seed(seed);
        /// The bytes that one call may hold. The default, 0, takes what the machine allows.
        memory_limit(bytes: usize) => midbf_options_set_memory_limit(wide(bytes));
        /// How many vectors most applies will take together. It only guides the layout.
        batch(vectors: usize) => midbf_options_set_batch(wide(vectors));
        /// How many applies are expected. It only guides the layout. The default, 0, means 100.
        applies(applies: usize) => midbf_options_set_applies(wide(applies));
        /// How the error is measured. A black box's check is always complete.
        check(check: Check) => midbf_options_set_check(check as c_int);
        /// Whether to factorize Re K: the quick way to a cosine or a Bessel kernel.
        real(real: bool) => midbf_options_set_real(real.into());
        /// Whether results may be in single precision. A tolerance below 5e-7 is then refused.
        single(single: bool) => midbf_options_set_single(single.into());
        /// How the kernel is to be represented.
        method(method: Method) => midbf_options_set_method(method as c_int);
        /// Whether the arithmetic may be in single precision.
        precision(precision: Precision) => midbf_options_set_precision(precision as c_int);
        /// How a wrapped phase is unwrapped.
        unwrapping(unwrapping: Unwrapping) => midbf_options_set_unwrapping(unwrapping as c_int);
        /// The paper's tau, in turns: a larger step between neighbours counts as a jump.
        jump_threshold(tau: f64) => midbf_options_set_jump_threshold(tau);
        /// The paper's r: the largest rank of the phase.
        phase_rank(r: usize) => midbf_options_set_phase_rank(wide(r));
        /// The paper's q: rows and columns read for each unit of that rank.
        phase_oversampling(q: usize) => midbf_options_set_phase_oversampling(wide(q));
        /// The paper's k: the rank of the bases. An `adaptive` basis may stop below it.
        basis_rank(k: usize, adaptive: bool) =>
            midbf_options_set_basis_rank(wide(k), adaptive.into());
        /// The paper's t: far points sampled for each unit of a basis's rank.
        basis_oversampling(t: usize) => midbf_options_set_basis_oversampling(wide(t));
        /// How per-pair bases choose those points.
        sampling(sampling: Sampling) => midbf_options_set_sampling(sampling as c_int);
        /// The paper's n0: the largest mean number of points in a leaf.
        leaf_size(n0: usize) => midbf_options_set_leaf_size(wide(n0));
    }

    /// Hears, on the calling thread, what fraction of a stage is done. `Break` cancels the call.
    pub fn progress(
        self,
        progress: impl Fn(Stage, f64) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.monitor(move |now| progress(now.stage, now.fraction))
    }

    /// In place of [`progress`](Self::progress), to hear of the whole call and its cost as well.
    pub fn monitor(
        mut self,
        monitor: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.monitor = Some(Arc::new(monitor));
        self
    }

    /// Runs `body` with a C handle for these options.
    pub(crate) fn call<T>(
        &self,
        keep_inexact: bool,
        body: impl FnOnce(*const midbf_options) -> Result<T>,
    ) -> Result<T> {
        let listener = self.monitor.as_deref().map(|monitor| (monitor, Mailbox::default()));
        // SAFETY: the handle is this call's own, and is dropped before `listener`.
        let handle = unsafe {
            let mut handle = Handle::create(ffi::midbf_options_destroy, |place| {
                ffi::midbf_options_create(place)
            })?;
            self.setters.iter().try_for_each(|set| check(set(handle.get_mut())))?;
            check(ffi::midbf_options_set_keep_inexact(handle.get_mut(), keep_inexact.into()))?;
            if let Some(listener) = &listener {
                let context = listener as *const Listener as *mut c_void;
                check(ffi::midbf_options_set_monitor(handle.get_mut(), on_progress, context))?;
            }
            handle
        };
        let result = body(handle.get());
        if let Some((_, mailbox)) = &listener {
            mailbox.deliver()?;
        }
        result
    }
}
