//! The crate as its users see it.

mod failures;
mod kernels;
mod problem;
mod reports;
mod sharing;
