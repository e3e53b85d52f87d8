"""The automatic graph, the choice of count and the least size, through the program."""

import csv
import io
import json

import numpy as np
import pytest


@pytest.fixture
def cluster(run, tmp_path):
    def labels_of(points, *options):
        np.save(tmp_path / "points.npy", np.asarray(points, dtype=float))
        result = run("cluster", "points.npy", "--report", "report.json", *options)
        labels_of.rows = list(csv.DictReader(io.StringIO(result.stdout)))
        labels_of.report = json.loads((tmp_path / "report.json").read_text())
        labels_of.stderr = result.stderr
        return np.array([int(row["cluster"]) for row in labels_of.rows])

    return labels_of


def partition(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels)}


def digits(text):
    return np.array([[int(digit) for digit in row] for row in text.split()], dtype=float)


def blobs(sizes, centres, seed=0):
    classes = np.repeat(np.arange(len(sizes)), sizes)
    noise = np.random.default_rng(seed).normal(size=(len(classes), len(centres[0])))
    return np.array(centres)[classes] + noise, classes


TIED = [
    digits("33 25 22 51 32 14 54 23 52 35 15 43 43 24"),
    digits("543 221 111 545 345 443 352 541 253 144 511 513 123 331 111 434"),
    digits("114 334 413 135 313 145 545 213 345 251 242 433 555 355 122 353 525 342 355 551"),
    np.random.default_rng(1).integers(1, 6, (150, 4)).astype(float),
    np.random.default_rng(2).integers(0, 2, (200, 12)).astype(float),
]


@pytest.mark.parametrize("points", TIED, ids=lambda points: str(points.shape))
@pytest.mark.parametrize("level", [["--clusters", 2], ["--clusters", 4], []], ids=str)
def test_accidents_of_a_table_do_not_change_its_partition(cluster, points, level):
    options = ["--graph", "auto", *level]
    random = np.random.default_rng(0)
    expected = partition(cluster(points, *options))
    order = random.permutation(len(points))
    assert partition(cluster(points[order], *options)[np.argsort(order)]) == expected
    noise = 1e-15 * random.normal(size=points.shape)
    for same in (points[:, ::-1], points / 10, points * 1.8 + 32, points * 3e-90, points + noise):
        assert partition(cluster(same, *options)) == expected


def test_rows_that_differ_by_rounding_count_as_copies(cluster):
    values = np.repeat([0, 1, 2, 10, 11, 12], 12) + 1e-15 * np.random.default_rng(0).normal(size=72)
    assert np.bincount(cluster(values, "--graph", "auto", "--clusters", 2)).tolist() == [36, 36]


@pytest.mark.parametrize("dimension", [1, 2, 5, 30])
@pytest.mark.parametrize("kind", ["normal", "uniform"])
def test_noise_is_one_cluster(cluster, dimension, kind):
    points = getattr(np.random.default_rng(dimension), kind)(size=(600, dimension))
    assert not cluster(points).any()
    assert cluster.report["choice"]["lasts"][1] is None


@pytest.mark.parametrize("points", [[[1]], [[1, 2]] * 5, [[0], [1]], np.eye(3), np.eye(40)])
def test_tables_with_nothing_to_tell_are_one_cluster(cluster, points):
    assert not cluster(points).any()


def test_the_count_is_chosen_and_said_to_be_a_judgement(cluster, run):
    points, classes = blobs([150, 100, 60], [[0, 0], [12, 0], [0, 14]])
    assert partition(cluster(points, "--certificate", "proof.json")) == partition(classes)
    assert list(cluster.rows[0]) == ["row", "cluster", "certified"]
    assert "runners-up" in cluster.stderr
    assert "is not proved" in cluster.stderr
    assert cluster.report["graph"] == {"kind": "auto", "neighbors": 10, "metric": "euclidean"}
    choice = cluster.report["choice"]
    assert choice["clusters"] == 3
    assert choice["lasts_is_estimate"]
    assert "estimate" in cluster.stderr
    assert all(other["score"] <= choice["score"] for other in choice["runners_up"])
    assert choice["lasts"][1] > 10 * choice["lasts"][0]
    run("verify", "proof.json", "--data", "points.npy")
    run("verify", "proof.json", "--data", "points.npy", "--graph", "knn", expect=1)
    for end in choice["lasts"]:
        assert partition(cluster(points, "--graph", "auto", "--lambda", end)) == partition(classes)


