"""Makes a C kernel from each of the ways to describe K."""

from collections.abc import Callable
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Complexes, Indices, Reals, address, convert, indices, shaped, view
from ._callbacks import Callbacks
from ._errors import ArgumentError
from ._library import Handle, check, lib
from ._options import Options, one_of, require_known
from ._points import Points


class Description(TypedDict, total=False):
    """The keywords that describe K; `factorize` explains them."""

    phase: Callable[[Reals, Reals], ArrayLike] | None
    entries: Callable[[Indices, Indices], ArrayLike] | None
    matvec: Callable[[Complexes], ArrayLike] | None
    rmatvec: Callable[[Complexes], ArrayLike] | None
    matmat: Callable[[Complexes], ArrayLike] | None
    rmatmat: Callable[[Complexes], ArrayLike] | None
    phase_factors: tuple[ArrayLike, ArrayLike] | None
    phase_lines: tuple[Callable[[Indices], ArrayLike], Callable[[Indices], ArrayLike]] | None
    phase_samples: tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike] | None
    amplitude: Callable[[Reals, Reals], ArrayLike] | None
    phase_unit: Literal["turns", "radians"] | None
    coincident: complex | None
    thread_safe: bool | None


def function_of(value: Any, name: str) -> Any:
    """Returns `value`, which must be a function."""
    if not callable(value):
        raise ArgumentError(f"{name} must be a function, but is of type {type(value).__name__}")
    return value


def _parts(value: Any, name: str, *parts: str) -> Any:
    if not isinstance(value, tuple | list) or len(value) != len(parts):
        raise ArgumentError(f"{name} must be a tuple ({', '.join(parts)})")
    return value


def _without_warnings(function: Any) -> Any:
    """A division by zero is expected at coincident points. The library refuses any other."""

    def call(*arguments: Any) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return function(*arguments)

    return call


def _set(setter: Any, kernel: Handle, name: str, argument: Callable[[], Any]) -> None:
    try:
        check(setter(kernel, argument()))
    except ArgumentError as error:
        raise ArgumentError(f"{name}: {error}") from None


