"""Every spelling of a product, against SciPy's own operator for the dense matrix.

The kernel is square as well as oblong, because only there does a transposed argument go unnoticed.
"""

import pickle

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import midbf
from problem import factorize, noise

pytestmark = [
    pytest.mark.filterwarnings("ignore:Calling `r?matvec` on:FutureWarning"),
    pytest.mark.filterwarnings("ignore:the matrix subclass:PendingDeprecationWarning"),
]


def other(rows, columns):
    return aslinearoperator(noise(rows, columns))


OPERATORS = {
    "A": lambda a: a,
    "A.H": lambda a: a.H,
    "A.T": lambda a: a.T,
    "A.H.T": lambda a: a.H.T,
    "A.T.H.T": lambda a: a.transpose().adjoint().T,
    "c * A": lambda a: (2 - 1j) * a,
    "float64 * A": lambda a: np.float64(3) * a,
    "A * c": lambda a: a * 1j,
    "-A": lambda a: -a,
    "A + B": lambda a: a + other(*a.shape),
    "A - 3 * A": lambda a: a - 3 * a,
    "A @ B": lambda a: a @ other(a.shape[1], 5),
    "A.H * A": lambda a: a.H * a,
    "A(A.T)": lambda a: a(a.T),
    "(A.T @ A) ** 2": lambda a: (a.T @ a) ** 2,
    "(A.T @ A) ** 0": lambda a: (a.T @ a) ** 0,
    "(c * A).H": lambda a: (1j * a).H,
    "(A + B).T": lambda a: (a + other(*a.shape)).T,
    "-(c * A).T.H": lambda a: -(1j * a).T.H,
}
operators = pytest.mark.parametrize("make", OPERATORS.values(), ids=OPERATORS)

RIGHT = {
    "A @ x": lambda a, x: a @ x,
    "A * x": lambda a, x: a * x,
    "A(x)": lambda a, x: a(x),
    "dot": lambda a, x: a.dot(x),
    "matvec": lambda a, x: a.matvec(x),
    "rmatvec": lambda a, x: a.rmatvec(x),
    "matmat": lambda a, x: a.matmat(x),
    "rmatmat": lambda a, x: a.rmatmat(x),
}
LEFT = {"x @ A": lambda a, x: x @ a, "x * A": lambda a, x: x * a, "rdot": lambda a, x: a.rdot(x)}


@pytest.fixture(scope="module", params=[(24, 24), (24, 17), (24, 1)], ids=str)
def pair(request):
    """An operator, and SciPy's for the same matrix."""
    m, n = request.param
    x, xi = np.arange(1, m + 1) ** 2 / 600, np.arange(n) - 7.3
    matrix = np.exp(2j * np.pi * np.outer(x, xi))
    return factorize(x, xi, phase_factors=(x, xi), tol=1e-12, threads=1), aslinearoperator(matrix)


def arguments(m, n):
    """Arrays of every shape that some spelling takes in some SciPy, and of some that none does."""
    shapes = {(), (m, n), (n, m), (0,), (m + n,)}
    for k in m, n:
        shapes |= {(k,), (k, k), (k, 1), (1, k), (k, 3), (3, k), (k, 0), (0, k)}
        shapes |= {(2, k, 3), (2, 3, k), (k, 2, 3), (k, k, k), (2, k, 1), (2, 1, k, 3), (0, k, 2)}
    for shape in sorted(shapes):
        x = np.asarray(noise(*shape))
        yield x
        if x.size and x.ndim in (1, 2):
            yield from (x.real.tolist(), np.asmatrix(x))


def outcome(spelling, a, x):
    try:
        return spelling(a, x)
    except (ValueError, IndexError):
        return None


def assert_same(actual, expected, case):
    assert type(actual) is type(expected), case
    if expected is not None:
        assert actual.shape == expected.shape, case
        assert np.linalg.norm(actual - expected) <= 1e-10 * np.linalg.norm(expected), case


@operators
def test_products_match_scipys(pair, make):
    ours, theirs = map(make, pair)
    assert isinstance(ours, LinearOperator)
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    answered = set()
    for x in arguments(*ours.shape):
        for name, spelling in RIGHT.items():
            if isinstance(x, np.matrix) and name.endswith("matvec"):
                # SciPy 1.18 answers wrongly for this type, and rightly for the same plain array.
                expected = outcome(spelling, theirs, x.A)
                expected = expected if expected is None else np.asmatrix(expected)
            else:
                expected = outcome(spelling, theirs, x)
            assert_same(outcome(spelling, ours, x), expected, (name, type(x), np.shape(x)))
            if expected is not None:
                answered.add(name)
    assert answered == set(RIGHT)


@operators
def test_left_products_match_scipys(pair, make):
    """SciPy 1.10 has none, so there the reference is NumPy's product with the matrix."""
    ours, theirs = map(make, pair)
    m, n = theirs.shape
    matrix = theirs @ np.eye(n)
    for x in arguments(m, n):
        if hasattr(theirs, "__array_ufunc__"):
            expected = outcome(LEFT["x @ A"], theirs, x)
        else:
            expected = outcome(LEFT["x @ A"], matrix, np.asarray(x)) if np.ndim(x) < 3 else None
        for name, spelling in LEFT.items():
            assert_same(outcome(spelling, ours, x), expected, (name, type(x), np.shape(x)))


@operators
def test_every_spelling_refuses_a_mask(pair, make):
    a = make(pair[0])
    m, n = a.shape
    for name, spelling in (RIGHT | LEFT).items():
        k = m if name in ("rmatvec", "rmatmat", *LEFT) else n
        for shape in {"vec": [(k,)], "mat": [(k, k)]}.get(name[-3:], [(k,), (k, k)]):
            x = np.ma.array(noise(*shape), mask=False)
            assert_same(spelling(a, x), spelling(a, x.data), name)
            x[(0,) * x.ndim] = np.ma.masked
            for masked in x, list(x):
                with pytest.raises(midbf.ArgumentError, match="masked"):
                    spelling(a, masked)


@operators
def test_sparse_arguments_quotients_and_pickles(pair, make):
    ours, theirs = map(make, pair)
    m, n = theirs.shape
    matrix = theirs @ np.eye(n, dtype=complex)
    assert_same(ours @ scipy.sparse.identity(n, format="csr"), matrix, "sparse")
    assert_same(scipy.sparse.identity(m, format="csr") @ ours, matrix, "sparse on the left")
    quotient = pickle.loads(pickle.dumps(ours / 4j))
    assert_same(quotient @ np.eye(n), matrix / 4j, "quotient")
    with pytest.raises(midbf.ArgumentError, match="masked"):
        quotient @ np.ma.masked_all(n)


def test_what_is_no_product(pair):
    a = pair[0]
    for wrong in (lambda: a @ 2, lambda: 2 @ a, lambda: a / noise(3), lambda: a + other(2, 2)):
        with pytest.raises(ValueError, match=r"(?i)scalar|mismatch"):
            wrong()
    with pytest.raises(TypeError):
        a + 1
