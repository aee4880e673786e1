"""After how many products one method's set-up is repaid against another."""

import math
from typing import NamedTuple


class Cost(NamedTuple):
    set_up: float
    apply: float


def first_win(ours: Cost, theirs: Cost) -> float:
    """The least count of products that we finish no later than they do, or infinity."""
    behind, gain = ours.set_up - theirs.set_up, theirs.apply - ours.apply
    if behind <= gain:
        return 1
    return math.ceil(behind / gain) if gain > 0 else math.inf


def verdict(ours: Cost, theirs: Cost) -> str:
    first = first_win(ours, theirs)
    if not math.isfinite(first):
        return "never"
    if ours.apply > theirs.apply:
        return f"{first}, lost from {first_win(theirs, ours)}"
    return str(first)
