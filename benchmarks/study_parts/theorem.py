"""The first iterate at which each test succeeds, as lambda nears a fusion value."""

import math
from itertools import product

from .figures import COLOURS, NAMES, panels, save, table
from .runner import Row, Study, column, distinct, request, select
from .samples import Case, fusion_cases

SIDES = {"below": -1, "above": 1}
TESTS = ["published", "polished"]
SOLVERS = [*product(["mty-narrow", "mty", "mehrotra"], ["double", "extended"]), ("admm", "double")]


def measure(study: Study) -> list[Row]:
    distances = [10.0**-k for k in range(1, 13, 6 if study.quick else 1)]

    def run(job: tuple[Case, str, tuple[str, str]]) -> list[Row]:
        case, test, (method, precision) = job
        settings = {"method": method, "precision": precision, "test": test}
        cap = study.admm_cap if method == "admm" else None
        places = list(product(SIDES, distances))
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


def summarize(rows: list[Row]) -> list[str]:
    problems = distinct(rows, "problem")
    lines = []
    for test, (method, precision) in product(TESTS, SOLVERS):
        runs = select(rows, test=test, method=method, precision=precision)
        cells = [
            " / ".join(reach(select(runs, problem=problem, side=side)) for side in SIDES)
            for problem in problems
        ]
        lines.append([test, NAMES[method], precision, *cells])
    caption = "Each test passes down to the distance 10^-k, for these k below / above:"
    return [caption, *table(["test", "solver", "precision", *problems], lines)]
