"""The progress line on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._errors import ArgumentError

Progress = Callable[[str, float], object]

_QUIET_SECONDS = 1.0
_BAR = 24


class _Line:
    """One line that is rewritten in place, once the call has lasted `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._text = ""

    def __call__(self, stage: str, fraction: float) -> None:
        text = f"midbf: {stage:<8} [{'#' * int(fraction * _BAR):<{_BAR}}] {fraction:4.0%}"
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
def reporter(choice: Progress | bool | None) -> Iterator[Progress]:
    """Gives the function that the option ``progress`` stands for."""
    if callable(choice):
        yield choice
    elif choice is not None and not isinstance(choice, bool):
        raise ArgumentError(f"progress is {choice!r}, but must be a function, True, False or None")
    elif choice or (choice is None and _on_terminal()):
        line = _Line(0.0 if choice else _QUIET_SECONDS)
        try:
            yield line
        finally:
            line.erase()
    else:
        yield lambda stage, fraction: None
