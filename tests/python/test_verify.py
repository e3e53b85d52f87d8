"""Proofs on a line, the bound on the centroids, and what a certificate is checked against."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import clone

import sonclust
from sonclust import ConvexClustering, InputError

POINTS = np.array([[0, 0], [0, 1], [1, 0], [8, 8], [8, 9], [9, 8]], dtype=float)


def test_a_tie_is_proved_and_its_certificate_travels(tmp_path):
    square = [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1), (5, 6, 1)]
    values = [[0], [0], [0], [0], [5], [5], [9]]
    fitted = pickle.loads(pickle.dumps(ConvexClustering(lam=0.25, graph=square).fit(values)))
    assert_array_equal(fitted.labels_, [0, 0, 0, 0, 1, 1, 2])
    assert (fitted.certificate_.test, fitted.centroid_error_) == ("line", 0)
    fitted.certificate_.save(tmp_path / "proof.json")
    assert sonclust.verify(tmp_path / "proof.json", whole=True)
    fitted.certificate_.evidence.signs[0] *= -1
    assert not sonclust.verify(fitted.certificate_)


def test_a_certificate_is_tied_to_data_options_and_labels():
    weights = [0, 1, 1, 2, 1, 1]
    fitted = ConvexClustering(2, n_neighbors=2).fit(POINTS, sample_weight=weights)
    assert 0 <= fitted.centroid_error_ < 1e-9

    def reason(**changes):
        given = {"data": POINTS, "sample_weight": weights, "n_neighbors": 2}
        return sonclust.verify(fitted.certificate_, **(given | changes)).reason

    assert reason(labels=fitted.labels_, whole=True) == reason(labels=list("zaabbb")) == ""
    assert "row 4 shares a cluster with row 3" in reason(labels=list("zaabcb"))
    assert "row 3 differs" in reason(data=POINTS + (POINTS == 8))
    assert "edge between rows" in reason(n_neighbors=3)
    with pytest.raises(InputError, match="without data"):
        sonclust.verify(fitted.certificate_, n_neighbors=2)


def test_a_huge_cell_is_warned_of_by_row_and_column():
    points = np.vstack([POINTS, [3, 9.96921e36]])
    with pytest.warns(UserWarning, match="row 6, column 1"):
        fitted = ConvexClustering(lam=0.1).fit(points, sample_weight=[0, 1, 1, 1, 1, 1, 1])
    assert fitted.certified_


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_the_pickles_of_release_1_0_open_whole():
    stored = pickle.loads((Path(__file__).parent / "samples" / "1.0.pickle").read_bytes())
    fitted = stored["fitted"]
    assert fitted.get_params() == ConvexClustering(2, n_neighbors=2).get_params()
    assert fitted.centroid_error_ is None
    assert_array_equal(fitted.predict(POINTS), fitted.labels_)
    assert not fitted.outliers_.any()
    assert sonclust.verify(fitted.certificate_, data=POINTS, n_neighbors=2, labels=fitted.labels_)
    assert_array_equal(clone(fitted).fit_predict(POINTS), fitted.labels_)
    assert stored["unfitted"].fit(POINTS).certified_
    assert stored["path"].levels[-1].centroid_error is None
    assert stored["verdict"]
    assert stored["solution"].objective == pytest.approx(-5)
    assert all(repr(value) for value in stored.values())


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_the_pickles_of_release_1_1_open_whole():
    stored = pickle.loads((Path(__file__).parent / "samples" / "1.1.pickle").read_bytes())
    tables = {"chosen": POINTS, "sized": POINTS, "cosine": POINTS + np.array([1, -4])}
    tables |= {"line": [[0], [1], [1], [2]], "precomputed": cdist(POINTS, POINTS)}
    tables |= {"sparse": scipy.sparse.csr_array(POINTS)}
    for name, table in tables.items():
        fitted = stored[name]
        assert fitted.get_params().keys() == ConvexClustering().get_params().keys()
        assert_array_equal(fitted.predict(table), fitted.labels_)
        if name != "chosen":  # A later release may choose a better count.
            assert_array_equal(clone(fitted).fit_predict(table), fitted.labels_)
        model = {key: getattr(fitted, key) for key in ("graph", "n_neighbors", "metric")}
        assert sonclust.verify(fitted.certificate_, data=table, labels=fitted.labels_, **model)
    assert stored["chosen"].choice_.min_size == 1
    assert stored["unfitted"].fit(POINTS).certified_
    assert stored["path"].levels[-1].n_clusters == 1
    assert stored["verdict"]
    assert all(repr(value) for value in stored.values())
