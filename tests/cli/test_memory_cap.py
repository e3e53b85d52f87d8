"""Under any cap on memory, and on any number of cores, the program runs or says why not."""

import os
import resource
import subprocess
import sysconfig
from pathlib import Path

import pytest

LIBRARIES = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or "")
# The loader itself needs about 60. The steps are shorter than a buffer of OpenBLAS.
MEGABYTES = (80, 150, 220, 290, 400, 500, 1000, 2500)

SIXTEEN_CORES = """
#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

extern "C" int get_nprocs() { return 16; }

long sysconf(int name) noexcept {
  if (name == _SC_NPROCESSORS_CONF || name == _SC_NPROCESSORS_ONLN) return 16;
  return reinterpret_cast<long (*)(int)>(dlsym(RTLD_NEXT, "sysconf"))(name);
}

int sched_getaffinity(pid_t, size_t size, cpu_set_t* cores) noexcept {
  CPU_ZERO_S(size, cores);
  for (int core = 0; core < 16; ++core) CPU_SET_S(core, size, cores);
  return 0;
}
"""


@pytest.fixture(scope="session")
def sixteen_cores(tmp_path_factory):
    """A library that, once preloaded, makes the machine seem to have them."""
    library = tmp_path_factory.mktemp("cores") / "sixteen.so"
    command = ["c++", "-shared", "-fPIC", "-x", "c++", "-", "-o", library]
    subprocess.run(command, input=SIXTEEN_CORES, text=True, check=True)
    return library


@pytest.fixture(params=["pthread", "openmp", "serial"])
def run_capped(request, run, program, sixteen_cores):
    """Runs the program on one of Debian's builds of OpenBLAS, which is asked for every core."""
    if b"__asan_init" in program.read_bytes():
        pytest.skip("the address sanitizer cannot run under a memory cap")
    folder = LIBRARIES / f"openblas-{request.param}"
    if not folder.is_dir():
        pytest.skip(f"the {request.param} build of OpenBLAS is not installed")
    environment = os.environ | {"LD_LIBRARY_PATH": str(folder), "LD_PRELOAD": str(sixteen_cores)}
    environment |= {"OPENBLAS_NUM_THREADS": "16", "OMP_NUM_THREADS": "16"}

    def run_under(kind, megabytes, *arguments, **options):
        def cap():
            resource.setrlimit(kind, (megabytes << 20, megabytes << 20))

        return run(*arguments, expect=None, env=environment, preexec_fn=cap, timeout=30, **options)

    return run_under


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
@pytest.mark.parametrize(
    "command",
    [
        "--version",
        # The supernodal factor, and the dense one on several threads.
        "cluster many.csv --columns x1,x2 --lambda 0.3 --plain",
        "cluster few.csv --columns x1,x2 --graph complete --lambda 0.002 --plain --solver mehrotra",
    ],
    ids=["version", "neighbours", "complete"],
)
def test_runs_or_refuses(run, run_capped, kind, command):
    run("generate", "moons", "--points", 600, "--output", "many.csv")
    run("generate", "moons", "--points", 150, "--output", "few.csv")
    outputs = set()
    for megabytes in MEGABYTES:
        ended = run_capped(kind, megabytes, *command.split())
        if ended.returncode == 0:
            outputs.add(ended.stdout)
        else:
            assert (ended.returncode, megabytes < 1000) == (2, True), (megabytes, ended.stderr)
            assert "memory" in ended.stderr
    assert len(outputs) == 1


def test_the_restart_keeps_the_input_and_the_arguments(run, run_capped):
    arguments = ("cluster", "-", "--lambda", 1, "--columns", "a b")
    rows = "a b,c\n0,5\n1,500\n10,7\n"
    ended = run_capped(resource.RLIMIT_AS, 1000, *arguments, input=rows)
    assert (ended.returncode, ended.stdout) == (0, run(*arguments, input=rows).stdout)


def test_a_category_of_names_is_refused_before_its_features_are_made(run, tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    (tmp_path / "data.csv").write_text("id,x\n" + "".join(f"n{i},{i % 7}\n" for i in range(10_000)))
    ended = run("cluster", "data.csv", "--categorical", "id", expect=2, preexec_fn=cap)
    assert '"id" has 10000 different values' in ended.stderr
