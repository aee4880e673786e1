"""Forms a spotlight radar image of reflectors on a hill, in single precision.

Backprojection sums the echoes times exp(4 pi i f (|r - a| - |a|) / c) over the antenna's positions
a and the frequencies f. The terrain's height rides along with each pixel r as a third coordinate.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.constants import c
from scipy.spatial.distance import cdist

import midbf

N = 192  # pixels on a side, pulses, and frequencies


def phase(pixel, echo):
    antenna, frequency = echo[:, :3], echo[:, 3]
    return 2 * frequency / c * (cdist(pixel, antenna) - np.linalg.norm(antenna, axis=1))


# X band, from 10 km along an arc of 3.6 degrees, on which the aircraft heaves by metres.
azimuth, frequency = np.meshgrid(
    np.radians(np.linspace(-1.8, 1.8, N)), np.linspace(9.3e9, 9.9e9, N), indexing="ij"
)
altitude = 5000 + 10 * np.cos(120 * azimuth)
echoes = np.dstack([8660 * np.cos(azimuth), 8660 * np.sin(azimuth), altitude, frequency])

steps = 0.15 * (np.arange(N) - N // 2)  # m
x, y = np.meshgrid(steps, steps, indexing="ij")
height = 6 * np.exp(-(x**2 + y**2) / 9**2)
terrain = np.dstack([x, y, height])

reflectors = np.s_[24::24, 24::24]
waves = np.exp(-2j * np.pi * phase(terrain[reflectors].reshape(-1, 3), echoes.reshape(-1, 4)))
window = np.outer(np.hanning(N), np.hanning(N))  # against sidelobes
data = (waves.sum(axis=0).reshape(N, N) * window / window.sum()).astype(np.complex64)

options = {"phase": phase, "dtype": np.complex64, "tol": 1e-3, "applies": 1}
op = midbf.factorize(terrain, echoes, **options)
print(op)
image = op @ data
flat = midbf.factorize(terrain * (1, 1, 0), echoes, **options) @ data

direct = np.exp(2j * np.pi * phase(terrain[N // 2, ::3], echoes.reshape(-1, 4))) @ data.ravel()
error = np.linalg.norm(image[N // 2, ::3] - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-3
assert abs(image[reflectors] - 1).max() < 0.01  # each is in focus and in its place

figure, axes = plt.subplots(1, 3, figsize=(11, 3.3), layout="constrained", sharey=True)
frame = {"origin": "lower", "extent": (steps[0], steps[-1]) * 2}
figure.colorbar(axes[0].imshow(height.T, "YlOrBr", **frame), label="height (m)")
axes[0].plot(x[reflectors], y[reflectors], "k+")
for axis, values in zip(axes[1:], (flat, image), strict=True):
    shown = axis.imshow(20 * np.log10(abs(values.T)), "inferno", vmin=-30, vmax=0, **frame)
titles = "Reflectors on a hill", "Imaged on flat ground", "Imaged on the terrain"
for axis, title in zip(axes, titles, strict=True):
    axis.set(title=title, xlabel="towards the radar (m)")
figure.colorbar(shown, label="dB")
figure.savefig("radar.png", dpi=90)
