"""Reconstructs an MR image from a spiral scan in an uneven magnetic field.

A sample at time t and wave vector k is the sum over pixels r of exp(-2 pi i (k . r + t b(r))) m(r),
where the field map b is in Hz. It rides along with each pixel as a third coordinate.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse.linalg import lsqr
from scipy.special import expit

import midbf

N, WIDTH, SHOTS, READOUT = 96, 0.24, 8, 0.03  # pixels, m, spirals, s


def phase(sample, pixel):  # (kx, ky, t) and (x, y, b)
    return -sample @ pixel.T


def disc(cx, cy, radius):
    """Its edge is a pixel or two wide."""
    return expit((radius - np.hypot(x - cx, y - cy)) / (0.5 * WIDTH / N))


steps = WIDTH * (np.arange(N) / N - 0.5)
x, y = np.meshgrid(steps, steps, indexing="ij")
spots = midbf.grid(*[np.linspace(-0.054, 0.054, 4)] * 2).reshape(-1, 2)
phantom = 0.4 * disc(0, 0, 0.1) + 0.6 * sum(disc(*spot, 0.009) for spot in spots)
field = 600 * x + 5000 * (x**2 - y**2) + 120 * np.exp(-(x**2 + (y - 0.05) ** 2) / 0.03**2)

t = np.linspace(0, READOUT, 1500)
cycles = N / 2 * (t / READOUT) ** 0.6  # across the image; a spiral gains SHOTS of them in a turn
k = cycles / WIDTH * np.exp(2j * np.pi * (cycles + np.arange(SHOTS)[:, None]) / SHOTS)
samples = np.column_stack([k.real.ravel(), k.imag.ravel(), np.tile(t, SHOTS)])
pixels = np.dstack([x, y, field])

scan = midbf.factorize(samples, pixels, phase=phase, tol=1e-4)
print(scan)
signal = scan @ phantom

direct = np.exp(2j * np.pi * phase(samples[::59], pixels.reshape(-1, 3))) @ phantom.ravel()
error = np.linalg.norm(signal[::59] - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-4

fourier = midbf.factorize(samples[:, :2], pixels[..., :2], phase=phase, tol=1e-4)
blurred, sharp = (lsqr(op, signal, iter_lim=20)[0].reshape(N, N) for op in (fourier, scan))
without, with_map = (
    np.linalg.norm(abs(image) - phantom) / np.linalg.norm(phantom) for image in (blurred, sharp)
)
print(f"the image is off by {without:.1%} without the field map, and {with_map:.1%} with it")
assert with_map < 0.03
assert without > 3 * with_map

figure, axes = plt.subplots(1, 3, figsize=(11, 3.5), layout="constrained", sharey=True)
frame = {"origin": "lower", "extent": (-50 * WIDTH, 50 * WIDTH) * 2}
shown = axes[0].imshow(field.T, "RdBu_r", vmin=-150, vmax=150, **frame)
figure.colorbar(shown, label="Hz")
for axis, image in zip(axes[1:], (blurred, sharp), strict=True):
    axis.imshow(abs(image).T, "gray", vmin=0, vmax=1, **frame)
for axis, title in zip(axes, ("Field map", "Ignoring it", "Using it"), strict=True):
    axis.set(title=title, xlabel="cm")
figure.savefig("mri.png", dpi=90)
