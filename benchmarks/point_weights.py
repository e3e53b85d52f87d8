"""Point weights from a density estimate, beside unit weights and those of Jiang and Vavasis.

On the complete graph, it certifies a grid of lambda for each weighting, refines the grid around the
level that agrees best with the generating classes, and prints that level's scores. Choosing lambda
so uses the classes, which flatters all three weightings alike.
"""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from labelled import Floats, Labelled, make_parser, parse_labelled, run_program
from sklearn.metrics import adjusted_rand_score, rand_score

LEVELS = 16
ROUNDS = 3


@dataclass(order=True)
class Level:
    adjusted_rand: float
    rand: float
    clusters: int
    lam: float


def certified_levels(
    program: Path, data: Labelled, weights: Floats, lambdas: Floats, options: list[str]
) -> list[Level]:
    table = np.c_[weights, data.points]
    model = ["--graph", "complete", "--weights", "0", *options]
    header, *rows = run_program(
        program, "path", table, *model, "--lambdas", ",".join(map(str, lambdas))
    )
    columns = np.array(rows, dtype=int).T
    return [
        Level(
            adjusted_rand_score(data.classes, labels),
            rand_score(data.classes, labels),
            int(labels.max()) + 1,
            float(title.removeprefix("lambda=")),
        )
        for title, labels in zip(header[1:], columns[1:], strict=True)
        if "(" not in title  # A level that is not proved has its status in brackets.
    ]


def best_level(program: Path, data: Labelled, weights: Floats, options: list[str]) -> Level:
    # Everything has fused once lambda times the total weight reaches the diameter.
    low, high = 0.0, float(np.linalg.norm(np.ptp(data.points, axis=0)) / weights.sum())
    levels: list[Level] = []
    for _ in range(ROUNDS):
        lambdas = np.linspace(low, high, LEVELS + 2)[1:-1]
        levels += certified_levels(program, data, weights, lambdas, options)
        step = lambdas[1] - lambdas[0]
        low, high = max(max(levels).lam - step, 0), max(levels).lam + step
    return max(levels)


def load(program: Path, shared: Path, kind: str) -> tuple[str, Labelled]:
    stored = shared / "cases" / f"{kind}-500" / "points.csv"
    if stored.is_file():
        return f"{kind}-500", parse_labelled(stored.read_text())
    command = [str(program), "generate", kind, "--points", "500", "--seed", "1"]
    return f"{kind}, seed 1", parse_labelled(subprocess.check_output(command, text=True))


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    print("| Data | Weights | Adjusted Rand | Rand | Clusters |\n|---|---|---|---|---|")
    for kind in ("moons", "gaussians"):
        name, data = load(arguments.program, arguments.shared, kind)
        assert data.weights is not None
        ones = np.ones(len(data.points))
        weightings = [
            ("unit", ones, []),
            ("density", ones, ["--density-weights"]),
            ("Jiang and Vavasis", data.weights, []),
        ]
        for label, weights, options in weightings:
            best = best_level(arguments.program, data, weights, options)
            scores = f"{best.adjusted_rand:.2f} | {best.rand:.2f} | {best.clusters}"
            print(f"| {name} | {label} | {scores} |", flush=True)


if __name__ == "__main__":
    main()
