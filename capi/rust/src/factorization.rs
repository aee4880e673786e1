//! Factorizations, and their saved form.

use crate::enums::FromC;
use crate::error::{check, read, Error, Result};
use crate::ffi::{self, midbf_factorization, midbf_kernel, midbf_options};
use crate::handle::{narrow_all, wide, Handle};
use crate::vectors::{self, Batch, Element};
use crate::{Check, Complex, Method, Operation, Options, Side, Stage, Statistic, Type};
use std::ffi::CString;
use std::fmt;
use std::os::raw::c_int;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A factorized kernel. It is immutable, borrows nothing, and may be shared between threads.
pub struct Factorization {
    pub(crate) handle: Handle<midbf_factorization>,
    shape: (usize, usize),
}

// SAFETY, throughout: handles are live, and each array has the size that is claimed.
impl Factorization {
    fn create(
        options: &Options,
        keep_inexact: bool,
        make: impl FnOnce(*const midbf_options, *mut *mut midbf_factorization) -> c_int,
    ) -> Result<(Self, Option<Error>)> {
        let (handle, shortfall) = options.call(keep_inexact, |options| {
            Handle::create_inexact(ffi::midbf_factorization_destroy, |place| make(options, place))
        })?;
        let (mut m, mut n) = (0, 0);
        check(unsafe { ffi::midbf_factorization_get_shape(handle.get(), &mut m, &mut n) })?;
        Ok((Self { handle, shape: (m as usize, n as usize) }, shortfall))
    }

    pub(crate) fn build(
        kernel: &Handle<midbf_kernel>,
        options: &Options,
        keep_inexact: bool,
    ) -> Result<(Self, Option<Error>)> {
        Self::create(options, keep_inexact, |options, place| unsafe {
            ffi::midbf_factorize(kernel.get(), options, place)
        })
    }

    /// Applies K, its transpose or its adjoint to one or more vectors that follow each other.
    pub fn apply(&self, operation: Operation, input: &[Complex]) -> Result<Vec<Complex>> {
        self.apply_typed(operation, input)
    }

    /// As [`apply`](Self::apply), into the caller's array.
    pub fn apply_into(
        &self,
        operation: Operation,
        input: &[Complex],
        output: &mut [Complex],
    ) -> Result<()> {
        self.apply_typed_into(operation, input, output)
    }

    /// As [`apply`](Self::apply), for real or single-precision vectors, with no converted copy.
    /// The output can be real only if the input is and [`Options::real`] was set, and single only
    /// if [`Options::single`] was.
    ///
    /// ```
    /// # use midbf::{Kernel, Operation, Options, Points, Unit};
    /// let x: Vec<f64> = (0..100).map(|i| i as f64 / 10.0).collect();
    /// let points = Points::new(&x, 1)?;
    /// let mut kernel = Kernel::from_phase_factors(&points, &points, 1, &x, &x)?;
    /// kernel.set_phase_unit(Unit::Radians)?;
    /// let cosine = kernel.factorize(&Options::new().real(true).single(true))?;
    /// let g: Vec<f32> = cosine.apply_typed(Operation::Forward, &[1f32; 100])?;
    /// assert!((g[10] as f64 - x.iter().map(|x| x.cos()).sum::<f64>()).abs() < 1e-3);
    /// # Ok::<(), midbf::Error>(())
    /// ```
    pub fn apply_typed<I: Element, O: Element>(
        &self,
        operation: Operation,
        input: &[I],
    ) -> Result<Vec<O>> {
        let batch = Batch::new(self.shape, operation, input.len(), 0);
        let mut output = vec![O::default(); batch.count.saturating_mul(batch.outputs)];
        self.apply_typed_into(operation, input, &mut output)?;
        Ok(output)
    }

