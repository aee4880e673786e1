"""The plots of docs/performance.md and docs/accuracy.md."""

from pathlib import Path

from matplotlib.figure import Figure

from .programs import Record


def scaling(runs: dict[int, Record], path: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    time, memory = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    for axes, unit, curves in (
        (time, 1.0, {"build": "build", "apply": "apply"}),
        (memory, 1e6, {"peak": "peak", "bytes": "held"}),
    ):
        for key, label in curves.items():
            axes.loglog(list(runs), [run[key] / unit for run in runs.values()], "o-", label=label)
        axes.set(xlabel="points on each side", ylabel="seconds" if axes is time else "MB")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.suptitle("radon2d, tolerance 1e-6, one thread")
    figure.savefig(path, dpi=100)


def accuracy(kinds: dict[str, list[Record]], path: Path) -> None:
    figure = Figure(figsize=(9, 4), layout="constrained")
    for place, (key, title, slack) in enumerate(
        [("random_error", "random input", 1), ("special_error", "spikes and decaying spectra", 10)]
    ):
        axes = figure.add_subplot(1, 2, place + 1)
        for kind, trials in kinds.items():
            built = [trial for trial in trials if trial["method"]]
            errors = [max(trial[key], 1e-16) for trial in built]
            axes.loglog([t["tolerance"] for t in built], errors, ".", markersize=3, label=kind)
        axes.loglog([1e-12, 1e-2], [slack * 1e-12, slack * 1e-2], "k", label="the promise")
        axes.set(title=title, xlabel="requested tolerance", ylabel="achieved error")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=100)
