"""Runs benchmarks and prints their tables as Markdown. docs/performance.md explains them."""

import argparse
import io
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

from . import accuracy, blocks, calibrate, fields, machine, pages, paper, peers, release, speed
from .programs import ROOT, Programs
from .timing import timed

# Later suites reuse the cases that `release` has measured.
SUITES: dict[str, Callable[[Programs], None]] = {
    "machine": machine.describe,
    "fields": fields.compare,
    "release": release.compare,
    "scale": speed.scale,
    "threads": speed.threads_and_batches,
    "largest": speed.largest,
    "blocks": blocks.compare,
    "peers": peers.butterflypack,
    "paper": paper.tables,
    "kernels": machine.kernels,
    "crossover": speed.crossover,
    "black-box": speed.black_box,
    "small": accuracy.small,
    "accuracy": accuracy.sweep,
    "calibrate": calibrate.weights,
}


class Echo(io.StringIO):
    """Keeps what is printed, and shows it at once."""

    def write(self, text: str) -> int:
        print(text, end="", file=sys.__stdout__, flush=True)
        return super().write(text)


def succeeds(name: str, programs: Programs, write: bool) -> bool:
    """Runs one suite. Its failure does not cost the others their long runs."""
    print(f"\n## {name}\n", flush=True)
    try:
        with redirect_stdout(Echo()) as output:
            seconds, _ = timed(lambda: SUITES[name](programs))
    except Exception:
        traceback.print_exc()
        return False
    print(f"{name} took {seconds:.0f} s", file=sys.stderr)
    if write:
        pages.write(name, output.getvalue())
    return True


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    names = f"{', '.join(SUITES)} (all, or with --write those that the docs quote)"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=names)
    parser.add_argument("--programs", type=Path, required=True, help="the built bench folder")
    parser.add_argument("--plots", type=Path, help="the folder for plots (that of the programs)")
    parser.add_argument("--release", type=Path, help="a folder with the release's lib/ and python/")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write", action="store_true", help="put the results into the docs")
    mode.add_argument("--only", default="", metavar="REGEX", help="the rows of a comparison to run")
    given = parser.parse_args()
    if unknown := set(given.suites) - set(SUITES):
        parser.error(f"no suite {', '.join(sorted(unknown))}; choose from {', '.join(SUITES)}")

    plots = given.plots or (ROOT / "docs/images" if given.write else given.programs)
    programs = Programs(given.programs, plots, given.release, given.only)
    chosen = given.suites or [name for name in SUITES if not given.write or pages.has_place(name)]
    in_order = [name for name in SUITES if name in chosen]
    if failed := [name for name in in_order if not succeeds(name, programs, given.write)]:
        raise SystemExit(f"failed: {', '.join(failed)}")


main()
