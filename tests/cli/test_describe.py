"""--describe and the summary, against what pandas computes from the same file."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

MEASURES = ["bill", "flipper", "mass"]


@pytest.fixture
def birds(tmp_path):
    """Three kinds, on scales that differ, with columns of every other sort."""
    random = np.random.default_rng(0)
    kind = np.repeat([0, 1, 2], [50, 30, 40])
    means = np.array([[39, 190, 3700], [49, 190, 3700], [44, 217, 5100]])
    frame = pd.DataFrame(means[kind] + random.normal(size=(120, 3)) * [1, 3, 150], columns=MEASURES)
    frame.insert(0, "tag", [f"bird {k}" for k in range(120)])
    frame["species"] = np.array(["Ada", "Chin", "Gen"])[kind]
    frame.loc[:4, "species"] = "Chin"
    frame["island"] = random.choice(["east", "north", "west"], 120)
    frame["sex"] = random.choice(["f", "m"], 120)
    frame["age"] = kind + random.random(120)
    frame["code"] = 7 * kind
    frame.to_csv(tmp_path / "birds.csv", index=False)
    return frame


def describe(run, tmp_path, data, *options):
    ran = run("cluster", data, *options, "--describe", "-", "-o", "l.csv", "--report", "r.json")
    labels = pd.read_csv(tmp_path / "l.csv").set_index("row")["cluster"]
    report = json.loads((tmp_path / "r.json").read_text())
    return pd.read_csv(io.StringIO(ran.stdout)), labels, report, ran.stderr


@pytest.mark.parametrize(
    "scaling",
    [
        [],
        ["--standardize"],
        ["--standardize", "--metric", "cosine"],
        ["--column-weights", "bill=9"],
    ],
)
def test_means_and_spreads_are_in_the_units_of_the_file(run, tmp_path, birds, scaling):
    options = ["--columns", ",".join(MEASURES), "--clusters", 3, *scaling]
    found, labels, *_ = describe(run, tmp_path, "birds.csv", *options)
    groups = birds[MEASURES].groupby(labels)
    assert list(found.columns[:5]) == ["cluster", "size", *MEASURES]
    assert list(found["size"]) == list(groups.size())
    np.testing.assert_allclose(found[MEASURES], groups.mean(), rtol=1e-13)
    np.testing.assert_allclose(found[[f"{name}_sd" for name in MEASURES]], groups.std(), rtol=1e-11)


def test_traits_typical_rows_and_other_columns(run, tmp_path, birds):
    options = ["--ignore", "age,code", "--standardize", "--clusters", 3]
    found, labels, report, summary = describe(run, tmp_path, "birds.csv", *options)
    assert list(found["size"]) == [50, 30, 40]
    assert found["set_apart_by"][1].startswith(f"high bill ({found['bill'][1]:.1f})")
    assert list(found["species"]) == ["Ada (90%), Chin (10%)", "Chin (100%)", "Gen (100%)"]
    assert list(found["code"]) == ["0 (100%)", "7 (100%)", "14 (100%)"]
    np.testing.assert_allclose(found["age"], birds["age"].groupby(labels).mean())
    assert "tag" not in found

    scaled = birds[MEASURES] / birds[MEASURES].std()
    means = scaled.groupby(labels).transform("mean")
    for k, distances in ((scaled - means) ** 2).sum(axis=1).groupby(labels):
        rows = distances.nsmallest(3).index
        assert found["typical_rows"][k] == "; ".join(map(str, rows))
        assert found["typical_names"][k] == "; ".join(birds["tag"][rows])
    deciding = pd.DataFrame(report["deciding_columns"]).set_index("column").loc[MEASURES]
    np.testing.assert_allclose(deciding["share"], means.var() / means.var().sum())
    np.testing.assert_allclose(deciding["explained"], means.var())
    assert f"cluster 1, 30 rows: {found['set_apart_by'][1]}; code: 7 (100%)" in summary


def test_the_summary_shows_that_categories_decide_and_its_advice_works(run, tmp_path, birds):
    options = ["--ignore", "age,code", "--standardize", "--categorical", "island,sex"]
    found, labels, report, summary = describe(run, tmp_path, "birds.csv", *options)
    assert report["deciding_columns"][0]["column"] == "island"
    assert "by share of the separation: island (" in summary
    np.testing.assert_allclose(found["sex=f"], (birds["sex"] == "f").groupby(labels).mean())
    advice = summary[summary.index("--column-weights") :].split()[:2]
    found, _, report, summary = describe(
        run, tmp_path, "birds.csv", *options, *advice, "--clusters", 3
    )
    assert list(found["size"]) == [50, 30, 40]
    assert {one["column"] for one in report["deciding_columns"][:3]} == {*MEASURES}
    assert "--column-weights" not in summary


@pytest.mark.parametrize("remedy", ["--impute", "--drop-incomplete"])
def test_weights_count_and_gaps_do_not(run, tmp_path, birds, remedy):
    birds.loc[[3, 60, 61], "mass"] = np.nan
    birds["count"] = np.arange(120) % 4
    birds.to_csv(tmp_path / "birds.csv", index=False)
    options = ["--ignore", "age,code", "--weights", "count", "--standardize", "--clusters", 3]
    found, labels, *_ = describe(run, tmp_path, "birds.csv", *options, remedy)
    repeated = birds.assign(label=labels).loc[birds.index.repeat(birds["count"])].groupby("label")
    np.testing.assert_allclose(found[[*MEASURES, "age"]], repeated[[*MEASURES, "age"]].mean())
    assert list(found["total_weight"]) == list(repeated.size())
    for k, rows in enumerate(found["typical_rows"]):
        assert {labels[int(row)] for row in rows.split("; ")} == {k}


def test_extreme_numbers_and_taken_names(run, tmp_path):
    text = "size,=x,same\n1,1.5e307,0.1\n2,1.7e307,0.1\n1000,-1.5e307,0.1\n1002,-1.7e307,0.1\n"
    (tmp_path / "odd.csv").write_text(text)
    found, *_ = describe(run, tmp_path, "odd.csv", "--standardize", "--clusters", 2)
    assert list(found.columns[:5]) == ["cluster", "size", "size.1", "'=x", "same"]
    np.testing.assert_allclose(found.iloc[:, 1:4], [[2, 1.5, 1.6e307], [2, 1001, -1.6e307]])
    assert list(found["same"]) == [0.1, 0.1]
    assert "high =x (1.6e+307)" in found["set_apart_by"][0]


def test_wide_sparse_rows_are_described_by_their_own_columns(run, tmp_path):
    random = np.random.default_rng(1)
    counts = scipy.sparse.random(200, 90_000, 0.006, "lil", random_state=random)
    for row in range(200):
        counts[row, 80_000 + row // 100] = 50 + random.random()
    scipy.io.mmwrite(tmp_path / "words.mtx", counts)
    found, _, report, _ = describe(
        run, tmp_path, "words.mtx", "--clusters", 2, "--metric", "cosine"
    )
    assert "embedded" in [notice["code"] for notice in report["notices"]]
    assert found["80001"][1] == pytest.approx(counts[100:, 80_001].mean())
    assert {one["column"] for one in report["deciding_columns"][:2]} == {"80000", "80001"}


def test_distances_have_typical_rows_but_no_means(run, tmp_path):
    places = np.array([0, 1, 2.5, 50, 51, 52.5])
    np.savetxt(tmp_path / "d.csv", abs(places[:, None] - places), delimiter=",")
    found, *_ = describe(run, tmp_path, "d.csv", "--metric", "precomputed", "--clusters", 2)
    assert list(found.columns) == ["cluster", "size", "certified", "typical_rows"]
    assert list(found["typical_rows"]) == ["1; 0; 2", "4; 3; 5"]


def test_rings_are_not_said_to_differ_in_their_means(run, tmp_path):
    angles = np.linspace(0, 6.28, 200)
    ring = np.c_[np.cos(angles), np.sin(angles)]
    np.savetxt(tmp_path / "rings.csv", np.r_[ring, 5 * ring], delimiter=",")
    *_, summary = describe(run, tmp_path, "rings.csv", "--clusters", 2)
    assert "cluster 0, 200 rows: no mean stands out" in summary
    assert "lies in their shapes" in summary


def test_the_penguins_have_their_true_means(run, tmp_path, shared):
    options = ["--drop-incomplete", "--standardize", "--ignore", "year", "--clusters", 3]
    found, *_ = describe(run, tmp_path, shared / "files/penguins.csv", *options)
    assert list(found["bill_length_mm"].round(1)) == [39.0, 49.5, 47.5]
