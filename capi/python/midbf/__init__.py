"""Fast oscillatory transforms: ``g = K f`` with ``K(x, xi) = a(x, xi) exp(2 pi i Phi(x, xi))``.

Start with `factorize`, which returns a SciPy ``LinearOperator``, or with `delay_and_sum` for traces
in time. Phases are in turns unless you say otherwise.
"""

from ._blocks import Block
from ._build import factorize, recover
from ._delay_and_sum import DelayAndSum, delay_and_sum
from ._errors import (
    ArgumentError,
    Error,
    FileError,
    FormatError,
    OutOfMemoryError,
    RecoveryError,
    ToleranceError,
)
from ._library import instruction_set
from ._library import version as _version
from ._operator import Operator, load
from ._plan import Plan
from ._points import grid
from ._progress import Progress
from ._recovered import RecoveredKernel
from ._workspace import Workspace

__version__ = _version()

__all__ = [
    "ArgumentError",
    "Block",
    "DelayAndSum",
    "Error",
    "FileError",
    "FormatError",
    "Operator",
    "OutOfMemoryError",
    "Plan",
    "Progress",
    "RecoveredKernel",
    "RecoveryError",
    "ToleranceError",
    "Workspace",
    "delay_and_sum",
    "factorize",
    "grid",
    "instruction_set",
    "load",
    "recover",
]

# Pickles and tracebacks then name the package, and the private modules stay free to change.
for _name in __all__:
    globals()[_name].__module__ = __name__
