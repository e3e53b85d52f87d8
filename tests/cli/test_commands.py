"""What each command computes and writes, on problems whose answers are known by hand."""

import csv
import gzip
import io
import json
import xml.etree.ElementTree as ElementTree

import pytest

# On the complete graph two points at distance d fuse at lambda d / 2, whatever lies beyond them:
# 0 and 1 at 0.5, 10 and 12 at 1, and the two pairs at 10.5 / 4.
LINE = "name,x\na,0\nb,10\nc,1\nd,12\n"
COMPLETE = ("line.csv", "--graph", "complete")


@pytest.fixture(autouse=True)
def line(tmp_path):
    (tmp_path / "line.csv").write_text(LINE)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def column(text, name):
    return [row[name] for row in rows_of(text)]


def test_cluster_writes_labels_and_a_summary(run):
    result = run("cluster", *COMPLETE, "--lambda", 2)
    assert result.stdout == "row,cluster,certified\n0,0,true\n1,1,true\n2,0,true\n3,1,true\n"
    assert "4 rows, 1 feature: x\nleft out: name (text)\n2 clusters, certified" in result.stderr
    assert run("cluster", *COMPLETE, "--lambda", 2, "--quiet").stderr == ""


def test_cluster_writes_every_file(run, tmp_path):
    names = ["output", "report", "certificate", "centroids", "save-edges", "trace", "plot"]
    options = [word for name in names for word in (f"--{name}", name)]
    assert run("cluster", *COMPLETE, "--lambda", 2, *options).stdout == ""
    files = {name: (tmp_path / name).read_text() for name in names}
    assert column(files["output"], "cluster") == ["0", "1", "0", "1"]
    assert [float(x) for x in column(files["centroids"], "x")] == pytest.approx([4.5, 7])
    report = json.loads(files["report"])
    expected = {"status": "certified", "lambda": 2, "points": 4, "features": 1, "clusters": 2}
    assert report.items() >= (expected | {"columns": ["x"], "nearby_lambda": None}).items()
    assert report["objective"] == pytest.approx((4.5**2 + 3.5**2 + 3**2 + 5**2) / 2 + 2 * 4 * 2.5)
    assert json.loads(files["certificate"])["labels"] == [0, 1, 0, 1]
    assert column(files["save-edges"], "weight") == ["1"] * 6
    assert column(files["trace"], "polished_passed")[-1] == "true"
    assert ElementTree.fromstring(files["plot"]).tag.endswith("svg")


@pytest.mark.parametrize("solver", ["mty", "mty-narrow", "mehrotra", "admm"])
@pytest.mark.parametrize("test", ["polished", "published"])
def test_every_solver_and_test(run, solver, test):
    result = run("cluster", *COMPLETE, "--lambda", 0.75, "--solver", solver, "--test", test)
    assert column(result.stdout, "cluster") == ["0", "1", "0", "2"]


def test_clusters_finds_a_lambda(run, tmp_path):
    run("cluster", *COMPLETE, "--clusters", 3, "--report", "r.json", "--trace", "t.csv")
    assert 0.5 < json.loads((tmp_path / "r.json").read_text())["lambda"] < 1
    assert rows_of((tmp_path / "t.csv").read_text())


def test_saved_edges_give_the_same_model(run, tmp_path):
    common = ("cluster", "line.csv", "--lambda", 3, "--certificate")
    run(*common, "a.json", "--knn", 2, "--phi", 0.01, "--save-edges", "e.csv")
    run(*common, "b.json", "--edges", "e.csv")
    first, second = (json.loads((tmp_path / name).read_text()) for name in ("a.json", "b.json"))
    assert first["edges"] == second["edges"]


def test_dropped_rows_keep_their_numbers(run, tmp_path):
    (tmp_path / "gap.csv").write_text("x\n0\nNA\n1\n50\n")
    (tmp_path / "e.csv").write_text("1,2,1\n1,3,1\n")
    options = ("--edges", "e.csv", "--edges-from-one", "--drop-incomplete", "--lambda", 1)
    result = run("cluster", "gap.csv", *options, "--save-edges", "used.csv")
    assert result.stdout == "row,cluster,certified\n0,0,true\n2,0,true\n3,1,true\n"
    assert "dropped 1 incomplete row (1)" in result.stderr
    assert "disconnected" in result.stderr
    assert (tmp_path / "used.csv").read_text() == "i,j,weight\n0,2,1\n"


