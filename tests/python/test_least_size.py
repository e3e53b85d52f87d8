"""The search for a number of clusters of some least size."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import sonclust

TWO_TRIPLES = [0, 1, 2, 100, 101, 102]


def count_large(labels):
    return int((np.bincount(labels) >= 20).sum())


@pytest.mark.parametrize("seed", range(44, 49))
def test_a_count_that_lasts_is_found_although_it_rises_and_falls(seed):
    random = np.random.default_rng(seed)
    points = random.standard_t(3, (400, 3))
    points += 4 * random.normal(size=(5, 3))[random.integers(5, size=400)]
    path = sonclust.ConvexClustering().path(points, 10 * 1.1 ** np.arange(40))
    counts = [count_large(level.labels) for level in path.levels]
    lasting = {
        a for a, b, c in zip(counts, counts[1:], counts[2:], strict=False) if a == b == c > 0
    }
    assert lasting
    for count in lasting:
        result = sonclust.cluster(points, count, graph="knn", min_size=20)
        assert (result.certified, count_large(result.labels)) == (True, count)


def test_the_nearest_count_is_one_of_large_clusters():
    with pytest.warns(UserWarning, match="the nearest count found is 2"):
        result = sonclust.cluster(TWO_TRIPLES, 3, graph="knn", min_size=3)
    assert_array_equal(result.labels, [0, 0, 0, 1, 1, 1])


def test_a_size_can_be_measured_in_weight():
    options = {"clusters": 2, "min_size": 10, "size_by_weight": True, "graph": "knn"}
    result = sonclust.cluster(TWO_TRIPLES, weights=[40] * 6, **options)
    assert_array_equal(result.labels, [0, 0, 0, 1, 1, 1])
    assert not result.outliers.any()
    assert sonclust.verify(result.certificate, data=TWO_TRIPLES, weights=[40] * 6, **options)
    light = sonclust.cluster([*TWO_TRIPLES, 1e4], weights=[40] * 6 + [0.5], **options)
    assert_array_equal(light.outliers, [False] * 6 + [True])
