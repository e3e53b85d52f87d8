"""Tables with missing cells and columns of text."""

import json

import pytest

NEAR = [f"{k / 10},{10 + k},a" for k in range(5)]
FAR = [f"{100 + k / 10},{90 + k},b" for k in range(5)]
TABLE = "\n".join(["x,y,kind", *NEAR, *FAR, "0.2,NA,a", "100.2,92,"])


@pytest.fixture
def read(run, tmp_path):
    """The report, and the points of the model."""

    def read_table(text, *options):
        (tmp_path / "data.csv").write_text(text)
        files = ["--report", "report.json", "--certificate", "proof.json"]
        run("cluster", "data.csv", "--lambda", 0, "--centroids", "points.csv", *files, *options)
        lines = (tmp_path / "points.csv").read_text().split()[1:]
        points = [[float(cell) for cell in line.split(",")[1:]] for line in lines]
        return json.loads((tmp_path / "report.json").read_text()), points

    return read_table


def test_gaps_are_filled_from_the_nearest_rows_and_reported(read, run):
    options = ["--impute", "--categorical", "kind"]
    report, _ = read(TABLE, *options)
    assert report["imputed"] == [
        {"row": 10, "column": "y", "value": pytest.approx(12)},
        {"row": 11, "column": "kind=b", "value": 1},
    ]
    assert report["categorical"] == [{"column": "kind", "values": ["a", "b"]}]
    assert report["columns"] == ["x", "y", "kind=a", "kind=b"]
    run("verify", "proof.json", "--data", "data.csv", *options)
    run("verify", "proof.json", "--data", "data.csv", "--impute", expect=1)


def test_categories_may_be_numbers_and_the_only_features(read):
    report, points = read("size,cure\n10,None\n2,pill\n2.0,None\n", "--categorical", "size,cure")
    assert report["columns"] == ["size=2", "size=10", "cure=None", "cure=pill"]
    assert points == [[0, 1, 1, 0], [1, 0, 0, 1], [1, 0, 1, 0]]


def test_rows_that_cannot_be_filled_can_be_dropped(read):
    report, _ = read("x,y\n1,2\n2,NA\nNA,NA\n4,oops\n5,6\n", "--impute", "--drop-incomplete")
    assert report["dropped_rows"] == [2, 3]
    assert report["imputed"] == [{"row": 1, "column": "y", "value": 4}]


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (TABLE, [], "--impute fills"),
        ("x,y,z\n1,NA,2\n2,,3\n", ["--impute"], 'column "y" has no values to impute from'),
        ("x,y\n1,NA\n2,NA\n", ["--impute", "--columns", "x,y"], 'column "y" has no values'),
        ("x,y\n1,2\n2,oops\n3,4\n", ["--impute"], '"oops" is not a number'),
        ("x,y\n1,2\nNA,NA\n3,4\n", ["--impute"], "(row 1)"),
        (TABLE, ["--categorical", "sort"], "sort"),
        (TABLE, ["--categorical", "kind", "--names", "kind"], 'column "kind" cannot be'),
    ],
)
def test_what_cannot_be_done_is_named(run, table, options, cause):
    assert cause in run("cluster", "-", *options, input=table, expect=2).stderr
