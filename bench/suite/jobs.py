"""Oscillatory sums as the applied fields meet them. Phases are in turns."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

import midbf

Array = NDArray[Any]
LIGHT = 299_792_458.0  # m/s


def product(first: Array, second: Array) -> Array:
    """The points of a grid, with the second coordinate running fastest."""
    return np.column_stack([np.repeat(first, len(second)), np.tile(second, len(first))])


def centred(n: int) -> Array:
    return np.arange(n) - n // 2


def gaussian(points: Array, centre: tuple[float, float], width: float) -> Any:
    return np.exp(-0.5 * np.sum(((points - centre) / width) ** 2, axis=1))


def relative_error(actual: Array, expected: Array) -> float:
    return float(np.linalg.norm(actual - expected) / np.linalg.norm(expected))


class Job(ABC):
    """A kernel K, and the task that its field sets: by default K f for a random f."""

    x: Array
    xi: Array
    tolerance: float

    @abstractmethod
    def entries(self, rows: Array, columns: Array) -> Any: ...

    def description(self) -> dict[str, Any]:
        """What `midbf.factorize` is told of K."""
        return {"entries": self.entries}

    def factorize(self, **options: Any) -> midbf.Operator:
        options |= {"tol": self.tolerance, "threads": 1, "progress": False}
        return midbf.factorize(self.x, self.xi, **(self.description() | options))

    def random_vector(self) -> Array:
        return np.random.default_rng(0).standard_normal(2 * len(self.xi)).view(complex)

    def error(self, times_k: Callable[[Array], Array]) -> float:
        """That of a product with a random vector, against plain summation on sampled rows."""
        f, columns = self.random_vector(), np.arange(len(self.xi))
        rows = np.random.default_rng(0).choice(len(self.x), 128, replace=False)
        exact = np.concatenate([self.entries(some, columns) @ f for some in np.split(rows, 8)])
        return relative_error(times_k(f)[rows], exact)

    def data(self) -> Array:
        """The input of the task."""
        return self.random_vector()

    def task(self, times_k: Callable[[Array], Array], data: Array) -> Array:
        return times_k(data)


class PhaseJob(Job):
    """K(x, xi) = amplitude(x, xi) exp(2 pi i phase(x, xi))."""

    amplitude: Callable[[Array, Array], Any] | None = None

    @abstractmethod
    def phase(self, x: Array, xi: Array, /) -> Any: ...

    def entries(self, rows: Array, columns: Array) -> Any:
        x, xi = self.x[rows], self.xi[columns]
        wave = np.exp(2j * np.pi * self.phase(x, xi))
        return wave * self.amplitude(x, xi) if self.amplitude else wave

    def description(self) -> dict[str, Any]:
        return {"phase": self.phase} | ({"amplitude": self.amplitude} if self.amplitude else {})


class Radon(PhaseJob):
    """A gather of 4 s with 240 offsets to 3 km, from (frequency, offset) to (tau, slope)."""

    tolerance = 1e-3
    time = 0.004 * np.arange(1000)
    offset = 12.5 * np.arange(240)
    padded = 1200  # the length of a trace's FFT
    band = slice(1, 301)  # to 62.5 Hz
    slope: Array

    def __init__(self) -> None:
        self.frequency = np.fft.rfftfreq(self.padded, self.time[1])[self.band]
        self.x = product(self.time, self.slope)
        self.xi = product(self.frequency, self.offset)

    @abstractmethod
    def arrival(self, tau: Any, slope: Any, offset: Array) -> Any: ...

    def phase(self, model: Array, data: Array) -> Any:
        return data[:, 0] * self.arrival(model[:, :1], model[:, 1:], data[:, 1])

    def data(self) -> Array:
        """Forty events with a Ricker wavelet of 20 Hz, as [offset, time]."""
        random = np.random.default_rng(1)
        traces = np.zeros((len(self.offset), len(self.time)))
        events = random.uniform(0.3, 3.2, 40), random.choice(self.slope, 40)
        for tau, slope in zip(*events, strict=True):
            square = (
                20 * np.pi * (self.time - self.arrival(tau, slope, self.offset)[:, None])
            ) ** 2
            traces += random.standard_normal() * (1 - 2 * square) * np.exp(-square)
        return traces

    def task(self, times_k: Callable[[Array], Array], data: Array) -> Array:
        """From the gather in time to the real panel."""
        spectra = scipy.fft.rfft(data, self.padded)[:, self.band]
        return np.asarray(2 / self.padded * times_k(spectra.T.ravel()).real)


class HyperbolicRadon(Radon):
    slope = np.linspace(1400, 4500, 240)  # velocities, in m/s

    def arrival(self, tau: Any, slope: Any, offset: Array) -> Any:
        return np.sqrt(tau**2 + (offset / slope) ** 2)


class ParabolicRadon(Radon):
    slope = np.linspace(-0.2, 0.6, 240) / 3000**2  # residual moveouts at 3 km, as curvatures

    def arrival(self, tau: Any, slope: Any, offset: Array) -> Any:
        return tau + slope * offset**2


class Sar(PhaseJob):
    """A spotlight radar at 9.6 GHz and 10 km, from (azimuth, frequency) to pixels on a hill."""

    tolerance = 1e-3
    n = 256
    azimuth = np.radians(np.linspace(-1.8, 1.8, n))
    frequency = np.linspace(9.3e9, 9.9e9, n)

    def __init__(self) -> None:
        self.x = product(0.2 * centred(self.n), 0.2 * centred(self.n))
        self.xi = product(self.azimuth, self.frequency)

    @staticmethod
    def antenna(azimuth: Array) -> Array:
        """An arc, off which the aircraft strays by some metres."""
        radius = 8660 + 3 * np.sin(150 * azimuth)
        height = 5000 + 2 * np.cos(230 * azimuth)
        return np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height])

    @staticmethod
    def terrain(pixel: Array) -> Array:
        height = 6 * gaussian(pixel, (5, -8), 9) + np.sin(pixel[:, 0] / 4) + pixel[:, 1] / 20
        return np.column_stack([pixel, height])

    def phase(self, pixel: Array, echo: Array) -> Any:
        antenna = self.antenna(echo[:, 0])
        beyond_centre = cdist(self.terrain(pixel), antenna) - np.linalg.norm(antenna, axis=1)
        return 2 / LIGHT * echo[:, 1] * beyond_centre


class Mri(PhaseJob):
    """Spirals of 20 ms in a field that is up to 150 Hz off, from pixels to (k, time)."""

    tolerance = 1e-4
    n = 192
    view = 0.24  # m
    shots = 16
    time = np.linspace(0, 0.02, 3125)

    def __init__(self) -> None:
        self.pitch = self.view / self.n
        self.xi = product(self.pitch * centred(self.n), self.pitch * centred(self.n))
        elapsed = self.time / self.time[-1]
        # The slew rate limits a spiral's start, and the gradient its end.
        radius = elapsed / np.sqrt(0.1 + 0.9 * elapsed) * self.n / 2
        turns = (radius + np.arange(self.shots)[:, None]) / self.shots
        k = (radius / self.view * np.exp(2j * np.pi * turns)).ravel()
        self.x = np.column_stack([k.real, k.imag, np.tile(self.time, self.shots)])

        a, b = 2 / self.view * self.xi.T
        shim = 40 * a + 50 * (a**2 - b**2) + 25 * a * b
        field = shim + 220 * gaussian(self.xi, (0, 0.06), 0.012)
        self.hertz: Array = 300 * (field - field.min()) / np.ptp(field) - 150

    def phase(self, sample: Array, pixel: Array) -> Any:
        i, j = np.rint(pixel.T / self.pitch).astype(int) + self.n // 2
        return -sample @ np.vstack([pixel.T, self.hertz[i * self.n + j]])


class Radio(PhaseJob):
    """The dirty image of a field of 20 degrees, from 64 antennas that track it for six hours."""

    tolerance = 1e-4
    n = 256
    pitch = np.radians(20) / n

    def __init__(self) -> None:
        latitude, declination = np.radians(-30.7), np.radians(-50)
        spread = np.repeat([1, 6], [45, 19])  # a core and its outliers
        east, north = spread * np.random.default_rng(2).standard_normal((2, 64))
        first, second = np.triu_indices(64, 1)
        east, north = (east[first] - east[second])[:, None], (north[first] - north[second])[:, None]
        meridian, pole = -np.sin(latitude) * north, np.cos(latitude) * north
        hour = np.radians(np.linspace(-45, 45, 50))
        towards = np.cos(hour) * meridian - np.sin(hour) * east
        u = np.sin(hour) * meridian + np.cos(hour) * east
        v = np.cos(declination) * pole - np.sin(declination) * towards
        w = np.sin(declination) * pole + np.cos(declination) * towards
        longest = 1 / (3 * self.pitch)  # in wavelengths: the beam is three pixels wide
        self.xi = (
            np.column_stack([u.ravel(), v.ravel(), w.ravel()]) * longest / np.hypot(u, v).max()
        )
        self.x = product(self.pitch * centred(self.n), self.pitch * centred(self.n))

    def phase(self, direction: Array, baseline: Array) -> Any:
        sag = 1 - np.sqrt(1 - np.sum(direction**2, axis=1))
        return np.column_stack([direction, sag]) @ baseline.T

    def task(self, times_k: Callable[[Array], Array], data: Array) -> Array:
        return times_k(data).real


class Diffraction(PhaseJob):
    """Rayleigh-Sommerfeld, in wavelengths, from an aperture to a screen tilted by 30 degrees."""

    tolerance = 1e-4
    n = 256
    widths_away = 2.0

    def __init__(self) -> None:
        a, b = product(centred(self.n) / 2, centred(self.n) / 2).T
        tilt, distance = np.radians(30), self.widths_away * self.n / 2
        self.x = np.column_stack([a * np.cos(tilt), b, distance + a * np.sin(tilt)])
        self.xi = np.column_stack([a, b, np.zeros_like(a)])
        self.amplitude = self._obliquity

    def phase(self, screen: Array, aperture: Array) -> Any:
        return cdist(screen, aperture)

    @staticmethod
    def _obliquity(screen: Array, aperture: Array) -> Any:
        r = cdist(screen, aperture)
        return screen[:, 2:] / r**2 * (1 / (2 * np.pi * r) - 1j)


class Nufft(PhaseJob):
    """The Fourier kernel between random points and random frequencies in the plane."""

    tolerance = 1e-6
    n = 256

    def __init__(self) -> None:
        self.x, unit = np.random.default_rng(4).uniform(-0.5, 0.5, (2, self.n**2, 2))
        self.xi = self.n * unit

    def phase(self, x: Array, xi: Array) -> Any:
        return x @ xi.T


class Wave(Job):
    """exp(2 pi i x.xi) cos(2 pi c(x) |xi| t): sound in 25.6 mm of tissue, after 4 microseconds."""

    tolerance = 1e-4
    n = 128

    def __init__(self) -> None:
        width, pixels = 0.0256, np.arange(self.n) / self.n
        self.x = width * product(pixels, pixels)
        self.xi = product(centred(self.n), centred(self.n)) / width
        speed = 1500 * (1 + 0.05 * np.prod(np.sin(2 * np.pi / width * self.x), axis=1))
        self.distance: Array = 4e-6 * speed
        self.wavenumber: Array = np.linalg.norm(self.xi, axis=1)

    def entries(self, rows: Array, columns: Array) -> Any:
        travelled = np.outer(self.distance[rows], self.wavenumber[columns])
        return np.exp(2j * np.pi * self.x[rows] @ self.xi[columns].T) * np.cos(
            2 * np.pi * travelled
        )


JOBS: dict[str, Callable[[], Job]] = {
    "hyperbolic_radon": HyperbolicRadon,
    "parabolic_radon": ParabolicRadon,
    "sar": Sar,
    "mri": Mri,
    "radio": Radio,
    "diffraction": Diffraction,
    "nufft": Nufft,
    "wave": Wave,
}
