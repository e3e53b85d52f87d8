"""Named gaps, weights of columns, Matrix Market files and `annotate`."""

import csv
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

import sonclust

PROGRAM = Path(sys.executable).with_name("sonclust")


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_named_gaps_and_column_weights_reach_verify_predict_and_the_program(tmp_path):
    rows = np.arange(40)
    noise = np.random.default_rng(0).normal(0, 0.01, (2, 40))
    frame = pd.DataFrame({"x": rows % 2 + noise[0], "y": rows // 20 + noise[1], "c": "NA"})
    frame.loc[3, "y"], frame.loc[4, "c"] = -999, "?"
    options = {"missing": [-999, "?"], "impute": True, "categorical": "c", "standardize": True}
    for heavy, light, truth in [("x", "y", rows % 2), ("y", "x", rows // 20)]:
        weights = {heavy: 4, light: 0.001}
        result = sonclust.cluster(frame, 2, column_weights=weights, **options)
        assert result.features == ["x", "y", "c=NA"]
        assert [row for row, *_ in result.imputed] == [3, 4]
        assert np.array_equal(result.labels[4:], truth[4:])
        assert sonclust.verify(result.certificate, data=frame, column_weights=weights, **options)
        assert not sonclust.verify(result.certificate, data=frame, **options)

    # The last row has no y, so its x decides. Taken as a number, -999 would put it in cluster 0.
    fresh = pd.DataFrame({"x": [0, 1, frame.x[39]], "y": [1, 0, -999], "c": "?"})
    assert pickle.loads(pickle.dumps(result)).predict(fresh).tolist() == [1, 0, 1]

    frame.to_csv(tmp_path / "data.csv", index=False)
    result.certificate.save(tmp_path / "proof.json")
    flags = "--missing -999,? --impute --categorical c --standardize --column-weights y=4,x=0.001"
    command = [PROGRAM, "verify", "proof.json", "--data", "data.csv", *flags.split()]
    subprocess.run(command, cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"column_weights": "0"}, "must be like"),
        ({"column_weights": {0: -1}}, "must be positive"),
        ({"column_weights": "0=2", "metric": "precomputed"}, "does not apply to distances"),
    ],
)
def test_bad_column_weights_are_refused(options, cause):
    with pytest.raises(sonclust.InputError, match=cause):
        sonclust.cluster(1 - np.eye(3), lam=0, **options)


@pytest.mark.parametrize("width", [30, 200_000])
def test_matrix_market_files_give_what_their_matrices_give(tmp_path, width):
    matrix = scipy.sparse.random(60, width, 10 / width, random_state=0)
    graph = scipy.sparse.diags([1.0, 1.0], [-1, 1], (60, 60))
    scipy.io.mmwrite(tmp_path / "data.mtx", matrix)
    scipy.io.mmwrite(tmp_path / "graph.mtx", graph)
    for option in ("edges", "neighbor_lists"):
        of_file = sonclust.cluster(
            tmp_path / "data.mtx", lam=0.5, **{option: tmp_path / "graph.mtx"}
        )
        assert sonclust.verify(of_file.certificate, data=matrix, **{option: graph})
        assert np.array_equal(
            of_file.labels, sonclust.cluster(matrix, lam=0.5, **{option: graph}).labels
        )


@pytest.mark.parametrize("make_frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, dict])
def test_a_frame_is_annotated_with_its_own_spelling(tmp_path, make_frame):
    columns = {
        "key": [2**60 + 1, 2, 3],
        "x": [1.0, None, -0.25],
        "ok": [True, False, True],
        "code": ["007", "=A1", None],
    }
    options = {"columns": "x", "drop_incomplete": True, "weights": [1, 1, 1]}
    with pytest.warns(UserWarning, match="dropped 1"):
        sonclust.cluster(make_frame(columns), lam=0, annotate=tmp_path / "back.csv", **options)
    assert read(tmp_path / "back.csv") == [
        ["key", "x", "ok", "code", "row", "cluster", "certified"],
        [str(2**60 + 1), "1.0", "True", "007", "0", "0", "true"],
        ["2", "", "False", "'=A1", "1", "", ""],
        ["3", "-0.25", "True", "", "2", "1", "true"],
    ]


def test_an_index_of_names_an_array_and_a_file_are_annotated(tmp_path):
    frame = pd.DataFrame({"x": [1, 5]}, index=["a", "b"])
    frame.to_csv(tmp_path / "data.csv")
    cases = [(frame, ["b", "5"]), (tmp_path / "data.csv", ["b", "5"]), (frame.to_numpy(), ["5"])]
    for data, last in cases:
        sonclust.cluster(data, lam=0, annotate=tmp_path / "back.csv")
        assert read(tmp_path / "back.csv")[-1] == [*last, "1", "1", "true"]
    with pytest.raises(sonclust.InputError, match="no sparse matrix"):
        sonclust.cluster(scipy.sparse.eye(3), lam=0, annotate=tmp_path / "back.csv")
