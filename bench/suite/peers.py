"""Comparisons with ButterflyPACK and FINUFFT, on one thread each."""

import importlib
import importlib.util
import timeit
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .machine import gemm_rate
from .programs import Case, Programs, Record, table

DRIVER = "peers/peer_butterflypack"
RECORDED_GEMM_RATE = 37.0


class Setting(NamedTuple):
    """One of ButterflyPACK's best settings, with its figures on a Zen 4 core at that GEMM rate."""

    form: str
    leaf: int
    sampling: float
    build: float
    megabytes: float
    apply: float


CASES = {
    ("radon2d", 256, 1e-6): [Setting("tensor", 4, 0.8, 125, 3539, 0.78)],
    ("radon2d", 256, 1e-3): [Setting("tensor", 4, 0.8, 50, 1116, 0.36)],
    ("fio1d", 65536, 1e-6): [Setting("matrix", 8, 2, 30.6, 1157, 0.31)],
    ("helmholtz", 40960, 1e-6): [Setting("matrix", 128, 2, 30.6, 763, 0.112)],
    ("radon2d-unit", 256, 1e-9): [
        Setting("matrix", 64, 2, 4.4, 134, 0.029),
        Setting("matrix", 256, 2, 7.7, 78, 0.011),
    ],
}


def _peer(programs: Programs, case: tuple[str, int, float], setting: Setting) -> Record:
    if (programs.folder / DRIVER).exists():
        return programs.records(DRIVER, *case, *setting[:3])[-1]
    scale = RECORDED_GEMM_RATE / gemm_rate(programs)
    return {
        "build_seconds": setting.build * scale,
        "bytes": setting.megabytes * 1e6,
        "apply_seconds": setting.apply * scale,
    }


def butterflypack(programs: Programs) -> None:
    if not (programs.folder / DRIVER).exists():
        print(
            "ButterflyPACK is not installed: its figures are recorded ones, scaled by GEMM rate.\n"
        )

    def rows() -> Iterator[list[object]]:
        for case, settings in CASES.items():
            ours = programs.measure(Case(*case))
            runs = [_peer(programs, case, setting) for setting in settings]
            best = {key: float(min(run[key] for run in runs)) for key in runs[0]}
            mine = [ours["build"], ours["bytes"] / 1e6, ours["apply"]]
            theirs = [best["build_seconds"], best["bytes"] / 1e6, best["apply_seconds"]]
            label = [f"{case[0]} {case[1]}", case[2]]
            peak = best["peak_bytes"] / 1e6 if "peak_bytes" in best else ""
            yield [*label, "libmidbf", *mine, ours["peak"] / 1e6, ours["error"]]
            yield ["", "", "ButterflyPACK", *theirs, peak, best.get("error", "")]
            yield [
                "",
                "",
                "times better",
                *(t / m for t, m in zip(theirs, mine, strict=True)),
                "",
                "",
            ]

    table(["problem", "tol", "", "build s", "MB held", "apply s", "peak MB", "error"], rows())


def finufft(programs: Programs) -> None:
    if importlib.util.find_spec("finufft") is None:
        print("FINUFFT is not installed.")
        return
    nufft = importlib.import_module("finufft")
    n, tolerance = 64, 1e-3
    random = np.random.default_rng(0)
    x, xi = random.random((3, n**3)), n * (random.random((3, n**3)) - 0.5)
    f = np.exp(2j * np.pi * random.random(n**3))
    plan = nufft.Plan(3, 3, eps=tolerance, isign=1, nthreads=1)
    build = timeit.timeit(lambda: plan.setpts(*xi, *(2 * np.pi * x)), number=1)
    apply = min(timeit.repeat(lambda: plan.execute(f), number=1, repeat=3))
    exact = np.array([np.exp(2j * np.pi * (point @ xi)) @ f for point in x.T[:256]])
    error = float(np.linalg.norm(plan.execute(f)[:256] - exact) / np.linalg.norm(exact))
    ours = programs.measure(Case("fourier3d", n, tolerance))
    table(
        [f"fourier3d {n}, tol {tolerance}", "build s", "apply s", "error"],
        [
            ["libmidbf", ours["build"], ours["apply"], ours["error"]],
            [f"FINUFFT {nufft.__version__}, type 3", build, apply, error],
        ],
    )
