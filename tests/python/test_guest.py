"""The library as a guest in a process: any OpenBLAS, threads, signals, rand() and fork."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

LIBRARIES = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or "")

# Two blobs, solved whole and from coarse to fine, reach the dense and the supernodal factor.
# The wide table is rotated by LAPACK.
HOST = """
import ctypes, hashlib, multiprocessing, pickle, re
from concurrent.futures import ThreadPoolExecutor
import numpy as np, sonclust

points = np.random.default_rng(1).normal(size=(5000, 4))
points[:2500] += 20
wide = np.random.default_rng(2).normal(size=(30, 1000))

def digest(n_jobs):
    proofs = [
        sonclust.ConvexClustering(lam=3000, n_jobs=n_jobs).fit(points),
        sonclust.ConvexClustering(lam=0.3, n_jobs=n_jobs).fit(points[::5]),
        sonclust.ConvexClustering(lam=0.01, graph="complete", n_jobs=n_jobs).fit(points[::30]),
        sonclust.ConvexClustering(lam=0.1, graph="complete", n_jobs=n_jobs).fit(wide),
    ]
    assert all(fitted.certified_ for fitted in proofs)
    return hashlib.sha256(pickle.dumps([fitted.certificate_ for fitted in proofs])).digest()

def handlers():
    # glibc takes two signals of its own, above these, with the first thread.
    caught = re.search(r"SigCgt:\\s*(\\w+)", open("/proc/self/status").read())[1]
    return int(caught, 16) % 2**31

libc = ctypes.CDLL(None)
libc.srand(7)
expected_rand, before = libc.rand(), handlers()
libc.srand(7)
alone = digest(1)
assert digest(2) == digest(3) == alone
with ThreadPoolExecutor(3) as pool:
    assert set(pool.map(digest, [1, 2, 2])) == {alone}
assert (libc.rand(), handlers()) == (expected_rand, before)

with ThreadPoolExecutor(1) as busy:
    running = busy.submit(digest, 2)
    with multiprocessing.get_context("fork").Pool(1) as children:
        assert children.apply(digest, [2]) == running.result() == alone
print(alone.hex(), open("/proc/self/maps").read())
"""


@pytest.mark.parametrize("build", ["pthread", "openmp", "serial"])
def test_gives_the_same_bits_and_disturbs_nothing(build):
    folder = LIBRARIES / f"openblas-{build}"
    if not folder.is_dir():
        pytest.skip(f"the {build} build of OpenBLAS is not installed")
    digests = set()
    for threads in ("1", "2"):
        environment = os.environ | {"LD_LIBRARY_PATH": str(folder)}
        environment |= {"OPENBLAS_NUM_THREADS": threads, "OMP_NUM_THREADS": threads}
        command = [sys.executable, "-c", HOST]
        ended = subprocess.run(
            command, env=environment, capture_output=True, text=True, timeout=600
        )
        assert ended.returncode == 0, ended.stderr
        # A wheel has its own.
        assert str(folder) in ended.stdout or "sonclust.libs" in ended.stdout
        digests.add(ended.stdout.split()[0])
    assert len(digests) == 1
