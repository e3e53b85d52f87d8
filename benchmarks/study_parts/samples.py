"""The two samples of Jiang and Vavasis's experiments, and problems with a known fusion value."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .runner import Data, Study

SHAPES = ["moons", "gaussians"]
LAMBDAS = {"moons": np.linspace(0.006, 0.0106, 24), "gaussians": np.linspace(0.048, 0.14, 24)}
GAUSSIAN_MEANS = np.array([[0, 0], [4, 0]])
CENTRAL_RADIUS = 0.7
FUSION_TOLERANCE = 1e-14


@dataclass(frozen=True)
class Case:
    shape: str
    data: Data
    lam: float


def load(study: Study, shape: str, points: int = 500) -> Data:
    path = study.cases / f"{shape}-500" / "points.csv"
    if study.quick or not path.is_file():
        data = study.sample(shape, 40 if study.quick else points, seed=1)
    else:
        table = np.loadtxt(path, delimiter=",", skiprows=1, max_rows=points)
        data = replace(Data.unlabelled(table[:, :2], table[:, 2]), classes=table[:, 3].astype(int))
    if shape == "moons":
        return data
    distances = np.linalg.norm(data.points - GAUSSIAN_MEANS[data.classes], axis=1)
    return replace(data, central=distances <= CENTRAL_RADIUS)


def experiment_cases(study: Study, points: int = 500) -> list[Case]:
    cases = []
    for shape in SHAPES:
        data = load(study, shape, points)
        # How far a point can move is lambda times the total weight, so fewer points need more.
        lambdas = LAMBDAS[shape][:: 8 if study.quick else 1] * 500 / len(data.weights)
        cases += [Case(shape, data, round(lam, 10)) for lam in lambdas]
    return cases


def bisect_fusion_value(study: Study, data: Data, low: float, high: float) -> float:
    """The first fusion value above `low`, held between two different certified partitions."""
    first, last = study.cluster(data, low), study.cluster(data, high)
    if {first["status"], last["status"]} != {"certified"} or first["labels"] == last["labels"]:
        raise RuntimeError(f"no fusion is proved between {low} and {high}")
    while high - low > FUSION_TOLERANCE * low:
        middle = (low + high) / 2
        found = study.cluster(data, middle)
        if found["status"] != "certified":
            raise RuntimeError(f"lambda {middle} is inconclusive, between {low} and {high}")
        low, high = (middle, high) if found["labels"] == first["labels"] else (low, middle)
    return (low + high) / 2


def fusion_cases(study: Study) -> list[Case]:
    """Small problems, each at one of its fusion values."""
    # On a line, neighbouring clusters meet at the distance of their means over their joint weight:
    # here {0, 1} and {3}, at (3 - 0.75) / 4.5.
    line = Data.unlabelled([[0], [1], [3], [8], [15], [24]], [1, 3, 0.5, 1.5, 1, 2])
    if study.quick:
        return [Case("line", line, 0.5)]
    # Each corner is pulled inwards at the speed 1 + sqrt 2, and all four meet at once.
    square = Data.unlabelled([[1, 0], [0, 1], [-1, 0], [0, -1]], [1, 1, 1, 1])
    sample = study.sample("gaussians", 12, seed=2)
    total = sample.weights.sum()
    return [
        Case("line", line, 0.5),
        Case("square", square, math.sqrt(2) - 1),
        Case("sample", sample, bisect_fusion_value(study, sample, 2 / total, 3 / total)),
    ]
