"""The blocks into which the library cuts a Fourier kernel that is muted along two slanted lines."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PatchCollection
from matplotlib.patches import Patch, Rectangle

import midbf

N = 4608  # up to 2**24 entries a matrix is not cut
COLOURS = {"butterfly": "C0", "low-rank": "C2", "dense": "C3", "patch": "C1"}

x, xi = np.arange(N) / N, np.arange(N) - N / 2


def phase(x, xi):
    return x * xi.T


def mute(x, xi):
    return abs(xi.T) / N < x + 0.1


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
figure, (whole, detail) = plt.subplots(1, 2, figsize=(11, 4.6), layout="constrained")
boxes = [Rectangle((b.columns[0], b.rows[0]), len(b.columns), len(b.rows)) for b in op.blocks]
colours = [COLOURS[block.type] for block in op.blocks]
for axis in whole, detail:
    axis.add_collection(PatchCollection(boxes, facecolor=colours, edgecolor="black", lw=0.3))
whole.set(xlim=(0, N), ylim=(N, 0), title="The matrix", xlabel="column", ylabel="row")
detail.set(xlim=(N / 4, 3 * N / 8), ylim=(3 * N / 16, N / 16), title="A part of its edge")
counts = {kind: count for kind, count in op.block_counts.items() if count}
keys = [Patch(color=COLOURS[kind], label=f"{count} {kind}") for kind, count in counts.items()]
detail.legend(handles=keys, loc="upper left", frameon=False)
figure.savefig("blocks.png", dpi=90)
