//! The ways to read K.

use crate::callbacks::{on_block, on_lines, on_matvec, CallbackResult, Context, Mailbox, Product};
use crate::error::{check, check_length, Error, Result};
use crate::ffi::{self, midbf_kernel, midbf_points};
use crate::handle::{wide, wide_all, Handle};
use crate::recovered::{evaluate, RecoveredKernel};
use crate::{Complex, Factorization, Operation, Options, Plan, Points, Side, Unit};
use std::os::raw::{c_int, c_void};
use std::ptr::null;
use std::sync::{Arc, Mutex};

/// One way to read K, on row points `x` and column points `xi`. Its closures may borrow for `'a`.
///
/// A block closure takes `(rows, columns, block)` and sets `block[i + j * rows.len()]` to the value
/// at `(rows[i], columns[j])`. Calls that run closures take `&mut self`, so that a failure always
/// reaches the call that it belongs to.
pub struct Kernel<'a> {
    handle: Handle<midbf_kernel>,
    closures: Closures<'a>,
}

/// Keeps the contexts that C points to, each at a fixed address.
struct Closures<'a> {
    shape: [usize; 2],
    mailbox: Arc<Mailbox>,
    contexts: Vec<Arc<dyn Send + Sync + 'a>>,
}

impl<'a> Closures<'a> {
    fn keep(&mut self, closure: impl Send + Sync + 'a) -> *mut c_void {
        let context =
            Arc::new(Context { closure, shape: self.shape, mailbox: self.mailbox.clone() });
        let address = Arc::as_ptr(&context) as *mut c_void;
        self.contexts.push(context);
        address
    }
}

// SAFETY, throughout: handles are live, slices are checked against the sizes that are claimed, and
// each callback is instantiated for the type of the context that it is registered with.
impl<'a> Kernel<'a> {
    fn create(
        x: &Points,
        xi: &Points,
        make: impl FnOnce(
            *const midbf_points,
            *const midbf_points,
            &mut Closures<'a>,
            *mut *mut midbf_kernel,
        ) -> c_int,
    ) -> Result<Self> {
        let shape = [x.count(), xi.count()];
        let mut closures = Closures { shape, mailbox: Arc::default(), contexts: Vec::new() };
        let handle = Handle::create(ffi::midbf_kernel_destroy, |place| {
            make(x.handle.get(), xi.handle.get(), &mut closures, place)
        })?;
        Ok(Self { handle, closures })
    }

    /// From blocks of the phase, best not wrapped: the best choice where there is a formula.
    pub fn from_phase<F>(x: &Points, xi: &Points, phase: F) -> Result<Self>
    where
        F: Fn(&[usize], &[usize], &mut [f64]) -> CallbackResult + Send + Sync + 'a,
    {
        Self::create(x, xi, |x, xi, closures, place| unsafe {
            ffi::midbf_kernel_create_phase(x, xi, on_block::<_, F>, closures.keep(phase), place)
        })
    }

    /// From blocks of complex entries.
    pub fn from_entries<F>(x: &Points, xi: &Points, entries: F) -> Result<Self>
    where
        F: Fn(&[usize], &[usize], &mut [Complex]) -> CallbackResult + Send + Sync + 'a,
    {
        Self::create(x, xi, |x, xi, closures, place| unsafe {
            ffi::midbf_kernel_create_entries(x, xi, on_block::<_, F>, closures.keep(entries), place)
        })
    }

