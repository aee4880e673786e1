"""Runs jobs through libmidbf and through their fields' tools, in turn. fields.py starts it."""

import json
import math
import sys
from collections import defaultdict
from functools import partial
from statistics import median

import midbf

from .jobs import JOBS, Array, Job, relative_error
from .programs import Record
from .repayment import Cost, first_win
from .timing import best_of_a_turn, timed
from .tools import TOOLS, Task, Tool

DEFAULT_APPLIES = 100
MOST_BUILDS = 4
TURNS = 3  # of applies, after each build


class Contest:
    def __init__(self, job: Job, tools: list[Tool]) -> None:
        self.job, self.tools, self.data = job, tools, job.data()
        self.seconds: dict[tuple[str, object], list[float]] = defaultdict(list)
        self.default = self._build(DEFAULT_APPLIES)
        # The first use of each tool is not timed, since it may compile.
        self.theirs = [tool.set_up(job) for tool in tools]
        self.results = [task(self.data) for task in self.theirs]
        self.differences = self._agreement(self.default)

    def _build(self, applies: int) -> Task:
        options = {} if applies == DEFAULT_APPLIES else {"applies": applies}
        seconds, op = timed(partial(self.job.factorize, **options))
        self.seconds["set-up", applies].append(seconds)
        return partial(self.job.task, self._accurate(op))

    def _accurate(self, op: midbf.Operator) -> Task:
        times_k = op.workspace().apply
        if not (error := self.job.error(times_k)) <= self.job.tolerance:
            raise SystemExit(f"libmidbf is off by {error:.2g} against plain summation")
        return times_k

    def _agreement(self, ours: Task) -> list[float]:
        result: Array = ours(self.data)
        differences = []
        for tool, theirs in zip(self.tools, self.results, strict=True):
            differences.append(relative_error(theirs, result[:: tool.stride]))
            if not differences[-1] <= self.job.tolerance + (tool.error or self.job.tolerance):
                raise SystemExit(f"libmidbf and '{tool.name}' differ by {differences[-1]:.2g}")
        return differences

    def _time(self, key: object, task: Task, scale: float = 1) -> None:
        self.seconds["apply", key].append(scale * best_of_a_turn(partial(task, self.data)))

    def _cost(self, key: object) -> Cost:
        return Cost(median(self.seconds["set-up", key]), median(self.seconds["apply", key]))

    def _round(self, applies: int, ours: Task) -> float:
        """Times everything in turn, and returns the count of products that repays this build."""
        for tool in self.tools:
            self.seconds["set-up", tool].append(timed(partial(tool.set_up, self.job))[0])
        for turn in range(TURNS):
            self._time(applies, ours)
            if ours is not self.default:
                self._time(DEFAULT_APPLIES, self.default)
            for tool, task, result in zip(self.tools, self.theirs, self.results, strict=True):
                # An apply of a second is long enough to need no repeat.
                if turn == 0 or self.seconds["apply", tool][-1] / tool.stride < 0.5:
                    self._time(tool, task, len(self.job.x) / len(result))
        rivals = [self._cost(tool) for tool in self.tools if tool.aimed_at]
        return max(first_win(self._cost(applies), rival) for rival in rivals)

    def run(self) -> Record:
        """Sets `applies` to the count of the last build, until they agree, and reports the best."""
        applies, count = DEFAULT_APPLIES, self._round(DEFAULT_APPLIES, self.default)
        tried = {applies: count}
        if math.isfinite(count):
            count = 1
        for _ in range(MOST_BUILDS):
            if not math.isfinite(count) or count == applies:
                break
            applies = int(count)
            ours = self._build(applies)
            self._agreement(ours)
            count = tried[applies] = self._round(applies, ours)
            print(f"  applies={applies}: {self._cost(applies)}, {count} to repay", file=sys.stderr)
            if not math.isfinite(count):
                count = tried[DEFAULT_APPLIES]
        applies = min(tried, key=lambda n: (max(n, tried[n]), tried[n]))
        tools = [
            {"name": tool.name, "cost": self._cost(tool), "difference": difference}
            for tool, difference in zip(self.tools, self.differences, strict=True)
        ]
        ours_default = self._cost(DEFAULT_APPLIES).apply
        record = {"applies": applies, "cost": self._cost(applies), "default": ours_default}
        return record | {"tolerance": self.job.tolerance, "tools": tools}


if __name__ == "__main__":
    for name in map(str.strip, sys.stdin):
        print(json.dumps(Contest(JOBS[name](), TOOLS[name]).run()), flush=True)
