"""Timing within one process, as in bench/record.hpp."""

from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

Result = TypeVar("Result")
TURN = 0.1  # seconds


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def best_of_a_turn(work: Callable[[], object]) -> float:
    """The fastest of the runs that start within one turn."""
    end = perf_counter() + TURN
    best = timed(work)[0]
    while perf_counter() < end:
        best = min(best, timed(work)[0])
    return best
