"""The steps of bench_measure for a job, through whichever midbf package is on the path."""

import json
import re
import sys
from pathlib import Path

import midbf

from .jobs import JOBS, Job
from .programs import Record
from .timing import best_of_a_turn, timed


class Measurement:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._f = job.random_vector()

    def library(self) -> Record:
        return {"library": str(Path(midbf.__file__).with_name("libmidbf.so"))}

    def build(self) -> Record:
        seconds, op = timed(self._job.factorize)
        self._workspace = op.workspace()
        counts = {key: op.statistics[key] for key in ("bytes", "gemm_flops", "entries")}
        return op.seconds | {"bases": op.seconds["build"], "build": seconds} | counts

    def apply(self) -> Record:
        return {"apply": best_of_a_turn(lambda: self._workspace.apply(self._f))}

    def error(self) -> Record:
        peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
        error = self._job.error(self._workspace.apply)
        return {"peak": 1024 * int(peak), "error": error, "tolerance": self._job.tolerance}

    def serve(self) -> None:
        for step in sys.stdin:
            print(json.dumps(getattr(self, step.strip())()), flush=True)


if __name__ == "__main__":
    Measurement(JOBS[sys.argv[1]]()).serve()
