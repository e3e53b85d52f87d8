"""Chains, grids and reweighting, as a user runs them."""

import base64
import hashlib
import io
import json
import re
import warnings
import xml.etree.ElementTree as ElementTree

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import AgglomerativeClustering
from sklearn.feature_extraction.image import grid_to_graph

import sonclust


def steps(levels, noise, seed, length=100):
    signal = np.repeat(np.array(levels, float), length, axis=0)
    return signal + noise * np.random.default_rng(seed).normal(size=signal.shape)


def ratings(seed):
    random = np.random.default_rng(seed)
    means = random.random((4, 12))[random.integers(4, size=400)]
    draws = [np.rint(1.5 + 3 * means + random.normal(size=means.shape)).clip(1, 5)]
    draws += [random.poisson(3 * means), random.random(means.shape) < means]
    return 1.0 * draws[seed % 3]


def picture(height, width, noise=0.05):
    """A disc and a bar on a background, in colour, and their labels."""
    y, x = np.mgrid[:height, :width]
    labels = np.where(np.hypot(y - 8, x - 9) < 6, 1, np.where(x > width - 6, 2, 0))
    colors = np.array([[0.1, 0.1, 0.5], [1, 0, 0], [0, 1, 0]])[labels]
    return colors + noise * np.random.default_rng(0).normal(size=colors.shape), labels.ravel()


def same_partition(one, other):
    return len({*zip(one, other, strict=True)}) == len({*one}) == len({*other})


def least_squares_breaks(points, count):
    """By dynamic programming."""
    sums = np.cumsum(np.vstack([0 * points[:1], points]), 0)
    ends = np.arange(len(sums))
    lengths = ends - ends[:, None]
    squares = ((sums - sums[:, None]) ** 2).sum(2)
    gains = np.where(lengths > 0, squares / lengths.clip(1), -np.inf)
    best, choices = gains[0], []
    for _ in range(count):
        choices.append((best[:, None] + gains).argmax(0))
        best = (best[:, None] + gains).max(0)
    found = [len(points)]
    for choice in reversed(choices):
        found.append(choice[found[-1]])
    return np.array(found[:0:-1])


@pytest.mark.parametrize("seed", range(5))
def test_the_count_on_a_chain_is_that_of_its_levels(seed):
    signal = steps([0, 5, 0, 5], 0.3, seed)
    assert sonclust.cluster(signal, graph="chain").breaks.tolist() == [100, 200, 300]
    own = sonclust.cluster(signal, edges=[[i, i + 1, 1] for i in range(399)], reweight=True)
    assert np.flatnonzero(np.diff(own.labels)).tolist() == [99, 199, 299]


@pytest.mark.parametrize("seed", range(5))
def test_a_staircase_breaks_at_its_steps(seed):
    result = sonclust.cluster(steps([0, 5, 10], 0.3, seed), 3, graph="chain")
    assert result.certified and result.reweighted
    assert result.breaks.tolist() == [100, 200]


def test_a_gap_does_not_cut_a_chain(run, tmp_path):
    (tmp_path / "gap.csv").write_text("x\n0\n0\n0\n10\nNA\n10\n10\n10\n")
    options = "cluster", "gap.csv", "--graph", "chain", "--drop-incomplete", "--report", "-"
    for goal in ("--clusters", 2), ("--lambda", 1), ():
        ran = run(*options, *goal, "-o", "out.csv")
        assert json.loads(ran.stdout)["breaks"] == [3]
        assert "disconnected" not in ran.stderr
    later = sonclust.cluster([0, 0, 0, 9, 5, 5, 5], 2, graph="chain", weights=[1, 1, 1, 0, 1, 1, 1])
    assert later.breaks.tolist() == [4] and later.labels[3] == -1


def test_noisy_breaks_are_found_as_well_as_by_dynamic_programming():
    hits = np.zeros(2)
    for seed in range(20):
        levels = np.random.default_rng(seed).choice([-1, 1], (6, 5)).cumsum(0)
        signal = steps(levels, 2, seed, length=60)
        ways = sonclust.cluster(signal, 6, graph="chain").breaks, least_squares_breaks(signal, 5)
        hits += [np.mean(abs(found - np.c_[60:360:60]).min(1) <= 5) / 20 for found in ways]
    assert hits[0] >= hits[1] - 0.03 > 0.8


@pytest.mark.parametrize("shape", [(30, 1), (400, 1), (400, 3), (3000, 20)])
def test_noise_has_no_change(shape):
    for seed in range(10):
        noise = 7e5 + 1e-3 * np.random.default_rng(seed).normal(size=shape)
        assert sonclust.cluster(noise, graph="chain").n_clusters == 1
    assert sonclust.cluster(np.ones(shape), graph="chain").n_clusters == 1


