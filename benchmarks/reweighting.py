"""Scores reweighting: change points beside ruptures, regions beside Ward, and exact counts.

The stages were tuned on the seed 0 and its images. Any other seed gives data that they were not.
"""

from __future__ import annotations

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import sonclust

Values = NDArray[np.float64]
Random = np.random.Generator

# Samples, features, changes and the deviation of the noise. A change moves each feature by 1 to 10.
SIGNALS = [
    *[(2000, 5, 10, 5), (2000, 1, 10, 2), (2000, 1, 10, 4), (2000, 5, 10, 10)],
    *[(1000, 20, 5, 20), (500, 3, 20, 4), (5000, 2, 5, 6), (5000, 50, 10, 25)],
]
TUNED_IMAGES = ["astronaut", "chelsea", "coffee", "camera", "coins", "immunohistochemistry"]
OTHER_IMAGES = ["rocket", "retina", "hubble_deep_field", "moon", "cell", "clock", "colorwheel"]


def f1_score(found: Sequence[int], true: Sequence[int], margin: int = 5) -> float:
    left = list(found)
    for change in true:
        if near := [one for one in left if abs(one - change) <= margin]:
            left.remove(min(near, key=lambda one: abs(one - change)))
    return 2 * (len(found) - len(left)) / (len(found) + len(true))


def breaks(points: Values, segments: int | None = None, **options: Any) -> list[int]:
    found = sonclust.cluster(points, segments, graph="chain", **options)
    assert found.certified and found.breaks is not None
    return list(found.breaks)


def change_points(seed: int) -> None:
    import ruptures

    print("F1 at five samples, over 20 signals. PELT is told the noise, and has the BIC's penalty")
    print("samples features changes noise | given K: ours, plain, dynamic | no K: ours, PELT")
    for samples, features, changes, noise in SIGNALS:
        scores = []
        for k in range(20):
            points, ends = ruptures.pw_constant(
                samples, features, changes, noise, seed=20 * seed + k
            )
            peer = ruptures.KernelCPD("linear").fit(points)
            found = [
                breaks(points, changes + 1),
                breaks(points, changes + 1, reweight=False),
                peer.predict(n_bkps=changes)[:-1],
                breaks(points),
                peer.predict(pen=(features + 1) * np.log(samples) * noise**2)[:-1],
            ]
            scores.append([f1_score(one, ends[:-1]) for one in found])
        print(samples, features, changes, noise, "|", np.mean(scores, 0).round(2), flush=True)


def false_changes(random: Random) -> None:
    from scipy.signal import lfilter

    kinds: dict[str, Callable[[tuple[int, int]], Any]] = {
        "Gaussian": lambda shape: random.normal(size=shape),
        "exponential": lambda shape: random.exponential(size=shape),
        "Student's t, 3": lambda shape: random.standard_t(3, shape),
        "Poisson, 1": lambda shape: random.poisson(1, shape),
        "autoregressive, 0.7": lambda shape: lfilter([1], [1, -0.7], random.normal(size=shape), 0),
        "shared by the features": lambda shape: (
            random.normal(size=(shape[0], 1)) + 0.3 * random.normal(size=shape)
        ),
    }
    shapes = [(samples, features) for samples in (50, 500, 5000) for features in (1, 3, 20)] * 10
    print(f"Signals of pure noise with any change, of {len(shapes)}")
    for name, draw in kinds.items():
        print(f"  {name}: {sum(bool(breaks(draw(shape))) for shape in shapes)}", flush=True)


def explained(points: Values, labels: NDArray[np.intp]) -> float:
    left = sum(points[labels == k].var(0).sum() * np.mean(labels == k) for k in set(labels))
    return float(1 - left / points.var(0).sum())


