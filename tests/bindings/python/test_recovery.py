"""Recovery by itself."""

import numpy as np
import pytest

import midbf
from problem import XI, F, K, M, N, X, amplitude, difference, phase


def test_the_factors_rebuild_the_kernel():
    exact = amplitude(X[:, None], XI[:, None]) * K
    kernel = midbf.recover(X, XI, entries=lambda i, j: exact[np.ix_(i, j)], tol=1e-8)
    (u, v), (p, q), (s, t) = kernel.phase_factors, kernel.amplitude_factors, kernel.scales
    assert (u.shape, q.shape) == ((M, kernel.phase_rank), (N, kernel.amplitude_rank))
    assert difference(np.outer(s, t) * (p @ q.T) * np.exp(2j * np.pi * u @ v.T), exact) < 1e-8
    assert difference(kernel.entries([5, 1000], range(N)), exact[[5, 1000]]) < 1e-7
    assert difference(kernel.factorize(method="shared") @ F, exact @ F) < 1e-6
    assert kernel.error_estimate < 1e-8
    assert [len(side) for side in kernel.pieces] == [M, N]
    assert f"phase rank {kernel.phase_rank}" in repr(kernel)
    with pytest.raises(midbf.ArgumentError, match="there are 1536 rows"):
        kernel.entries([M], [0])


def test_a_plan_serves_several_kernels():
    plan = midbf.Plan(X, XI)
    order, parents = plan.path("columns")
    assert sorted(order) == list(range(N))
    assert parents[order[0]] == -1
    assert (abs(parents[order[1:]] - order[1:]) == 1).all()
    for exact in K, K.conj():
        kernel = midbf.recover(X, XI, plan=plan, entries=lambda i, j, k=exact: k[np.ix_(i, j)])
        assert difference(kernel.entries(range(M), range(N)), exact) < 1e-6
    with pytest.raises(midbf.ArgumentError, match="other row points"):
        midbf.recover(X + 1, XI, plan=plan, phase=phase)
