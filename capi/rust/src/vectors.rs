//! The vectors of an apply: their elements and their sizes.

use crate::error::{check, check_length, Result};
use crate::handle::wide;
use crate::{Complex, Complex32, Operation, Type};
use std::os::raw::{c_int, c_void};

/// What a vector may hold: [`Complex`], [`Complex32`], `f64` or `f32`. The trait is sealed.
pub trait Element: Copy + Default + Send + Sync + Sealed {}

/// Not exported, since the library trusts `TYPE` for the size of an element.
pub trait Sealed {
    const TYPE: Type;
}

macro_rules! elements {
    ($($element:ty => $type:ident),*) => {
        $(impl Element for $element {}
        impl Sealed for $element {
            const TYPE: Type = Type::$type;
        })*
    };
}

elements!(Complex => ComplexDouble, Complex32 => ComplexFloat, f64 => Double, f32 => Float);

/// The number of vectors in an apply, and their lengths before and after.
pub(crate) struct Batch {
    pub count: usize,
    pub inputs: usize,
    pub outputs: usize,
}

impl Batch {
    /// From the lengths of the two slices.
    pub fn new((m, n): (usize, usize), operation: Operation, input: usize, output: usize) -> Self {
        let (inputs, outputs) = if operation == Operation::Forward { (n, m) } else { (m, n) };
        // Empty input vectors cannot be counted, so then the output tells.
        let (length, each) = if inputs > 0 { (input, inputs) } else { (output, outputs) };
        Self { count: (length / each.max(1)).max(1), inputs, outputs }
    }
}

type Apply<H> = unsafe extern "C" fn(
    H,
    c_int,
    i64,
    c_int,
    *const c_void,
    i64,
    c_int,
    *mut c_void,
    i64,
) -> c_int;

/// Checks the lengths, and calls either of the C ABI's typed applies. `handle` must be live, and
/// its factorization must have this shape.
pub(crate) unsafe fn apply<H, I: Element, O: Element>(
    c_apply: Apply<H>,
    handle: H,
    shape: (usize, usize),
    operation: Operation,
    input: &[I],
    output: &mut [O],
) -> Result<()> {
    let Batch { count, inputs, outputs } = Batch::new(shape, operation, input.len(), output.len());
    check_length("input", input, count, inputs)?;
    check_length("output", output, count, outputs)?;
    let [count, n, m] = [count, inputs, outputs].map(wide);
    let (f, g) = (input.as_ptr().cast(), output.as_mut_ptr().cast());
    check(c_apply(handle, operation as _, count, I::TYPE as _, f, n, O::TYPE as _, g, m))
}
