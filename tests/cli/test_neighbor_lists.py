"""A user's own lists of neighbours, from a file and in Python."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors, kneighbors_graph

import sonclust

POINTS, CLASSES = make_blobs(400, 8, centers=4, random_state=0)
EXACT = NearestNeighbors(n_neighbors=21).fit(POINTS).kneighbors(POINTS)[1]  # With the row itself.


def edges_of(result):
    model = result.certificate.model
    return model.edges.tolist(), model.edge_weights.tolist()


@pytest.mark.parametrize("graph", ["knn", "auto"])
def test_exact_lists_in_any_form_give_our_own_graph(graph, tmp_path):
    np.savetxt(tmp_path / "lists.csv", EXACT, fmt="%d", delimiter=",")
    padded = np.pad(EXACT[:, ::-1], [(0, 0), (0, 2)], constant_values=-1)
    distances = kneighbors_graph(POINTS, 20, mode="distance")
    expected = edges_of(sonclust.cluster(POINTS, 4, graph=graph))
    for lists in (EXACT, EXACT.tolist(), padded, distances, tmp_path / "lists.csv"):
        assert edges_of(sonclust.cluster(POINTS, 4, graph=graph, neighbor_lists=lists)) == expected


@pytest.mark.parametrize("graph", ["knn", "auto", "diffusion"])
def test_inexact_lists_are_used_as_they_are(graph):
    lists = np.random.default_rng(0).permuted(EXACT[:, 1:], axis=1)[:, :10]
    options = {"graph": graph, "neighbor_lists": lists}
    result = sonclust.cluster(POINTS, 4, **options)
    assert adjusted_rand_score(CLASSES, result.labels) == 1
    assert sonclust.verify(result.certificate, data=POINTS, **options)
    assert not sonclust.verify(result.certificate, data=POINTS, graph=graph)


def test_a_pair_is_joined_exactly_if_either_lists_the_other():
    lists = np.random.default_rng(0).permuted(EXACT[:, 1:], axis=1)[:, :5]
    result = sonclust.cluster(POINTS, lam=0.1, phi=0, neighbor_lists=lists, knn=5)
    listed = {(min(i, j), max(i, j)) for i, row in enumerate(lists.tolist()) for j in row}
    assert sorted(map(tuple, edges_of(result)[0])) == sorted(listed)


def test_lists_among_copies_are_filled():
    points = POINTS[:60].repeat(8, axis=0)
    lists = NearestNeighbors(n_neighbors=6).fit(points).kneighbors(points)[1]
    result = sonclust.cluster(points, 4, graph="knn", neighbor_lists=lists)
    assert edges_of(result) == edges_of(sonclust.cluster(points, 4, knn=5))


def test_the_program_keeps_lists_with_their_rows_when_some_are_dropped(run, tmp_path):
    points = POINTS.copy()
    points[[0, 7, 399], 0] = np.nan
    np.save(tmp_path / "points.npy", points)
    np.save(tmp_path / "lists.npy", EXACT)
    model = ("points.npy", "--drop-incomplete", "--neighbor-lists", "lists.npy")
    ran = run("cluster", *model, "--report", "report.json", "--certificate", "proof.json")
    rows, labels = np.array([line.split(",")[:2] for line in ran.stdout.split()[1:]], dtype=int).T
    assert_array_equal(rows, np.delete(np.arange(400), [0, 7, 399]))
    assert adjusted_rand_score(CLASSES[rows], labels) == 1
    assert json.loads((tmp_path / "report.json").read_text())["graph"]["kind"] == "diffusion"
    run("verify", "proof.json", "--data", *model)
    assert "overwrite" in run("cluster", *model, "-o", "lists.npy", expect=2).stderr


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        (
            "1,2 0,2 0,4 1,2",
            "",
            "of row 2 names 4, but the rows are 0 to 3; if the lists count from 1",
        ),
        ("1,2 0,0 0,1 1,2", "", "of row 1 names row 0 twice"),
        ("1,2 0,2 0,1 3,-1", "", "of row 3 names no other row"),
        ("1,2 0,-2 0,1 1,2", "", "of row 1 names -2"),
        ("1,2 0,0.5 0,1 1,2", "", "(row 1), column 1: 0.5 is not a row number"),
        ("1,2 0,2 0,1", "", "has 3 lists for 4 rows"),
        ("1,2 0,2 0,1 1,2", "--knn 3", "more neighbours than the 2"),
        ("1,2 0,2 0,1 1,2", "--graph complete", "only to a graph of nearest neighbours"),
    ],
)
def test_a_bad_list_is_refused_by_its_row(run, tmp_path, lines, options, cause):
    (tmp_path / "lists.csv").write_text("\n".join(lines.split()))
    np.save(tmp_path / "points.npy", POINTS[:4])
    arguments = ("points.npy", "--neighbor-lists", "lists.csv", *options.split())
    assert cause in run("cluster", *arguments, expect=2).stderr


def test_distances_in_place_of_indices_are_refused():
    found = NearestNeighbors().fit(POINTS).kneighbors()
    for lists in (found, found[0]):
        with pytest.raises(sonclust.InputError, match="distances"):
            sonclust.cluster(POINTS, neighbor_lists=lists)
