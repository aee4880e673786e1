//! Workspaces.

use crate::error::Result;
use crate::handle::{wide, Handle};
use crate::vectors::{self, Element};
use crate::{ffi, Complex, Factorization, Operation};

/// The memory for applying one factorization, which it keeps alive.
pub struct Workspace {
    handle: Handle<ffi::midbf_workspace>,
    shape: (usize, usize),
}

impl Workspace {
    /// Makes room for `batch` vectors together, and `threads` threads (0: as it was built).
    pub fn new(factorization: &Factorization, batch: usize, threads: usize) -> Result<Self> {
        // SAFETY: the handle is live.
        let handle = Handle::create(ffi::midbf_workspace_destroy, |place| unsafe {
            ffi::midbf_workspace_create(
                factorization.handle.get(),
                wide(batch),
                wide(threads),
                place,
            )
        })?;
        Ok(Self { handle, shape: factorization.shape() })
    }

    /// As [`Factorization::apply_into`], without allocating.
    pub fn apply_into(
        &mut self,
        operation: Operation,
        input: &[Complex],
        output: &mut [Complex],
    ) -> Result<()> {
        self.apply_typed_into(operation, input, output)
    }

    /// As [`Factorization::apply_typed_into`], without allocating.
    pub fn apply_typed_into<I: Element, O: Element>(
        &mut self,
        operation: Operation,
        input: &[I],
        output: &mut [O],
    ) -> Result<()> {
        let (apply, handle) = (ffi::midbf_workspace_apply_typed, self.handle.get_mut());
        // SAFETY: the handle is live, and the shape is its factorization's.
        unsafe { vectors::apply(apply, handle, self.shape, operation, input, output) }
    }
}
