"""Carries exceptions, Ctrl-C among them, from callbacks across the C library to the caller.

ctypes prints an exception that leaves a callback and hands C an undefined value. A ``try`` in the
callback is not enough: Python runs a pending signal handler on entry, before the ``try`` begins.
So while the library runs, signal handlers are wrapped, and may raise only inside that ``try``.
"""

import signal
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from types import FrameType
from typing import Any

from . import _abi
from ._signals import replace_handler

_SIGNALS = signal.valid_signals()


class _ThreadState(threading.local):
    may_raise = False


@dataclass
class _Diversion:
    """A signal handler that keeps what the original raises outside a callback."""

    original: Callable[[int, FrameType | None], object]
    thread: _ThreadState
    errors: list[BaseException]
    ended: bool = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.original(number, frame)
        except BaseException as error:
            if self.ended or self.thread.may_raise:
                raise
            self.errors.append(error)

    def end(self, number: int) -> None:
        # If callbacks yield, a later call's diversion may outlast this one, and then removes both.
        try:
            handler = signal.getsignal(number)
            while isinstance(handler, _Diversion) and (handler is self or handler.ended):
                handler = handler.original
                replace_handler(number, handler)
        finally:
            self.ended = True


class Callbacks:
    """The callbacks of one call into the library, and the first exception in any of them."""

    def __init__(self) -> None:
        self._errors: list[BaseException] = []
        self._thread = _ThreadState()
        self._alive: list[Any] = []

    def wrap(self, prototype: Any, function: Callable[..., object]) -> Any:
        """Returns `function` as a C callback. It gets the C arguments after the context."""

        def callback(_context: int, *arguments: Any) -> int:
            try:
                try:
                    self._thread.may_raise = True
                    if not self._errors:
                        function(*arguments)
                finally:
                    self._thread.may_raise = False
            except BaseException as error:
                self._errors.append(error)
            return 0 if self._errors else _abi.CALLBACK_OK

        self._alive.append(prototype(callback))
        return self._alive[-1]

    def run(self, function: Callable[..., int], *arguments: Any) -> int:
        """Makes the call, and raises afterwards what a callback or a signal handler raised."""
        try:
            with ExitStack() as handlers:
                if threading.current_thread() is threading.main_thread():
                    for number in _SIGNALS:
                        self._divert(number, handlers)
                status = function(*arguments)
        finally:
            # The callbacks refer to this object, and would keep the user's data alive with it.
            self._alive.clear()
        if self._errors:
            try:
                raise self._errors[0]
            finally:
                self._errors.clear()
        return status

    def _divert(self, number: int, handlers: ExitStack) -> None:
        original = signal.getsignal(number)
        if not callable(original):
            return
        diversion = _Diversion(original, self._thread, self._errors)
        handlers.callback(diversion.end, number)
        replace_handler(number, diversion)
