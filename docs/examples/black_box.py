"""Finds the phase of an operator that can only be applied.

The black box propagates a spectrum and samples it, with FINUFFT, on a warped grid. Its phase is
warp(x) . xi + |xi| / 8. The library is told only the unwarped points.
"""

import finufft
import matplotlib.pyplot as plt
import numpy as np

import midbf

N = 96
indices = midbf.grid(range(N), range(N))
x, xi = indices / N, indices - N // 2
warp = x + 0.05 * np.sin(2 * np.pi * x[..., ::-1]) * np.cos(2 * np.pi * x)
propagator = np.exp(2j * np.pi * np.linalg.norm(xi, axis=-1) / 8)
nodes = 2 * np.pi * warp[..., 0].ravel(), 2 * np.pi * warp[..., 1].ravel()
calls = []


def matvec(f):
    calls.append("forward")
    return finufft.nufft2d2(*nodes, propagator * f.reshape(N, N), isign=1, eps=1e-11, nthreads=1)


def rmatvec(g):
    calls.append("adjoint")
    spectrum = finufft.nufft2d1(*nodes, g, (N, N), isign=-1, eps=1e-11, nthreads=1)
    return (propagator.conj() * spectrum).ravel()


kernel = midbf.recover(x, xi, matvec=matvec, rmatvec=rmatvec, tol=1e-7)
print(f"{kernel} from {len(calls)} products")

# A phase is defined only up to terms in x alone and in xi alone, which go into kernel.scales.
# Taking the column of xi = 0 and the first row as references removes them.
u, v = (factor.reshape(N, N, -1) for factor in kernel.phase_factors)
column, origin = (N // 2 + 9, N // 2 - 14), (N // 2, N // 2)
recovered = (u - u[0, 0]) @ (v[column] - v[origin])
error = abs(recovered - (warp - warp[0, 0]) @ xi[column]).max()
print(f"largest error of the unwrapped phase: {error:.1e} turns")
assert error < 1e-6

# The recovered kernel can be factorized, and then stands in for the black box.
f = np.random.default_rng(0).standard_normal(N * N)
difference = np.linalg.norm(kernel.factorize(tol=1e-5) @ f - matvec(f)) / np.linalg.norm(matvec(f))
print(f"its factorization differs from the black box by {difference:.1e}")
assert difference < 1e-5

wrapped = np.angle(matvec((indices == column).all(axis=-1)).reshape(N, N)) / (2 * np.pi)
figure, axes = plt.subplots(1, 2, figsize=(9, 3.7), layout="constrained")
panels = ("Wrapped: a column of the black box", wrapped, "twilight"), ("Recovered", recovered, None)
for axis, (title, turns, colours) in zip(axes, panels, strict=True):
    shown = axis.imshow(turns.T, colours, origin="lower", extent=(0, 1, 0, 1))
    axis.set(title=title, xlabel="$x_1$", ylabel="$x_2$")
    figure.colorbar(shown, label="phase (turns)")
whole_turns = {"levels": range(-20, 20), "colors": "white", "linewidths": 0.5, "linestyles": "-"}
axes[1].contour(x[..., 0], x[..., 1], recovered, **whole_turns)
figure.savefig("black_box.png", dpi=90)
