//! Factorizations across threads, files and lifetimes.

use crate::problem::*;
use midbf::*;

#[test]
fn threads_share_a_factorization_and_own_workspaces() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Factorization, Kernel, RecoveredKernel, Plan, Points, Options, Error)>();

    let (k, f) = (factorization(), noise(N));
    let expected = k.apply(Operation::Forward, &f).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(k.apply(Operation::Forward, &f).unwrap(), expected));
        }
    });
    let mut workspace = Workspace::new(&k, 1, 1).unwrap();
    drop(k);
    let elsewhere = std::thread::spawn(move || {
        let mut g = noise(M);
        workspace.apply_into(Operation::Forward, &f, &mut g).map(|()| g)
    });
    assert_eq!(elsewhere.join().unwrap().unwrap(), expected);
}

#[test]
fn saving_keeps_the_bits() {
    let (k, f, options) = (factorization(), noise(N), Options::new());
    let path = std::env::temp_dir().join(format!("midbf-{}.bin", std::process::id()));
    k.save(&path).unwrap();
    let bytes = k.to_bytes().unwrap();
    for copy in [Factorization::load(&path, &options), Factorization::from_bytes(&bytes, &options)]
    {
        let g = copy.unwrap().apply(Operation::Forward, &f).unwrap();
        assert_eq!(g, k.apply(Operation::Forward, &f).unwrap());
    }
    std::fs::remove_file(&path).unwrap();
    assert_eq!(Factorization::load(&path, &options).unwrap_err().status(), Status::Io);
    let truncated = Factorization::from_bytes(&bytes[..100], &options);
    assert_eq!(truncated.unwrap_err().status(), Status::Format);
}

#[test]
fn the_library_is_the_one_that_the_crate_asks_for() {
    assert!(include_str!("../../build.rs").contains(&format!("\"midbf >= {}\"", version())));
    assert!(!instruction_set().is_empty());
}
