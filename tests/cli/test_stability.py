"""--stability: low on noise, high on clear clusters, and lowest on the rows that are misplaced."""

import json
import os
import pty
import signal
import subprocess

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_wine, make_blobs
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import NearestNeighbors, kneighbors_graph

CLEAR = make_blobs(240, centers=[[0, 0], [12, 0], [6, 11]], random_state=0)[0]


@pytest.fixture
def refit(run, tmp_path):
    """Returns the output, the report and the summary."""

    def run_refits(points, *options, refits=20, expect=0):
        np.save(tmp_path / "data.npy", points)
        files = ["-o", "labels.csv", "--report", "-"]
        ran = run("cluster", "data.npy", "--stability", refits, *options, *files, expect=expect)
        return pd.read_csv(tmp_path / "labels.csv"), json.loads(ran.stdout), ran.stderr

    return run_refits


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--clusters 3",
        "--clusters 3 --min-size 50 --graph diffusion",
        "--clusters 3 --graph complete --phi 0.1",
        "--clusters 3 --graph complete",
        "--clusters 3 --reweight --density-weights",
        "--clusters 3 --edges edges.csv",
        "--clusters 3 --neighbor-lists lists.csv",
        "--lambda 100",
        "--lambda 0.042 --graph complete --test published",
    ],
)
def test_clear_clusters_are_stable_on_every_kind_of_model(refit, tmp_path, options):
    graph = kneighbors_graph(CLEAR, 8)
    pairs = np.transpose((graph + graph.T).nonzero())
    np.savetxt(tmp_path / "edges.csv", pairs, fmt="%d", delimiter=",", header="i,j", comments="")
    lists = NearestNeighbors(n_neighbors=15).fit(CLEAR).kneighbors()[1]
    np.savetxt(tmp_path / "lists.csv", lists, fmt="%d", delimiter=",")
    rows, report, summary = refit(CLEAR, *options.split(), refits=6)
    assert report["sizes"] == [80, 80, 80]
    assert rows["stability"].mean() > 0.98
    assert min(report["stability"]["jaccard"]) > 0.98
    assert "3 of 3 clusters stable; the proof is about the model" in summary


def test_clear_segments_and_regions_are_stable(refit):
    random = np.random.default_rng(0)
    steps = np.repeat([0, 5, 0, 5], 60) + 0.3 * random.normal(size=240)
    image = np.kron([[0, 5], [10, 15]], np.ones((12, 12))) + 0.3 * random.normal(size=(24, 24))
    for data, graph in ((steps, "chain"), (image, "grid")):
        rows, report, _ = refit(data, "--graph", graph, "--clusters", 4, refits=6)
        assert len(set(report["sizes"])) == 1
        assert rows["stability"].min() == 1


@pytest.mark.parametrize(("graph", "features"), [("knn", 2), ("best", 2), ("knn", 3)])
def test_noise_is_certified_but_not_stable(refit, graph, features):
    noise = np.random.default_rng(features).random((400, features))
    rows, report, _ = refit(noise, "--clusters", 4, "--graph", graph)
    assert report["clusters"] == 4
    assert rows["certified"].all()
    assert rows["stability"].mean() < 0.4


def test_a_giant_cluster_is_not_stable_for_its_size_alone(refit):
    noise = np.random.default_rng(3).normal(size=(300, 2))
    rows, report, _ = refit(noise, "--clusters", 4, "--graph", "complete")
    assert max(report["sizes"]) > 290
    assert max(report["stability"]["jaccard"]) > 0.95
    assert rows["stability"].mean() < 0.4


def misplaced_rows_score_lower(refit, points, classes):
    rows, *_ = refit(points, "--clusters", 3, "--standardize", "--graph", "best")
    classes = pd.Series(classes)
    is_right = classes == classes.groupby(rows["cluster"]).transform(lambda c: c.mode()[0])
    return roc_auc_score(is_right, rows["stability"]) > 0.75


def test_misplaced_rows_score_lower(refit):
    assert misplaced_rows_score_lower(refit, *load_wine(return_X_y=True))
    touching = make_blobs(600, centers=[[0, 0], [3.5, 0], [1.75, 3]], random_state=1)
    assert misplaced_rows_score_lower(refit, *touching)


def test_only_the_seed_changes_the_answer_and_never_the_labels(refit, run):
    noise = np.random.default_rng(0).random((150, 2))
    one, two, other = (
        refit(noise, "--clusters", 3, *options, refits=7)
        for options in (["--threads", 1], ["--threads", 3], ["--seed", 1])
    )
    assert one[0].equals(two[0])
    assert one[1]["stability"]["jaccard"] == two[1]["stability"]["jaccard"]
    assert not one[0]["stability"].equals(other[0]["stability"])
    np.testing.assert_allclose(one[0]["stability"] * 7, (one[0]["stability"] * 7).round())
    plain = run("cluster", "data.npy", "--clusters", 3).stdout
    assert plain == one[0].drop(columns="stability").to_csv(index=False).lower()


def test_every_file_has_it_and_a_dropped_row_has_none(refit, tmp_path):
    points = CLEAR.copy()
    points[5, 0] = np.nan
    files = ["--annotate", "all.csv", "--describe", "kinds.csv"]
    rows, report, _ = refit(points, "--clusters", 4, "--drop-incomplete", *files, refits=4)
    annotated, kinds = (pd.read_csv(tmp_path / name) for name in files[1::2])
    np.testing.assert_array_equal(annotated["stability"], np.insert(rows["stability"], 5, np.nan))
    np.testing.assert_allclose(kinds["stability"], rows.groupby("cluster")["stability"].mean())
    np.testing.assert_allclose(kinds["jaccard"], report["stability"]["jaccard"])


@pytest.mark.parametrize("points", [[[1.0]], [[1.0], [2.0]], [[1.0, 1]] * 5, [[0], [0], [9e300]]])
@pytest.mark.parametrize("options", ["", "--lambda 0", "--clusters 2 --graph chain"])
def test_the_smallest_tables_get_a_number_in_every_row(refit, points, options):
    rows, *_ = refit(np.array(points, float), *options.split(), refits=3)
    assert rows["stability"].between(0, 1).all()


def test_the_time_limit_keeps_the_refits_that_were_finished(refit):
    rows, report, summary = refit(CLEAR, "--clusters", 3, "--time-limit", 1, refits=10**9)
    assert report["status"] == "certified"
    assert 0 < report["stability"]["refits"] < 10**9
    assert rows["stability"].min() > 0.9
    assert f"warning: the time limit came after {report['stability']['refits']} of" in summary

    rows, report, summary = refit(CLEAR, "--clusters", 3, "--time-limit", 0, expect=3)
    assert rows["stability"].isna().all()
    assert "the stability is unknown" in summary


def test_a_terminal_sees_progress_and_can_interrupt(program, tmp_path):
    np.save(tmp_path / "data.npy", CLEAR)
    ours, theirs = pty.openpty()
    command = [program, "cluster", "data.npy", "--stability", "1000000000", "--time-limit", "60"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        seen = b""
        while b" of 1000000000 done" not in seen:
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0].startswith(b"row,cluster,certified,stability\n")
        while b"an interruption came after" not in seen:
            seen += os.read(ours, 1000)
    os.close(ours)


def test_bad_options_are_named(run):
    assert "--stability needs a whole" in run("cluster", "-", "--stability", 0, expect=2).stderr
    assert "--stability" in run("cluster", "-", "--seed", 1, expect=2).stderr
