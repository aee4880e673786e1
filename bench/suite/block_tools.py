"""What the jobs of block_jobs.py are compared with: tuned direct sums, and an FMM."""

import fmm3dpy
import numpy as np

from . import block_jobs, loops
from .tools import SCREEN_STRIDE, Task, Tool, direct_sum

STRIDE = 61  # a prime, so that the sampled rows follow no pattern of the points


def single_layer(job: block_jobs.SingleLayer) -> Task:
    coarse = job.tolerance >= 1e-4  # what single precision and the short series give
    kind, cis = (np.float32, loops.cis) if coarse else (np.float64, loops.precise_cis)
    targets, sources = job.x[::STRIDE].astype(kind), job.xi.T.astype(kind, "C")
    return lambda f: loops.helmholtz_sum(targets, sources, np.array([f.real, f.imag], kind), cis)


def muted(job: block_jobs.Muted) -> Task:
    x, xi = job.x[::STRIDE, 0].copy(), job.xi.ravel()
    starts, ends = np.searchsorted(xi, -job.band(x), "right"), np.searchsorted(xi, job.band(x))
    return lambda f: loops.fourier_sum(x, xi, starts, ends, np.array([f.real, f.imag]))


def fmm(job: block_jobs.Sphere) -> Task:
    options = {"eps": job.tolerance, "zk": 2 * np.pi + 0j, "sources": job.xi.T, "pg": 1}
    return lambda f: fmm3dpy.hfmm3d(charges=4 * np.pi * f, **options).pot


TOOLS = {
    "fmm": Tool("fmm3dpy", fmm),
    "sphere": Tool("direct sum", single_layer, stride=STRIDE),
    "touching_halves": Tool("direct sum", single_layer, stride=STRIDE),
    "near_screen": Tool("direct sum", direct_sum, stride=SCREEN_STRIDE),
    "muted": Tool("direct sum", muted, stride=STRIDE),
}
