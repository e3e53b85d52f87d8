"""Times `sonclust solve` beside ECOS and Clarabel on a folder of CBF problems.

The folder holds expected.csv (name, status, objective, rel_tol) and open/NAME.cbf.gz. Every solve
has a process of its own, one thread, and default settings. A time covers set-up and solve, but not
reading. Memory is the peak of the whole process for sonclust; for a peer it is only the growth
during the solve, which leaves out Python and the problem's data.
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

ROOT = Path(__file__).resolve().parents[1]
PEERS = Path(__file__).with_name("cone_peers.py")
SHIFT_SECONDS = 0.01
FORMS = ("quasi-definite", "positive-definite")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"}


@dataclass
class Result:
    right: bool
    iterations: int
    seconds: float
    megabytes: float


def measure(command: list[str | Path], expected: dict[str, str]) -> Result:
    """Runs a command that prints a JSON report."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD) as process:
        assert process.stdout is not None
        report = json.load(process.stdout)
        kilobytes = os.wait4(process.pid, 0)[2].ru_maxrss - report.get("kilobytes_before", 0)
    right = report["status"] == expected["status"]
    if right and expected["objective"]:
        objective = float(expected["objective"])
        allowed = float(expected["rel_tol"]) * max(1, abs(objective))
        right = abs(report["objective"] - objective) <= allowed
    return Result(right, report["iterations"], report["seconds"], kilobytes / 1024)


def run_problem(arguments: argparse.Namespace, expected: dict[str, str]) -> dict[str, Result]:
    path = arguments.folder / "open" / f"{expected['name']}.cbf.gz"
    ours = [arguments.program, "solve", path, "--quiet", "--report", "-"]
    results = {"sonclust": measure(ours, expected)}
    if arguments.forms:
        return results | {form: measure([*ours, "--form", form], expected) for form in FORMS}
    with tempfile.TemporaryDirectory() as scratch:
        arrays = Path(scratch, "problem.npz")
        subprocess.run([sys.executable, PEERS, "convert", path, arrays], check=True)
        for peer in ("ecos", "clarabel"):
            results[peer] = measure([sys.executable, PEERS, peer, arrays], expected)
    return results


def shifted_geometric_mean(results: list[Result]) -> float:
    logarithms = [math.log(result.seconds + SHIFT_SECONDS) for result in results]
    return math.exp(sum(logarithms) / len(logarithms)) - SHIFT_SECONDS


def print_summary(rows: list[dict[str, Result]]) -> None:
    ours = shifted_geometric_mean([row["sonclust"] for row in rows])
    print(f"\n{'':18}   right  iterations  mean seconds  over sonclust's  most MB")
    for solver in rows[0]:
        results = [row[solver] for row in rows]
        mean = shifted_geometric_mean(results)
        print(
            f"{solver:18} {sum(r.right for r in results):4}/{len(rows):<3}"
            f"{sum(r.iterations for r in results):11}{mean:14.4f}{mean / ours:17.2f}"
            f"{max(r.megabytes for r in results):9.0f}"
        )


def print_row(name: str, row: dict[str, Result]) -> None:
    cells = [
        f"{solver} {r.seconds:7.3f} s {r.iterations:3} it {r.megabytes:4.0f} MB"
        f" {'ok' if r.right else 'WRONG':5}"
        for solver, r in row.items()
    ]
    print(f"{name:26}", " | ".join(cells), flush=True)


def parse_arguments() -> argparse.Namespace:
    shared = Path(os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the problems to run (default: all)")
    parser.add_argument("--folder", type=Path, default=shared / "cbf")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--forms", action="store_true", help="compare our Newton forms instead")
    parser.add_argument("--resume", type=Path, help="keep results in this file, and reuse them")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    with (arguments.folder / "expected.csv").open() as table:
        problems = {row["name"]: row for row in csv.DictReader(table)}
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
    print_summary(rows)


if __name__ == "__main__":
    main()
