"""The two experiments of Jiang and Vavasis, or the same on the reader's table, by each solver."""

import numpy as np

from .figures import COLOURS, NAMES, panels, save, table
from .runner import Row, Study, column, distinct, request, select
from .samples import Case, experiment_cases

METHODS = ["mty", "mehrotra", "mty-narrow", "admm", "admm-published"]
RUNS = [(method, test) for test in ("polished", "published") for method in METHODS]
RUNS.append(("default", "polished"))
PUBLISHED_NU = 1  # The default of Chi and Lange's own code, cvxclustr.
MEASURES = {
    "iterations": "iterations",
    "seconds": "CPU seconds",
    "share_certified": "share of points certified",
    "modified_rand": "modified Rand index",
}


def library_request(lam: float, method: str, test: str, admm_cap: int) -> str:
    """Runs one of the library's solvers on the whole program."""
    if method == "default":
        return request("cluster", lam)
    settings: Row = {"method": method, "test": test, "plain": 1}
    if method.startswith("admm"):
        nu = PUBLISHED_NU if method == "admm-published" else None
        settings |= {"method": "admm", "cap": admm_cap, "nu": nu}
    return request("cluster", lam, precision="double" if test == "published" else None, **settings)


def check_agreement(case: Case, answers: list[Row]) -> None:
    if len({tuple(a["labels"]) for a in answers if a["status"] == "certified"}) > 1:
        raise RuntimeError(f"two partitions were certified for {case.shape} at {case.lam}")


def measure(study: Study) -> list[Row]:
    # The reader's table has no classes to score against.
    measures = [name for name in MEASURES if not study.own or name != "modified_rand"]

    def run(case: Case) -> list[Row]:
        answers = study.ask(
            case.data, [library_request(case.lam, *run, study.admm_cap) for run in RUNS]
        )
        check_agreement(case, answers)
        return [
            {"sample": case.shape, "lambda": case.lam, "method": method, "test": test}
            | {name: answer[name] for name in ["status", "clusters", *measures]}
            for (method, test), answer in zip(RUNS, answers, strict=True)
        ]

    return study.gather(run, experiment_cases(study))


def draw(study: Study, rows: list[Row]) -> None:
    shapes = distinct(rows, "sample")
    measures = {name: label for name, label in MEASURES.items() if name in rows[0]}
    figure, grid = panels(len(measures), len(shapes), 9, sharex="col", sharey="row")
    capped = select(rows, method="admm-published", status="iteration_limit")
    for shape, stack in zip(shapes, grid.T, strict=True):
        stack[0].set(title=shape, yscale="log")
        stack[1].set(yscale="log")
        stack[-1].set(xlabel="lambda")
        if capped:
            cap = capped[0]["iterations"]
            stack[0].axhline(cap, color="grey", linestyle=":", label=f"ADMM's cap, {cap:.0f}")
        for method, test in RUNS:
            line = select(rows, sample=shape, method=method, test=test)
            lambdas, failed = column(line, "lambda"), column(line, "status") != "certified"
            style = {"color": COLOURS[method], "linestyle": "--" if test == "published" else "-"}
            for name, axes in zip(measures, stack, strict=True):
                values = column(line, name)
                if name == "iterations":
                    if method == "default":  # It iterates on contracted problems.
                        continue
                    values = np.where(values > 0, values, np.nan)
                axes.plot(lambdas, values, label=f"{NAMES[method]}, {test}", **style)
                axes.plot(lambdas[failed], values[failed], "x", color=COLOURS[method], ms=5)
    grid[0, 0].plot([], [], "kx", label="not certified")
    for label, axes in zip(measures.values(), grid[:, 0], strict=True):
        axes.set_ylabel(label)
    save(study, figure, "experiments", legend_columns=3)


def summarize(rows: list[Row]) -> list[str]:
    default_seconds = column(select(rows, method="default"), "seconds").sum()
    lines = []
    for method, test in RUNS:
        runs = select(rows, method=method, test=test)
        counts = [
            len(select(runs, sample=shape, status="certified"))
            for shape in distinct(rows, "sample")
        ]
        seconds = column(runs, "seconds").sum()
        lines.append(
            [
                NAMES[method],
                test,
                f"{sum(counts)} of {len(runs)} ({' + '.join(map(str, counts))})",
                f"{np.median(column(runs, 'iterations')):.0f}",
                f"{column(runs, 'share_certified').min():.0%}",
                f"{seconds:.1f}",
                f"{seconds / default_seconds:.1f}",
            ]
        )
    header = ["solver", "test", "certified", "median iterations", "least share proved"]
    return table([*header, "CPU seconds", "over default"], lines)
