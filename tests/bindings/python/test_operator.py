"""The operator: its products, its life, and other libraries' use of it."""

import copy
import gc
import io
import multiprocessing
import operator
import pickle
import re
import weakref
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, lsqr

import midbf
from problem import F, G, K, M, N, U, V, X, difference, factorize, noise, phase

FLIPS = ["", "H", "T", "HH", "TT", "HT", "TH"]


@pytest.mark.parametrize("flips", FLIPS)
@pytest.mark.parametrize("columns", [(), (1,), (19,)])
def test_products(op, flips, columns):
    matrix = K
    for flip in flips:
        op, matrix = getattr(op, flip), (matrix.conj() if flip == "H" else matrix).T
    assert isinstance(op, LinearOperator)
    f = noise(matrix.shape[1], *columns)
    assert difference(op @ f, matrix @ f) < 1e-9


def test_scipys_algebra(op):
    assert difference((2 * op.H @ op) @ F, 2 * K.conj().T @ (K @ F)) < 1e-8
    assert difference(G @ op, G @ K) < 1e-9
    assert difference(op.rmatmat(noise(M, 2)), K.conj().T @ noise(M, 2)) < 1e-9


def test_lsqr(op):
    settings = {"damp": 10, "atol": 1e-10, "btol": 1e-10}
    normal = K.conj().T @ K + 100 * np.eye(N)
    assert difference(lsqr(op, G, **settings)[0], np.linalg.solve(normal, K.conj().T @ G)) < 1e-6


def test_what_it_says_of_itself(op):
    pattern = r"<midbf.Operator 1536 x 1200, shared, [\d.]+ MB, error \S+, complete check>"
    assert re.fullmatch(pattern, repr(op))
    assert repr(op.H) == f"{op!r}.H"
    assert 0 < op.nbytes < K.nbytes / 10
    assert 0.3 < difference(op @ F, K @ F) / op.error_estimate < 3
    assert op.seconds["build"] > 0
    assert midbf.__version__ == version("midbf")
    assert all(getattr(midbf, name).__doc__ for name in midbf.__all__)


def test_copies_give_the_same_bits(op, tmp_path):
    stream = io.BytesIO()
    op.save(stream)
    op.save(tmp_path / "ö.midbf")
    stream.seek(0)
    loaded = midbf.load(str(tmp_path / "ö.midbf"), threads=3)
    for other in loaded, midbf.load(stream), pickle.loads(pickle.dumps(op)), copy.deepcopy(op):
        assert np.array_equal(other @ F, op @ F)
        assert other.error_estimate == op.error_estimate
    assert pickle.loads(pickle.dumps(loaded)).statistics["threads"] == 3
    assert np.array_equal(pickle.loads(pickle.dumps(op.T)) @ G, op.T @ G)


def test_bad_files(op, tmp_path):
    with pytest.raises(midbf.FileError, match="missing"):
        midbf.load(tmp_path / "missing")
    with pytest.raises(midbf.FileError, match="missing"):
        op.save(tmp_path / "missing" / "file")
    with pytest.raises(midbf.FormatError):
        midbf.load(io.BytesIO(b"something else" * 20))
    with pytest.raises(midbf.ArgumentError, match="null character"):
        op.save(tmp_path / "a\0b")


def test_a_workspace_outlives_an_operator_that_is_closed_twice():
    with factorize(phase_factors=(U, V)) as op:
        workspace, expected = op.workspace(batch=2, threads=1), op.H @ G
    op.close()
    with pytest.raises(midbf.Error, match="closed"):
        op @ F
    out = np.empty(N, complex)
    assert workspace.apply(G, "adjoint", out=out) is out
    assert np.array_equal(out, expected)
    with pytest.raises(midbf.ArgumentError, match="out must be"):
        workspace.apply(F, out=out)


def test_it_keeps_neither_callbacks_nor_arrays(op):
    def mine(x, xi):
        return phase(x, xi)

    x, reference = X.copy(), weakref.ref(mine)
    other = factorize(x, phase=mine, tol=1e-9)
    x[:] = np.nan
    del mine
    gc.collect()
    assert reference() is None
    assert np.array_equal(other @ F, op @ F)


def test_eight_threads_build_and_share(op):
    def work(_):
        with factorize(phase=phase, tol=1e-9) as own:
            return own @ F, op @ F

    with ThreadPoolExecutor(8) as pool:
        assert (np.array(list(pool.map(work, range(8)))) == op @ F).all()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_applies_and_builds():
    op = factorize(phase=phase, threads=2)
    expected = op @ F
    context = multiprocessing.get_context("fork")

    def child():
        assert np.array_equal(op @ F, expected)
        assert np.array_equal(factorize(phase=phase, threads=2) @ F, expected)

    process = context.Process(target=child, daemon=True)
    process.start()
    process.join(300)
    assert process.exitcode == 0
    with context.Pool(1) as pool:
        assert np.array_equal(pool.apply_async(operator.matmul, (op, F)).get(300), expected)
