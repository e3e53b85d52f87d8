"""The quick mode of the convergence study, and the rival methods that it runs."""

import csv
import json
import math
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SONCLUST_PROGRAM", ROOT / "build" / "sonclust")).resolve().parent
RUNNER = BUILD / "benchmarks" / "study_runner"
FIGURES = [
    "clusters",
    "experiments",
    "penalty",
    "rates-line",
    "recovery",
    "theorem-line",
    "thresholds",
]


def study(folder, *options):
    command = [sys.executable, ROOT / "benchmarks" / "study.py", "--quick", "--output", folder]
    return subprocess.run(
        [*command, "--runner", RUNNER, *options], cwd=folder, capture_output=True, text=True
    )


def read_rows(folder, name, **wanted):
    table = csv.DictReader((folder / f"{name}.csv").read_text().splitlines())
    found = [row for row in table if wanted.items() <= row.items()]
    assert found
    return found


def test_the_quick_study_writes_every_table_and_figure(tmp_path):
    ended = study(tmp_path)
    assert ended.returncode == 0, ended.stderr
    rows = partial(read_rows, tmp_path)

    assert sorted(path.stem for path in tmp_path.glob("*.svg")) == FIGURES
    for name in FIGURES:
        assert ElementTree.parse(tmp_path / f"{name}.svg").getroot().tag.endswith("svg")

    for method in ("mty", "mehrotra", "mty-narrow", "admm", "default"):
        assert {row["status"] for row in rows("experiments", test="polished", method=method)} == {
            "certified"
        }
    for row in rows("recovery") + rows("penalty", nu="0"):
        assert row["status"] == "certified"
    for method in ("admm-published", "ama", "fast-ama", "fast-ama-x", "ssnal", "ccmm-fine"):
        assert rows("rivals", method=method, status="certified")
    assert {row["passes"] for row in rows("rivals", method="none")} == {"0"}
    for side, clusters in [("below", "5"), ("above", "4")]:
        for row in rows("theorem", precision="extended", side=side):
            assert row["clusters"] == clusters
            assert float(row["iteration"]) >= 1
    for place, expected in [("off", 1), ("at", 0.5)]:
        line = rows("rates", place=place, method="mty-narrow")
        first, *_, last = [row for row in line if 1e-14 < float(row["mu"]) < 1e-5]
        fall = {
            name: math.log(float(last[name]) / float(first[name])) for name in ("x_error", "mu")
        }
        assert abs(fall["x_error"] / fall["mu"] - expected) < 0.1
    assert {row["wrong"] for row in rows("thresholds")} == {"0", "1"}


def test_the_study_runs_on_the_readers_table(tmp_path):
    points = np.random.default_rng(0).integers(0, 9, (30, 2))
    lines = [f"p{k};{x};{y},5;{k}" for k, (x, y) in enumerate(points)]
    table = tmp_path / 'my "own" table.csv'
    table.write_text("\n".join(["name;the x;y;other", *lines, "gap;;1;2"]))
    options = ["--data", table, "--columns", "the x,y", "--standardize", "--rows", "10"]
    ended = study(tmp_path, *options)
    assert ended.returncode == 0, ended.stderr
    assert "30 rows of 2 features" in ended.stdout
    assert "dropped 1 incomplete row" in ended.stderr

    for row in read_rows(tmp_path, "experiments", sample="data", method="mty", test="polished"):
        assert row["status"] == "certified"
    below, above = (
        read_rows(
            tmp_path, "theorem", problem="data", precision="extended", side=side, distance="1e-07"
        )
        for side in ("below", "above")
    )
    assert min(int(row["clusters"]) for row in below) > max(int(row["clusters"]) for row in above)
    assert read_rows(tmp_path, "rates", problem="data") and read_rows(
        tmp_path, "rivals", sample="data"
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--cases", "two.csv"], "give --data"),
        (["--data", "absent.csv"], "absent.csv"),
        (["--data", "two.csv"], "three different rows"),
        (["--data", "two.csv", "--parts", "recovery"], "takes no --data"),
        (["--standardize"], "needs --data"),
    ],
)
def test_no_option_is_ignored(tmp_path, options, cause):
    (tmp_path / "two.csv").write_text("1,2\n3,4\n1,2\n")
    ended = study(tmp_path, *options)
    assert ended.returncode == 2
    assert cause in ended.stderr
    assert "Traceback" not in ended.stderr


@pytest.mark.parametrize("method", ["ama", "fast-ama", "ssnal", "ccmm"])
@pytest.mark.parametrize("graph", ["", "neighbors=1 phi=0"])
def test_each_rival_reaches_the_minimiser_by_itself(method, graph):
    # Three weighted points on a ray. The first two fuse, and each cluster moves by lambda times the
    # weight of its edges over its own weight.
    lam, direction = 0.6, np.array([0.6, 0.8])
    rows = [" ".join(map(str, [*(t * direction), r, 0, 0])) for t, r in [(0, 1), (1, 3), (9, 2)]]
    force = lam * (3 * 2 if graph else 4 * 2)
    expected = np.outer([0.75 + force / 4, 0.75 + force / 4, 9 - force / 2], direction)
    rival = f"rival lambda={lam} method={method} test=polished cap=3000 first_proof=3000 tau=1e-7"
    text = "\n".join([f"model rows=3 columns=2 {graph}", *rows, rival])
    answer = json.loads(subprocess.check_output([RUNNER], input=text, text=True))
    assert answer["x"] == pytest.approx(expected.ravel(), abs=1e-9)
    assert (answer["status"], answer["labels"]) == ("certified", [0, 0, 1])
