"""Progress reports, and their line on standard error."""

import ctypes
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from . import _abi
from ._errors import ArgumentError
from ._library import check, lib, read

_QUIET_SECONDS = 1.0
_BAR = 24
# A build that costs more direct sums than this is a loss to a user with only a few products.
_DEAR = 10


@dataclass(frozen=True)
class Progress:
    """How far a call has got.

    Attributes:
        stage: ``"plan"``, ``"recovery"``, ``"layout"``, ``"build"`` or ``"check"``.
        fraction: Of that stage, which may start over.
        overall: Of the whole call. It is an estimate, and never falls.
        forecast: The build's expected cost in direct sums with a compiled kernel. It is 0 until it
            is known, which is before the stage ``"build"``.
    """

    stage: str
    fraction: float
    overall: float
    forecast: float


Listener = Callable[[str, float], object]
Monitor = Callable[[Progress], object]


def _read_progress(lent: int) -> Progress:
    stage, fraction = ctypes.c_int(), ctypes.c_double()
    check(lib.midbf_progress_get_stage(lent, stage, fraction))
    overall = read(lib.midbf_progress_get_overall, lent)
    forecast = read(lib.midbf_progress_get_forecast, lent)
    return Progress(_abi.STAGES[stage.value], fraction.value, overall, forecast)


class _Line:
    """One line that is rewritten in place, once the call has lasted `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._text = ""

    def __call__(self, now: Progress) -> None:
        bar, percent = "#" * int(now.overall * _BAR), int(100 * now.overall)
        text = f"midbf: {now.stage:<8} [{bar:<{_BAR}}] {percent:3}%"
        if now.forecast > _DEAR:
            text += f", costs about {float(f'{now.forecast:.2g}'):.0f} direct sums"
        text = text.ljust(len(self._text))
        if text != self._text and time.monotonic() >= self._due:
            self._text = text
            print("\r" + text, end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._text:
            print("\r" + " " * len(self._text) + "\r", end="", file=sys.stderr, flush=True)


def _on_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # a host may have replaced or closed the stream
        return False


@contextmanager
def reporter(
    progress: Listener | bool | None, monitor: Monitor | None
) -> Iterator[Callable[[int], None]]:
    """Gives the C monitor that the two options stand for."""
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ArgumentError(
            f"progress is {progress!r}, but must be a function, True, False or None"
        )
    if not (monitor is None or callable(monitor)):
        raise ArgumentError(f"monitor is {monitor!r}, but must be a function or None")
    shown = progress is True or (progress is None and monitor is None and _on_terminal())
    line = _Line(0.0 if progress is True else _QUIET_SECONDS)

    def report(lent: int) -> None:
        now = _read_progress(lent)
        if shown:
            line(now)
        if callable(progress):
            progress(now.stage, now.fraction)
        if monitor is not None:
            monitor(now)

    try:
        yield report
    finally:
        line.erase()