def compare_regions(name: str, data: Values, count: int, adjacency: Any, **graph: Any) -> None:
    from sklearn.cluster import AgglomerativeClustering

    points = data.reshape(adjacency.shape[0], -1)
    scores, seconds = [], []
    for reweight in (True, False):
        start = time.perf_counter()
        found = sonclust.cluster(data, count, reweight=reweight, **graph)
        seconds.append(time.perf_counter() - start)
        assert not reweight or (found.certified and found.n_clusters == count)
        scores.append(explained(points, found.labels))
    ward = AgglomerativeClustering(count, connectivity=adjacency).fit_predict(points)
    scores.append(explained(points, ward))
    print(f"  {name}, {count}: {np.round(scores, 2)}, {seconds[0] / seconds[1]:.2f}", flush=True)


def random_map(random: Random, regions: int) -> tuple[Values, Values, Any]:
    """The centres of a Voronoi map, three smooth features under noise, and which regions touch."""
    from scipy.sparse import coo_matrix
    from scipy.spatial import Delaunay

    centres = random.random((regions, 2))
    corners = Delaunay(centres).simplices
    ends = corners.ravel(), np.roll(corners, 1, 1).ravel()
    sides = coo_matrix((np.ones(corners.size), ends), shape=(regions, regions))
    waves = np.sin(centres @ random.normal(0, 6, (2, 12)) + random.uniform(0, 7, 12))
    values = np.tanh(waves @ random.normal(size=(12, 3))) + 0.2 * random.normal(size=(regions, 3))
    return centres, values, 1.0 * ((sides + sides.T) > 0)


def regions(seed: int) -> None:
    from skimage import data, transform
    from sklearn.feature_extraction.image import grid_to_graph

    print(
        "Variance explained by K regions: ours, plain, Ward; and our time over the plain search's"
    )
    for name in OTHER_IMAGES if seed else TUNED_IMAGES:
        for side, count in (64, 20), (128, 8), (128, 50):
            image = transform.resize(getattr(data, name)(), (side, side), anti_aliasing=True)
            compare_regions(f"{name} {side}", image, count, grid_to_graph(side, side), graph="grid")
    random = np.random.default_rng(seed)
    for size, count in (100, 5), (500, 10), (3000, 10), (3000, 40):
        _, values, adjacency = random_map(random, size)
        compare_regions(f"map {size}", values, count, adjacency, edges=adjacency)


def exact_counts(random: Random) -> None:
    draws: dict[str, Callable[[Values], Any]] = {
        "ratings": lambda p: np.clip(np.rint(1.5 + 3 * p + random.normal(size=p.shape)), 1, 5),
        "counts": lambda p: random.poisson(3 * p),
        "zeros and ones": lambda p: random.random(p.shape) < p,
    }
    print("Tables that give exactly K, of 40: ours, plain; and our time over the plain search's")
    for name, draw in draws.items():
        exact, seconds = np.zeros(2, int), np.zeros((40, 2))
        for trial in range(40):
            classes = random.integers(4, size=random.integers(200, 3000))
            points = draw(random.random((4, random.integers(5, 30)))[classes])
            count, graph = int(random.integers(3, 9)), ["knn", "auto", "best"][trial % 3]
            for way, reweight in enumerate((True, False)):
                start = time.perf_counter()
                found = sonclust.cluster(points, count, graph=graph, reweight=reweight)
                seconds[trial, way] = time.perf_counter() - start
                exact[way] += found.certified and found.n_clusters == count
        ratios = seconds[:, 0] / seconds[:, 1]
        print(f"  {name}: {exact}, median {np.median(ratios):.2f}, at most {ratios.max():.2f}")


def main() -> None:
    parts: dict[str, Callable[[int], None]] = {
        "changes": change_points,
        "noise": lambda seed: false_changes(np.random.default_rng(seed)),
        "regions": regions,
        "counts": lambda seed: exact_counts(np.random.default_rng(seed)),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=parts, action="append")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in arguments.only or parts:
        parts[name](arguments.seed)


if __name__ == "__main__":
    main()
