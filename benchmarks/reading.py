"""Time and memory to read a table, beside pandas in the same run.

The program is timed as a whole. The last row of each file has a bad cell, so it reads everything
and stops before it would build a graph. pandas is told the format, and is timed without its
start-up.
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

FEATURES = 4
REPEATS = 3
PANDAS = """
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1], sep=sys.argv[2], decimal=sys.argv[3])
print(time.perf_counter() - start)
"""


def lines(rows: int) -> Iterator[str]:
    random = Random(rows)
    yield ",".join(f"x{j}" for j in range(FEATURES)) + "\n"
    for _ in range(rows - 1):
        yield ",".join(f"{random.gauss(0, 1):.9g}" for _ in range(FEATURES)) + "\n"
    yield "NA" + ",0" * (FEATURES - 1) + "\n"


def write_forms(folder: Path, rows: int) -> list[tuple[Path, str, str]]:
    """Each form of one table: its path, delimiter and decimal mark. It is written line by line,
    because a child's peak memory starts from this process's."""
    plain, european, packed = (folder / n for n in ("commas.csv", "semicolons.csv", "gzip.csv.gz"))
    with plain.open("w") as a, european.open("w") as b, gzip.open(packed, "wt", 1) as c:
        for line in lines(rows):
            a.write(line)
            b.write(line.replace(",", ";").replace(".", ","))
            c.write(line)
    return [(plain, ",", "."), (european, ";", ","), (packed, ",", ".")]


def measure(command: list[str]) -> tuple[float, float, str]:
    """The seconds, peak megabytes and output of a command."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout is not None
        output = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    return time.perf_counter() - start, usage.ru_maxrss / 1000, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=os.environ.get("SONCLUST_PROGRAM", "build/sonclust"))
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    arguments = parser.parse_args()
    print("| Rows | Form | Seconds | MB | pandas seconds | pandas MB | Time over pandas's |")
    print("|---|---|---|---|---|---|---|")
    for rows in arguments.rows:
        with tempfile.TemporaryDirectory() as folder:
            for path, delimiter, decimal in write_forms(Path(folder), rows):
                ours = [arguments.program, "cluster", str(path), "--lambda", "1"]
                seconds, memory, message = min(measure(ours) for _ in range(REPEATS))
                if f"(row {rows - 1})" not in message:
                    sys.exit(f"sonclust did not read to the last row: {message}")
                theirs = [sys.executable, "-c", PANDAS, str(path), delimiter, decimal]
                runs = [measure(theirs) for _ in range(REPEATS)]
                peer_seconds, peer_memory = min((float(text), mb) for _, mb, text in runs)
                print(
                    f"| {rows:,} | {path.name.split('.')[0]} | {seconds:.3f} | {memory:.0f} "
                    f"| {peer_seconds:.3f} | {peer_memory:.0f} | {seconds / peer_seconds:.2f} |"
                )


if __name__ == "__main__":
    main()
