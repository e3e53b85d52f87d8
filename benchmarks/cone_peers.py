"""Gives one program to a solver's Python package, and prints a line of JSON; see cone_programs.py.

Each package is imported only when it is wanted, and before the clock starts.
"""

import json
import pickle
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import cone_files
import numpy as np
import quadratic_sets
import scipy.sparse as sp
from cone_files import Program

Answer = tuple[str, float, int]  # Status, objective of the minimisation, iterations.


def prepare_sonclust(program: Program) -> Callable[[], Answer]:
    import sonclust

    cones = [("zero", program.zero), ("nonnegative", program.nonnegative)]
    cones += [("second_order", size) for size in program.second_order]
    upper = sp.triu(program.p, format="csc")

    def solve() -> Answer:
        result = sonclust.solve(program.c, program.a, program.b, cones, P=upper)
        return result.status, result.objective, result.iterations

    return solve


def prepare_piqp(program: Program) -> Callable[[], Answer]:
    import piqp

    k = program.zero
    upper = sp.triu(program.p, format="csc")
    equalities = (program.a[:k].tocsc(), program.b[:k])
    inequalities = (program.a[k:].tocsc(), np.full(program.nonnegative, -np.inf), program.b[k:])
    names = {piqp.PIQP_SOLVED: "optimal", piqp.PIQP_PRIMAL_INFEASIBLE: "primal_infeasible"}

    def solve() -> Answer:
        solver = piqp.SparseSolver()
        solver.setup(upper, program.c, *equalities, *inequalities)
        status = names.get(solver.solve(), "failed")
        return status, solver.result.info.primal_obj, solver.result.info.iter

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
        return status + "_inaccurate" * (flag >= 10), info["pcost"], info["iter"]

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
        return status + "_inaccurate" * name.startswith("Almost"), result.obj_val, result.iterations

    return solve


SOLVERS = {
    "sonclust": prepare_sonclust,
    "piqp": prepare_piqp,
    "ecos": prepare_ecos,
    "clarabel": prepare_clarabel,
}


def convert(source: Path, target: Path) -> None:
    """Reading has a process of its own, lest its peak of memory hide the solver's."""
    reader = quadratic_sets if source.suffix == ".mat" else cone_files
    target.write_bytes(pickle.dumps(reader.read_program(source)))


def run(solver: str, path: Path) -> None:
    program: Program = pickle.loads(path.read_bytes())
    solve = SOLVERS[solver](program)
    kilobytes_before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.perf_counter()
    status, objective, iterations = solve()
    report = {
        "seconds": time.perf_counter() - start,
        "status": status,
        "objective": program.sense * objective + program.constant,
        "constant": program.constant,
        "iterations": iterations,
        "kilobytes_before": kilobytes_before,
    }
    print(json.dumps(report))


if __name__ == "__main__":
    if sys.argv[1] == "convert":
        convert(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        run(sys.argv[1], Path(sys.argv[2]))
