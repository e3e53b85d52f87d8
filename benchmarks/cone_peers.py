"""Gives one program to a solver's Python package, and prints a line of JSON; see cone_programs.py.

Each package is imported only when it is wanted, and before the clock starts.
"""

import json
import pickle
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cone_files
import numpy as np
import quadratic_sets
import scipy.sparse as sp
from cone_files import Program


class Answer(NamedTuple):
    status: str
    objective: float  # Of the minimisation.
    iterations: int
    solution: Any = None  # Ours, which is checked.


def prepare_sonclust(program: Program, threads: int = 1) -> Callable[[], Answer]:
    import sonclust

    cones = [("zero", program.zero), ("nonnegative", program.nonnegative)]
    cones += [("second_order", size) for size in program.second_order]
    upper = sp.triu(program.p, format="csc")

    def solve() -> Answer:
        result = sonclust.solve(program.c, program.a, program.b, cones, P=upper, threads=threads)
        return Answer(result.status, result.objective, result.iterations, result)

    return solve


def piqp_arguments(program: Program, dense: bool) -> tuple[Any, ...]:
    def matrix(sparse: Any) -> Any:
        return sparse.toarray(order="F") if dense else sp.csc_matrix(sparse)

    k = program.zero
    equalities = (matrix(program.a[:k]), program.b[:k])
    inequalities = (matrix(program.a[k:]), np.full(program.nonnegative, -np.inf), program.b[k:])
    return (matrix(sp.triu(program.p)), program.c, *equalities, *inequalities)


def prepare_piqp(program: Program, dense: bool = False) -> Callable[[], Answer]:
    import piqp

    arguments = piqp_arguments(program, dense)
    names = {piqp.PIQP_SOLVED: "optimal", piqp.PIQP_PRIMAL_INFEASIBLE: "primal_infeasible"}

    def solve() -> Answer:
        solver = piqp.DenseSolver() if dense else piqp.SparseSolver()
        solver.setup(*arguments)
        status = names.get(solver.solve(), "failed")
        return Answer(status, solver.result.info.primal_obj, solver.result.info.iter)

    return solve


def prepare_highs(program: Program) -> Callable[[], Answer]:
    """Its interior-point method, with presolve and without crossover."""
    import highspy

    rows = sp.csr_matrix(program.a)
    is_bound = np.diff(rows.indptr) == 1
    bounds, kept = rows[is_bound], sp.csc_matrix(rows[~is_bound])
    is_equality = np.arange(len(program.b)) < program.zero
    limits, is_fixed = program.b[is_bound] / bounds.data, is_equality[is_bound]
    above, below = (bounds.data > 0) | is_fixed, (bounds.data < 0) | is_fixed
    lower, upper = np.full(len(program.c), -np.inf), np.full(len(program.c), np.inf)
    np.maximum.at(lower, bounds.indices[below], limits[below])
    np.minimum.at(upper, bounds.indices[above], limits[above])
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = kept.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.c, lower, upper
    lp.row_upper_ = sides = program.b[~is_bound]
    lp.row_lower_ = np.where(is_equality[~is_bound], sides, -np.inf)
    matrix = lp.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = kept.indptr, kept.indices, kept.data
    options: dict[str, Any] = {
        "output_flag": False,
        "solver": "ipm",
        "run_crossover": "off",
        "threads": 1,
    }

    def solve() -> Answer:
        solver = highspy.Highs()
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(lp)
        solver.run()
        solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        info = solver.getInfo()
        status = "optimal" if solved else "failed"
        return Answer(status, info.objective_function_value, info.ipm_iteration_count)

    return solve


def prepare_ecos(program: Program) -> Callable[[], Answer]:
    import ecos

    k = program.zero
    inequalities = (program.a[k:].tocsc(), program.b[k:])
    equalities = (program.a[:k].tocsc(), program.b[:k]) if k else ()
    dims = {"l": program.nonnegative, "q": program.second_order}
    names = {0: "optimal", 1: "primal_infeasible", 2: "dual_infeasible"}

    def solve() -> Answer:
        info = ecos.solve(program.c, *inequalities, dims, *equalities, verbose=False)["info"]
        flag = info["exitFlag"]  # Reduced accuracy adds 10.
        status = names.get(flag % 10 if flag >= 0 else flag, "failed")
        return Answer(status + "_inaccurate" * (flag >= 10), info["pcost"], info["iter"])

    return solve


