"""Whether the errors of x and delta fall like mu, as Jiang and Vavasis conjecture."""

from itertools import product

import numpy as np

from .figures import COLOURS, NAMES, panels, save, table
from .runner import Row, Study, column, distinct, request, select
from .samples import Case, fusion_cases

METHODS = ["mty-narrow", "mty", "mehrotra"]
PLACES = {"off": 1.05, "at": 1.0}  # Lambda, over the fusion value.
ERRORS = {
    "x_error": "|x - x*|",
    "delta_error": "|delta - delta*|",
    "delta_own_error": "|delta - its own limit|",
}
# Rounding moves delta among its optimal values by about 1e-32 / mu. So the iterate that stands for
# the limit is the first below this mu, and the slopes are fitted well before it.
LAST_MU = 1e-16
FITTED_MU = (1e-12, 1e-4)


def measure(study: Study) -> list[Row]:
    def run(job: tuple[Case, str]) -> list[Row]:
        case, place = job
        lam = case.lam * PLACES[place]
        # The optimal delta is not unique. The conjecture is about the end of the central path,
        # which narrow MTY follows most closely. It comes first, so its end stands for the limit.
        requests = [request("errors", lam, method=m, last_mu=LAST_MU) for m in METHODS]
        runs = study.ask(case.data, requests)
        return [
            {"problem": case.shape, "place": place, "method": method} | iterate
            for method, iterates in zip(METHODS, runs, strict=True)
            for iterate in iterates
        ]

    return study.gather(run, product(fusion_cases(study), PLACES))


def slope(line: list[Row], error: str) -> str:
    fitted = [row for row in line if FITTED_MU[0] <= row["mu"] <= FITTED_MU[1] and row[error] > 0]
    if len(fitted) < 2:
        return "-"
    return f"{np.polyfit(np.log(column(fitted, 'mu')), np.log(column(fitted, error)), 1)[0]:.2f}"


def draw_problem(study: Study, rows: list[Row], name: str) -> None:
    figure, grid = panels(len(PLACES), len(ERRORS), 5.4, sharex=True, sharey=True)
    ends = np.array([1, FITTED_MU[0] / 10])
    for (place, error), axes in zip(product(PLACES, ERRORS), grid.flat, strict=True):
        axes.loglog(ends, ends, color="grey", linestyle="--", label="mu")
        axes.loglog(ends, ends**0.5, color="grey", linestyle=":", label="sqrt(mu)")
        for method in METHODS:
            line = select(rows, place=place, method=method)
            line = [row for row in line if row["mu"] >= ends[1] and row[error] > 0]
            points = column(line, "mu"), column(line, error)
            axes.loglog(*points, "o-", color=COLOURS[method], label=NAMES[method], ms=2.5)
        axes.set(title=f"{ERRORS[error]}, {place} a fusion value", xlim=ends)
    for axes in grid[-1]:
        axes.set_xlabel("mu")
    save(study, figure, name, legend_columns=5)


def draw(study: Study, rows: list[Row]) -> None:
    for problem in distinct(rows, "problem"):
        draw_problem(study, select(rows, problem=problem), f"rates-{problem}")


def summarize(rows: list[Row]) -> list[str]:
    problems = distinct(rows, "problem")
    lines = []
    for place, method in product(PLACES, METHODS):
        runs = select(rows, place=place, method=method)
        cells = [
            " / ".join(slope(select(runs, problem=problem), error) for error in ERRORS)
            for problem in problems
        ]
        lines.append([place, NAMES[method], *cells])
    caption = f"Slopes against mu of {' / '.join(ERRORS.values())}:"
    return [caption, *table(["fusion value", "solver", *problems], lines)]
