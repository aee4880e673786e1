"""The keyword options, and the calls that take them."""

import difflib
import math
import operator
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from . import _abi
from ._arrays import VECTOR_TYPES
from ._callbacks import Callbacks
from ._errors import ArgumentError, ToleranceError
from ._library import Handle, check, failure, lib
from ._progress import Listener, Monitor, reporter

Result = TypeVar("Result")


class Options(TypedDict, total=False):
    """The keywords that `factorize` explains. None leaves the default."""

    tol: float | None
    real: bool | None
    dtype: DTypeLike | None
    threads: int | None
    seed: int | None
    max_memory: float | None
    progress: Listener | bool | None
    monitor: Monitor | None
    keep_inexact: bool | None
    batch: int | None
    applies: int | None
    check: Literal["auto", "complete", "sampled"] | None
    method: Literal["auto", "shared", "per_pair", "direct", "dense"] | None
    precision: Literal["auto", "double"] | None
    unwrapping: Literal["chained", "tree", "third_order"] | None
    jump_threshold: float | None
    phase_rank: int | None
    phase_oversampling: int | None
    basis_rank: int | None
    adaptive_rank: bool | None
    basis_oversampling: int | None
    sampling: Literal["spread", "mock_chebyshev"] | None
    leaf_size: int | None


def require_known(given: Iterable[str], known: Collection[str]) -> None:
    """Refuses a keyword that a function does not take, as Python would, and names the nearest."""
    for name in given:
        if name not in known:
            nearest = "".join(f" (is it {n!r}?)" for n in difflib.get_close_matches(name, known, 1))
            raise TypeError(
                f"unexpected keyword argument {name!r}{nearest}; the options are {', '.join(known)}"
            )


def integer(value: Any, bits: int = 63) -> int:
    """Returns a count. ctypes would wrap one that is too large without a word."""
    number = int(value) if isinstance(value, float) and value.is_integer() else value
    with suppress(TypeError):
        if 0 <= operator.index(number) < 2**bits:
            return operator.index(number)
    raise ArgumentError(f"{value!r} is not an integer from 0 to 2**{bits} - 1")


def one_of(names: tuple[str, ...]) -> Callable[[Any], int]:
    """Returns the function that gives a name's value in an enumeration."""

    def value_of(name: Any) -> int:
        if name not in names:
            raise ArgumentError(f"{name!r} is not one of {', '.join(map(repr, names))}")
        return names.index(name)

    return value_of


def result_type(real: bool, dtype: DTypeLike | None) -> np.dtype[Any]:
    """Returns the type of an operator with these two options."""
    double, single = VECTOR_TYPES[2:] if real else VECTOR_TYPES[:2]
    try:
        own = double if dtype is None else np.dtype(dtype)
    except TypeError as error:
        raise ArgumentError(f"dtype: {error}") from None
    if own not in (double, single):
        remedy = "" if real or own.kind != "f" else ", or add real=True if Re K is wanted"
        raise ArgumentError(
            f"dtype is {own}, but the operator is {'real' if real else 'complex'}; "
            f"give {double} or {single}{remedy}"
        )
    return own


_SETTERS: dict[str, tuple[Any, Callable[[Any], object]]] = {
    "tol": (lib.midbf_options_set_tolerance, float),
    "real": (lib.midbf_options_set_real, bool),
    "threads": (lib.midbf_options_set_threads, integer),
    "seed": (lib.midbf_options_set_seed, lambda seed: integer(seed, 64)),
    "max_memory": (lib.midbf_options_set_memory_limit, lambda size: integer(math.ceil(size))),
    "keep_inexact": (lib.midbf_options_set_keep_inexact, bool),
    "batch": (lib.midbf_options_set_batch, integer),
    "applies": (lib.midbf_options_set_applies, integer),
    "check": (lib.midbf_options_set_check, one_of(_abi.CHECKS)),
    "method": (lib.midbf_options_set_method, one_of(_abi.METHODS)),
    "precision": (lib.midbf_options_set_precision, one_of(_abi.PRECISIONS)),
    "unwrapping": (lib.midbf_options_set_unwrapping, one_of(_abi.UNWRAPPINGS)),
    "jump_threshold": (lib.midbf_options_set_jump_threshold, float),
    "phase_rank": (lib.midbf_options_set_phase_rank, integer),
    "phase_oversampling": (lib.midbf_options_set_phase_oversampling, integer),
    "basis_rank": (lib.midbf_options_set_basis_rank, integer),
    "basis_oversampling": (lib.midbf_options_set_basis_oversampling, integer),
    "sampling": (lib.midbf_options_set_sampling, one_of(_abi.SAMPLINGS)),
    "leaf_size": (lib.midbf_options_set_leaf_size, integer),
}


def create_options(options: Mapping[str, Any]) -> Handle:
    """Returns a handle with every option but the callbacks."""
    handle = Handle.create(lib.midbf_options_create, lib.midbf_options_destroy)
    adaptive = options.get("adaptive_rank") in (None, True)
    require_known(options, Options.__annotations__)
    for name, value in options.items():
        if value is None or name not in _SETTERS:
            continue
        setter, convert = _SETTERS[name]
        try:
            check(setter(handle, convert(value), *([adaptive] if name == "basis_rank" else [])))
        except (TypeError, ValueError, OverflowError) as error:
            raise ArgumentError(f"{name}: {error}") from None
    dtype = result_type(bool(options.get("real")), options.get("dtype"))
    check(lib.midbf_options_set_single(handle, np.finfo(dtype).bits == 32))
    return handle


def _in_greenlet() -> bool:
    """Greenlets swap one stack in and out, which would pull it from under the other threads."""
    greenlet = sys.modules.get("greenlet")
    return greenlet is not None and greenlet.getcurrent().parent is not None


def build(
    function: Any,
    inputs: tuple[Handle | None, ...],
    options: Options,
    callbacks: Callbacks,
    destroy: Any,
    wrap: Callable[[Handle], Result],
) -> Result:
    """Calls ``function(*inputs, options, &handle)``, which may take long, and wraps the handle."""
    if options.get("threads") is None and _in_greenlet():
        options = {**options, "threads": 1}
    settings = create_options(options)
    handle = Handle(destroy)
    with reporter(options.get("progress"), options.get("monitor")) as report:
        # Even a silent callback is needed: it is where Python gets to notice Ctrl-C.
        monitor = callbacks.wrap(_abi.MONITOR_CALLBACK, report)
        check(lib.midbf_options_set_monitor(settings, monitor, None))
        status = callbacks.run(function, *inputs, settings, handle.place)
    if status == 0:
        return wrap(handle)
    try:
        raise failure(status)
    except ToleranceError as error:
        error.result = wrap(handle) if handle else None
        raise
