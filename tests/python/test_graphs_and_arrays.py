"""Graphs and arrays as people hand them over."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster.hierarchy import dendrogram, is_valid_linkage
from sklearn.metrics.pairwise import rbf_kernel

from sonclust import ConvexClustering, InputError, solve, verify


def centres(points, graph, lam=1):
    fitted = ConvexClustering(lam=lam, graph=graph).fit(points)
    assert fitted.certified_
    return fitted.cluster_centers_[fitted.labels_]


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_a_graph_need_be_symmetric_only_up_to_rounding(form):
    assert_allclose(centres([[0], [1]], form([[0, 0.3], [0.1 + 0.2, 0]])), [[0.3], [0.7]])
    with pytest.raises(InputError):
        centres([[0], [1]], form([[0, 0.3], [0.31, 0]]))


@pytest.mark.parametrize("rows", [2, 3, 4, 40])
def test_a_dense_affinity_matrix_is_read_as_when_sparse(rows):
    points = np.random.default_rng(rows).normal(size=(rows, 2))
    kernel = rbf_kernel(points)
    upper = scipy.sparse.triu(np.minimum(kernel, kernel.T))
    assert_array_equal(centres(points, kernel, 0.1), centres(points, upper, 0.1))


def test_a_three_by_three_array_is_never_guessed_at():
    points = [[0], [1], [5]]
    chain = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    for either in (chain, np.triu(chain), chain + np.eye(3), [[0, 1, 0], [1, 0, 0], [0, 1, 0]]):
        with pytest.raises(InputError, match="could be a matrix"):
            centres(points, either)
    triangle = [[0, 1, 1], [1, 2, 2], [0, 2, 0.5]]
    as_matrix = scipy.sparse.csr_array([[0, 1, 0.5], [0, 0, 2], [0, 0, 0]])
    assert_array_equal(centres(points, triangle, 0.1), centres(points, as_matrix, 0.1))


def test_masked_entries_are_refused_wherever_an_array_is_taken():
    points = np.array([[0.0, 0], [1, -9999], [5, 5], [6, 5]])
    masked = np.ma.masked_equal(points, -9999)
    fitted = ConvexClustering(lam=1).fit(np.ma.array(points))
    for call in (
        lambda: fitted.fit(masked),
        lambda: fitted.predict(masked),
        lambda: fitted.path(masked),
        lambda: fitted.fit(points, sample_weight=masked[:, 1] + 1),
        lambda: verify(fitted.certificate_, data=masked),
        lambda: centres(points, np.ma.masked_equal(np.eye(4), 0)),
        lambda: solve([1, 1], masked, np.ones(4), [("nonnegative", 4)]),
    ):
        with pytest.raises(InputError, match="is masked"):
            call()


def test_numpy_scalars_stand_for_pythons():
    points = np.random.default_rng(0).normal(size=(30, 2))
    plain = {"n_neighbors": 4, "density_weights": True, "phi": 0.5, "n_jobs": 1, "graph": "knn"}
    plain |= {"max_iterations": 90, "time_limit": 100.0, "solver": "mty"}
    for goal in ({"lam": 0.5}, {"n_clusters": 3, "min_cluster_size": 2}):
        scalars = {name: np.array([value])[0] for name, value in (plain | goal).items()}
        scalars |= {"phi": np.float32(0.5), "n_neighbors": np.uint8(4)}
        assert_array_equal(
            ConvexClustering(**scalars).fit_predict(points),
            ConvexClustering(**plain, **goal).fit_predict(points),
        )


def test_scipy_can_draw_a_tree_of_tied_rows():
    linkage = ConvexClustering().path(np.r_[np.zeros(1100), 1][:, None]).linkage
    assert is_valid_linkage(linkage)
    assert len(dendrogram(linkage, no_plot=True)["leaves"]) == 1101
