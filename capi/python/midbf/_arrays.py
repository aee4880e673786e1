"""Turns whatever the user gives into the arrays that the C ABI takes, or says what is wrong."""

import ctypes
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._errors import ArgumentError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.int64]

# For each type: what a message calls it, the NumPy kinds that convert to it, and its C pointer.
_TYPES: dict[type, tuple[str, str, Any]] = {
    np.int64: ("integers", "iu", _abi.INT64S),
    np.float64: ("real numbers", "biufO", _abi.DOUBLES),
    np.complex128: ("numbers", "biufcO", _abi.COMPLEXES),
}


def _has_mask(values: object) -> bool:
    """Whether a value is masked. ``np.asarray`` drops the masks of arrays within lists too."""
    if not isinstance(values, list | tuple):
        return isinstance(values, np.ma.MaskedArray) and bool(np.ma.is_masked(values))
    nested = any(issubclass(kind, list | tuple | np.ndarray) for kind in set(map(type, values)))
    return nested and any(map(_has_mask, values))


def convert(values: ArrayLike, dtype: type, name: str, order: Literal["C", "F"] = "C") -> Any:
    """Returns `values` as an aligned, contiguous array of `dtype`, copying only if need be."""
    wanted, kinds, _ = _TYPES[dtype]
    if values is None:
        raise ArgumentError(f"{name} must be an array of {wanted}, but is None")
    if _has_mask(values):
        raise ArgumentError(f"{name} has masked values; fill or remove them")
    try:
        array = np.asarray(values)
        if array.size == 0:
            return np.empty(array.shape, dtype, order)
        if array.dtype.kind in kinds:
            return np.require(array, dtype, [order, "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ArgumentError(f"{name} must be an array of {wanted}: {error}") from error
    raise ArgumentError(f"{name} must be an array of {wanted}, but its type is {array.dtype}")


def shaped(values: ArrayLike, dtype: type, shape: tuple[int, ...], name: str, why: str) -> Any:
    """As `convert`, for an array whose shape is known. `why` says what the axes are."""
    array = convert(values, dtype, name)
    if array.shape != shape:
        raise ArgumentError(f"{name} has shape {array.shape}, but must have {shape}: {why}")
    return array


def indices(values: ArrayLike, name: str) -> Indices:
    """Returns a list of indices."""
    array: Indices = convert(values, np.int64, name)
    if array.ndim != 1:
        raise ArgumentError(f"{name} has shape {array.shape}, but must be a list of indices")
    return array


def wrong_input(array: NDArray[Any], length: int, wanted: str) -> ArgumentError:
    """Returns the error for an input that has none of the `wanted` shapes."""
    message = f"the input has shape {array.shape}, but must have {wanted}"
    if array.size == length and length not in array.shape:
        message += "; vectors are flat even on a grid, so use its ravel()"
    return ArgumentError(message)


def vectors(values: ArrayLike, length: int) -> Complexes:
    """Returns the input of an apply: one vector, or columns that follow each other in memory."""
    array: Complexes = convert(values, np.complex128, "the input", "F")
    if array.ndim not in (1, 2) or len(array) != length:
        raise wrong_input(array, length, f"({length},) or ({length}, count)")
    return array


def address(array: NDArray[Any]) -> Any:
    """Returns a C pointer that keeps `array` alive."""
    return array.ctypes.data_as(_TYPES[array.dtype.type][2])


def view(pointer: Any, dtype: type, *shape: int) -> NDArray[Any]:
    """Returns an array over the library's memory. It must not outlive the callback."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    start = ctypes.cast(pointer, ctypes.c_void_p).value or 0
    return np.asarray(_Memory(start, size)).view(dtype).reshape(shape)


class _Memory:
    """Raw bytes. Unlike a ctypes array, this needs no new class for each size."""

    def __init__(self, start: int, size: int) -> None:
        self.__array_interface__ = {"shape": (size,), "typestr": "|u1", "data": (start, False)}
