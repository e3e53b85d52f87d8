"""The graphs `diffusion` and `best`, and the count that is chosen on them."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits, make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize

import sonclust
from sonclust import ConvexClustering


def gaussians(seed, rows=1500, features=30, count=5, spread=0.6):
    random = np.random.default_rng(seed)
    classes = random.integers(count, size=rows)
    centres = spread * random.normal(size=(count, features))
    return centres[classes] + random.normal(size=(rows, features)), classes


def weights_by_pair(result, rows=None):
    model = result.certificate.model
    ends = model.edges if rows is None else np.sort(rows[model.edges])
    return dict(zip(map(tuple, ends.tolist()), model.edge_weights, strict=True))


def test_overlapping_gaussians_are_found_about_as_well_as_by_k_means():
    shortfalls = []
    for seed in range(3):
        points, classes = gaussians(seed)
        peer = adjusted_rand_score(classes, KMeans(5, n_init=5, random_state=0).fit_predict(points))
        for count in (5, None):
            result = sonclust.cluster(points, count)
            assert (result.certified, result.graph) == (True, "diffusion")
            shortfalls.append(peer - adjusted_rand_score(classes, result.labels))
    assert np.mean(shortfalls) < 0.05


def test_the_digits_are_found_with_no_options():
    points, classes = load_digits(return_X_y=True)
    assert adjusted_rand_score(classes, sonclust.cluster(points).labels) > 0.8


def test_best_takes_the_automatic_graph_for_a_curve_in_many_columns():
    flat, classes = make_moons(400, noise=0.06, random_state=0)
    random = np.random.default_rng(0)
    turned = flat @ np.linalg.qr(random.normal(size=(12, 2)))[0].T
    for points in (flat, turned, turned + 0.03 * random.normal(size=turned.shape)):
        result = sonclust.cluster(points, 2)
        assert result.graph == "auto"
        assert weights_by_pair(result) == weights_by_pair(sonclust.cluster(points, 2, graph="auto"))
        assert adjusted_rand_score(classes, result.labels) == 1


@pytest.mark.parametrize(("count", "features"), [(2, 5), (2, 10), (3, 6), (4, 8)])
def test_a_few_round_clusters_are_not_taken_for_a_surface(count, features):
    points, classes = make_blobs(
        2000, features, centers=count, center_box=(-40, 40), random_state=0
    )
    result = sonclust.cluster(points)
    assert (result.graph, adjusted_rand_score(classes, result.labels)) == ("diffusion", 1)


@pytest.mark.parametrize("kind", ["measured", "tied", "wider than long"])
def test_no_accident_of_the_table_changes_the_graph(kind):
    random = np.random.default_rng(0)
    points = {
        "measured": gaussians(0, rows=500)[0],
        "tied": np.unique(random.integers(0, 3, (400, 9)), axis=0).astype(float),
        "wider than long": gaussians(0, rows=90, features=400)[0],
    }[kind]
    expected = weights_by_pair(sonclust.cluster(points, lam=0, graph="diffusion"))
    rows = random.permutation(len(points))
    changed = points[rows][:, random.permutation(points.shape[1])] * 3.7e-40 + 2e-39
    changed *= 1 + 1e-16 * random.normal(size=changed.shape)
    assert weights_by_pair(sonclust.cluster(changed, lam=0, graph="diffusion"), rows) == expected


def test_the_graph_is_the_same_on_other_threads_and_another_blas(tmp_path):
    points = gaussians(1, rows=600, features=200)[0]
    np.save(tmp_path / "points.npy", points)
    sonclust.cluster(points, threads=2, certificate=tmp_path / "proof.json")
    check = "import sonclust; v = sonclust.verify('proof.json', data='points.npy', threads=1)\n"
    check += "assert v.graph == 'diffusion', v.reason"
    environment = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    subprocess.run([sys.executable, "-c", check], cwd=tmp_path, env=environment, check=True)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("rows", [1, 2, 3, 7, 40])
@pytest.mark.parametrize("features", [1, 5, 70])
def test_any_small_table_gets_a_connected_graph_and_a_proof(rows, features):
    random = np.random.default_rng(rows)
    points = random.normal(size=(rows, features))
    huge = np.vstack([points, np.full(features, 9.96921e36)])
    for table in (points, np.zeros_like(points), points.repeat(3, axis=0), huge, points * 1e200):
        weights = random.choice([1e-3, 1, 50], len(table))
        result = sonclust.cluster(table, 1, graph="diffusion", weights=weights)
        assert (result.certified, result.n_clusters) == (True, 1)
        assert sonclust.cluster(table, graph="diffusion").certified


def test_a_central_row_that_is_everybodys_neighbour_joins_nothing():
    classes = np.arange(90) % 3
    points = normalize(
        np.eye(100)[classes] + 0.15 * np.random.default_rng(0).normal(size=(90, 100))
    )
    result = sonclust.cluster(np.vstack([points, np.zeros(100)]), 3)
    assert adjusted_rand_score(classes, result.labels[:90]) == 1


@pytest.mark.parametrize(("rows", "features"), [(100, 30), (500, 6), (2000, 12), (300, 300)])
@pytest.mark.parametrize("kind", ["normal", "uniform"])
def test_noise_is_one_cluster(rows, features, kind):
    points = getattr(np.random.default_rng(7), kind)(size=(rows, features))
    assert sonclust.cluster(points).n_clusters == 1


@pytest.mark.parametrize("columns", [1, 2, 3])
def test_rounded_noise_is_one_cluster(columns):
    points = np.round(2 * np.random.default_rng(0).normal(size=(3000, columns)))
    assert sonclust.cluster(points).n_clusters == 1


@pytest.mark.parametrize(
    "piles", [[[0], [100]], [[0], [10], [20]], np.eye(3), np.eye(20), gaussians(0, 30, 3)[0]]
)
def test_piles_of_equal_rows_are_found(piles):
    labels = sonclust.cluster(np.repeat(piles, 12, axis=0)).labels
    assert_array_equal(labels, np.arange(len(piles)).repeat(12))


@pytest.mark.parametrize(
    ("size", "count", "features"), [(5, 20, 16), (12, 100, 16), (3, 50, 8), (8, 100, 3), (5, 20, 2)]
)
def test_many_small_far_groups_are_found(size, count, features):
    reach = 100 if features > 4 else 10_000  # In few dimensions a small box makes groups touch.
    box = (-reach, reach)
    points, classes = make_blobs([size] * count, features, center_box=box, random_state=0)
    assert adjusted_rand_score(classes, sonclust.cluster(points).labels) == 1


def test_the_count_is_chosen_on_the_users_graph_and_not_on_the_features():
    random = np.random.default_rng(0)
    classes = np.arange(400) % 4
    is_inner = classes[:, None] == classes
    is_joined = random.random((400, 400)) < np.where(is_inner, 0.15, 0.01)
    graph = np.triu(is_joined, 1) * np.where(is_inner, 1, 0.01)
    for features in (2, 20):
        result = sonclust.cluster(random.normal(size=(400, features)), edges=graph)
        assert adjusted_rand_score(classes, result.labels) == 1


def test_a_users_graph_of_neighbours_keeps_long_shapes_whole():
    points, classes = make_moons(600, noise=0.05, random_state=0)
    graph = kneighbors_graph(points, 10)
    result = sonclust.cluster(points, edges=graph.maximum(graph.T))
    assert adjusted_rand_score(classes, result.labels) == 1


def test_the_strays_of_a_chosen_count_are_marked():
    points, classes = make_blobs([150, 150], centers=[[0, 0], [12, 0]], random_state=0)
    with pytest.warns(UserWarning, match="disconnected"):
        fitted = ConvexClustering("auto", phi=0.5).fit(np.vstack([points, 1e3 + points[:9]]))
    assert (fitted.choice_.n_clusters, fitted.n_clusters_) == (2, 3)
    assert_array_equal(np.flatnonzero(fitted.outliers_), np.arange(300, 309))
    assert adjusted_rand_score(classes, fitted.labels_[:300]) == 1


def test_skewed_features_draw_a_warning_that_their_logarithms_do_not():
    logarithms = 2 * gaussians(0, rows=400, features=8)[0]
    with pytest.warns(UserWarning, match="logarithms"):
        sonclust.cluster(np.exp(logarithms))
    assert sonclust.cluster(logarithms - logarithms.min()).notices == []


def test_the_multipliers_of_a_long_and_wide_table_reach_the_checker_in_its_order():
    points = gaussians(0, rows=40_000, features=16, count=4, spread=3)[0]
    assert sonclust.verify(sonclust.cluster(points, 4).certificate, whole=True)


@pytest.mark.filterwarnings("ignore:.*row 1500")
def test_a_row_of_huge_cells_drags_no_other_rows_away():
    points, classes = make_blobs(1500, 20, centers=5, random_state=0)
    result = sonclust.cluster(np.vstack([points, np.full(20, 9.96921e36)]), 6)
    assert adjusted_rand_score(np.r_[classes, 5], result.labels) == 1
