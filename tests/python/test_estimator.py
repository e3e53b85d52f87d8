"""ConvexClustering as a user of scikit-learn meets it."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import make_moons
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import sonclust
from sonclust import ConvexClustering, InputError

MOONS, CLASSES = make_moons(200, noise=0.05, random_state=1)
LINE = np.array([[0.0], [1.0], [10.0]])


def test_passes_the_checks_of_scikit_learn():
    check_estimator(ConvexClustering())


def test_finds_and_proves_the_moons():
    fitted = ConvexClustering(n_clusters=2).fit(MOONS)
    assert fitted.certified_
    assert fitted.certified_rows_.all()
    assert adjusted_rand_score(CLASSES, fitted.labels_) == 1
    assert_array_equal(ConvexClustering(lam=fitted.lam_).fit_predict(MOONS), fitted.labels_)


@pytest.mark.parametrize("solver", ["mty", "mty-narrow", "mehrotra", "admm"])
@pytest.mark.parametrize("test", ["polished", "published"])
def test_matches_the_exact_solution_on_a_line(solver, test):
    # Each cluster moves by lambda times the weight on its right less the weight on its left.
    fitted = ConvexClustering(lam=1, graph="complete", solver=solver, test=test).fit(LINE)
    assert fitted.certified_
    assert fitted.certificate_.test == test
    assert_array_equal(fitted.labels_, [0, 0, 1])
    assert_allclose(fitted.cluster_centers_, [[1.5], [8]], rtol=1e-6)
    assert fitted.objective_ == pytest.approx((1.5**2 + 0.5**2 + 2**2) / 2 + 2 * 6.5)


def test_an_integer_weight_repeats_the_row_and_zero_drops_it():
    points = MOONS[:30]
    weights = np.arange(30) % 3
    estimator = ConvexClustering(lam=0.045, graph="complete")
    repeated = pickle.loads(pickle.dumps(estimator)).fit(points.repeat(weights, axis=0))
    weighted = estimator.fit(points, sample_weight=weights)
    assert 1 < weighted.n_clusters_ < 20
    assert_array_equal(weighted.labels_.repeat(weights), repeated.labels_)
    assert_allclose(weighted.cluster_centers_, repeated.cluster_centers_, atol=1e-9)
    assert_array_equal(weighted.labels_ == -1, weights == 0)
    assert_array_equal(weighted.certified_rows_, weights > 0)


@pytest.mark.parametrize(
    "graph",
    [
        [(2, 1, 100.0), (0, 1, 0.01)],
        scipy.sparse.csr_array([[0, 0.01, 0], [0, 0, 100], [0, 0, 0]]),
        scipy.sparse.coo_matrix([[7, 0.01, 0], [0.01, 7, 100], [0, 100, 7]]),
    ],
)
def test_takes_the_users_own_graph(graph):
    assert_array_equal(ConvexClustering(lam=1, graph=graph).fit_predict(LINE), [0, 1, 1])
    without_first = ConvexClustering(lam=1, graph=graph).fit(LINE, sample_weight=[0, 1, 1])
    assert_array_equal(without_first.labels_, [-1, 0, 0])


def test_takes_data_frames_any_layout_and_pipelines():
    expected = ConvexClustering().fit_predict(MOONS)
    fitted = ConvexClustering().fit(pd.DataFrame(MOONS, columns=["across", "up"]))
    assert list(fitted.feature_names_in_) == ["across", "up"]
    assert_array_equal(fitted.labels_, expected)
    assert_array_equal(ConvexClustering().fit_predict(np.asfortranarray(MOONS)), expected)
    pipeline = make_pipeline(StandardScaler(), ConvexClustering(n_clusters=np.int64(2)))
    assert_array_equal(pipeline.fit_predict(MOONS), expected)


def test_warns_when_a_limit_leaves_it_unproved():
    with pytest.warns(ConvergenceWarning, match="time_limit"):
        fitted = ConvexClustering(lam=0.003, graph="complete", time_limit=1e-9).fit(MOONS)
    assert not fitted.certified_
    assert fitted.labels_.shape == (200,)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"lam": -1}, "lambda"),
        ({"lam": "big"}, "lam"),
        ({"lam": 1, "n_clusters": 2}, "not both"),
        ({"n_clusters": 2.5}, "n_clusters"),
        ({"n_clusters": 0}, "cluster"),
        ({"graph": "ring"}, "graph"),
        ({"graph": [(0, 3, 1)]}, "edge 0"),
        ({"graph": [(0, 1, 1), (1, 0, 2)]}, "edge"),
        ({"graph": [(0, 1, -1)]}, "weight"),
        ({"n_neighbors": 2**40}, "n_neighbors"),
        ({"solver": "simplex"}, "'mehrotra'"),
        ({"n_jobs": 0}, "n_jobs"),
    ],
)
def test_names_a_bad_parameter(parameters, cause):
    with pytest.raises(InputError, match=cause):
        ConvexClustering(**parameters).fit(LINE)


def test_names_a_bad_weight_in_an_error_that_pickles():
    with pytest.raises(ValueError, match="row 1") as raised:
        ConvexClustering().fit(LINE, sample_weight=[1, -1, 1])
    assert isinstance(pickle.loads(pickle.dumps(raised.value)), sonclust.InputError)
