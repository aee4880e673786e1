"""A rectangular Fourier integral operator, and its matrix for direct summation."""

import numpy as np

import midbf

M, N = 1536, 1200
X, XI = np.arange(M) / 2048, np.arange(N) - N // 2  # both are exact in single precision


def speed(x):
    return (2 + np.sin(2 * np.pi * x)) / 16


def phase(x, xi):
    return x * xi.T + speed(x) * abs(xi.T)


def amplitude(x, xi):
    return (1 + 1j) / (2 + x * xi.T / N)


PHI = phase(X[:, None], XI[:, None])
K = np.exp(2j * np.pi * PHI)
U, V = np.column_stack([X, speed(X)]), np.column_stack([XI, abs(XI)])


def noise(*shape):
    return np.random.default_rng(0).standard_normal((*shape, 2)) @ [1, 1j]


F, G = noise(N), noise(M)


def difference(actual, expected):
    assert actual.shape == expected.shape
    return np.linalg.norm(actual - expected) / np.linalg.norm(expected)


def factorize(x=X, xi=XI, **keywords):
    """Insists on the butterfly, which a problem this small might not get."""
    return midbf.factorize(x, xi, **{"method": "shared", **keywords})
