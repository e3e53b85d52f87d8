"""The general solver for second-order cone programs."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import unmasked
from ._core import InputError
from ._observer import make_observer

_StepRule = Literal["mehrotra", "mty", "mty-narrow"]


@dataclass(frozen=True, eq=False)
class ConeSolution:
    """The answer to a cone program and to its dual, in which ``Px + A'z + c = 0``.

    With the status "primal_infeasible", z is the proof: ``A'z = 0`` and ``b'z = -1``. With
    "dual_infeasible", x and s are: ``Px = 0``, ``Ax + s = 0`` and ``c'x = -1``. The other vectors
    are then NaN. With any other status but "optimal", the vectors are the best iterate.
    """

    status: str
    """One of those three, which may end in "_inaccurate"; or "iteration_limit", "time_limit",
    "interrupted", "stalled" or "numerical_error"."""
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
    attempt: str = "equilibrated"
    """The attempt that found these vectors. The manual lists them."""
    attempts: int = 1
    """How many were made."""


@dataclass(frozen=True, eq=False)
class ConeIteration:
    """One iterate, as a callback sees it. The vectors are copies, in the program's own units."""

    iteration: int
    x: NDArray[np.float64] = field(repr=False)
    s: NDArray[np.float64] = field(repr=False)
    z: NDArray[np.float64] = field(repr=False)
    objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    step: float
    seconds: float


_Callback = Callable[[ConeIteration], bool | None]


class _Columns(NamedTuple):
    shape: tuple[int, int]
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: NDArray[np.float64]


class _Program(NamedTuple):
    c: NDArray[np.float64]
    A: _Columns
    b: NDArray[np.float64]
    cones: list[tuple[str, int]]
    P: _Columns


class _Settings(NamedTuple):
    step_rule: _StepRule
    feasibility_tolerance: float
    gap_tolerance: float
    certificate_tolerance: float
    max_iterations: int | None
    time_limit: float | None
    verbose: bool
    threads: int = 1
    callback: _Callback | None = None


class ConeSolver:
    """Solves a program, and then others like it. The arguments are those of `solve`.

    It keeps its own copy of the data.
    """

    _program: _Program
    _settings: _Settings
    _solver: _core.ConeSolver
    _lock: threading.RLock

    def __init__(
        self,
        c: ArrayLike,
        A: Any,
        b: ArrayLike,
        cones: Iterable[tuple[str, int]],
        *,
        P: Any = None,
        step_rule: _StepRule = "mehrotra",
        feasibility_tolerance: float = 1e-8,
        gap_tolerance: float = 1e-8,
        certificate_tolerance: float = 1e-8,
        max_iterations: int | None = None,
        time_limit: float | None = None,
        verbose: bool = False,
        threads: int = 1,
        callback: _Callback | None = None,
    ) -> None:
        quadratic = _NO_MATRIX if P is None else _to_columns("P", P)
        program = _Program(
            _to_reals("c", c), _to_columns("A", A), _to_reals("b", b), list(cones), quadratic
        )
        tolerances = (feasibility_tolerance, gap_tolerance, certificate_tolerance)
        settings = _Settings(
            step_rule, *tolerances, max_iterations, time_limit, bool(verbose), threads, callback
        )
        self.__setstate__((program, settings))

    def update(
        self,
        *,
        c: ArrayLike | None = None,
        A: Any = None,
        b: ArrayLike | None = None,
        P: Any = None,
    ) -> None:
        """Replaces the parts that are given. After an error, nothing has changed.

        The ordering and the symbolic factorisation are kept while the sparsity patterns are.
        """
        new_c = None if c is None else _to_reals("c", c)
        new_a = None if A is None else _to_columns("A", A)
        new_b = None if b is None else _to_reals("b", b)
        new_p = None if P is None else _to_columns("P", P)
        with self._lock:
            self._solver.update(new_c, new_a, new_b, new_p)
            old = self._program
            self._program = _Program(
                old.c if new_c is None else new_c,
                new_a or old.A,
                old.b if new_b is None else new_b,
                old.cones,
                new_p or old.P,
            )

    def solve(self, warm_start: bool | ConeSolution = False) -> ConeSolution:
        """Solves the program as it now stands.

        With ``warm_start=True`` it starts near the last solution, and with a `ConeSolution` near
        the x and z of that one. If that does not lead to an optimum, a cold solve follows. A cold
        solve starts from the same point, whatever came before.
        """
        observer = make_observer(self._settings.callback, ConeIteration)
        with self._lock:
            if isinstance(warm_start, ConeSolution):
                self._solver.start_from(_to_reals("x", warm_start.x), _to_reals("z", warm_start.z))
            return ConeSolution(*self._solver.solve(bool(warm_start), observer))

    def __getstate__(self) -> tuple[_Program, _Settings]:
        return self._program, self._settings

    def __setstate__(self, state: tuple[_Program, _Settings]) -> None:
        self._program, self._settings = state
        self._solver = _core.ConeSolver(*state)
        self._lock = threading.RLock()


