"""The blocks into which the library cuts a Fourier kernel that is muted along two slanted lines."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Patch, Rectangle

import midbf

N = 16384
COLOURS = {"butterfly": "C0", "low-rank": "C2", "dense": "C3", "patch": "C1"}

x, xi = np.arange(N) / N, np.arange(N) - N / 2


def phase(x, xi):
    return x * xi.T


def mute(x, xi):
    return 1.0 * (abs(xi.T) / N < x + 0.1)


op = midbf.factorize(x, xi, phase=phase, amplitude=mute, tol=1e-6)
print(op)
print(op.block_counts)

f = np.random.default_rng(0).standard_normal(N)
some = x[::127, None], xi[:, None]
direct = (mute(*some) * np.exp(2j * np.pi * phase(*some))) @ f
error = np.linalg.norm((op @ f)[::127] - direct) / np.linalg.norm(direct)
print(f"error against direct summation: {error:.1e}")
assert error < 1e-6
assert len(op.blocks) > 1

# The points are sorted, so that a block's rows and columns are ranges.
figure, axis = plt.subplots(figsize=(7, 5.4), layout="constrained")
for block in op.blocks:
    corner = min(block.columns), min(block.rows)
    sides = len(block.columns), len(block.rows)
    axis.add_patch(Rectangle(corner, *sides, fc=COLOURS[block.type], ec="black", lw=0.3))
axis.set(xlim=(0, N), ylim=(N, 0), aspect=1, xlabel="column", ylabel="row")
counts = {kind: count for kind, count in op.block_counts.items() if count}
keys = [Patch(color=COLOURS[kind], label=f"{count} {kind}") for kind, count in counts.items()]
axis.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
figure.savefig("blocks.png", dpi=90)
