"""Kernels that no single smooth phase covers. Lengths are in wavelengths."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from .jobs import Array, Diffraction, Job, PhaseJob, centred


def spiral(count: int) -> Array:
    """A sphere's Fibonacci points, from pole to pole, at ten to a wavelength."""
    steps = np.arange(count) + 0.5
    height = 1 - 2 * steps / count
    ring = np.sqrt(1 - height**2) * np.exp(1j * np.pi * (1 + np.sqrt(5)) * steps)
    radius: float = 0.1 * np.sqrt(count / (4 * np.pi))
    return radius * np.column_stack([ring.real, ring.imag, height])


class SingleLayer(Job):
    """exp(2 pi i r) / r from its entries, and zero where r is."""

    def entries(self, rows: Array, columns: Array) -> Any:
        r = cdist(self.x[rows], self.xi[columns])
        return np.exp(2j * np.pi * r) / np.where(r > 0, r, np.inf)


class Sphere(SingleLayer):
    tolerance = 1e-4

    def __init__(self, count: int) -> None:
        self.x = self.xi = spiral(count)


class TouchingHalves(SingleLayer):
    """From one half of a sphere to the other, with `count` points on each."""

    tolerance = 1e-8

    def __init__(self, count: int) -> None:
        self.x, self.xi = np.split(spiral(2 * count), 2)


class NearScreen(Diffraction):
    """The screen's near edge is only n / 13 wavelengths from the aperture's plane."""

    widths_away = 0.4

    def __init__(self, n: int) -> None:
        self.n = n
        super().__init__()


class Muted(PhaseJob):
    """The Fourier kernel, cut off along two slanted lines."""

    tolerance = 1e-6

    def __init__(self, n: int) -> None:
        self.x, self.xi = np.arange(n)[:, None] / n, centred(n)[:, None].astype(float)
        self.amplitude = lambda x, xi: 1.0 * (abs(xi.T) < self.band(x))

    def band(self, x: Array) -> Any:
        """The frequency from which a row is zero."""
        return len(self.xi) * (x + 0.1)

    def phase(self, x: Array, xi: Array) -> Any:
        return x * xi.T


BLOCK_JOBS: dict[str, Callable[[int], Job]] = {
    "sphere": Sphere,
    "touching_halves": TouchingHalves,
    "near_screen": NearScreen,
    "muted": Muted,
}
