"""Compiled loops for the fields whose tool is a loop. Numba vectorizes them for this machine."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .jobs import Array

Function = TypeVar("Function", bound=Callable[..., Any])
single = np.float32
TILE = 512  # points whose intermediate values stay in the first cache


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(fastmath=True, error_model="numpy")(function))


@compiled
def cis(turns: Any) -> tuple[Any, Any]:
    """The cosine and sine within half a turn, to 5e-5. The C library's would not be vectorized."""
    half = single(np.pi) * turns
    q = half * half
    cosine = single(1 / 24) + q * (single(-1 / 720) + q * single(1 / 40320))
    cosine = single(1) + q * (single(-1 / 2) + q * cosine)
    sine = single(1 / 120) + q * (single(-1 / 5040) + q * single(1 / 362880))
    sine = half * (single(1) + q * (single(-1 / 6) + q * sine))
    return single(1) - single(2) * sine * sine, single(2) * sine * cosine


@compiled
def precise_cis(turns: Any) -> tuple[Any, Any]:
    """The same in double precision, to 2e-9."""
    half = np.pi * turns
    q = half * half
    cosine = 1 / 40320 + q * (-1 / 3628800 + q * (1 / 479001600 + q * (-1 / 87178291200)))
    cosine = 1 + q * (-1 / 2 + q * (1 / 24 + q * (-1 / 720 + q * cosine)))
    sine = 1 / 362880 + q * (-1 / 39916800 + q * (1 / 6227020800))
    sine = half * (1 + q * (-1 / 6 + q * (1 / 120 + q * (-1 / 5040 + q * sine))))
    return 1 - 2 * sine * sine, 2 * sine * cosine


@compiled
def add_pulse(
    image: Array, ground: Array, antenna: Array, profile: Array, bins: float, turns: float
) -> None:
    """Backprojects one periodic range profile, whose length is a power of two.

    `image` and `ground` are [component, tile, pixel]. `bins` and `turns` are for a metre of range.
    Only the range needs double precision. Each loop but the look-up is one that vectorizes.
    """
    a, b, c = antenna
    centre, mask = np.sqrt(a * a + b * b + c * c), np.uint32(len(profile) - 1)
    place = np.empty(TILE, np.uint32)
    weight, phase = np.empty(TILE, single), np.empty(TILE, single)
    low, high = np.empty(TILE, np.uint64), np.empty(TILE, np.uint64)
    samples, lows, highs = profile.view(np.uint64), low.view(single), high.view(single)
    for tile in range(image.shape[1]):
        x, y, z = ground[0, tile], ground[1, tile], ground[2, tile]
        real, imaginary = image[0, tile], image[1, tile]
        for i in range(TILE):
            beyond = np.sqrt((x[i] - a) ** 2 + (y[i] - b) ** 2 + (z[i] - c) ** 2) - centre
            below = np.floor(beyond * bins)
            place[i], weight[i] = np.int32(below) & mask, beyond * bins - below
            phase[i] = beyond * turns - np.rint(beyond * turns)
        for i in range(TILE):
            low[i], high[i] = samples[place[i]], samples[(place[i] + np.uint32(1)) & mask]
        for i in range(TILE):
            cosine, sine = cis(phase[i])
            re = lows[2 * i] + weight[i] * (highs[2 * i] - lows[2 * i])
            im = lows[2 * i + 1] + weight[i] * (highs[2 * i + 1] - lows[2 * i + 1])
            real[i] += re * cosine - im * sine
            imaginary[i] += re * sine + im * cosine


@compiled
def sommerfeld_sum(screen: Array, x: Array, y: Array, real: Array, imaginary: Array) -> Array:
    """The field on a screen of sources at (x, y, 0), all given as [tile, source]."""
    field = np.empty(len(screen), np.complex64)
    phase, distance = np.empty(TILE, single), np.empty(TILE, single)
    for i in range(len(screen)):
        a, b, c = screen[i]
        sum_re = sum_im = single(0)
        for tile in range(len(x)):
            for j in range(TILE):
                r = np.sqrt((x[tile, j] - a) ** 2 + (y[tile, j] - b) ** 2 + c * c)
                phase[j], distance[j] = r - np.rint(r), r
            for j in range(TILE):
                cosine, sine = cis(phase[j])
                inverse = single(1) / distance[j]
                near, decay = inverse * single(0.5 / np.pi), inverse * inverse
                re, im = decay * (near * cosine + sine), decay * (near * sine - cosine)
                sum_re += re * real[tile, j] - im * imaginary[tile, j]
                sum_im += re * imaginary[tile, j] + im * real[tile, j]
        field[i] = c * complex(sum_re, sum_im)
    return field


@compiled
def helmholtz_sum(targets: Array, sources: Array, f: Array, cis: Callable[[Any], Any]) -> Array:
    """The sums of f exp(2 pi i r) / r over r > 0. `sources` and `f` are [component, source]."""
    field = np.empty(len(targets), np.complex128)
    zero, one = f.dtype.type(0), f.dtype.type(1)
    x, y, z, real, imaginary = sources[0], sources[1], sources[2], f[0], f[1]
    for i in range(len(targets)):
        a, b, c = targets[i]
        sum_re = sum_im = zero
        for j in range(len(x)):
            r = np.sqrt((x[j] - a) ** 2 + (y[j] - b) ** 2 + (z[j] - c) ** 2)
            cosine, sine = cis(r - np.rint(r))
            inverse = one / r if r > zero else zero
            sum_re += inverse * (cosine * real[j] - sine * imaginary[j])
            sum_im += inverse * (cosine * imaginary[j] + sine * real[j])
        field[i] = complex(sum_re, sum_im)
    return field


@compiled
def fourier_sum(x: Array, xi: Array, starts: Array, ends: Array, f: Array) -> Array:
    """The sums of f exp(2 pi i x xi) over each row's range. `f` is [component, source]."""
    field = np.empty(len(x), np.complex128)
    for i in range(len(x)):
        band = slice(starts[i], ends[i])
        frequency, real, imaginary = xi[band], f[0][band], f[1][band]
        sum_re = sum_im = 0.0
        for j in range(len(frequency)):
            turns = x[i] * frequency[j]
            cosine, sine = precise_cis(turns - np.rint(turns))
            sum_re += cosine * real[j] - sine * imaginary[j]
            sum_im += cosine * imaginary[j] + sine * real[j]
        field[i] = complex(sum_re, sum_im)
    return field
