import pickle

import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.exceptions import ConvergenceWarning

import sonclust

X = make_blobs(90, centers=[[0, 0], [30, 0], [0, 70]], random_state=0)[0]


def test_a_level_has_a_range_that_its_file_proves(tmp_path):
    assert sonclust.cluster(X, 5).range is None
    result = sonclust.cluster(X, 5, ranges=True, certificate=tmp_path / "range.json")
    low, high = result.range
    assert low < result.lam < high
    verdict = sonclust.verify(tmp_path / "range.json", data=X, lam=high, labels=result.labels)
    assert verdict.ranges == ((low, high, 5),)
    assert not sonclust.verify(tmp_path / "range.json", lam=high * 1.001)
    assert sonclust.verify(result.certificate, lam=result.lam)
    with pytest.raises(sonclust.InputError, match="give its name to verify"):
        sonclust.Certificate.load(tmp_path / "range.json")


def test_a_path_writes_the_proof_of_its_tree(tmp_path):
    path = sonclust.ConvexClustering().path(X, max_clusters=8, certificate=tmp_path / "tree.gz")
    verdict = sonclust.verify(str(tmp_path / "tree.gz"), data=X)
    assert verdict.ranges == tuple((*level.range, level.n_clusters) for level in path.levels)
    assert path.levels[-1].range[1] == np.inf
    assert not sonclust.verify(tmp_path / "tree.gz", data=X + 1)
    assert list(np.flatnonzero(path.bridged)) == [87, 88]
    assert path.scaled_linkage[86, 2] > 0.7


def test_the_claim_of_a_nearby_table_survives_a_file_and_a_pickle(tmp_path):
    with pytest.warns(ConvergenceWarning, match="exact for a table"):
        result = sonclust.cluster([[0, 0], [3, 4]], lam=2.5, graph="complete")
    assert not result.certified and result.n_clusters == 1 and result.nearby_shift < 1e-12
    result.certificate.save(tmp_path / "tie.json")
    for copy in (
        sonclust.Certificate.load(tmp_path / "tie.json"),
        pickle.loads(pickle.dumps(result.certificate)),
    ):
        assert copy.nearby_shift == result.nearby_shift
        verdict = sonclust.verify(copy)
        assert not verdict and "exact for a nearby table" in verdict.reason
