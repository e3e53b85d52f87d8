"""Times 1,000 solves of a small program whose numbers change, beside Clarabel and PIQP.

Each solver is set up once, and then updated through its own Python interface. The same is then done
through CVXPY with a parameter. The solvers take turns at each program, and must agree on its value.

The changes are drawn afresh each time, or else they drift by a share of their size. The last lines
count the iterations of warm and of cold solves along such drifts. The robots of the set `control`
are run too, if its files are there: each goes through its recorded steps, again and again.
"""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
import piqp
import scipy.sparse as sp
from cone_files import Program
from cone_peers import piqp_arguments
from cvxpy.atoms.quad_form import quad_form
from quadratic_sets import read_program, with_bounds

import sonclust

SOLVES = 1000
SHARED = Path(os.environ.get("SONCLUST_SHARED", Path(__file__).resolve().parents[2] / "shared"))
Change = dict[str, Any]  # A new "b" or "c", or both.
Resolve = Callable[[Change], float]  # It returns the optimum.


def portfolio(random: np.random.Generator, assets: int = 50) -> tuple[Program, str, Any]:
    """Mean against variance, with a dense covariance. The expected returns change."""
    loadings = random.normal(size=(assets, 5))
    covariance = (loadings @ loadings.T + np.diag(random.uniform(1, 2, assets))) / 10
    rows = np.vstack([np.ones(assets), np.eye(assets)])
    lower, upper = np.r_[1, np.zeros(assets)], np.r_[1, np.full(assets, 0.2)]
    returns = random.normal(size=(SOLVES, assets)) / 10
    return with_bounds(covariance, returns[0], rows, lower, upper, 0), "c", returns


def control(random: np.random.Generator, horizon: int = 10) -> tuple[Program, str, Any]:
    """Steers 6 states to 0 with 3 bounded inputs. The first state changes."""
    states, inputs = 6, 3
    dynamics = 0.98 * np.linalg.qr(random.normal(size=(states, states)))[0]
    of_states = sp.eye(states * (horizon + 1)) - sp.kron(sp.eye(horizon + 1, k=-1), dynamics)
    of_inputs = sp.kron(sp.eye(horizon + 1, horizon, k=-1), random.normal(size=(states, inputs)))
    rows = sp.bmat([[of_states, -of_inputs], [None, sp.eye(inputs * horizon)]])
    upper = np.r_[np.zeros(of_states.shape[0]), np.full(inputs * horizon, 0.3)]
    n = rows.shape[1]
    program = with_bounds(sp.eye(n), np.zeros(n), rows, -upper, upper, 0)
    offsets = np.tile(program.b, (SOLVES, 1))
    offsets[:, :states] = random.normal(size=(SOLVES, states))
    return program, "b", offsets


def make_solver(program: Program) -> sonclust.ConeSolver:
    cones = [("zero", program.zero), ("nonnegative", program.nonnegative)]
    return sonclust.ConeSolver(program.c, program.a, program.b, cones, P=program.p)


def drift(vectors: Any, share: float) -> Any:
    """A walk that has the spread of the vectors, and steps of this share of it."""
    mean = vectors.mean(axis=0)
    walk = vectors.copy()
    for k in range(1, len(walk)):
        step = np.sqrt(1 - share**2) * (walk[k - 1] - mean) + share * (vectors[k] - mean)
        walk[k] = mean + step
    return walk


def robots() -> dict[str, list[Program]]:
    """The steps of each, which differ only in b and c."""
    steps: dict[str, list[Program]] = {}
    paths = SHARED.glob("programs/control/*.mat")
    for path in sorted(paths, key=lambda path: (len(path.stem), path.stem)):
        steps.setdefault(path.stem.rstrip("0123456789"), []).append(read_program(path))
    return steps


def with_sonclust(program: Program, warm_start: bool = False) -> Resolve:
    solver = make_solver(program)

    def resolve(change: Change) -> float:
        solver.update(**change)
        return solver.solve(warm_start).objective

    return resolve


def with_clarabel(program: Program) -> Resolve:
    cones = [clarabel.ZeroConeT(program.zero), clarabel.NonnegativeConeT(program.nonnegative)]
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.presolve_enable = False  # Its presolve forbids updates.
    upper = sp.triu(program.p, format="csc")
    solver = clarabel.DefaultSolver(upper, program.c, program.a, program.b, cones, settings)

    def resolve(change: Change) -> float:
        solver.update(**{"q" if part == "c" else "b": new for part, new in change.items()})
        return float(solver.solve().obj_val)

    return resolve


