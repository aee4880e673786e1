"""The library against itself and against its direct sum."""

from . import plots
from .programs import Programs, Record, table

METHODS = {1: "shared", 2: "per pair", 3: "direct", 4: "dense"}
COLUMNS = ["build s", "MB held", "peak MB", "apply s", "adjoint s", "direct sum / apply", "error"]


def _figures(run: Record) -> list[float]:
    memory = [run["bytes"] / 1e6, run["peak"] / 1e6]
    times = [run["apply"], run["adjoint"], run["direct"] / run["apply"]]
    return [run["build"], *memory, *times, run["error"]]


def scale(programs: Programs) -> None:
    runs = {n: programs.measure("radon2d", n, 1e-6) for n in (64, 128, 256, 512, 1024)}
    table(["radon2d, tol 1e-6", *COLUMNS], ([n, *_figures(run)] for n, run in runs.items()))
    growth = (
        f"{key} {runs[1024][key] / runs[256][key]:.1f}" for key in ("build", "bytes", "apply")
    )
    print("Growth from n = 256 to 1024:", ", ".join(growth))
    plots.scaling({n * n: run for n, run in runs.items()}, programs.plots / "scaling.png")


def geometry(programs: Programs) -> None:
    cases = [
        ("radon2d", 256, 1e-6),
        ("radon2d-scattered", 256, 1e-6),
        ("hyperbolic", 256, 1e-6),
        ("fourier3d", 64, 1e-3),
    ]
    table(
        ["problem", "tol", *COLUMNS],
        ([f"{p} {n}", tol, *_figures(programs.measure(p, n, tol))] for p, n, tol in cases),
    )


def threads(programs: Programs) -> None:
    one, two = (programs.measure("radon2d", 256, 1e-6, threads=count) for count in (1, 2))
    table(
        ["radon2d 256, tol 1e-6", "one thread s", "two threads s", "ratio"],
        ([key, one[key], two[key], one[key] / two[key]] for key in ("build", "apply")),
    )


def batch(programs: Programs) -> None:
    runs = {k: programs.measure("radon2d", 256, 1e-6, batch=16, layout_batch=k) for k in (1, 16)}
    table(
        ["radon2d 256, tol 1e-6", "build s", "MB held", "one vector s", "each of 16 s", "ratio"],
        (
            [
                f"batch option {k}",
                *(run["build"], run["bytes"] / 1e6, run["apply"], run["batched"]),
                run["batched"] / run["apply"],
            ]
            for k, run in runs.items()
        ),
    )


def crossover(programs: Programs) -> None:
    sizes = {
        "fio1d": (16, 64, 256, 512, 1024, 4096),
        "radon2d": (4, 8, 16, 32, 48, 64, 96),
        "fourier3d": (4, 8, 12, 16, 24),
    }

    def row(problem: str, n: int) -> list[object]:
        run = programs.measure(problem, n, 1e-6)
        saved = run["direct"] - run["apply"]
        repaid = (run["layout"] + run["bases"]) / saved if run["method"] == 1 and saved > 0 else ""
        ratio = run["direct"] / run["apply"]
        return [f"{problem} {n}", METHODS[run["method"]], run["apply"], ratio, repaid]

    table(
        ["tol 1e-6", "method", "apply s", "direct sum / apply", "applies to repay the build"],
        (row(problem, n) for problem, ns in sizes.items() for n in ns),
    )


def black_box(programs: Programs) -> None:
    runs = ((n, programs.records("bench_black_box", n)[-1]) for n in (64, 512))
    table(
        ["radon2d, tol 1e-6", "operator applications", "error"],
        ([n, run["applications"], run["error"]] for n, run in runs),
    )
