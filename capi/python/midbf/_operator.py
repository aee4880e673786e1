"""A factorization as a linear operator, and its saved form."""

from __future__ import annotations  # so that help() shows ArrayLike, and not its expansion

import ctypes
import os
from collections.abc import Sequence
from typing import Any, BinaryIO, Self

from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import VECTOR_TYPES, Shape
from ._blocks import Block, Blocks, count_blocks
from ._callbacks import Callbacks
from ._errors import ArgumentError
from ._library import Handle, check, lib, read
from ._linear import Linear
from ._options import Options, build, create_options, integer
from ._workspace import Operation, Spaces, Workspace, apply

File = str | bytes | os.PathLike[str] | BinaryIO


class Operator(Linear):
    """A factorized kernel K, as a ``scipy.sparse.linalg.LinearOperator``.

    `factorize` and `load` make one. ``op @ f``, ``op.H @ g`` and ``op.T @ g`` apply K, its adjoint
    and its transpose to a vector or to the columns of a matrix. Where the points were given as a
    grid, they also take an array of its shape, or several along a last axis, and then return the
    other side's shape. Threads may share an operator, and it pickles.

    Attributes:
        shape: ``(M, N)``.
        dimsd, dims: The shapes that x and xi were given in, without the coordinates.
        dtype: That of its results. A real operator's are complex if the input is.
        error_estimate: The measured relative 2-norm error for random input.
        check: The check that measured it: ``"complete"`` or ``"sampled"``.
        method: ``"shared"``, ``"per_pair"``, ``"direct"`` or ``"dense"``.
        nbytes: The memory that the factorization holds.
        statistics: Sizes and operation counts, by the names of the C ABI's ``midbf_statistic``.
        seconds: The wall time of each stage of the build; zero after loading.
        block_counts: How many of the `blocks` are of each type.
    """

    def __init__(self, handle: Handle, threads: int | None) -> None:
        dtype = VECTOR_TYPES[read(lib.midbf_factorization_get_type, handle)]
        self._spaces = Spaces(_grid(handle, "rows"), _grid(handle, "columns"), dtype)
        super().__init__(*self._spaces)
        self._handle: Handle | None = handle
        self._threads = threads
        self.error_estimate: float = read(lib.midbf_factorization_get_error_estimate, handle)
        self.check: str = _abi.CHECKS[read(lib.midbf_factorization_get_check, handle)]
        self.method: str = _abi.METHODS[read(lib.midbf_factorization_get_method, handle)]
        self.statistics: dict[str, int] = {
            name: read(lib.midbf_factorization_get_statistic, handle, value)
            for value, name in enumerate(_abi.STATISTICS)
        }
        self.seconds: dict[str, float] = {
            name: read(lib.midbf_factorization_get_seconds, handle, value)
            for value, name in enumerate(_abi.STAGES)
        }
        self.nbytes = self.statistics["bytes"]
        self.block_counts = count_blocks(handle)

    @property
    def blocks(self) -> Sequence[Block]:
        """The blocks whose sum it is. A smooth kernel is one block."""
        return Blocks(self._open)

    def save(self, file: File) -> None:
        """Writes the operator to a path, which is replaced atomically, or to a binary file."""
        if isinstance(file, str | bytes | os.PathLike):
            check(lib.midbf_factorization_save(self._open(), _c_path(file)))
        else:
            file.write(self._saved())

    def workspace(self, batch: int = 1, threads: int = 0) -> Workspace:
        """Makes room to apply to `batch` vectors together, with `threads` threads (0: as built)."""
        arguments = self._open(), integer(batch), integer(threads)
        handle = Handle.create(lib.midbf_workspace_create, lib.midbf_workspace_destroy, *arguments)
        return Workspace(handle, self._spaces)

    def close(self) -> None:
        """Frees the factorization now, or once running applies end. Closing twice is harmless."""
        self._handle = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> tuple[bytearray, int | None]:
        return self._saved(), self._threads

    def __setstate__(self, state: tuple[bytearray, int | None]) -> None:
        saved, threads = state
        Operator.__init__(self, _load_bytes(saved, create_options({"threads": threads})), threads)

    def __repr__(self) -> str:
        blocks = sum(self.block_counts.values()) - self.block_counts["patch"]
        form = f"{blocks} blocks" if blocks > 1 else self.method
        form += f", {self.dtype}" if self.dtype != VECTOR_TYPES[0] else ""
        return (
            f"<midbf.Operator {self.shape[0]} x {self.shape[1]}, {form}, "
            f"{self.nbytes / 1e6:.3g} MB, error {self.error_estimate:.1e}, {self.check} check"
            f"{', closed' if self._handle is None else ''}>"
        )

    def _open(self) -> Handle:
        handle = self._handle
        if handle is None:
            raise ArgumentError("the operator is closed")
        return handle

    def _saved(self) -> bytearray:
        handle = self._open()
        saved = bytearray(read(lib.midbf_factorization_get_saved_size, handle))
        check(lib.midbf_factorization_save_buffer(handle, _c_buffer(saved), len(saved)))
        return saved

    def _apply(self, operation: Operation, f: ArrayLike) -> NDArray[Any]:
        return apply(lib.midbf_factorization_apply_typed, self._open(), self._spaces, operation, f)


def _grid(handle: Handle, side: str) -> Shape:
    axes, shape = ctypes.c_int64(), (ctypes.c_int64 * _abi.MAX_AXES)()
    check(lib.midbf_factorization_get_grid(handle, _abi.SIDES.index(side), axes, shape))
    return tuple(shape[: axes.value])


def factorize_kernel(kernel: Handle, options: Options, callbacks: Callbacks) -> Operator:
    """Factorizes a C kernel, whose callbacks are in `callbacks`."""
    return build(
        lib.midbf_factorize,
        (kernel,),
        options,
        callbacks,
        lib.midbf_factorization_destroy,
        lambda handle: Operator(handle, options.get("threads")),
    )


def load(file: File, *, threads: int | None = None, max_memory: float | None = None) -> Operator:
    """Reads what `Operator.save` wrote, from a path or from the rest of a binary file.

    Raises:
        FileError: The file cannot be read.
        FormatError: It is truncated, altered, foreign or from a newer version.
    """
    options = create_options({"threads": threads, "max_memory": max_memory})
    if not isinstance(file, str | bytes | os.PathLike):
        return Operator(_load_bytes(file.read(), options), threads)
    create, destroy = lib.midbf_factorization_load, lib.midbf_factorization_destroy
    return Operator(Handle.create(create, destroy, _c_path(file), options), threads)


def _load_bytes(saved: bytes | bytearray, options: Handle) -> Handle:
    create, destroy = lib.midbf_factorization_load_buffer, lib.midbf_factorization_destroy
    return Handle.create(create, destroy, _c_buffer(saved), len(saved), options)


def _c_buffer(data: bytes | bytearray) -> Any:
    if isinstance(data, bytearray):
        return (ctypes.c_char * len(data)).from_buffer(data)
    if not isinstance(data, bytes):
        raise ArgumentError("the file must be opened in binary mode")
    return data


def _c_path(path: str | bytes | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ArgumentError("the path has a null character")
    return encoded
