"""Reading back the blocks of an operator."""

import pickle

import numpy as np
import pytest

import midbf
from problem import K, M, N, U, V, factorize

NONE = {"butterfly": 0, "low-rank": 0, "dense": 0, "patch": 0}


@pytest.mark.parametrize(
    ("method", "kind"), [("shared", "butterfly"), ("direct", "butterfly"), ("dense", "dense")]
)
def test_a_smooth_kernel_is_one_block(method, kind):
    op = factorize(phase_factors=(U, V), method=method)
    (block,) = op.blocks
    assert (block.type, block.rank) == (kind, op.statistics["basis_rank"])
    assert (block.rank > 0) == (method == "shared")
    assert np.array_equal(block.rows, range(M))
    assert np.array_equal(block.columns, range(N))
    assert op.block_counts == NONE | {kind: 1}


def test_a_patch_lies_on_the_odd_entries():
    odd = K.copy()
    odd[700, 31] = odd[700, 900] = 5
    built = factorize(entries=lambda i, j: odd[np.ix_(i, j)])
    for op in built, pickle.loads(pickle.dumps(built)):
        assert op.block_counts == NONE | {"butterfly": 1, "patch": 1}
        assert [block.type for block in op.blocks[::-1]] == ["patch", "butterfly"]
        patch = op.blocks[-1]
        assert (patch.rows.tolist(), patch.columns.tolist()) == ([700], [31, 900])


def test_the_sequence_has_bounds_and_closes_with_its_operator():
    with factorize(phase_factors=(U, V)) as op:
        blocks = op.blocks
        assert len(blocks) == 1
        assert isinstance(blocks[np.int64(0)], midbf.Block)
        for index in 1, -2:
            with pytest.raises(IndexError):
                blocks[index]
    with pytest.raises(midbf.ArgumentError, match="closed"):
        blocks[0]
