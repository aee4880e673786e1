//! g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), for 4096 values of each.

use midbf::{Complex, Kernel, Operation, Options, Points};

fn main() -> midbf::Result<()> {
    let x: Vec<f64> = (0..4096).map(|i| i as f64 / 4096.0).collect();
    let xi: Vec<f64> = (-2048..2048).map(f64::from).collect();
    let f: Vec<_> = xi.iter().map(|xi| Complex::new((xi * xi).cos(), 0.0)).collect();
    let turns = |i: usize, j: usize| x[i] * xi[j] + x[i] * x[i] * xi[j].abs() / 4.0;

    let (rows, columns) = (Points::new(&x, 1)?, Points::new(&xi, 1)?);
    let mut kernel = Kernel::from_phase(&rows, &columns, |rows, columns, block| {
        for (k, value) in block.iter_mut().enumerate() {
            *value = turns(rows[k % rows.len()], columns[k / rows.len()]);
        }
        Ok(())
    })?;
    let k = kernel.factorize(&Options::new().tolerance(1e-6))?;
    let g = k.apply(Operation::Forward, &f)?;

    let (mut wrong, mut total) = (0.0_f64, 0.0_f64);
    for i in (0..x.len()).step_by(17) {
        let sum: Complex = (0..xi.len()).map(|j| Complex::from_turns(turns(i, j)) * f[j]).sum();
        wrong = wrong.hypot((g[i] - sum).norm());
        total = total.hypot(sum.norm());
    }
    println!("error against direct summation: {:.1e}", wrong / total);
    assert!(wrong / total < 1e-6);
    Ok(())
}
