"""Times the cone solver beside its peers, on public sets of programs.

  cbf         Cone programs: expected.csv (name, status, objective, rel_tol) and open/NAME.cbf.gz.
              `sonclust solve` runs beside ECOS and Clarabel, whose reduced accuracy counts.
  maros       Maros and Meszaros's quadratic programs, and
  infeasible  Netlib's infeasible linear ones: expected.csv (name, optimum) and SET/NAME.mat.
              The Python package runs beside PIQP and Clarabel, and only a plain status is right.
  control     Quadratic programs of walking and balancing robots: control/*.mat.
  power       Relaxations of optimal power flow: power/*.mat.
  large       Large linear programs of Netlib: *.mat. "sonclust-2" has two threads.
              These have no published optima here. A plain status is right, if in our case the
              residuals and the gap, worked out again from x and z, are within a relative 1e-6.

Every solve has a process of its own, one thread, and default settings. A time covers set-up and
solve, but not reading. Memory is the peak of the whole process for `sonclust solve`; for a Python
package it is only the growth during the solve, which leaves out Python and the program's data.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PEERS = Path(__file__).with_name("cone_peers.py")
FORMS = ("quasi-definite", "positive-definite")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"}


@dataclass
class Set:
    folder: str
    solvers: tuple[str, ...]
    pattern: str = ""  # Of its files, if it has no expected.csv.
    repeats: int = 1  # The median time counts.
    shift: float = 0.01  # Seconds.


SETS = {
    "cbf": Set("cbf", ("ecos", "clarabel")),
    "maros": Set("qp", ("sonclust", "piqp", "clarabel")),
    "infeasible": Set("qp", ("sonclust", "piqp", "clarabel")),
    "control": Set(
        "programs", ("sonclust", "piqp", "piqp-dense", "clarabel"), "control/*.mat", 200, 0
    ),
    "power": Set("programs", ("sonclust", "clarabel"), "power/*.mat"),
    "large": Set("programs", ("sonclust", "sonclust-2", "highs"), "*.mat"),
}


@dataclass
class Result:
    right: bool
    iterations: int
    seconds: float
    megabytes: float


@dataclass
class Problem:
    path: Path
    status: str
    objective: float | None
    tolerance: float


def read_problems(folder: Path, name_of_set: str) -> dict[str, Problem]:
    if pattern := SETS[name_of_set].pattern:
        return {
            path.stem: Problem(path, "optimal", None, 1e-6) for path in sorted(folder.glob(pattern))
        }
    with (folder / "expected.csv").open() as table:
        rows = list(csv.DictReader(table))
    if name_of_set == "cbf":
        return {
            row["name"]: Problem(
                folder / "open" / f"{row['name']}.cbf.gz",
                row["status"],
                float(row["objective"]) if row["objective"] else None,
                float(row["rel_tol"] or 0),
            )
            for row in rows
        }
    feasible = name_of_set == "maros"
    return {
        Path(row["name"]).name: Problem(
            folder / f"{row['name']}.mat",
            "optimal" if feasible else "primal_infeasible",
            float(row["optimum"]) if feasible else None,
            1e-5,
        )
        for row in rows
        if row["name"].startswith(name_of_set)
    }


def measure(command: list[str | Path], problem: Problem, lenient: bool = False) -> Result:
    """Runs a command that prints a JSON report."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD) as process:
        assert process.stdout is not None
        report = json.load(process.stdout)
        kilobytes = os.wait4(process.pid, 0)[2].ru_maxrss - report.get("kilobytes_before", 0)
    return judge(report, kilobytes, problem, lenient)


def judge(report: dict[str, Any], kilobytes: float, problem: Problem, lenient: bool) -> Result:
    right = report["status"].removesuffix("_inaccurate" if lenient else "") == problem.status
    if right and problem.objective is not None:
        allowed = problem.tolerance * max(1, abs(problem.objective))
        allowed += 1e-8 * abs(report.get("constant", 0))  # A constant may cancel the rest.
        right = abs(report["objective"] - problem.objective) <= allowed
    elif right and problem.status == "optimal":
        right = report["error"] <= problem.tolerance
    return Result(bool(right), report["iterations"], report["seconds"], kilobytes / 1024)


