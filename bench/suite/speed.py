"""The library against itself and against its direct sum."""

from . import plots
from .programs import Case, Programs, Record, compared, table

METHODS = {1: "shared", 2: "per pair", 3: "direct", 4: "dense"}
COLUMNS = ["build s", "MB held", "peak MB", "apply s", "direct sum / apply", "error"]


def _figures(run: Record) -> list[float]:
    memory = [run["bytes"] / 1e6, run["peak"] / 1e6]
    times = [run["apply"], run["direct"] / run["apply"]]
    return [run["build"], *memory, *times, run["error"]]


def scale(programs: Programs) -> None:
    runs = {n: programs.measure(Case("radon2d", n, 1e-6)) for n in (64, 128, 256, 512, 1024)}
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
        ([f"{p} {n}", tol, *_figures(programs.measure(Case(p, n, tol)))] for p, n, tol in cases),
    )


def scattered(programs: Programs) -> None:
    rounds = programs.rounds("radon2d-scattered", "radon2d", 256, 1e-6)
    table(
        ["radon2d 256, tol 1e-6", "scattered s", "grid s", "ratio", "range"],
        [["apply", *compared(rounds, "first", "second")]],
    )


def threads(programs: Programs) -> None:
    rounds = programs.rounds("threads", "radon2d", 256, 1e-6)
    pairs = {
        "build: one thread, two threads": ("build_1", "build_2"),
        "apply: one thread, two threads": ("apply_1", "apply_2"),
        "one thread: adjoint, apply": ("adjoint_1", "apply_1"),
    }
    table(
        ["radon2d 256, tol 1e-6", "first s", "second s", "ratio", "range"],
        ([name, *compared(rounds, *keys)] for name, keys in pairs.items()),
    )


def batch(programs: Programs) -> None:
    rounds = programs.rounds("batch", "radon2d", 256, 1e-6)
    pairs = {
        "default options": ("batch_1", "single_1"),
        "batch option 16": ("batch_16", "single_16"),
        "batch option 16, against the default's one vector": ("batch_16", "single_1"),
    }
    table(
        ["radon2d 256, tol 1e-6", "each of 16 s", "one vector s", "ratio", "range"],
        ([name, *compared(rounds, *keys)] for name, keys in pairs.items()),
    )


def crossover(programs: Programs) -> None:
    sizes = {
        "fio1d": (16, 64, 256, 512, 1024, 4096),
        "radon2d": (4, 8, 16, 32, 48, 64, 96),
        "fourier3d": (4, 8, 12, 16, 24),
    }

    def row(problem: str, n: int) -> list[object]:
        run = programs.measure(Case(problem, n, 1e-6))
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
