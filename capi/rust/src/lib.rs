//! Fast oscillatory transforms: `g = K f` with `K(x, xi) = a(x, xi) exp(2 pi i Phi(x, xi))`.
//!
//! Phases are in turns by default, indices start at 0, and blocks are column-major. Make [`Points`]
//! for both sides, describe a [`Kernel`], and factorize it:
//!
//! ```
//! use midbf::{Complex, Kernel, Operation, Options, Points};
//!
//! let x: Vec<f64> = (0..1000).map(|i| (i as f64 / 1000.0).powi(2)).collect();
//! let xi: Vec<f64> = (0..1000).map(|j| j as f64 - 500.0).collect();
//! let (rows, columns) = (Points::new(&x, 1)?, Points::new(&xi, 1)?);
//! let mut kernel = Kernel::from_phase_factors(&rows, &columns, 1, &x, &xi)?;
//! let k = kernel.factorize(&Options::new().tolerance(1e-8))?;
//!
//! let g = k.apply(Operation::Forward, &[Complex::new(1.0, 0.0); 1000])?;
//! assert!((g[0].re - 1000.0).abs() < 1e-3);
//! # Ok::<(), midbf::Error>(())
//! ```
//!
//! An error that a closure returns stops the call and becomes the [`Error`]'s source. A panic in a
//! closure stops it too, and resumes in the caller once the C library has returned.
#![warn(missing_docs)]

mod blocks;
mod callbacks;
mod complex;
mod enums;
mod error;
mod factorization;
mod ffi;
mod handle;
mod kernel;
mod options;
mod plan;
mod points;
mod progress;
mod recovered;
mod vectors;
mod workspace;

pub use blocks::Block;
pub use callbacks::CallbackResult;
pub use complex::{Complex, Complex32};
pub use enums::{
    BlockType, Cause, Check, Method, Operation, Precision, Sampling, Side, Stage, Statistic,
    Status, Type, Unit, Unwrapping,
};
pub use error::{Error, Result};
pub use factorization::Factorization;
pub use kernel::Kernel;
pub use options::Options;
pub use plan::Plan;
pub use points::Points;
pub use progress::Progress;
pub use recovered::RecoveredKernel;
pub use vectors::Element;
pub use workspace::Workspace;

/// The version of the C library in use, as "major.minor.patch".
pub fn version() -> String {
    // SAFETY: the string is static.
    unsafe { error::text(ffi::midbf_version()) }
}

/// The instruction set that the library uses on this machine, such as "AVX2".
pub fn instruction_set() -> String {
    // SAFETY: the string is static.
    unsafe { error::text(ffi::midbf_instruction_set()) }
}