def run_problem(arguments: argparse.Namespace, problem: Problem) -> dict[str, Result]:
    results = {}
    is_cbf = arguments.set == "cbf"
    if is_cbf:
        ours = [arguments.program, "solve", problem.path, "--quiet", "--threads=1", "--report", "-"]
        results["sonclust"] = measure(ours, problem)
        if arguments.forms:
            return results | {form: measure([*ours, "--form", form], problem) for form in FORMS}
    chosen = SETS[arguments.set]
    if arguments.one_process:
        os.environ.update(ONE_THREAD)  # Before any BLAS is loaded.
        import cone_peers

        program = cone_peers.read_program(problem.path)
        for solver in chosen.solvers:
            report = cone_peers.run(solver, program, chosen.repeats)
            results[solver] = judge(report, math.nan, problem, is_cbf)
        return results
    with tempfile.TemporaryDirectory() as scratch:
        arrays = Path(scratch, "program")
        subprocess.run([sys.executable, PEERS, "convert", problem.path, arrays], check=True)
        for solver in chosen.solvers:
            command: list[str | Path] = [sys.executable, PEERS, solver, arrays, str(chosen.repeats)]
            results[solver] = measure(command, problem, is_cbf)
    return results


def shifted_geometric_mean(results: list[Result], shift: float) -> float:
    logarithms = [math.log(result.seconds + shift) for result in results]
    return math.exp(sum(logarithms) / len(logarithms)) - shift


def print_summary(rows: list[dict[str, Result]], shift: float) -> None:
    ours = shifted_geometric_mean([row["sonclust"] for row in rows], shift)
    print(f"\n{'':18}   right  iterations  mean seconds  over sonclust's  most MB")
    for solver in rows[0]:
        results = [row[solver] for row in rows]
        mean = shifted_geometric_mean(results, shift)
        print(
            f"{solver:18} {sum(r.right for r in results):4}/{len(rows):<3}"
            f"{sum(r.iterations for r in results):11}{mean:14.6f}{mean / ours:17.2f}"
            f"{max(r.megabytes for r in results):9.0f}"
        )


def print_row(name: str, row: dict[str, Result]) -> None:
    cells = [
        f"{solver} {r.seconds:9.5f} s {r.iterations:3} it {r.megabytes:4.0f} MB"
        f" {'ok' if r.right else 'WRONG':5}"
        for solver, r in row.items()
    ]
    print(f"{name:26}", " | ".join(cells), flush=True)


def parse_arguments() -> argparse.Namespace:
    shared = Path(os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the problems to run (default: all)")
    parser.add_argument("--set", choices=SETS, default="cbf")
    parser.add_argument("--folder", type=Path, help="where the set's files are")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--forms", action="store_true", help="compare our Newton forms instead")
    parser.add_argument("--one-process", action="store_true", help="quicker, but without memory")
    parser.add_argument("--resume", type=Path, help="keep results in this file, and reuse them")
    arguments = parser.parse_args()
    if arguments.forms and arguments.set != "cbf":
        parser.error("--forms is for the set cbf")
    arguments.folder = arguments.folder or shared / SETS[arguments.set].folder
    return arguments


def main() -> None:
    arguments = parse_arguments()
    problems = read_problems(arguments.folder, arguments.set)
    if unknown := set(arguments.names) - set(problems):
        sys.exit(f"no such problem: {', '.join(sorted(unknown))}")
    resume: Path | None = arguments.resume
    saved = json.loads(resume.read_text()) if resume and resume.exists() else {}
    rows = []
    for name in arguments.names or problems:
        if name not in saved:
            results = run_problem(arguments, problems[name])
            saved[name] = {solver: asdict(result) for solver, result in results.items()}
            if resume:
                resume.write_text(json.dumps(saved))
        rows.append({solver: Result(**fields) for solver, fields in saved[name].items()})
        print_row(name, rows[-1])
    print_summary(rows, SETS[arguments.set].shift)


if __name__ == "__main__":
    main()
