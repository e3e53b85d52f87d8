"""The general solver on SciPy's matrices."""

import dataclasses
import pickle

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

from sonclust import ConeSolver, InputError, solve

# Minimise 3x + 4y on the unit disc.
DISC = {
    "c": [3, 4],
    "A": [[0, 0], [-1, 0], [0, -1]],
    "b": [1, 0, 0],
    "cones": [("second_order", 3)],
}


@pytest.mark.parametrize(
    "form", [np.array, scipy.sparse.csr_array, scipy.sparse.csc_matrix, scipy.sparse.coo_array]
)
def test_solves_the_disc_from_any_format(form):
    solution = solve(**DISC | {"A": form(DISC["A"])})
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(-5)
    assert_allclose(solution.x, [-0.6, -0.8], atol=1e-6)
    assert_allclose(solution.z, [5, 3, 4], atol=1e-5)


def test_takes_a_quadratic_objective_and_leaves_the_arguments_alone():
    repeated = scipy.sparse.csc_array(([1.0, 1.0], [0, 0], [0, 2]), shape=(1, 1))
    solution = solve([-6], [[1]], [1], [("nonnegative", 1)], P=repeated)
    assert_allclose([solution.x[0], solution.z[0], solution.objective], [1, 4, -5], atol=1e-6)
    assert repeated.nnz == 2


def test_proves_infeasibility():
    solution = solve([0], [[1], [-1]], [0, -1], [("nonnegative", 2)])
    assert solution.status == "primal_infeasible"
    assert_allclose(solution.z, [1, 1], atol=1e-6)


def test_a_rounded_zero_proves_nothing():
    rows = [[0, 0], [1, 1]]
    solution = solve([0, 0], rows, [0.3 - (0.1 + 0.2), 1], [("nonnegative", 2)], P=np.eye(2))
    assert (solution.status, solution.attempt, solution.attempts) == ("optimal", "equilibrated", 1)


def test_prints_only_when_asked(capfd):
    solve(**DISC)
    assert capfd.readouterr() == ("", "")
    solution = solve(**DISC, verbose=True)
    assert capfd.readouterr().out.count("\n") > solution.iterations


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cones": [("exponential", 3)]}, "second_order"),
        ({"cones": [("second_order", 2)]}, "cone"),
        ({"c": [3, np.nan]}, "finite"),
        ({"c": [3, 4j]}, "real"),
        ({"b": [[1, 0, 0]]}, "shape"),
        ({"P": -np.eye(2)}, "semidefinite"),
        ({"threads": -1}, "threads"),
        ({"step_rule": "newton"}, "mehrotra"),
    ],
)
def test_names_what_is_wrong(change, cause):
    with pytest.raises(InputError, match=cause):
        solve(**DISC | change)


def test_refuses_a_sparse_matrix_with_an_index_out_of_range():
    broken = scipy.sparse.csc_array(DISC["A"])
    broken.indices[0] = 1000
    with pytest.raises(ValueError, match="ind"):
        solve(**DISC | {"A": broken})


@pytest.mark.parametrize(
    "change",
    [{"c": [1, -2]}, {"b": [2, 1, 0]}, {"A": [[0, 0], [-1, 1], [0, -2]]}, {"P": [[9, 1], [1, 9]]}],
)
def test_an_updated_solver_gives_what_a_fresh_one_gives(change):
    solver = ConeSolver(**DISC)
    solver.solve()
    solver.update(**change)
    expected = solve(**DISC | change)
    for copy in (solver, pickle.loads(pickle.dumps(solver))):
        assert copy.solve().x.tolist() == expected.x.tolist()


def test_a_solver_keeps_its_own_data_and_survives_a_bad_update():
    c = np.array([3.0, 4.0])
    solver = ConeSolver(**DISC | {"c": c})
    c[:] = 0
    for bad in ({"b": [1, 0]}, {"c": [np.nan, 1]}, {"P": [[1, 2], [2, 1]]}):
        with pytest.raises(InputError):
            solver.update(**bad)
    solver.update(b=[2, 0, 0])
    assert solver.solve().objective == pytest.approx(-10)


def test_a_warm_start_is_quicker_and_a_cold_one_forgets_it():
    solver = ConeSolver(**DISC)
    assert solver.solve(warm_start=True).attempt == "equilibrated"
    solver.update(c=[3, 4.01])
    warm, cold = solver.solve(warm_start=True), solver.solve()
    assert (warm.status, warm.attempt, warm.attempts) == ("optimal", "warm_start", 1)
    assert warm.objective == pytest.approx(cold.objective, rel=1e-7)
    assert warm.iterations < cold.iterations
    assert cold.x.tolist() == solve(**DISC | {"c": [3, 4.01]}).x.tolist()


def test_a_warm_start_falls_back_and_may_be_given():
    solver = ConeSolver(**DISC)
    first = solver.solve()
    solver.update(b=[-1, 0, 0])
    assert solver.solve(warm_start=True).status == "primal_infeasible"
    solver.update(b=[2, 0, 0])
    assert solver.solve(warm_start=True).objective == pytest.approx(-10)
    given = solver.solve(warm_start=dataclasses.replace(first, x=2 * first.x))
    assert given.attempt == "warm_start" and given.iterations <= 2


def test_a_callback_sees_every_iterate_and_can_stop_the_solver():
    seen = []
    solution = solve(**DISC, callback=seen.append)
    assert [record.iteration for record in seen] == list(range(solution.iterations + 1))
    for name in "xsz":
        assert getattr(seen[-1], name).tolist() == getattr(solution, name).tolist()
    assert seen[1].x @ DISC["c"] == pytest.approx(seen[1].objective)
    stopped = solve(**DISC, callback=lambda record: np.bool_(record.iteration < 2))
    assert (stopped.status, stopped.iterations) == ("interrupted", 2)


def test_an_error_in_a_callback_is_raised_and_the_solver_survives():
    actions = [lambda: 1 / 0, lambda: solver.update(b=[2, 0, 0]), lambda: solver.solve()]
    solver = ConeSolver(**DISC, callback=lambda record: actions.pop(0)() if actions else None)
    for error in (ZeroDivisionError, InputError, InputError):
        with pytest.raises(error):
            solver.solve()
    assert solver.solve().objective == pytest.approx(-5)
