"""PyLops takes an operator as it is."""

import numpy as np
import pylops
import pytest
from pylops.optimization import basic, leastsquares, sparsity

import midbf
from problem import M, N, difference, noise

AXIS = np.arange(16)
SPIKES = np.zeros((16, 12))
SPIKES[[3, 9], [4, 1]] = 1, -2


@pytest.fixture(scope="module")
def fourier():
    """Its columns are orthonormal."""
    return midbf.factorize(
        midbf.grid(AXIS / 16, AXIS / 16),
        midbf.grid(AXIS, AXIS[:12]),
        phase=lambda x, xi: x @ xi.T,
        amplitude=lambda x, xi: np.full((len(x), len(xi)), 1 / 16),
    )


def test_the_dot_test(op):
    assert pylops.utils.dottest(pylops.aslinearoperator(op), M, N, complexflag=3, rtol=1e-10)
    assert pylops.utils.dottest(op, M, N, complexflag=3, rtol=1e-10)


def test_solvers_that_take_an_image_return_one(fourier):
    for solve in basic.cgls, basic.lsqr:
        assert difference(solve(fourier, fourier @ SPIKES, niter=3)[0], SPIKES) < 1e-5


@pytest.mark.parametrize(
    "solve",
    [
        lambda op, y: sparsity.fista(op, y, niter=20, eps=1e-5),
        lambda op, y: sparsity.omp(op, y, niter_outer=2),
        lambda op, y: sparsity.irls(op, y, nouter=2, kind="model"),
        lambda op, y: leastsquares.normal_equations_inversion(op, y, None, epsI=1e-3),
        lambda op, y: leastsquares.preconditioned_inversion(op, y, 2 * pylops.Identity(192)),
    ],
)
def test_solvers_that_build_on_the_operator(fourier, solve):
    assert difference(solve(fourier, fourier @ SPIKES.ravel())[0].ravel(), SPIKES.ravel()) < 1e-3


def test_products_with_its_operators_keep_the_shapes(fourier):
    weights = noise(16, 12)
    both = fourier @ pylops.Diagonal(weights, dtype=complex)
    assert difference(both @ SPIKES, fourier @ (weights * SPIKES)) < 1e-12


@pytest.mark.parametrize(("kind", "power"), [("linear", 1), ("parabolic", 2)])
def test_delay_and_sum_is_the_adjoint_of_its_fourier_radon(kind, power):
    time, offset, slopes = 0.004 * np.arange(200), np.linspace(0, 1, 48), np.linspace(-0.2, 0.4, 40)
    stack = midbf.delay_and_sum(
        midbf.grid(slopes, time),
        offset,
        delay=lambda model, h: model[:, 1:] + model[:, :1] * h.T**power,
        dt=0.004,
        samples=200,
        band=(0, 80),
        method="shared",
    )
    theirs = pylops.signalprocessing.FourierRadon2D(
        time, offset, slopes, stack.nfft, flims=(0, len(stack.frequencies)), kind=kind
    )
    traces, model = noise(48, 200).real, noise(40, 200).real
    assert difference(stack @ traces, theirs.H @ traces) < 1e-6
    assert difference(stack.H @ model, theirs @ model) < 1e-6
    assert pylops.utils.dottest(stack, rtol=1e-10)
