"""Progress reports, and the line on a terminal."""

import contextlib
import os
import pty
import time

import pytest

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
