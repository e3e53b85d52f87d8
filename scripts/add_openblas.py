"""Gives an unpacked wheel the OpenBLAS of the package scipy-openblas32, in place of the system's.

Usage: add_openblas.py UNPACKED_WHEEL, where auditwheel has bundled every other library.

SciPy loads a build with the same names into the same process. So the file and all its symbols get
names of ours, and neither the loader nor threadpoolctl can take one copy for the other.
"""

import importlib.metadata
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARY = "libsonclust_openblas.so"
REPLACED = re.compile(r"lib(openblas|blas|lapack)\.so")


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def patch(binary: Path, *arguments: str) -> None:
    subprocess.check_call(["patchelf", *arguments, binary])


def symbols_of(binary: Path, kind: str) -> list[str]:
    return output_of("nm", "--dynamic", "--format=just-symbols", kind, binary).split()


def rename_symbols(binary: Path, names: dict[str, str]) -> None:
    with tempfile.NamedTemporaryFile("w") as table:
        table.writelines(f"{old} {new}\n" for old, new in names.items())
        table.flush()
        patch(binary, "--rename-dynamic-symbols", table.name)


def copy_openblas(folder: Path) -> set[str]:
    """Returns the usual names of its symbols, each of which now has the prefix `sonclust_`."""
    for file in importlib.metadata.files("scipy-openblas32") or ():
        if ".so" in file.suffixes:  # OpenBLAS, and the Fortran libraries that it finds beside it.
            name = LIBRARY if "openblas" in file.name else file.name
            shutil.copy(str(file.locate()), folder / name)
    library = folder / LIBRARY
    usual = {name: name.removeprefix("scipy_") for name in symbols_of(library, "--defined-only")}
    rename_symbols(library, {name: f"sonclust_{usual[name]}" for name in usual})
    patch(library, "--set-soname", LIBRARY)
    return set(usual.values())


def relink(binary: Path, offered: set[str]) -> None:
    replaced = list(filter(REPLACED.match, output_of("patchelf", "--print-needed", binary).split()))
    if not replaced:
        return
    used = offered.intersection(symbols_of(binary, "--undefined-only"))
    rename_symbols(binary, {name: f"sonclust_{name}" for name in sorted(used)})
    for name in replaced:
        patch(binary, "--remove-needed", name)
    patch(binary, "--add-needed", LIBRARY)


def require_resolved(binary: Path) -> None:
    """A routine that this build lacks would otherwise be missed only when it is called."""
    undefined = re.findall(r"undefined symbol: (\S+)", output_of("ldd", "-r", binary))
    if missing := [name for name in undefined if not name.startswith(("Py", "_Py"))]:
        sys.exit(f"{binary.name} needs {', '.join(missing)}, which the wheel does not hold")


def is_binary(file: Path) -> bool:
    return file.is_file() and file.read_bytes().startswith(b"\x7fELF")


def main() -> None:
    wheel = Path(sys.argv[1])
    binaries = list(filter(is_binary, wheel.rglob("*")))
    offered = copy_openblas(wheel / "sonclust.libs")
    for binary in binaries:
        relink(binary, offered)
    for binary in binaries:
        require_resolved(binary)


if __name__ == "__main__":
    main()
