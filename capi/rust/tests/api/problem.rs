//! A rectangular Fourier integral operator, and direct summation.

use midbf::{CallbackResult, Complex, Factorization, Kernel, Operation, Options, Points};

pub const M: usize = 1500;
pub const N: usize = 1200;

pub fn x(i: usize) -> f64 {
    i as f64 / M as f64
}

pub fn xi(j: usize) -> f64 {
    j as f64 - (N / 2) as f64
}

pub fn speed(i: usize) -> f64 {
    (2.0 + (std::f64::consts::TAU * x(i)).sin()) / 16.0
}

pub fn phase(i: usize, j: usize) -> f64 {
    x(i) * xi(j) + speed(i) * xi(j).abs()
}

pub fn entry(i: usize, j: usize) -> Complex {
    Complex::from_turns(phase(i, j))
}

pub fn points() -> (Points, Points) {
    let line = |values: Vec<f64>| Points::new(&values, 1).unwrap();
    (line((0..M).map(x).collect()), line((0..N).map(xi).collect()))
}

/// The block closure for a function of one row and one column.
pub fn blocks<T>(
    value: impl Fn(usize, usize) -> T,
) -> impl Fn(&[usize], &[usize], &mut [T]) -> CallbackResult {
    move |rows, columns, block| {
        for (k, element) in block.iter_mut().enumerate() {
            *element = value(rows[k % rows.len()], columns[k / rows.len()]);
        }
        Ok(())
    }
}

pub fn kernel() -> Kernel<'static> {
    let (x, xi) = points();
    Kernel::from_phase(&x, &xi, blocks(phase)).unwrap()
}

pub fn factorization() -> Factorization {
    kernel().factorize(&Options::new()).unwrap()
}

pub fn noise(length: usize) -> Vec<Complex> {
    (0..length).map(|k| Complex::from_turns(1e3 * ((k * k) as f64).sin())).collect()
}

pub fn direct(
    entry: impl Fn(usize, usize) -> Complex,
    operation: Operation,
    input: &[Complex],
) -> Vec<Complex> {
    let element = |out, k| match operation {
        Operation::Forward => entry(out, k),
        Operation::Transpose => entry(k, out),
        Operation::Adjoint => entry(k, out).conj(),
    };
    (0..M + N - input.len())
        .map(|out| input.iter().enumerate().map(|(k, &f)| element(out, k) * f).sum())
        .collect()
}

pub fn difference(actual: &[Complex], expected: &[Complex]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let wrong: f64 = actual.iter().zip(expected).map(|(&a, &b)| (a - b).norm().powi(2)).sum();
    (wrong / expected.iter().map(|b| b.norm().powi(2)).sum::<f64>()).sqrt()
}

/// The relative error of the forward product.
pub fn error(k: &Factorization, entry: impl Fn(usize, usize) -> Complex) -> f64 {
    let f = noise(N);
    difference(&k.apply(Operation::Forward, &f).unwrap(), &direct(entry, Operation::Forward, &f))
}
