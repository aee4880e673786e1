"""Diffraction of a plane wave by a hexagonal aperture with three struts, onto a spherical screen.

Each point of the aperture radiates exp(i k r) / r, with lengths in micrometres. The screen is
curved and spans 70 degrees, so neither the Fresnel approximation nor an FFT applies.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.distance import cdist

import midbf

RADIUS, DISTANCE, HALF_ANGLE = 10, 250, 35
K = 2 * np.pi / 0.633  # a helium-neon laser

steps = RADIUS * (np.arange(-64, 64) + 0.5) / 64
plane = steps + 1j * steps[:, None]
turned = plane[..., None] * np.exp(2j * np.pi * np.arange(6) / 6)
struts = ((turned.real > 0) & (abs(turned.imag) < 0.5))[..., ::2].any(axis=-1)
is_open = (turned.imag < RADIUS * np.sqrt(3) / 2).all(axis=-1) & ~struts
aperture = np.dstack([plane.real, plane.imag, np.zeros(plane.shape)])

angles = np.radians(np.linspace(-HALF_ANGLE, HALF_ANGLE, 256))
elevation, azimuth = np.moveaxis(midbf.grid(angles, angles), -1, 0)
screen = DISTANCE * np.dstack(  # [256, 256, 3]: its shape declares a curved grid
    [np.cos(elevation) * np.sin(azimuth), np.sin(elevation), np.cos(elevation) * np.cos(azimuth)]
)

op = midbf.factorize(
    screen,
    aperture,
    phase=lambda x, y: K * cdist(x, y),
    phase_unit="radians",
    amplitude=lambda x, y: 1 / cdist(x, y),
    tol=1e-5,
)
print(op)

# One factorization serves any mask and illumination. An image goes in, and an image comes out.
beams = {"Plane wave": is_open * 1.0, "Vortex beam": is_open * np.exp(4j * np.angle(plane))}
fields = {name: op @ beam for name, beam in beams.items()}

r = cdist(screen[::23, ::23].reshape(-1, 3), aperture[is_open])
kernel = np.exp(1j * K * r) / r
for name, field in fields.items():
    direct = kernel @ beams[name][is_open]
    error = np.linalg.norm(field[::23, ::23].ravel() - direct) / np.linalg.norm(direct)
    print(f"{name}: error against direct summation: {error:.1e}")
    assert error < 1e-5

figure, axes = plt.subplots(1, 3, figsize=(11, 3.6), layout="constrained")
axes[0].imshow(is_open, "gray", origin="lower", extent=(-RADIUS, RADIUS) * 2)
axes[0].set(title="Aperture", xlabel="micrometres")
peak = abs(fields["Plane wave"]).max()
for axis, (title, field) in zip(axes[1:], fields.items(), strict=True):
    image = 20 * np.log10(abs(field) / peak)
    extent = (-HALF_ANGLE, HALF_ANGLE) * 2
    shown = axis.imshow(image, "inferno", vmin=-60, vmax=0, origin="lower", extent=extent)
    axis.set(title=f"{title} on the screen", xlabel="azimuth (degrees)")
axes[1].set_ylabel("elevation (degrees)")
figure.colorbar(shown, label="intensity (dB)")
figure.savefig("diffraction.png", dpi=90)
