//! Progress reports, and the C monitor that hands them to a closure.

use crate::callbacks::Mailbox;
use crate::enums::{FromC, Stage};
use crate::error::read;
use crate::ffi::{self, midbf_progress};
use std::ops::ControlFlow;
use std::os::raw::{c_int, c_void};

/// How far a call has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage that is running.
    pub stage: Stage,
    /// The fraction of that stage, which may start over.
    pub fraction: f64,
    /// The fraction of the whole call. It is an estimate, and never falls.
    pub overall: f64,
    /// The build's expected cost in direct sums. It is 0 until it is known, which is before
    /// [`Stage::Build`].
    pub forecast: f64,
}

impl Progress {
    /// None in a stage that is newer than this crate.
    unsafe fn from_lent(lent: *const midbf_progress) -> Option<Self> {
        let mut fraction = 0.0;
        let stage = read(|stage| ffi::midbf_progress_get_stage(lent, stage, &mut fraction));
        Some(Self {
            stage: Stage::from_c(stage)?,
            fraction,
            overall: read(|value| ffi::midbf_progress_get_overall(lent, value)),
            forecast: read(|value| ffi::midbf_progress_get_forecast(lent, value)),
        })
    }
}

pub(crate) type Monitor<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;
pub(crate) type Listener<'a> = (&'a Monitor<'a>, Mailbox);

/// `context` is a `Listener`.
pub(crate) unsafe extern "C" fn on_progress(
    context: *mut c_void,
    lent: *const midbf_progress,
) -> c_int {
    let (monitor, mailbox) = &*context.cast::<Listener>();
    let mut cancelled = false;
    let verdict = mailbox.guard(|| {
        cancelled = Progress::from_lent(lent).map_or(false, |now| monitor(now).is_break());
        Ok(())
    });
    if cancelled {
        0
    } else {
        verdict
    }
}
