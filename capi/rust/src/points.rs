//! The points on one side of a kernel.

use crate::error::{Error, Result};
use crate::ffi;
use crate::handle::{wide, Handle};

/// A copy of some points with 1 to 16 coordinates, each in its own unit. Data such as a height may
/// follow the position. More than 4 coordinates are for kernels that are given by their phase.
pub struct Points {
    pub(crate) handle: Handle<ffi::midbf_points>,
    count: usize,
}

fn count_of(coordinates: &[f64], dimension: usize) -> Result<usize> {
    let length = coordinates.len();
    let count = length / dimension.max(1);
    if count * dimension != length {
        let message = format!("{length} coordinates are not points of dimension {dimension}");
        return Err(Error::argument(message));
    }
    Ok(count)
}

impl Points {
    /// Coordinate `a` of point `i` is `coordinates[a + i * dimension]`.
    pub fn new(coordinates: &[f64], dimension: usize) -> Result<Self> {
        let count = count_of(coordinates, dimension)?;
        // SAFETY: the slice has the length that is claimed.
        let handle = Handle::create(ffi::midbf_points_destroy, |place| unsafe {
            ffi::midbf_points_create(wide(count), wide(dimension), coordinates.as_ptr(), place)
        })?;
        Ok(Self { handle, count })
    }

    /// As [`Points::new`], for a grid in index space, however it is tilted or curved. Grids are
    /// quicker to factorize. The last axis runs fastest: point `(i, j)` is `i * shape[1] + j`.
    pub fn grid(coordinates: &[f64], dimension: usize, shape: &[usize]) -> Result<Self> {
        let count = count_of(coordinates, dimension)?;
        let lengths: Vec<i64> = shape.iter().map(|&length| wide(length)).collect();
        // SAFETY: both slices have the lengths that are claimed.
        let handle = Handle::create(ffi::midbf_points_destroy, |place| unsafe {
            ffi::midbf_points_create_grid(
                wide(count),
                wide(dimension),
                coordinates.as_ptr(),
                wide(lengths.len()),
                lengths.as_ptr(),
                place,
            )
        })?;
        Ok(Self { handle, count })
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.count
    }
}
