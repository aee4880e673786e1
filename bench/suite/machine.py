"""The hardware, its GEMM rate, and the rates of the SIMD kernels."""

import json
import os
import platform
import re
from pathlib import Path

from .programs import Programs, compared, table


def _rates(programs: Programs, pattern: str) -> dict[str, float]:
    """The best of five repetitions, in billions per second."""
    flags = ("--benchmark_format=json", "--benchmark_repetitions=5", "--benchmark_min_time=0.2")
    report = json.loads(programs.output("bench_kernels", f"--benchmark_filter={pattern}", *flags))
    rates: dict[str, float] = {}
    for run in report["benchmarks"]:
        if run["run_type"] == "iteration":
            rate = run.get("flops", run.get("entries")) / 1e9
            name = f"{run['name'].split('/')[0]}/{run.get('label', '')}"
            rates[name] = max(rate, rates.get(name, 0.0))
    return rates


def describe(programs: Programs) -> None:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    core = programs.output("bench_kernels", "--blas-core").strip()
    rate = _rates(programs, "blas_gemm")["blas_gemm/"]
    print(
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores;",
        f"OpenBLAS ({core}) dgemm {rate:.1f} Gflop/s on one thread.\n",
    )


def kernels(programs: Programs) -> None:
    rates = _rates(programs, "^gemm|^entries")
    names = list(dict.fromkeys(name.split("/")[0] for name in rates))
    targets = list(dict.fromkeys(name.split("/")[1] for name in rates))
    table(
        ["kernel (Gflop/s, or G entries/s)", *targets],
        ([name, *(rates[f"{name}/{target}"] for target in targets)] for name in names),
    )
    rounds = programs.records("bench_gemm", "radon2d", 256, 1e-6)
    spans = {"over the time in them": "gemm", "over the whole apply": "whole"}
    table(
        ["GEMMs of radon2d 256, tol 1e-6", "Gflop/s", "dgemm", "ratio", "range"],
        ([name, *compared(rounds, key, "blas", 1e9)] for name, key in spans.items()),
    )
