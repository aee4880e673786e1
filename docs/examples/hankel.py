"""A Hankel transform on uneven points: g(k) is the integral of f(r) J0(k r) r dr.

J0 is a sum of two waves, so it has no single phase. But it is the real part of one wave with a
smooth amplitude: J0(k r) = Re(hankel1e(0, k r) exp(i k r)). Without the amplitude it is cos(k r).
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import hankel1e

import midbf

N = 8192


def amplitude(k, r):
    z = k * r.T
    return np.where(z > 0, hankel1e(0, z), 1)  # it has no value at 0, where J0 is 1


# The trapezoidal rule in s = sqrt(r), which is of fourth order at r = 0.
s = np.arange(N) / N
r, weights = s**2, 2 * s**3 / N
k = np.arange(N, dtype=float)

op = midbf.factorize(k, r, phase=np.outer, phase_unit="radians", amplitude=amplitude, real=True)
print(op)

a = 20 - 4000j  # a chirp under a Gaussian, whose transform is another
f = np.exp(-a * r**2).real
g = op @ (weights * f)

exact = (np.exp(-(k**2) / (4 * a)) / (2 * a)).real
error = np.linalg.norm(g - exact) / np.linalg.norm(exact)
print(f"error against the exact transform: {error:.1e}")
assert error < 1e-6

figure, axes = plt.subplots(1, 2, figsize=(11, 3), layout="constrained")
axes[0].plot(r, f, linewidth=0.5)
axes[0].set(title="A chirp", xlabel="r", xlim=(0, 0.5))
axes[1].semilogy(k, abs(g), k, abs(g - exact), linewidth=0.5)
axes[1].set(title="Its Hankel transform", xlabel="k")
axes[1].legend(["magnitude", "error"], frameon=False)
figure.savefig("hankel.png", dpi=90)
