"""Sums of traces along delay curves: Radon transforms, migration and beamforming."""

from __future__ import annotations  # so that help() shows ArrayLike, and not its expansion

import math
from collections.abc import Callable, Iterator
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from ._arrays import Reals, convert, shaped, vectors
from ._build import factorize
from ._errors import ArgumentError, ToleranceError
from ._kernels import function_of
from ._linear import Linear
from ._operator import Operator
from ._options import Options, integer, require_known, result_type
from ._points import MOST_AXES, MOST_COORDINATES, coordinates_of

Curve = Callable[[Reals, Reals], ArrayLike]

_BLOCK = 2**18  # delays that are asked for at once
# Zeros between the latest time and the next period's start, as a share of the record and at least.
# A pulse at the end of a record leaks 1 / (pi n) of its height across n of them.
_GUARD_SHARE, _LEAST_GUARD = 0.2, 32


class DelayAndSum(Linear):
    """What `delay_and_sum` returns: a real operator from traces to their sums. It pickles.

    Attributes:
        nfft: The length to which traces are padded with zeros.
        frequencies: Those of that length that lie in the band.
        kernel: The `Operator` from the traces' spectra to the sums.
    """

    def __init__(self, kernel: Operator, dims: tuple[int, ...], nfft: int, bins: slice, dt: float):
        super().__init__(kernel.dimsd, dims, np.finfo(kernel.dtype).dtype)
        self.kernel, self.nfft, self._bins, self._dt = kernel, nfft, bins, dt
        self.frequencies: Reals = fft.rfftfreq(nfft, dt)[bins]
        self.error_estimate, self.nbytes = kernel.error_estimate, kernel.nbytes

    def _apply(self, operation: str, f: ArrayLike) -> NDArray[Any]:
        forward = operation == "forward"
        source = vectors(f, self.dims if forward else self.dimsd)
        if np.iscomplexobj(source):
            real, imaginary = (self._apply(operation, part) for part in (source.real, source.imag))
            return np.asarray(real + 1j * imaginary)
        rows = np.atleast_2d(source.T).astype(self.dtype, copy=False)
        result = self._sum(rows) if forward else self._spread(rows)
        return result.T if source.ndim == 2 else result[0]

    def _sum(self, rows: NDArray[Any]) -> NDArray[Any]:
        traces = rows.reshape(len(rows), math.prod(self.dims[:-1]), self.dims[-1])
        spectra = fft.rfft(traces, self.nfft, norm="forward")[..., self._bins]
        # Each frequency but 0 and Nyquist's also stands for its negative.
        spectra[..., 2 * np.arange(self._bins.start, self._bins.stop) % self.nfft != 0] *= 2
        flat = spectra.reshape(len(rows), self.kernel.shape[1])
        return np.ascontiguousarray(self.kernel._apply("forward", flat.T).T.real)

    def _spread(self, rows: NDArray[Any]) -> NDArray[Any]:
        shape = len(rows), math.prod(self.dims[:-1])
        spectra = np.zeros((*shape, self.nfft // 2 + 1), self.kernel.dtype)
        products = self.kernel._apply("adjoint", rows.T).T
        spectra[..., self._bins] = products.reshape(*shape, len(self.frequencies))
        traces: NDArray[Any] = fft.irfft(spectra, self.nfft)[..., : self.dims[-1]]
        return traces.reshape(len(rows), self.shape[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return DelayAndSum, (self.kernel, self.dims, self.nfft, self._bins, self._dt)

    def __repr__(self) -> str:
        return (
            f"<midbf.DelayAndSum {self.dims} to {self.dimsd}, {len(self.frequencies)} frequencies, "
            f"{self.nbytes / 1e6:.3g} MB, error {self.error_estimate:.1e}>"
        )


def _checked(curve: Curve, name: str) -> Callable[[Reals, Reals], Reals]:
    function_of(curve, name)

    def call(x: Reals, sensors: Reals) -> Reals:
        why = f"it was given arrays of shapes {x.shape} and {sensors.shape}"
        shape = len(x), len(sensors)
        values: Reals = shaped(curve(x, sensors), np.float64, shape, f"the result of {name}", why)
        if not np.isfinite(values).all():
            i, j = np.argwhere(~np.isfinite(values))[0]
            raise ArgumentError(
                f"{name} gave {values[i, j]} for the point {x[i]} and the sensor {sensors[j]}; "
                "every value must be finite"
            )
        return values

    return call


def _for_each_frequency(curve: Callable[[Reals, Reals], Reals], x: Reals, xi: Reals) -> Reals:
    """Evaluates `curve` once for each run of columns that have the same sensor."""
    sensors = xi[:, 1:]
    starts = np.append(True, (sensors[1:] != sensors[:-1]).any(axis=1))
    return curve(x, sensors[starts])[:, np.cumsum(starts) - 1]


def _blocks(x: Reals, sensors: Reals) -> Iterator[Reals]:
    height = max(1, _BLOCK // len(sensors))
    return (x[first : first + height] for first in range(0, len(x), height))


def _padded_length(delays: Iterator[Reals], dt: float, samples: int) -> int:
    """The period in which no delay meets another copy of the record."""
    first, last = math.inf, -math.inf  # in samples
    for block in delays:
        first, last = min(first, block.min() / dt), max(last, block.max() / dt)
    span = max(samples, last + 1, samples - first)
    misses = first <= last and (first > samples or last < -1)
    stays_at_start = 0 < max(-first, last) < 0.1  # as when dt is given as a rate
    if span > 100 * max(samples, _LEAST_GUARD) or misses or stays_at_start:
        raise ArgumentError(
            f"delay runs from {first * dt:.3g} to {last * dt:.3g} s, but the record from 0 to "
            f"{samples * dt:.3g} s; give delay and dt in the same unit, with the first sample at "
            "time 0, and clip delays that are far from the record"
        )
    guard = max(_GUARD_SHARE * samples, _LEAST_GUARD)
    return int(fft.next_fast_len(math.ceil(span + guard), real=True))


def _bins_in(band: ArrayLike | None, dt: float, nfft: int) -> slice:
    nyquist, slack = 0.5 / dt, 1e-9  # so that rounding does not drop a frequency on the band's edge
    low, high = (
        (0, nyquist) if band is None else shaped(band, np.float64, (2,), "band", "low, high")
    )
    if not 0 <= low <= high <= nyquist * (1 + slack):
        raise ArgumentError(
            f"band is ({low:g}, {high:g}), but must rise within 0 to {nyquist:g}, which is "
            "1 / (2 dt); give it in Hz, with dt in seconds"
        )
    first, last = math.ceil(low * dt * nfft - slack), math.floor(high * dt * nfft + slack)
    if max(first, 1) > last:
        raise ArgumentError(
            f"band is ({low:g}, {high:g}), and so has none of the frequencies above 0, which are "
            f"{1 / (dt * nfft):g} apart; give it in Hz, or widen it"
        )
    return slice(first, min(last, nfft // 2) + 1)


def _record(dt: float, samples: int) -> tuple[float, int]:
    step = convert(dt, np.float64, "dt")
    if step.ndim != 0 or not 0 < step < math.inf:
        raise ArgumentError(f"dt is {dt!r}, but must be the time between two samples, above 0")
    try:
        if integer(samples) > 0:
            return float(step), integer(samples)
    except ArgumentError:
        pass
    raise ArgumentError(f"samples is {samples!r}, but must be the number of samples in a trace")


def _spectral_points(sensors: Reals, frequencies: Reals) -> Reals:
    """Each sensor at each frequency, as ``[..., frequencies, 1 + e]``."""
    points = np.empty((*sensors.shape[:-1], len(frequencies), 1 + sensors.shape[-1]))
    points[..., 0], points[..., 1:] = frequencies, sensors[..., None, :]
    return points


def delay_and_sum(
    x: ArrayLike,
    sensors: ArrayLike,
    *,
    delay: Curve,
    amplitude: Curve | None = None,
    dt: float,
    samples: int,
    band: tuple[float, float] | None = None,
    **options: Unpack[Options],
) -> DelayAndSum:
    """Returns the operator ``g(x) = sum over s of a(x, s) trace_s(delay(x, s))``.

    It takes traces as ``[sensors, samples]`` and returns the shape of `x`. A trace starts at time
    0, is padded with zeros, and is interpolated by its Fourier series within the band. The adjoint
    is exact but for rounding, which at a loose ``tol`` is single unless ``precision="double"``.

    Args:
        x: The points of the image, as for `factorize`.
        sensors: Their positions, as ``[count]``, ``[count, e]`` or a grid ``[n1, n2, e]``.
        delay: ``fn(x[m, d], sensors[n, e])`` returns seconds as ``[m, n]``.
        amplitude: The real weight ``a``, as a function like `delay`. Default 1. Both functions
            may get any of the sensors, in any order: add a sensor's own weight or static shift to
            its coordinates.
        dt: The seconds between samples.
        samples: Their number in a trace.
        band: The lowest and the highest frequency to keep, in Hz. The default keeps all; the cost
            grows with the highest.
        options: Those of `factorize` that do not describe K, such as ``tol``.
            ``dtype`` is float64 or float32.
    """
    require_known(options, [*Options.__annotations__, "thread_safe", "amplitude", "band"])
    dt, samples = _record(dt, samples)
    points, places = coordinates_of(x, "x"), coordinates_of(sensors, "sensors")
    if places.size == 0 or places.ndim > MOST_AXES or places.shape[-1] >= MOST_COORDINATES:
        raise ArgumentError(
            f"sensors has shape {places.shape}, but there must be at least one, with up to "
            f"{MOST_COORDINATES - 1} coordinates, on a grid of up to {MOST_AXES - 1} axes"
        )
    if options.get("real") is False:
        raise ArgumentError("real is False, but a sum of traces is always real; leave it out")
    options["dtype"] = np.promote_types(result_type(True, options.get("dtype")), np.complex64)
    options["real"] = False
    seconds = _checked(delay, "delay")
    weights = _checked(amplitude, "amplitude") if amplitude is not None else None
    flat = places.reshape(-1, places.shape[-1])
    blocks = _blocks(points.reshape(-1, points.shape[-1]), flat)
    nfft = _padded_length((seconds(block, flat) for block in blocks), dt, samples)
    bins = _bins_in(band, dt, nfft)
    spectral = _spectral_points(places, fft.rfftfreq(nfft, dt)[bins])

    def wrap(kernel: Operator) -> DelayAndSum:
        return DelayAndSum(kernel, (*places.shape[:-1], samples), nfft, bins, dt)

    try:
        return wrap(
            factorize(
                points,
                spectral,
                phase=lambda x, xi: _for_each_frequency(seconds, x, xi) * xi[:, 0],
                amplitude=(lambda x, xi: _for_each_frequency(weights, x, xi)) if weights else None,
                **options,
            )
        )
    except ToleranceError as error:
        error.result = wrap(error.result) if error.result is not None else None
        raise
