"""Real and single-precision arrays, Re K, radians, riding data and coincident points."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import hankel1e, j0

import midbf
from problem import PHI, XI, F, G, K, M, N, U, V, X, difference, factorize, phase

TYPES = np.complex128, np.complex64, np.float64, np.float32


def typed(values, dtype):
    return (values if np.dtype(dtype).kind == "c" else values.real).astype(dtype)


@pytest.mark.parametrize("dtype", TYPES)
def test_the_type_of_the_operator_is_that_of_its_results(dtype):
    real = np.dtype(dtype).kind == "f"
    op = pickle.loads(pickle.dumps(factorize(phase=phase, real=real, dtype=dtype)))
    exact = K.real if real else K
    assert op.dtype == op.H.dtype == dtype
    for given in TYPES:
        f, g = typed(F, given), typed(G, given)
        wanted = np.promote_types(dtype, np.complex64) if np.iscomplexobj(f) else dtype
        for actual, expected in (
            (op @ f, exact @ f),
            (op.workspace().apply(f), exact @ f),
            (op.rmatvec(g), exact.conj().T @ g),
            (op.T @ np.column_stack([g, 2 * g]), exact.T @ np.column_stack([g, 2 * g])),
        ):
            assert actual.dtype == wanted
            assert difference(actual, expected) < 1e-6
    assert (op @ ([1] * N)).dtype == dtype


@pytest.mark.parametrize("dtype", TYPES)
def test_no_converted_copy_is_made(dtype):
    op = factorize(phase=phase, real=np.dtype(dtype).kind == "f", dtype=dtype, tol=1e-3)
    f, out = np.ones((N, 16), dtype, "F"), np.empty((M, 16), dtype, "F")
    workspace = op.workspace()
    tracemalloc.start()
    workspace.apply(f, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < f.nbytes / 8
    assert np.array_equal(out[:, 3], op @ f[:, 3])


def test_a_hankel_transform_is_a_real_part():
    r, k = np.sort(np.random.default_rng(1).uniform(0, 1, (2, 5000))) * [[1], [5000 * np.pi]]
    op = midbf.factorize(
        k,
        r,
        phase=lambda k, r: k * r.T,
        amplitude=lambda k, r: hankel1e(0, k * r.T),
        phase_unit="radians",
        real=True,
    )
    f = np.random.default_rng(2).standard_normal(5000)
    assert op.method == "shared"
    assert difference((op @ f)[::25], j0(np.outer(k[::25], r)) @ f) < 1e-6


def test_radians_serve_every_form_of_the_phase():
    i, j, radians = np.arange(0, M, 64), np.arange(0, N, 50), 2 * np.pi * PHI
    for source in (
        {"phase_factors": (2 * np.pi * U, V)},
        {"phase_lines": (lambda i: radians[i], lambda j: radians[:, j])},
        {"phase_samples": (i, radians[i], j, radians[:, j])},
    ):
        assert difference(factorize(**source, phase_unit="radians") @ F, K @ F) < 1e-6
    recovered = midbf.recover(X, XI, phase=lambda *p: 2 * np.pi * phase(*p), phase_unit="radians")
    assert difference(recovered.entries(i, j), K[np.ix_(i, j)]) < 1e-6


def test_data_rides_along_with_the_points():
    data = np.random.default_rng(3).uniform(1, 2, (N, 15))
    op = factorize(
        xi=np.column_stack([XI, data]),
        phase=lambda x, xi: phase(x, xi[:, :1]) + x * xi[:, 15],
        amplitude=lambda x, xi: xi[:, 7] + 0 * x,
    )
    assert (
        difference(op @ F, K * np.exp(2j * np.pi * np.outer(X, data[:, 14])) @ (data[:, 6] * F))
        < 1e-6
    )


@pytest.mark.filterwarnings("error")
def test_coincident_points_need_no_special_callback():
    points = np.random.default_rng(4).uniform(0, 3, (N, 3))
    r = cdist(points, points) + np.eye(N)
    exact = np.where(np.eye(N), 1j, np.exp(2j * np.pi * r) / r)
    op = midbf.factorize(
        points, points, phase=cdist, amplitude=lambda x, xi: 1 / cdist(x, xi), coincident=1j
    )
    assert difference(op @ F, exact @ F) < 1e-6


def entries(rows, columns):
    return K[np.ix_(rows, columns)]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"dtype": np.complex64, "tol": 1e-7}, "tolerance is 1e-07.*loosen it"),
        ({"dtype": np.float32}, "dtype is float32.*real=True"),
        ({"dtype": np.complex64, "real": True}, "dtype is complex64.*give float64 or float32"),
        ({"dtype": np.int32}, "dtype is int32.*give complex128 or complex64"),
        ({"dtype": "single precision"}, "dtype: "),
        ({"phase_unit": "degrees"}, "phase_unit: 'degrees' is not one of 'turns', 'radians'"),
        ({"phase": None, "entries": entries, "phase_unit": "radians"}, "phase_unit: only"),
        ({"coincident": [1, 2]}, "coincident has shape"),
        ({"coincident": np.inf}, "coincident: .*finite"),
        ({"x": np.ones((M, 17))}, "x has shape .*1 to 16"),
        ({"x": np.ones((M, 5)), "phase": None, "entries": entries}, "`x` has 5.*by index"),
    ],
)
def test_a_wrong_argument_is_named_with_its_remedy(keywords, message):
    with pytest.raises(midbf.ArgumentError, match=message):
        factorize(**{"phase": phase, **keywords})
