"""Certificates survive files and pickles exactly, and false ones are rejected."""

import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sonclust import Certificate, ConvexClustering, InputError, verify

POINTS = np.array([[0.0, 0], [1, 0], [1, 0], [10, 3], [10, 4]])


@pytest.mark.parametrize(
    "parameters",
    [{"lam": 0}, {"n_clusters": 2}, {"lam": 1, "graph": "complete", "test": "published"}],
)
def test_survives_a_pickle_and_a_file(parameters, tmp_path):
    fitted = pickle.loads(pickle.dumps(ConvexClustering(**parameters).fit(POINTS)))
    assert verify(fitted.certificate_)
    path = tmp_path / "proof.json.gz"
    fitted.certificate_.save(path)
    assert verify(str(path)).proved.all()
    loaded = Certificate.load(path)
    assert_array_equal(loaded.model.points, POINTS)
    assert_array_equal(loaded.labels, fitted.labels_)
    for name, values in vars(fitted.certificate_.evidence).items():
        assert_array_equal(getattr(loaded.evidence, name).ravel(), values.ravel())


@pytest.mark.parametrize("change", [{"lam": 50.0}, {"labels": np.array([0, 1, 1, 0, 1])}])
def test_rejects_a_false_claim(change):
    certificate = ConvexClustering(lam=1, graph="complete").fit(POINTS).certificate_
    verdict = verify(dataclasses.replace(certificate, **change))
    assert not verdict
    assert verdict.reason


def test_a_bad_file_is_an_input_error(tmp_path):
    (tmp_path / "cut.json").write_text('{"version": 1, "lambda"')
    for name in ("cut.json", "absent.json"):
        with pytest.raises(InputError, match=name):
            verify(tmp_path / name)
