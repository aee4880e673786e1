"""Progress reports, and the line on a terminal."""

import contextlib
import os
import pty
import re
import time

import numpy as np
import pytest

import midbf
from problem import factorize, phase


def slow_phase():
    """A phase whose first call outlasts the quiet start of a build."""
    pauses = iter([1.1])

    def slow(x, xi):
        time.sleep(next(pauses, 0))
        return phase(x, xi)

    return slow


def on_terminal(**keywords):
    reader, writer = pty.openpty()
    with open(writer, "w") as terminal, contextlib.redirect_stderr(terminal):
        factorize(**keywords)
        print("end", end="", file=terminal, flush=True)
        text = ""
        while not text.endswith("end"):
            text += os.read(reader, 4096).decode()
    os.close(reader)
    return text.removesuffix("end")


def test_a_callback_hears_stages_and_fractions():
    heard = []
    factorize(phase=phase, progress=lambda stage, fraction: heard.append((stage, fraction)))
    assert {"recovery", "layout", "build", "check"} <= {stage for stage, _ in heard}
    assert all(0 <= fraction <= 1 for _, fraction in heard)
    assert heard[-1] == ("check", 1)


def test_a_long_build_shows_on_a_terminal_and_clears_its_line():
    *lines, blank, rest = on_terminal(phase=slow_phase()).split("\r")
    assert lines[-1] == f"midbf: check    [{'#' * 24}] 100%"
    assert (blank, rest) == (" " * len(lines[-1]), "")


def test_false_silences_a_terminal():
    assert on_terminal(phase=slow_phase(), progress=False) == ""


@pytest.mark.parametrize("progress", [None, True])
def test_a_pipe_gets_the_line_only_on_request(capfd, progress):
    factorize(phase=slow_phase(), progress=progress)
    assert ("midbf: build" in capfd.readouterr().err) == bool(progress)


def test_a_monitor_hears_the_same_and_more():
    heard, seen = [], []
    factorize(
        phase=phase, threads=1, progress=lambda *both: heard.append(both), monitor=seen.append
    )
    assert [(now.stage, now.fraction) for now in seen] == heard
    overall = [now.overall for now in seen]
    assert overall == sorted(overall)
    assert overall[0] == 0
    assert 0.5 < overall[-2] < overall[-1] == 1
    assert seen[0].forecast == 0
    assert next(now for now in seen if now.forecast > 0).stage == "layout"


def test_a_monitor_takes_the_place_of_the_line():
    assert on_terminal(phase=slow_phase(), monitor=lambda now: None) == ""


def test_the_line_shows_the_whole_build(capfd):
    factorize(phase=phase, progress=True)
    shown = [int(number) for number in re.findall(r"(\d+)%", capfd.readouterr().err)]
    assert len(shown) > 3
    assert shown == sorted(shown)
    assert shown.index(100) == len(shown) - 1


@pytest.mark.parametrize("dear", [False, True])
def test_the_line_warns_of_a_dear_build_before_it_starts(capfd, dear):
    def stop_at_the_build(now):
        if now.stage == "build":
            raise InterruptedError(now.forecast)

    # Bases for each pair of tiny boxes cost far more than so small a matrix.
    x, xi = np.arange(400) / 400, np.arange(400.0)
    options = {"method": "per_pair", "leaf_size": 4} if dear else {"method": "dense"}
    with pytest.raises(InterruptedError) as stop:
        midbf.factorize(x, xi, phase=phase, progress=True, monitor=stop_at_the_build, **options)
    warned = re.search(r"layout [^\r]*%, costs about (\d+) direct sums", capfd.readouterr().err)
    (forecast,) = stop.value.args
    assert bool(warned) == (forecast > 10) == dear
    if dear:
        assert int(warned[1]) == pytest.approx(forecast, rel=0.05)
