//! The blocks that a factorization is made of.

use crate::enums::FromC;
use crate::error::read;
use crate::handle::narrow_all;
use crate::{ffi, BlockType, Factorization, Side};

/// One term of the sum that a [`Factorization`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Its type. It is `None` only if that is newer than this crate.
    pub kind: Option<BlockType>,
    /// That of a low-rank block, the largest of a butterfly's bases, and otherwise 0.
    pub rank: usize,
    /// In rising order.
    pub rows: Vec<usize>,
    /// In rising order.
    pub columns: Vec<usize>,
}

// SAFETY, throughout: the handle is live, and each array has the size that is claimed.
impl Factorization {
    /// How many of the [`blocks`](Self::blocks) are of this type.
    pub fn block_count(&self, kind: BlockType) -> usize {
        let handle = self.handle.get();
        read(|count| unsafe {
            ffi::midbf_factorization_get_block_count_by_type(handle, kind as _, count)
        }) as usize
    }

    /// The blocks whose sum it is, each read when it is reached. A smooth kernel is one block.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block> + '_ {
        let handle = self.handle.get();
        let count =
            read(|count| unsafe { ffi::midbf_factorization_get_block_count(handle, count) });
        (0..count as usize).map(|number| self.block(number as i64))
    }

    fn block(&self, number: i64) -> Block {
        let (handle, mut rank, mut m, mut n) = (self.handle.get(), 0, 0, 0);
        let kind = read(|kind| unsafe {
            ffi::midbf_factorization_get_block(handle, number, kind, &mut rank, &mut m, &mut n)
        });
        let [rows, columns] = [(Side::Rows, m), (Side::Columns, n)].map(|(side, count)| {
            let mut indices = vec![0; count as usize];
            let out = indices.as_mut_ptr();
            read::<()>(|_| unsafe {
                ffi::midbf_factorization_get_block_indices(handle, number, side as _, count, out)
            });
            narrow_all(&indices)
        });
        Block { kind: BlockType::from_c(kind), rank: rank as usize, rows, columns }
    }
}
