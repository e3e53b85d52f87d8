"""The public control and power-flow programs, judged as the benchmark judges them."""

import importlib
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared"), "programs")


@pytest.mark.skipif(not FOLDER.is_dir(), reason="the reference data is absent")
@pytest.mark.parametrize("family", ["control", "power"])
def test_every_program_is_solved_at_the_first_attempt(family, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    peers = importlib.import_module("cone_peers")
    paths = sorted((FOLDER / family).glob("*.mat"))
    assert paths
    for path in paths:
        program = peers.quadratic_sets.read_program(path)
        answer = peers.prepare_sonclust(program)()
        assert (answer.status, answer.solution.attempts) == ("optimal", 1), path.name
        assert peers.largest_error(program, answer.solution) < 1e-6, path.name