class _Maker:
    """Has a method for each source of K, named as its keyword."""

    def __init__(self, x: Points, xi: Points, given: dict[str, Any], callbacks: Callbacks) -> None:
        self.x, self.xi, self.given, self.callbacks = x, xi, given, callbacks

    def create(self, function: Any, *arguments: Any) -> Handle:
        points = self.x.handle, self.xi.handle
        return Handle.create(function, lib.midbf_kernel_destroy, *points, *arguments)

    def block_callback(self, name: str, dtype: type, takes_points: bool) -> Any:
        function = function_of(self.given[name], name)
        if "coincident" in self.given:
            function = _without_warnings(function)
        x, xi = self.x.array, self.xi.array
        plain = {np.dtype(np.float64), np.dtype(dtype)}

        def converted(values: Any, m: int, n: int) -> Any:
            why = f"it was given arrays of shapes {(m, x.shape[1])} and {(n, xi.shape[1])}"
            why = why if takes_points else f"it was given {m} rows and {n} columns"
            return shaped(values, dtype, (m, n), f"the result of {name}", why)

        # A kernel that is cut into blocks is read in tens of thousands of small calls.
        def fill(m: int, rows: Any, n: int, columns: Any, block: Any) -> None:
            i, j = view(rows, np.int64, m), view(columns, np.int64, n)
            given = (x.take(i, 0), xi.take(j, 0)) if takes_points else (i.copy(), j.copy())
            values = function(*given)
            ready = type(values) is np.ndarray and values.shape == (m, n) and values.dtype in plain
            view(block, dtype, n, m).T[...] = values if ready else converted(values, m, n)

        prototype = _abi.PHASE_CALLBACK if dtype is np.float64 else _abi.ENTRY_CALLBACK
        return self.callbacks.wrap(prototype, fill)

    def product_callback(self, name: str, inputs: int, outputs: int) -> Any:
        function = function_of(self.given[name], name)
        label = f"the result of {name}"

        def multiply(count: int, source: Any, target: Any) -> None:
            vectors = view(source, np.complex128, count, inputs).copy()
            results = view(target, np.complex128, count, outputs)
            if name.endswith("matmat"):
                values, why = function(vectors.T), f"it was given shape {vectors.T.shape}"
                results.T[...] = shaped(values, np.complex128, (outputs, count), label, why)
                return
            for vector, result in zip(vectors, results, strict=True):
                values = convert(function(vector), np.complex128, label)
                values = values[:, 0] if values.shape == (outputs, 1) else values
                result[...] = shaped(values, np.complex128, (outputs,), label, "one flat vector")

        return self.callbacks.wrap(_abi.MATVEC_CALLBACK, multiply)

    def phase(self) -> Handle:
        phase = self.block_callback("phase", np.float64, takes_points=True)
        return self.create(lib.midbf_kernel_create_phase, phase, None)

    def entries(self) -> Handle:
        entries = self.block_callback("entries", np.complex128, takes_points=False)
        return self.create(lib.midbf_kernel_create_entries, entries, None)

    def matvec(self, name: str = "matvec") -> Handle:
        forward = self.product_callback(name, self.xi.count, self.x.count)
        backward = self.product_callback("r" + name, self.x.count, self.xi.count)
        adjoint = _abi.OPERATIONS.index("adjoint")
        return self.create(lib.midbf_kernel_create_matvec, forward, backward, adjoint, None)

    def matmat(self) -> Handle:
        return self.matvec("matmat")

    def phase_factors(self) -> Handle:
        factors = _parts(self.given["phase_factors"], "phase_factors", "u", "v")
        u, v = (convert(factor, np.float64, "each of phase_factors") for factor in factors)
        u, v = (factor[:, None] if factor.ndim == 1 else factor for factor in (u, v))
        rank = u.shape[-1] if u.ndim else 1
        why = "a row for each point and a column for each term"
        shaped(u, np.float64, (self.x.count, rank), "u of phase_factors", why)
        shaped(v, np.float64, (self.xi.count, rank), "v of phase_factors", why)
        return self.create(lib.midbf_kernel_create_phase_factors, rank, address(u), address(v))

    def lines(self, values: ArrayLike, side: int, count: int, name: str) -> Any:
        """Takes rows or columns as they stand in the matrix; returns them one after the other."""
        if _abi.SIDES[side] == "rows":
            return shaped(values, np.float64, (count, self.xi.count), name, "whole rows")
        return shaped(values, np.float64, (self.x.count, count), name, "whole columns").T.copy()

    def phase_lines(self) -> Handle:
        parts = _parts(self.given["phase_lines"], "phase_lines", "rows", "columns")
        functions = [function_of(part, "each of phase_lines") for part in parts]

        def fill(side: int, count: int, wanted: Any, target: Any) -> None:
            values = functions[side](view(wanted, np.int64, count).copy())
            lines = self.lines(values, side, count, f"the result of phase_lines[{side}]")
            view(target, np.float64, *lines.shape)[...] = lines

        callback = self.callbacks.wrap(_abi.LINES_CALLBACK, fill)
        return self.create(lib.midbf_kernel_create_phase_lines, callback, None)

    def phase_samples(self) -> Handle:
        names = "rows", "row_phases", "columns", "column_phases"
        parts = _parts(self.given["phase_samples"], "phase_samples", *names)
        arguments = []
        for side, k in enumerate((0, 2)):
            chosen = indices(parts[k], f"{names[k]} of phase_samples")
            lines = self.lines(parts[k + 1], side, len(chosen), f"{names[k + 1]} of phase_samples")
            arguments += [len(chosen), address(chosen), address(lines)]
        return self.create(lib.midbf_kernel_create_phase_samples, *arguments)


_SOURCES = "phase", "entries", "matvec", "matmat", "phase_factors", "phase_lines", "phase_samples"


def create_kernel(x: Points, xi: Points, keywords: dict[str, Any], callbacks: Callbacks) -> Handle:
    """Removes the keywords of `Description` from `keywords`, and returns their kernel."""
    require_known(keywords, [*Options.__annotations__, *Description.__annotations__])
    taken = {name: keywords.pop(name, None) for name in Description.__annotations__}
    given = {name: value for name, value in taken.items() if value is not None}
    for name in "matvec", "matmat":
        if (name in given) != ("r" + name in given):
            raise ArgumentError(f"{name} and r{name}, its adjoint, must be given together")
    sources = [name for name in _SOURCES if name in given]
    if len(sources) != 1:
        raise ArgumentError(
            f"give exactly one of {', '.join(_SOURCES)}; got {' and '.join(sources) or 'none'}"
        )
    maker = _Maker(x, xi, given, callbacks)
    kernel: Handle = getattr(maker, sources[0])()
    if "amplitude" in given:
        amplitude = maker.block_callback("amplitude", np.complex128, takes_points=True)
        check(lib.midbf_kernel_set_amplitude(kernel, amplitude, None))
    if "phase_unit" in given:
        unit = given["phase_unit"]
        _set(
            lib.midbf_kernel_set_phase_unit, kernel, "phase_unit", lambda: one_of(_abi.UNITS)(unit)
        )
    if "coincident" in given:
        value = shaped(given["coincident"], np.complex128, (), "coincident", "it is one number")
        _set(lib.midbf_kernel_set_coincident, kernel, "coincident", lambda: address(value))
    check(lib.midbf_kernel_set_thread_safe(kernel, bool(given.get("thread_safe"))))
    return kernel
