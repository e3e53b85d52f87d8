"""Proofs over intervals of lambda, ties, and trees that can be read."""

import json
from itertools import pairwise

import numpy as np
import pytest
from scipy.cluster import hierarchy

MOONS = ("moons.csv", "--columns", "x1,x2")


@pytest.fixture
def moons(run, tmp_path):
    (tmp_path / "moons.csv").write_text(run("generate", "moons", "--points", 300).stdout)


@pytest.fixture
def report(run, tmp_path):
    """Runs a command, and returns its report. The labels are left in labels.csv."""

    def run_and_read(*arguments, **options):
        run(*arguments, "--report", "report.json", "--output", "labels.csv", **options)
        return json.loads((tmp_path / "report.json").read_text())

    return run_and_read


def labels_in(folder, column=1):
    return np.loadtxt(folder / "labels.csv", int, delimiter=",", skiprows=1, usecols=column)


def save(folder, name, rows):
    np.savetxt(folder / name, rows, fmt="%.17g", delimiter=",")


@pytest.mark.parametrize("graph", ["knn", "auto"])
def test_the_top_of_a_tree_is_proved_outside_narrow_brackets(run, report, moons, tmp_path, graph):
    options = (*MOONS, "--graph", graph)
    levels = report("path", *options, "--max-clusters", 12, "--certificate", "tree.gz")["levels"]
    columns = [labels_in(tmp_path, k + 1) for k in range(len(levels))]
    ranges = [level["range"] for level in levels]
    assert len(levels) > 8 and ranges[-1]["to"] is None
    assert all(1 < upper["from"] / lower["to"] <= 1 + 1e-4 for lower, upper in pairwise(ranges))
    said = run("verify", "tree.gz", "--data", *MOONS).stdout
    assert said.count("open bracket:") == len(levels) - 1

    for extent, labels in zip(ranges[:-1], columns, strict=False):
        inside = np.sqrt(extent["from"] * extent["to"])
        report("cluster", *options, "--lambda", inside)
        assert (labels_in(tmp_path) == labels).all()
    run("verify", "tree.gz", "--lambda", inside, "--labels", "labels.csv")
    run("verify", "tree.gz", "--lambda", ranges[0]["to"], "--labels", "labels.csv", expect=1)
    between = (ranges[0]["to"] + ranges[1]["from"]) / 2
    assert "open bracket" in run("verify", "tree.gz", "--lambda", between, expect=1).stdout
    run("verify", "tree.gz", "--lambda", ranges[0]["from"] / 2, expect=1)
    run("verify", "tree.gz", "--data", *MOONS, "--standardize", expect=1)


@pytest.mark.parametrize(
    ("points", "edges", "counts"),
    [
        ([0, 1, 9, -9], [(0, 1, 1), (0, 2, 3), (1, 3, 3)], {0.1: 4, 0.2: 3, 0.3: 4}),
        (
            [(0, 0), (0, 0), (2, 1), (2, -1), (20, 0)],
            [(0, 1, 0.9), (0, 2, 1), (1, 3, 1), (0, 4, 5), (1, 4, 5)],
            {0.25: 4, 0.35: 5, 0.7: 4},
        ),
    ],
)
def test_a_split_between_equal_levels_is_found(run, report, tmp_path, points, edges, counts):
    save(tmp_path, "points.csv", points)
    save(tmp_path, "edges.csv", edges)
    path = report("path", "points.csv", "--edges", "edges.csv", "--certificate", "tree.json")
    assert len(path["splits"]) == 1
    for lam, count in counts.items():
        run("verify", "tree.json", "--lambda", lam, "--clusters", count)
    first, middle, _ = counts
    level = report("cluster", "points.csv", "--edges", "edges.csv", "--lambda", first, "--ranges")
    assert level["range"]["from"] <= first <= level["range"]["to"] < middle


def test_a_bracket_may_hide_a_level_and_claims_nothing(run, report, tmp_path):
    save(tmp_path, "chain.csv", [0, 1, 2 + 3e-9])
    chain = ("chain.csv", "--graph", "chain")
    assert report("cluster", *chain, "--lambda", 1 + 1e-9)["clusters"] == 2
    report("path", *chain, "--certificate", "tree.json")
    assert "open bracket" in run("verify", "tree.json", "--lambda", 1 + 1e-9, expect=1).stdout


