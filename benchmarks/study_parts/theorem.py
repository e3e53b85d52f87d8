"""The first iterate at which each test succeeds, as lambda nears a fusion value."""

import math
from itertools import product

import numpy as np

from .figures import COLOURS, NAMES, panels, save, table
from .runner import Row, Study, column, distinct, request, select
from .samples import Case, fusion_cases

SIDES = {"below": -1, "above": 1}
TESTS = ["published", "polished"]
SOLVERS = [*product(["mty-narrow", "mty", "mehrotra"], ["double", "extended"]), ("admm", "double")]
SMALL = 50  # Points times features.


def distances_for(study: Study, case: Case, test: str, solver: tuple[str, str]) -> list[float]:
    """Extended precision is slow, so a large problem has it only where it shows most."""
    decades = range(1, 13, 6 if study.quick else 1)
    if solver[1] == "extended" and case.data.points.size > SMALL:
        decades = decades[2::3] if (test, solver[0]) == ("published", "mehrotra") else range(0)
    return [10.0**-k for k in decades if 10.0**-k > 10 * case.doubt]


def measure(study: Study) -> list[Row]:
    def run(job: tuple[Case, str, tuple[str, str]]) -> list[Row]:
        case, test, (method, precision) = job
        settings = {"method": method, "precision": precision, "test": test}
        cap = study.admm_cap if method == "admm" else None
        places = list(product(SIDES, distances_for(study, case, test, (method, precision))))
        lambdas = [case.lam * (1 + SIDES[side] * distance) for side, distance in places]
        requests = [
            request("cluster", lam, cap=cap, plain=1, trace=1, **settings) for lam in lambdas
        ]
        answers = study.ask(case.data, requests)
        rows = []
        for (side, distance), lam, answer in zip(places, lambdas, answers, strict=True):
            iteration, gap = answer["first_pass"] or (math.nan, math.nan)
            rows.append(
                {"problem": case.shape, "lambda": lam, "side": side, "distance": distance}
                | settings
                | {"iteration": iteration, "relative_gap": gap / answer["objective"]}
                | {"clusters": answer["clusters"], "cap": cap}
            )
        return rows

    return study.gather(run, product(fusion_cases(study), TESTS, SOLVERS))


def draw_problem(study: Study, rows: list[Row], name: str) -> None:
    figure, grid = panels(2, 4, 5.4, sharex=True, sharey="row")
    for (test, side), stack in zip(product(TESTS, SIDES), grid.T, strict=True):
        for method, precision in SOLVERS:
            line = select(rows, test=test, side=side, method=method, precision=precision)
            if not line:
                continue
            label = f"{NAMES[method]}, {precision}"
            if method == "admm":
                label += f", up to {line[0]['cap']:.0f}"
            for measured, axes in zip(["iteration", "relative_gap"], stack, strict=True):
                points = column(line, "distance"), column(line, measured)
                shape = "o" if precision == "double" else "-"
                axes.loglog(*points, shape, color=COLOURS[method], label=label)
        stack[0].set_title(f"{test} test, {side}")
        stack[1].set(xlabel="relative distance", xlim=(0.5, 2e-13), xticks=[1e-1, 1e-6, 1e-12])
    grid[0, 0].set_ylabel("first iteration that passes")
    grid[1, 0].set_ylabel("its gap, over the objective")
    save(study, figure, name)


def draw(study: Study, rows: list[Row]) -> None:
    for problem in distinct(rows, "problem"):
        draw_problem(study, select(rows, problem=problem), f"theorem-{problem}")


def reach(line: list[Row]) -> str:
    """The number of decades down to which every distance passes."""
    failed = [row["distance"] for row in line if math.isnan(row["iteration"])]
    passed = [row["distance"] for row in line if row["distance"] > max(failed, default=0)]
    return f"{-math.log10(min(passed, default=1)) + 0:.0f}"


def growth(line: list[Row]) -> str:
    """The iterations that each decade of distance adds, and the power of it that the gap is."""
    passed = [row for row in line if row["relative_gap"] > 0]
    if len(passed) < 3:
        return "-"
    decades = -np.log10(column(passed, "distance"))
    iterations = np.polyfit(decades, column(passed, "iteration"), 1)[0]
    power = -np.polyfit(decades, np.log10(column(passed, "relative_gap")), 1)[0]
    return ", ".join(f"{round(value, 1) + 0:.1f}" for value in (iterations, power))


def summarize(rows: list[Row]) -> list[str]:
    problems = distinct(rows, "problem")
    captions = {
        reach: "Each test passes down to the distance 10^-k, for these k below / above:",
        growth: "Iterations a decade, and the gap's power of the distance, below / above:",
    }
    text = []
    for describe, caption in captions.items():
        lines = []
        for test, (method, precision) in product(TESTS, SOLVERS):
            runs = select(rows, test=test, method=method, precision=precision)
            sides = [[select(runs, problem=p, side=side) for side in SIDES] for p in problems]
            cells = [" / ".join(describe(line) for line in both if line) for both in sides]
            lines.append([test, NAMES[method], precision, *cells])
        text += [caption, *table(["test", "solver", "precision", *problems], lines), ""]
    return text
