"""The paths along which phases are unwrapped."""

from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Indices, address
from ._callbacks import Callbacks
from ._library import check, lib
from ._options import Options, build, one_of
from ._points import Points


class Plan:
    """Spanning trees over two point sets, which serve `recover` for any kernel on those points.

    It takes the points and the options of `factorize`.
    """

    def __init__(self, x: ArrayLike, xi: ArrayLike, **options: Unpack[Options]) -> None:
        rows, columns = Points(x, "x"), Points(xi, "xi")
        self._shape = rows.count, columns.count
        self._handle = build(
            lib.midbf_recovery_plan_create,
            (rows.handle, columns.handle),
            options,
            Callbacks(),
            lib.midbf_recovery_plan_destroy,
            lambda handle: handle,
        )

    def path(self, side: Literal["rows", "columns"]) -> tuple[Indices, Indices]:
        """Returns one side's points in breadth-first order, and each point's parent or -1."""
        value = one_of(_abi.SIDES)(side)
        count = self._shape[value]
        order, parents = np.empty(count, np.int64), np.empty(count, np.int64)
        check(
            lib.midbf_recovery_plan_get_path(
                self._handle, value, count, address(order), address(parents)
            )
        )
        return order, parents

    def __repr__(self) -> str:
        return f"<midbf.Plan for {self._shape[0]} x {self._shape[1]} points>"
