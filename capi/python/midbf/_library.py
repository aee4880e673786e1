"""Loads the shared library, turns its statuses into exceptions, and owns its handles."""

import ctypes
import sys
from pathlib import Path
from typing import Any

from . import _abi, _errors


def _open() -> ctypes.CDLL:
    file = "libmidbf.dylib" if sys.platform == "darwin" else "libmidbf.so"
    # An editable install spreads the package over two folders.
    paths = [Path(folder, file) for folder in sys.modules["midbf"].__path__]
    try:
        library = ctypes.CDLL(str(next(filter(Path.exists, paths), paths[0])))
    except OSError as error:
        raise ImportError(
            f"midbf cannot load its library: {error}. Install a manylinux wheel, or build the "
            "package with pip on this system"
        ) from error
    for name, (result, arguments) in _abi.FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


lib = _open()

_EXCEPTIONS: dict[str, type[_errors.Error]] = {
    "argument": _errors.ArgumentError,
    "not_finite": _errors.ArgumentError,
    "memory": _errors.OutOfMemoryError,
    "tolerance": _errors.ToleranceError,
    "recovery": _errors.RecoveryError,
    "io": _errors.FileError,
    "format": _errors.FormatError,
}


def version() -> str:
    """Returns the library's version."""
    return str(lib.midbf_version().decode())


def instruction_set() -> str:
    """Returns the instruction set that the library uses on this machine, such as ``"AVX2"``."""
    return str(lib.midbf_instruction_set().decode())


def failure(status: int) -> _errors.Error:
    """Makes the exception for the call that has just failed on this thread."""
    kind = _EXCEPTIONS.get(_abi.STATUSES[status], _errors.Error)
    # The name of the C function, which comes first, means nothing to a Python caller.
    error = kind(lib.midbf_last_message().decode(errors="replace").partition(": ")[2])
    if isinstance(error, _errors.ToleranceError | _errors.RecoveryError):
        error.cause = _abi.CAUSES[lib.midbf_last_cause()]
    if isinstance(error, _errors.ToleranceError):
        error.error_reached = lib.midbf_last_error_reached()
    return error


def check(status: int) -> None:
    """Raises unless `status` is success."""
    if status != 0:
        raise failure(status)


def read(getter: Any, *arguments: Any) -> Any:
    """Calls a function whose last argument receives one number, and returns that number."""
    value = getter.argtypes[-1]._type_()
    check(getter(*arguments, value))
    return value.value


def read_pair(getter: Any, handle: "Handle") -> tuple[int, int]:
    """Calls a function that writes two integers."""
    first, second = ctypes.c_int64(), ctypes.c_int64()
    check(getter(handle, first, second))
    return first.value, second.value


class Handle:
    """Owns a C handle.

    It is destroyed with the last reference, and every call holds one, so that closing an object
    cannot pull the handle from under another thread.
    """

    def __init__(self, destroy: Any) -> None:
        self._destroy = destroy
        self._as_parameter_ = ctypes.c_void_p()
        self.place = ctypes.byref(self._as_parameter_)

    @classmethod
    def create(cls, create: Any, destroy: Any, *arguments: Any) -> "Handle":
        """Calls a function whose last argument receives a new handle."""
        handle = cls(destroy)
        check(create(*arguments, handle.place))
        return handle

    def __bool__(self) -> bool:
        return bool(self._as_parameter_)

    def __del__(self) -> None:
        self._destroy(self._as_parameter_)
