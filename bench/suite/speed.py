"""The library against itself and against its direct sum."""

from . import plots, workers
from .programs import Case, Programs, Record, accurate, compared, number, table

METHODS = {1: "shared", 2: "per pair", 3: "direct", 4: "dense"}


def _steps(programs: Programs, case: Case, threads: int, *more: str) -> Record:
    with workers.start(programs, workers.current(programs), case, threads) as worker:
        return accurate([worker.ask("build", "apply", "error", *more)], case.tolerance)[0]


def scale(programs: Programs) -> None:
    runs = {n: programs.measure(Case("radon2d", n, 1e-6)) for n in (128, 256, 512)}
    runs[1024] = last = _steps(programs, Case("radon2d", 1024, 1e-6), 1, "direct", "cancel")

    def row(n: int) -> list[object]:
        run = runs[n]
        memory = run["bytes"] / 1e6, run["peak"] / 1e6
        return [n, run["build"], *memory, run["apply"], run["direct"] / run["apply"]]

    header = ["radon2d, 1e-6", "build s", "MB held", "peak MB", "apply s", "direct sum / apply"]
    table(header, map(row, (512, 1024)))
    print(f"At n = 1024 a cancellation takes up to {last['silence'] + last['return']:.2g} s.")
    plots.scaling({n * n: run for n, run in runs.items()}, programs.plots / "scaling.png")


def largest(programs: Programs) -> None:
    run = _steps(programs, Case("radon2d", 4096, 1e-3), 2)
    print(
        f"On two threads, n = 4096 at 1e-3 builds in {number(run['build'])} s,",
        f"holds {number(run['bytes'] / 1e6)} MB, peaks at {number(run['peak'] / 1e9)} GB",
        f"and applies in {number(run['apply'])} s.",
    )


def threads_and_batches(programs: Programs) -> None:
    pairs = {
        "threads": {
            "build, two threads": ("build_1", "build_2"),
            "apply, two threads": ("apply_1", "apply_2"),
            "adjoint": ("apply_1", "adjoint_1"),
        },
        "batch": {
            "each of 16 vectors": ("single_1", "batch_1"),
            "the same, `batch=16`": ("single_1", "batch_16"),
            "one vector, `batch=16`": ("single_1", "single_16"),
        },
    }
    table(
        ["radon2d 256, 1e-6", "times faster", "range"],
        (
            [name, *compared(programs.rounds(what, "radon2d", 256, 1e-6), *keys)[2:]]
            for what, rows in pairs.items()
            for name, keys in rows.items()
        ),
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
