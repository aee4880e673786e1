//! The points on one side of a kernel.

use crate::error::{Error, Result};
use crate::ffi;
use crate::handle::{wide, Handle};

/// A copy of some points in 1 to 4 dimensions. Each axis may have its own unit.
pub struct Points {
    pub(crate) handle: Handle<ffi::midbf_points>,
    count: usize,
}

impl Points {
    /// Coordinate `a` of point `i` is `coordinates[a + i * dimension]`.
    pub fn new(coordinates: &[f64], dimension: usize) -> Result<Self> {
        let length = coordinates.len();
        let count = length / dimension.max(1);
        if count * dimension != length {
            let message = format!("{length} coordinates are not points of dimension {dimension}");
            return Err(Error::argument(message));
        }
        // SAFETY: the slice has the length that is claimed.
        let handle = Handle::create(ffi::midbf_points_destroy, |place| unsafe {
            ffi::midbf_points_create(wide(count), wide(dimension), coordinates.as_ptr(), place)
        })?;
        Ok(Self { handle, count })
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.count
    }
}
