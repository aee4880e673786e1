//! The crate as its users see it.

mod data;
mod failures;
mod kernels;
mod problem;
mod reports;
mod sharing;
