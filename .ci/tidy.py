"""Runs clang-tidy on every source of the given build folders.

On a single source, clang-tidy spends most of its time in the standard headers. So the sources of a
folder are checked together, as one file that includes them all. Two sources may use one private
name; a quick parse finds those that cannot share a file, and they move to the next batch.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# These configure a library by macros before including it, so nothing may come before them.
ALONE = re.compile(r"^#define (HWY|DOCTEST|EIGEN)_", re.MULTILINE)
# Delayed parsing skips the templates that nobody instantiates, which are most of those headers.
FIXED_FLAGS = ["-std=c++20", "-w", "-ferror-limit=0", "-fdelayed-template-parsing"]


@dataclass
class Group:
    """Sources that may share a file, and the union of their include paths and macros."""

    sources: list[Path] = field(default_factory=list)
    flags: dict[str, None] = field(default_factory=dict)


def preprocessor_flags(command: str) -> list[str]:
    words = shlex.split(command.replace("-isystem ", "-isystem"))
    return [word for word in words if word.startswith(("-I", "-isystem", "-D"))]


def read_groups(build_folders: list[str]) -> list[Group]:
    listed = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True)
    ours = {ROOT / name for name in listed.splitlines()}
    groups: defaultdict[str, Group] = defaultdict(Group)
    for folder in build_folders:
        for entry in json.loads(Path(folder, "compile_commands.json").read_text()):
            source = Path(entry["file"]).resolve()
            if source in ours:
                is_alone = ALONE.search(source.read_text(encoding="utf-8"))
                group = groups[str(source) if is_alone else source.relative_to(ROOT).parts[0]]
                group.sources.append(source)
                group.flags |= dict.fromkeys(preprocessor_flags(entry["command"]))
    return sorted(groups.values(), key=lambda group: -len(group.sources))


def run(command: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def write_batch(batch: Path, sources: list[Path], flags: list[str]) -> list[Path]:
    """Writes a file that includes at least one of the sources, and returns those left out."""
    kept = sources
    while True:
        batch.write_text("".join(f'#include "{source}"  // NOLINT\n' for source in kept))
        if len(kept) == 1:
            break
        parsed = run(["clang++", "-fsyntax-only", *flags, str(batch)])
        if parsed.returncode == 0:
            break
        lines = {int(line) for line in re.findall(rf"{batch.name}:(\d+):", parsed.stdout)}
        innocent = [source for line, source in enumerate(kept, 1) if line not in lines]
        kept = innocent if 0 < len(innocent) < len(kept) else kept[: len(kept) // 2]
    return [source for source in sources if source not in kept]


def check(group: Group) -> bool:
    flags = [*FIXED_FLAGS, *group.flags]
    passed = True
    sources = group.sources
    with tempfile.TemporaryDirectory() as folder:
        batch = Path(folder, "batch.cpp")
        tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(batch)]
        while sources:
            sources = write_batch(batch, sources, flags)
            checked = run([*tidy, "--", *flags])
            if checked.returncode != 0:
                print(checked.stdout, flush=True)
                passed = False
    return passed


def main() -> int:
    groups = read_groups(sys.argv[1:])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        outcomes = list(pool.map(check, groups))
    print(f"clang-tidy checked {sum(len(group.sources) for group in groups)} sources")
    return 0 if outcomes and all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
