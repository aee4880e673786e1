"""The seeded sweep over random kernels, geometries, tolerances and options."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from . import plots
from .programs import Programs, Record, table

# Faults are hunted among lower seeds, so that the library is not fitted to these.
FIRST_SEED = 7_000_000
CASES = 2000
SMALL_CASES = 100
CHUNK = 25  # cases in one process; short runs keep both processes busy to the end
PROCESSES = 2
ROUNDING = 1e-14  # below it, the reference's own error decides the figures


def _summary(kind: str, trials: list[Record]) -> list[object]:
    built = [trial for trial in trials if trial["method"]]
    ratios = [t["estimate"] / t["mean_error"] for t in built if t["mean_error"] > ROUNDING]
    methods = Counter(trial["method"] for trial in built)
    return [
        kind,
        len(trials),
        sum(trial["entries"] > 2**24 for trial in trials),
        " / ".join(str(methods[name]) for name in ("shared", "per pair", "direct", "dense")),
        methods["blocks"],
        sum(trial["check"] == "sampled" for trial in built),
        len(trials) - len(built),
        sum(trial["fault"].startswith("silent miss") for trial in built),
        *(
            max((trial[key] / trial["tolerance"] for trial in built), default="")
            for key in ("random_error", "special_error")
        ),
        f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else "",
        sum(trial["build_seconds"] for trial in trials),
    ]


def sweep(programs: Programs) -> None:
    def run(first: int) -> list[Record]:
        return programs.records("bench_accuracy", first, CHUNK)

    with ThreadPoolExecutor(PROCESSES) as pool:
        chunks = pool.map(run, range(FIRST_SEED, FIRST_SEED + CASES, CHUNK))
        trials = [trial for chunk in chunks for trial in chunk]
    faults = [trial for trial in trials if trial["fault"]]
    for trial in faults:
        print(trial)

    kinds = [kind for kind, _ in Counter(trial["kind"] for trial in trials).most_common()]
    groups = {kind: [t for t in trials if t["kind"] == kind] for kind in kinds}
    table(
        [
            "kind",
            "cases",
            "above 2^24 entries",
            "shared / per pair / direct / dense",
            "cut into blocks",
            "sampled checks",
            "refusals",
            "misses",
            "worst random input / tol",
            "worst spike or decay / tol",
            "estimate / error",
            "build s",
        ],
        (_summary(kind, group) for kind, group in (groups | {"all": trials}).items()),
    )
    print(f"{len(faults)} faults; {sum(t['seconds'] for t in trials) / 60:.0f} CPU minutes")
    plots.accuracy(groups, programs.plots / "accuracy.png")
    if faults:
        raise SystemExit("the sweep found faults")


def small(programs: Programs) -> None:
    """Default builds of small kernels, which may take five dense builds and a tenth of a second."""

    def ratio(run: Record) -> float:
        return float((run["default"] - 0.1) / run["dense"])

    runs = sorted(programs.records("bench_small", FIRST_SEED, SMALL_CASES), key=ratio)
    table(
        [f"worst of {len(runs)}", "entries", "default s", "dense s", "(default - 0.1) / dense"],
        ([r["family"], r["entries"], r["default"], r["dense"], ratio(r)] for r in runs[:-4:-1]),
    )
