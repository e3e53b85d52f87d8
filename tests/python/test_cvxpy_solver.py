"""The CVXPY solver, against Clarabel on the same models."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import sonclust

TIGHT = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}


def linear_program(x, A, b):
    return cp.Problem(cp.Maximize(A[0] @ x + 7), [A[1:] @ x <= np.abs(b[1:]), cp.abs(x) <= 2])


def portfolio(x, A, b):
    return cp.Problem(cp.Minimize(cp.quad_form(x, A.T @ A) - b[:5] @ x), [cp.sum(x) == 1, x >= 0])


def lasso(x, A, b):
    return cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b) + 2 * cp.norm1(x)))


def unconstrained(x, A, b):
    return cp.Problem(cp.Minimize(cp.quad_form(x, A.T @ A) + b[:5] @ x))


def robust_fit(x, A, b):
    return cp.Problem(cp.Minimize(cp.norm(A @ x - b)), [cp.norm(x) <= 0.2, x[0] == x[1]])


def explicit_cones(x, A, b):
    cones = [cp.SOC(x[k] + 5, A[4 * k : 4 * k + 4] @ x + b[4 * k : 4 * k + 4]) for k in range(3)]
    return cp.Problem(cp.Minimize(b[:5] @ x), [*cones, cp.norm(x) <= 3])


def huber_fit(x, A, b):
    return cp.Problem(cp.Minimize(cp.sum(cp.huber(A @ x - b, 0.5))), [x >= -0.1])


def flatten(dual):
    return np.concatenate([np.ravel(part) for part in (dual if isinstance(dual, list) else [dual])])


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    "model",
    [linear_program, portfolio, lasso, unconstrained, robust_fit, explicit_cones, huber_fit],
)
def test_agrees_with_clarabel(model, seed):
    random = np.random.default_rng(seed)
    x = cp.Variable(5)
    problem = model(x, random.normal(size=(12, 5)), random.normal(size=12))

    def answer(**options):
        problem.solve(**options)
        assert problem.status == cp.OPTIMAL
        duals = [flatten(constraint.dual_value) for constraint in problem.constraints]
        return problem.solution.opt_val, np.concatenate([x.value, *duals])

    value, vectors = answer(solver=sonclust.cvxpy.Solver())
    assert problem.solver_stats.solver_name == "SONCLUST"
    expected_value, expected_vectors = answer(solver=cp.CLARABEL, **TIGHT)
    assert value == pytest.approx(expected_value, rel=1e-6, abs=1e-7)
    # On a curved boundary the vectors err by about the square root of the gap.
    assert_allclose(vectors, expected_vectors, atol=1e-3)


def test_reports_infeasible_unbounded_and_limits():
    x = cp.Variable(2)
    solver = sonclust.cvxpy.Solver()
    infeasible = cp.Problem(cp.Minimize(x[0]), [cp.norm(x) <= 1, x[1] >= 2])
    assert (infeasible.solve(solver=solver), infeasible.status) == (np.inf, cp.INFEASIBLE)
    unbounded = cp.Problem(cp.Maximize(x[0]), [cp.abs(x[1]) <= x[0]])
    assert (unbounded.solve(solver=solver), unbounded.status) == (np.inf, cp.UNBOUNDED)
    disc = cp.Problem(cp.Minimize(x[0] + 2 * x[1]), [cp.norm(x) <= 1])
    with pytest.warns(UserWarning, match="inaccurate"):
        disc.solve(solver=solver, max_iterations=1)
    assert disc.status == cp.USER_LIMIT


def test_follows_a_parameter():
    x, radius = cp.Variable(2), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(3 * x[0] + 4 * x[1]), [cp.norm(x) <= radius])
    for value in (1, 2):
        radius.value = value
        assert problem.solve(solver=sonclust.cvxpy.Solver()) == pytest.approx(-5 * value)


def test_declines_a_cone_that_it_lacks():
    x = cp.Variable()
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.exp(x) - x)).solve(solver=sonclust.cvxpy.Solver())
