"""Puts the notices of all that an unpacked wheel bundles into its folder of licences.

Usage: add_notices.py UNPACKED_WHEEL PROGRAM, where the program still loads the system's libraries.
"""

import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

COMPILED_IN = (
    "libcli11-dev",
    "libeigen3-dev",
    "libfast-float-dev",
    "libhwy-dev",
    "libnanoflann-dev",
    "nlohmann-json3-dev",
)
# What add_openblas.py has put in. Debian has libraries of the last two names too.
FROM_SCIPY_OPENBLAS = {"libsonclust_openblas", "libgfortran", "libquadmath"}


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True).strip()


def stem_of(library: Path) -> str:
    """auditwheel puts a hash after it."""
    return re.sub(r"-[0-9a-f]{8}(-[0-9a-f]{8})?$", "", library.name.split(".")[0])


def owner_of(file: Path) -> str:
    """dpkg may know the file with or without /usr."""
    return output_of("dpkg-query", "--search", f"*/{file.parent.name}/{file.name}").split(":")[0]


def bundled_packages(wheel: Path, program: Path) -> set[str]:
    loaded = [Path(name).resolve() for name in re.findall(r"=> (/\S+)", output_of("ldd", program))]
    by_stem = {stem_of(library): library for library in loaded}
    stems = {stem_of(copy) for copy in (wheel / "sonclust.libs").iterdir()}
    return {owner_of(by_stem[stem]) for stem in stems - FROM_SCIPY_OPENBLAS}


def add_openblas_notices(folder: Path) -> str:
    """Returns the line that names the source."""
    package = importlib.metadata.distribution("scipy-openblas32")
    (notice,) = (file for file in package.files or () if file.name == "LICENSE.txt")
    shutil.copy(str(notice.locate()), folder / "scipy-openblas32.txt")
    shutil.copy("/usr/share/common-licenses/LGPL-2.1", folder / "LGPL-2.1.txt")  # For libquadmath.
    return f"{', '.join(sorted(FROM_SCIPY_OPENBLAS))}: scipy-openblas32 {package.version}"


def main() -> None:
    wheel, program = map(Path, sys.argv[1:])
    folder = next(wheel.glob("*.dist-info")) / "licenses"
    folder.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).parents[1] / "docs" / "licences.md", folder)

    packages = bundled_packages(wheel, program) | set(COMPILED_IN)
    packages.add(owner_of(Path("/usr/include/boost/version.hpp")))  # Its name has a version.
    for package in packages:
        notice = Path("/usr/share/doc", package, "copyright")
        shutil.copy(notice, folder / f"{package}.txt")
        for text in Path("/usr/share/common-licenses").iterdir():
            if f"common-licenses/{text.name}" in notice.read_text(errors="replace"):
                shutil.copy(text, folder / f"{text.name}.txt")
    line = "${Package}: ${source:Package} ${source:Version}\n"
    sources = output_of("dpkg-query", "--show", f"--showformat={line}", *sorted(packages))
    (folder / "SOURCES.txt").write_text(
        f"Each Debian package, and its source:\n\n{sources}\n\n"
        f"From PyPI, with OpenBLAS's file and symbols renamed:\n\n{add_openblas_notices(folder)}\n"
    )

    for file in importlib.metadata.files("nanobind") or ():
        if file.name == "LICENSE":
            (folder / "nanobind.txt").write_text(file.read_text())
        if file.name == "robin_map.h":
            (folder / "robin-map.txt").write_text(file.read_text().split("*/")[0])


if __name__ == "__main__":
    main()
