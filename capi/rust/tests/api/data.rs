//! Data as users hold it: real and single vectors, images, radians, and points that carry more.

use crate::problem::*;
use midbf::*;
use std::f64::consts::TAU;

fn cosine(i: usize, j: usize) -> Complex {
    Complex::new(entry(i, j).re, 0.0)
}

/// Conversions from and to the type of direct summation.
trait Number: Element {
    fn narrowed(value: Complex) -> Self;
    fn widened(self) -> Complex;
}

macro_rules! number {
    ($type:ty, $narrowed:expr, $widened:expr) => {
        impl Number for $type {
            fn narrowed(value: Complex) -> Self {
                $narrowed(value)
            }
            fn widened(self) -> Complex {
                $widened(self)
            }
        }
    };
}

number!(Complex, |z| z, |z| z);
number!(Complex32, Complex::to_single, Complex32::to_double);
number!(f64, |z: Complex| z.re, |x| Complex::new(x, 0.0));
number!(f32, |z: Complex| z.re as f32, |x: f32| Complex::new(x.into(), 0.0));

fn widened<T: Number>(values: &[T]) -> Vec<Complex> {
    values.iter().map(|value| value.widened()).collect()
}

/// Applies the transpose to two vectors, with and without a workspace.
fn expect_accurate<I: Number, O: Number>(k: &Factorization, entry: fn(usize, usize) -> Complex) {
    let f: Vec<I> = noise(2 * M).into_iter().map(I::narrowed).collect();
    let expected = direct(entry, Operation::Transpose, &widened(&f[M..]));
    let mut g: Vec<O> = k.apply_typed(Operation::Transpose, &f).unwrap();
    assert!(difference(&widened(&g[N..]), &expected) < 1e-6);
    g.fill(O::default());
    Workspace::new(k, 2, 1).unwrap().apply_typed_into(Operation::Transpose, &f, &mut g).unwrap();
    assert!(difference(&widened(&g[N..]), &expected) < 1e-6);
}

fn reloaded(k: Factorization) -> Factorization {
    Factorization::from_bytes(&k.to_bytes().unwrap(), &Options::new()).unwrap()
}

#[test]
fn a_real_single_factorization_takes_and_gives_every_type() {
    let k = reloaded(kernel().factorize(&Options::new().real(true).single(true)).unwrap());
    assert_eq!(k.element_type(), Type::Float);
    expect_accurate::<f32, f32>(&k, cosine);
    expect_accurate::<f32, f64>(&k, cosine);
    expect_accurate::<f64, Complex32>(&k, cosine);
    expect_accurate::<Complex32, Complex>(&k, cosine);
}

#[test]
fn an_output_that_would_lose_something_is_refused() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    let k = factorization();
    assert_eq!(k.element_type(), Type::ComplexDouble);
    expect_accurate::<f32, Complex>(&k, entry);
    let f = [1.0; N];
    assert!(message(k.apply_typed::<_, f64>(Operation::Forward, &f).err()).contains("real"));
    let single = k.apply_typed::<_, Complex32>(Operation::Forward, &f);
    assert!(message(single.err()).contains("single"));
    let short = k.apply_typed::<_, Complex>(Operation::Adjoint, &f);
    assert!(message(short.err()).contains("`input` has 1200"));
    let too_tight = Options::new().single(true).tolerance(1e-8);
    assert!(message(kernel().factorize(&too_tight).err()).contains("single"));
}

#[test]
fn apply_still_tells_the_compiler_its_types() {
    let k = factorization();
    let f = vec![Default::default(); N];
    let mut g = vec![Default::default(); M];
    k.apply_into(Operation::Forward, &f, &mut g).unwrap();
    assert_eq!(k.apply(Operation::Adjoint, &g).unwrap()[0].norm(), 0.0);
}

#[test]
fn radians_on_a_grid_of_points_with_six_coordinates() {
    let point = |i| [x(i), (i % 50) as f64 / 1e3, 0.0, 1.0, 2.0, speed(i)];
    let rows = Points::grid(&(0..M).flat_map(point).collect::<Vec<_>>(), 6, &[30, 50]).unwrap();
    let radians = blocks(|i, j| TAU * (point(i)[0] * xi(j) + point(i)[5] * xi(j).abs()));
    let mut kernel = Kernel::from_phase(&rows, &points().1, radians).unwrap();
    kernel.set_phase_unit(Unit::Radians).unwrap();
    let k = reloaded(kernel.factorize(&Options::new()).unwrap());
    assert!(error(&k, entry) < 1e-6);
    assert_eq!((k.grid(Side::Rows), k.grid(Side::Columns)), (vec![30, 50], vec![N]));
    assert!(Points::new(&[0.0; 17], 17).err().unwrap().to_string().contains("`dimension` is 17"));
}

#[test]
fn coincident_points_take_the_given_value() {
    let position = |i| i as f64 / 100.0;
    let line = |count| Points::new(&(0..count).map(position).collect::<Vec<_>>(), 1).unwrap();
    let helmholtz = |i, j| {
        let r = f64::abs(position(i) - position(j));
        Complex::from_turns(3.0 * r) * Complex::new(1.0 / r, 0.0)
    };
    let diagonal = Complex::new(30.0, -20.0);
    let mut kernel = Kernel::from_entries(&line(M), &line(N), blocks(helmholtz)).unwrap();
    kernel.set_coincident(Some(diagonal)).unwrap();
    let k = kernel.factorize(&Options::new()).unwrap();
    assert!(error(&k, |i, j| if i == j { diagonal } else { helmholtz(i, j) }) < 1e-6);
    kernel.set_coincident(None).unwrap();
    assert_eq!(kernel.evaluate(&[3], &[3]).unwrap_err().status(), Status::NotFinite);
}
