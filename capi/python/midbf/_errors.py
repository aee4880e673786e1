"""The package's exceptions."""

from typing import Any


class Error(Exception):
    """The base of this package's exceptions. The message names the cause and the remedy."""


class ArgumentError(Error, ValueError):
    """An argument, or what a callback returned, has a wrong type, shape or value."""


class OutOfMemoryError(Error, MemoryError):
    """The work does not fit within ``max_memory``, or an allocation failed."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class FormatError(Error, ValueError):
    """Saved data is truncated, altered, foreign or from a newer version."""


class RecoveryError(Error):
    """The phase cannot be recovered.

    Attributes:
        cause: Why not, such as ``"undersampled"`` or ``"not_low_rank"``.
    """

    cause: str = "none"


class ToleranceError(Error):
    """The measured error is above the tolerance.

    Attributes:
        error_reached: The relative error that was measured.
        cause: What limits it: ``"rounding"``, ``"noise"``, ``"rank_limit"``, ``"memory_limit"``,
            ``"too_few_lines"``, ``"undersampled"``, ``"not_low_rank"``, ``"not_converged"``,
            or ``"edge"`` for a kernel that needs ``check="complete"``.
        result: With ``keep_inexact=True``, what the call would have returned, if it got that far.
            Otherwise None.
    """

    error_reached: float = float("nan")
    cause: str = "none"
    result: Any = None
