"""The labels and objectives of an independent implementation, reproduced exactly."""

import csv
import io
import json

import pytest

CASES = [
    "gaussians-500",
    "iris-complete",
    "iris-edges",
    "libras-edges",
    "moons-10k-knn",
    "moons-1k-knn",
    "moons-200",
    "moons-500",
    "moons-decaying",
    "pendigits-edges",
    "wine-edges",
]


@pytest.mark.parametrize("case", CASES)
def test_every_lambda_is_certified_with_the_expected_labels(run, shared, tmp_path, case):
    folder = shared / "cases" / case
    options = (folder / "options.txt").read_text().split()
    report = tmp_path / "report.json"
    with (folder / "expected.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert rows
    for expected in rows:
        arguments = ["points.csv", *options, "--lambda", expected["lambda"], "--report", report]
        output = run("cluster", *arguments, cwd=folder).stdout
        labels = [row["cluster"] for row in csv.DictReader(io.StringIO(output))]
        assert labels == expected["labels"].split(), expected["lambda"]
        found = json.loads(report.read_text())
        assert found["status"] == "certified"
        assert found["objective"] == pytest.approx(float(expected["objective"]), rel=1e-8)
