"""--html, read as text and opened in headless Chromium."""

import html
import itertools
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs

import sonclust

HOSTILE = "</title></svg></td><script>document.title='ran'</script><img src=x>&amp;\"'{}"
SECTIONS = ["The clusters", "Their means", "Which columns decide", "All rows at a glance"]
SECTIONS += ["Borderline rows", "What was proved, and what was not"]

# A page may run no script, so the browser opens this one, which lays it out in frames.
INSPECTOR = """<!DOCTYPE html><body><pre id="found"></pre><script>
const inspect = ([page, width]) => new Promise(resolve => {
  const frame = Object.assign(document.createElement("iframe"), {srcdoc: page, width});
  frame.onload = async () => {
    const inner = frame.contentDocument, all = query => [...inner.querySelectorAll(query)];
    const is_cut = text => {
      const a = text.getBoundingClientRect(), b = text.ownerSVGElement.getBoundingClientRect();
      return Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 2;
    };
    const width_of = image => new Promise(done => {
      const copy = new Image();
      copy.onload = copy.onerror = () => done(copy.naturalWidth);
      copy.src = image.getAttribute("href");
    });
    resolve({
      title: inner.title, text: inner.body.innerText, tags: all("*").map(one => one.localName),
      overflow: inner.documentElement.scrollWidth - inner.documentElement.clientWidth,
      figures: all("figure svg").map(one => one.getBoundingClientRect().height),
      cut: all("svg text").filter(is_cut).map(one => one.textContent),
      marks: all("figure:first-of-type g path").filter(one => one.getBBox().width > 2).length,
      images: await Promise.all(all("image").map(width_of)),
      fetched: frame.contentWindow.performance.getEntriesByType("resource").map(one => one.name),
    });
  };
  document.body.append(frame);
});
Promise.all(PAGES.map(inspect)).then(found => {
  document.querySelectorAll("iframe, script").forEach(one => one.remove());
  document.getElementById("found").textContent = JSON.stringify(found);
});
</script>"""


class Reader(HTMLParser):
    """The text in each kind of element, and every attribute."""

    def __init__(self, page):
        super().__init__()
        self.texts, self.attributes, self.open = {}, [], []
        self.feed(page)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.attributes += attributes
        if tag not in ("meta", "br"):
            self.open.append(tag)
            self.texts.setdefault(tag, []).append("")

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        for tag in set(self.open):
            self.texts[tag][-1] += data


@pytest.fixture
def frame(tmp_path):
    points, kinds = make_blobs(150, centers=[[0, 0, 0], [4, 0, 1], [9, 9, 9]], random_state=1)
    frame = pd.DataFrame(points * [1, 1, 100] + 50, columns=["x", "it's y", "z"])
    frame.insert(0, "tag", [f"item {k}" for k in range(150)])
    frame["kind"] = np.array(["a", "b", "c"])[kinds]
    frame.loc[7, "x"] = np.nan
    frame.to_csv(tmp_path / "my data.csv", index=False)
    return frame


@pytest.fixture
def page(run, tmp_path):
    def make(data, *options, command="cluster", expect=0):
        if not isinstance(data, str):
            np.save(tmp_path / "data.npy", data)
            data = "data.npy"
        run(command, data, *options, "--html", "page.html", "--quiet", expect=expect)
        return (tmp_path / "page.html").read_text(encoding="utf-8")

    return make


@pytest.fixture
def chromium(tmp_path):
    assert shutil.which("chromium"), "install the packages of scripts/test-packages.txt"

    def open_file(name, *options):
        quiet = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        command = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", *quiet, *options]
        command += [f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / name).as_uri()]
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=120, check=True, cwd=tmp_path
        ).stdout

    return open_file


