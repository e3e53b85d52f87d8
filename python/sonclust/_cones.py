"""The general solver for second-order cone programs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError


@dataclass(frozen=True, eq=False)
class ConeSolution:
    """The answer to a cone program and to its dual, in which ``Px + A'z + c = 0``.

    With the status "primal_infeasible", z is the proof: ``A'z = 0`` and ``b'z = -1``. With
    "dual_infeasible", x and s are: ``Px = 0``, ``Ax + s = 0`` and ``c'x = -1``. The other vectors
    are then NaN. With any other status but "optimal", the vectors are the best iterate.
    """

    status: str
    """One of those three, which may end in "_inaccurate"; or "iteration_limit", "time_limit",
    "stalled" or "numerical_error"."""
    x: NDArray[np.float64] = field(repr=False)
    s: NDArray[np.float64] = field(repr=False)
    z: NDArray[np.float64] = field(repr=False)
    objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    iterations: int
    seconds: float


def solve(
    c: ArrayLike,
    A: Any,
    b: ArrayLike,
    cones: Iterable[tuple[str, int]],
    *,
    P: Any = None,
    step_rule: Literal["mehrotra", "mty", "mty-narrow"] = "mehrotra",
    feasibility_tolerance: float = 1e-8,
    gap_tolerance: float = 1e-8,
    certificate_tolerance: float = 1e-8,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    verbose: bool = False,
) -> ConeSolution:
    """Minimises ``1/2 x'Px + c'x`` subject to ``Ax + s = b``, with s in the cones.

    A and P are SciPy sparse matrices or dense arrays. P is positive semidefinite, and given whole
    or as either triangle. `cones` covers the rows in order, with pairs (kind, size) of the kinds

    - "zero": ``u = 0``;
    - "nonnegative": ``u >= 0``;
    - "second_order": ``u[0] >= norm(u[1:])``;
    - "rotated": ``2 u[0] u[1] >= norm(u[2:])^2``, with ``u[0], u[1] >= 0``.
    """
    request = SimpleNamespace(
        c=_to_reals("c", np.asarray(c)),
        A=_to_sparse("A", A),
        b=_to_reals("b", np.asarray(b)),
        cones=list(cones),
        P=_to_sparse("P", np.empty((0, 0)) if P is None else P),
        step_rule=step_rule,
        feasibility_tolerance=feasibility_tolerance,
        gap_tolerance=gap_tolerance,
        certificate_tolerance=certificate_tolerance,
        max_iterations=max_iterations,
        time_limit=time_limit,
        verbose=bool(verbose),
    )
    return ConeSolution(**_core.solve_cones(request))


def _to_reals(name: str, values: Any) -> Any:
    """A copy in doubles."""
    if np.iscomplexobj(values):
        raise InputError(f"{name} must be real")
    return values.astype(np.float64)


def _to_sparse(name: str, matrix: Any) -> Any:
    """A copy whose indices C++ can trust."""
    if not scipy.sparse.issparse(matrix):
        matrix = np.asarray(matrix)
    if matrix.ndim != 2:
        raise InputError(f"{name} must be a matrix, not of the shape {matrix.shape}")
    if getattr(matrix, "format", None) in ("csr", "csc"):
        matrix.copy().check_format(full_check=True)
    if max(*matrix.shape, getattr(matrix, "nnz", matrix.size)) > np.iinfo(np.int32).max:
        raise InputError(f"{name} is too large for 32-bit indices")
    columns = scipy.sparse.csc_matrix(_to_reals(name, matrix))
    columns.sum_duplicates()
    return columns
