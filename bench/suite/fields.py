"""libmidbf beside the tool that each applied field uses."""

from collections.abc import Iterator

from . import workers
from .programs import Programs, one_digit, table
from .repayment import Cost, verdict

JOBS = "hyperbolic_radon parabolic_radon sar mri radio diffraction nufft wave"


def compare(programs: Programs) -> None:
    def rows(contest: workers.Worker) -> Iterator[list[object]]:
        for job in programs.chosen(JOBS.split()):
            run = contest.ask(job)
            ours = Cost(*run["cost"])
            left = [job, one_digit(run["tolerance"]), run["applies"], *ours, run["default"]]
            for tool in run["tools"]:
                theirs = Cost(*tool["cost"])
                figures = round(theirs.set_up, 3), theirs.apply, one_digit(tool["difference"])
                yield [*left, tool["name"], *figures, f"**{verdict(ours, theirs)}**"]
                left = [""] * len(left)

    ours = ["job", "tol", "`applies`", "build s", "apply s", "default apply s"]
    theirs = ["tool", "its set-up s", "its apply s", "results differ by", "products to repay"]
    with workers.python("contest", workers.current(programs)) as contest:
        table([*ours, *theirs], rows(contest))
