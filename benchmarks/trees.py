"""Times the proof of a whole tree beside the same path without it, and says how much is proved."""

from __future__ import annotations

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from runs import ROOT, Runner, measure
from sklearn.datasets import load_digits, load_iris, load_wine, make_blobs, make_moons


def tables() -> Iterator[tuple[str, NDArray[np.float64]]]:
    wine = load_wine().data
    yield "iris", load_iris().data
    yield "wine", wine / wine.std(0)
    yield "digits", load_digits().data
    for rows in 500, 10_000, 100_000:
        yield f"moons-{rows}", make_moons(rows, noise=0.08, random_state=1)[0]
    yield "blobs-20000", make_blobs(20_000, 10, centers=12, cluster_std=2, random_state=1)[0]
    yield "blobs-100000", make_blobs(100_000, 2, centers=25, cluster_std=0.5, random_state=1)[0]


def compare(runner: Runner, name: str, points: NDArray[np.float64], options: list[str]) -> None:
    data, proof = runner.scratch / "data.npy", runner.scratch / "tree.json"
    np.save(data, points)
    repeats = 3 if len(points) < 20_000 else 1
    plain = runner.run("path", data, *options, repeats=repeats)
    proved = runner.run("path", data, *options, "--certificate", proof, repeats=repeats)
    checked = measure([runner.program, "verify", proof, "--quiet"])
    starts = np.array([level["range"]["from"] for level in proved.report["levels"]])
    ends = np.array([level["range"]["to"] for level in proved.report["levels"][:-1]])
    brackets = np.log(starts[1:] / ends)
    print(
        f"{name}: {len(starts)} levels, {1 - brackets.sum() / np.log(starts[-1] / starts[0]):.3%} "
        f"proved, widest bracket {brackets.max():.1e}; {proved.seconds:.2f} s, "
        f"{proved.seconds / plain.seconds:.1f} times the plain path; {proved.megabytes:.0f} MB, "
        f"{proved.megabytes / plain.megabytes:.1f} times; "
        f"file {proof.stat().st_size / 1e6:.1f} MB, "
        f"verified in {checked.seconds:.2f} s and {checked.megabytes:.0f} MB",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--graph", default="auto")
    parser.add_argument("--max-clusters", default="20")
    parser.add_argument("--only", action="append", help="the name of a table")
    arguments = parser.parse_args()
    options = ["--graph", arguments.graph, "--max-clusters", arguments.max_clusters]
    with tempfile.TemporaryDirectory() as scratch:
        for name, points in tables():
            if name in (arguments.only or [name]):
                compare(Runner(arguments.program, ROOT, Path(scratch)), name, points, options)


if __name__ == "__main__":
    main()
