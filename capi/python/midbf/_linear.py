"""The part of an operator that SciPy sees."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse
from scipy.sparse.linalg import LinearOperator

from ._arrays import Complexes, vectors


class Linear(LinearOperator):  # type: ignore[misc]
    """A complex operator whose subclasses define ``_matmat``, and let it take a vector too.

    SciPy says only "dimension mismatch" of a wrong input, so it is checked here first.
    """

    shape: tuple[int, int]

    def __init__(self, shape: tuple[int, int]) -> None:
        super().__init__(np.complex128, shape)

    def __matmul__(self, other: Any) -> Any:
        if isinstance(other, LinearOperator) or np.isscalar(other):
            return super().__matmul__(other)
        return self._matmat(other.toarray() if issparse(other) else other)

    def matvec(self, x: ArrayLike) -> Any:
        """Returns the product with a vector."""
        return super().matvec(vectors(x, self.shape[1]))

    def rmatvec(self, x: ArrayLike) -> Any:
        """Returns the adjoint's product with a vector."""
        return super().rmatvec(vectors(x, self.shape[0]))

    def _matvec(self, x: ArrayLike) -> Complexes:
        result: Complexes = self._matmat(x)
        return result


class Flipped(Linear):
    """The transpose or the adjoint of an operator, whose factorization it shares."""

    def __init__(self, operator: Any, operation: str) -> None:
        super().__init__(operator.shape[::-1])
        self._operator = operator
        self._operation = operation

    def _matmat(self, x: ArrayLike) -> Any:
        return self._operator._apply(self._operation, x)

    def _adjoint(self) -> Any:
        if self._operation == "adjoint":
            return self._operator
        return super()._adjoint()

    def _transpose(self) -> Any:
        if self._operation == "transpose":
            return self._operator
        return super()._transpose()

    def _rmatmat(self, x: ArrayLike) -> Any:
        if self._operation == "adjoint":
            return self._operator._matmat(x)
        return self._operator._matmat(vectors(x, self.shape[0]).conj()).conj()

    _rmatvec = _rmatmat

    def __repr__(self) -> str:
        return f"{self._operator!r}.{'H' if self._operation == 'adjoint' else 'T'}"
