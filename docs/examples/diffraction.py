"""Diffraction of a plane wave by a hexagonal aperture with three struts, onto a spherical screen.

Each point of the aperture radiates exp(2 pi i r) / r, with lengths in wavelengths. The screen is
curved and spans 70 degrees, so neither the Fresnel approximation nor an FFT applies.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.distance import cdist

import midbf

RADIUS, DISTANCE, HALF_ANGLE = 16, 400, 35

steps = np.arange(-RADIUS, RADIUS, 0.25) + 0.125
plane = steps + 1j * steps[:, None]
turned = plane[..., None] * np.exp(2j * np.pi * np.arange(6) / 6)
struts = ((turned.real > 0) & (abs(turned.imag) < 0.75))[..., ::2].any(axis=-1)
is_open = (turned.imag < RADIUS * np.sqrt(3) / 2).all(axis=-1) & ~struts
aperture = np.column_stack([plane.real[is_open], plane.imag[is_open], np.zeros(is_open.sum())])

angles = np.radians(np.linspace(-HALF_ANGLE, HALF_ANGLE, 256))
elevation, azimuth = np.moveaxis(midbf.grid(angles, angles), -1, 0)
screen = DISTANCE * np.dstack(  # [256, 256, 3]: its shape declares a curved grid
    [np.cos(elevation) * np.sin(azimuth), np.sin(elevation), np.cos(elevation) * np.cos(azimuth)]
)

op = midbf.factorize(
    screen, aperture, phase=cdist, amplitude=lambda a, b: 1 / cdist(a, b), tol=1e-5
)
print(op)

# One factorization serves any illumination: here a plane wave, and a vortex beam.
plane_wave = np.ones(len(aperture))
vortex = np.exp(4j * np.angle(plane[is_open]))
sources = np.column_stack([plane_wave, vortex])
fields = op @ sources

r = cdist(screen.reshape(-1, 3)[::251], aperture)
direct = (np.exp(2j * np.pi * r) / r) @ sources
error = np.linalg.norm(fields[::251] - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-5

figure, axes = plt.subplots(1, 3, figsize=(11, 3.6), layout="constrained")
axes[0].imshow(is_open, "gray", origin="lower", extent=(-RADIUS, RADIUS) * 2)
axes[0].set(title="Aperture", xlabel="wavelengths")
decibels = 20 * np.log10(abs(fields.T) / abs(fields).max()).reshape(2, len(angles), -1)
for axis, title, image in zip(axes[1:], ("Plane wave", "Vortex beam"), decibels, strict=True):
    extent = (-HALF_ANGLE, HALF_ANGLE) * 2
    shown = axis.imshow(image, "inferno", vmin=-60, vmax=0, origin="lower", extent=extent)
    axis.set(title=f"{title} on the screen", xlabel="azimuth (degrees)")
axes[1].set_ylabel("elevation (degrees)")
figure.colorbar(shown, label="intensity (dB)")
figure.savefig("diffraction.png", dpi=90)
