"""The result of recovery by itself."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, Indices, Reals, address, indices
from ._callbacks import Callbacks
from ._library import Handle, check, lib, read, read_pair
from ._operator import Operator, factorize_kernel
from ._options import Options


class RecoveredKernel:
    """What `recover` returns: ``K = outer(s, t) * (p @ q.T) * exp(2j * pi * u @ v.T)``.

    Attributes:
        shape: ``(M, N)``.
        phase_rank: The number of columns of u and v.
        amplitude_rank: That of p and q. If it is 0, their term is left out.
        error_estimate: The relative root-mean-square error of the entries.
    """

    def __init__(self, handle: Handle, shape: tuple[int, int]) -> None:
        self._handle = handle
        self.shape = shape
        self.phase_rank, self.amplitude_rank = read_pair(lib.midbf_kernel_get_ranks, handle)
        self.error_estimate: float = read(lib.midbf_kernel_get_error_estimate, handle)

    @property
    def phase_factors(self) -> tuple[Reals, Reals]:
        """``(u, v)``, in turns. What depends on one side alone may be in `scales` instead."""
        return self._both_sides(lib.midbf_kernel_get_phase_factors, np.float64, self.phase_rank)

    @property
    def amplitude_factors(self) -> tuple[Complexes, Complexes]:
        """``(p, q)``."""
        getter = lib.midbf_kernel_get_amplitude_factors
        return self._both_sides(getter, np.complex128, self.amplitude_rank)

    @property
    def scales(self) -> tuple[Complexes, Complexes]:
        """``(s, t)``: whatever depends on one side alone, such as a mask or the phase's gauge."""
        return self._both_sides(lib.midbf_kernel_get_scales, np.complex128)

    @property
    def pieces(self) -> tuple[Indices, Indices]:
        """For each row and each column, the number of the piece in which the phase is smooth."""
        return self._both_sides(lib.midbf_kernel_get_pieces, np.int64)

    def entries(self, rows: ArrayLike, columns: ArrayLike) -> Complexes:
        """Returns the block of K at the given lists of indices."""
        i, j = indices(rows, "rows"), indices(columns, "columns")
        block = np.empty((len(i), len(j)), np.complex128, "F")
        arguments = len(i), address(i), len(j), address(j), address(block)
        check(lib.midbf_kernel_evaluate(self._handle, *arguments))
        return block

    def factorize(self, **options: Unpack[Options]) -> Operator:
        """As `midbf.factorize`. The error is measured against this kernel, not the original."""
        return factorize_kernel(self._handle, options, Callbacks())

    def __repr__(self) -> str:
        return (
            f"<midbf.RecoveredKernel {self.shape[0]} x {self.shape[1]}, phase rank "
            f"{self.phase_rank}, amplitude rank {self.amplitude_rank}, "
            f"error {self.error_estimate:.1e}>"
        )

    def _both_sides(self, getter: Any, dtype: type, *rank: int) -> tuple[Any, Any]:
        arrays: list[Any] = [np.empty((count, *rank), dtype) for count in self.shape]
        for side, array in enumerate(arrays):
            check(getter(self._handle, side, *rank, len(array), address(array)))
        return arrays[0], arrays[1]
