"""Sum-of-norms clustering posed for ECOS and Clarabel, in each form that suits them.

Run as a script, it solves one model in one form and prints the solver's own time and the
objective as JSON, so that the caller can measure the memory of a process that does nothing else.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass
class Model:
    points: Floats
    weights: Floats
    ends: NDArray[np.int64]
    capacities: Floats
    """Lambda times the weight of each edge."""

    def objective(self, x: Floats) -> float:
        fit = self.weights @ ((x - self.points) ** 2).sum(axis=1) / 2
        lengths = np.linalg.norm(x[self.ends[:, 0]] - x[self.ends[:, 1]], axis=1)
        return float(fit + self.capacities @ lengths)


def edge_cones(model: Model, columns: int) -> sp.csc_matrix:
    """Minus the rows (t_e, x_i - x_j), for variables that begin with x and then t."""
    n, d = model.points.shape
    m = len(model.ends)
    heads = np.arange(m) * (d + 1)
    tails = (heads[:, None] + 1 + np.arange(d)).ravel()
    first, second = ((model.ends[:, [k]] * d + np.arange(d)).ravel() for k in (0, 1))
    rows = np.concatenate([heads, tails, tails])
    cols = np.concatenate([n * d + np.arange(m), first, second])
    values = np.concatenate([-np.ones(m + m * d), np.ones(m * d)])
    return sp.csc_matrix((values, (rows, cols)), shape=(m * (d + 1), columns))


def solve_with_clarabel(model: Model) -> tuple[float, Floats]:
    """The fit is a quadratic objective, which needs no cones."""
    import clarabel

    n, d = model.points.shape
    m = len(model.ends)
    curvature = np.repeat(model.weights, d)
    quadratic = sp.diags(np.concatenate([curvature, np.zeros(m)]), format="csc")
    linear = np.concatenate([-curvature * model.points.ravel(), model.capacities])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.SecondOrderConeT(d + 1)] * m
    rows = edge_cones(model, n * d + m)
    solution = clarabel.DefaultSolver(
        quadratic, linear, rows, np.zeros(rows.shape[0]), cones, settings
    ).solve()
    return solution.solve_time, np.array(solution.x[: n * d]).reshape(n, d)


def solve_with_ecos(model: Model, groups: int) -> tuple[float, Floats]:
    """The fit is bounded by cones (s, z, s - 1): one for each point, or one for them all."""
    import ecos

    n, d = model.points.shape
    m = len(model.ends)
    size = n * d // groups
    columns = n * d + m + groups
    scale = np.ones(n * d) if groups == n else np.sqrt(np.repeat(model.weights, d))
    heads = np.arange(groups) * (size + 2)
    middles = (heads[:, None] + 1 + np.arange(size)).ravel()
    bounds = n * d + m + np.arange(groups)
    rows = np.concatenate([heads, middles, heads + size + 1])
    cols = np.concatenate([bounds, np.arange(n * d), bounds])
    values = -np.concatenate([np.ones(groups), scale, np.ones(groups)])
    fit = sp.csc_matrix((values, (rows, cols)), shape=(groups * (size + 2), columns))
    offsets = np.zeros(fit.shape[0])
    offsets[middles] = -scale * model.points.ravel()
    offsets[heads + size + 1] = -1
    prices = model.weights if groups == n else np.ones(1)
    solution = ecos.solve(
        np.concatenate([np.zeros(n * d), model.capacities, prices]),
        sp.vstack([edge_cones(model, columns), fit], format="csc"),
        np.concatenate([np.zeros(m * (d + 1)), offsets]),
        {"l": 0, "q": [d + 1] * m + [size + 2] * groups},
        verbose=False,
    )
    return solution["info"]["timing"]["runtime"], solution["x"][: n * d].reshape(n, d)


FORMS: dict[str, Callable[[Model], tuple[float, Floats]]] = {
    "ECOS, a cone a point": lambda model: solve_with_ecos(model, len(model.points)),
    "ECOS, one cone": lambda model: solve_with_ecos(model, 1),
    "Clarabel, quadratic": solve_with_clarabel,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("form", choices=FORMS)
    parser.add_argument("model", type=Path, help="an .npz file with the fields of Model")
    arguments = parser.parse_args()
    model = Model(**np.load(arguments.model))
    seconds, x = FORMS[arguments.form](model)
    print(json.dumps({"seconds": seconds, "objective": model.objective(x)}))


if __name__ == "__main__":
    main()
