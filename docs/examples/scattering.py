"""Scattering of sound by a soft sphere: a boundary integral equation, solved by SciPy's GMRES.

The scattered wave is a combined layer, (D - i k S) density, and cancels the incident wave on the
surface. Lengths are in wavelengths. Each source's normal rides along as three more coordinates.
Another smooth obstacle needs only its own points, normals, areas and mean curvatures.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse.linalg import gmres
from scipy.spatial.distance import cdist
from scipy.special import eval_legendre, spherical_jn, spherical_yn

import midbf

RADIUS, COUNT, K = 1.8, 4200, 2 * np.pi

# A Fibonacci spiral, with ten points to a wavelength.
height, angle = 1 - (2 * np.arange(COUNT) + 1) / COUNT, np.pi * (1 + 5**0.5) * np.arange(COUNT)
ring = np.sqrt(1 - height**2)
normals = np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])
surface, area, curvature = RADIUS * normals, 4 * np.pi * RADIUS**2 / COUNT, 1 / RADIUS


def phase(x, y):
    return K * cdist(x, y[:, :3])


def amplitude(x, y):
    y, normal = y[:, :3], y[:, 3:]
    r, above = cdist(x, y), x @ normal.T - np.sum(y * normal, axis=1)
    return area / (4 * np.pi * r) * (above / r * (1 / r - 1j * K) - 1j * K)


def incident(points):
    return np.exp(1j * K * points[:, 0])


def series(points):
    """The exact scattered wave."""
    n, r = np.arange(int(K * RADIUS) + 20)[:, None], np.linalg.norm(points, axis=1)

    def hankel(z):
        return spherical_jn(n, z) + 1j * spherical_yn(n, z)

    weights = -(2 * n + 1) * 1j**n * spherical_jn(n, K * RADIUS) / hankel(K * RADIUS)
    return np.sum(weights * hankel(K * r) * eval_legendre(n, points[:, 0] / r), axis=0)


# The double layer's jump, and what a sum over a lattice misses of the singularity: for 1 / r
# that is 3.9 spacings.
diagonal = 0.5 - (curvature / 2 + 1j * K) * (3.9 * np.sqrt(area) + 1j * K * area) / (4 * np.pi)
sources = np.hstack([surface, normals])
layer = {"phase": phase, "phase_unit": "radians", "amplitude": amplitude, "tol": 1e-3}
op = midbf.factorize(surface, sources, coincident=diagonal, **layer)
print(op)

residuals = []
density, failed = gmres(
    op, -incident(surface), atol=0, callback=residuals.append, callback_type="pr_norm"
)
print(f"GMRES took {len(residuals)} products")
assert not failed

# Half of a plane through the axis; the picture mirrors it. The sum over the surface holds from
# about one spacing away.
x, y = np.meshgrid(np.arange(-4, 5, 0.1) + 0.05, np.arange(0, 3, 0.1) + 0.05)
outside = np.hypot(x, y) > RADIUS + np.sqrt(area)
pixels = np.column_stack([x[outside], y[outside], np.zeros(outside.sum())])
scattered = midbf.factorize(pixels, sources, applies=1, **layer) @ density
exact = series(pixels)

error = np.linalg.norm(scattered - exact) / np.linalg.norm(exact)
print(f"error against the series: {error:.1e}")
assert error < 5e-3  # the quadrature's, which is above the operator's

figure, axes = plt.subplots(1, 2, figsize=(11, 3.6), layout="constrained", sharey=True)
total = incident(pixels) + scattered
panels = [("Pressure", total.real, "RdBu_r", -2), ("Its amplitude", abs(total), "inferno", 0)]
for axis, (title, values, colours, lowest) in zip(axes, panels, strict=True):
    half = np.zeros(x.shape)
    half[outside] = values
    image = np.vstack([half[::-1], half])
    figure.colorbar(axis.imshow(image, colours, vmin=lowest, vmax=2, extent=(-4, 5, -3, 3)))
    axis.add_patch(plt.Circle((0, 0), RADIUS + np.sqrt(area), color="gray"))
    axis.set(title=title, xlabel="wavelengths")
figure.savefig("scattering.png", dpi=90)
