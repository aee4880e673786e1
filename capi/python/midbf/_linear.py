"""The part of an operator that SciPy sees.

Which shapes a spelling takes, and how it reads them, depends on SciPy's version. So SciPy decides:
the classes here check an argument on its way in, and supply nothing but ``_matmat``.
"""

import importlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy.sparse import issparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._arrays import Shape, is_shaped, numbers, through_flat, wrong_input
from ._errors import ArgumentError


def _operand(x: Any) -> Any:
    """Returns an array that SciPy can take without losing anything, such as a mask."""
    if type(x) in (np.ndarray, np.matrix):
        return x
    return numbers(x.toarray() if issparse(x) else x, "the input")


def _is_operator(x: Any) -> bool:
    """Those of PyLops do not derive from SciPy's."""
    return hasattr(x, "matvec") and hasattr(x, "shape")


def _product_of(left: Any, right: Any) -> "Combined":
    """Either may be another library's operator, with or without the shapes of its arrays."""
    dimsd, dims = (
        getattr(left, "dimsd", left.shape[-2:-1]),
        getattr(right, "dims", right.shape[-1:]),
    )
    return Combined(
        LinearOperator.dot(aslinearoperator(left), aslinearoperator(right)), dimsd, dims
    )


def _transposed(array: Any) -> Any:
    return array if array.ndim < 2 else array.swapaxes(-1, -2)


class Guarded(LinearOperator):  # type: ignore[misc]
    """An operator that checks the argument of every product, as do all that are made from it."""

    # Makes NumPy leave `g @ op` to the operator. SciPy 1.10 lacks this, and the left product.
    __array_ufunc__ = None

    # The shapes of its results and of its inputs, under the names that PyLops looks for.
    dimsd: Shape
    dims: Shape

    def _alike(self, result: Any) -> Any:
        return result if result is NotImplemented else Combined(result, self.dimsd, self.dims)

    def matvec(self, x: ArrayLike) -> Any:
        """Returns the product with a vector."""
        return self._vector_product(super().matvec, x, self.dims)

    def rmatvec(self, x: ArrayLike) -> Any:
        """Returns the adjoint's product with a vector."""
        return self._vector_product(super().rmatvec, x, self.dimsd)

    def matmat(self, X: ArrayLike) -> Any:
        """Returns the product with the columns of a matrix."""
        return self._product(super().matmat, _operand(X), self.dims, "({0}, count)")

    def rmatmat(self, X: ArrayLike) -> Any:
        """Returns the adjoint's product with the columns of a matrix."""
        return self._product(super().rmatmat, _operand(X), self.dimsd, "({0}, count)")

    def dot(self, x: Any) -> Any:
        """Returns ``self * x``, for an array, a scalar or an operator."""
        if _is_operator(x):
            return _product_of(self, x)
        if np.isscalar(x):
            return self._alike(super().dot(x))
        array = _operand(x)
        if is_shaped(array, self.dims):
            return through_flat(super().dot, array, self.dims, self.dimsd)
        return self._product(super().dot, array, self.dims, "({0},) or ({0}, count)")

    def rdot(self, x: Any) -> Any:
        """Returns ``x * self``, for an array, a scalar or an operator."""
        if _is_operator(x):
            return _product_of(x, self)
        if np.isscalar(x):
            return self.dot(x)
        array, length = _operand(x), self.shape[-2]
        if array.shape[-1:] != (length,):
            raise wrong_input(array, self.dimsd, "({0},) or (count, {0})")
        return _transposed(self.T.dot(_transposed(array)))

    __rmul__ = rdot

    def __truediv__(self, divisor: Any) -> Any:
        if not np.isscalar(divisor):
            raise ArgumentError("an operator can be divided only by a scalar")
        return self.dot(np.divide(1.0, divisor))

    def __add__(self, other: Any) -> Any:
        return self._alike(
            super().__add__(aslinearoperator(other) if _is_operator(other) else other)
        )

    def __pow__(self, power: Any) -> Any:
        return self._alike(super().__pow__(power))

    def __neg__(self) -> Any:
        return self.dot(-1)

    def save(self, file: Any) -> None:
        """Only an `Operator` has a saved form."""
        raise ArgumentError(f"{self!r} cannot be saved, as only a midbf.Operator can; pickle it")

    def eigs(self, *arguments: Any, **keywords: Any) -> Any:
        """That of PyLops' own operators, which its ISTA and FISTA call."""
        return self._in_pylops().eigs(*arguments, **keywords)

    def apply_columns(self, columns: ArrayLike) -> Any:
        """That of PyLops' own operators, which its OMP calls."""
        return self._in_pylops().apply_columns(columns)

    def _in_pylops(self) -> Any:
        return importlib.import_module("pylops").aslinearoperator(self)

    def _vector_product(self, spelling: Callable[[Any], Any], x: Any, dims: Shape) -> Any:
        # SciPy 1.18 does not check the shape of an np.matrix, and then misreads it.
        result = self._product(spelling, np.asarray(_operand(x)), dims, "({0},)")
        return result.view(np.matrix) if isinstance(x, np.matrix) else result

    def _product(self, spelling: Callable[[Any], Any], array: Any, dims: Shape, wanted: str) -> Any:
        return spelling(array)


