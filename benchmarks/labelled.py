"""Data with known classes, and the program's labels for it: shared by the benchmarks of quality."""

import argparse
import csv
import io
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Labels = NDArray[np.int64]

ROOT = Path(__file__).resolve().parents[1]
NO_CLASS = -1


@dataclass
class Labelled:
    points: Floats
    classes: Labels
    """NO_CLASS marks an outlier, which is clustered but not scored."""
    weights: Floats | None = None

    @property
    def class_count(self) -> int:
        return len(set(self.classes.tolist()) - {NO_CLASS})


def parse_labelled(text: str) -> Labelled:
    """From CSV with a column `class`, and perhaps one named `weight`."""
    names, *rows = csv.reader(io.StringIO(text))
    columns = dict(zip(names, np.array(rows).T, strict=True))
    classes = np.unique(columns.pop("class"), return_inverse=True)[1]
    weights = columns.pop("weight").astype(float) if "weight" in columns else None
    return Labelled(np.array(list(columns.values()), dtype=float).T, classes, weights)


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    program = os.environ.get("SONCLUST_PROGRAM", ROOT / "build" / "sonclust")
    parser.add_argument("--program", type=Path, default=program)
    shared = os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared")
    parser.add_argument("--shared", type=Path, default=shared, help="the folder of reference data")
    return parser


def run_program(program: Path, command: str, table: Floats, *options: str) -> list[list[str]]:
    """The CSV that the program prints for this table, header first. It may be uncertified."""
    file = io.BytesIO()
    np.save(file, table)
    arguments = [str(program), command, "-", "--quiet", *options]
    result = subprocess.run(arguments, input=file.getvalue(), capture_output=True)
    if result.returncode not in (0, 3):
        raise RuntimeError(result.stderr.decode())
    return list(csv.reader(io.StringIO(result.stdout.decode())))
