"""The user's table, given back with the labels beside it."""

import csv
import io
import json

import numpy as np
import pytest

ROWS = [
    ["code", "x", "note", "cluster"],
    ["007", "1.50", ' two, "words" ', "a"],
    ["1e3", "NA", "line\nbreak", "b"],
    ["+5", "-2.0E0", "-", "Größe"],
    ["8", "+90", " ", "-5%"],
]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("dialect", [{}, {"delimiter": ";"}, {"quoting": csv.QUOTE_ALL}])
def test_every_cell_comes_back_with_the_columns_of_the_output(run, tmp_path, dialect):
    options = ["--columns", "x", "--drop-incomplete", "--names", "code", "--annotate", "back.csv"]
    options += ["--clusters", 1, "--min-size", 2, "--assign", "-o", "labels.csv"]
    run("cluster", "-", *options, input=as_csv(ROWS, **dialect))
    back = read(tmp_path / "back.csv")
    assert [row[:4] for row in back] == ROWS
    assert back[0][4:] == ["row", "cluster.1", "certified", "name", "outlier", "group"]
    assert back[2][4:] == ["1", "", "", "", "", ""]
    assert [back[k][4:] for k in (1, 3, 4)] == read(tmp_path / "labels.csv")[1:]


def test_formulas_are_disarmed_and_no_cell_is_lost(run, tmp_path):
    text = "Title\nname,x\n=1+1,1\n@a,2\nshort\nlong,3,4\nb,5\nc,6\n"
    run("cluster", "-", "--lambda", 0, "--drop-incomplete", "--annotate", "back.csv", input=text)
    assert [row[:4] for row in read(tmp_path / "back.csv")[1:5]] == [
        ["'=1+1", "1", "0", "0"],
        ["'@a", "2", "1", "1"],
        ["short", "", "2", ""],
        ["long", "3,4", "3", ""],
    ]


def test_rows_of_no_weight_and_of_totals_keep_their_places(run, tmp_path):
    text = "name,x,w\na,1,1\nb,2,0\nc,4,1\nTotal,7,2\n"
    run("cluster", "-", "--lambda", 0, "--weights", "w", "--annotate", "back.csv", input=text)
    assert [row[4] for row in read(tmp_path / "back.csv")] == ["cluster", "0", "", "1", ""]


def test_an_audit_annotates_an_array_and_the_file_serves_as_labels(run, tmp_path):
    np.save(tmp_path / "data.npy", [[0, 0.5], [0, 0.5], [9, 1]])
    (tmp_path / "mine.txt").write_text("4\n4\n2\n")
    audit = ["audit", "data.npy", "--lambda", 0, "--labels"]
    run(*audit, "mine.txt", "--annotate", "back.csv")
    assert read(tmp_path / "back.csv")[::3] == [
        ["0", "1", "row", "cluster", "certified"],
        ["9", "1", "2", "1", "true"],
    ]
    run(*audit, "back.csv", "--labels-header")
    assert "would overwrite" in run(*audit, "mine.txt", "--annotate", "data.npy", expect=2).stderr


@pytest.mark.parametrize(
    ("name", "shape", "codes"),
    [
        ("matrix.mtx", (240, 80), []),
        ("iris.tab", (150, 4), []),
        ("housing.tab", (506, 14), ["label_feature"]),
        ("GDS507.soft.gz", (22_645, 17), ["skewed_features"]),
        ("cyano.txt", (90, 5), []),
        ("gp500-wuf.csv", (28, 28), ["distances_as_features"]),
        ("GP_otu_table_rand_short.txt.gz", (500, 29), ["identifier_feature"]),
    ],
)
def test_files_as_people_save_them(run, shared, tmp_path, name, shape, codes):
    files = ["--report", "report.json", "--annotate", "back.csv"]
    run("cluster", shared / "files" / name, "--lambda", 0, *files)
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["points"], report["features"]) == shape
    assert [notice["code"] for notice in report["notices"]] == codes
    assert len(read(tmp_path / "back.csv")) == 1 + shape[0]
