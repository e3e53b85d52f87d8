"""Other people's tools accept our trees and plots, and the default model finds known classes."""

import csv
import io
import random
from collections import Counter
from math import comb
from xml.etree import ElementTree

import pytest


def column(text, name):
    return [row[name] for row in csv.DictReader(io.StringIO(text))]


def adjusted_rand(labels, classes):
    def pairs(keys):
        return sum(comb(count, 2) for count in Counter(keys).values())

    chance = pairs(labels) * pairs(classes) / comb(len(labels), 2)
    most = (pairs(labels) + pairs(classes)) / 2
    return (pairs(zip(labels, classes, strict=True)) - chance) / (most - chance)


def score(run, path, *options):
    classes = column(path.read_text(), "class")
    result = run("cluster", path, "--ignore", "class", "--clusters", len(set(classes)), *options)
    return adjusted_rand(column(result.stdout, "cluster"), classes)


@pytest.mark.parametrize("options", [[], ["--knn", 1, "--phi", 0.5], ["--lambdas", "0,0.5"]])
def test_scipy_accepts_the_linkage(run, tmp_path, options):
    hierarchy = pytest.importorskip("scipy.cluster.hierarchy")
    numpy = pytest.importorskip("numpy")
    lines = run("generate", "moons", "--points", 40, "--seed", 1).stdout.splitlines()
    (tmp_path / "data.csv").write_text("\n".join(lines + lines[1:4]))
    run("path", "data.csv", "--columns", "x1,x2", "--linkage", "tree.csv", *options)
    linkage = numpy.loadtxt(tmp_path / "tree.csv", delimiter=",")
    assert hierarchy.is_valid_linkage(linkage, throw=True)
    assert hierarchy.is_monotonic(linkage)
    assert hierarchy.to_tree(linkage).get_count() == 43


@pytest.mark.parametrize("command", [["path"], ["cluster", "--lambda", 0.1]])
def test_an_xml_parser_reads_names_back_from_a_plot(run, tmp_path, command):
    names = ["<b>&amp;", "]]>", "Zürich"]
    rows = [f"{name},{k},{k * k}" for k, name in enumerate(names)]
    (tmp_path / "data.csv").write_text("\n".join(["name,a<b,c&d", *rows]), encoding="utf-8")
    run(command[0], "data.csv", *command[1:], "--names", "name", "--plot", "plot.svg")
    texts = {element.text for element in ElementTree.parse(tmp_path / "plot.svg").iter()}
    assert texts >= {*names, "a<b", "c&d"}


@pytest.mark.parametrize("scale", [1e-120, 1, 1e120])
def test_defaults_find_unequal_blobs_despite_outliers(run, tmp_path, scale):
    draw = random.Random(1)
    blobs = [(0, 0, 1.5, 300), (8, 0, 0.3, 100), (4, 8, 0.6, 25)]
    rows = [
        (draw.gauss(x, spread), draw.gauss(y, spread), label)
        for label, (x, y, spread, size) in enumerate(blobs)
        for _ in range(size)
    ]
    rows += [(-25, 0, 0), (-25, 1, 0), (0, -30, 0)]
    lines = [f"{x * scale},{y * scale},{label}" for x, y, label in rows]
    (tmp_path / "data.csv").write_text("\n".join(["x,y,class", *lines]))
    assert score(run, tmp_path / "data.csv") > 0.95


def test_defaults_find_the_classes_of_published_data(run, shared):
    sets = ["iris", "aggregation", "jain", "spiral"]
    scores = [score(run, shared / "data" / f"{name}.csv") for name in sets]
    scores += [score(run, shared / "data" / f"{n}.csv", "--standardize") for n in ["wine", "seeds"]]
    assert sum(scores) / 6 >= 0.80
