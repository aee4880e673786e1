"""Separates a primary reflection from a multiple that crosses it, by a hyperbolic Radon transform.

The transform sums a gather d(t, h) along the hyperbolas t^2 = tau^2 + p^2 h^2. With the traces
in the frequency domain it is an oscillatory sum with the phase w sqrt(tau^2 + p^2 h^2).
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse.linalg import LinearOperator, lsqr

import midbf


def phase(model, data):
    (tau, p), (w, h) = model.T, data.T
    return w * np.sqrt(tau[:, None] ** 2 + np.outer(p, h) ** 2)


def event(tau, p):
    """A 12 Hz Ricker wavelet along one hyperbola."""
    s = (np.pi * 12 * (time[:, None] - np.hypot(tau, p * offset))) ** 2
    return (1 - 2 * s) * np.exp(-s)


time = np.arange(512) * 0.006  # s
offset = np.linspace(0, 2400, 96)  # m
tau = np.linspace(0.5, 1.7, 128)  # s
slowness = np.linspace(2e-4, 7e-4, 64)  # s/m
band = slice(1, 109)  # the frequencies up to 35 Hz
frequency = np.fft.rfftfreq(len(time), time[1])[band]
primary, multiple = event(1.15, 3.3e-4), -0.8 * event(0.95, 5.6e-4)
gather = primary + multiple

x, xi = midbf.grid(tau, slowness), midbf.grid(frequency, offset)
radon = midbf.factorize(x, xi, phase=phase, tol=1e-4)
print(radon)


def stack(traces):
    """From a gather to the (tau, p) plane."""
    spectra = np.fft.rfft(traces.reshape(gather.shape), axis=0)[band]
    return (radon @ spectra.ravel()).real * 2 / len(time)


def spread(model):
    """The adjoint of `stack`: puts a hyperbola into the gather for each point of the model."""
    spectra = np.zeros((len(time) // 2 + 1, len(offset)), complex)
    spectra[band] = (radon.H @ model.ravel()).reshape(-1, len(offset))
    return np.fft.irfft(spectra, axis=0).ravel()


modelling = LinearOperator((gather.size, radon.shape[0]), spread, stack, dtype=float)
model = lsqr(modelling, gather.ravel(), iter_lim=30)[0].reshape(len(tau), -1)
fast = slowness < 4.45e-4
parts = [spread(model * side).reshape(gather.shape) for side in (fast, ~fast)]

for name, part, truth in zip(("primary", "multiple"), parts, (primary, multiple), strict=True):
    misfit = np.linalg.norm(part - truth) / np.linalg.norm(truth)
    print(f"the separated {name} differs from the true one by {misfit:.0%}")
    assert misfit < 0.2

figure, axes = plt.subplots(1, 5, figsize=(12, 3.9), sharey=True, layout="constrained")
in_data = "offset (km)", (0, offset[-1] / 1e3, time[-1], 0)
in_model = "slowness (s/km)", (1e3 * slowness[0], 1e3 * slowness[-1], tau[-1], tau[0])
panels = {
    "Gather": (gather, *in_data),
    "Radon transform": (stack(gather).reshape(model.shape), *in_model),
    "Least-squares model": (model, *in_model),
    "Primary": (parts[0], *in_data),
    "Multiple": (parts[1], *in_data),
}
for axis, (title, (image, label, extent)) in zip(axes, panels.items(), strict=True):
    top = 1 if label == in_data[0] else 0.6 * abs(image).max()
    axis.imshow(image, "RdBu_r", vmin=-top, vmax=top, extent=extent, aspect="auto")
    axis.set(title=title, xlabel=label, ylim=(1.7, 0.7))
axes[0].set_ylabel("time (s)")
axes[2].axvline(0.445, color="black", linestyle="--", linewidth=0.8)
figure.savefig("seismic.png", dpi=90)