@pytest.mark.parametrize(
    ("options", "kind"),
    [(["--clusters", 2], "knn"), (["--knn", 5], "knn"), (["--graph", "complete"], "complete")],
)
def test_a_level_or_another_graph_turns_the_automatic_one_off(cluster, options, kind):
    points, classes = blobs([30, 30], [[0, 0], [40, 0]])
    assert partition(cluster(points, *options)) == partition(classes)
    assert cluster.report["graph"]["kind"] == kind


@pytest.mark.parametrize("options", [[], ["--graph", "auto"], ["--plain"]], ids=str)
@pytest.mark.parametrize("features", [1, 2])
def test_a_stray_group_does_not_use_up_the_count(cluster, options, features):
    points, classes = blobs([400, 400, 14], [[0, 0], [12, 0], [300, 300]])
    labels = cluster(points[:, :features], "--clusters", 2, "--min-size", 30, *options)
    assert (np.bincount(labels) >= 30).sum() == 2
    outliers = np.array([row["outlier"] == "true" for row in cluster.rows])
    assert (outliers == (np.bincount(labels)[labels] < 30)).all()
    assert cluster.report["outliers"] == outliers.sum()
    assert ((labels == labels[0]) == (classes == 0))[:800].mean() > 0.98


def test_too_few_rows_for_the_least_size_are_named(cluster):
    cluster(blobs([20, 20], [[0, 0], [9, 0]])[0], "--clusters", 2, "--min-size", 30)
    assert "of at least 30 rows were asked for, but there are only 40 rows" in cluster.stderr


def test_standardize_does_not_inflate_rounding(cluster):
    x = np.r_[0:20, 200:220]
    by_turns = np.tile([0.3, 0.1 + 0.2], 20)
    assert (cluster(np.c_[x, by_turns], "--standardize", "--clusters", 2) == (x > 99)).all()
    assert "varies only by rounding" in cluster.stderr
    for real in (np.tile([1e-19, 2e-19], 20), np.tile([1e15, 1e15 + 1], 20)):
        labels = cluster(np.c_[np.arange(40), real], "--standardize", "--clusters", 2)
        assert labels.tolist() == [0, 1] * 20


def test_cosine_sees_directions_alone(cluster):
    points, classes = blobs([40, 40], [[20, 0, 0], [0, 20, 0]])
    lengths = 10.0 ** np.random.default_rng(0).uniform(-200, 200, (80, 1))
    assert partition(cluster(points * lengths, "--metric", "cosine")) == partition(classes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--metric", "cosine"], "row 2 is zero"),
        (["--metric", "city"], "--metric"),
        (["--min-size", 0], "--min-size"),
        (["--graph", "auto", "--knn", 3], "--knn"),
        (["--graph", "auto", "--phi", 1], "phi"),
    ],
)
def test_bad_input_is_named(run, options, cause):
    table = "x,y\nNA,1\n1,2\n0,0\n3,1\n"
    assert cause in run("cluster", "-", "--drop-incomplete", *options, input=table, expect=2).stderr


def test_the_summary_suggests_best_only_where_knn_is_the_default(cluster):
    points, _ = blobs([30, 30], [[0, 0], [40, 0]])
    for options, is_suggested in (
        ("--clusters 2", True),
        ("--clusters 2 --knn 5", False),
        ("", False),
    ):
        cluster(points, *options.split())
        assert ("--graph best" in cluster.stderr) == is_suggested


def test_the_strays_of_a_chosen_count_are_named_without_a_new_column(cluster):
    points, _ = blobs([150, 150, 9], [[0, 0], [12, 0], [1e3, 1e3]])
    cluster(points, "--phi", 0.5)
    assert list(cluster.rows[0]) == ["row", "cluster", "certified"]
    assert (cluster.report["strays"], cluster.report["outliers"]) == ([2], 9)
    assert "strays: 9 rows in cluster 2" in cluster.stderr


def test_unequal_types_of_cell_give_no_giant_cluster(cluster, shared):
    cells = np.load(shared / "wide" / "sc_worm.npz")
    labels = cluster(cells["X"], "--graph", "best", "--clusters", 10)
    assert np.bincount(labels).max() < 0.5 * len(labels)


def test_groups_get_a_column_and_are_called_unproved(cluster):
    labels = cluster(TIED[4], "--graph", "auto", "--clusters", 4, "--assign")
    assert list(cluster.rows[0]) == ["row", "cluster", "certified", "group"]
    sizes = np.bincount([int(row["group"]) for row in cluster.rows]).tolist()
    assert cluster.report["groups"] == {"sizes": sizes, "proved": False}
    assert (len(sizes), sum(sizes)) == (4, len(labels))
    assert "that grouping is not proved" in cluster.stderr