def test_it_has_every_section_and_the_numbers_of_the_other_files(page, frame, tmp_path):
    options = ["--standardize", "--impute", "--clusters", 3, "--stability", 10]
    read = Reader(page("my data.csv", *options, "-o", "labels.csv"))
    rows = pd.read_csv(tmp_path / "labels.csv")
    assert read.texts["h1"] == ["3 clusters in my data.csv"]
    assert read.texts["h2"] == SECTIONS
    assert "The computation is proved" in read.texts["b"]
    assert f"stayed with its cluster {rows['stability'].mean():.0%}" in read.texts["body"][0]
    for _, values in frame["it's y"].groupby(rows["cluster"]):
        assert any(cell.startswith(f"{values.mean():.1f} ± ") for cell in read.texts["td"])
    assert (
        f"item {rows['stability'].idxmin()} (row {rows['stability'].idxmin()})" in read.texts["td"]
    )
    assert any(item.startswith("Note: filled 1 missing cell") for item in read.texts["li"])
    before_the_proof = read.texts["body"][0].split(SECTIONS[-1])[0]
    assert "lambda" not in before_the_proof


@pytest.mark.parametrize(
    "options",
    [
        ["--certificate", "p 1.json.gz", "-o", "labels.csv", "--clusters", 3, "--min-size", 5],
        ["--columns", "x,it's y", "--columns", "z", "--knn", 7, "--stability", 2, "--header"],
        ["--categorical", "kind", "--column-weights", "kind=0.2", "--clusters", 4, "--reweight"],
        ["--lambda", 30, "--ranges", "--metric", "cosine", "--missing", "-999", "--threads", 1],
    ],
)
def test_its_commands_check_this_result_and_no_other(page, frame, program, tmp_path, options):
    commands = Reader(page("my data.csv", "--standardize", "--impute", *options)).texts["pre"][0]
    path = {"PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}"}

    def check(lines):
        return subprocess.run(["sh", "-ec", lines], cwd=tmp_path, env=path, capture_output=True)

    ran = check(commands)
    assert ran.returncode == 0, (commands, ran.stdout, ran.stderr)
    assert ran.stdout.startswith(b"verified")
    frame.assign(z=frame["z"][::-1].to_numpy()).to_csv(tmp_path / "my data.csv", index=False)
    assert check(commands.splitlines()[-1]).returncode == 1


def test_it_claims_no_more_than_was_proved(page, tmp_path):
    noise = np.random.default_rng(0).random((300, 2))
    assert "No cluster is stable" in page(noise, "--clusters", 4, "--stability", 10)
    assert "Stability was not measured" in page(noise, "--clusters", 4)
    stopped = page(noise, "--lambda", 1, "--plain", "--max-iterations", 1, expect=3)
    (tmp_path / "theirs.csv").write_text("cluster\n" + "0\n1\n" * 150)
    refuted = page(noise, "--lambda", 1000, "--labels", "theirs.csv", command="audit", expect=3)
    assert "The run was stopped early" in stopped
    assert "These clusters are proved wrong" in refuted
    assert "sonclust audit data.npy --lambda 1000 --labels theirs.csv" in refuted
    for text in (stopped, refuted):
        assert "<b>The computation is proved</b>" not in text
        assert "Every row is in" not in text
        assert "<i>not proved</i>" in text


def test_the_heat_map_keeps_each_cluster_together_in_the_order_of_the_tree(page, tmp_path):
    places = [0, 100, 1000, 10, 101, 1, 1001, 11, 0.1]
    pd.DataFrame({"name": map("at {}".format, places), "x": places}).to_csv(
        tmp_path / "line.csv", index=False
    )
    texts = Reader(page("line.csv", "--clusters", 4, "--graph", "complete")).texts
    in_heat_map = [text for text in texts["text"] if text.startswith("at ")][-len(places) :]
    assert in_heat_map == [f"at {place}" for place in sorted(places)]


def test_clusters_that_share_a_colour_lie_apart(page):
    centres = np.repeat(np.arange(12) * 10.0, np.tile([30, 29, 28, 27, 26, 25, 24], 2)[:12])
    points = np.c_[centres, centres] + np.random.default_rng(0).normal(size=(len(centres), 2))
    marks = re.findall(r'fill="(#\w+)"/></svg> <b>(\d+)</b>', page(points, "--clusters", 12))[:12]
    assert [int(label) for _, label in marks] == list(range(12))
    assert all(one[0] != other[0] for one, other in itertools.pairwise(marks))


