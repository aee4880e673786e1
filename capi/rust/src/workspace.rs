//! Workspaces, and the sizes of an apply.

use crate::error::{check, check_length, Result};
use crate::handle::{wide, Handle};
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
        let [count, n, m] = Batch::checked(self.shape, operation, input, output)?;
        let (handle, f, g) = (self.handle.get_mut(), input.as_ptr(), output.as_mut_ptr());
        // SAFETY: the slices have the sizes that are claimed.
        check(unsafe { ffi::midbf_workspace_apply(handle, operation as _, count, f, n, g, m) })
    }
}

/// The number of vectors in an apply, and their lengths before and after.
pub(crate) struct Batch {
    pub count: usize,
    pub inputs: usize,
    pub outputs: usize,
}

impl Batch {
    pub fn new(
        (m, n): (usize, usize),
        operation: Operation,
        input: &[Complex],
        output: &[Complex],
    ) -> Self {
        let (inputs, outputs) = if operation == Operation::Forward { (n, m) } else { (m, n) };
        // Empty input vectors cannot be counted, so then the output tells.
        let (length, each) =
            if inputs > 0 { (input.len(), inputs) } else { (output.len(), outputs) };
        Self { count: (length / each.max(1)).max(1), inputs, outputs }
    }

    /// The three sizes for C, if the slices have them.
    pub fn checked(
        shape: (usize, usize),
        operation: Operation,
        input: &[Complex],
        output: &[Complex],
    ) -> Result<[i64; 3]> {
        let Self { count, inputs, outputs } = Self::new(shape, operation, input, output);
        check_length("input", input, count, inputs)?;
        check_length("output", output, count, outputs)?;
        Ok([count, inputs, outputs].map(wide))
    }
}
