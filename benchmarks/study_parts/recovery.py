"""How well the certified clusters recover the classes, under several kinds of weight."""

from typing import Any

import numpy as np

from .figures import PALETTE, panels, save, table
from .runner import Data, Row, Study, column, distinct, select
from .samples import CENTRAL_RADIUS, SHAPES, Case, experiment_cases, load

GRAPHS = [(10, 0.0), (10, 0.5), (50, 0.0), (50, 0.5)]
SCORES = [
    ("moons", "modified_rand", "moons"),
    ("gaussians", "modified_rand", "gaussians"),
    ("gaussians", "central_rand", f"gaussians within {CENTRAL_RADIUS} sigma of their mean"),
]


def weightings(study: Study) -> list[tuple[str, Case]]:
    cases = experiment_cases(study)
    chosen = [("published", case) for case in cases]
    # At the same lambda times total weight, so that the points can move as far.
    chosen += [
        ("unit", Case(c.shape, c.data.with_unit_weights(), c.lam * c.data.weights.mean()))
        for c in cases
    ]
    moons = load(study, "moons")
    for neighbors, phi in GRAPHS:
        data = moons.with_neighbors(neighbors, phi)
        lambdas = np.geomspace(3, 3000, 2 if study.quick else 19) / neighbors**2
        chosen += [(f"k {neighbors}, phi {phi:g}", Case("moons", data, lam)) for lam in lambdas]
    return chosen


def measure(study: Study) -> list[Row]:
    def run(weighting: tuple[str, Case]) -> list[Row]:
        weights, case = weighting
        answer = study.cluster(case.data, case.lam)
        row = {"sample": case.shape, "weights": weights, "lambda": case.lam}
        row["reach"] = case.lam * case.data.weights.sum()
        row |= {k: answer[k] for k in ("status", "clusters", "modified_rand", "central_rand")}
        return [row | {"labels": " ".join(map(str, answer["labels"]))}]

    return study.gather(run, weightings(study))


def best(rows: list[Row], score: str = "modified_rand") -> Row:
    return max(rows, key=lambda row: row[score])


def scatter(axes: Any, data: Data, row: Row) -> None:
    """Colours the largest clusters, and leaves grey the rest and any of under 1% of the points."""
    labels = np.array(row["labels"].split(), int)
    sizes = np.bincount(labels)
    colours = np.full(len(sizes), "#b0b0b0")
    for label, colour in zip(np.argsort(-sizes, kind="stable"), PALETTE, strict=False):
        if sizes[label] >= max(2, len(labels) / 100):
            colours[label] = colour
    axes.scatter(*data.points.T, c=colours[labels], s=7, linewidths=0, rasterized=True)
    axes.set_title(
        f"{row['sample']}, weights: {row['weights']}\nlambda {row['lambda']:.3g}, "
        f"{row['clusters']:.0f} clusters, Rand {row['modified_rand']:.3f}"
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def draw(study: Study, rows: list[Row]) -> None:
    figure, (strip,) = panels(1, len(SCORES), 3, sharey=True)
    for (shape, score, title), axes in zip(SCORES, strip, strict=True):
        for weights, colour in zip(["published", "unit"], PALETTE, strict=False):
            line = select(rows, sample=shape, weights=weights)
            points = column(line, "reach"), column(line, score)
            axes.plot(*points, "o-", color=colour, label=f"{weights} weights")
        axes.set(title=title, xlabel="lambda times total weight")
    strip[0].set_ylabel("Rand index")
    save(study, figure, "recovery")

    figure, grid = panels(2, 3, 4.8)
    shown = [(shape, "published") for shape in SHAPES]
    shown += [("moons", weights) for weights in distinct(rows, "weights")[-len(GRAPHS) :]]
    data = {shape: load(study, shape) for shape in SHAPES}
    for (shape, weights), axes in zip(shown, grid.T.flat, strict=True):
        scatter(axes, data[shape], best(select(rows, sample=shape, weights=weights)))
    save(study, figure, "clusters")


def summarize(rows: list[Row]) -> list[str]:
    lines = []
    for shape, score, title in SCORES:
        for weights in distinct(select(rows, sample=shape), "weights"):
            runs = select(rows, sample=shape, weights=weights)
            top = best(runs, score)
            certified = f"{len(select(runs, status='certified'))} of {len(runs)}"
            found = f"{top[score]:.3f}", f"{top['lambda']:.3g}", f"{top['clusters']:.0f}"
            lines.append([title, weights, certified, *found])
    return table(["points", "weights", "certified", "best Rand", "at lambda", "clusters"], lines)
