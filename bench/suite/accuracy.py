"""The seeded sweep over random phases, amplitudes, geometries and tolerances."""

from collections import Counter

from . import plots
from .programs import Programs
from .speed import METHODS

CASES = 300
ROUNDING = 1e-14


def sweep(programs: Programs) -> None:
    trials = programs.records("bench_accuracy", 0, CASES)
    faults = [trial for trial in trials if trial["fault"]]
    for trial in faults:
        print(trial)
    built = [trial for trial in trials if trial["method"]]
    ratios = [t["estimate"] / t["mean_error"] for t in built if t["mean_error"] > ROUNDING]
    print(
        f"{len(trials)} cases, {len(faults)} faults;",
        f"methods {dict(Counter(METHODS[trial['method']] for trial in built))}\n",
        f"largest error / tol: {max(t['random_error'] / t['tolerance'] for t in built):.2f}",
        f"for random input, {max(t['special_error'] / t['tolerance'] for t in built):.2f}",
        "for spikes and decaying spectra\n",
        f"estimate / true error: {min(ratios):.2f} to {max(ratios):.2f}",
    )
    plots.accuracy(built, programs.plots / "accuracy.png")
    if faults:
        raise SystemExit("the sweep found faults")
