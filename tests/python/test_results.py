"""Python describes and judges clusters as the program does."""

import html
import pickle
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.datasets import make_blobs

import sonclust

pytestmark = pytest.mark.filterwarnings("ignore:.*dropped 1 incomplete")

OPTIONS = {"clusters": 3, "standardize": True, "drop_incomplete": True, "stability": 6}


@pytest.fixture
def frame():
    points, kinds = make_blobs(90, centers=[[0, 0], [9, 0], [4, 9]], random_state=0)
    frame = pd.DataFrame(points * [1, 1000], columns=["x", "y"])
    frame["kind"] = np.array(["a", "b", "c"])[kinds]
    frame.loc[4, "x"] = np.nan
    return frame


def test_describe_is_the_programs_table_as_a_frame(frame, tmp_path):
    result = sonclust.cluster(frame, describe=tmp_path / "kinds.csv", **OPTIONS)
    table = pickle.loads(pickle.dumps(result)).describe()
    pd.testing.assert_frame_equal(table, pd.read_csv(tmp_path / "kinds.csv"), check_dtype=False)
    means = frame[["x", "y"]].groupby(result.labels).mean().drop(-1)
    np.testing.assert_allclose(table[["x", "y"]], means)
    assert sorted(table["kind"]) == ["a (100%)", "b (100%)", "c (100%)"]
    assert sum(column.share for column in result.deciding_columns) == pytest.approx(1)
    assert result.summary().startswith(f"cluster 0, {result.sizes[0]} rows, stability 1.00: ")

    frame.to_csv(tmp_path / "frame.csv", index=False)
    from_file = sonclust.cluster(tmp_path / "frame.csv", **OPTIONS)
    pd.testing.assert_frame_equal(from_file.describe(), table)


def test_an_array_keeps_its_row_numbers(frame):
    result = sonclust.cluster(frame[["x", "y"]].to_numpy(), **OPTIONS)
    expected = sonclust.cluster(frame, **OPTIONS).describe()
    assert list(result.describe()["typical_rows"]) == list(expected["typical_rows"])
    assert list(result.describe()["1"]) == list(expected["y"])


def test_the_frame_is_of_the_library_at_hand(frame, monkeypatch):
    columns = {"x": frame["x"].to_numpy(), "y": frame["y"].to_numpy()}
    assert isinstance(sonclust.cluster(pl.DataFrame(columns), **OPTIONS).describe(), pl.DataFrame)
    result = sonclust.cluster(columns, **OPTIONS)
    for library in ("pandas", "polars"):
        monkeypatch.setitem(sys.modules, library, None)
    result.describe()["size"][:] = 0
    assert list(result.describe()["size"]) == list(result.sizes)


def test_stability_has_a_number_for_each_row_that_was_clustered(frame):
    result = sonclust.cluster(frame, **OPTIONS)
    np.testing.assert_array_equal(result.stability, np.where(result.labels < 0, np.nan, 1))
    np.testing.assert_array_equal(result.jaccard, [1, 1, 1])
    assert sonclust.verify(result.certificate, data=frame, **OPTIONS)
    assert sonclust.cluster(frame, **OPTIONS | {"stability": None}).stability is None
    with pytest.raises(sonclust.InputError, match="stability is a number of refits"):
        sonclust.cluster(frame, **OPTIONS | {"stability": -1})


def test_the_page_is_the_same_now_and_later_and_its_lines_check_it(frame, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weights = np.arange(90) % 3 + 1
    result = sonclust.cluster(frame, html="now.html", weights=weights, ignore=["kind"], **OPTIONS)
    page = pickle.loads(pickle.dumps(result)).to_html("later.html")
    assert page == (tmp_path / "now.html").read_text() == (tmp_path / "later.html").read_text()
    assert result._repr_html_().startswith("<div")
    assert result._repr_html_() in page

    lines = html.unescape(page.split("<pre><code>")[1].split("</code>")[0]).splitlines()
    assert lines[-1] == "sonclust verify proof.json"
    verdicts = []
    names = {"sonclust": sonclust, "result": result, "weights": weights, "print": verdicts.append}
    for data in (frame, frame.assign(y=-frame["y"])):
        exec("\n".join(lines[:-1]), names | {"data": data})
    assert [bool(verdict) for verdict in verdicts] == [True, False]