def with_piqp(program: Program, dense: bool = False) -> Resolve:
    k = program.zero
    solver = piqp.DenseSolver() if dense else piqp.SparseSolver()
    solver.setup(*piqp_arguments(program, dense))

    def resolve(change: Change) -> float:
        # Where there are equalities, only their sides change.
        if (b := change.get("b")) is not None:
            change = {"c": change.get("c")} | ({"b": b[:k]} if k else {"h_u": b})
        solver.update(**change)
        solver.solve()
        return float(solver.result.info.primal_obj)

    return resolve


def with_cvxpy(program: Program, part: str, choose_solver: Callable[[], Any]) -> Resolve:
    k = program.zero
    x = cp.Variable(len(program.c))
    parameter = cp.Parameter(len(getattr(program, part)))
    c, b = (parameter, program.b) if part == "c" else (program.c, parameter)
    objective = quad_form(x, program.p, assume_PSD=True) / 2 + c @ x
    constraints = [program.a[:k] @ x == b[:k], program.a[k:] @ x <= b[k:]]
    problem = cp.Problem(cp.Minimize(objective), constraints)

    def resolve(change: Change) -> float:
        parameter.value = change[part]
        return float(problem.solve(solver=choose_solver(), warm_start=True))

    return resolve


def compare(title: str, solvers: dict[str, Resolve], changes: list[Change]) -> None:
    seconds = dict.fromkeys(solvers, 0.0)
    for change in changes:
        values = []
        for name, resolve in solvers.items():
            start = time.perf_counter()
            values.append(resolve(change))
            seconds[name] += time.perf_counter() - start
        np.testing.assert_allclose(values, values[0], rtol=1e-5, atol=1e-6)
    cells = (f"{name} {s:.3f} s ({s / seconds['sonclust']:.2f})" for name, s in seconds.items())
    print(f"{title:24}", " | ".join(cells), flush=True)


def warm_over_cold(program: Program, part: str, vectors: Any) -> float:
    solver = make_solver(program)
    warm = cold = 0
    solver.update(**{part: vectors[0]})
    solver.solve()
    for vector in vectors[1:]:
        solver.update(**{part: vector})
        warm += solver.solve(warm_start=True).iterations
        cold += solver.solve().iterations
    return warm / cold


def main() -> None:
    direct: dict[str, Callable[[Program], Resolve]] = {
        "sonclust": with_sonclust,
        "clarabel": with_clarabel,
        "piqp": with_piqp,
        "piqp-dense": partial(with_piqp, dense=True),
    }
    warm = direct | {"sonclust": partial(with_sonclust, warm_start=True)}
    in_cvxpy: dict[str, Callable[[], Any]] = {
        "sonclust": sonclust.cvxpy.Solver,
        "clarabel": lambda: "CLARABEL",
        "piqp": lambda: "PIQP",
    }
    for make in (portfolio, control):
        program, part, vectors = make(np.random.default_rng(0))
        changes = [{part: vector} for vector in vectors]
        compare(make.__name__, {name: f(program) for name, f in direct.items()}, changes)
        solvers = {name: f(program) for name, f in warm.items()}
        compare(f"{make.__name__}, warm, 1%", solvers, [{part: v} for v in drift(vectors, 0.01)])
        solvers = {name: with_cvxpy(program, part, f) for name, f in in_cvxpy.items()}
        compare(f"{make.__name__} in CVXPY", solvers, changes)
    for robot, steps in robots().items():
        changes = [{"b": step.b, "c": step.c} for step in steps] * SOLVES
        for title, makers in ((robot, direct), (f"{robot}, warm", warm)):
            compare(title, {name: f(steps[0]) for name, f in makers.items()}, changes[:SOLVES])
    for make in (portfolio, control):
        program, part, vectors = make(np.random.default_rng(0))
        ratios = (
            f"{warm_over_cold(program, part, drift(vectors, share)):.2f} at {share:.1%}"
            for share in (0.001, 0.01, 0.1, 1)
        )
        print(f"{make.__name__}, warm iterations over cold:", ", ".join(ratios))


if __name__ == "__main__":
    main()