    /// From a black box. `forward` applies K, and `backward` applies `backward_operation`. Each
    /// takes `(input, output)`, which hold one or more vectors, one after the other.
    pub fn from_matvec(
        x: &Points,
        xi: &Points,
        forward: impl FnMut(&[Complex], &mut [Complex]) -> CallbackResult + Send + 'a,
        backward: impl FnMut(&[Complex], &mut [Complex]) -> CallbackResult + Send + 'a,
        backward_operation: Operation,
    ) -> Result<Self> {
        let by_input_side: [Product<'a>; 2] = [Box::new(backward), Box::new(forward)];
        Self::create(x, xi, |x, xi, closures, place| unsafe {
            let (operation, context) =
                (backward_operation as c_int, closures.keep(Mutex::new(by_input_side)));
            let (forward, backward) = (on_matvec::<1>, on_matvec::<0>);
            ffi::midbf_kernel_create_matvec(x, xi, forward, backward, operation, context, place)
        })
    }

    /// From `lines(side, indices, values)`, which writes those whole rows or columns of the phase,
    /// one after the other.
    pub fn from_phase_lines<F>(x: &Points, xi: &Points, lines: F) -> Result<Self>
    where
        F: FnMut(Side, &[usize], &mut [f64]) -> CallbackResult + Send + 'a,
    {
        Self::create(x, xi, |x, xi, closures, place| unsafe {
            let context = closures.keep(Mutex::new(lines));
            ffi::midbf_kernel_create_phase_lines(x, xi, on_lines::<F>, context, place)
        })
    }

    /// From a fixed set of whole rows and columns of the phase, each one after the other.
    pub fn from_phase_samples(
        x: &Points,
        xi: &Points,
        rows: &[usize],
        row_phases: &[f64],
        columns: &[usize],
        column_phases: &[f64],
    ) -> Result<Self> {
        check_length("row_phases", row_phases, rows.len(), xi.count())?;
        check_length("column_phases", column_phases, columns.len(), x.count())?;
        let (rows, columns) = (wide_all(rows), wide_all(columns));
        Self::create(x, xi, |x, xi, _, place| unsafe {
            ffi::midbf_kernel_create_phase_samples(
                x,
                xi,
                wide(rows.len()),
                rows.as_ptr(),
                row_phases.as_ptr(),
                wide(columns.len()),
                columns.as_ptr(),
                column_phases.as_ptr(),
                place,
            )
        })
    }

    /// From factors: the phase at `(i, j)` is the sum of `u[k + i * rank] * v[k + j * rank]`.
    pub fn from_phase_factors(
        x: &Points,
        xi: &Points,
        rank: usize,
        u: &[f64],
        v: &[f64],
    ) -> Result<Self> {
        check_length("u", u, x.count(), rank)?;
        check_length("v", v, xi.count(), rank)?;
        Self::create(x, xi, |x, xi, _, place| unsafe {
            ffi::midbf_kernel_create_phase_factors(x, xi, wide(rank), u.as_ptr(), v.as_ptr(), place)
        })
    }

    /// Gives blocks of a smooth amplitude to a kernel from one of the `from_phase` functions.
    pub fn set_amplitude<F>(&mut self, amplitude: F) -> Result<()>
    where
        F: Fn(&[usize], &[usize], &mut [Complex]) -> CallbackResult + Send + Sync + 'a,
    {
        let context = self.closures.keep(amplitude);
        check(unsafe {
            ffi::midbf_kernel_set_amplitude(self.handle.get_mut(), on_block::<_, F>, context)
        })
    }

    /// The unit of the phase that a `from_phase` function was given. The default is turns.
    pub fn set_phase_unit(&mut self, unit: Unit) -> Result<()> {
        check(unsafe { ffi::midbf_kernel_set_phase_unit(self.handle.get_mut(), unit as c_int) })
    }

    /// The entry wherever x and xi are the same point, whatever the closures give there, such as
    /// the infinity of 1 / r. `None` removes it.
    pub fn set_coincident(&mut self, value: Option<Complex>) -> Result<()> {
        let value = value.as_ref().map_or(null(), |value| value as *const Complex);
        check(unsafe { ffi::midbf_kernel_set_coincident(self.handle.get_mut(), value) })
    }

    /// Lets several of the library's threads run the block closures at once. By default they run
    /// on the calling thread.
    pub fn set_thread_safe(&mut self, thread_safe: bool) -> Result<()> {
        let handle = self.handle.get_mut();
        check(unsafe { ffi::midbf_kernel_set_thread_safe(handle, thread_safe.into()) })
    }

    /// The block of K at these indices. The kernel must be from a phase, entries or factors.
    pub fn evaluate(&mut self, rows: &[usize], columns: &[usize]) -> Result<Vec<Complex>> {
        self.run(|kernel| evaluate(kernel, rows, columns))
    }

    /// Factorizes K. Success means that the measured error meets the tolerance.
    pub fn factorize(&mut self, options: &Options) -> Result<Factorization> {
        Ok(self.run(|kernel| Factorization::build(kernel, options, false))?.0)
    }

    /// As [`factorize`](Self::factorize), but a tolerance that is out of reach gives the best
    /// result along with the error that explains it.
    pub fn factorize_inexact(
        &mut self,
        options: &Options,
    ) -> Result<(Factorization, Option<Error>)> {
        self.run(|kernel| Factorization::build(kernel, options, true))
    }

    /// Recovers a low-rank phase and amplitude that match fresh entries to the tolerance.
    pub fn recover(&mut self, plan: Option<&Plan>, options: &Options) -> Result<RecoveredKernel> {
        let shape = self.closures.shape;
        Ok(self.run(|kernel| RecoveredKernel::build(kernel, shape, plan, options, false))?.0)
    }

    /// As [`recover`](Self::recover), but a tolerance that is out of reach gives the best result
    /// along with the error that explains it.
    pub fn recover_inexact(
        &mut self,
        plan: Option<&Plan>,
        options: &Options,
    ) -> Result<(RecoveredKernel, Option<Error>)> {
        let shape = self.closures.shape;
        self.run(|kernel| RecoveredKernel::build(kernel, shape, plan, options, true))
    }

    fn run<T>(&mut self, call: impl FnOnce(&Handle<midbf_kernel>) -> Result<T>) -> Result<T> {
        // A panic in the progress closure may have left an earlier failure undelivered.
        self.closures.mailbox.clear();
        let result = call(&self.handle);
        self.closures.mailbox.deliver().and(result)
    }
}
