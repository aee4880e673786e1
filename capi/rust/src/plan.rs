//! The paths along which phases are unwrapped.

use crate::error::{check, Result};
use crate::handle::{narrow_all, wide, Handle};
use crate::{ffi, Options, Points, Side};

/// Spanning trees over two point sets. They serve the recovery of any kernel on those points.
pub struct Plan {
    pub(crate) handle: Handle<ffi::midbf_recovery_plan>,
    shape: [usize; 2],
}

impl Plan {
    /// Finds the paths over the row points `x` and the column points `xi`.
    pub fn new(x: &Points, xi: &Points, options: &Options) -> Result<Self> {
        let handle = options.call(false, |options| {
            // SAFETY: all handles are live.
            Handle::create(ffi::midbf_recovery_plan_destroy, |place| unsafe {
                ffi::midbf_recovery_plan_create(x.handle.get(), xi.handle.get(), options, place)
            })
        })?;
        Ok(Self { handle, shape: [x.count(), xi.count()] })
    }

    /// One side's points in breadth-first order, and each point's parent. The root has none.
    pub fn path(&self, side: Side) -> Result<(Vec<usize>, Vec<Option<usize>>)> {
        let count = self.shape[side as usize];
        let (mut order, mut parents) = (vec![0; count], vec![0; count]);
        // SAFETY: both arrays have `count` elements.
        check(unsafe {
            let (order, parents) = (order.as_mut_ptr(), parents.as_mut_ptr());
            ffi::midbf_recovery_plan_get_path(
                self.handle.get(),
                side as _,
                wide(count),
                order,
                parents,
            )
        })?;
        Ok((narrow_all(&order), parents.into_iter().map(|i| i.try_into().ok()).collect()))
    }
}