def test_a_spike_is_no_change_and_a_clean_signal_keeps_every_one():
    spiked = steps([0], 1, 0, length=500)
    spiked[200] = 30
    assert sonclust.cluster(spiked, graph="chain").n_clusters == 1
    clean = steps([0, 100, 100.5, 3], 0, 0, length=20)
    assert sonclust.cluster(clean, graph="chain").breaks.tolist() == [20, 40, 60]


def test_the_run_log_breaks_where_people_marked_it(shared):
    series = json.loads((shared / "files" / "run_log.json").read_text())["series"]
    log = {one["label"]: one["raw"] for one in series}
    found = sonclust.cluster(log, 9, graph="chain", standardize=True).breaks
    assert abs(found - [60, 96, 114, 174, 204, 240, 258, 317]).max() <= 5


def test_tied_tables_give_exactly_k():
    skipped = 0
    for seed in range(18):
        options = {"clusters": 3 + seed % 5, "graph": ["knn", "auto"][seed % 2]}
        result = sonclust.cluster(ratings(seed), reweight=True, **options)
        assert result.certified and result.n_clusters == options["clusters"]
        with warnings.catch_warnings(record=True) as issued:
            warnings.simplefilter("always")
            skipped += sonclust.cluster(ratings(seed), **options).n_clusters != result.n_clusters
        for warning in issued:
            assert re.search("reweight=True.*assign=True", str(warning.message))
    assert skipped >= 3, "these tables should need it"


@pytest.mark.parametrize("graph", ["knn", "auto", "diffusion", "best", "complete", "chain"])
@pytest.mark.parametrize("goal", [("--clusters", 4), ()])
def test_verify_follows_the_stages(graph, goal, run, tmp_path):
    points = steps([[0, 0], [4, 0], [4, 4]], 0.5, 1, length=30).round(1)
    points[7] = points[3]
    np.save(tmp_path / "a.npy", points)
    model = "--graph", graph, "--reweight"
    outputs = "--certificate", "c.json", "--save-edges", "e.csv", "--report", "r.json"
    run("cluster", "a.npy", *model, *goal, *outputs, "--threads", 2)
    certificate = json.loads((tmp_path / "c.json").read_text())
    saved = np.loadtxt(tmp_path / "e.csv", delimiter=",", skiprows=1)
    assert saved.tolist() == certificate["edges"]
    assert json.loads((tmp_path / "r.json").read_text())["reweighted"]

    check = "verify", "c.json", "--data", "a.npy", "--graph", graph, "--threads", 1
    assert "reweighted" in run(*check, "--reweight", *goal).stdout
    run(*check, "--reweight", "--lambda", certificate["lambda"])
    run(*check, expect=0 if graph == "chain" else 1)
    run(*check, "--no-reweight", expect=1)
    certificate["edges"][0][2] *= 1 + 1e-15
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    run("verify", "c.json")
    assert "edge" in run(*check, "--reweight", expect=1).stdout


def test_verify_tells_a_plain_chain_from_a_reweighted_one():
    signal = steps([0, 5], 1, 0)
    plain = sonclust.cluster(signal, lam=3, graph="chain")
    assert not plain.reweighted
    assert (
        "reweighted" not in sonclust.verify(plain.certificate, data=signal, graph="chain").statement
    )
    assert sonclust.verify(plain.certificate, data=signal, graph="chain")
    assert not sonclust.verify(plain.certificate, data=signal, graph="chain", reweight=True)
    fitted = sonclust.ConvexClustering("auto", graph="chain").fit(signal[:, None])
    assert sonclust.verify(fitted.certificate_, data=signal, **fitted.get_params())


