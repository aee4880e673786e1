//! The complex numbers that cross the boundary.

use std::f64::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

/// A complex number, laid out as C's `double _Complex` and as `num_complex::Complex64`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl Complex {
    /// `re + i im`.
    pub const fn new(re: f64, im: f64) -> Self {
        Self { re, im }
    }

    /// `exp(2 pi i turns)`.
    pub fn from_turns(turns: f64) -> Self {
        let (im, re) = (TAU * (turns - turns.round())).sin_cos();
        Self { re, im }
    }

    /// The complex conjugate.
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// The modulus.
    pub fn norm(self) -> f64 {
        self.re.hypot(self.im)
    }

    /// Rounded to single precision.
    pub fn to_single(self) -> Complex32 {
        Complex32::new(self.re as f32, self.im as f32)
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl Sum for Complex {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// A complex number in single precision, for vectors. It is laid out as `num_complex::Complex32`.
// A type parameter on `Complex`, or a `From`, would break type inference in existing programs.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex32 {
    /// The real part.
    pub re: f32,
    /// The imaginary part.
    pub im: f32,
}

impl Complex32 {
    /// `re + i im`.
    pub const fn new(re: f32, im: f32) -> Self {
        Self { re, im }
    }

    /// The same number in double precision.
    pub fn to_double(self) -> Complex {
        Complex::new(self.re.into(), self.im.into())
    }
}
