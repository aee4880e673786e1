"""Turns whatever the user gives into the arrays that the C ABI takes, or says what is wrong."""

import ctypes
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._errors import ArgumentError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.int64]
Shape = tuple[int, ...]

# What the library reads and writes in place, in the order of `midbf_type`.
VECTOR_TYPES = tuple(map(np.dtype, ("complex128", "complex64", "float64", "float32")))

# For each type: what a message calls it, the NumPy kinds that convert to it, and its C pointer.
_TYPES: dict[type, tuple[str, str, Any]] = {
    np.int64: ("integers", "iu", _abi.INT64S),
    np.float64: ("real numbers", "biufO", _abi.DOUBLES),
    np.complex128: ("numbers", "biufcO", _abi.COMPLEXES),
}

# Bytes without an end, as ctypes would make a new class for each size.
_MEMORY: Any = ctypes.c_char * sys.maxsize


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
        if len(shape) == 2 and array.shape in ((), (1, shape[1]), (shape[0], 1)):
            why += "; np.broadcast_to gives it that shape"
        raise ArgumentError(f"{name} has shape {array.shape}, but must have {shape}: {why}")
    return array


def indices(values: ArrayLike, name: str) -> Indices:
    """Returns a list of indices."""
    array: Indices = convert(values, np.int64, name)
    if array.ndim != 1:
        raise ArgumentError(f"{name} has shape {array.shape}, but must be a list of indices")
    return array


def numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """Returns an array of one of the `VECTOR_TYPES`: `values` itself, if it is one."""
    if type(values) is np.ndarray and values.dtype in VECTOR_TYPES:
        return values
    own = np.dtype(object)  # for which `convert` says what is wrong
    if not _has_mask(values):
        with suppress(TypeError, ValueError):
            own = np.asarray(values).dtype
    if own in VECTOR_TYPES:
        return np.asarray(values)
    array: NDArray[Any] = convert(values, np.float64 if own.kind in "biuf" else np.complex128, name)
    return array


def wrong_input(array: NDArray[Any], dims: Shape, wanted: str) -> ArgumentError:
    """Returns the error for an input that has none of the `wanted` shapes, nor the grid's."""
    message = f"the input has shape {array.shape}, but must have {wanted.format(math.prod(dims))}"
    if len(dims) > 1:
        message += f"; the @ operator also takes the grid's shape, {dims}"
        if array.shape == dims[::-1] != dims:
            message += ", so transpose it"
    elif array.size == dims[0] and dims[0] not in array.shape:
        message += "; use its ravel(), or give the points in that shape, as midbf.grid does"
    return ArgumentError(message)


def is_shaped(array: NDArray[Any], dims: Shape) -> bool:
    """Whether it is one array in the shape of a grid, or several along a further, last axis."""
    return len(dims) > 1 and dims in (array.shape, array.shape[:-1])


def through_flat(product: Callable[[Any], Any], array: Any, dims: Shape, result: Shape) -> Any:
    """Calls `product` on the flat form of an array that `is_shaped`, and shapes its result."""
    batch = array.shape[len(dims) :]
    return product(np.asarray(array).reshape(math.prod(dims), *batch)).reshape(*result, *batch)


def vectors(values: ArrayLike, dims: Shape) -> NDArray[Any]:
    """Returns the input of an apply: one vector, or columns that follow each other in memory."""
    array = numbers(values, "the input")
    if array.ndim not in (1, 2) or len(array) != math.prod(dims):
        raise wrong_input(array, dims, "({0},) or ({0}, count)")
    return array if array.flags.f_contiguous and array.flags.aligned else array.copy("F")


def address(array: NDArray[Any]) -> Any:
    """Returns a C pointer that keeps `array` alive."""
    return array.ctypes.data_as(_TYPES[array.dtype.type][2])


def view(pointer: Any, dtype: type, *shape: int) -> NDArray[Any]:
    """Returns an array over the library's memory. It must not outlive the callback."""
    if 0 in shape:
        return np.empty(shape, dtype)
    return np.ndarray(shape, dtype, _MEMORY.from_address(ctypes.addressof(pointer.contents)))
