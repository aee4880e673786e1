//! What a build tells of its progress, and a factorization of its blocks.

use crate::problem::*;
use midbf::*;
use std::ops::ControlFlow;
use std::sync::Mutex;

#[test]
fn a_monitor_hears_of_the_whole_build() {
    let heard = Mutex::new(Vec::new());
    let monitor = |now| {
        heard.lock().unwrap().push(now);
        ControlFlow::Continue(())
    };
    kernel().factorize(&Options::new().monitor(monitor)).unwrap();
    let heard = heard.into_inner().unwrap();
    assert!(heard.windows(2).all(|pair| pair[0].overall <= pair[1].overall));
    assert_eq!(heard.iter().find(|now| now.forecast > 0.0).unwrap().stage, Stage::Layout);
    let check = heard.iter().find(|now| now.stage == Stage::Check).unwrap();
    assert!(check.fraction == 0.0 && check.overall > 0.0);
    assert_eq!(heard.last().unwrap().overall, 1.0);
}

#[test]
fn blocks_are_counted_and_listed() {
    let (x, xi) = points();
    let odd = |i, j| if (i, j) == (700, 31) { Complex::new(5.0, 0.0) } else { entry(i, j) };
    let mut kernel = Kernel::from_entries(&x, &xi, blocks(odd)).unwrap();
    let k = kernel.factorize(&Options::new().method(Method::Shared)).unwrap();
    let kinds = [BlockType::Butterfly, BlockType::LowRank, BlockType::Dense, BlockType::Patch];
    assert_eq!(kinds.map(|kind| k.block_count(kind)), [1, 0, 0, 1]);
    let [whole, patch]: [Block; 2] = k.blocks().collect::<Vec<_>>().try_into().unwrap();
    assert_eq!(whole.kind, Some(BlockType::Butterfly));
    assert_eq!(whole.rank as u64, k.statistic(Statistic::BasisRank));
    assert!(whole.rows.into_iter().eq(0..M) && whole.columns.into_iter().eq(0..N));
    assert_eq!(patch.kind, Some(BlockType::Patch));
    assert_eq!((patch.rows, patch.columns), (vec![700], vec![31]));
}
