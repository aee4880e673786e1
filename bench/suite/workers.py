"""Processes that hold a problem and take one step at a time, so that several can take turns."""

import filecmp
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

from .programs import ONE_THREAD, ROOT, Case, Programs, Record


class Version(NamedTuple):
    """The folders of one build of the library, and of its Python package."""

    library: Path
    python: Path


def packaged(source: Path, library: Path, python: Path) -> Version:
    """Puts a source tree's Python package, with the library built from it, into `python`."""
    package = python / "midbf"
    shutil.rmtree(package, ignore_errors=True)
    shutil.copytree(source / "capi/python/midbf", package)
    (package / "libmidbf.so").symlink_to(library.resolve() / "libmidbf.so")
    return Version(library, python)


def current(programs: Programs) -> Version:
    return packaged(ROOT, programs.folder.parent / "lib", programs.folder / "python")


class Worker:
    """A process that answers each line with one of JSON."""

    def __init__(self, command: Sequence[object], version: Version) -> None:
        self._command = [str(word) for word in command]
        paths = {
            "LD_LIBRARY_PATH": str(version.library.resolve()),
            "PYTHONPATH": f"{version.python.resolve()}:{ROOT / 'bench'}",
        }
        self._process = subprocess.Popen(
            self._command,
            env=os.environ | ONE_THREAD | paths,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, *steps: str) -> Record:
        """The answers to some steps, as one record."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        record: Record = {}
        for step in steps:
            print(step, file=requests, flush=True)
            if not (answer := answers.readline()):
                raise RuntimeError(f"{' '.join(self._command)} failed at the step '{step}'")
            record |= json.loads(answer)
        return record

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()


def python(module: str, version: Version, *arguments: object) -> Worker:
    return Worker([sys.executable, "-m", f"suite.{module}", *arguments], version)


def start(programs: Programs, version: Version, row: Case | str, threads: int = 1) -> Worker:
    """A worker for a case, or for the job of that name, which has that version's library."""
    if isinstance(row, Case):
        worker = Worker([programs.folder / "bench_measure", *row, threads], version)
    else:
        worker = python("measure", version, row)
    loaded = Path(worker.ask("library")["library"])
    if not filecmp.cmp(loaded, version.library / "libmidbf.so"):
        raise RuntimeError(f"{row} got {loaded}, and not the library in {version.library}")
    return worker
