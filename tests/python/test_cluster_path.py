"""The path, and its tree in SciPy's hands."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from sonclust import ConvexClustering, InputError

LINE = np.array([[0.0], [1.0], [10.0]])
COMPLETE = ConvexClustering(graph="complete")


def test_brackets_the_exact_fusions_on_a_line():
    path = pickle.loads(pickle.dumps(COMPLETE.path(LINE)))
    assert path.certified
    assert not path.splits
    # The first gap closes at the speed 2, and the one from the mean 0.5 to 10 at the speed 3.
    for fusion, exact, count in zip(path.fusions, [1 / 2, 9.5 / 3], [2, 1], strict=True):
        assert fusion.lower <= exact <= fusion.upper <= exact * (1 + 1e-5)
        assert fusion.n_clusters == count


def test_chosen_levels_equal_single_fits():
    path = COMPLETE.path(LINE, [4, 0.1, 1])
    assert [level.lam for level in path.levels] == [0.1, 1, 4]
    for level in path.levels:
        single = ConvexClustering(lam=level.lam, graph="complete").fit(LINE)
        assert_array_equal(level.labels, single.labels_)


def test_scipy_draws_the_tree_and_cuts_it_into_the_levels():
    points = np.random.default_rng(1).normal(size=(20, 2))
    path = COMPLETE.path(points)
    assert sorted(hierarchy.dendrogram(path.linkage, no_plot=True)["leaves"]) == list(range(20))
    certified = [level for level in path.levels if level.certified]
    assert len(certified) > 2
    for level in certified:
        cut = hierarchy.fcluster(path.linkage, level.lam, criterion="distance")
        assert adjusted_rand_score(cut, level.labels) == 1


def test_refuses_a_row_without_weight():
    with pytest.raises(InputError, match="row 2"):
        COMPLETE.path(LINE, sample_weight=[1, 1, 0])


def test_the_top_of_the_tree_starts_near_the_count_and_ends_in_one_cluster():
    points = np.random.default_rng(2).normal(size=(300, 3))
    path = ConvexClustering().path(points, max_clusters=6)
    assert path.certified
    assert 6 <= path.levels[0].n_clusters <= 12
    assert path.levels[-1].n_clusters == 1
    assert hierarchy.is_valid_linkage(path.linkage)
    for level in path.levels:
        assert_array_equal(level.labels, ConvexClustering(lam=level.lam).fit(points).labels_)


@pytest.mark.parametrize(
    "options", [{"max_clusters": 0}, {"max_clusters": 2.5}, {"max_clusters": 2, "lambdas": [1]}]
)
def test_refuses_a_bad_top(options):
    with pytest.raises(InputError, match="clusters"):
        COMPLETE.path(LINE, **options)
