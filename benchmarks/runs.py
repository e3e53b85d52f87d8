"""Runs the program as a user would, and measures the whole process."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


@dataclass
class Measured:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Ours:
    seconds: float
    megabytes: float
    report: dict[str, Any]

    def __str__(self) -> str:
        factor, check = (
            self.report[f"{part}_seconds"] / self.seconds for part in ("factorization", "check")
        )
        return (
            f"{self.seconds:.3f} s, {self.megabytes:.0f} MB, {self.report['status']}, "
            f"{self.report['clusters']} clusters; factorising {factor:.0%}, checking {check:.0%}"
        )


class RefusedError(Exception):
    """The command gave an error, and no result."""


def measure(command: Sequence[object]) -> Measured:
    """GNU time starts the command, since a child of this process would inherit its peak memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        done = subprocess.run(
            ["/usr/bin/time", "-f", "%M", "-o", peak.name, *map(str, command)],
            capture_output=True,
            text=True,
            check=False,
        )
        seconds = time.perf_counter() - start
        if done.returncode not in (0, 3):
            raise RefusedError(done.stderr)
        return Measured(seconds, int(peak.read().split()[-1]) / 1000, done.stdout)


@dataclass
class Runner:
    program: Path
    shared: Path
    scratch: Path

    def run(self, *arguments: object, repeats: int = 1) -> Ours:
        """The run of median time."""
        report = self.scratch / "report.json"
        command = [self.program, *arguments, "--quiet", "--report", report, "--output", os.devnull]
        runs = []
        for _ in range(repeats):
            measured = measure(command)
            runs.append(Ours(measured.seconds, measured.megabytes, json.loads(report.read_text())))
        return sorted(runs, key=lambda run: run.seconds)[repeats // 2]
