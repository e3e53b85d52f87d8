"""Whether the tests certify the iterates of other people's methods, a primal-only one included."""

from itertools import product

import numpy as np

from .experiments import check_agreement, library_request
from .figures import NAMES, table
from .runner import Row, Study, column, distinct, request, select
from .samples import SHAPES, Case, experiment_cases, load

POINTS = 200  # Of each sample, on the complete graph.
OURS = ["mty", "admm", "admm-published"]
PRIMAL_DUAL = ["ama", "fast-ama", "ssnal"]
# These give no multipliers. CCMM fuses centroids within tau times the median distance, and its own
# default is 1e-3. The polish is itself a solver, so the last shows what it does unaided.
PRIMAL_ONLY: dict[str, Row] = {
    "fast-ama-x": {"method": "fast-ama", "x_alone": 1},
    "ccmm": {"method": "ccmm", "tau": 1e-3},
    "ccmm-fine": {"method": "ccmm", "tau": 1e-7},
    "none": {"method": "ama", "cap": 0},
}
MEASURES = ["status", "clusters", "iterations", "passes", "seconds", "proof_seconds", "gap", "room"]


def problems(study: Study) -> list[tuple[str, str, Case]]:
    cases = experiment_cases(study, POINTS)[1 :: 3 if study.quick else 2]
    found = [("all pairs", test, case) for test in ("polished", "published") for case in cases]
    if study.own:
        return found
    lambdas = [0.1] if study.quick else np.geomspace(0.01, 3, 12)
    graphs = {shape: load(study, shape).with_neighbors(10, 0.5) for shape in SHAPES}
    sparse = [Case(shape, graphs[shape], lam) for shape, lam in product(SHAPES, lambdas)]
    return found + [("10 neighbours", "polished", case) for case in sparse]


def measure(study: Study) -> list[Row]:
    def request_for(lam: float, method: str, test: str) -> str:
        if method in OURS:
            return library_request(lam, method, test, study.pass_cap)
        settings: Row = {"method": method, "test": test, "cap": study.pass_cap}
        return request("rival", lam, **settings | PRIMAL_ONLY.get(method, {}))

    def run(problem: tuple[str, str, Case]) -> list[Row]:
        graph, test, case = problem
        methods = [*OURS, *PRIMAL_DUAL, *(PRIMAL_ONLY if test == "polished" else [])]
        answers = study.ask(case.data, [request_for(case.lam, m, test) for m in methods])
        check_agreement(case, answers)
        return [
            {"group": f"{graph}, {test} test", "sample": case.shape, "lambda": case.lam}
            | {"method": method}
            | {name: answer.get(name) for name in MEASURES}
            for method, answer in zip(methods, answers, strict=True)
        ]

    return study.gather(run, problems(study))


def summarize(rows: list[Row]) -> list[str]:
    lines = []
    for group in distinct(rows, "group"):
        for method in distinct(select(rows, group=group), "method"):
            runs = select(rows, group=group, method=method)
            proved = select(runs, status="certified")
            medians = [
                f"{np.median(column(proved, name)):.0f}" if proved else ""
                for name in ("iterations", "passes")
            ]
            seconds = [f"{column(runs, name).sum():.1f}" for name in ("seconds", "proof_seconds")]
            if method in OURS:
                medians[1] = seconds[1] = ""
            lines.append(
                [group, NAMES[method], f"{len(proved)} of {len(runs)}", *medians, *seconds]
            )
    header = ["problems", "method", "certified", "iterations", "passes", "CPU seconds", "in proofs"]
    text = ["Medians of the certified runs, and the time of all runs:", *table(header, lines), ""]
    for method in PRIMAL_DUAL:
        runs = select(rows, group="all pairs, published test", method=method)
        failed = [row for row in runs if row["status"] != "certified"]
        solved = [row for row in failed if row["gap"] < 1e-14]
        tight = [row for row in solved if row["room"] < 1e-12]
        text.append(
            f"{NAMES[method]} fails the published test {len(failed)} times: {len(solved)} with a "
            f"relative gap under 1e-14, and {len(tight)} of those with |delta| = lambda inside a "
            "cluster"
        )
    return text
