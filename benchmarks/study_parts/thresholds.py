"""How often joining the points that lie within a fixed distance gives the wrong partition."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from .figures import PALETTE, panels, save, table
from .runner import Row, Study, column, distinct, request, select
from .samples import SHAPES, Case, experiment_cases

POINTS = 200  # Of each sample, since solving to the end of double is slow.
THRESHOLDS = [10.0**-k for k in range(3, 9)]
# A solver that stops at one of these relative gaps; 0 lets it run until double gives out.
TOLERANCES = [1e-6, 1e-8, 1e-10, 0]


def measure(study: Study) -> list[Row]:
    def run(case: Case) -> list[Row]:
        requests = [request("cluster", case.lam), request("iterates", case.lam, method="mehrotra")]
        truth, iterates = study.ask(case.data, requests)
        if truth["status"] != "certified":
            raise RuntimeError(f"the true partition of {case.shape} at {case.lam} is not proved")
        best = min(iterates, key=lambda iterate: iterate["relative_gap"])
        rows = []
        for tolerance in TOLERANCES:
            last = next((it for it in iterates if it["relative_gap"] <= tolerance), best)
            tree = linkage(np.reshape(last["x"], case.data.points.shape), "single")
            for threshold in THRESHOLDS:
                labels = fcluster(tree, threshold, "distance")
                common = len(set(zip(labels, truth["labels"], strict=True)))
                joins, splits = common > labels.max(), common > truth["clusters"]
                rows.append(
                    {"sample": case.shape, "lambda": case.lam, "tolerance": tolerance}
                    | {"relative_gap": last["relative_gap"], "threshold": threshold}
                    | {"joins": int(joins), "splits": int(splits), "wrong": int(joins or splits)}
                )
        return rows

    return study.gather(run, experiment_cases(study, POINTS))


def describe(tolerance: float) -> str:
    return f"gap {tolerance:.0e}" if tolerance else "the least gap in double"


def count_wrong(rows: list[Row], tolerance: float) -> list[int]:
    return [len(select(rows, tolerance=tolerance, threshold=t, wrong=1)) for t in THRESHOLDS]


def draw(study: Study, rows: list[Row]) -> None:
    figure, (strip,) = panels(1, len(SHAPES), 3.2, sharey=True)
    for shape, axes in zip(SHAPES, strip, strict=True):
        runs = select(rows, sample=shape)
        for tolerance, colour in zip(TOLERANCES, PALETTE, strict=False):
            wrong = count_wrong(runs, tolerance)
            axes.semilogx(THRESHOLDS, wrong, "o-", color=colour, label=describe(tolerance))
        axes.set(title=shape, xlabel="distance threshold")
    strip[0].set_ylabel(f"wrong partitions, of {len(distinct(runs, 'lambda'))}")
    save(study, figure, "thresholds")


def summarize(rows: list[Row]) -> list[str]:
    lines = []
    for tolerance in TOLERANCES:
        runs = select(rows, tolerance=tolerance)
        hopeless = column(runs, "wrong").reshape(-1, len(THRESHOLDS)).all(axis=1).sum()
        gap = f"{np.median(column(runs, 'relative_gap')):.0e}"
        lines.append([describe(tolerance), gap, *count_wrong(rows, tolerance), hopeless])
    header = ["solved to", "median gap", *(f"{t:.0e}" for t in THRESHOLDS), "all six"]
    cases = len(rows) // (len(TOLERANCES) * len(THRESHOLDS))
    return [f"Wrong partitions, of {cases}, at each threshold:", *table(header, lines)]
