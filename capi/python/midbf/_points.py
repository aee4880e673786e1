"""Point sets and grids."""

from __future__ import annotations  # so that help() shows ArrayLike, and not its expansion

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Reals, address, convert
from ._errors import ArgumentError
from ._library import Handle, lib

MOST_AXES = _abi.MAX_AXES
MOST_COORDINATES = 16


def grid(*axes: ArrayLike) -> Reals:
    """Returns the product of 1 to 4 lists of coordinates, as points for `factorize`.

    ``grid(a, b)`` has shape ``[len(a), len(b), 2]``, and its point ``[i, j]`` is ``(a[i], b[j])``.
    An image of shape ``[len(a), len(b)]`` goes with it as it is.
    """
    if not 1 <= len(axes) <= MOST_AXES:
        raise ArgumentError(f"grid takes 1 to {MOST_AXES} axes, but was given {len(axes)}")
    lists: list[Reals] = []
    for k, axis in enumerate(axes):
        name = f"axis {k} of the grid"
        lists.append(convert(axis, np.float64, name))
        if lists[k].ndim != 1:
            raise ArgumentError(f"{name} has shape {lists[k].shape}, but must be a list of numbers")
    return np.stack(np.meshgrid(*lists, indexing="ij", copy=False), axis=-1)


def _is_mgrid(array: Reals) -> bool:
    """Whether it is a list of coordinate arrays, each of which varies along one axis of its own."""
    if not 2 <= array.ndim - 1 == len(array):
        return False
    varying = [[k for k in range(part.ndim) if np.diff(part, axis=k).any()] for part in array]
    return sorted(varying) == [[k] for k in range(len(array))]


def coordinates_of(values: ArrayLike, name: str) -> Reals:
    """Returns points as ``[..., d]``."""
    array: Reals = convert(values, np.float64, name)
    array = array[:, None] if array.ndim == 1 else array
    if _is_mgrid(array):
        raise ArgumentError(
            f"{name} has shape {array.shape}, with the coordinates first as from np.mgrid, but a "
            "grid must be [n1, n2, ..., d]; use midbf.grid, or np.stack(..., axis=-1)"
        )
    if not (1 <= array.ndim - 1 <= MOST_AXES and 1 <= array.shape[-1] <= MOST_COORDINATES):
        raise ArgumentError(
            f"{name} has shape {array.shape}, but points must be [count] or [count, d] with d from "
            f"1 to {MOST_COORDINATES}, or a grid [n1, n2, ..., d] of up to {MOST_AXES} axes; "
            "if the coordinates come first, use np.stack(..., axis=-1)"
        )
    return array


class Points:
    """One side's points, as a private ``[count, d]`` array and as a handle."""

    def __init__(self, values: ArrayLike, name: str) -> None:
        array = coordinates_of(values, name).copy()
        self.array = array.reshape(-1, array.shape[-1])
        self.count = len(self.array)
        create, arguments = lib.midbf_points_create, [*self.array.shape, address(self.array)]
        if array.ndim > 2:
            create = lib.midbf_points_create_grid
            arguments += [array.ndim - 1, address(np.array(array.shape[:-1], np.int64))]
        try:
            self.handle = Handle.create(create, lib.midbf_points_destroy, *arguments)
        except ArgumentError as error:
            raise ArgumentError(f"{name}: {error}") from None
