"""Under a cap on memory, loads each copy of OpenBLAS in a way that cannot hang.

OpenBLAS maps a buffer for each core as it is loaded, and one more at its first call. If that fails
it tries for ever, or ends the process. The extension, NumPy and SciPy may each have a copy.
"""

import importlib
import mmap
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

MEGABYTE = 2**20
# Upper bounds, in megabytes: a copy's code, with the libraries beside it; a buffer; a stack.
CODE, BUFFER, STACK = 80, 130, 10
# Likewise for scikit-learn, with the parts of SciPy and pandas that it imports.
MODULES = 150
# The OpenMP build of OpenBLAS heeds only the second.
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")


def is_capped() -> bool:
    kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


def has_room_for(megabytes: int) -> bool:
    try:
        mmap.mmap(-1, megabytes * MEGABYTE, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        return False
    return True


def require_room_for(megabytes: int) -> None:
    if not has_room_for(megabytes):
        raise MemoryError(
            "the cap on memory leaves too little to load sonclust; raise it (ulimit -v or -d)"
        )


@contextmanager
def one_thread() -> Iterator[None]:
    """For what is loaded meanwhile. Later libraries and child processes see the user's settings."""
    before = {name: os.environ[name] for name in THREAD_SETTINGS if name in os.environ}
    os.environ.update(dict.fromkeys(THREAD_SETTINGS, "1"))
    try:
        yield
    finally:
        for name in THREAD_SETTINGS:
            del os.environ[name]
        os.environ.update(before)


def load(name: str, *, with_threads: bool) -> None:
    if name not in sys.modules:
        require_room_for(CODE + BUFFER)
        with nullcontext() if with_threads else one_thread():
            importlib.import_module(name)


def load_libraries() -> None:
    load("sonclust._core", with_threads=False)  # It never uses OpenBLAS's threads.
    # The user's own code may want the threads of these two, so they stay if both pools surely fit.
    pools_fit = has_room_for(2 * (CODE + len(os.sched_getaffinity(0)) * (BUFFER + STACK)))
    for name in ("numpy.linalg", "scipy.linalg"):
        load(name, with_threads=pools_fit)
        # The buffer of a first call is kept for later ones, when the room may be gone.
        require_room_for(BUFFER)
        sys.modules[name].cholesky([[1.0]])
    # An import that runs out of memory half way can raise anything, even SystemError.
    if "sklearn" not in sys.modules:
        require_room_for(MODULES)


if is_capped():
    load_libraries()
