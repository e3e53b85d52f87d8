"""What a result claims is true of the data as it was given, and of the options that were asked."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score

import sonclust
from sonclust import ConvexClustering, InputError

BLOBS = make_blobs(90, 4, centers=3, random_state=2)[0]


def topics(random, rows, columns):
    """Sparse word counts in three topics, too wide to be made dense."""
    topic = np.arange(rows) % 3
    common = topic[:, None] * 30 + random.integers(30, size=(rows, 60))
    rare = random.integers(100, columns, size=(rows, 200))
    words = np.c_[common, rare]
    places = (np.arange(rows).repeat(words.shape[1]), words.ravel())
    return scipy.sparse.csr_array((np.ones(words.size), places), shape=(rows, columns)), topic


@pytest.mark.parametrize("data", [None, BLOBS])
@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"lam": 1000.0}, "lambda"),
        ({"n_clusters": 2}, "clusters"),
        ({"test": "published"}, "published"),
    ],
)
def test_verify_compares_the_goal(data, other, cause):
    certificate = ConvexClustering(lam=1e-3).fit(BLOBS).certificate_
    assert sonclust.verify(certificate, data=data, lam=1e-3)
    verdict = sonclust.verify(certificate, data=data, **other)
    assert not verdict
    assert cause in verdict.reason


def test_verify_refuses_a_parameter_that_it_does_not_know():
    certificate = ConvexClustering(lam=1e-3).fit(BLOBS).certificate_
    with pytest.raises((InputError, TypeError, ValueError), match="lamda"):
        sonclust.verify(certificate, data=BLOBS, lamda=1000.0)


@pytest.mark.parametrize(("solver", "limit"), [("mty", 50), ("mehrotra", 50), ("admm", 5000)])
def test_a_named_solver_is_the_one_that_runs(solver, limit):
    moons = make_moons(100, noise=0.05, random_state=0)[0]
    result = sonclust.cluster(
        moons, lam=0.012, graph="complete", solver=solver, max_iterations=limit
    )
    assert (result.status, result.method) == ("certified", solver)


def test_steps_of_admm_are_not_charged_to_the_limit_of_another_solver():
    moons = make_moons(100, noise=0.05, random_state=0)[0]
    assert sonclust.cluster(moons, lam=0.012, graph="complete", max_iterations=50).certified


@pytest.mark.parametrize("used", [2_000, 100_000])
def test_sparse_rows_that_nearly_agree_stay_apart_and_get_no_false_bound(used):
    random = np.random.default_rng(0)
    rows = scipy.sparse.random_array((117, used), density=0.05, rng=random, format="csr")
    twins = rows[:3] + 1e-6 * scipy.sparse.eye_array(3, used)
    matrix = scipy.sparse.vstack([rows, twins], format="csr")
    matrix.resize(120, 100_000)
    fitted = ConvexClustering(lam=0).fit(matrix)
    assert fitted.n_clusters_ == 120
    error = np.linalg.norm(fitted.cluster_centers_[fitted.labels_] - matrix.toarray(), axis=1).max()
    assert fitted.centroid_error_ is None or error <= fitted.centroid_error_


def test_one_long_sparse_row_does_not_erase_the_rest():
    counts, topic = topics(np.random.default_rng(0), 300, 100_000)
    counts.data[0] = 1.7e9
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitted = ConvexClustering(4, graph="auto").fit(counts)
    assert fitted.certified_
    assert adjusted_rand_score(topic[1:], fitted.labels_[1:]) == 1


@pytest.mark.parametrize("metric", ["precomputed", "euclidean"])
def test_an_embedding_is_verified_by_its_distances(metric):
    random = np.random.default_rng(0)
    data = cdist(BLOBS, BLOBS) if metric == "precomputed" else topics(random, 300, 10**6)[0]
    points = ConvexClustering(3, metric=metric).fit(data).certificate_.model.points

    def verify_made_from(coordinates):
        certificate = ConvexClustering(3).fit(coordinates).certificate_
        return sonclust.verify(certificate, data=data, metric=metric)

    # Another BLAS, or another number of threads, may flip an axis and change the last bits.
    assert verify_made_from(-points * (1 + 1e-14))
    assert "apart in the certificate" in verify_made_from(points * 1.001).reason


def test_a_time_limit_is_felt_while_distances_are_embedded():
    points = np.random.default_rng(0).normal(size=(3000, 5))
    with pytest.warns(UserWarning, match="time limit"):
        result = sonclust.cluster(
            cdist(points, points, "cityblock"), 3, metric="precomputed", time_limit=0
        )
    assert result.status == "time_limit"
    assert not result.certified_rows.any()


def test_rounded_and_zero_distances_are_accepted():
    rows = (1 + 0.02 * np.random.default_rng(0).normal(size=(60, 20))).astype(np.float32)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    distances = 1 - rows @ rows.T
    assert distances.min() < 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert ConvexClustering(2, metric="precomputed").fit(distances).certified_
    assert ConvexClustering(lam=1, metric="precomputed").fit(np.zeros((9, 9))).n_clusters_ == 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(4))
def test_tied_distances_give_one_partition_in_any_order(seed):
    random = np.random.default_rng(seed)
    ratings = random.integers(1, 6, size=(150, 3))
    estimator = ConvexClustering(4, graph="auto", metric="precomputed")
    labels = estimator.fit_predict(cdist(ratings, ratings))
    order = random.permutation(150)
    shuffled = estimator.fit_predict(cdist(ratings[order], ratings[order]))
    assert adjusted_rand_score(labels[order], shuffled) == 1


def test_an_asymmetric_matrix_is_called_so():
    adjacency = np.array([[0, 1, 1, 0], [1, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]], dtype=float)
    with pytest.raises(InputError, match=r"not symmetric.*transpose|not symmetric.*\.T"):
        ConvexClustering(graph=adjacency / adjacency.sum(axis=1, keepdims=True)).fit(BLOBS[:4])


def test_the_estimator_warns_as_the_program_does():
    with pytest.warns(UserWarning, match="column 0"):
        fitted = ConvexClustering(3).fit(BLOBS * [1000, 1, 1, 1])
    assert [notice.code for notice in fitted.notices_] == ["swamping_scale"]
    with pytest.warns(UserWarning, match="2 components"):
        ConvexClustering(2, graph=[(0, 1, 1), (2, 3, 1)]).fit(BLOBS[:4])


def test_columns_that_are_no_quantities_are_named():
    frame = pd.DataFrame(BLOBS).add_prefix("x")
    postcodes = frame.assign(postcode=pd.Categorical(10_000 + 7_000 * (np.arange(90) % 5)))
    with pytest.warns(UserWarning, match='"postcode"'):
        assert_array_equal(sonclust.cluster(postcodes, 3).labels, sonclust.cluster(BLOBS, 3).labels)
    with pytest.warns(UserWarning, match='"postcode"') as issued:
        ConvexClustering(3).fit(postcodes)
    assert any("categories" in str(warning.message) for warning in issued)
    dates = pd.DataFrame({"day": pd.to_datetime(["2020-01-01", None, "2020-01-03"])})
    with pytest.raises(InputError, match='"day"'):
        ConvexClustering().fit(dates)
    lazy = ConvexClustering(3).fit(pl.from_numpy(BLOBS).lazy())
    assert_array_equal(lazy.labels_, ConvexClustering(3).fit_predict(BLOBS))
