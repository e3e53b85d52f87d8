"""sonclust as a solver for CVXPY: ``problem.solve(solver=sonclust.cvxpy.Solver())``."""

from typing import Any

from cvxpy import settings
from cvxpy.constraints.second_order import SOC
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from ._cones import ConeSolution, ConeSolver
from ._core import InputError

__all__ = ["Solver"]

_CONSTRAINTS: list[Any] = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC]
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "optimal_inaccurate": settings.OPTIMAL_INACCURATE,
    "primal_infeasible": settings.INFEASIBLE,
    "primal_infeasible_inaccurate": settings.INFEASIBLE_INACCURATE,
    "dual_infeasible": settings.UNBOUNDED,
    "dual_infeasible_inaccurate": settings.UNBOUNDED_INACCURATE,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
    "interrupted": settings.USER_LIMIT,
}


class Solver(ConicSolver):
    """Solves linear, quadratic and second-order cone programs.

    Further keywords of ``problem.solve`` go to `sonclust.solve`, whose whole answer is left in
    ``problem.solver_stats.extra_stats``. With ``warm_start=True``, which is CVXPY's default, a
    problem keeps its analysis from one solve to the next, and starts near its last solution.
    """

    SUPPORTED_CONSTRAINTS = _CONSTRAINTS

    # CVXPY compiles a problem again unless the solver equals that of the last solve.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "SONCLUST"

    def import_solver(self) -> None:
        """Importing this module has already loaded it."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return "@misc{sonclust, title = {sonclust: certified convex clustering}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> ConeSolution:
        sizes = data[self.DIMS]
        cones = [("zero", sizes.zero), ("nonnegative", sizes.nonneg)]
        cones += [("second_order", size) for size in sizes.soc]
        # That keyword is for CVXPY's own reductions, which pass it on all the same.
        options = {key: value for key, value in solver_opts.items() if key != "use_quad_obj"}
        options["verbose"] = verbose
        parts = {"c": data[settings.C], "A": data[settings.A], "b": data[settings.B]}
        parts["P"] = data.get(settings.P)
        cache = {} if solver_cache is None else solver_cache
        kind = (cones, options, parts["P"] is None)
        earlier_kind, solver = cache.get(self.name(), (None, None))
        try:
            if warm_start and earlier_kind == kind:
                solver.update(**parts)
            else:
                solver = ConeSolver(cones=cones, **parts, **options)
        except InputError as error:
            raise SolverError(f"sonclust refused the problem: {error}") from error
        cache[self.name()] = (kind, solver)
        solution: ConeSolution = solver.solve(warm_start=bool(warm_start))
        return solution

    def invert(self, solution: ConeSolution, inverse_data: Any) -> Any:
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(solution.z, extract_dual_value, constraints)
        if status in settings.SOLUTION_PRESENT:
            value = solution.objective + inverse_data[settings.OFFSET]
            primal = {inverse_data[self.VAR_ID]: solution.x}
            return Solution(status, value, primal, duals, statistics)
        is_proof = solution.status.startswith("primal_infeasible")
        return failure_solution(status, statistics, duals if is_proof else None)
