"""Sums of traces, against pulses that are known at every time."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import midbf
from problem import difference

DT, SAMPLES = 0.004, 300
TIME, OFFSET = DT * np.arange(SAMPLES), np.linspace(0, 1, 40)
MODEL = midbf.grid(np.linspace(-0.4, 1.5, 30), TIME)  # arrivals both before and after the record
ARRIVAL = 0.15 + 0.9 * np.random.default_rng(0).random(40)


def pulse(time):
    """A 15 Hz Ricker wavelet, which has nothing left at 75 Hz."""
    square = (np.pi * 15 * time) ** 2
    return (1 - 2 * square) * np.exp(-square)


TRACES = pulse(TIME - ARRIVAL[:, None])


def parabola(model, offset):
    return model[:, 1:] + model[:, :1] * offset.T**2


def radon(**keywords):
    given = {"x": MODEL, "sensors": OFFSET, "delay": parabola, "dt": DT, "samples": SAMPLES}
    return midbf.delay_and_sum(**{**given, "band": (0, 75), **keywords})


@pytest.fixture(scope="module")
def stack():
    return radon(method="shared")


def test_no_arrival_wraps_around(stack):
    delays = parabola(MODEL.reshape(-1, 2), OFFSET[:, None])
    assert delays.max() > 2 * TIME[-1]
    assert delays.min() < -0.3
    exact = pulse(delays - ARRIVAL).sum(axis=1).reshape(30, SAMPLES)
    assert (stack.dims, stack.dimsd, stack.dtype) == (TRACES.shape, exact.shape, np.float64)
    assert difference(stack @ TRACES, exact) < 1e-6
    assert np.array_equal(pickle.loads(pickle.dumps(stack)) @ TRACES, stack @ TRACES)
    assert np.array_equal(stack.matvec(TRACES.ravel()), (stack @ TRACES).ravel())
    both = stack @ np.stack([TRACES, 1j * TRACES], axis=-1)
    assert difference(both, np.stack([exact, 1j * exact], axis=-1)) < 1e-6


@pytest.mark.parametrize("band", [None, (0, 60), (20, 125)])
@pytest.mark.parametrize("samples", [40, 43])
def test_the_adjoint_is_exact(band, samples):
    op = radon(x=MODEL[::5, :20], band=band, samples=samples, precision="double", tol=1e-3)
    f, g = (np.random.default_rng(1).standard_normal(size) for size in op.shape[::-1])
    assert g @ (op @ f) == pytest.approx((op.H @ g) @ f, rel=1e-11)
    assert np.array_equal(op.T @ g, op.H @ g)


@pytest.mark.parametrize("samples", [48, 49])
def test_the_whole_band_gives_back_the_samples(samples):
    trace = np.random.default_rng(2).standard_normal(samples)
    op = midbf.delay_and_sum(np.arange(60), [0], delay=lambda x, s: x + s.T, dt=1, samples=samples)
    assert difference(op @ trace, np.pad(trace, (0, 60 - samples))) < 1e-6


def test_weights_a_grid_of_sensors_and_single_precision():
    sensors, axis = midbf.grid(OFFSET[:5], OFFSET[:8], [-0.1]), np.linspace(0, 0.6, 20)
    voxels = midbf.grid(axis, axis[:10], axis)
    op = radon(
        x=voxels,
        sensors=sensors[:, :, 0],
        delay=cdist,
        amplitude=lambda x, s: 1 / cdist(x, s),
        dtype=np.float32,
        tol=1e-4,
    )
    r = cdist(voxels.reshape(-1, 3), sensors.reshape(-1, 3))
    image = op @ TRACES.reshape(5, 8, -1).astype(np.float32)
    assert image.dtype == (op.H @ image).dtype == np.float32
    assert difference(image, (pulse(r - ARRIVAL) / r).sum(axis=1).reshape(20, 10, 20)) < 1e-4


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"dt": 0}, "dt is 0"),
        ({"samples": 2.5}, "samples is 2.5"),
        ({"samples": 0}, "samples is 0"),
        ({"band": (0, 200)}, "within 0 to 125.*in Hz"),
        ({"band": (60, 20)}, "must rise"),
        ({"band": 60}, "band has shape"),
        ({"band": (10.001, 10.002)}, "widen it"),
        ({"band": (0, 0.075)}, "none of the frequencies above 0.*in Hz"),
        ({"samples": TIME}, "samples is array"),
        ({"dt": 1 / DT, "band": None}, "same unit"),
        ({"delay": lambda x, s: 2 + parabola(x, s)}, "first sample at time 0"),
        ({"sensors": []}, "sensors has shape"),
        ({"delay": 3}, "delay must be a function"),
        ({"delay": lambda x, s: parabola(x, s).T}, "the result of delay has shape"),
        ({"delay": lambda x, s: 1000 * parabola(x, s)}, "same unit"),
        ({"delay": lambda x, s: np.nan * parabola(x, s)}, "delay gave nan for the point"),
        ({"amplitude": lambda x, s: 1j * parabola(x, s)}, "amplitude must be an array of real"),
        ({"dtype": np.complex64}, "give float64 or float32"),
    ],
)
def test_a_wrong_argument_is_named_with_its_remedy(keywords, message):
    with pytest.raises(midbf.ArgumentError, match=message):
        radon(**keywords)


@pytest.mark.parametrize("keyword", [{"phase_unit": "radians"}, {"coincident": 0}, {"fs": 250}])
def test_keywords_that_would_change_the_kernel_are_refused(keyword):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{next(iter(keyword))}'"):
        radon(**keyword)


def test_saving_points_to_pickle(stack, tmp_path):
    for op in stack, stack.kernel.H, 2 * stack.kernel:
        with pytest.raises(midbf.ArgumentError, match="pickle it"):
            op.save(tmp_path / "stack")
