"""From points and a description of K to an operator or a recovered kernel."""

from __future__ import annotations  # so that help() shows ArrayLike, and not its expansion

from typing import Any, Unpack, cast

from numpy.typing import ArrayLike

from ._callbacks import Callbacks
from ._errors import ArgumentError
from ._kernels import Description, create_kernel
from ._library import lib
from ._operator import Operator, factorize_kernel
from ._options import Options, build
from ._plan import Plan
from ._points import Points
from ._recovered import RecoveredKernel


class Keywords(Description, Options):
    """All that `factorize` and `recover` take by keyword."""


def factorize(x: ArrayLike, xi: ArrayLike, **keywords: Unpack[Keywords]) -> Operator:
    """Factorizes the M x N kernel ``K(x, xi) = a(x, xi) exp(2 pi i Phi(x, xi))``.

    `x` has the M row points and `xi` the N column points, each as ``[count, d]`` with d from 1 to
    4, or as ``[count]``. With a phase, data that belongs to a point may follow its position, up to
    16 coordinates in all. Points given as ``[n1, n2, ..., d]``, as `grid` makes them, are a grid in
    index space, however it is tilted or curved. Grids are quicker to factorize, and ``op @ f``
    takes and returns arrays of their shapes. Their points are numbered as by ``reshape(-1, d)``.

    Exactly one of these keywords describes K.

    ``phase=fn``
        ``fn(x[m, d], xi[n, e])`` returns Phi, not wrapped, as ``[m, n]``. Points in one dimension
        arrive as ``[m, 1]``. This is the best choice where there is a formula.
    ``entries=fn``
        ``fn(rows[m], columns[n])`` returns those complex entries of K as ``[m, n]``.
    ``matvec=fn, rmatvec=fn``
        A black box and its adjoint, applied to one flat vector.
    ``matmat=fn, rmatmat=fn``
        The same, applied to the columns of a matrix.
    ``phase_factors=(u, v)``
        ``Phi = u @ v.T``.
    ``phase_lines=(rows, columns)``
        Two functions of a list of indices: they return ``Phi[indices, :]`` and ``Phi[:, indices]``.
    ``phase_samples=(i, Phi[i, :], j, Phi[:, j])``
        A fixed set of rows and columns.

    Keyword Args:
        amplitude: With any of the ``phase`` keywords, ``a`` as a function like ``phase``. It may be
            complex. Edges and singularities in it cost more time and memory.
        phase_unit: ``"turns"``, the default, or ``"radians"``, for ``K = a exp(i Phi)``.
        coincident: The entry where x and xi are equal in the coordinates that both have. The
            functions may give anything there, such as the ``inf`` of ``1 / r``.
        real: Factorize Re K, as for a cosine or a Bessel kernel. Real input costs one apply.
            For the real part of a product with complex data, take ``(op @ f).real`` without it.
        dtype: The type of the operator and its results: complex128 or complex64, or with `real`
            float64 or float32. Single precision needs a `tol` of at least 5e-7.
        tol: The relative 2-norm error allowed in ``K @ f`` for random f. Default 1e-6.
        threads: Threads for building and applying. The default is OpenMP's count.
        seed: The same seed gives the same bits on one machine. Default 0.
        max_memory: The bytes that the call may hold. The default is what the machine allows.
        progress: ``fn(stage, fraction)``, which stops the build by raising; True or False for a
            line on standard error or none. By default a long build shows it on a terminal.
        monitor: The same as a function of one `Progress`, which also has the fraction of the whole
            build and a forecast of its cost. It takes the place of the default line.
        keep_inexact: Go on when `tol` is out of reach, and put the best operator in the
            ``result`` of the `ToleranceError`.
        thread_safe: Let several threads call ``phase``, ``entries`` and ``amplitude`` at once.
        batch: How many vectors most applies will take together. It only guides the layout.
        applies: How many applies are expected. It only guides the layout: few favour a quick
            build, and many a quick apply. Default 100.
        check: How the error is measured. ``"complete"`` reads every entry once. ``"sampled"``
            reads a few lines and a block, and can miss a flaw in a few entries. ``"auto"`` is
            complete up to 2**24 entries, or 2**30 if a sample shows an edge. A black box's check
            is always complete, and that of ``phase_samples`` can only be sampled.
        method: ``"auto"`` serves every kernel. ``"shared"`` (a butterfly) and ``"direct"`` (a sum
            that stores nothing) need a low-rank phase; ``"per_pair"`` and ``"dense"`` do not.
        precision: ``"auto"`` allows single precision where `tol` does; ``"double"`` does not.
        unwrapping: ``"chained"``, ``"tree"`` or ``"third_order"``.
        sampling: ``"spread"`` or ``"mock_chebyshev"``.
        jump_threshold, phase_rank, phase_oversampling, basis_rank, basis_oversampling, leaf_size:
            The paper's tau, r, q, k, t and n0. By default the library chooses them.
        adaptive_rank: False makes every basis take all of `basis_rank`.

    Returns:
        An operator whose error was measured against K and meets `tol`. It keeps no callback.

    Raises:
        ToleranceError: The measured error is above `tol`.
        Error: Any other failure. An exception from a callback is passed on unchanged.
    """
    callbacks = Callbacks()
    rest: dict[str, Any] = dict(keywords)
    kernel = create_kernel(Points(x, "x"), Points(xi, "xi"), rest, callbacks)
    return factorize_kernel(kernel, cast(Options, rest), callbacks)


def recover(
    x: ArrayLike, xi: ArrayLike, *, plan: Plan | None = None, **keywords: Unpack[Keywords]
) -> RecoveredKernel:
    """Recovers a low-rank phase and amplitude that match fresh entries of K to ``tol``.

    It takes the arguments of `factorize`. A `plan` for the same points saves finding the paths.

    Raises:
        RecoveryError: The phase is undersampled or not of low rank.
        ToleranceError: The measured error is above ``tol``.
    """
    if plan is not None and not isinstance(plan, Plan):
        raise ArgumentError(f"plan must be a midbf.Plan, but is of type {type(plan).__name__}")
    callbacks = Callbacks()
    rest: dict[str, Any] = dict(keywords)
    rows, columns = Points(x, "x"), Points(xi, "xi")
    return build(
        lib.midbf_recover,
        (create_kernel(rows, columns, rest, callbacks), plan._handle if plan else None),
        cast(Options, rest),
        callbacks,
        lib.midbf_kernel_destroy,
        lambda handle: RecoveredKernel(handle, (rows.count, columns.count)),
    )
