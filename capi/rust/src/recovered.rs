//! The result of recovery by itself.

use crate::error::{check, read, Error, Result};
use crate::ffi::{self, midbf_kernel};
use crate::handle::{narrow_all, wide, wide_all, Handle};
use crate::{Complex, Factorization, Options, Plan, Side};
use std::os::raw::c_int;
use std::ptr::null;

/// A low-rank kernel: `K(i, j) = s(i) t(j) (p_i . q_j) exp(2 pi i u_i . v_j)`. It has no closure.
pub struct RecoveredKernel {
    handle: Handle<midbf_kernel>,
    shape: [usize; 2],
    ranks: [usize; 2],
}

// SAFETY, throughout: handles are live, and each array is allocated with the size that is claimed.
impl RecoveredKernel {
    pub(crate) fn build(
        kernel: &Handle<midbf_kernel>,
        shape: [usize; 2],
        plan: Option<&Plan>,
        options: &Options,
        keep_inexact: bool,
    ) -> Result<(Self, Option<Error>)> {
        let plan = plan.map_or(null(), |plan| plan.handle.get());
        let (handle, shortfall) = options.call(keep_inexact, |options| {
            Handle::create_inexact(ffi::midbf_kernel_destroy, |place| unsafe {
                ffi::midbf_recover(kernel.get(), plan, options, place)
            })
        })?;
        let (mut phase, mut amplitude) = (0, 0);
        check(unsafe { ffi::midbf_kernel_get_ranks(handle.get(), &mut phase, &mut amplitude) })?;
        Ok((Self { handle, shape, ranks: [phase as usize, amplitude as usize] }, shortfall))
    }

    /// The length of each `u_i` and `v_j`.
    pub fn phase_rank(&self) -> usize {
        self.ranks[0]
    }

    /// The length of each `p_i` and `q_j`. If it is 0, their term is left out.
    pub fn amplitude_rank(&self) -> usize {
        self.ranks[1]
    }

    /// The relative root-mean-square error of the entries.
    pub fn error_estimate(&self) -> f64 {
        read(|error| unsafe { ffi::midbf_kernel_get_error_estimate(self.handle.get(), error) })
    }

    /// u or v, as `factors[k + i * rank]`.
    pub fn phase_factors(&self, side: Side) -> Vec<f64> {
        let rank = self.phase_rank();
        self.per_point(side, rank, |kernel, count, out| unsafe {
            ffi::midbf_kernel_get_phase_factors(kernel, side as c_int, wide(rank), count, out)
        })
    }

    /// p or q, as `factors[k + i * rank]`.
    pub fn amplitude_factors(&self, side: Side) -> Vec<Complex> {
        let rank = self.amplitude_rank();
        self.per_point(side, rank, |kernel, count, out| unsafe {
            ffi::midbf_kernel_get_amplitude_factors(kernel, side as c_int, wide(rank), count, out)
        })
    }

    /// s or t: whatever depends on one side alone, such as a mask and the gauge of the phase.
    pub fn scales(&self, side: Side) -> Vec<Complex> {
        self.per_point(side, 1, |kernel, count, out| unsafe {
            ffi::midbf_kernel_get_scales(kernel, side as c_int, count, out)
        })
    }

    /// For each point, the number of the piece in which the phase is smooth.
    pub fn pieces(&self, side: Side) -> Vec<usize> {
        narrow_all(&self.per_point(side, 1, |kernel, count, out| unsafe {
            ffi::midbf_kernel_get_pieces(kernel, side as c_int, count, out)
        }))
    }

    /// The column-major block of K at these indices.
    pub fn evaluate(&self, rows: &[usize], columns: &[usize]) -> Result<Vec<Complex>> {
        evaluate(&self.handle, rows, columns)
    }

    /// Factorizes it. The error is measured against this kernel, not the original one.
    pub fn factorize(&self, options: &Options) -> Result<Factorization> {
        Ok(Factorization::build(&self.handle, options, false)?.0)
    }

    /// As [`Kernel::factorize_inexact`](crate::Kernel::factorize_inexact).
    pub fn factorize_inexact(&self, options: &Options) -> Result<(Factorization, Option<Error>)> {
        Factorization::build(&self.handle, options, true)
    }

    fn per_point<T: Clone + Default>(
        &self,
        side: Side,
        each: usize,
        getter: impl FnOnce(*const midbf_kernel, i64, *mut T) -> c_int,
    ) -> Vec<T> {
        let count = self.shape[side as usize];
        let mut values = vec![T::default(); count * each];
        check(getter(self.handle.get(), wide(count), values.as_mut_ptr()))
            .expect("libmidbf refused a valid handle");
        values
    }
}

pub(crate) fn evaluate(
    kernel: &Handle<midbf_kernel>,
    rows: &[usize],
    columns: &[usize],
) -> Result<Vec<Complex>> {
    let mut block = vec![Complex::default(); rows.len().saturating_mul(columns.len())];
    let (m, n) = (wide(rows.len()), wide(columns.len()));
    let (i, j) = (wide_all(rows), wide_all(columns));
    // SAFETY: the arrays have the sizes that are claimed.
    check(unsafe {
        ffi::midbf_kernel_evaluate(kernel.get(), m, i.as_ptr(), n, j.as_ptr(), block.as_mut_ptr())
    })?;
    Ok(block)
}