class Combined(Guarded):
    """One of SciPy's sums, products, multiples or powers, whose own spellings would drop a mask."""

    def __init__(self, inner: Any, dimsd: Shape, dims: Shape) -> None:
        super().__init__(inner.dtype, inner.shape)
        self._inner, self.dimsd, self.dims = inner, dimsd, dims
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
        return Combined(self._inner.H, self.dims, self.dimsd)

    def _transpose(self) -> "Combined":
        return Combined(self._inner.T, self.dims, self.dimsd)

    def __reduce__(self) -> tuple[Any, ...]:
        return Combined, (self._inner, self.dimsd, self.dims)

    def __repr__(self) -> str:
        return repr(self._inner)


class Linear(Guarded):
    """A matrix, whose subclasses define ``_apply``."""

    shape: tuple[int, int]

    def __init__(self, dimsd: Shape, dims: Shape, dtype: DTypeLike) -> None:
        super().__init__(dtype, (math.prod(dimsd), math.prod(dims)))
        self.dimsd, self.dims = dimsd, dims

    def __matmul__(self, other: Any) -> Any:
        # Every SciPy reads these alike, and its checks take longer than a small product.
        if type(other) is np.ndarray and is_shaped(other, self.dims):
            return through_flat(self._times, other, self.dims, self.dimsd)
        if type(other) is np.ndarray and other.ndim in (1, 2):
            return self._times(other)
        return super().__matmul__(other)

    def _apply(self, operation: Any, f: ArrayLike) -> NDArray[Any]:
        """Applies it, its transpose or its adjoint to a vector or to the columns of a matrix."""
        raise NotImplementedError

    def _times(self, x: ArrayLike) -> Any:
        return self._apply("forward", x)

    def _adjoint(self) -> Any:
        return Flipped(self, "adjoint")

    def _transpose(self) -> Any:
        return Flipped(self, "transpose")

    def _matmat(self, x: Any) -> Any:
        if np.ndim(x) <= 2:
            result = self._times(x)
            return result.view(np.matrix) if isinstance(x, np.matrix) else result
        # A stack of matrices goes as one batch.
        columns = np.moveaxis(x, -2, 0)
        result = self._times(columns.reshape(len(columns), -1))
        return np.moveaxis(result.reshape(len(result), *columns.shape[1:]), 0, -2)

    def _product(self, spelling: Callable[[Any], Any], array: Any, dims: Shape, wanted: str) -> Any:
        try:
            return spelling(array)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            # SciPy refused the shape, and may have said only "dimension mismatch".
            raise wrong_input(array, dims, wanted) from error


class Flipped(Linear):
    """The transpose, adjoint or conjugate of an operator, whose factorization it shares."""

    def __init__(self, operator: Any, operation: str) -> None:
        shapes = operator.dimsd, operator.dims
        dimsd, dims = shapes if operation == "conjugate" else shapes[::-1]
        super().__init__(dimsd, dims, operator.dtype)
        self._operator = operator
        self._operation = operation

    def _times(self, x: ArrayLike) -> Any:
        if self._operation == "conjugate":
            return self._operator._times(numbers(x, "the input").conj()).conj()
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
