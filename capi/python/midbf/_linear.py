"""The part of an operator that SciPy sees.

Which shapes a spelling takes, and how it reads them, depends on SciPy's version. So SciPy decides:
the classes here check an argument on its way in, and supply nothing but ``_matmat``.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse
from scipy.sparse.linalg import LinearOperator

from ._arrays import Complexes, convert, wrong_input
from ._errors import ArgumentError


def _operand(x: Any) -> Any:
    """Returns an array that SciPy can take without losing anything, such as a mask."""
    if type(x) in (np.ndarray, np.matrix):
        return x
    return convert(x.toarray() if issparse(x) else x, np.complex128, "the input", "F")


def _guarded(result: Any) -> Any:
    return result if result is NotImplemented else Combined(result)


def _transposed(array: Any) -> Any:
    return array if array.ndim < 2 else array.swapaxes(-1, -2)


class Guarded(LinearOperator):  # type: ignore[misc]
    """An operator that checks the argument of every product, as do all that are made from it."""

    # Makes NumPy leave `g @ op` to the operator. SciPy 1.10 lacks this, and the left product.
    __array_ufunc__ = None

    def matvec(self, x: ArrayLike) -> Any:
        """Returns the product with a vector."""
        return self._vector_product(super().matvec, x, self.shape[-1])

    def rmatvec(self, x: ArrayLike) -> Any:
        """Returns the adjoint's product with a vector."""
        return self._vector_product(super().rmatvec, x, self.shape[-2])

    def matmat(self, X: ArrayLike) -> Any:
        """Returns the product with the columns of a matrix."""
        return self._product(super().matmat, _operand(X), self.shape[-1], "({0}, count)")

    def rmatmat(self, X: ArrayLike) -> Any:
        """Returns the adjoint's product with the columns of a matrix."""
        return self._product(super().rmatmat, _operand(X), self.shape[-2], "({0}, count)")

    def dot(self, x: Any) -> Any:
        """Returns ``self * x``, for an array, a scalar or an operator."""
        if isinstance(x, LinearOperator) or np.isscalar(x):
            return Combined(super().dot(x))
        return self._product(super().dot, _operand(x), self.shape[-1], "({0},) or ({0}, count)")

    def rdot(self, x: Any) -> Any:
        """Returns ``x * self``, for an array, a scalar or an operator."""
        if isinstance(x, LinearOperator):
            return Combined(LinearOperator.dot(x, self))
        if np.isscalar(x):
            return self.dot(x)
        array, length = _operand(x), self.shape[-2]
        if array.shape[-1:] != (length,):
            raise wrong_input(array, length, f"({length},) or (count, {length})")
        return _transposed(self.T.dot(_transposed(array)))

    __rmul__ = rdot

    def __truediv__(self, divisor: Any) -> Any:
        if not np.isscalar(divisor):
            raise ArgumentError("an operator can be divided only by a scalar")
        return self.dot(np.divide(1.0, divisor))

    def __add__(self, other: Any) -> Any:
        return _guarded(super().__add__(other))

    def __pow__(self, power: Any) -> Any:
        return _guarded(super().__pow__(power))

    def __neg__(self) -> Any:
        return self.dot(-1)

    def _vector_product(self, spelling: Callable[[Any], Any], x: Any, length: int) -> Any:
        # SciPy 1.18 does not check the shape of an np.matrix, and then misreads it.
        result = self._product(spelling, np.asarray(_operand(x)), length, "({0},)")
        return result.view(np.matrix) if isinstance(x, np.matrix) else result

    def _product(self, spelling: Callable[[Any], Any], array: Any, length: int, wanted: str) -> Any:
        return spelling(array)


class Combined(Guarded):
    """One of SciPy's sums, products, multiples or powers, whose own spellings would drop a mask."""

    def __init__(self, inner: Any) -> None:
        super().__init__(inner.dtype, inner.shape)
        self._inner = inner
        self.args = inner.args

    def _matvec(self, x: Any) -> Any:
        return self._inner._matvec(x)

    def _rmatvec(self, x: Any) -> Any:
        return self._inner._rmatvec(x)

    def _matmat(self, x: Any) -> Any:
        return self._inner._matmat(x)

    def _rmatmat(self, x: Any) -> Any:
        return self._inner._rmatmat(x)

    def _adjoint(self) -> "Combined":
        return Combined(self._inner.H)

    def _transpose(self) -> "Combined":
        return Combined(self._inner.T)

    def __reduce__(self) -> tuple[Any, ...]:
        return Combined, (self._inner,)

    def __repr__(self) -> str:
        return repr(self._inner)


class Linear(Guarded):
    """A complex matrix, whose subclasses define ``_times``."""

    shape: tuple[int, int]

    def __init__(self, shape: tuple[int, int]) -> None:
        super().__init__(np.complex128, shape)

    def __matmul__(self, other: Any) -> Any:
        # Every SciPy reads these alike, and its checks take longer than a small product.
        if type(other) is np.ndarray and other.ndim in (1, 2):
            return self._times(other)
        return super().__matmul__(other)

    def _times(self, x: ArrayLike) -> Complexes:
        """Returns the product with a vector or with the columns of a matrix."""
        raise NotImplementedError

    def _matmat(self, x: Any) -> Any:
        if np.ndim(x) <= 2:
            result = self._times(x)
            return result.view(np.matrix) if isinstance(x, np.matrix) else result
        # A stack of matrices goes as one batch.
        columns = np.moveaxis(x, -2, 0)
        result = self._times(columns.reshape(len(columns), -1))
        return np.moveaxis(result.reshape(len(result), *columns.shape[1:]), 0, -2)

    def _product(self, spelling: Callable[[Any], Any], array: Any, length: int, wanted: str) -> Any:
        try:
            return spelling(array)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            # SciPy refused the shape, and may have said only "dimension mismatch".
            raise wrong_input(array, length, wanted.format(length)) from error


class Flipped(Linear):
    """The transpose, adjoint or conjugate of an operator, whose factorization it shares."""

    def __init__(self, operator: Any, operation: str) -> None:
        super().__init__(operator.shape if operation == "conjugate" else operator.shape[::-1])
        self._operator = operator
        self._operation = operation

    def _times(self, x: ArrayLike) -> Any:
        if self._operation == "conjugate":
            return self._operator._times(convert(x, np.complex128, "the input", "F").conj()).conj()
        return self._operator._apply(self._operation, x)

    def _flip(self, operation: str) -> Any:
        """Each of the three undoes itself, and any two make the third."""
        if operation == self._operation:
            return self._operator
        (third,) = {"transpose", "adjoint", "conjugate"} - {operation, self._operation}
        return Flipped(self._operator, third)

    def _adjoint(self) -> Any:
        return self._flip("adjoint")

    def _transpose(self) -> Any:
        return self._flip("transpose")

    # SciPy's own state differs between its versions, so a pickle holds none of it.
    def __getstate__(self) -> dict[str, Any]:
        return {"_operator": self._operator, "_operation": self._operation}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Flipped.__init__(self, state["_operator"], state["_operation"])

    def __repr__(self) -> str:
        suffix = {"transpose": "T", "adjoint": "H", "conjugate": "H.T"}[self._operation]
        return f"{self._operator!r}.{suffix}"
