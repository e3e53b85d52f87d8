"""Data that is extreme but valid is solved."""

import csv
import io
import random

import pytest

GRAPHS = [("--graph", "complete"), ("--graph", "knn")]
# Two tight groups, far apart.
GROUPS = [(0, 0), (1, 0), (0, 2), (100, 100), (101, 100), (100, 103)]


@pytest.fixture
def labels_of(run, tmp_path):
    def cluster(rows, *options, expect=0):
        (tmp_path / "data.csv").write_text("".join(",".join(map(repr, r)) + "\n" for r in rows))
        result = run("cluster", "data.csv", *options, "--certificate", "c.json", expect=expect)
        if result.returncode == 0:
            run("verify", "c.json")
        assert result.returncode in (0, 3), result.stderr
        table = csv.DictReader(io.StringIO(result.stdout))
        return [int(row["cluster"]) if row["certified"] == "true" else None for row in table]

    return cluster


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("goal", [("--lambda", 0), ("--lambda", 1), ("--clusters", 1)])
@pytest.mark.parametrize("count", [1, 5])
def test_one_point_however_often(labels_of, graph, goal, count):
    assert labels_of([(3.5, -1)] * count, *graph, *goal, "--standardize") == [0] * count


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize(
    "change",
    [
        lambda x, y: (x, 7, y),
        lambda x, y: (x, y) * 20,
        lambda x, y: (x + 1e9, y - 1e9),
        lambda x, y: (x * 1e120, y * 1e120),
        lambda x, y: (x * 1e-120, y * 1e-120),
    ],
    ids=["constant column", "more features than rows", "near 1e9", "1e120", "1e-120"],
)
def test_the_groups_are_found_in_any_coordinates(labels_of, graph, change):
    rows = [change(*point) for point in GROUPS]
    assert labels_of(rows, *graph, "--clusters", 2) == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("scale", [1e-120, 1, 1e120])
def test_lambda_scales_with_the_data(labels_of, scale):
    # The first two fuse at half their distance, and the third joins them at 9.5 / 3.
    rows = [(0.0,), (scale,), (10 * scale,)]
    found = [labels_of(rows, *GRAPHS[0], "--lambda", lam * scale) for lam in (0.4, 0.6, 3.2)]
    assert found == [[0, 1, 2], [0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize("seed", range(3))
def test_edge_weights_over_thirty_powers_of_ten(labels_of, tmp_path, seed):
    # On a chain of unit steps, a strong edge must close and a weak one cannot.
    powers = random.Random(seed).choices([-15, -9, -3, 3, 9, 15], k=20)
    (tmp_path / "e.csv").write_text("".join(f"{i},{i + 1},1e{p}\n" for i, p in enumerate(powers)))
    expected = [sum(p < 0 for p in powers[:i]) for i in range(21)]
    assert labels_of([(i,) for i in range(21)], "--edges", "e.csv", "--lambda", 1) == expected


def test_point_weights_over_thirty_powers_of_ten_are_never_wrong(labels_of):
    # The heavy point draws each of the others by lambda times its weight, which is 2.
    rows = [(0, 1e15), (1, 1), (-1.5, 1e-15), (5, 1e-7), (-9, 1e3)]
    found = labels_of(rows, *GRAPHS[0], "--weights", 1, "--lambda", 2e-15, expect=None)
    expected = [0, 0, 0, 1, 2]
    for i, label in enumerate(found):
        if label is not None:
            assert [other == label for other in found] == [e == expected[i] for e in expected]
