"""Runs every sh, cpp and python block of the manual.

The blocks of a page run in order in one scratch folder, which holds a copy of examples/, with
`sonclust` on the path. Its Python blocks share their variables, and each C++ block is a whole
program, built on the installed package. A line `<!-- not run: why -->` exempts the block below it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^(<!-- not run[^\n]*\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

PROJECT = """
cmake_minimum_required(VERSION 3.22)
project(snippets LANGUAGES CXX)
find_package(sonclust REQUIRED)
file(GLOB sources *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE sonclust::sonclust)
endforeach()
"""


def read_blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [
        (language, code)
        for exempt, language, code in found
        if not exempt and language in ("sh", "cpp", "python")
    ]


def check(*command):
    ended = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600
    )
    assert ended.returncode == 0, f"{command[-1]}\n{ended.stdout[-3000:]}\n{ended.stderr[-3000:]}"


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    check("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder


def build_programs(blocks, folder):
    """Builds the C++ block at each position as the program folder/block<position>."""
    sources = {index: code for index, (language, code) in enumerate(blocks) if language == "cpp"}
    if sources:
        (folder / "CMakeLists.txt").write_text(PROJECT)
        for index, code in sources.items():
            (folder / f"block{index}.cpp").write_text(code, encoding="utf-8")
        check("cmake", "-S", folder, "-B", folder)
        check("cmake", "--build", folder)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if read_blocks(page)], ids=lambda p: p.name
)
def test_the_snippets_work(page, prefix, tmp_path, tmp_path_factory, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(
        "PATH", f"{prefix / 'bin'}:{Path(sys.executable).parent}", prepend=os.pathsep
    )
    monkeypatch.setenv("CMAKE_PREFIX_PATH", str(prefix))
    monkeypatch.setenv("PKG_CONFIG_PATH", str(next(prefix.rglob("sonclust.pc")).parent))
    monkeypatch.setenv("MPLBACKEND", "Agg")

    blocks = read_blocks(page)
    programs = tmp_path_factory.mktemp("programs")
    build_programs(blocks, programs)
    variables = {"__name__": "__main__"}
    for index, (language, code) in enumerate(blocks):
        if language == "sh":
            check("bash", "-e", "-c", code)
        elif language == "cpp":
            check(programs / f"block{index}")
        else:
            exec(compile(code, f"block {index} of {page.name}", "exec"), variables)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+://)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