    /// As [`apply_typed`](Self::apply_typed), into the caller's array.
    pub fn apply_typed_into<I: Element, O: Element>(
        &self,
        operation: Operation,
        input: &[I],
        output: &mut [O],
    ) -> Result<()> {
        let (apply, handle) = (ffi::midbf_factorization_apply_typed, self.handle.get());
        unsafe { vectors::apply(apply, handle, self.shape, operation, input, output) }
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// The shape that one side's points had in [`Points::grid`](crate::Points::grid), or else their
    /// count. A vector on that side is a row-major image of this shape.
    pub fn grid(&self, side: Side) -> Vec<usize> {
        let (handle, mut shape) = (self.handle.get(), [0; ffi::MIDBF_MAX_AXES]);
        let axes = read(|axes| unsafe {
            ffi::midbf_factorization_get_grid(handle, side as c_int, axes, shape.as_mut_ptr())
        });
        narrow_all(&shape[..axes as usize])
    }

    /// The narrowest type that an output may have.
    pub fn element_type(&self) -> Type {
        let handle = self.handle.get();
        let kind = read(|kind| unsafe { ffi::midbf_factorization_get_type(handle, kind) });
        Type::from_c(kind).unwrap_or(Type::ComplexDouble)
    }

    /// The measured relative 2-norm error for random input.
    pub fn error_estimate(&self) -> f64 {
        let handle = self.handle.get();
        read(|error| unsafe { ffi::midbf_factorization_get_error_estimate(handle, error) })
    }

    /// The check that measured it. It is `Auto` only if it is newer than this crate.
    pub fn check(&self) -> Check {
        let handle = self.handle.get();
        let check = read(|check| unsafe { ffi::midbf_factorization_get_check(handle, check) });
        Check::from_c(check).unwrap_or(Check::Auto)
    }

    /// The method chosen. It is `Auto` only if it is newer than this crate.
    pub fn method(&self) -> Method {
        let handle = self.handle.get();
        let method = read(|method| unsafe { ffi::midbf_factorization_get_method(handle, method) });
        Method::from_c(method).unwrap_or(Method::Auto)
    }

    /// A size or a count.
    pub fn statistic(&self, statistic: Statistic) -> u64 {
        let (handle, which) = (self.handle.get(), statistic as c_int);
        read(|value| unsafe { ffi::midbf_factorization_get_statistic(handle, which, value) }) as u64
    }

    /// The wall time that a stage of the build took; 0 after loading.
    pub fn seconds(&self, stage: Stage) -> f64 {
        let (handle, stage) = (self.handle.get(), stage as c_int);
        read(|seconds| unsafe { ffi::midbf_factorization_get_seconds(handle, stage, seconds) })
    }

    /// Replaces the file at `path` atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = c_path(path.as_ref())?;
        check(unsafe { ffi::midbf_factorization_save(self.handle.get(), path.as_ptr()) })
    }

    /// Reads a saved file. Of the options, the threads and the memory limit count.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = c_path(path.as_ref())?;
        let load = |options, place| unsafe {
            ffi::midbf_factorization_load(path.as_ptr(), options, place)
        };
        Ok(Self::create(options, false, load)?.0)
    }

    /// The bytes that [`save`](Self::save) would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (handle, mut size) = (self.handle.get(), 0);
        check(unsafe { ffi::midbf_factorization_get_saved_size(handle, &mut size) })?;
        let mut bytes = vec![0; size as usize];
        let buffer = bytes.as_mut_ptr().cast();
        check(unsafe { ffi::midbf_factorization_save_buffer(handle, buffer, size) })?;
        Ok(bytes)
    }

    /// As [`load`](Self::load), from memory.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        let (buffer, size) = (bytes.as_ptr().cast(), wide(bytes.len()));
        let load = |options, place| unsafe {
            ffi::midbf_factorization_load_buffer(buffer, size, options, place)
        };
        Ok(Self::create(options, false, load)?.0)
    }
}

impl fmt::Debug for Factorization {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Factorization")
            .field("shape", &self.shape)
            .field("method", &self.method())
            .field("bytes", &self.statistic(Statistic::Bytes))
            .field("error_estimate", &self.error_estimate())
            .field("check", &self.check())
            .finish()
    }
}

fn c_path(path: &Path) -> Result<CString> {
    CString::new(path.as_os_str().as_bytes())
        .map_err(|_| Error::argument("the path has a null character".into()))
}
