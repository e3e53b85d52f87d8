"""Studies how the solvers converge and when the tests succeed; see docs/convergence.md.

Each part writes a table as CSV, draws SVG figures from it and prints a summary. The compiled half,
study_runner, is built with the CMake option SONCLUST_BUILD_TESTS.
"""

import argparse
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from study_parts import experiments, penalty, rates, recovery, rivals, theorem, thresholds
from study_parts.runner import InputError, Study
from study_parts.samples import SHAPES, sample_file

ROOT = Path(__file__).resolve().parent.parent
PARTS = {
    "experiments": experiments,
    "recovery": recovery,
    "theorem": theorem,
    "rates": rates,
    "rivals": rivals,
    "thresholds": thresholds,
    "penalty": penalty,
}
PARTS_FOR_DATA = ["experiments", "theorem", "rates", "rivals"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="small samples and few cases: a check that all runs")
    add("--parts", nargs="+", choices=PARTS, help="default: all that apply")
    add("--output", type=Path, default=ROOT / "build" / "study", help="default: build/study")
    add("--runner", type=Path, default=ROOT / "build" / "benchmarks" / "study_runner")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="runs side by side, a thread each")
    add("--admm-cap", type=int, default=2000, help="ADMM's iteration limit (default: 2000)")
    add("--pass-cap", type=int, help="in the part rivals, passes over the edges (default: 10000)")
    add("--redraw", action="store_true", help="only draw the tables already in the output folder")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--cases", type=Path, help="a folder with the manual's samples, in place of generated ones")
    add("--data", type=Path, help=f"your own table, for the parts {', '.join(PARTS_FOR_DATA)}")
    add = parser.add_argument_group("with --data").add_argument
    add("--columns", metavar="A,B", help="the features (default: every column of numbers)")
    add("--weights", metavar="COLUMN", help="the point weights (default: 1)")
    add("--standardize", action="store_true", help="give each feature unit variance")
    add("--rows", type=int, help="the size of the sample of rows (default: each part's own)")

    given = parser.parse_args()
    if not given.redraw and not given.runner.is_file():
        parser.error(f"{given.runner} is missing: build with -DSONCLUST_BUILD_TESTS=ON")
    for name in ("jobs", "admm_cap", "pass_cap", "rows"):
        if vars(given)[name] is not None and vars(given)[name] < 1:
            parser.error(f"--{name.replace('_', '-')} must be positive")
    for name in ("columns", "weights", "standardize", "rows"):
        if vars(given)[name] and not given.data:
            parser.error(f"--{name} needs --data")
    allowed = PARTS_FOR_DATA if given.data else list(PARTS)
    given.parts = given.parts or allowed
    for name in set(given.parts) - set(allowed):
        parser.error(f"the part {name} is about the built-in samples, and takes no --data")
    for path in [sample_file(given.cases, shape) for shape in SHAPES] if given.cases else []:
        if not path.is_file():
            parser.error(f"--cases needs a folder with {path}; for a table of yours, give --data")
    return given


def with_own_data(study: Study, given: argparse.Namespace) -> Study:
    own = study.read_table(given.data, given.columns, given.weights)
    if given.standardize:
        spreads = np.where(np.ptp(own.points, axis=0) > 0, own.points.std(axis=0), np.inf)
        own = replace(own, points=(own.points - own.points.mean(axis=0)) / spreads)
    print("{}: {} rows of {} features".format(given.data, *own.points.shape))
    return replace(study, own=own)


def main() -> None:
    given = parse_arguments()
    caps = given.admm_cap, given.pass_cap or (200 if given.quick else 10_000)
    study = Study(
        given.runner, given.cases, given.output, given.quick, given.jobs, *caps, given.rows
    )
    if given.data and not given.redraw:
        study = with_own_data(study, given)
    study.output.mkdir(parents=True, exist_ok=True)
    for name in given.parts:
        part = PARTS[name]
        if not given.redraw:
            study.write(name, part.measure(study))
        rows = study.read(name)
        if hasattr(part, "draw"):
            part.draw(study, rows)
        print(f"\n## {name}\n", *part.summarize(rows), sep="\n", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (InputError, OSError) as error:
        print(f"study.py: {error}", file=sys.stderr)
        sys.exit(2)
    except subprocess.CalledProcessError:  # The runner has said why.
        sys.exit(2)
