"""The time and memory of many clusters in many features, beside Leiden's method and EVoC.

Each figure is for a whole process. The peers need the packages `igraph` and `evoc`.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from labelled import Floats, Labels, make_parser
from runs import RefusedError, Runner, measure
from tables import blobs

LEIDEN = [sys.executable, Path(__file__).with_name("leiden.py")]
EVOC = [sys.executable, "-c", "import evoc, numpy, sys; evoc.EVoC().fit(numpy.load(sys.argv[1]))"]


def embeddings(shared: Path, rows: int) -> Floats:
    """More texts of clinc150's classes, made up: a class's mean, plus real deviations."""
    arrays = np.load(shared / "wide/clinc150.npz")
    classes = np.unique(arrays["y"], return_inverse=True)[1]
    texts = arrays["X"][np.argsort(classes, kind="stable")].reshape(classes.max() + 1, -1, 384)
    means = texts.mean(axis=1, dtype=np.float32)
    deviations = texts - means[:, None]
    random = np.random.default_rng(0)
    own, other = random.integers(len(means), size=(2, rows))
    points = means[own]
    for factor, source in ((0.8, own), (0.4, own), (0.4, other)):
        signs = random.choice([-factor, factor], (rows, 1))
        points += signs * deviations[source, random.integers(texts.shape[1], size=rows)]
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def rough_lists(points: Floats, count: int) -> Labels:
    """Inexact neighbours: the nearest in the leaves of three random projection trees."""
    random = np.random.default_rng(0)
    lists = np.empty((len(points), count), dtype=np.int64)
    for columns in np.array_split(np.arange(count), 3):
        leaves = [np.arange(len(points))]
        while leaves:
            rows = leaves.pop()
            leaf = points[rows]
            if len(rows) > 500:
                a, b = leaf[random.choice(len(rows), 2, replace=False)]
                leaves += np.array_split(rows[np.argsort(leaf @ (a - b))], 2)
                continue
            keys = (leaf * leaf).sum(axis=1) - 2 * leaf @ leaf.T
            np.fill_diagonal(keys, np.inf)
            nearest = np.argpartition(keys, len(columns), axis=1)[:, : len(columns)]
            lists[rows[:, None], columns] = rows[nearest]
    lists.sort(axis=1)
    lists[:, 1:][lists[:, 1:] == lists[:, :-1]] = -1
    return lists


def compare(runner: Runner, name: str, points: Floats, *options: object) -> None:
    """The peers are left out where their search for neighbours alone would take minutes."""
    file = runner.scratch / "points.npy"
    np.save(file, points.astype(np.float32))
    is_small = len(points) < 50_000
    ours = runner.run("cluster", file, *options, repeats=3 if is_small else 1)
    print(f"{name}: {ours}")
    for peer, command in (("Leiden", LEIDEN), ("EVoC", EVOC)) if is_small else ():
        try:
            # The first run of EVoC may compile it.
            seconds = min(measure([*command, file]).seconds for _ in range(2))
            print(f"  {peer} {seconds:.2f} s; ours takes {ours.seconds / seconds:.2f} of that")
        except RefusedError as error:
            print(f"  {peer} was skipped: {str(error).splitlines()[-1]}")


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(arguments.program, arguments.shared, Path(scratch))
        if (runner.shared / "wide").is_dir():
            for rows in (15_000, 100_000):
                compare(runner, f"{rows} embeddings", embeddings(runner.shared, rows))
        else:
            print("(the wide sets are absent, so the embeddings were skipped)")
        points = blobs(12_000, 10, 20, 20)
        compare(runner, "400 clusters of 20 blobs", points, "--graph", "best", "--clusters", 400)
        on_knn = runner.run("cluster", runner.scratch / "points.npy", "--clusters", 400)
        print(f"  on the graph knn: {on_knn}")
        points = blobs(1_000_000, 50, 100, 12).astype(np.float32)
        lists = runner.scratch / "lists.npy"
        np.save(lists, rough_lists(points, 15))
        compare(runner, "a million rows with lists", points, "--neighbor-lists", lists)
        compare(
            runner, "  100 clusters, on knn", points, "--neighbor-lists", lists, "--clusters", 100
        )


if __name__ == "__main__":
    main()
