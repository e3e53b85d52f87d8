"""The two experiments of Jiang and Vavasis, by each solver with each test."""

import numpy as np

from .figures import COLOURS, NAMES, panels, save, table
from .runner import Row, Study, column, request, select
from .samples import SHAPES, Case, experiment_cases

RUNS = [(m, test) for test in ("polished", "published") for m in ("mty", "mehrotra", "admm")]
RUNS.append(("default", "polished"))
MEASURES = {
    "iterations": "iterations",
    "seconds": "CPU seconds",
    "share_certified": "share of points certified",
    "modified_rand": "modified Rand index",
}


def measure(study: Study) -> list[Row]:
    def request_for(lam: float, method: str, test: str) -> str:
        if method == "default":
            return request("cluster", lam)
        precision = "double" if test == "published" else None
        cap = study.admm_cap if method == "admm" else None
        return request(
            "cluster", lam, method=method, test=test, plain=1, precision=precision, cap=cap
        )

    def run(case: Case) -> list[Row]:
        answers = study.ask(case.data, [request_for(case.lam, *run) for run in RUNS])
        if len({tuple(a["labels"]) for a in answers if a["status"] == "certified"}) > 1:
            raise RuntimeError(f"two partitions were certified for {case.shape} at {case.lam}")
        return [
            {"sample": case.shape, "lambda": case.lam, "method": method, "test": test}
            | {name: answer[name] for name in ["status", "clusters", *MEASURES]}
            for (method, test), answer in zip(RUNS, answers, strict=True)
        ]

    return study.gather(run, experiment_cases(study))


def draw(study: Study, rows: list[Row]) -> None:
    figure, grid = panels(len(MEASURES), len(SHAPES), 9, sharex="col", sharey="row")
    capped = select(rows, method="admm", status="iteration_limit")
    for shape, stack in zip(SHAPES, grid.T, strict=True):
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
            for name, axes in zip(MEASURES, stack, strict=True):
                values = column(line, name)
                if name == "iterations":
                    if method == "default":  # It iterates on contracted problems.
                        continue
                    values = np.where(values > 0, values, np.nan)
                axes.plot(lambdas, values, label=f"{NAMES[method]}, {test}", **style)
                axes.plot(lambdas[failed], values[failed], "x", color=COLOURS[method], ms=5)
    grid[0, 0].plot([], [], "kx", label="not certified")
    for label, axes in zip(MEASURES.values(), grid[:, 0], strict=True):
        axes.set_ylabel(label)
    save(study, figure, "experiments", legend_columns=3)


def summarize(rows: list[Row]) -> list[str]:
    default_seconds = column(select(rows, method="default"), "seconds").sum()
    lines = []
    for method, test in RUNS:
        runs = select(rows, method=method, test=test)
        counts = [len(select(runs, sample=shape, status="certified")) for shape in SHAPES]
        seconds = column(runs, "seconds").sum()
        lines.append(
            [
                NAMES[method],
                test,
                f"{sum(counts)} of {len(runs)} ({counts[0]} + {counts[1]})",
                f"{np.median(column(runs, 'iterations')):.0f}",
                f"{seconds:.1f}",
                f"{seconds / default_seconds:.1f}",
            ]
        )
    header = ["solver", "test", "certified", "median iterations", "CPU seconds", "over default"]
    return table(header, lines)
