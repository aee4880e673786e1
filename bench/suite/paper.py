"""The three result tables of Chen, Zhang, Ho and Yang (J. Comput. Phys. 2020), beside ours."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from . import machine
from .programs import Programs, table


class Published(NamedTuple):
    """The smallest value of each column at one size, leaving out the rows of rank 3."""

    error: float
    kernel_error: float
    path: float
    recovery: float
    factorization: float
    apply: float
    speed_up: float  # the largest


EXAMPLE_1 = {
    16: Published(2.85e-7, 2.63e-9, 7.62e-3, 8.10e-3, 2.14e-2, 2.56e-4, 2.79e1),
    64: Published(3.51e-8, 2.36e-9, 3.66e-2, 9.56e-2, 2.59e-1, 3.42e-3, 3.24e2),
    256: Published(4.12e-9, 2.23e-9, 5.14e-1, 1.27, 4.37, 4.00e-2, 5.55e3),
    1024: Published(2.76e-9, 2.29e-9, 11.0, 27.2, 87.4, 6.86e-1, 1.00e5),
}
EXAMPLE_2 = {
    16: Published(1.10e-6, 6.67e-15, 1.03e-1, 3.77e-2, 1.65, 1.60e-2, 5.35e1),
    32: Published(3.85e-8, 8.66e-15, 1.08, 2.91e-1, 19.3, 2.21e-1, 2.74e2),
    64: Published(4.91e-8, 2.04e-14, 10.9, 2.28, 137.0, 2.12, 1.87e3),
    128: Published(2.92e-9, 4.63e-14, 127.0, 23.2, 1.59e3, 20.5, 1.56e4),
}
EXAMPLE_3 = {
    640: Published(3.18e-9, 1.31e-9, 1.04e-2, 8.58e-2, 5.10e-2, 4.87e-4, 1.79e2),
    2560: Published(8.30e-9, 4.48e-9, 2.70e-2, 2.82e-1, 2.58e-1, 1.96e-3, 3.51e2),
    10240: Published(2.79e-8, 1.12e-8, 9.03e-2, 1.12, 1.05, 9.24e-3, 9.58e2),
    40960: Published(2.33e-8, 2.43e-8, 3.35e-1, 4.31, 5.61, 3.39e-2, 3.31e3),
    163840: Published(5.38e-8, 5.98e-8, 1.51, 20.9, 19.4, 1.28e-1, 1.35e4),
}
EXAMPLES = [
    ("Example 1", "radon2d-unit", "matvec", EXAMPLE_1),
    ("Example 2", "fourier3d-unit", "matvec", EXAMPLE_2),
    ("Example 3 as its authors ran it", "sphere-quarters", "matvec", EXAMPLE_3),
    # The phase is singular on the seam, so there is nothing to recover.
    ("Example 3 as written", "sphere-halves", "entries", dict(list(EXAMPLE_3.items())[:4])),
]
ROUNDING = 1e-12


def _rows(
    programs: Programs, problem: str, access: str, sizes: dict[int, Published]
) -> Iterator[list[object]]:
    for n, theirs in sizes.items():
        # We ask for the published accuracy, so that the times compare like with like.
        kernel_bound = 4 * theirs.kernel_error if theirs.kernel_error > ROUNDING else 1.0
        tolerance = min(theirs.error, kernel_bound)
        runs = programs.records("bench_paper", problem, n, tolerance, access)
        ours = {key: median(run[key] for run in runs) for key in runs[0]}
        ours["apply"] = min(run["apply"] for run in runs)
        ours["speed_up"] = ours["plain"] / ours["apply"]
        set_up = ("path", "recovery", "factorization")
        faster = sum(getattr(theirs, s) for s in set_up) / sum(ours.get(s, 0.0) for s in set_up)
        ratios = [faster, theirs.apply / ours["apply"]]
        yield [n, "libmidbf", *(ours.get(key, "") for key in Published._fields), *ratios]
        yield ["", "published", *theirs, "", ""]


def tables(programs: Programs) -> None:
    header = ["n", "", "ε^b", "ε^K", "T_path", "T_rec", "T_fac", "T_app", "T_d / T_app"]
    machine.describe(programs)
    for title, problem, access, sizes in EXAMPLES:
        print(f"## {title} (`{problem}`)\n")
        table([*header, "set-up gain", "apply gain"], _rows(programs, problem, access, sizes))
