"""What is said beside a proof is true, and a proof can be tied to the files that it is about."""

import json
import platform
import random
import re
import shutil
import subprocess
from fractions import Fraction

import pytest


@pytest.fixture
def write(tmp_path):
    def write_lines(name, *lines):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
        return name

    return write_lines


@pytest.fixture
def report(run, tmp_path):
    """Runs a command, and returns its report with the labels."""

    def run_for_report(*arguments, expect=0):
        lines = run(*arguments, "--report", "report.json", expect=expect).stdout.splitlines()
        labels = [int(line.split(",")[1]) for line in lines[1:]]
        return json.loads((tmp_path / "report.json").read_text()) | {"labels": labels}

    return run_for_report


def chain(write, values):
    edges = write("edges.csv", *(f"{i},{i + 1},1" for i in range(len(values) - 1)))
    return write("data.csv", "x", *values), "--edges", edges


@pytest.mark.parametrize("options", ["", "--plain", "--solver mehrotra"])
def test_a_tie_on_a_line_is_proved(run, report, write, options):
    arguments = (*chain(write, [0, 1, 1, 2]), "--lambda", 0.3, "--certificate", "proof.json")
    result = report("cluster", *arguments, *options.split())
    assert (result["labels"], result["message"]) == ([0, 1, 1, 2], "")
    run("verify", "proof.json", "--whole")


def test_a_line_without_ties_is_written_as_version_1(run, write):
    arguments = (*chain(write, [0, 0.13, 5, 5.17]), "--lambda", 0.3, "-o", "/dev/null")
    assert json.loads(run("cluster", *arguments, "--certificate", "-").stdout)["version"] == 1


def test_counts_paths_and_audits_are_proved_under_ties(report, write):
    rng = random.Random(1)
    data = chain(write, [rng.randint(0, 5) + i // 100 * 3 for i in range(600)])
    found = report("cluster", *data, "--clusters", 20)
    labels = write("labels.csv", *found["labels"])
    audit = report("audit", *data, "--lambda", found["lambda"], "--labels", labels)
    assert audit["verdict"] == "confirmed"
    whole, top = report("path", *data), report("path", *data, "--max-clusters", 12)
    assert whole["levels"][-1]["clusters"] == top["levels"][-1]["clusters"] == 1
    assert top["levels"][0]["clusters"] >= 12


GAPPED = ("x,y", "NA,0", "0,0", "1,0", "10,0", "11,0")
GAPPED_MODEL = ("--drop-incomplete", "--graph", "complete", "--lambda", 0.6)


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ((0, 1, 2, 3), "row 4 has no label, while row 0, which has one, was dropped"),
        ((1, 2, 3, 77), "the data has no row 77"),
        ((1, 2, 3, 3.5), "the data has no row 3.5"),
        ((1, 2, 3, 3), "repeated"),
    ],
)
def test_an_audit_refuses_the_labels_of_other_rows(run, write, rows, complaint):
    labels = write("labels.csv", "row,cluster", *map("{},{}".format, rows, "aabb"))
    audit = run("audit", write("data.csv", *GAPPED), *GAPPED_MODEL, "--labels", labels, expect=2)
    assert complaint in audit.stderr


def test_an_audit_gives_its_verdict_in_the_rows_of_the_file(report, write):
    def audit(*lines, expect):
        labels = write("labels.csv", "row,cluster", *lines)
        data = write("data.csv", *GAPPED)
        return report("audit", data, *GAPPED_MODEL, "--labels", labels, expect=expect)

    assert audit("4,b", "0,z", "1,a", "3,b", "2,a", expect=0)["verdict"] == "confirmed"
    wrong = audit("1,a", "2,a", "3,a", "4,b", expect=3)
    assert (wrong["verdict"], wrong["status"]) == ("refuted", "inconclusive")
    assert "proved wrong: rows 1 and 3 share a label" in wrong["message"]
    assert "the certificate holds the labels that sonclust found" in wrong["message"]
    assert wrong["centroid_error"] is None


def test_an_audit_at_a_fusion_value_in_the_plane_is_undecided(report, write):
    data = (write("data.csv", "0,0", "3,4"), "--graph", "complete", "--lambda", 2.5)
    audit = report("audit", *data, "--labels", write("labels.csv", 0, 0), expect=3)
    assert audit["verdict"] == "undecided"


