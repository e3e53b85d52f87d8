"""ADMM as we run it, against the published method at each of several fixed values of nu."""

import numpy as np

from .figures import PALETTE, panels, save, table
from .runner import Array, Row, Study, column, distinct, request, select
from .samples import LAMBDAS, SHAPES, Case

SWEPT = 0  # In place of a fixed nu.
# Nu is this over the total weight for a complete graph, and this times lambda for a sparse one.
FIXED = [1, 10, 100, 1000, 10_000]


def problems(study: Study) -> list[tuple[str, str, Case]]:
    """Samples other than those on which the sweep was tuned."""
    points, stride = (20, 24) if study.quick else (100, 5)
    found = []
    for shape in SHAPES:
        data = study.sample(shape, points, seed=11)
        cases = [Case(shape, data, lam * 500 / points) for lam in LAMBDAS[shape][2:18:stride]]
        found += [("complete", test, c) for test in ("polished", "published") for c in cases]
        sparse = study.sample(shape, 5 * points, seed=12).with_neighbors(10, 0.5)
        lambdas = [0.03] if study.quick else [0.01, 0.03, 0.1, 0.3]
        found += [("10 neighbours", "polished", Case(shape, sparse, lam)) for lam in lambdas]
    return found


def measure(study: Study) -> list[Row]:
    def run(problem: tuple[str, str, Case]) -> list[Row]:
        graph, test, case = problem
        unit = case.lam if case.data.neighbors else 1 / case.data.weights.sum()
        settings = {"method": "admm", "test": test, "plain": 1, "cap": study.admm_cap}
        choices = [SWEPT, *FIXED]
        requests = [
            request("cluster", case.lam, nu=nu * unit or None, **settings) for nu in choices
        ]
        return [
            {"group": f"{graph}, {test} test", "sample": case.shape, "lambda": case.lam, "nu": nu}
            | {"status": answer["status"], "iterations": answer["iterations"]}
            for nu, answer in zip(choices, study.ask(case.data, requests), strict=True)
        ]

    return study.gather(run, problems(study))


def iterations(rows: list[Row]) -> Array:
    """A row for each problem and a column for each nu, the swept one first."""
    return np.maximum(column(rows, "iterations"), 1).reshape(-1, 1 + len(FIXED))


def geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))


def draw(study: Study, rows: list[Row]) -> None:
    groups = distinct(rows, "group")
    figure, (strip,) = panels(1, len(groups), 3.2, sharey=True)
    for group, axes in zip(groups, strip, strict=True):
        swept, *fixed = map(geometric_mean, iterations(select(rows, group=group)).T)
        axes.loglog(FIXED, fixed, "o-", color=PALETTE[0], label="fixed nu")
        axes.axhline(swept, color=PALETTE[1], label="swept nu, over-relaxed")
        for row in select(rows, status="iteration_limit")[:1]:
            axes.axhline(row["iterations"], color="grey", linestyle=":", label="cap")
        unit = "nu times total weight" if group.startswith("complete") else "nu over lambda"
        axes.set(title=group, xlabel=unit)
    strip[0].set_ylabel("iterations, geometric mean")
    save(study, figure, "penalty")


def summarize(rows: list[Row]) -> list[str]:
    lines = []
    for group in distinct(rows, "group"):
        runs = select(rows, group=group)
        counts = iterations(runs)
        proved = (column(runs, "status") == "certified").reshape(counts.shape)
        single = min(range(1, counts.shape[1]), key=lambda k: geometric_mean(counts[:, k]))
        cells = [
            f"{geometric_mean(counts[:, k].min(axis=1)):.0f} ({proved[:, k].any(axis=1).sum()})"
            for k in (slice(0, 1), slice(single, single + 1), slice(1, None))
        ]
        lines.append([group, len(counts), *cells])
    header = ["problems", "count", "swept", "best single nu", "best nu for each"]
    return ["Geometric mean of iterations (and number certified):", *table(header, lines)]
