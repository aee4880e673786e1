"""Applying a factorization, with or without a workspace of one's own."""

import threading
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Complexes, address, vectors
from ._errors import ArgumentError
from ._library import Handle, check, lib
from ._options import one_of

Operation = Literal["forward", "transpose", "adjoint"]


def apply(
    function: Any,
    handle: Handle,
    shape: tuple[int, int],
    operation: Operation,
    f: ArrayLike,
    out: Complexes | None = None,
) -> Complexes:
    """Calls either of the C ABI's two apply functions. `shape` is that of K."""
    code = one_of(_abi.OPERATIONS)(operation)
    outputs, inputs = shape if operation == "forward" else shape[::-1]
    source = vectors(f, inputs)
    wanted = (outputs, *source.shape[1:])
    if out is None:
        out = np.empty(wanted, np.complex128, "F")
    elif not (
        isinstance(out, np.ndarray)
        and (out.shape == wanted and out.dtype == np.complex128)
        and (out.flags.f_contiguous and out.flags.aligned and out.flags.writeable)
    ):
        raise ArgumentError(f"out must be a writable, column-major complex128 array of {wanted}")
    count = source.shape[1] if source.ndim == 2 else 1
    check(function(handle, code, count, address(source), inputs, address(out), outputs))
    return out


class Workspace:
    """The memory for applying one operator; `Operator.workspace` makes it.

    Threads that share a workspace take turns. It stays usable after the operator is closed.
    """

    def __init__(self, handle: Handle, shape: tuple[int, int]) -> None:
        self._handle = handle
        self._shape = shape
        self._turn = threading.Lock()

    def apply(
        self, f: ArrayLike, operation: Operation = "forward", *, out: Complexes | None = None
    ) -> Complexes:
        """Applies K, its ``"transpose"`` or its ``"adjoint"`` to a vector or to columns.

        No array is allocated if `f` and `out` are both column-major and of type complex128.
        """
        with self._turn:
            return apply(lib.midbf_workspace_apply, self._handle, self._shape, operation, f, out)
