"""The quick mode of the convergence study, on generated samples."""

import csv
import math
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SONCLUST_PROGRAM", ROOT / "build" / "sonclust")).resolve().parent
FIGURES = [
    "clusters",
    "experiments",
    "penalty",
    "rates-line",
    "recovery",
    "theorem-line",
    "thresholds",
]


def test_the_quick_study_writes_every_table_and_figure(tmp_path):
    command = [sys.executable, ROOT / "benchmarks" / "study.py", "--quick", "--output", tmp_path]
    subprocess.run([*command, "--runner", BUILD / "benchmarks" / "study_runner"], check=True)

    def rows(name, **wanted):
        table = csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines())
        found = [row for row in table if wanted.items() <= row.items()]
        assert found
        return found

    assert sorted(path.stem for path in tmp_path.glob("*.svg")) == FIGURES
    for name in FIGURES:
        assert ElementTree.parse(tmp_path / f"{name}.svg").getroot().tag.endswith("svg")

    for row in rows("experiments", test="polished") + rows("recovery") + rows("penalty", nu="0"):
        assert row["status"] == "certified"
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
