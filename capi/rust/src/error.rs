//! Statuses as errors.

use crate::enums::{Cause, FromC, Status};
use crate::ffi;
use std::ffi::CStr;
use std::fmt;
use std::os::raw::{c_char, c_int};

/// The result of a call into the library.
pub type Result<T> = std::result::Result<T, Error>;

pub(crate) type Source = Box<dyn std::error::Error + Send + Sync>;

/// A failure. Its message names the cause and the remedy.
#[derive(Debug)]
pub struct Error {
    status: Status,
    message: String,
    cause: Option<Cause>,
    error_reached: Option<f64>,
    source: Option<Source>,
}

impl Error {
    /// The kind of failure.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the tolerance was not met, or why recovery failed.
    pub fn cause(&self) -> Option<Cause> {
        self.cause
    }

    /// The relative error that was reached, if one was measured.
    pub fn error_reached(&self) -> Option<f64> {
        self.error_reached
    }

    fn new(status: Status, message: String) -> Self {
        Self { status, message, cause: None, error_reached: None, source: None }
    }

    pub(crate) fn argument(message: String) -> Self {
        Self::new(Status::Argument, message)
    }

    pub(crate) fn callback(source: Source) -> Self {
        let message = format!("a callback failed: {source}");
        Self { source: Some(source), ..Self::new(Status::Callback, message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}

/// Copies a C string, which must be valid.
pub(crate) unsafe fn text(string: *const c_char) -> String {
    CStr::from_ptr(string).to_string_lossy().into_owned()
}

/// Takes the status of the call that has just returned on this thread.
pub(crate) fn check(status: c_int) -> Result<()> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: these read the thread's own record, and the message is copied at once.
    let (message, cause, reached) = unsafe {
        (text(ffi::midbf_last_message()), ffi::midbf_last_cause(), ffi::midbf_last_error_reached())
    };
    Err(Error {
        cause: Cause::from_c(cause),
        error_reached: Some(reached).filter(|error| !error.is_nan()),
        ..Error::new(Status::from_c(status).unwrap_or(Status::Internal), message)
    })
}

/// C cannot see the length of a slice, so it is checked here.
pub(crate) fn check_length<T>(name: &str, values: &[T], count: usize, each: usize) -> Result<()> {
    if count.checked_mul(each) == Some(values.len()) {
        return Ok(());
    }
    let length = values.len();
    Err(Error::argument(format!("`{name}` has {length} values, but must have {count} x {each}")))
}

/// Calls a getter that cannot fail on a live handle.
pub(crate) fn read<T: Default>(getter: impl FnOnce(*mut T) -> c_int) -> T {
    let mut value = T::default();
    check(getter(&mut value)).expect("libmidbf refused a valid handle");
    value
}
