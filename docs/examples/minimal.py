"""g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), for 4096 values of each."""

import numpy as np

import midbf


def turns(x, xi):  # points arrive as [m, 1] and [n, 1]
    return x * xi.T + x**2 * abs(xi.T) / 4


x, xi = np.arange(4096) / 4096, np.arange(-2048, 2048)
op = midbf.factorize(x, xi, phase=turns, tol=1e-6)
f = np.cos(xi**2)
g = op @ f

direct = np.exp(2j * np.pi * turns(x[::17, None], xi[:, None])) @ f
error = np.linalg.norm(g[::17] - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-6
