"""Which check an operator had, and that it remembers."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import midbf
from problem import PHI, F, K, U, V, difference, factorize, noise


@pytest.mark.parametrize(
    ("asked", "given"),
    [(None, "complete"), ("auto", "complete"), ("complete", "complete"), ("sampled", "sampled")],
)
def test_the_choice_is_honoured_and_kept(asked, given):
    op = factorize(phase_factors=(U, V), check=asked)
    assert op.check == pickle.loads(pickle.dumps(op)).check == given
    assert f"{given} check" in repr(op)
    assert difference(op @ F, K @ F) < 1e-6


@pytest.mark.parametrize(
    ("rows", "asked", "given"),
    [(4096, "auto", "complete"), (4097, "auto", "sampled"), (4097, "complete", "complete")],
)
def test_either_side_of_the_limit(rows, asked, given):
    x, xi = np.arange(rows) / rows, np.arange(4096.0)
    assert midbf.factorize(x, xi, phase_factors=(x, xi), check=asked).check == given


def test_a_black_box_is_always_checked_completely(op):
    assert factorize(matmat=op.matmat, rmatmat=op.rmatmat, check="sampled").check == "complete"


def test_fixed_lines_are_only_sampled():
    i, j = np.arange(0, len(U), 97), np.arange(0, len(V), 83)
    samples = i, PHI[i], j, PHI[:, j]
    assert factorize(phase_samples=samples).check == "sampled"
    with pytest.raises(midbf.ArgumentError, match="complete"):
        factorize(phase_samples=samples, check="complete")


def test_an_unknown_check():
    with pytest.raises(midbf.ArgumentError, match="check: 'full' is not one of"):
        factorize(phase_factors=(U, V), check="full")


def test_a_pickle_from_version_0_1():
    """That release wrote the file, which is never recorded anew."""
    op, adjoint, transpose = pickle.loads(Path(__file__).with_name("0.1.pickle").read_bytes())
    matrix = np.exp(2j * np.pi * np.outer((np.arange(200) / 200) ** 2, np.arange(-80, 80)))
    assert (op.method, op.check, op.statistics["threads"]) == ("shared", "sampled", 2)
    assert op.statistics["levels"] > 0
    assert difference(op @ noise(160), matrix @ noise(160)) < 1e-6
    assert difference(adjoint @ noise(200), matrix.conj().T @ noise(200)) < 1e-6
    assert difference(transpose.matvec(noise(200)), matrix.T @ noise(200)) < 1e-6
    assert adjoint.H is op
