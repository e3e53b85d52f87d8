"""Under a cap on memory, the import and a fit run or raise."""

import os
import subprocess
import sys

import pytest

CAP = """
import os, re, resource, sys

def leave_room(megabytes):
    used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), resource.RLIM_INFINITY))

def fit():
    import sonclust, numpy  # In this order: NumPy alone may end the process.
    wide = numpy.random.default_rng(2).normal(size=(30, 1000))  # It is rotated by LAPACK.
    return sonclust.ConvexClustering(lam=0.1, graph="complete", n_jobs=1).fit(wide).certified_
"""


def output_of(script, **settings):
    command = [sys.executable, "-c", CAP + script]
    environment = os.environ | settings
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.strip()


@pytest.mark.parametrize("megabytes", [60, 130, 190, 250, 320, 400, 1000])
def test_a_cap_from_the_start(megabytes):
    script = f"""
leave_room({megabytes})
try:
    print(fit())
except (MemoryError, ImportError, ValueError):
    print("raised")
"""
    assert output_of(script) in (("True", "raised") if megabytes < 1000 else ("True",))


def test_a_fit_with_no_room_for_a_buffer_is_refused_until_there_is():
    script = """
import sonclust
leave_room(100)
try:
    fit()
except sonclust.InputError as error:
    print(error)
leave_room(200)
print(fit())
"""
    refusal, certified = output_of(script).splitlines()
    assert "cap on memory" in refusal
    assert certified == "True"


def test_threads_and_a_forked_child_share_one_buffer():
    script = """
import threading
import sonclust

results = []
start = threading.Event()

def work():
    start.wait()
    results.extend(fit() for _ in range(5))

threads = [threading.Thread(target=work) for _ in range(4)]
for thread in threads:
    thread.start()
leave_room(200)
fit()
start.set()
if os.fork() == 0:
    os._exit(0 if fit() else 1)
for thread in threads:
    thread.join()
print(sum(results), os.wait()[1])
"""
    assert output_of(script, OPENBLAS_NUM_THREADS="1") == "20 0"


def test_a_generous_cap_leaves_the_users_threads_and_settings():
    script = """
import sonclust, threadpoolctl
pools = [pool for pool in threadpoolctl.threadpool_info() if "scipy" in pool["prefix"]]
print([pool["num_threads"] for pool in pools])
print(os.getenv("OPENBLAS_NUM_THREADS"), os.getenv("OMP_NUM_THREADS"))
"""
    capped = output_of("leave_room(100_000)" + script, OPENBLAS_NUM_THREADS="2")
    assert capped == output_of(script, OPENBLAS_NUM_THREADS="2")
