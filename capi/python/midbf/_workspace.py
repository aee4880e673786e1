"""Applying a factorization, with or without a workspace of one's own."""

import math
import threading
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import VECTOR_TYPES, Shape, is_shaped, numbers, vectors
from ._errors import ArgumentError
from ._library import Handle, check, lib
from ._options import one_of

Operation = Literal["forward", "transpose", "adjoint"]


class Spaces(NamedTuple):
    """The shapes of an operator's results and inputs, and its type."""

    dimsd: Shape
    dims: Shape
    dtype: np.dtype[Any]

    def ends(self, operation: Operation) -> tuple[Shape, Shape]:
        """Returns the shapes of an operation's results and inputs."""
        return (self.dimsd, self.dims) if operation == "forward" else (self.dims, self.dimsd)

    def type_for(self, source: NDArray[Any]) -> np.dtype[Any]:
        """Returns the type of the result for an input."""
        return (
            np.promote_types(self.dtype, np.complex64) if source.dtype.kind == "c" else self.dtype
        )


def apply(
    function: Any,
    handle: Handle,
    spaces: Spaces,
    operation: Operation,
    f: ArrayLike,
    out: NDArray[Any] | None = None,
) -> NDArray[Any]:
    """Calls either of the C ABI's two typed apply functions, on flat vectors."""
    code = one_of(_abi.OPERATIONS)(operation)
    outputs, inputs = spaces.ends(operation)
    source = vectors(f, inputs)
    wanted, dtype = (math.prod(outputs), *source.shape[1:]), spaces.type_for(source)
    if out is None:
        out = np.empty(wanted, dtype, "F")
    elif not (_is_room(out, wanted, dtype) and out.flags.f_contiguous):
        raise ArgumentError(f"out must be a writable, column-major {dtype} array of {wanted}")
    count = source.shape[1] if source.ndim == 2 else 1
    check(function(handle, code, count, *_typed(source), *_typed(out)))
    return out


def _is_room(out: Any, shape: Shape, dtype: np.dtype[Any]) -> bool:
    if not isinstance(out, np.ndarray):
        return False
    return out.shape == shape and out.dtype == dtype and out.flags.aligned and out.flags.writeable


def _typed(array: NDArray[Any]) -> tuple[int, int, int]:
    return VECTOR_TYPES.index(array.dtype), array.ctypes.data, len(array)


class Workspace:
    """The memory for applying one operator; `Operator.workspace` makes it.

    Threads that share a workspace take turns. It stays usable after the operator is closed.
    """

    def __init__(self, handle: Handle, spaces: Spaces) -> None:
        self._handle = handle
        self._spaces = spaces
        self._turn = threading.Lock()

    def apply(
        self, f: ArrayLike, operation: Operation = "forward", *, out: NDArray[Any] | None = None
    ) -> NDArray[Any]:
        """Applies K, its ``"transpose"`` or its ``"adjoint"`` to whatever ``op @ f`` takes.

        `out` has the result's shape and type. No array is allocated if it is given, and `f` is of
        a floating type and contiguous: by columns, or by rows if it has the shape of a grid.
        """
        source = numbers(f, "the input")
        outputs, inputs = self._spaces.ends(operation)
        if not is_shaped(source, inputs):
            return self._flat(source, operation, out)
        batch = source.shape[len(inputs) :]
        wanted, dtype = (*outputs, *batch), self._spaces.type_for(source)
        flat = source.reshape(math.prod(inputs), *batch)
        if out is None:
            return self._flat(flat, operation, None).reshape(wanted)
        if not _is_room(out, wanted, dtype):
            raise ArgumentError(f"out must be a writable {dtype} array of {wanted}")
        if out.flags.c_contiguous and not batch:
            self._flat(flat, operation, out.reshape(-1))
        else:
            out[...] = self._flat(flat, operation, None).reshape(wanted)
        return out

    def _flat(self, f: NDArray[Any], operation: Operation, out: Any) -> NDArray[Any]:
        with self._turn:
            function = lib.midbf_workspace_apply_typed
            return apply(function, self._handle, self._spaces, operation, f, out)
