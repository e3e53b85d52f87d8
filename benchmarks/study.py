"""Studies how the solvers converge and when the tests succeed; see docs/convergence.md.

Each part writes a table as CSV, draws SVG figures from it and prints a summary. The compiled half,
study_runner, is built with the CMake option SONCLUST_BUILD_TESTS.
"""

import argparse
import os
from pathlib import Path

from study_parts import experiments, penalty, rates, recovery, theorem, thresholds
from study_parts.runner import Study

ROOT = Path(__file__).resolve().parent.parent
PARTS = {
    "experiments": experiments,
    "recovery": recovery,
    "theorem": theorem,
    "rates": rates,
    "thresholds": thresholds,
    "penalty": penalty,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    shared = Path(os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared"))
    add = parser.add_argument
    add("--quick", action="store_true", help="small samples and few cases: a check that all runs")
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="default: all")
    add("--output", type=Path, default=ROOT / "build" / "study", help="default: build/study")
    add("--runner", type=Path, default=ROOT / "build" / "benchmarks" / "study_runner")
    add("--cases", type=Path, default=shared / "cases", help="if absent, samples are generated")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="runs side by side, a thread each")
    add("--admm-cap", type=int, default=2000, help="ADMM's iteration limit (default: 2000)")
    add("--redraw", action="store_true", help="only draw the tables already in the output folder")
    arguments = parser.parse_args()
    if not arguments.redraw and not arguments.runner.is_file():
        parser.error(f"{arguments.runner} is missing: build with -DSONCLUST_BUILD_TESTS=ON")
    if arguments.jobs < 1 or arguments.admm_cap < 1:
        parser.error("--jobs and --admm-cap must be positive")
    return arguments


def main() -> None:
    given = parse_arguments()
    study = Study(given.runner, given.cases, given.output, given.quick, given.jobs, given.admm_cap)
    study.output.mkdir(parents=True, exist_ok=True)
    for name in given.parts:
        part = PARTS[name]
        if not given.redraw:
            study.write(name, part.measure(study))
        rows = study.read(name)
        part.draw(study, rows)
        print(f"\n## {name}\n", *part.summarize(rows), sep="\n", flush=True)


if __name__ == "__main__":
    main()