def prepare_clarabel(program: Program) -> Callable[[], Answer]:
    import clarabel

    cones = [clarabel.ZeroConeT(program.zero), clarabel.NonnegativeConeT(program.nonnegative)]
    cones += [clarabel.SecondOrderConeT(size) for size in program.second_order]
    quadratic = sp.triu(program.p, format="csc")
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    names = {
        "Solved": "optimal",
        "PrimalInfeasible": "primal_infeasible",
        "DualInfeasible": "dual_infeasible",
    }

    def solve() -> Answer:
        data = (quadratic, program.c, program.a, program.b, cones)
        result = clarabel.DefaultSolver(*data, settings).solve()
        name = str(result.status)
        status = names.get(name.removeprefix("Almost"), "failed")
        status += "_inaccurate" * name.startswith("Almost")
        return Answer(status, result.obj_val, result.iterations)

    return solve


SOLVERS: dict[str, Callable[[Program], Callable[[], Answer]]] = {
    "sonclust": prepare_sonclust,
    "sonclust-2": partial(prepare_sonclust, threads=2),
    "piqp": prepare_piqp,
    "piqp-dense": partial(prepare_piqp, dense=True),
    "highs": prepare_highs,
    "ecos": prepare_ecos,
    "clarabel": prepare_clarabel,
}


def read_program(source: Path) -> Program:
    reader = quadratic_sets if source.suffix == ".mat" else cone_files
    program: Program = reader.read_program(source)
    return program


def convert(source: Path, target: Path) -> None:
    """Reading has a process of its own, lest its peak of memory hide the solver's."""
    target.write_bytes(pickle.dumps(read_program(source)))


def outside_cones(program: Program, vector: Any) -> float:
    """How far the rows after the equalities lie outside their cones."""
    linear, *blocks = np.split(
        vector[program.zero :], np.cumsum([program.nonnegative, *program.second_order])[:-1]
    )
    return float(max([0, *-linear, *(np.linalg.norm(block[1:]) - block[0] for block in blocks)]))


def largest_error(program: Program, solution: Any) -> float:
    """Of both residuals and the gap, each relative to its largest term."""

    def relative(error: float, *terms: Any) -> float:
        return float(error / max(np.abs(term).max(initial=1) for term in terms))

    x, z = solution.x, solution.z
    a_x, p_x, a_z = program.a @ x, program.p @ x, program.a.T @ z
    slack = program.b - a_x
    primal = max(np.abs(slack[: program.zero]).max(initial=0), outside_cones(program, slack))
    dual = max(np.abs(p_x + a_z + program.c).max(), outside_cones(program, z))
    gap = abs(x @ p_x + program.c @ x + program.b @ z)
    return max(
        relative(primal, a_x, program.b),
        relative(dual, p_x, a_z, program.c),
        relative(gap, x @ p_x / 2 + program.c @ x),
    )


def run(solver: str, program: Program, repeats: int) -> dict[str, Any]:
    solve = SOLVERS[solver](program)
    kilobytes_before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        status, objective, iterations, solution = solve()
        times.append(time.perf_counter() - start)
    return {
        "seconds": np.median(times),
        "error": largest_error(program, solution) if solution else 0,
        "status": status,
        "objective": program.sense * objective + program.constant,
        "constant": program.constant,
        "iterations": iterations,
        "kilobytes_before": kilobytes_before,
    }


if __name__ == "__main__":
    if sys.argv[1] == "convert":
        convert(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        given = pickle.loads(Path(sys.argv[2]).read_bytes())
        print(json.dumps(run(sys.argv[1], given, int(sys.argv[3]))))