def test_a_count_is_found_in_a_narrow_interval_and_where_it_rises(report, write):
    narrow = write("narrow.csv", 0, 1, 100, 101.0000001)
    assert report("cluster", narrow, "--graph", "complete", "--clusters", 3)["clusters"] == 3
    rising = (write("rising.csv", 0, 1, 1), "--edges", write("edges.csv", "0,1,3", "1,2,1"))
    assert report("cluster", *rising, "--clusters", 3)["clusters"] == 3


@pytest.mark.parametrize("rows", [(0, 1, 100, 101), ("0,0", "0,1", "1,0", "1,1")])
def test_a_skipped_count_comes_with_two_levels_that_can_be_typed_back(report, write, rows):
    data = (write("data.csv", *rows), "--graph", "complete")
    message = report("cluster", *data, "--clusters", 3)["message"]
    levels = re.findall(r"(\d+)(?: are proved)? at lambda ([-+.e\d]+)", message)
    assert [int(count) > 3 for count, _ in levels] == [True, False]
    for count, lam in levels:
        assert report("cluster", *data, "--lambda", lam)["clusters"] == int(count)


def test_the_limit_that_ended_a_search_is_named(run, report):
    run("generate", "moons", "--points", 150, "--output", "moons.csv")
    result = report("cluster", "moons.csv", "--clusters", 3, "--max-iterations", 1, expect=None)
    assert result["limit"] == "iteration_limit"
    assert "iteration limit of 1" in result["message"]
    assert report("cluster", "moons.csv", "--clusters", 2)["limit"] is None


def moons_with(run, write, cell):
    lines = run("generate", "moons", "--points", 300).stdout.splitlines()
    lines[8] = cell + lines[8][lines[8].index(",") :]
    return write("moons.csv", *lines), "--columns", "x1,x2"


@pytest.mark.parametrize("cell", ["1e15", "9.96921e36", "-1e99"])
@pytest.mark.parametrize(
    "goal", ["--lambda 0.5", "--clusters 3", "--graph complete --lambda 0.004"]
)
def test_a_huge_cell_costs_a_warning_but_no_proof(run, report, write, cell, goal):
    result = report("cluster", *moons_with(run, write, cell), *goal.split())
    assert result["certified_rows"] == 300
    [warning] = result["warnings"]
    assert '(row 7), column "x1"' in warning


def test_a_cell_too_huge_to_square_the_rest_is_given_as_the_cause(report, write):
    data = write("data.csv", "0,0", "0,1", "1,0", "3,3", "1e308,0")
    result = report("cluster", data, "--graph", "complete", "--lambda", 0.1, expect=None)
    assert result["status"] == "certified" or "in row 4, feature 0" in result["message"]


def test_printed_lambdas_keep_their_digits(run, write, tmp_path):
    values = ["0.4999999985", "0.4999999995"]
    data = (write("data.csv", 0, 0.999999998), "--graph", "complete")
    shown = run("path", *data, "--lambdas", ",".join(values), "--plot", "path.svg")
    for text in (shown.stdout, shown.stderr, (tmp_path / "path.svg").read_text()):
        assert all(value in text for value in values)


@pytest.mark.parametrize(
    ("rows", "lam", "how"),
    [
        ((0.1, 0.4), 0.15, "are apart"),
        ((0.1, 0.3), 0.1, "hold together"),
        (("1000.1,0", "1000.4,0.4"), 0.25, "no more than its rounding"),
        (("1000.1,0", "1000.4,0.4"), 0.2500000000000001, "no more than its rounding"),
        (("1000.1,0", "1000.4,0.4"), 0.25000000000002, "hold together"),
    ],
)
def test_a_partition_that_hangs_on_the_last_bit_is_warned_of(report, write, rows, lam, how):
    data = (write("data.csv", *rows), "--graph", "complete")
    warning = report("cluster", *data, "--lambda", lam)["message"]
    assert "last bit" in warning
    assert how in warning
    for factor in (0.999999, 1.000001):
        assert report("cluster", *data, "--lambda", lam * factor)["message"] == ""


