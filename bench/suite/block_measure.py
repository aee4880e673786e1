"""The steps of measure.py for a job of block_jobs.py, with its callbacks metered."""

import sys
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

from .block_jobs import BLOCK_JOBS
from .jobs import Array, relative_error
from .measure import Measurement
from .programs import Record
from .timing import best_of_a_turn, timed

TURNS = 3  # of applies beside a tool


class Meter:
    """A callback that counts its entries and its time."""

    def __init__(self, callback: Callable[[Array, Array], Any]) -> None:
        self._callback, self.entries, self.seconds = callback, 0, 0.0

    def __call__(self, rows: Array, columns: Array) -> Any:
        seconds, values = timed(partial(self._callback, rows, columns))
        self.entries += len(rows) * len(columns)
        self.seconds += seconds
        return values


class BlockMeasurement(Measurement):
    def __init__(self, name: str, size: int) -> None:
        super().__init__(BLOCK_JOBS[name](size))
        self._name = name

    def build(self) -> Record:
        meters = {key: Meter(callback) for key, callback in self._job.description().items()}
        seconds, op = timed(partial(self._job.factorize, **meters))
        self._workspace = op.workspace()
        # A phase and an amplitude at the same place are one entry.
        read = max(meter.entries for meter in meters.values()) / (op.shape[0] * op.shape[1])
        return {
            "build": seconds,
            "callback": sum(meter.seconds for meter in meters.values()),
            "read": read,
            "bytes": op.statistics["bytes"],
            "blocks": op.block_counts,
        }

    def direct(self) -> Record:
        return self._beside(self._name, "direct")

    def fmm(self) -> Record:
        return self._beside("fmm", "fmm")

    def _beside(self, name: str, key: str) -> Record:
        """A tool's apply and ours, in turn."""
        from .block_tools import TOOLS  # not before, so that the peak memory is ours

        tool = TOOLS[name]
        task = partial(tool.set_up(self._job), self._f)
        theirs = task()  # not timed, since it may compile
        difference = relative_error(theirs, self._workspace.apply(self._f)[:: tool.stride])
        if not difference <= 2 * self._job.tolerance:
            raise SystemExit(f"libmidbf and '{tool.name}' differ by {difference:.2g}")
        turns = [(self.apply()["apply"], best_of_a_turn(task)) for _ in range(TURNS)]
        ours, sampled = map(median, zip(*turns, strict=True))
        return {"apply": ours, key: sampled * len(self._job.x) / len(theirs)}


if __name__ == "__main__":
    BlockMeasurement(sys.argv[1], int(sys.argv[2])).serve()
