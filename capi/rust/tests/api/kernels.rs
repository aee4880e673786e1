//! Every way to describe K gives the right product.

use crate::problem::*;
use midbf::*;

fn assert_accurate(mut kernel: Kernel) {
    let k = kernel.factorize(&Options::new().method(Method::Shared)).unwrap();
    assert!(error(&k, entry) < 1e-6);
}

fn lines(side: Side, indices: &[usize]) -> Vec<f64> {
    let line = |k: usize| -> Vec<f64> {
        match side {
            Side::Rows => (0..N).map(|j| phase(k, j)).collect(),
            Side::Columns => (0..M).map(|i| phase(i, k)).collect(),
        }
    };
    indices.iter().copied().flat_map(line).collect()
}

#[test]
fn all_three_operations_match_direct_sums() {
    let options = Options::new().tolerance(1e-9).method(Method::Shared).threads(2);
    let k = kernel().factorize(&options).unwrap();
    assert_eq!((k.shape(), k.method()), ((M, N), Method::Shared));
    assert_eq!(k.statistic(Statistic::Threads), 2);
    assert!(k.statistic(Statistic::Levels) > 0 && k.seconds(Stage::Build) > 0.0);
    assert!(k.error_estimate() < 1e-9);
    for (operation, length) in
        [(Operation::Forward, N), (Operation::Transpose, M), (Operation::Adjoint, M)]
    {
        let input = noise(2 * length);
        let expected: Vec<_> =
            input.chunks(length).flat_map(|f| direct(entry, operation, f)).collect();
        assert!(difference(&k.apply(operation, &input).unwrap(), &expected) < 1e-9);
    }
}

#[test]
fn the_check_is_the_one_asked_for() {
    for (asked, given) in [
        (Check::Auto, Check::Complete),
        (Check::Complete, Check::Complete),
        (Check::Sampled, Check::Sampled),
    ] {
        assert_eq!(kernel().factorize(&Options::new().check(asked)).unwrap().check(), given);
    }
}

#[test]
fn entries_on_several_threads() {
    let (x, xi) = points();
    let mut kernel = Kernel::from_entries(&x, &xi, blocks(entry)).unwrap();
    kernel.set_thread_safe(true).unwrap();
    assert_eq!(kernel.evaluate(&[3, 5], &[7]).unwrap(), [entry(3, 7), entry(5, 7)]);
    assert_accurate(kernel);
}

#[test]
fn a_black_box_with_state() {
    let (x, xi) = points();
    let exact = kernel().factorize(&Options::new().tolerance(1e-11)).unwrap();
    for operation in [Operation::Transpose, Operation::Adjoint] {
        let mut calls = 0;
        let forward = |f: &[Complex], g: &mut [Complex]| {
            calls += 1;
            Ok(exact.apply_into(Operation::Forward, f, g)?)
        };
        let backward = |g: &[Complex], f: &mut [Complex]| Ok(exact.apply_into(operation, g, f)?);
        assert_accurate(Kernel::from_matvec(&x, &xi, forward, backward, operation).unwrap());
        assert!(calls > 0);
    }
}

#[test]
fn lines_samples_and_factors() {
    let (rows, columns) = points();
    let on_request = |side, indices: &[usize], values: &mut [f64]| {
        values.copy_from_slice(&lines(side, indices));
        Ok(())
    };
    assert_accurate(Kernel::from_phase_lines(&rows, &columns, on_request).unwrap());

    let i: Vec<_> = (0..M).step_by(97).collect();
    let j: Vec<_> = (0..N).step_by(83).collect();
    let (across, down) = (lines(Side::Rows, &i), lines(Side::Columns, &j));
    assert_accurate(Kernel::from_phase_samples(&rows, &columns, &i, &across, &j, &down).unwrap());

    let u: Vec<_> = (0..M).flat_map(|i| [x(i), speed(i)]).collect();
    let v: Vec<_> = (0..N).flat_map(|j| [xi(j), xi(j).abs()]).collect();
    assert_accurate(Kernel::from_phase_factors(&rows, &columns, 2, &u, &v).unwrap());
}

#[test]
fn recovered_factors_rebuild_the_entries() {
    let amplitude = |i, j| Complex::new(1.0 / (2.0 + x(i) * xi(j) / N as f64), 0.0);
    let whole = |i, j| amplitude(i, j) * entry(i, j);
    let mut kernel = kernel();
    kernel.set_amplitude(blocks(amplitude)).unwrap();
    let (rows, columns) = points();
    let plan = Plan::new(&rows, &columns, &Options::new()).unwrap();
    let (order, parents) = plan.path(Side::Columns).unwrap();
    assert_eq!((order.len(), parents[order[0]], parents[order[1]]), (N, None, Some(order[0])));

    let low = kernel.recover(Some(&plan), &Options::new().tolerance(1e-8)).unwrap();
    assert!(low.error_estimate() < 1e-8);
    assert_eq!(low.pieces(Side::Rows), vec![0; M]);
    let sides = [Side::Rows, Side::Columns];
    let [u, v] = sides.map(|side| low.phase_factors(side));
    let [p, q] = sides.map(|side| low.amplitude_factors(side));
    let [s, t] = sides.map(|side| low.scales(side));
    let (r, a, i, j) = (low.phase_rank(), low.amplitude_rank(), 1234, 56);
    let turns = (0..r).map(|k| u[k + i * r] * v[k + j * r]).sum();
    let size: Complex = (0..a).map(|k| p[k + i * a] * q[k + j * a]).sum();
    assert!((s[i] * t[j] * size * Complex::from_turns(turns) - whole(i, j)).norm() < 1e-6);
    assert!((low.evaluate(&[i], &[j]).unwrap()[0] - whole(i, j)).norm() < 1e-6);
    assert!(error(&low.factorize(&Options::new()).unwrap(), whole) < 1e-6);
}

#[test]
fn points_may_be_declared_a_grid() {
    let values: Vec<f64> = (0..M).map(x).collect();
    let rows = Points::grid(&values, 1, &[M / 50, 50]).unwrap();
    let mut kernel = Kernel::from_phase(&rows, &points().1, blocks(phase)).unwrap();
    let k = kernel.factorize(&Options::new().method(Method::Shared).applies(1)).unwrap();
    assert!(error(&k, entry) < 1e-6);

    let refusal = Points::grid(&values, 2, &[M / 50, 50]).err().unwrap();
    assert!(refusal.to_string().contains("`shape` is 30 x 50, but there are 750 points"));
}
