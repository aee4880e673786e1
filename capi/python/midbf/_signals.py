"""Changes Python's handler of a signal, and leaves the process's own as it is."""

import ctypes
import signal
from collections.abc import Callable
from types import FrameType

_sigaction = ctypes.CDLL(None).sigaction
# Room for a struct sigaction, which is only handed back. It has 152 bytes on Linux.
_Action = ctypes.c_uint64 * 64


def replace_handler(number: int, handler: Callable[[int, FrameType | None], object]) -> None:
    """As ``signal.signal``, for a signal that already has a handler in Python.

    That function also installs the interpreter's C handler, over the flags that the host has set
    and over any handler that it has put in front, such as faulthandler's.
    """
    action = _Action()
    _sigaction(int(number), None, action)
    try:
        signal.signal(number, handler)
    finally:
        _sigaction(int(number), action, None)
