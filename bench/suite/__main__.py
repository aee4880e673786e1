"""Runs benchmarks and prints their tables as Markdown. docs/performance.md explains each."""

import argparse
from collections.abc import Callable
from pathlib import Path

from . import accuracy, calibrate, machine, paper, peers, release, speed
from .programs import Programs

SUITES: dict[str, Callable[[Programs], None]] = {
    "release": release.compare,
    "kernels": machine.kernels,
    "peers": peers.butterflypack,
    "finufft": peers.finufft,
    "scale": speed.scale,
    "geometry": speed.geometry,
    "scattered": speed.scattered,
    "threads": speed.threads,
    "batch": speed.batch,
    "crossover": speed.crossover,
    "black-box": speed.black_box,
    "paper": paper.tables,
    "small": accuracy.small,
    "accuracy": accuracy.sweep,
    "calibrate": calibrate.weights,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (all)")
    parser.add_argument("--programs", type=Path, required=True, help="the built bench folder")
    parser.add_argument("--plots", type=Path, help="the folder for plots (that of the programs)")
    parser.add_argument("--only", default="", metavar="REGEX", help="only the rows of such a name")
    parser.add_argument("--release", type=Path, help="a folder with the release's lib/ and python/")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite {', '.join(sorted(unknown))}; choose from {', '.join(SUITES)}")

    programs = Programs(
        arguments.programs, arguments.plots or arguments.programs, arguments.release, arguments.only
    )
    if not arguments.only:
        machine.describe(programs)
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n", flush=True)
        SUITES[name](programs)


main()
