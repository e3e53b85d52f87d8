"""The tables on which the search for K clusters is timed. The generated ones are seeded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]


@dataclass(frozen=True)
class Table:
    clusters: int
    make: Callable[[Path], Points]
    """Takes the folder of reference data. Raises FileNotFoundError if a file there is needed."""


def features(path: Path) -> Points:
    """The columns of a reference file, without its labellings."""
    if not path.exists():
        raise FileNotFoundError(path)
    names = np.loadtxt(path, delimiter=",", dtype=str, max_rows=1)
    columns = [k for k, name in enumerate(names) if not name.startswith("class")]
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns)


def principal_components(points: Points, count: int) -> Points:
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
    return np.asarray(centred @ axes[:, :count])


def blobs(rows: int, columns: int, count: int, apart: float) -> Points:
    """Unit Gaussians, whose centres are typically `apart` from each other."""
    random = np.random.default_rng(1)
    centres = random.normal(size=(count, columns)) * apart / np.sqrt(2 * columns)
    return np.asarray(
        centres[random.integers(count, size=rows)] + random.normal(size=(rows, columns))
    )


def curves(rows: int, count: int) -> Points:
    """Noisy arcs that cross each other."""
    random = np.random.default_rng(1)
    arc = random.integers(count, size=rows)
    centres, radii = random.uniform(0, 10, (count, 2)), random.uniform(1, 3, count)
    angles = random.uniform(0, 2 * np.pi, count)[arc] + random.uniform(0, 2.5, rows)
    along = radii[arc, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centres[arc] + along + 0.08 * random.normal(size=(rows, 2)))


def images(rows: int, count: int) -> Points:
    """Pictures of 25 by 40 pixels: a few patterns of waves, each shifted and dimmed, with noise."""
    random = np.random.default_rng(1)
    y, x = np.mgrid[:25, :40].reshape(2, -1)
    waves = random.normal(size=(count, 3, 2))[random.integers(count, size=rows)] * 0.25
    phases = waves[..., :1] * x + waves[..., 1:] * y + 0.9 * random.normal(size=(rows, 3, 1))
    pictures = np.sin(phases).sum(axis=1) * random.uniform(0.5, 1, (rows, 1))
    return np.asarray(np.round(128 + 30 * pictures + 25 * random.normal(size=pictures.shape)))


def answers(rows: int, columns: int, count: int) -> Points:
    """Zeros and ones, with odds that depend on a hidden class."""
    random = np.random.default_rng(1)
    odds = random.uniform(0.15, 0.85, (count, columns))[random.integers(count, size=rows)]
    return np.asarray(random.random((rows, columns)) < odds, dtype=np.float64)


def mnist(shared: Path) -> Points:
    return features(shared / "wide/mnist-test.csv.gz")


WIDE = {
    "digits": Table(10, lambda shared: features(shared / "wide/digits.csv.gz")),
    "mnist-50": Table(10, lambda shared: principal_components(mnist(shared), 50)),
    "mnist": Table(10, mnist),
    "yeast": Table(10, lambda shared: features(shared / "suite/uci-yeast.csv.gz")),
    "images": Table(10, lambda _: images(1500, 10)),
    "answers": Table(5, lambda _: answers(2500, 30, 5)),
    "genes": Table(4, lambda _: blobs(70, 6000, 4, 40)),
}
LONG = {
    "birch1": Table(100, lambda shared: features(shared / "suite/sipu-birch1.csv.gz")),
    "curves": Table(35, lambda _: curves(100_000, 35)),
    "blobs-12": Table(10, lambda _: blobs(30_000, 12, 10, 5)),
}
HUGE = {
    "plane-100k": Table(10, lambda _: blobs(100_000, 2, 10, 8)),
    "plane-1m": Table(10, lambda _: blobs(1_000_000, 2, 10, 8)),
    "blobs-20k": Table(10, lambda _: blobs(20_000, 10, 10, 6)),
    "blobs-200k": Table(10, lambda _: blobs(200_000, 10, 10, 6)),
}
