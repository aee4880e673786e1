"""Every way to describe K gives the right product."""

import threading

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import midbf
from problem import PHI, XI, F, K, U, V, X, amplitude, difference, factorize, noise, phase

ROWS, COLUMNS = np.arange(0, len(X), 97), np.arange(0, len(XI), 83)
PHASES = {
    "phase": phase,
    "phase_factors": (U, V),
    "phase_lines": (lambda i: PHI[i], lambda j: PHI[:, j]),
    "phase_samples": (ROWS, PHI[ROWS], COLUMNS, PHI[:, COLUMNS]),
}
OTHERS = [
    {"entries": lambda i, j: K[np.ix_(i, j)]},
    {"matvec": lambda f: K @ f, "rmatvec": lambda g: (g.conj() @ K).conj()},
    {"matmat": lambda f: K @ f, "rmatmat": lambda g: (K.T @ g.conj()).conj()},
]


@pytest.mark.parametrize("source", [{k: v} for k, v in PHASES.items()] + OTHERS, ids=min)
def test_source(source):
    op = factorize(**source)
    assert op.statistics["levels"] > 0
    assert difference(op @ F, K @ F) < 1e-6


@pytest.mark.parametrize("name", ["phase", "phase_factors"])
def test_amplitude(name):
    op = factorize(**{name: PHASES[name]}, amplitude=amplitude)
    assert difference(op @ F, (amplitude(X[:, None], XI[:, None]) * K) @ F) < 1e-6


def test_sides_of_different_dimensions_with_the_default_method():
    rng = np.random.default_rng(1)
    x, xi = rng.random((5000, 2)), rng.random((4000, 3)) + np.array([0, 0, 3])

    def distance(a, b):
        return 5 * cdist(np.pad(a, ((0, 0), (0, 1))), b)

    op, f = midbf.factorize(x, xi, phase=distance, tol=1e-4), noise(4000)
    assert difference((op @ f)[::20], np.exp(2j * np.pi * distance(x[::20], xi)) @ f) < 1e-4


@pytest.mark.parametrize("thread_safe", [False, True])
def test_callbacks_leave_the_calling_thread_only_on_request(thread_safe):
    seen = set()

    def entries(i, j):
        seen.add(threading.get_ident())
        return K[np.ix_(i, j)]

    op = factorize(entries=entries, threads=2, thread_safe=thread_safe, method="per_pair", tol=1e-3)
    assert difference(op @ F, K @ F) < 1e-3
    assert thread_safe or seen == {threading.get_ident()}


def test_a_callback_may_keep_and_change_its_arguments():
    kept = []

    def entries(i, j):
        block = K[np.ix_(i, j)]
        i[:], j[:] = -1, -1
        kept.append(i)
        return block

    assert difference(factorize(entries=entries) @ F, K @ F) < 1e-6
    assert all((i == -1).all() for i in kept)


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (1, 1)])
def test_empty_and_tiny(shape):
    m, n = shape
    op = midbf.factorize(X[:m], XI[:n], phase=phase)
    assert np.allclose(op @ F[:n], K[:m, :n] @ F[:n], atol=1e-5)
    assert (op.H @ np.ones((m, 0))).shape == (n, 0)


def test_options_reach_the_library():
    op = factorize(
        entries=OTHERS[0]["entries"],
        tol=1e-3,
        threads=3,
        seed=2**64 - 1,
        max_memory=2e9,
        precision="double",
        method="per_pair",
        sampling="mock_chebyshev",
        basis_rank=40,
        basis_oversampling=3,
        leaf_size=24,
    )
    assert difference(op @ F, K @ F) < 1e-3
    assert op.method == "per_pair"
    assert (op.statistics["threads"], op.statistics["precision_bits"]) == (3, 64)
    assert op.statistics["basis_rank"] <= 40
