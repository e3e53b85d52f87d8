"""Measures what --stability tells and what it costs, and the size of the page of --html."""

from __future__ import annotations

import argparse
import io
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from runs import ROOT, Runner, measure
from sklearn import datasets
from sklearn.metrics import roc_auc_score

REFITS = 20
Points = NDArray[np.float64]


def touching(seed: int) -> Any:
    return datasets.make_blobs(600, centers=[[0, 0], [3.5, 0], [1.75, 3]], random_state=seed)


def labelled(shared: Path) -> Iterator[tuple[Any, ...]]:
    """The rule for a match was chosen on the first three, and on iris and seeds."""
    wine = datasets.load_wine()
    yield "wine", wine.data / wine.data.std(0), wine.target
    yield "touching", *touching(0)
    for name in "tab_penguins", "tab_wdbc", "tab_authors", "tab_tcga_breast", "stackoverflow":
        if (path := shared / "wide" / f"{name}.npz").exists():
            yield name, np.load(path)["X"].astype(float), np.load(path)["y"]
    yield "digits", *datasets.load_digits(return_X_y=True)
    yield "touching-again", *touching(7)


def refit(runner: Runner, points: Points, *options: object) -> Any:
    np.save(data := runner.scratch / "data.npy", points)
    ran = measure([runner.program, "cluster", data, "--stability", REFITS, *options])
    return pd.read_csv(io.StringIO(ran.output))


def spread(values: list[float]) -> str:
    return f"{np.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def measure_quality(runner: Runner, graph: str, seeds: int) -> None:
    for name, points, labels in labelled(runner.shared):
        classes, areas, means = pd.Series(labels), [], []
        for seed in range(seeds if points.size < 200_000 else 1):
            options = "--clusters", classes.nunique(), "--graph", graph, "--seed", seed
            rows = refit(runner, points, *options)
            commonest = classes.groupby(rows["cluster"]).transform(lambda c: c.mode()[0])
            areas.append(roc_auc_score(classes == commonest, rows["stability"]))
            means.append(rows["stability"].mean())
        wrong = (classes != commonest).sum()
        print(f"{graph} {name}: {wrong} misplaced, area {spread(areas)}, mean {spread(means)}")
    randoms = [np.random.default_rng(seed) for seed in range(100, 100 + seeds)]
    centres = np.repeat([[0, 0], [10, 0], [0, 10], [10, 10]], 100, axis=0)
    for name, samples in {
        "uniform noise": [random.random((400, 2)) for random in randoms],
        "Gaussian noise": [random.normal(size=(400, 2)) for random in randoms],
        "Gaussian noise of 5 features": [random.normal(size=(400, 5)) for random in randoms],
        "clear clusters": [centres + random.normal(size=(400, 2)) for random in randoms],
    }.items():
        results = [refit(runner, points, "--clusters", 4, "--graph", graph) for points in samples]
        means = [rows["stability"].mean() for rows in results if rows["cluster"].max() > 0]
        print(f"{graph} {name}: {len(means)} split, mean {spread(means or [np.nan])}")


def measure_time(runner: Runner) -> None:
    blobs = datasets.make_blobs(20_000, 10, centers=12, cluster_std=2, random_state=1)[0]
    moons = datasets.make_moons(20_000, noise=0.08, random_state=1)[0]
    steps = np.repeat(np.arange(20) % 3, 1000) + np.random.default_rng(0).normal(size=20_000)
    for name, points, options in (
        ("digits", datasets.load_digits().data, "--clusters 10 --graph best"),
        ("moons", moons, ""),
        ("moons", moons, "--lambda 1000"),
        ("blobs", blobs, "--clusters 12"),
        ("steps", steps, "--clusters 20 --graph chain"),
    ):
        np.save(data := runner.scratch / "data.npy", points)
        run = runner.run("cluster", data, *options.split(), "--stability", REFITS)
        one = run.report["seconds"] + run.report["stages"]["graph"]
        refits = run.report["stability"]["seconds"]
        print(f"{name} {options}: {one:.2f} s; {REFITS} refits {refits / one:.1f} times that")


def measure_page(runner: Runner, rows: int) -> None:
    points = datasets.make_blobs(rows, 2, centers=25, cluster_std=0.4, random_state=1)[0]
    np.save(data := runner.scratch / "data.npy", points)
    page = runner.scratch / "page.html"
    run = runner.run("cluster", data, "--clusters", 15, "--html", page)
    rest = run.seconds - run.report["seconds"] - run.report["stages"]["graph"]
    print(f"{rows} rows: {page.stat().st_size / 1e6:.2f} MB; {rest:.1f} of {run.seconds:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["quality", "time", "page"])
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--graph", default="best")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--rows", type=int, default=1_000_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(arguments.program, arguments.shared, Path(scratch))
        if arguments.part == "quality":
            measure_quality(runner, arguments.graph, arguments.seeds)
        elif arguments.part == "time":
            measure_time(runner)
        else:
            measure_page(runner, arguments.rows)


if __name__ == "__main__":
    main()