def solve(
    c: ArrayLike,
    A: Any,
    b: ArrayLike,
    cones: Iterable[tuple[str, int]],
    *,
    P: Any = None,
    step_rule: _StepRule = "mehrotra",
    feasibility_tolerance: float = 1e-8,
    gap_tolerance: float = 1e-8,
    certificate_tolerance: float = 1e-8,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    verbose: bool = False,
    threads: int = 1,
    callback: _Callback | None = None,
) -> ConeSolution:
    """Minimises ``1/2 x'Px + c'x`` subject to ``Ax + s = b``, with s in the cones.

    A and P are SciPy sparse matrices or dense arrays. P is positive semidefinite, and given whole
    or as either triangle. `cones` covers the rows in order, with pairs (kind, size) of the kinds

    - "zero": ``u = 0``;
    - "nonnegative": ``u >= 0``;
    - "second_order": ``u[0] >= norm(u[1:])``;
    - "rotated": ``2 u[0] u[1] >= norm(u[2:])^2``, with ``u[0], u[1] >= 0``.

    `callback` is given each iterate, and stops the solver by returning False.
    """
    return ConeSolver(
        c,
        A,
        b,
        cones,
        P=P,
        step_rule=step_rule,
        feasibility_tolerance=feasibility_tolerance,
        gap_tolerance=gap_tolerance,
        certificate_tolerance=certificate_tolerance,
        max_iterations=max_iterations,
        time_limit=time_limit,
        verbose=verbose,
        threads=threads,
        callback=callback,
    ).solve()


_NO_MATRIX = _Columns((0, 0), np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0))
_MOST_INDICES = np.iinfo(np.int32).max


def _to_reals(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """A copy in doubles."""
    array = np.asarray(unmasked(name, values))
    if array.dtype.kind == "c":
        raise InputError(f"{name} must be real")
    return array.astype(np.float64)


def _to_indices(indices: NDArray[Any]) -> NDArray[np.int32]:
    """A copy, in which an index that is out of range stays so."""
    in_range = indices if indices.dtype == np.int32 else indices.clip(-1, _MOST_INDICES)
    return in_range.astype(np.int32)


def _to_columns(name: str, matrix: Any) -> _Columns:
    """A copy in compressed columns."""
    layout = matrix.format if scipy.sparse.issparse(matrix) else None
    if layout is None:
        matrix = _to_reals(name, matrix)
    if len(matrix.shape) != 2:
        raise InputError(f"{name} must be a matrix, not of the shape {matrix.shape}")
    if max(*matrix.shape, (matrix.data if layout == "csc" else matrix).size) > _MOST_INDICES:
        raise InputError(f"{name} is too large for 32-bit indices")
    if layout == "csr":  # SciPy would trust its indices in the conversion.
        matrix.copy().check_format(full_check=True)
    if layout != "csc":
        matrix = scipy.sparse.csc_matrix(matrix)
    starts, rows = _to_indices(matrix.indptr), _to_indices(matrix.indices)
    return _Columns(matrix.shape, starts, rows, _to_reals(name, matrix.data))