def test_a_skipped_count_is_an_estimate_until_it_is_proved(run, tmp_path):
    save(tmp_path, "square.csv", [(0, 0), (1, 0), (0, 1), (1, 1)])
    search = ("cluster", "square.csv", "--graph", "complete", "--clusters", 2)
    assert "an estimate" in run(*search).stderr
    said = run(*search, "--ranges", "--certificate", "skip.json").stderr
    assert "it is proved that no lambda" in said and "estimate" not in said
    fusion = 1 - 0.5**0.5
    run("verify", "skip.json", "--lambda", fusion * (1 - 1e-4), "--clusters", 4)
    run("verify", "skip.json", "--lambda", fusion * (1 + 1e-4), "--clusters", 1)
    run("verify", "skip.json", "--lambda", fusion, expect=1)


def test_reweighting_is_not_advised_for_more_large_clusters_than_can_exist(run, moons):
    said = run("cluster", *MOONS, "--clusters", 30, "--min-size", 20).stderr
    assert "were asked for" in said and "--reweight" not in said


def test_the_range_of_a_level_is_its_whole_life(report, moons, tmp_path):
    extent = report("cluster", *MOONS, "--clusters", 5, "--ranges")["range"]
    low, high = extent["from"], extent["to"]
    for lam, same in [(low, True), (high, True), (low * 0.9998, False), (high * 1.0002, False)]:
        assert (report("cluster", *MOONS, "--lambda", lam)["clusters"] == 5) == same


def test_one_lambda_is_still_written_in_the_first_version(report, moons, tmp_path):
    assert "range" not in report("cluster", *MOONS, "--lambda", 1, "--certificate", "one.json")
    assert json.loads((tmp_path / "one.json").read_text())["version"] == 1


def test_a_tie_among_collinear_rows_gets_the_exact_labels_but_no_certificate(run, report, tmp_path):
    grey = np.random.default_rng(1).integers(0, 6, (8, 8)).astype(float)
    np.save(tmp_path / "grey.npy", grey)
    np.save(tmp_path / "colour.npy", grey[..., None] * [1, 2, 2])
    assert (
        report("cluster", "grey.npy", "--graph", "grid", "--lambda", 0.5)["status"] == "certified"
    )
    exact = labels_in(tmp_path)
    options = ("--graph", "grid", "--lambda", 1.5, "--certificate", "tie.json", "--no-suggest")
    tie = report("cluster", "colour.npy", *options, expect=3)
    assert tie["status"] == "inconclusive" and tie["nearby_table"]["shift"] < 1e-8
    assert (labels_in(tmp_path) == exact).all()
    said = run("verify", "tie.json").stdout
    assert "verified in part" in said and "nearby table" in said
    run("verify", "tie.json", "--whole", expect=1)

    file = json.loads((tmp_path / "tie.json").read_text())
    (tmp_path / "tie.json").write_text(json.dumps(file | {"nearby_shift": 0}))
    run("verify", "tie.json", expect=1)


@pytest.mark.parametrize("graph", ["knn", "auto"])
def test_bridges_do_not_set_the_scale_of_a_tree(run, tmp_path, graph):
    rng = np.random.default_rng(0)
    save(tmp_path, "far.csv", rng.normal(size=(120, 2)) + np.repeat([[0], [40], [100]], 40, 0))
    files = ("--linkage", "plain.csv", "--scaled-linkage", "scaled.csv", "--plot", "tree.svg")
    run("path", "far.csv", "--graph", graph, "--max-clusters", 15, *files)
    plain, scaled = (np.loadtxt(tmp_path / name, delimiter=",") for name in files[1:4:2])
    assert (plain[:, [0, 1, 3]] == scaled[:, [0, 1, 3]]).all()
    assert hierarchy.is_valid_linkage(scaled) and hierarchy.is_monotonic(scaled)
    assert plain[-3, 2] < 1e-4 * plain[-2, 2]
    assert 0.7 < scaled[-3, 2] < scaled[-2, 2] < scaled[-1, 2] == 1
    picture = (tmp_path / "tree.svg").read_text()
    assert "only connects the graph" in picture and "proved at this λ alone" in picture


def test_the_plot_marks_proved_ranges_and_no_bridge_that_is_not_there(run, moons, tmp_path):
    run("path", *MOONS, "--knn", 60, "--max-clusters", 5, "--ranges", "--plot", "tree.svg")
    picture = (tmp_path / "tree.svg").read_text()
    assert "proved between the joins" in picture
    assert "at this λ alone" not in picture and "only connects" not in picture
