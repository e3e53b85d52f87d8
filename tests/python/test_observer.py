"""The callback of `cluster` sees x and delta."""

import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning

import sonclust

POINTS = np.random.default_rng(0).normal(size=(60, 2)) + 6 * (np.arange(60) % 3)[:, None]


@pytest.mark.parametrize("goal", [{"lam": 0.5}, {"clusters": 3}])
def test_the_iterates_approach_the_solution(goal, tmp_path):
    seen = []
    trace = tmp_path / "trace.csv"
    result = sonclust.cluster(POINTS, **goal, graph="knn", callback=seen.append, trace=trace)
    assert result.certified
    assert [one.iteration for one in seen] == list(range(1, len(seen) + 1))
    assert len(trace.read_text().splitlines()) == len(seen) + 1
    for one in seen:
        assert one.delta.shape == (len(result.certificate.model.edges), 2)
        assert np.linalg.norm(one.delta, axis=1).max() <= result.lam * (1 + 1e-12)
        assert np.sum((one.x - result.centroids[result.labels]) ** 2) / 2 <= one.gap + 1e-12


def test_false_stops_the_solver():
    seen = []
    with pytest.warns(ConvergenceWarning):
        result = sonclust.cluster(POINTS, lam=0.5, callback=lambda one: bool(seen.append(one)))
    assert (result.status, len(seen)) == ("interrupted", 1)


def test_an_exception_comes_through():
    with pytest.raises(ZeroDivisionError):
        sonclust.cluster(POINTS, lam=0.5, callback=lambda one: 1 / 0)
    with pytest.raises(sonclust.InputError, match="callback must be a function"):
        sonclust.cluster(POINTS, lam=0.5, callback=3)
