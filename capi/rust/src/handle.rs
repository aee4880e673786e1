//! Ownership of C handles, and sizes across the boundary.

use crate::error::{check, Error, Result};
use std::os::raw::c_int;
use std::ptr::null_mut;

/// Destroys its handle when dropped.
pub(crate) struct Handle<T> {
    pointer: *mut T,
    destroy: unsafe extern "C" fn(*mut T),
}

// SAFETY: no handle is tied to a thread, and any number may use one through const pointers. The
// pointer for the other calls takes `&mut self`.
unsafe impl<T> Send for Handle<T> {}
unsafe impl<T> Sync for Handle<T> {}

impl<T> Handle<T> {
    /// Runs `make`, which gets the place for a new handle and returns a status.
    pub fn create(
        destroy: unsafe extern "C" fn(*mut T),
        make: impl FnOnce(*mut *mut T) -> c_int,
    ) -> Result<Self> {
        Ok(Self::create_inexact(destroy, make)?.0)
    }

    /// As `create`, for calls that may hand over a result along with an error.
    pub fn create_inexact(
        destroy: unsafe extern "C" fn(*mut T),
        make: impl FnOnce(*mut *mut T) -> c_int,
    ) -> Result<(Self, Option<Error>)> {
        let mut handle = Self { pointer: null_mut(), destroy };
        match check(make(&mut handle.pointer)) {
            Err(error) if handle.pointer.is_null() => Err(error),
            outcome => Ok((handle, outcome.err())),
        }
    }

    pub fn get(&self) -> *const T {
        self.pointer
    }

    pub fn get_mut(&mut self) -> *mut T {
        self.pointer
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: the handle is owned, or null.
        unsafe { (self.destroy)(self.pointer) }
    }
}

/// A size for C. One that does not fit becomes the largest, which the library refuses.
pub(crate) fn wide(size: usize) -> i64 {
    size.try_into().unwrap_or(i64::MAX)
}

pub(crate) fn wide_all(indices: &[usize]) -> Vec<i64> {
    indices.iter().copied().map(wide).collect()
}

pub(crate) fn narrow_all(indices: &[i64]) -> Vec<usize> {
    indices.iter().map(|&index| index as usize).collect()
}