ODD_DATA = {
    "one row": ([[1.0]], []),
    "equal rows": ([[1.0, 2, 3]] * 5, []),
    "huge": ([[1.7e308, 0, 1], [-1.7e308, 1, 2], [0, 1e-300, 3]], ["--lambda", 0]),
    "distances": (
        [[0, 1, 9], [1, 0, 8], [9, 8, 0.0]],
        ["--metric", "precomputed", "--clusters", 2],
    ),
    "signal": (np.repeat([0, 5, 0.0], 20), ["--graph", "chain", "--clusters", 3]),
    "image": (np.kron([[0, 5.0]], np.ones((6, 6))), ["--graph", "grid", "--clusters", 2]),
    "parts": ([[0, 0], [0, 1], [9, 9], [9, 8.0]], ["--knn", 1, "--phi", 0, "--lambda", 9]),
}


@pytest.mark.parametrize("name", ODD_DATA)
def test_odd_data_gives_a_sound_page(page, name):
    data, options = ODD_DATA[name]
    text = re.sub('href="data:[^"]*"', "", page(np.array(data), *options, "--stability", 2))
    assert SECTIONS[-1] in Reader(text).texts["h2"]
    assert not re.search(r"\b(nan|inf)\b", text)


def test_its_size_does_not_follow_the_rows_or_the_clusters(page):
    points = np.random.default_rng(0).random((60_000, 3))
    assert len(page(points, "--lambda", 0, "--graph", "knn", "--knn", 2)) < 2_500_000


def test_in_a_browser(page, frame, chromium, tmp_path):
    plain = page("my data.csv", "--impute", "--standardize", "--clusters", 3, "--stability", 4)
    chromium("page.html", "--print-to-pdf=page.pdf")
    assert 2 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 4

    few = frame[8:48].assign(tag=lambda f: HOSTILE + f["tag"], kind=lambda f: f["kind"] + HOSTILE)
    few = few.rename(columns={"x": HOSTILE, "kind": "<b>kind"})
    few.to_csv(tmp_path / "<i>&.csv", index=False)
    hostile = page("<i>&.csv", "--clusters", 2, "--column-weights", f"{HOSTILE}=2")
    crowd = page(make_blobs(6000, 50, centers=40, random_state=0)[0], "--clusters", 40)
    notebook = sonclust.cluster(few, 2, standardize=True)._repr_html_()
    pages = [(plain, 1000), (plain, 380), (hostile, 1000), (crowd, 1000), (notebook, 1000)]
    literal = json.dumps(pages).replace("<", "\\u003c")
    (tmp_path / "inspect.html").write_text(INSPECTOR.replace("PAGES", literal))
    dump = chromium("inspect.html", "--dump-dom", "--virtual-time-budget=20000")
    found = json.loads(html.unescape(re.search('<pre id="found">(.*)</pre>', dump, re.S)[1]))

    for (text, _), seen in zip(pages, found, strict=True):
        assert seen["overflow"] == 0
        assert seen["cut"] == seen["fetched"] == []
        assert len(seen["figures"]) == 2
        assert min(seen["figures"]) > 150
        assert min(seen["images"]) > 0
        assert not {"script", "img", "link", "a", "iframe"} & set(seen["tags"])
        addresses = [value for name, value in Reader(text).attributes if name in ("href", "src")]
        assert all(address.startswith("data:image/png") for address in addresses)
        assert "http:" not in text
    assert [seen["marks"] for seen in found] == [150, 150, 40, 0, 40]
    assert found[2]["title"] == "2 clusters in <i>&.csv"
    for seen in (found[2], found[4]):
        assert HOSTILE in seen["text"]
        assert "<b>kind" in seen["text"]
