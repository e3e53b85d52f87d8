"""Checks that an installed wheel holds the pinned OpenBLAS, and keeps it apart from SciPy's.

Usage: check_openblas.py VERSION, which is that of the package scipy-openblas32.
"""

import ctypes
import importlib.metadata
import sys
from pathlib import Path

import sonclust

pinned = sys.argv[1]
packages = Path(sonclust.__file__).parents[1]
bundled = [file.name for file in packages.glob("sonclust.libs/*")]
assert [name for name in bundled if "blas" in name or "lapack" in name] == [
    "libsonclust_openblas.so"
], bundled

# Asked through the extension, so that the answers come from the copy that it really links.
ours = ctypes.CDLL(sonclust._core.__file__)
ours.sonclust_openblas_get_config.restype = ctypes.c_char_p
version = ours.sonclust_openblas_get_config().decode().split()[1]
assert version.split(".")[:3] == pinned.split(".")[:3], version
assert hasattr(ours, "sonclust_blas_memory_alloc"), "under a cap, one thread would do all BLAS"
for name in ("dgemm_", "scipy_dgemm_", "blas_memory_alloc"):
    assert not hasattr(ours, name), f"{name} could be bound to another copy"

scipys = ctypes.CDLL(str(next(packages.glob("scipy.libs/libscipy_openblas*"))))
ours.sonclust_openblas_set_num_threads(1)
scipys.scipy_openblas_set_num_threads(2)
assert ours.sonclust_openblas_get_num_threads() == 1
assert scipys.scipy_openblas_get_num_threads() == 2

wheel = importlib.metadata.distribution("sonclust")
assert f"scipy-openblas32 {pinned}" in (wheel.read_text("licenses/SOURCES.txt") or "")
notices = wheel.read_text("licenses/scipy-openblas32.txt") or ""
assert all(name in notices for name in ("OpenBLAS", "LAPACK", "libgfortran", "libquadmath"))
