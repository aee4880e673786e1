"""This tree against the last release: both built here, and taken in turn."""

import subprocess
import sys
from collections.abc import Iterator
from statistics import geometric_mean, median

from . import workers
from .programs import ROOT, Case, Programs, Record, accurate, number, table
from .workers import Version

COMMIT = "c2f2f3c"
# The rows of the geometric mean. A name stands for a job of jobs.py.
MAIN: list[Case | str] = [
    Case("radon2d", 256, 1e-6),
    Case("radon2d", 256, 1e-3),
    "sar",
    "hyperbolic_radon",
    "diffraction",
    "mri",
    "radio",
    Case("radon2d-scattered", 256, 1e-6),
]
OTHERS: list[Case | str] = [
    Case("radon2d", 200, 1e-6),
    Case("fourier3d-grid", 32, 1e-3),
    Case("fourier3d", 32, 1e-3),
    Case("fio1d", 65536, 1e-6),
    Case("helmholtz", 40960, 1e-6),
    Case("radon2d-unit", 256, 1e-9),
    Case("hyperbolic", 256, 1e-6),
]
TURNS = 5  # of applies
SHORT_BUILD = 4.0  # seconds; a slow spell can cover all of a shorter one, so both are made again


def last_release(programs: Programs) -> Version:
    folder = programs.release or ROOT / "build" / COMMIT
    if programs.release or (folder / "python").exists():
        return Version(folder / "lib", folder / "python")
    source, archive = folder / "source", folder / "source.tar"
    source.mkdir(parents=True, exist_ok=True)
    settings = ["-DCMAKE_BUILD_TYPE=Release", "-DMIDBF_BUILD_TESTS=OFF", "--log-level=WARNING"]
    commands: list[list[object]] = [
        ["git", "-C", ROOT, "archive", "--output", archive, COMMIT],
        ["tar", "-xf", archive, "-C", source],
        ["cmake", "-G", "Ninja", "-S", source, "-B", folder, *settings],
        ["cmake", "--build", folder, "--target", "midbf"],
    ]
    for command in commands:
        subprocess.run(list(map(str, command)), stdout=sys.stderr, check=True)
    return workers.packaged(source, folder / "lib", folder / "python")


def in_turn(programs: Programs, row: Case | str, old: Version, new: Version) -> Record:
    """The new version's figures, and under "gains" how many times better they are."""
    with workers.start(programs, old, row) as first, workers.start(programs, new, row) as second:
        pair = first, second
        builds = [worker.ask("build") for worker in pair]
        turns = [[worker.ask("apply")["apply"] for worker in pair] for _ in range(TURNS)]
        runs = [build | worker.ask("error") for build, worker in zip(builds, pair, strict=True)]
        short = runs[0]["build"] < SHORT_BUILD
        for run, worker, applies in zip(runs, pair, zip(*turns, strict=True), strict=True):
            accurate([run], row.tolerance if isinstance(row, Case) else run["tolerance"])
            run["apply"] = median(applies)
            if short:
                run["build"] = min(run["build"], worker.ask("build")["build"])
    for name, run in zip((COMMIT, "now"), runs, strict=True):
        figures = ", ".join(f"{key} {number(value)}" for key, value in run.items())
        print(f"  {name:7} {figures}", file=sys.stderr)
    gains = {key: runs[0][key] / runs[1][key] for key in ("build", "bytes")}
    return runs[1] | {"gains": gains | {"apply": median(then / now for then, now in turns)}}


def compare(programs: Programs) -> None:
    old, new = last_release(programs), workers.current(programs)

    def rows(group: list[Case | str]) -> Iterator[list[object]]:
        gains = []
        for row in programs.chosen(group):
            run = in_turn(programs, row, old, new)
            gains.append(run["gains"]["apply"])
            if isinstance(row, Case):
                programs.measured[row] = run
            # The fields' table has the applies of the jobs.
            apply = run["apply"] if isinstance(row, Case) else ""
            figures = [run["build"], run["bytes"] / 1e6, run["peak"] / 1e6, apply]
            yield [row, *figures, *run["gains"].values()]
        if group is MAIN and len(gains) == len(MAIN):
            yield ["**geometric mean**", *[""] * 6, geometric_mean(gains)]

    header = ["problem", "build s", "MB held", "peak MB", "apply s"]
    gains = ["build gain", "bytes gain", "apply gain"]
    table([*header, *gains], (row for group in (MAIN, OTHERS) for row in rows(group)))
