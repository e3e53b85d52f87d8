"""Generated data with known classes, in shapes that trouble one method or another."""

from collections.abc import Callable

import numpy as np
from labelled import NO_CLASS, Labelled
from numpy.random import Generator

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