def test_the_stages_give_the_bits_that_stored_certificates_have():
    """`verify --data` runs them again, so a change here would reject what users have stored."""
    cells = np.arange(60 * 50 * 3).reshape(60, 50, 3)
    image = cells * cells * 7919 % 101 + 80 * (cells // 1700 % 2)
    digest = hashlib.sha256()
    for data, graph in (image, "grid"), (image.reshape(-1, 3), "chain"):
        digest.update(sonclust.cluster(data, 6, graph=graph).certificate.model.edge_weights)
    assert digest.hexdigest()[:16] == "9c51ff7da70e00d7"


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_the_unit_does_not_matter(scale):
    signal = steps([[0, 1], [5, 1], [2, 3]], 0.5, 0, length=40)
    for count in 3, None:
        assert sonclust.cluster(scale * signal, count, graph="chain").breaks.tolist() == [40, 80]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("rows", [1, 2, 3, 5])
def test_tiny_signals_and_large_counts(rows):
    signal = np.arange(rows) ** 2
    for count in 1, 2, 4, 2**31 - 1:
        result = sonclust.cluster(signal, count, graph="chain")
        assert result.certified and result.n_clusters == min(count, rows)
    assert sonclust.cluster(signal, graph="chain").certified


def test_an_image_is_labelled_line_by_line(run, tmp_path):
    image, labels = picture(20, 31)
    for array in image, np.asfortranarray(image), image @ [1, -1, 0]:
        np.save(tmp_path / "image.npy", array)
        ran = run("cluster", "image.npy", "--graph", "grid", "--clusters", 3)
        assert same_partition(pd.read_csv(io.StringIO(ran.stdout))["cluster"], labels)
    chosen = sonclust.cluster(image, graph="grid")
    assert same_partition(chosen.labels, labels)
    assert sonclust.verify(chosen.certificate, data=image, graph="grid")
    assert not sonclust.verify(chosen.certificate, data=image.reshape(31, 20, 3), graph="grid")
    assert same_partition(sonclust.ConvexClustering(3, graph="grid").fit(image).labels_, labels)


def test_regions_explain_what_wards_do():
    y, x = np.mgrid[:48, :48] / 8
    image = np.dstack([np.sin(x + np.cos(y)), np.cos(x * y / 5), np.sin(y) * (x > 3)])
    points = image.reshape(-1, 3)

    def explained(labels):
        means = pd.DataFrame(points).groupby(labels).transform("mean")
        return means.var().sum() / points.var(0, ddof=1).sum()

    adjacency = grid_to_graph(48, 48)
    ward = explained(AgglomerativeClustering(12, connectivity=adjacency).fit_predict(points))
    assert explained(sonclust.cluster(image, 12, graph="grid").labels) > ward - 0.05
    assert (
        explained(sonclust.cluster(points, 12, edges=adjacency, reweight=True).labels) > ward - 0.05
    )


def test_the_picture_shows_the_regions_and_leaves_holes_white(run, tmp_path):
    image, _ = picture(20, 34, noise=0)
    image[15:, :4] = np.nan
    np.save(tmp_path / "image.npy", image)
    assert "pixel (15, 0)" in run("cluster", "image.npy", "--graph", "grid", expect=2).stderr
    run("cluster", "image.npy", "--graph", "grid", "--drop-incomplete", "--plot", "p.svg")
    shown = ElementTree.parse(tmp_path / "p.svg").findall(".//{*}image")
    assert len(shown) == 2
    for element in shown:
        dots = matplotlib.image.imread(io.BytesIO(base64.b64decode(element.get("href")[22:])))
        assert abs(dots[6::12, 6::12] - np.nan_to_num(image, nan=1)).max() < 0.01
    with pytest.warns(UserWarning, match="incomplete"):
        assert (
            sonclust.cluster(image, graph="grid", drop_incomplete=True).plot().count("<image") == 2
        )


def test_a_long_signal_is_drawn_over_time_in_a_small_file():
    signal = pd.DataFrame(steps([[0] * 6, [0, 0, 0, 0, 0, 9]], 1, 0, length=20_000))
    drawn = sonclust.cluster(signal.add_prefix("<f>"), 2, graph="chain").plot()
    texts = [text.text for text in ElementTree.fromstring(drawn).findall(".//{*}text")]
    assert {"row", "<f>5", "30000"} <= {*texts} and len(drawn) < 200_000


@pytest.mark.parametrize(
    ("shape", "options", "cause"),
    [
        ((9,), "--graph grid", r"shape \(9\); for a signal, use --graph chain"),
        ((2, 3, 4, 5), "--graph grid", r"H x W or H x W x C.*\(2, 3, 4, 5\)"),
        ((3, 0), "--graph grid", "no rows"),
        ((2, 3, 4), "", "--graph grid reads it as an image"),
        ((9, 2), "--reweight --lambda 1", "--reweight .* --clusters in place of --lambda"),
        ((9, 2), "--reweight --no-reweight", "excludes"),
        ((9, 2), "--reweight --graph complete --test published", "changes the weights"),
        ((9, 2), "--graph chain --phi 1", "phi does not apply"),
    ],
)
def test_a_refusal_says_why(shape, options, cause, run, tmp_path):
    np.save(tmp_path / "a.npy", np.ones(shape))
    assert re.search(cause, run("cluster", "a.npy", *options.split(), expect=2).stderr)


def test_a_table_is_no_image(run, tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n1,2\n3,4\n")
    assert "needs an image" in run("cluster", "a.csv", "--graph", "grid", expect=2).stderr
    with pytest.raises(sonclust.InputError, match="needs an image"):
        sonclust.cluster({"x": [1, 2]}, graph="grid")
    with pytest.raises(sonclust.InputError, match="H x W"):
        sonclust.cluster(np.ones(5), graph="grid")
    with pytest.raises(sonclust.InputError, match="does not apply to a path"):
        sonclust.ConvexClustering(reweight=True).path(np.eye(3))
