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


def test_compiles_a_parametrised_problem_once_and_keeps_its_solver():
    x, radius = cp.Variable(2), cp.Parameter(nonneg=True, value=1)
    problem = cp.Problem(cp.Minimize(3 * x[0] + 4 * x[1]), [cp.norm(x) <= radius])

    def kept(**options):
        problem.solve(solver=sonclust.cvxpy.Solver(), **options)
        return problem._cache.param_prog, problem._solver_cache["SONCLUST"][1]

    first, second, cold = kept(), kept(), kept(warm_start=False)
    assert first[0] is second[0] is cold[0]
    assert first[1] is second[1] is not cold[1]
    with pytest.warns(UserWarning, match="inaccurate"):
        kept(max_iterations=1)


def test_starts_near_the_last_solution_unless_told_not_to():
    random = np.random.default_rng(0)
    x, b = cp.Variable(5), cp.Parameter(12, value=random.normal(size=12))
    problem = lasso(x, random.normal(size=(12, 5)), b)
    problem.solve(solver=sonclust.cvxpy.Solver())
    b.value = 1.01 * b.value
    values, iterations = [], []
    for warm_start in (True, False):
        values.append(problem.solve(solver=sonclust.cvxpy.Solver(), warm_start=warm_start))
        iterations.append(problem.solver_stats.num_iters)
    assert values[0] == pytest.approx(values[1], rel=1e-7)
    assert iterations[0] <= 0.6 * iterations[1]


def test_gives_the_proof_of_infeasibility_as_dual_values_and_keeps_the_ray():
    x = cp.Variable(2)
    low, high = x[0] >= 2, x[0] <= 1
    problem = cp.Problem(cp.Maximize(x[1]), [low, high])
    problem.solve(solver=sonclust.cvxpy.Solver())
    assert problem.status == cp.INFEASIBLE
    assert_allclose([low.dual_value, high.dual_value], [1, 1], rtol=1e-6)
    problem = cp.Problem(cp.Maximize(x[1]), [high])
    problem.solve(solver=sonclust.cvxpy.Solver())
    assert (problem.status, high.dual_value) == (cp.UNBOUNDED, None)
    assert problem.solver_stats.extra_stats.x[1] == pytest.approx(1)


def test_an_indefinite_objective_is_a_solver_error():
    x = cp.Variable(2)
    objective = cp.quad_form(x, np.array([[1, 2], [2, 1]]), assume_PSD=True)
    with pytest.raises(cp.SolverError, match="not positive semidefinite"):
        cp.Problem(cp.Minimize(objective), [x >= 0]).solve(solver=sonclust.cvxpy.Solver())


def powers(s):
    """Objectives to maximise, with constraints and optima, for amounts near s."""
    x, t, y, v, w = cp.Variable(), cp.Variable(), cp.Variable(2), cp.Variable(5), np.arange(1, 6)
    yield x - t / (4 * s), [x**2 <= t], s
    yield x, [x**2 <= s * s], s
    yield -y[0], [cp.sum_squares(y - np.array([3 * s, s])) <= 4 * s * s], -s
    yield x - 2 / 3 * x**1.5 / s**0.5, [], s / 3
    yield x - x**3 / (3 * s * s), [], 2 * s / 3
    yield -t, [x**4 <= t, x >= s], -(s**4)
    yield w @ cp.sqrt(v), [cp.sum(v) <= s], (55 * s) ** 0.5
    yield -x - s * s * cp.inv_pos(x), [], -2 * s
    yield -cp.quad_over_lin(y, x) - x, [y >= np.array([3 * s, 4 * s])], -10 * s
    yield -x, [cp.sqrt(x) >= s], -s * s
    # The other numbers of these two say nothing of s.
    yield x - t / (4 * s) + w @ v, [x**2 <= t, cp.sum_squares(v) <= 55, x >= 0], s + 55
    yield -t, [(x - 2) ** 2 <= t, x <= 1, x**2 <= 1 + s * s, x >= -s], -1


@pytest.mark.parametrize("decades", [-9, -6, 0, 3, 6, 9, 12])
def test_squares_and_powers_are_solved_at_any_scale(decades):
    for objective, constraints, optimum in powers(10.0**decades):
        problem = cp.Problem(cp.Maximize(objective), constraints)
        problem.solve(solver=sonclust.cvxpy.Solver())
        assert problem.status == cp.OPTIMAL, objective
        assert problem.solution.opt_val == pytest.approx(optimum, rel=1e-6, abs=0), objective


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("decades", [-30, -18, 15, 20, 30])
def test_past_that_range_no_status_is_false(decades):
    for objective, constraints, optimum in powers(10.0**decades):
        problem = cp.Problem(cp.Maximize(objective), constraints)
        try:
            problem.solve(solver=sonclust.cvxpy.Solver())
        except cp.SolverError:
            continue
        assert problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE, cp.USER_LIMIT), objective
        if problem.status == cp.OPTIMAL:
            assert problem.solution.opt_val == pytest.approx(optimum, rel=1e-5), objective
