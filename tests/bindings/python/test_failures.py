"""Exceptions and signals stop a build and reach the caller."""

import faulthandler
import os
import pickle
import signal
import traceback

import numpy as np
import pytest

import midbf
from problem import PHI, XI, F, K, U, V, X, amplitude, difference, factorize, phase

CALLBACKS = {
    "phase": lambda f: {"phase": f(phase)},
    "amplitude": lambda f: {"phase": phase, "amplitude": f(amplitude)},
    "entries": lambda f: {"entries": f(lambda i, j: K[np.ix_(i, j)]), "thread_safe": True},
    "matvec": lambda f: {"matvec": f(K.dot), "rmatvec": K.conj().T.dot},
    "phase_lines": lambda f: {"phase_lines": (f(lambda i: PHI[i]), lambda j: PHI[:, j])},
    "progress": lambda f: {"phase": phase, "progress": f(lambda *_: None)},
}


@pytest.mark.parametrize("error", [StopIteration("mine"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize("keywords", CALLBACKS.values(), ids=CALLBACKS)
def test_an_exception_arrives_unchanged(keywords, error):
    def failing_later(function):
        calls = iter(range(2))

        def callback(*arguments):
            if next(calls, None) is None:
                raise error
            return function(*arguments)

        return callback

    with pytest.raises(type(error)) as caught:
        factorize(**keywords(failing_later))
    assert caught.value is error
    assert error.__context__ is None
    assert "raise error" in "".join(traceback.format_tb(error.__traceback__))


@pytest.mark.parametrize("delay", [0.02, 0.1, 0.3])
def test_ctrl_c_stops_a_build_that_has_no_callback_of_the_user(delay):
    """The signal arrives while C runs, which is when ctypes would swallow the exception."""
    x = np.random.default_rng(0).random((400_000, 2))
    stages = []
    signal.signal(signal.SIGINT, signal.default_int_handler)
    before = signal.signal(signal.SIGALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))

    def progress(stage, fraction):
        if not stages:
            signal.setitimer(signal.ITIMER_REAL, delay)
        stages.append(stage)

    try:
        with pytest.raises(KeyboardInterrupt):
            midbf.factorize(x, x, phase_factors=(x, 600 * x), progress=progress)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert "check" not in stages
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_signal_interrupts_a_callback_that_never_returns():
    def stuck(x, xi):
        signal.raise_signal(signal.SIGINT)
        pytest.fail("the callback went on")

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        factorize(phase=stuck)


def test_builds_that_yield_to_each_other_give_ctrl_c_back():
    greenlet = pytest.importorskip("greenlet")
    scheduler = greenlet.getcurrent()

    def build():
        return factorize(phase_factors=(U, V), progress=lambda *_: scheduler.switch())

    signal.signal(signal.SIGINT, signal.default_int_handler)
    builds = [greenlet.greenlet(build) for _ in range(2)]
    for waiting in builds:
        waiting.switch()
    for waiting in builds:
        while not waiting.dead:
            op = waiting.switch()
        assert op.statistics["threads"] == 1  # others could not read a stack that is swapped out
        assert difference(op @ F, K @ F) < 1e-6
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_hosts_own_signal_handler_stays(tmp_path):
    """faulthandler's is written in C, and stands in front of the interpreter's."""
    heard = []

    def progress(stage, fraction):
        if not heard:
            signal.raise_signal(signal.SIGUSR1)

    before = signal.signal(signal.SIGUSR1, lambda *_: heard.append(True))
    with open(tmp_path / "log", "w") as log:
        faulthandler.register(signal.SIGUSR1, log, all_threads=False, chain=True)
        try:
            factorize(phase_factors=(U, V), progress=progress)
            signal.raise_signal(signal.SIGUSR1)
        finally:
            faulthandler.unregister(signal.SIGUSR1)
            signal.signal(signal.SIGUSR1, before)
    assert (tmp_path / "log").read_text().count("most recent call first") == len(heard) == 2


@pytest.mark.parametrize("keep", [False, True])
def test_a_missed_tolerance_is_explained(keep):
    with pytest.raises(midbf.ToleranceError, match="1e-09 was not met") as caught:
        factorize(phase=phase, tol=1e-9, basis_rank=6, adaptive_rank=False, keep_inexact=keep)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.cause == "rank_limit"
    assert (error.result is not None) == keep
    if keep:
        assert 1e-9 < difference(error.result @ F, K @ F) < 2 * error.error_reached


def test_a_phase_that_cannot_be_recovered():
    random = np.exp(2j * np.pi * np.random.default_rng(0).random((400, 400)))
    with pytest.raises((midbf.RecoveryError, midbf.ToleranceError)) as caught:
        midbf.recover(X[:400], XI[:400], entries=lambda i, j: random[np.ix_(i, j)])
    assert caught.value.cause != "none"


def test_a_transpose_given_for_the_adjoint_is_named():
    with pytest.raises(midbf.ArgumentError, match="transpose"):
        factorize(matvec=K.dot, rmatvec=K.T.dot)


def test_a_small_kernel_without_a_phase_ends_as_its_matrix():
    random = np.exp(2j * np.pi * np.random.default_rng(0).random((400, 400)))
    op = midbf.factorize(X[:400], XI[:400], entries=lambda i, j: random[np.ix_(i, j)])
    assert op.method == "dense"
    assert difference(op @ F[:400], random @ F[:400]) < 1e-6


def test_the_memory_limit():
    with pytest.raises(MemoryError, match="limit") as caught:
        factorize(phase_factors=(U, V), max_memory=20_000)
    assert isinstance(caught.value, midbf.Error)
