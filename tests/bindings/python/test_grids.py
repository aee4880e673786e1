"""Points as grids."""

import pickle

import numpy as np
import pytest

import midbf
from problem import difference, noise

RADIUS, ANGLE = np.moveaxis(midbf.grid(np.linspace(1, 2, 40), np.linspace(0, 1, 30)), -1, 0)
POLAR = np.stack([RADIUS * np.cos(ANGLE), RADIUS * np.sin(ANGLE)], axis=-1)
WAVES = midbf.grid(np.arange(24), np.arange(36) / 2)


def phase(x, xi):
    assert x.shape[1:] == xi.shape[1:] == (2,)
    return x @ xi.T


@pytest.fixture(scope="module")
def polar():
    return midbf.factorize(POLAR, WAVES, phase=phase, tol=1e-4, method="shared", applies=1)


def test_grid_is_the_product_of_its_axes():
    points = midbf.grid([1, 2], range(3), np.float32([5, 6, 7, 8]))
    assert points.shape == (2, 3, 4, 3)
    assert points[1, 0, 2].tolist() == [2, 0, 7]
    assert midbf.grid([1, 2]).tolist() == [[1], [2]]


def test_points_are_numbered_in_c_order_whatever_their_layout(polar):
    exact = np.exp(2j * np.pi * phase(POLAR.reshape(-1, 2), WAVES.reshape(-1, 2)))
    image = noise(24, 36)
    assert difference(polar @ image.ravel(), exact @ image.ravel()) < 1e-4
    x, xi = np.asfortranarray(POLAR), WAVES.tolist()
    again = midbf.factorize(x, xi, phase=phase, tol=1e-4, method="shared", applies=1)
    assert np.array_equal(again @ image.ravel(), polar @ image.ravel())


def test_a_curved_grid_takes_less_memory_when_it_is_declared():
    radius, angle = np.moveaxis(midbf.grid(1 + np.arange(128) / 128, np.arange(64) / 64), -1, 0)
    x = np.dstack([radius * np.cos(angle), radius * np.sin(angle)])
    xi = midbf.grid(np.arange(64) / 2, np.arange(128) / 4)
    declared, flat = (
        midbf.factorize(points, xi, phase=phase, tol=1e-4, method="shared").nbytes
        for points in (x, x.reshape(-1, 2))
    )
    assert declared < flat


def test_recovery_takes_grids():
    kernel = midbf.recover(POLAR, WAVES, phase=phase, plan=midbf.Plan(POLAR, WAVES))
    assert abs(kernel.entries([31], [38]) - np.exp(2j * np.pi * POLAR[1, 1] @ WAVES[1, 2])) < 1e-5


def test_a_grid_may_be_empty():
    assert midbf.factorize(midbf.grid([], [1, 2]), WAVES, phase=phase).shape == (0, 864)


def test_an_image_goes_in_and_an_image_comes_out(polar):
    image, result = noise(24, 36), noise(*POLAR.shape[:2])
    flat = (polar @ image.ravel()).reshape(result.shape)
    back = (polar.H @ result.ravel()).reshape(image.shape)
    workspace, out = polar.workspace(), np.empty_like(result)
    again = pickle.loads(pickle.dumps(polar))
    assert (again.dimsd, again.dims) == (result.shape, image.shape)
    for product in polar.__matmul__, polar.dot, polar, again.__matmul__, workspace.apply:
        assert np.array_equal(product(image), flat)
        assert np.array_equal(product(np.asfortranarray(image)), flat)
        assert np.array_equal(product(image.tolist()), flat)
    assert workspace.apply(image, out=out) is out
    assert np.array_equal(out, flat)
    assert np.array_equal(polar.H @ result, back)
    assert np.array_equal(workspace.apply(result, "adjoint"), back)
    assert (
        difference(polar @ np.stack([image, 2 * image], -1), np.stack([flat, 2 * flat], -1)) < 1e-6
    )


def test_operators_made_from_it_keep_the_shapes(polar):
    image = noise(24, 36)
    result = polar @ image
    assert difference((2 * polar - polar) @ image, result) < 1e-12
    assert difference((polar.H @ polar) @ image, polar.H @ result) < 1e-12
    assert difference((-polar).H @ result, -(polar.H @ result)) < 1e-12
    assert difference(polar.H.T @ image.conj(), result.conj()) < 1e-12


def test_an_image_of_another_shape_is_refused_with_the_remedy(polar):
    for call in polar.__matmul__, polar.dot, polar.workspace().apply:
        with pytest.raises(midbf.ArgumentError, match=r"\(24, 36\), so transpose it"):
            call(noise(36, 24))
        with pytest.raises(midbf.ArgumentError, match=r"must have \(864,.*\(24, 36\)"):
            call(noise(24, 6, 6))
    with pytest.raises(midbf.ArgumentError, match=r"the @ operator also takes"):
        polar.matvec(noise(24, 36))
    flat = midbf.factorize(POLAR, WAVES.reshape(-1, 2), phase=phase, tol=1e-2)
    with pytest.raises(midbf.ArgumentError, match=r"ravel\(\), or give the points in that shape"):
        flat @ noise(24, 36)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (midbf.grid, "grid takes 1 to 4 axes, but was given 0"),
        (lambda: midbf.grid([1], 2), r"axis 1 of the grid has shape \(\)"),
        (lambda: midbf.grid([1j]), "axis 0 of the grid must be an array of real numbers"),
        (lambda: midbf.Plan(np.mgrid[:9, :9], WAVES), r"x has shape \(2, 9, 9\).*\[n1, n2, ..., d"),
        (lambda: midbf.Plan(WAVES, np.ones((2,) * 6)), "xi has shape .* up to 4 axes"),
        (lambda: midbf.Plan(1.0, WAVES), r"x has shape \(\)"),
        (lambda: midbf.Plan(POLAR, WAVES, applies=-1), "applies: -1 is not"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(midbf.ArgumentError, match=message):
        call()
