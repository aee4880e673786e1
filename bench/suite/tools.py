"""Each field's own tool, on one thread, at the fastest settings found that meet the tolerance.

A function here does a tool's set-up, and returns what carries out the job's task.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import ducc0
import finufft
import numpy as np
import scipy.fft
from pylops.signalprocessing import FourierRadon2D, Radon2D
from scipy.interpolate import CubicSpline

from . import jobs, loops
from .jobs import LIGHT, Array

Task = Callable[[Array], Any]
SINGLE = np.complex64


class Tool(NamedTuple):
    name: str
    set_up: Callable[[Any], Task]
    error: float = 0  # what it may have, if it cannot reach the tolerance
    stride: int = 1  # it is timed on every so many rows
    aimed_at: bool = True  # whether our `applies` is set for it


def time_domain_radon(job: jobs.Radon, table: bool) -> Task:
    # PyLops scales the third axis as a slowness, even where it is a velocity.
    velocity = job.slope * (job.time[1] / job.offset[1]) ** 2
    options = {"centeredh": False, "onthefly": not table, "engine": "numba", "dtype": "float32"}
    stack = Radon2D(job.time, job.offset, velocity, "hyperbolic", **options).H
    return lambda gather: (stack @ gather.astype(np.float32)).T.ravel()


def fourier_radon(job: jobs.Radon) -> Task:
    axes = (axis.astype(np.float32) for axis in (job.time, job.offset, job.slope))
    band = job.band.start, job.band.stop
    stack = FourierRadon2D(*axes, job.padded, band, "parabolic", "numba", dtype="float32").H
    return lambda gather: (stack @ gather.astype(np.float32)).T.ravel()


def stored_radon(job: jobs.Radon) -> Task:
    """One matrix for each frequency. These are multiples of the first, so each is a power."""
    first = np.exp(2j * np.pi * job.frequency[0] * np.outer(job.slope, job.offset**2))
    matrices = np.empty((len(job.frequency), *first.shape), SINGLE)
    matrices[0] = first
    for k in range(1, len(matrices)):
        np.multiply(matrices[k - 1], matrices[0], out=matrices[k])

    def stack(gather: Array) -> Any:
        spectra = scipy.fft.rfft(gather.T.astype(np.float32), job.padded, axis=0)
        panel = np.zeros((len(spectra), len(job.slope)), SINGLE)
        panel[job.band] = np.matmul(matrices, spectra[job.band, :, None])[:, :, 0]
        return scipy.fft.irfft(panel, axis=0)[: len(job.time)].ravel()

    return stack


def backprojection(job: jobs.Sar) -> Task:
    """Range profiles by padded FFTs, interpolated linearly at each pixel's range."""
    size = 16 * job.n  # at 8, the error is above the tolerance
    bins = 2 / LIGHT * size * (job.frequency[1] - job.frequency[0])
    turns = 2 / LIGHT * job.frequency[job.n // 2]
    ground = job.terrain(job.x).T.copy().reshape(3, -1, loops.TILE)
    antennas = job.antenna(job.azimuth)
    # On average the interpolation damps each frequency by this much, which can be undone.
    damping = np.sinc(jobs.centred(job.n) / size) ** 2

    def form_image(echoes: Array) -> Any:
        spectra = np.zeros((job.n, size), SINGLE)
        spectra[:, jobs.centred(job.n)] = echoes.reshape(job.n, job.n) / damping
        profiles = scipy.fft.ifft(spectra, norm="forward", overwrite_x=True)
        image = np.zeros((2, *ground.shape[1:]), np.float32)
        for antenna, profile in zip(antennas, profiles, strict=True):
            loops.add_pulse(image, ground, antenna, profile, bins, turns)
        return (image[0] + 1j * image[1]).ravel()

    return form_image


def _separated(function: Callable[[Any], Any], a: Array, b: Array, terms: int) -> tuple[Any, Any]:
    """u and v with function(a_i b_j) close to the sum over k of u[k, i] v[k, j].

    The best such sum is found on histograms of `a` and `b`, and interpolated.
    """

    def histogram(values: Array) -> tuple[Array, Array]:
        counts, edges = np.histogram(values, 64)
        return (edges[1:] + edges[:-1]) / 2, np.sqrt(counts + 1)

    def extended(vectors: Array, others: Array, values: Array) -> Any:
        nodes = np.linspace(values.min(), values.max(), 512)
        return CubicSpline(nodes, vectors @ function(np.outer(others, nodes)), axis=1)(values)

    (some_a, weight_a), (some_b, weight_b) = histogram(a), histogram(b)
    weighted = np.outer(weight_a, weight_b) * function(np.outer(some_a, some_b))
    left, sigma, right = np.linalg.svd(weighted)
    u = extended(right[:terms].conj() * weight_b / sigma[:terms, None], some_b, a)
    return u, extended(left.T[:terms].conj() * weight_a, some_a, b)


def time_segmentation(job: jobs.Mri) -> Task:
    """The field's term as a short sum of products, with a NUFFT for each."""
    segments = 12  # the fewest that meet the tolerance
    u, v = _separated(lambda turns: np.exp(-2j * np.pi * turns), job.time, job.hertz, segments)
    u, v = u.astype(SINGLE, "C")[:, None], v.astype(SINGLE, "C").reshape(-1, job.n, job.n)
    options = {"nthreads": 1, "upsampfac": 1.5}
    plan = finufft.Plan(2, (job.n, job.n), segments, job.tolerance, -1, "complex64", **options)
    plan.setpts(*(2 * np.pi * job.pitch * job.x.T[:2]).astype(np.float32, "C"))

    def acquire(image: Array) -> Any:
        samples = plan.execute(v * image.astype(SINGLE).reshape(job.n, job.n))
        return (u * samples.reshape(segments, job.shots, -1)).sum(axis=0).ravel()

    return acquire


def wgridder(job: jobs.Radio) -> Task:
    image = partial(
        ducc0.wgridder.vis2dirty,
        uvw=job.xi,
        freq=np.array([LIGHT]),  # the baselines are in wavelengths
        npix_x=job.n,
        npix_y=job.n,
        pixsize_x=job.pitch,
        pixsize_y=job.pitch,
        epsilon=3.5 * job.tolerance,  # it errs by less than it is allowed to
        do_wgridding=True,
        divide_by_n=False,
        nthreads=1,
    )
    return lambda visibilities: image(vis=visibilities.astype(SINGLE)[:, None]).ravel()


SCREEN_STRIDE = 257  # a diagonal of the screen


def direct_sum(job: jobs.Diffraction) -> Task:
    screen, (x, y, _) = job.x[::SCREEN_STRIDE].copy(), job.xi.T.copy().reshape(3, -1, loops.TILE)

    def propagate(f: Array) -> Any:
        real, imaginary = np.array([f.real, f.imag], np.float32).reshape(2, *x.shape)
        return loops.sommerfeld_sum(screen, x, y, real, imaginary)

    return propagate


def type_3(job: jobs.Nufft) -> Task:
    plan = finufft.Plan(3, 2, eps=job.tolerance, isign=1, nthreads=1, upsampfac=1.5)
    (x, y), (s, t) = job.xi.T.copy(), (2 * np.pi * job.x).T.copy()
    plan.setpts(x, y, s=s, t=t)
    return lambda f: plan.execute(f)


def low_rank_ffts(job: jobs.Wave) -> Task:
    """The cosine as a short sum of products, with an FFT for each."""
    terms = 10  # the fewest that meet the tolerance
    factors = _separated(lambda t: np.cos(2 * np.pi * t), job.distance, job.wavenumber, terms)
    u, v = (factor.astype(np.float32, "C").reshape(-1, job.n, job.n) for factor in factors)
    v = scipy.fft.ifftshift(v, axes=(1, 2))

    def propagate(f: Array) -> Any:
        spectra = v * scipy.fft.ifftshift(f.astype(SINGLE).reshape(job.n, job.n))
        return (u * scipy.fft.ifft2(spectra, norm="forward", overwrite_x=True)).sum(axis=0).ravel()

    return propagate


INTERPOLATION = 5e-2  # PyLops interpolates traces linearly
TOOLS = {
    "hyperbolic_radon": [
        Tool("PyLops Radon2D", partial(time_domain_radon, table=True), INTERPOLATION),
        Tool("without its table", partial(time_domain_radon, table=False), INTERPOLATION),
    ],
    "parabolic_radon": [
        Tool("PyLops FourierRadon2D", fourier_radon),
        Tool("stored matrices", stored_radon, aimed_at=False),
    ],
    "sar": [Tool("backprojection", backprojection)],
    "mri": [Tool("FINUFFT, time segments", time_segmentation)],
    "radio": [Tool("ducc0 wgridder", wgridder)],
    "diffraction": [Tool("direct sum", direct_sum, stride=SCREEN_STRIDE)],
    "nufft": [Tool("FINUFFT type 3", type_3)],
    "wave": [Tool("ten FFTs", low_rank_ffts)],
}
