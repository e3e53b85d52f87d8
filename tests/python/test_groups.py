"""`assign` gives exactly K groups, and leaves the proved clusters as they are."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

import sonclust

pytestmark = pytest.mark.filterwarnings("ignore:.*clusters were asked for")


@pytest.mark.parametrize("graph", ["knn", "auto", "diffusion", "complete"])
def test_there_are_k_groups_even_where_the_count_is_skipped(graph):
    random = np.random.default_rng(0)
    skipped = 0
    for _ in range(8):
        ratings, count = random.integers(1, 6, (120, 8)), int(random.integers(2, 9))
        plain = sonclust.cluster(ratings, count, graph=graph)
        result = sonclust.cluster(ratings, count, graph=graph, assign=True)
        assert_array_equal(result.labels, plain.labels)
        assert_array_equal(np.unique(result.groups), np.arange(count))
        if plain.n_clusters >= count:
            assert len(set(zip(result.labels, result.groups, strict=True))) == result.n_clusters
        if plain.n_clusters != count:
            skipped += 1
            assert f"assign=True gives exactly {count} groups" in plain.notices[-1].text
    assert skipped > 0


def test_a_stray_joins_the_group_that_it_is_most_strongly_tied_to():
    points = [0, 1, 2, 10, 11, 12, -1e5]
    edges = [(0, 1, 1), (1, 2, 1), (2, 3, 0.1), (3, 4, 1), (4, 5, 1), (0, 6, 0.001), (5, 6, 0.002)]
    result = sonclust.cluster(points, 2, edges=edges, min_size=3, assign=True)
    assert_array_equal(result.labels, [0, 0, 0, 1, 1, 1, 2])
    assert_array_equal(result.groups, [0, 0, 0, 1, 1, 1, 1])


@pytest.mark.filterwarnings("ignore:the graph is disconnected")
def test_components_that_never_fuse_are_grouped_by_their_means():
    centres = [[0, 0], [30, 0], [500, 0], [530, 0]]
    points, classes = make_blobs(120, centers=centres, random_state=0)
    result = sonclust.cluster(points, 2, knn=5, phi=0.0, assign=True)
    assert result.n_clusters >= 4
    assert adjusted_rand_score(classes // 2, result.groups) == 1


def test_groups_need_a_count_and_enough_distinct_rows():
    assert_array_equal(sonclust.cluster([0, 0, 5, 5], 3, assign=True).groups, [0, 0, 1, 1])
    assert sonclust.cluster([0, 0, 5, 5], 2).groups is None
    with pytest.raises(sonclust.InputError, match="needs clusters in place of lam"):
        sonclust.cluster([0, 1], lam=1, assign=True)
