"""The chosen count, the metrics, sparse matrices and predict."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import check_estimator

import sonclust
from sonclust import ConvexClustering, InputError

CENTRES = [[20, 0, 0], [0, 20, 0], [0, 0, 20]]
BLOBS, CLASSES = make_blobs([70, 50, 40], centers=CENTRES, random_state=0)


def test_the_automatic_estimator_passes_the_checks_of_scikit_learn():
    check_estimator(ConvexClustering("auto", graph="auto"))


def test_the_digits_are_found_without_their_number():
    points, classes = load_digits(return_X_y=True)
    fitted = ConvexClustering("auto", graph="auto").fit(points)
    assert fitted.certified_
    assert adjusted_rand_score(classes, fitted.labels_) > 0.75
    assert fitted.choice_.lasts[0] <= fitted.lam_ <= fitted.choice_.lasts[1]


def test_small_clusters_are_outliers():
    points = np.r_[BLOBS, 1e4 + BLOBS[:12]]
    fitted = ConvexClustering(3, graph="auto", min_cluster_size=20).fit(points)
    assert_array_equal(np.flatnonzero(fitted.outliers_), np.arange(160, 172))
    assert adjusted_rand_score(CLASSES, fitted.labels_[:160]) == 1


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "precomputed"])
def test_predict_gives_the_label_of_the_nearest_row(metric):
    def prepared(rows):
        return cdist(rows, BLOBS) if metric == "precomputed" else rows

    fitted = ConvexClustering(3, metric=metric).fit(prepared(BLOBS))
    assert adjusted_rand_score(CLASSES, fitted.labels_) == 1
    assert_array_equal(fitted.predict(prepared(BLOBS[::-1])), fitted.labels_[::-1])
    assert_array_equal(fitted.predict(prepared(CENTRES))[CLASSES], fitted.labels_)
    assert sonclust.verify(fitted.certificate_, data=prepared(BLOBS), metric=metric)


def test_predict_tells_near_rows_apart_far_from_the_origin():
    points = 1e9 + 1e-3 * np.random.default_rng(0).normal(size=(50, 30))
    fitted = ConvexClustering(lam=0).fit(points)
    assert_array_equal(fitted.predict(points[1:]), fitted.labels_[1:])


def test_euclidean_distances_are_embedded_exactly_and_others_with_a_warning():
    distances = cdist(BLOBS, BLOBS)
    points = ConvexClustering(3, metric="precomputed").fit(distances).certificate_.model.points
    assert points.shape == (160, 3)
    assert_allclose(cdist(points, points), distances, atol=1e-9)
    with pytest.warns(UserWarning, match="not Euclidean.*the proof is about the embedded points"):
        ConvexClustering(3, metric="precomputed").fit(distances**4)


@pytest.mark.parametrize(("columns", "used"), [(3, 3), (10**6, 3), (10**6, 400)])
def test_a_sparse_matrix_gives_the_result_of_its_dense_form(columns, used):
    random = np.random.default_rng(0)
    dense = np.r_[BLOBS, BLOBS[:2]] @ np.eye(3, used)
    dense[2:160] += random.normal(size=(158, used)) * (random.random((158, used)) < 0.02)
    places = np.sort(random.choice(columns, used, replace=False))
    i, j = dense.nonzero()
    matrix = scipy.sparse.coo_array((dense[i, j], (i, places[j])), shape=(162, columns))
    expected = ConvexClustering(lam=50).fit(dense)
    fitted = ConvexClustering(lam=50).fit(matrix)
    assert fitted.certified_
    assert_array_equal(fitted.labels_, expected.labels_)
    assert_allclose(fitted.cluster_centers_[:, places], expected.cluster_centers_, atol=1e-6)
    assert_array_equal(fitted.predict(matrix.tocsr()[5:50]), fitted.labels_[5:50])


def test_a_sparse_matrix_that_cannot_fit_is_refused():
    with pytest.raises(InputError, match=r"sparse matrix of the shape \(1000000, 1000000\)"):
        ConvexClustering().fit(scipy.sparse.eye_array(10**6))


@pytest.mark.parametrize(
    ("parameters", "table", "cause"),
    [
        ({"n_clusters": "many"}, BLOBS, "n_clusters"),
        ({"min_cluster_size": 0}, BLOBS, "min_cluster_size"),
        ({"min_cluster_size": 2.5}, BLOBS, "min_cluster_size"),
        ({"metric": "city"}, BLOBS, "metric"),
        ({"metric": "cosine"}, [[1, 1], [1, 2], [0, 0]], "row 2 is zero"),
        ({"metric": "precomputed"}, BLOBS, "square"),
        ({"metric": "precomputed"}, [[0, 1], [2, 0]], "not symmetric: row 0, column 1"),
        ({"metric": "precomputed"}, [[1, 0.5], [0.5, 1]], "diagonal"),
    ],
)
def test_bad_input_is_named(parameters, table, cause):
    with pytest.raises(InputError, match=cause):
        ConvexClustering(**parameters).fit(table, sample_weight=np.arange(len(table)))
