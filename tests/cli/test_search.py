"""The search from coarse to fine, as the program shows it."""

import json

import pytest

MOONS = ("moons.csv", "--columns", "x1,x2")
STAGES = ["read", "graph", "prepare", "forecast", "solve", "polish", "route", "split", "check"]


@pytest.fixture(autouse=True)
def moons(run):
    run("generate", "moons", "--points", 2000, "--output", "moons.csv")


def report_of(run, *arguments, expect=0):
    return json.loads(run(*arguments, "-o", "/dev/null", "--report", "-", expect=expect).stdout)


def test_the_stages_of_the_search_add_up_to_its_time(run):
    report = report_of(run, "cluster", *MOONS, "--clusters", 2)
    assert list(report["stages"]) == STAGES
    assert sum(report["stages"][name] for name in STAGES[2:]) == pytest.approx(report["seconds"])


def test_the_top_of_the_tree_has_every_output(run, tmp_path):
    outputs = ("--linkage", "tree.csv", "--newick", "tree.nwk", "--plot", "tree.svg")
    report = report_of(run, "path", *MOONS, "--max-clusters", 8, *outputs)
    counts = [level["clusters"] for level in report["levels"]]
    assert 8 <= counts[0] <= 16
    assert counts[-2:] == [2, 1]
    assert len((tmp_path / "tree.csv").read_text().splitlines()) == 1999
    assert (tmp_path / "tree.nwk").read_text().count(",") == 1999
    assert "</svg>" in (tmp_path / "tree.svg").read_text()
    run("path", *MOONS, "--max-clusters", 8, "--lambdas", 1, expect=2)


@pytest.mark.parametrize("command", [("cluster", "--clusters", 2), ("path", "--max-clusters", 8)])
def test_a_time_limit_is_named(run, command):
    report = report_of(run, *command, *MOONS, "--time-limit", 0, expect=3)
    assert report["status"] == "time_limit"
    assert "time limit" in report["message"]
