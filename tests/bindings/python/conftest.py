import pytest

from problem import factorize, phase


@pytest.fixture(scope="session")
def op():
    return factorize(phase=phase, tol=1e-9)
