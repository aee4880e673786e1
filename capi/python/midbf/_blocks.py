"""The blocks that an operator is made of."""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from . import _abi
from ._arrays import Indices, address
from ._library import Handle, check, lib, read

_TYPES = tuple(name.replace("_", "-") for name in _abi.BLOCK_TYPES)


@dataclass(frozen=True, eq=False)
class Block:
    """One term of the sum that an operator is.

    Attributes:
        type: ``"butterfly"``, ``"low-rank"``, ``"dense"``, or ``"patch"``, which corrects a few
            entries of the others. A direct sum is a butterfly of rank 0.
        rank: That of a low-rank block, the largest of a butterfly's bases, and otherwise 0.
        rows, columns: Its indices, in rising order.
    """

    type: str
    rank: int
    rows: Indices
    columns: Indices


class Blocks(Sequence[Block]):
    """Reads each block when it is asked for: all their indices together can take much memory."""

    def __init__(self, handle: Callable[[], Handle]) -> None:
        self._handle = handle
        self._numbers = range(read(lib.midbf_factorization_get_block_count, handle()))

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> Block: ...
    @overload
    def __getitem__(self, index: slice) -> list[Block]: ...
    def __getitem__(self, index: int | slice) -> Block | list[Block]:
        if isinstance(index, slice):
            return [_read_block(self._handle(), number) for number in self._numbers[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no block {index} among {len(self)}")
        return _read_block(self._handle(), self._numbers[index])

    def __repr__(self) -> str:
        return f"<sequence of {len(self)} midbf.Block>"


def _read_block(handle: Handle, number: int) -> Block:
    kind, rank, m, n = ctypes.c_int(), ctypes.c_int64(), ctypes.c_int64(), ctypes.c_int64()
    check(lib.midbf_factorization_get_block(handle, number, kind, rank, m, n))
    rows, columns = np.empty(m.value, np.int64), np.empty(n.value, np.int64)
    for side, out in enumerate((rows, columns)):
        check(
            lib.midbf_factorization_get_block_indices(handle, number, side, len(out), address(out))
        )
    return Block(_TYPES[kind.value], rank.value, rows, columns)


def count_blocks(handle: Handle) -> dict[str, int]:
    """Returns the number of blocks of each type."""
    getter = lib.midbf_factorization_get_block_count_by_type
    return {name: read(getter, handle, value) for value, name in enumerate(_TYPES)}