@pytest.mark.parametrize("options", ["", "--plain", "--solver admm", "--test published"])
def test_the_centroids_are_within_their_bound(report, write, tmp_path, options):
    data = (write("data.csv", "0,0", "3,4", "3,4", "30,40"), "--graph", "complete", "--lambda", 4)
    result = report("cluster", *data, "--centroids", "centroids.csv", *options.split())
    lines = (tmp_path / "centroids.csv").read_text().splitlines()[1:]
    along = [Fraction(10, 3) + 4, Fraction(50 - 12)]
    for line, distance in zip(lines, along, strict=True):
        x, y = (Fraction(float(cell)) for cell in line.split(",")[1:])
        squared = (x - distance * 3 / 5) ** 2 + (y - distance * 4 / 5) ** 2
        assert 0 < squared <= Fraction(result["centroid_error"]) ** 2


def test_verify_ties_a_certificate_to_data_and_labels(run, write):
    rows = ["x,y", "NA,1", "0,0", "0,1", "1,0", "8,8", "8,9", "9,8"]
    model = ("--drop-incomplete", "--knn", 2, "--standardize")
    outputs = ("--certificate", "proof.json", "--output", "labels.csv")
    run("cluster", write("data.csv", *rows), *model, "--clusters", 2, *outputs)

    def verify(*arguments, expect=1):
        return run("verify", "proof.json", *arguments, expect=expect).stdout

    everything = ("--data", "data.csv", *model, "--labels", "labels.csv", "--whole")
    assert "trusts" in verify(*everything, expect=0)
    verify("--labels", "labels.csv", expect=0)
    verify("--labels", write("names.csv", "cluster", *"bbbaaa"), expect=0)
    wrong = write("wrong.csv", "cluster", *"bbaaaa")
    assert "row 3 shares a cluster with row 1" in verify(
        "--data", "data.csv", *model, "--labels", wrong
    )
    assert "5 labels" in verify("--labels", write("short.csv", "cluster", *"bbbaa"))
    assert "row 1 differs" in verify("--data", "data.csv", *model[:-1])
    assert "the edge between rows" in verify("--data", "data.csv", *model, "--knn", 3)
    assert "but the data has 5" in verify("--data", write("fewer.csv", *rows[:-1]), *model)
    verify("--knn", 2, expect=2)


def test_a_part_does_not_pass_for_the_whole(run, write):
    data = (write("data.csv", "0,0", "3,4", "300,400"), "--graph", "complete", "--lambda", 2.5)
    run("cluster", *data, "--certificate", "proof.json", expect=3)
    assert "in part" in run("verify", "proof.json").stdout
    assert "partial" in run("verify", "proof.json", "--whole", expect=1).stdout


@pytest.mark.parametrize("graph", ["knn", "auto"])
def test_a_verdict_names_the_graph_and_lambda(run, write, graph):
    data = write("data.csv", "x,y", *(f"{i % 5 + 20 * (i % 2)},{i // 5}" for i in range(40)))
    run("cluster", data, "--graph", graph, "--lambda", 0.125, "--certificate", "proof.json")
    verdict = run("verify", "proof.json", "--data", data).stdout
    assert f"--graph {graph}" in verdict
    assert "lambda 0.125" in verdict
    assert "and not 0.25" in run("verify", "proof.json", "--lambda", 0.25, expect=1).stdout


def test_the_default_proves_what_the_plain_solver_does_near_a_fusion(report, shared):
    model = (shared / "files" / "near-fusion.csv", "--graph", "complete")
    assert report("cluster", *model, "--lambda", 0.05845108162100374)["clusters"] == 1


@pytest.mark.skipif(
    not shutil.which("valgrind") or platform.machine() != "x86_64",
    reason="needs Valgrind on x86-64, which rounds long double to double",
)
def test_arithmetic_that_can_prove_nothing_is_named_as_the_reason(program, write, tmp_path):
    data = write("data.csv", "x,y", "0,0", "0,1", "5,0", "5,2")
    command = ["valgrind", "-q", "--tool=none", program, "cluster", data, "--lambda", "1"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 3
    assert "no proof was found: this machine's arithmetic does not follow IEEE 754" in result.stderr
