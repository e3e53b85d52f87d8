"""How well the default model finds known classes, given only their number.

Prints the adjusted Rand index of `sonclust cluster --clusters K` beside k-means, Ward's method and
spectral clustering from scikit-learn: for published data sets if they are present, and as a mean
over seeds for generated ones.
"""

import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from labelled import NO_CLASS, Labelled, make_parser, parse_labelled, run_program
from numpy.random import Generator
from sklearn.cluster import AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import scale

SMALL_SETS = ["iris", "wine", "seeds", "aggregation", "jain", "spiral"]
LARGE_SETS = ["s1", "unbalance", "pendigits"]
STANDARDIZED = {"wine", "seeds"}
METHODS = ["sonclust", "k-means", "Ward", "spectral"]
TRIANGLE = [[0.0, 0.0], [5.0, 0.0], [2.0, 5.0]]
DIAGONAL = [[-9.0, -5.5], [-4.5, 0.0], [2.0, 0.5]]


def blobs(
    random: Generator,
    centers: list[list[float]],
    sizes: list[int],
    spreads: list[float] | None = None,
) -> Labelled:
    classes = np.repeat(np.arange(len(sizes)), sizes)
    spread = np.array(spreads)[classes, None] if spreads else 1
    noise = random.normal(size=(len(classes), len(centers[0])))
    return Labelled(np.array(centers)[classes] + spread * noise, classes)


def stretched(data: Labelled) -> Labelled:
    return Labelled(data.points @ np.array([[0.6, -0.6], [-0.4, 0.8]]), data.classes)


def moons(random: Generator, noise: float) -> Labelled:
    classes = np.arange(500) % 2
    angle = random.uniform(-np.pi / 2, np.pi / 2, 500)
    curve = np.c_[classes + np.sin(angle), np.where(classes, 0.5 - np.cos(angle), np.cos(angle))]
    return Labelled(curve + random.normal(0, noise, curve.shape), classes)


def rings(random: Generator, noise: float) -> Labelled:
    classes = np.repeat([0, 1], [200, 400])
    angle = random.uniform(0, 2 * np.pi, 600)
    curve = np.c_[np.cos(angle), np.sin(angle)] * (1 + classes[:, None])
    return Labelled(curve + random.normal(0, noise, curve.shape), classes)


def spirals(random: Generator) -> Labelled:
    classes = np.arange(450) % 3
    radius = 8 * np.sqrt(random.uniform(0.1, 1, 450))
    angle = radius + classes * 2 * np.pi / 3
    curve = np.c_[np.cos(angle), np.sin(angle)] * radius[:, None]
    return Labelled(curve + random.normal(0, 0.1, curve.shape), classes)


def with_outliers(random: Generator, data: Labelled) -> Labelled:
    """Adds 5% more points, uniform on a box three times as wide as the data's."""
    count = len(data.classes) // 20
    low, high = data.points.min(axis=0), data.points.max(axis=0)
    outliers = random.uniform(2 * low - high, 2 * high - low, (count, len(low)))
    return Labelled(np.r_[data.points, outliers], np.r_[data.classes, [NO_CLASS] * count])


SHAPES: dict[str, Callable[[Generator], Labelled]] = {
    "blobs of 400, 100 and 30": lambda r: blobs(r, TRIANGLE, [400, 100, 30], [1.2, 0.6, 0.4]),
    "blobs of unequal spread": lambda r: blobs(r, DIAGONAL, [170] * 3, [1, 2.2, 0.5]),
    "stretched blobs": lambda r: stretched(blobs(r, DIAGONAL, [170] * 3)),
    "9 touching blobs": lambda r: blobs(
        r, [[k % 3 * 4.5, k // 3 * 4.5] for k in range(9)], [60] * 9
    ),
    "blobs in 20 dimensions": lambda r: blobs(r, (4 * np.eye(4, 20)).tolist(), [200, 120, 80, 40]),
    "blobs on a line": lambda r: blobs(r, [[0], [5], [11]], [130] * 3),
    "blobs with outliers": lambda r: with_outliers(r, blobs(r, TRIANGLE, [150] * 3)),
    "noisy moons": lambda r: moons(r, 0.11),
    "moons with outliers": lambda r: with_outliers(r, moons(r, 0.07)),
    "rings": lambda r: rings(r, 0.1),
    "rings that nearly touch": lambda r: rings(r, 0.15),
    "sparse spirals": spirals,
}


def scores(program: Path, name: str, data: Labelled) -> list[float]:
    """The adjusted Rand index of each method."""
    count = data.class_count
    options = ["--clusters", str(count), *(["--standardize"] if name in STANDARDIZED else [])]
    _, *rows = run_program(program, "cluster", data.points, *options)
    if any(row[2] != "true" for row in rows):
        print(f"({name}: not certified)")
    points = scale(data.points) if name in STANDARDIZED else data.points
    peers = [
        KMeans(count, n_init=10, random_state=0),
        AgglomerativeClustering(count),
        SpectralClustering(count, affinity="nearest_neighbors", n_neighbors=10, random_state=0),
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Spectral clustering warns of each disconnected graph.
        found = [np.array([int(row[1]) for row in rows]), *(p.fit_predict(points) for p in peers)]
    scored = data.classes != NO_CLASS
    return [adjusted_rand_score(data.classes[scored], labels[scored]) for labels in found]


def print_mean(name: str, samples: list[list[float]]) -> list[float]:
    mean: list[float] = np.mean(samples, axis=0).tolist()
    print(f"| {name} | " + " | ".join(f"{score:.2f}" for score in mean) + " |", flush=True)
    return mean


def report_published(program: Path, folder: Path) -> None:
    def report(name: str) -> list[float]:
        data = parse_labelled((folder / f"{name}.csv").read_text())
        return print_mean(name, [scores(program, name, data)])

    print_mean("**mean of these six**", [report(name) for name in SMALL_SETS])
    for name in LARGE_SETS:
        report(name)


def report_generated(program: Path, seeds: int) -> None:
    means = []
    for name, shape in SHAPES.items():
        samples = [shape(np.random.default_rng(seed)) for seed in range(seeds)]
        means.append(print_mean(name, [scores(program, name, data) for data in samples]))
    print_mean("**mean of the generated sets**", means)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="samples of each generated shape")
    arguments = parser.parse_args()
    print("| Data | " + " | ".join(METHODS) + " |\n" + "|---" * (len(METHODS) + 1) + "|")
    if (arguments.shared / "data").is_dir():
        report_published(arguments.program, arguments.shared / "data")
    else:
        print("(the published data sets are absent, and were skipped)")
    report_generated(arguments.program, arguments.seeds)


if __name__ == "__main__":
    main()
