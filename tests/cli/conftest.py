"""Fixtures for the tests of the program."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program():
    """The path of the program under test."""
    path = Path(os.environ.get("SONCLUST_PROGRAM", ROOT / "build" / "sonclust")).resolve()
    assert path.is_file(), f"build {path} first, or set SONCLUST_PROGRAM"
    return path


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data, which is not part of the project."""
    path = Path(os.environ.get("SONCLUST_SHARED", ROOT.parent / "shared")).resolve()
    if not path.is_dir():
        pytest.skip("the reference data is absent")
    return path


@pytest.fixture
def run(program, tmp_path):
    """Runs the program in tmp_path, and checks its exit code unless `expect` is None."""

    def run_program(*arguments, expect=0, **options):
        defaults = {
            "cwd": tmp_path,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "encoding": "utf-8",
            "timeout": 120,
        }
        result = subprocess.run([program, *map(str, arguments)], **(defaults | options))
        assert expect is None or result.returncode == expect, result.stderr
        return result

    return run_program
