"""`sonclust.cluster` on frames, arrays and files."""

import datetime
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

import sonclust
from sonclust import InputError

POINTS, CLASSES = make_blobs([50, 40, 30], centers=[[0, 0], [15, 0], [0, 15]], random_state=0)
GAPS = [3, 77]


def columns():
    length = POINTS[:, 0].tolist()
    for row in GAPS:
        length[row] = None
    return {
        "name": [f"bird {row}" for row in range(len(POINTS))],
        "length": length,
        "depth": POINTS[:, 1].tolist(),
        "island": [["Biscoe", "Dream", "Torgersen"][k] for k in CLASSES],
        "seen": [datetime.date(2020, 1, 1 + row % 28) for row in range(len(POINTS))],
    }


FRAMES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, dict]
quiet_about_dates = pytest.mark.filterwarnings('ignore:.*"seen"')


def test_with_no_options_the_count_is_chosen():
    result = sonclust.cluster(POINTS)
    assert (result.certified, result.status, result.notices) == (True, "certified", [])
    assert adjusted_rand_score(CLASSES, result.labels) == 1
    assert_array_equal(result.sizes, np.bincount(result.labels))
    assert sonclust.verify(result.certificate, data=POINTS, labels=result.labels)


@pytest.mark.parametrize("make_frame", FRAMES)
def test_a_frame_is_taken_with_its_text_and_gaps(make_frame):
    with pytest.warns(UserWarning, match='"seen"'):
        result = sonclust.cluster(make_frame(columns()), 3, impute=True, categorical="island")
    assert adjusted_rand_score(CLASSES, result.labels) == 1
    assert result.features[:3] == ["length", "depth", "island=Biscoe"]
    assert [note.split()[0].strip('"') for note in result.left_out] == ["name", "seen"]
    assert [(row, name) for row, name, _ in result.imputed] == [(row, "length") for row in GAPS]
    new_rows = make_frame({name: cells[4:20] for name, cells in reversed(columns().items())})
    assert_array_equal(result.predict(new_rows), result.labels[4:20])


@quiet_about_dates
def test_a_gap_is_an_error_that_names_its_remedies_as_keywords():
    with pytest.raises(InputError, match=r'row 3.*"length".*drop_incomplete=True'):
        sonclust.cluster(pd.DataFrame(columns()))
    with pytest.warns(UserWarning, match="2 incomplete rows"):
        result = sonclust.cluster(pd.DataFrame(columns()), drop_incomplete=True)
    assert_array_equal(np.flatnonzero(result.labels < 0), GAPS)
    assert not result.certified_rows[GAPS].any()
    assert [list(n.rows) for n in result.notices if n.code == "incomplete_rows"] == [GAPS]


def test_a_file_is_read_and_the_programs_files_are_written(tmp_path):
    pd.DataFrame(POINTS, columns=["x", "y"]).to_csv(tmp_path / "in.csv", sep=";", index=False)
    kinds = ["output", "report", "certificate", "centroids", "save_edges", "plot"]
    files = {kind: tmp_path / kind for kind in kinds}
    result = sonclust.cluster(tmp_path / "in.csv", 3, **files)
    assert_array_equal(pd.read_csv(files["output"])["cluster"], result.labels)
    assert json.loads(files["report"].read_text())["sizes"] == result.sizes.tolist()
    assert sonclust.verify(files["certificate"], labels=result.labels)
    assert pd.read_csv(files["centroids"]).columns[-2:].tolist() == ["x", "y"]
    assert len(pd.read_csv(files["save_edges"])) == len(result.certificate.model.edges)
    assert files["plot"].read_text() == result.plot()
    with pytest.raises(InputError, match="would overwrite the input"):
        sonclust.cluster(tmp_path / "in.csv", output=tmp_path / "in.csv")


def test_a_result_survives_a_pickle():
    result = sonclust.cluster(POINTS, 3, standardize=True)
    loaded = pickle.loads(pickle.dumps(result))
    assert_array_equal(loaded.predict(POINTS + 0.001), result.labels)
    assert loaded.plot() == result.plot()
    assert sonclust.verify(loaded.certificate)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"standardise": True}, "did you mean 'standardize'"),
        ({"clusters": 2, "lam": 1}, "give clusters or lam, not both"),
        ({"graph": "complete", "knn": 3}, "knn excludes graph='complete'"),
        ({"graph": "star"}, "graph"),
        ({"clusters": 2.5}, "clusters"),
        ({"columns": "height"}, "height"),
        ({"weights": [1, 2]}, "shape"),
        ({"delimiter": ";"}, "only to a file"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        sonclust.cluster(POINTS, **options)
