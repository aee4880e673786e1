"""Separates a primary reflection from a multiple that crosses it, by a hyperbolic Radon transform.

The transform sums a gather d(h, t) along the hyperbolas t^2 = tau^2 + p^2 h^2.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse.linalg import lsqr

import midbf


def hyperbola(model, h):
    tau, p = model.T
    return np.sqrt(tau[:, None] ** 2 + np.outer(p, h) ** 2)


def ricker(t):
    """A wavelet of 12 Hz."""
    s = (np.pi * 12 * t) ** 2
    return (1 - 2 * s) * np.exp(-s)


def events(t):
    """The primary and the multiple at the times t, which have a row for each offset."""
    h = offset[:, None]
    return ricker(t - np.hypot(1.15, 3.3e-4 * h)), -0.8 * ricker(t - np.hypot(0.95, 5.6e-4 * h))


time = np.arange(320) * 0.006  # s
offset = np.linspace(0, 2400, 96)  # m
tau = np.linspace(0.5, 1.7, 128)  # s
slowness = np.linspace(2e-4, 7e-4, 64)  # s/m
primary, multiple = events(time)
gather = primary + multiple

plane = midbf.grid(tau, slowness)
radon = midbf.delay_and_sum(
    plane, offset, delay=hyperbola, dt=0.006, samples=len(time), band=(0, 45), tol=1e-4
)
print(radon)
stack = radon @ gather

direct = sum(events(hyperbola(plane[::5, ::5].reshape(-1, 2), offset).T)).sum(axis=0)
error = np.linalg.norm(stack[::5, ::5].ravel() - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-4

# The adjoint puts a hyperbola into the gather for each point of the model.
model = lsqr(radon.H, gather.ravel(), iter_lim=30)[0].reshape(radon.dimsd)
fast = slowness < 4.45e-4
parts = [radon.H @ (model * side) for side in (fast, ~fast)]

for name, part, truth in zip(("primary", "multiple"), parts, (primary, multiple), strict=True):
    misfit = np.linalg.norm(part - truth) / np.linalg.norm(truth)
    print(f"the separated {name} differs from the true one by {misfit:.0%}")
    assert misfit < 0.2

figure, axes = plt.subplots(1, 5, figsize=(12, 3.9), sharey=True, layout="constrained")
in_data = "offset (km)", (0, offset[-1] / 1e3, time[-1], 0)
in_model = "slowness (s/km)", (1e3 * slowness[0], 1e3 * slowness[-1], tau[-1], tau[0])
panels = {
    "Gather": (gather.T, *in_data),
    "Radon transform": (stack, *in_model),
    "Least-squares model": (model, *in_model),
    "Primary": (parts[0].T, *in_data),
    "Multiple": (parts[1].T, *in_data),
}
for axis, (title, (image, label, extent)) in zip(axes, panels.items(), strict=True):
    top = 1 if label == in_data[0] else 0.6 * abs(image).max()
    axis.imshow(image, "RdBu_r", vmin=-top, vmax=top, extent=extent, aspect="auto")
    axis.set(title=title, xlabel=label, ylim=(1.7, 0.7))
axes[0].set_ylabel("time (s)")
axes[2].axvline(0.445, color="black", linestyle="--", linewidth=0.8)
figure.savefig("seismic.png", dpi=90)
