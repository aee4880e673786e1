"""Kernels that no single smooth phase covers: those that are cut into blocks, and real ones."""

from collections.abc import Iterator
from typing import NamedTuple

from . import peers, release, workers
from .programs import Case, Programs, Record, accurate, number, one_digit, table
from .repayment import Cost, verdict


class Row(NamedTuple):
    """A job of block_jobs.py."""

    job: str
    size: int

    def __str__(self) -> str:
        return f"{self.job} {self.size}"


ROWS = [
    Row("sphere", 40_000),
    Row("touching_halves", 40_960),
    Row("near_screen", 256),
    Row("muted", 65_536),
]
BESIDE_FMM, LARGEST = Row("sphere", 10_000), Row("sphere", 160_000)
REAL = [Case(name, 16384, 1e-6) for name in ("cosine", "hankel", "legendre")]
KINDS = "butterfly", "low-rank", "dense", "patch"


def _measure(programs: Programs, row: Row, *more: str) -> Record:
    with workers.python("block_measure", workers.current(programs), *row) as worker:
        run = worker.ask("build", "apply", "error")
        return accurate([run], run["tolerance"])[0] | worker.ask(*more)


def _partitions(programs: Programs) -> Iterator[list[object]]:
    for row in programs.chosen(ROWS):
        run = _measure(programs, row, "direct")
        label, read = f"{row}, {one_digit(run['tolerance'])}", f"{run['read']:.1%}"
        seconds = run["callback"], run["build"] - run["callback"], run["apply"], run["direct"]
        counts = "/".join(str(run["blocks"].get(kind, 0)) for kind in KINDS)
        yield [label, run["bytes"] / 1e6, read, *seconds, one_digit(run["error"]), counts]


def _real(programs: Programs) -> Iterator[list[object]]:
    for case in programs.chosen(REAL):
        versions = release.last_release(programs), workers.current(programs)
        run = release.in_turn(programs, case, *versions)
        yield [case, run["build"], run["bytes"] / 1e6, run["apply"], *run["gains"].values()]


def compare(programs: Programs) -> None:
    seconds = ["callback s", "other build s", "apply s", "direct sum s"]
    header = ["job", "MB held", "entries read", *seconds, "error", "/".join(KINDS)]
    table(header, _partitions(programs))

    for row in programs.chosen([BESIDE_FMM]):
        run = _measure(programs, row, "fmm")
        repaid = verdict(Cost(run["build"], run["apply"]), Cost(0, run["fmm"]))
        print(
            f"`{row}` applies {number(run['fmm'] / run['apply'])} times faster than fmm3dpy's",
            f"{number(run['fmm'])} s. Product {repaid} repays",
            f"its build of {number(run['build'])} s.",
        )
        peers.hierarchy(programs, Case(*row, run["tolerance"]), run)
    for row in programs.chosen([LARGEST]):
        run = _measure(programs, row)
        print(
            f"`{row}` builds in {number(run['build'])} s, peaks at {number(run['peak'] / 1e9)} GB",
            f"and applies in {number(run['apply'])} s.",
        )
    print()

    gains = ["build gain", "bytes gain", "apply gain"]
    table(["real entries", "build s", "MB held", "apply s", *gains], _real(programs))