def test_names_stay_text(run, tmp_path):
    names = ["=1+1", "@SUM(A1)", 'say "hi", twice', "-x\x1b[2J"]
    with (tmp_path / "n.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("n", "=x\x1b[2J"), *zip(names, [0, 1, 5, 7], strict=True)])
    result = run("cluster", "n.csv", "--names", "n", "--lambda", 0, "--centroids", "c.csv")
    assert column(result.stdout, "name") == ["'=1+1", "'@SUM(A1)", names[2], "'" + names[3]]
    assert (tmp_path / "c.csv").read_text().startswith("cluster,'=x")
    assert "\x1b" not in result.stderr


def test_gzip_on_standard_input(run):
    packed = gzip.compress(LINE.encode("utf-16"))
    result = run("cluster", "-", "--graph", "complete", "--lambda", 2, input=packed, encoding=None)
    assert column(result.stdout.decode(), "cluster") == ["0", "1", "0", "1"]


def test_path_at_given_lambdas(run):
    result = run("path", *COMPLETE, "--lambdas", "2,0.25,3", "--names", "name")
    assert result.stdout.splitlines() == [
        "row,lambda=0.25,lambda=2,lambda=3,name",
        "0,0,0,0,a",
        "1,1,1,0,b",
        "2,2,0,0,c",
        "3,3,1,0,d",
    ]


def test_path_brackets_each_fusion(run, tmp_path):
    files = ("--report", "r.json", "--linkage", "z.csv", "--newick", "t.nwk", "--plot", "p.svg")
    run("path", *COMPLETE, "--names", "name", *files)
    fusions = json.loads((tmp_path / "r.json").read_text())["fusions"]
    assert [fusion["clusters"] for fusion in fusions] == [3, 2, 1]
    linkage = list(csv.reader((tmp_path / "z.csv").read_text().splitlines()))
    for fusion, link, exact in zip(fusions, linkage, [0.5, 1, 2.625], strict=True):
        assert fusion["lower"] <= exact <= fusion["upper"]
        assert float(link[2]) == pytest.approx(exact, rel=2e-6)
    assert [letter for letter in (tmp_path / "t.nwk").read_text() if letter in "abcd"] == [*"acbd"]
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


def test_audit(run, tmp_path):
    (tmp_path / "theirs.txt").write_text("left\nright\nleft\nright\n")
    run("audit", *COMPLETE, "--lambda", 2, "--labels", "theirs.txt", "--certificate", "c.json")
    run("verify", "c.json")
    options = ("--lambda", 0.75, "--labels", "theirs.txt", "--certificate", "c.json")
    wrong = run("audit", *COMPLETE, *options, expect=3)
    assert column(wrong.stdout, "certified") == ["true", "false", "true", "false"]
    assert "verified in part" in run("verify", "c.json").stdout
    run("cluster", *COMPLETE, "--lambda", 0.75, "--output", "ours.csv")
    run("audit", *COMPLETE, "--lambda", 0.75, "--labels", "ours.csv")


def test_verify_accepts_rejects_and_refuses(run, tmp_path):
    run("cluster", *COMPLETE, "--lambda", 2, "--certificate", "c.json.gz")
    assert "exactly the 2 clusters" in run("verify", "c.json.gz").stdout
    text = gzip.decompress((tmp_path / "c.json.gz").read_bytes()).decode()
    false_claim = json.dumps(json.loads(text) | {"lambda": 0.75})
    assert run("verify", "-", input=false_claim, expect=1).stdout.startswith("rejected: ")
    assert run("verify", "-", input=text[:-20], expect=2).stdout == ""


def test_a_fusion_value_in_the_plane_is_inconclusive_and_proves_nothing(run, tmp_path):
    options = ("--graph", "complete", "--lambda", 2.5, "--certificate", "c.json", "--report", "r")
    result = run("cluster", "-", *options, input="0,0\n3,4\n", expect=3)
    assert column(result.stdout, "certified") == ["false", "false"]
    assert json.loads((tmp_path / "r").read_text())["nearby_lambda"] == pytest.approx(2.5, rel=0.1)
    assert "claims no cluster" in run("verify", "c.json", expect=1).stdout


@pytest.mark.parametrize("shape", ["moons", "gaussians"])
def test_generate_depends_on_the_seed_alone(run, shape):
    first, again, other = (
        run("generate", shape, "--points", 20, "--seed", seed).stdout for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first.startswith("x1,x2,weight,class\n")
    assert len(rows_of(first)) == 20


@pytest.mark.parametrize("command", ["", "cluster", "path", "audit", "verify", "generate", "solve"])
def test_help_shows_examples(run, command):
    examples = run(*command.split(), "--help").stdout.partition("Examples:")[2]
    assert f"  sonclust {command}" in examples


def test_version(run):
    assert run("--version").stdout.startswith("sonclust 1.")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "give a command"),
        ("clutser line.csv", "clutser"),
        ("cluster --lambda 1", "DATA"),
        ("cluster line.csv --lambda 1 --clusters 2", "excludes"),
        ("cluster line.csv --lambda -1", "--lambda"),
        ("cluster line.csv --lambda nan", "--lambda"),
        ("cluster line.csv --lambda 1,5", "--lambda"),
        ("cluster line.csv --clusters 0", "--clusters"),
        ("cluster line.csv --clusters 2.5", "whole number"),
        ("cluster line.csv --lambda 1 --knn 0", "--knn"),
        ("cluster line.csv --lambda 1 --knn 2 --graph complete", "excludes"),
        ("cluster line.csv --lambda 1 --edges line.csv --phi 1", "excludes"),
        ("cluster line.csv --lambda 1 --solver simplex", "mty|mty-narrow"),
        ("cluster line.csv --lambda 1 --test published", "published"),
        ("cluster line.csv --lambda 1 --weights x", "no column of numbers"),
        ("cluster line.csv --lambda 1 --columns x,y", 'no column "y"'),
        ("cluster absent.csv --lambda 1", "absent.csv"),
        ("cluster - --edges - --lambda 1", "only one"),
        ("path line.csv --lambdas 1,,2", "--lambdas"),
        ("audit line.csv --lambda 1", "--labels"),
        ("generate circles", "moons|gaussians"),
        ("generate moons --seed -1", "--seed"),
    ],
)
def test_bad_usage_names_its_cause(run, arguments, cause):
    result = run(*arguments.split(), expect=2)
    assert cause in result.stderr
    assert result.stdout == ""
