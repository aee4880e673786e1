"""The comparison with ButterflyPACK, on one thread each."""

from collections.abc import Iterator
from typing import NamedTuple

from .programs import Case, Programs, Record, number, table

DRIVER = "peers/peer_butterflypack"


class Setting(NamedTuple):
    form: str
    leaf: int
    sampling: float


# Its best settings. Where the quickest build is not also the smallest, both are run.
CASES = {
    Case("radon2d", 256, 1e-6): [Setting("tensor", 4, 0.8)],
    Case("radon2d", 256, 1e-3): [Setting("tensor", 4, 0.8)],
    Case("fio1d", 65536, 1e-6): [Setting("matrix", 8, 2)],
    Case("helmholtz", 40960, 1e-6): [Setting("matrix", 128, 2)],
    Case("radon2d-unit", 256, 1e-9): [Setting("matrix", 64, 2), Setting("matrix", 256, 2)],
}


def _figures(theirs: Record, ours: Record) -> list[object]:
    def cell(key: str, unit: float = 1, less: float = 0) -> str:
        if key not in theirs:
            return ""
        figure = float(theirs[key] - less)
        return f"{number(figure / unit)} (**{number(figure / ours[key])}**)"

    builds = cell("build"), cell("build", less=theirs["callback"])
    return [*builds, cell("bytes", 1e6), cell("peak", 1e6), cell("apply"), theirs["error"]]


def hierarchy(programs: Programs, case: Case, ours: Record) -> None:
    """A sentence on its H-matrix. Callbacks are left out, as ours is in NumPy and its in C++."""
    if not (programs.folder / DRIVER).exists():
        return
    (theirs,) = programs.records(DRIVER, *case, *Setting("hierarchy", 48, 2))
    build = (theirs["build"] - theirs["callback"]) / (ours["build"] - ours["callback"])
    size, apply = (number(theirs[key] / ours[key]) for key in ("bytes", "apply"))
    print(
        f"ButterflyPACK's H-matrix takes {number(build)} times our build without callbacks,",
        f"{size} times our bytes and {apply} times our apply.",
    )


def butterflypack(programs: Programs) -> None:
    if not (programs.folder / DRIVER).exists():
        print("Not measured: CMake did not find ButterflyPACK.")
        return

    def rows() -> Iterator[list[object]]:
        for case in programs.chosen(CASES):
            ours, label = programs.measure(case), str(case)
            for setting in CASES[case]:
                runs = programs.records(DRIVER, *case, *setting)
                tensor = setting.form == "tensor"
                forms = ["tensor", "with ZFP"] if tensor else [f"leaves of {setting.leaf}"]
                for form, run in zip(forms, runs, strict=True):
                    yield [label, form, *_figures(run, ours)]
                    label = ""

    header = ["problem", "form", "build s", "without callback", "MB held", "peak MB", "apply s"]
    table([*header, "error"], rows())
