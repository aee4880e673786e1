"""Fits the cost model's weights to the times that bench_calibrate measures."""

import numpy as np
from numpy.typing import NDArray

from .programs import Programs, table

Vector = NDArray[np.float64]
UNIT = 20e-12  # seconds, as in src/butterfly/form/work.hpp


def _nonnegative_fit(matrix: Vector, target: Vector) -> Vector:
    """Least squares with no negative coefficient, by coordinate descent."""
    norms = np.linalg.norm(matrix, axis=0)
    gram, pull = (matrix / norms).T @ (matrix / norms), (matrix / norms).T @ target
    x = np.zeros(len(norms))
    for _ in range(10_000):
        for i in range(len(x)):
            x[i] = max(0.0, x[i] + pull[i] - gram[i] @ x)
    return np.asarray(x / norms)


def _misfit(ratios: Vector) -> list[object]:
    spread = float(np.sqrt(np.mean((ratios - 1) ** 2)))
    return [f"{spread:.0%}", f"{ratios.min():.2f} to {ratios.max():.2f}"]


def weights(programs: Programs) -> None:
    current, *runs = programs.records("bench_calibrate")
    names = [name for name in current if any(run[name] for run in runs)]
    # Divided by its time, each run asks for a sum of 1, so the errors are relative.
    rates = np.array([[run[name] / run["seconds"] for name in names] for run in runs])
    seconds = _nonnegative_fit(rates, np.ones(len(runs)))
    fitted = dict(zip(names, seconds / UNIT, strict=True))

    print("For src/butterfly/form/work.cpp:\n")
    for name, weight in fitted.items():
        print(f'    {{"{name}", {weight:.2g}}},'.replace("e+0", "e"))
    print()
    # The weights in the source fix no speed, so they get the one that suits them best.
    before = rates @ np.array([current[name] for name in names])
    before *= before.sum() / (before @ before)
    steps = np.array([run["step"] for run in runs])
    table(
        ["predicted / measured", "runs", "misfit", "range", "misfit in the source", "range"],
        (
            [step, own.sum(), *_misfit(rates[own] @ seconds), *_misfit(before[own])]
            for step, own in ((step, steps == step) for step in dict.fromkeys(steps))
        ),
    )
