"""Runs the measuring programs, and prints tables."""

import json
import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar

Record = dict[str, Any]
Row = TypeVar("Row")

ROOT = Path(__file__).resolve().parents[2]
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


class Case(NamedTuple):
    """A problem of tests/problems/catalogue.cpp."""

    problem: str
    n: int
    tolerance: float

    def __str__(self) -> str:
        return f"{self.problem} {self.n}, {one_digit(self.tolerance)}"


@dataclass
class Programs:
    folder: Path
    plots: Path
    release: Path | None = None  # where the last release is, if it is not to be built
    only: str = ""  # a pattern for the rows to run
    measured: dict[Case, Record] = field(default_factory=dict)
    _outputs: dict[tuple[str, ...], str] = field(default_factory=dict)

    def chosen(self, rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if re.search(self.only, str(row))]

    def output(self, program: str, *arguments: object) -> str:
        """What a program prints. Suites that need the same measurement share one run of it."""
        command = (str(self.folder / program), *map(str, arguments))
        if command not in self._outputs:
            done = subprocess.run(
                command, env=os.environ | ONE_THREAD, capture_output=True, text=True, check=False
            )
            if done.returncode != 0:
                raise RuntimeError(f"{' '.join(command)} failed: {done.stderr}")
            self._outputs[command] = done.stdout
        return self._outputs[command]

    def records(self, program: str, *arguments: object) -> list[Record]:
        lines = self.output(program, *arguments).splitlines()
        return [json.loads(line) for line in lines if line.startswith("{")]

    def measure(self, case: Case) -> Record:
        if case not in self.measured:
            self.measured[case] = accurate(self.records("bench_measure", *case), case.tolerance)[-1]
        return self.measured[case]

    def rounds(self, what: str, problem: str, n: int, tolerance: float) -> list[Record]:
        return accurate(self.records("bench_rounds", what, problem, n, tolerance), tolerance)


def accurate(records: list[Record], tolerance: float) -> list[Record]:
    for record in records:
        if not record["error"] <= tolerance:
            raise RuntimeError(f"a result missed the tolerance of {tolerance}: {record}")
    return records


def compared(rounds: list[Record], first: str, second: str, unit: float = 1) -> list[object]:
    """The medians of two figures and of their ratio in each round, and that ratio's range."""
    ratios = [record[first] / record[second] for record in rounds]
    figures = (median(record[key] for record in rounds) / unit for key in (first, second))
    return [*figures, median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def number(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:.3g}".replace("e-0", "e-")


def one_digit(value: float) -> str:
    return f"{value:.0e}".replace("e-0", "e-")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as it has been measured."""
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(number, row)) + " |", flush=True)
    print()
