"""The problems of the study: Jiang and Vavasis's two samples, or the reader's own table."""

import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist

from .runner import Data, InputError, Study, request

SHAPES = ["moons", "gaussians"]
LAMBDAS = {"moons": np.linspace(0.006, 0.0106, 24), "gaussians": np.linspace(0.048, 0.14, 24)}
GAUSSIAN_MEANS = np.array([[0, 0], [4, 0]])
CENTRAL_RADIUS = 0.7
FUSION_TOLERANCE = 1e-13
MOST_SECONDS = 10  # For one step of a bisection.
# The order of a Newton system, points times features, that double-double factorises in good time.
MOST_UNKNOWNS = 400


@dataclass(frozen=True)
class Case:
    shape: str
    data: Data
    lam: float
    doubt: float = 0.0
    """If `lam` stands for a fusion value: its largest possible relative error."""


def sample_file(folder: Path, shape: str) -> Path:
    return folder / f"{shape}-500" / "points.csv"


def load(study: Study, shape: str, points: int = 500) -> Data:
    points = min(points, 40) if study.quick else points
    if study.cases is None:
        data = study.sample(shape, points, seed=1)
    else:
        path = sample_file(study.cases, shape)
        table = np.loadtxt(path, delimiter=",", skiprows=1, max_rows=points)
        data = replace(Data.unlabelled(table[:, :2], table[:, 2]), classes=table[:, 3].astype(int))
    if shape == "moons":
        return data
    distances = np.linalg.norm(data.points - GAUSSIAN_MEANS[data.classes], axis=1)
    return replace(data, central=distances <= CENTRAL_RADIUS)


def own_rows(study: Study, own: Data, points: int) -> Data:
    """A seeded sample of the reader's rows, in no more dimensions than it spans."""
    count = study.rows or (min(points, 12) if study.quick else points)
    data = own.select(np.sort(np.random.default_rng(0).permutation(len(own.weights))[:count]))
    if data.points.shape[1] <= len(data.weights):
        return data
    axes = np.linalg.qr(data.points.T).Q
    # Row by row, so that equal rows stay equal to the bit.
    return replace(data, points=np.array([row @ axes for row in data.points]))


def count_distinct(data: Data) -> int:
    return len(np.unique(data.points, axis=0))


def early_count(data: Data) -> int:
    """The clusters that are left when a tenth have gone. Later, most tend to collapse at once."""
    return int(0.9 * count_distinct(data))


def bracket_fusion(study: Study, data: Data, count: int, tolerance: float) -> tuple[float, float]:
    """Two values of lambda, proved to give more than `count` clusters and no more than that.

    They are further apart than the relative tolerance if the values between them are inconclusive.
    """
    distances = pdist(data.points)
    if count_distinct(data) <= max(count, 2):
        raise InputError("the study needs at least three different rows")
    # No point moves further than lambda times the total weight, and all fuse once that is the
    # diameter.
    low, high = np.array([distances[distances > 0].min() / 3, 2 * distances.max()])
    low, high = low / data.weights.sum(), high / data.weights.sum()
    while high - low > tolerance * low:
        for share in (1 / 2, 1 / 4, 3 / 4):
            trial = low * (high / low) ** share
            (found,) = study.ask(data, [request("cluster", trial, seconds=MOST_SECONDS)])
            if found["status"] == "certified":
                break
        else:
            break
        low, high = (trial, high) if found["clusters"] > count else (low, trial)
    return float(low), float(high)


def at_fusion(study: Study, name: str, data: Data) -> Case:
    low, high = bracket_fusion(study, data, early_count(data), FUSION_TOLERANCE)
    case = Case(name, data, (low + high) / 2, (high - low) / (2 * low))
    if case.doubt > 1e-3:
        raise InputError(f"no fusion value can be located: from {low} to {high} nothing is proved")
    print(f"{name}: {len(data.weights)} rows, fusion at {case.lam} (1 +- {case.doubt:.0e})")
    return case


def experiment_cases(study: Study, points: int = 500) -> list[Case]:
    stride = 8 if study.quick else 1
    if study.own:
        data = own_rows(study, study.own, points)
        first, _ = bracket_fusion(study, data, early_count(data), 0.01)
        last, _ = bracket_fusion(study, data, 1, 0.01)
        lambdas = np.geomspace(min(first, last / 2), last, 24)
        return [Case("data", data, lam) for lam in lambdas[::stride]]
    cases = []
    for shape in SHAPES:
        data = load(study, shape, points)
        # How far a point can move is lambda times the total weight, so fewer points need more.
        lambdas = LAMBDAS[shape][::stride] * 500 / len(data.weights)
        cases += [Case(shape, data, round(lam, 10)) for lam in lambdas]
    return cases


@cache
def fusion_cases(study: Study) -> list[Case]:
    """Problems, each at one of its fusion values."""
    if study.own:
        features = study.own.points.shape[1]
        points = max(MOST_UNKNOWNS // max(features, 2), math.isqrt(MOST_UNKNOWNS))
        return [at_fusion(study, "data", own_rows(study, study.own, points))]
    # On a line, neighbouring clusters meet at the distance of their means over their joint weight:
    # here {0, 1} and {3}, at (3 - 0.75) / 4.5.
    line = Data.unlabelled([[0], [1], [3], [8], [15], [24]], [1, 3, 0.5, 1.5, 1, 2])
    if study.quick:
        return [Case("line", line, 0.5)]
    # Each corner is pulled inwards at the speed 1 + sqrt 2, and all four meet at once.
    square = Data.unlabelled([[1, 0], [0, 1], [-1, 0], [0, -1]], [1, 1, 1, 1])
    return [
        Case("line", line, 0.5),
        Case("square", square, math.sqrt(2) - 1),
        at_fusion(study, "sample", study.sample("gaussians", 12, seed=2)),
        at_fusion(study, "moons", load(study, "moons", MOST_UNKNOWNS // 2)),
    ]
