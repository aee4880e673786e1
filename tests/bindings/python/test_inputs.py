"""Any layout and numeric type gives the same bits, or an error that names the cause."""

from fractions import Fraction

import numpy as np
import pytest

import midbf
from problem import XI, F, G, M, N, U, V, X, factorize, phase


def unaligned(a):
    return np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape)


FORMS = {
    "list": lambda a: a.tolist(),
    "strided": lambda a: np.repeat(a, 2, axis=0)[::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "column_major": np.asfortranarray,
    "big_endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "unaligned_read_only": unaligned,
    "object": lambda a: a.astype(object),
    "long": lambda a: a * np.longdouble(1),
}
forms = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@forms
def test_points_and_factors(form):
    given = factorize(form(X), form(XI), phase_factors=(form(U), form(V)), tol=1e-3)
    assert np.array_equal(given @ F, factorize(phase_factors=(U, V), tol=1e-3) @ F)


@forms
def test_what_a_callback_returns(op, form):
    given = factorize(phase=lambda x, xi: form(phase(x, xi)), tol=1e-9)
    assert np.array_equal(given @ F, op @ F)


@forms
def test_vectors(op, form):
    columns = np.column_stack([F, 2 * F, F[::-1]])
    assert np.array_equal(op @ form(F), op @ F)
    assert np.array_equal(op @ form(columns), op @ columns)
    assert np.array_equal(op.H @ form(G), op.H @ G)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float16, np.float32, np.complex64])
def test_narrow_vectors(op, dtype):
    f = np.arange(N) % 3 == 0
    assert np.array_equal(op @ f.astype(dtype), op @ f.astype(complex))


def test_narrow_and_exact_points(op):
    for x in X.astype(np.float32), [Fraction(i, 2048) for i in range(M)], X[:, None]:
        assert np.array_equal(factorize(x, XI.astype(np.int16), phase=phase, tol=1e-9) @ F, op @ F)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"x": X + 1j}, "x must be an array of real numbers, but its type is complex128"),
        ({"xi": ["1", "2"]}, "xi must be an array of real numbers"),
        ({"x": [[1, 2], [3]]}, "x must be an array of real numbers"),
        ({"x": np.ma.masked_less(X, 0.1)}, "x has masked values"),
        ({"x": np.stack([X, X])}, r"x has shape \(2, 1536\), but points must be.*np.stack"),
        ({"x": np.meshgrid(X[:30], X[:40])}, "coordinates first.*midbf.grid"),
        ({"xi": np.where(XI == -593, np.nan, XI)}, "xi: .*7"),
        ({"phase": lambda x, xi: phase(x, xi).T}, r"the result of phase has shape \(\d+, \d+\)"),
        ({"phase": lambda x, xi: None}, "the result of phase .* is None"),
        ({"phase": lambda x, xi: 1j * phase(x, xi)}, "the result of phase must be .* real"),
        ({"phase": lambda x, xi: np.nan * phase(x, xi)}, "phase callback gave -?nan"),
        ({"phase": U}, "phase must be a function"),
        ({"amplitude": lambda x, xi: 1.0}, r"the result of amplitude has shape \(\).*broadcast_to"),
        ({"entries": phase}, "exactly one of .* got phase and entries"),
        ({"phase": None}, "exactly one of .* got none"),
        ({"phase": None, "matvec": abs}, "matvec and rmatvec"),
        ({"phase": None, "matvec": abs, "rmatvec": abs}, "the result of r?matvec has shape"),
        ({"phase": None, "phase_factors": (U, V.T)}, r"v of phase_factors has shape \(2, 1200\)"),
        ({"phase": None, "phase_factors": U}, r"must be a tuple \(u, v\)"),
        ({"tol": 0}, "tol: the tolerance is 0"),
        ({"threads": 2**64 + 1}, "threads: .* is not an integer from 0"),
        ({"batch": 0}, "batch: .* is 0"),
        ({"seed": -1}, "seed: -1 is not"),
        ({"max_memory": "1 GB"}, "max_memory: "),
        ({"method": "fast"}, "method: 'fast' is not one of 'auto'"),
        ({"progress": "yes"}, "progress is 'yes'"),
        ({"monitor": True}, "monitor is True"),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(midbf.ArgumentError, match=message):
        factorize(**{"phase": phase, **keywords})


def test_an_unknown_keyword_is_named():
    with pytest.raises(TypeError, match="'tolerance'; the options are tol"):
        factorize(phase=phase, tolerance=1e-3)
    with pytest.raises(TypeError, match=r"'phase_units' \(is it 'phase_unit'\?\)"):
        factorize(phase=phase, phase_units="radians")


def test_a_wrong_vector_is_named(op):
    for call in op.__matmul__, op.matvec, op.T.rmatvec:
        with pytest.raises(midbf.ArgumentError, match=r"shape \(1536,\), but must have \(1200,\)"):
            call(G)
    with pytest.raises(midbf.ArgumentError, match="array of numbers"):
        op @ (["a"] * N)
