"""Ctrl-C, threads and Dask."""

import runpy
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from dask.distributed import Client
from numpy.testing import assert_array_equal

from sonclust import ConvexClustering, verify

DASK_EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "dask_sweep.py"

# The second thread can run, and send the signal, only if the solver has let go of the lock. It does
# so once the main thread has been on the line that calls C++ for a while. Each job takes minutes.
INTERRUPT = """
import linecache, os, signal, sys, threading, time
import numpy as np, scipy.sparse, sonclust

def interrupt(main=threading.get_ident(), looks=0):
    while looks < 20:
        time.sleep(0.01)
        frame = sys._current_frames()[main]
        looks += "_core." in linecache.getline(frame.f_code.co_filename, frame.f_lineno)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
random = np.random.default_rng(1)
threading.Thread(target=interrupt, daemon=True).start()
"""
LONG_JOBS = {
    "path": "sonclust.ConvexClustering(graph='complete').path(random.normal(size=(1000, 2)))",
    "solve": """
n = 300_000
A = scipy.sparse.vstack([scipy.sparse.eye(n), -scipy.sparse.eye(n)])
cones = [("nonnegative", 2 * n)]
sonclust.solve(random.normal(size=n), A, np.ones(2 * n), cones, step_rule="mty-narrow")
""",
}


@pytest.mark.parametrize("job", LONG_JOBS)
def test_ctrl_c_from_another_thread_ends_a_long_job(job):
    command = [sys.executable, "-c", INTERRUPT + LONG_JOBS[job]]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == -signal.SIGINT, ended.stderr
    assert "_core." in ended.stderr
    assert ended.stderr.endswith("KeyboardInterrupt\n")


def test_threads_get_the_results_of_serial_fits():
    points = np.random.default_rng(1).normal(size=(300, 2))

    def labels(lam):
        return ConvexClustering(lam=lam, n_jobs=1).fit_predict(points)

    lambdas = np.geomspace(0.1, 10, 8)
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(labels, lambdas)), [labels(lam) for lam in lambdas])


def test_a_dask_sweep_gathers_certified_results():
    sweep = runpy.run_path(str(DASK_EXAMPLE))["sweep"]
    data_sets = {"near": np.array([[0.0], [1], [10]]), "far": np.array([[0.0], [5], [50]])}
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        results = sweep(client, data_sets, [1, 4], graph="complete")
    counts = {key: fitted.n_clusters_ for key, fitted in results.items()}
    assert counts == {("near", 1): 2, ("near", 4): 1, ("far", 1): 3, ("far", 4): 2}
    assert all(verify(fitted.certificate_) for fitted in results.values())


def test_the_dask_example_runs():
    printed = subprocess.check_output([sys.executable, DASK_EXAMPLE], text=True, timeout=300)
    assert printed.count("clusters, verified\n") == 8
