"""Nothing is lost or half written, however a run ends."""

import gzip
import json
import os
import pty
import resource
import shlex
import signal
import subprocess
import time

import pytest

DATA = "x\n0\n1\n10\n"
CLUSTER = ("cluster", "data.csv", "--lambda", 1)
# With so small a penalty ADMM hardly moves, so this runs until it is stopped.
ENDLESS = shlex.split(
    "cluster moons.csv --columns x1,x2 --graph complete --lambda 0.004 --solver admm --nu 1e-12 "
    "--test published --plain --max-iterations 2000000000 --report report.json"
)


@pytest.fixture(autouse=True)
def data(tmp_path):
    (tmp_path / "data.csv").write_text(DATA)


@pytest.fixture
def moons(run):
    run("generate", "moons", "--points", 300, "--output", "moons.csv")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def limit(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


@pytest.mark.parametrize(
    "outputs",
    [
        "--output data.csv",
        "--report ./data.csv",
        "--plot soft",
        "--centroids hard",
        "--edges old --save-edges old",
        "--output new --report ./new",
        "--output new --report dangling",
        "--output old --report absent/new",
        "--output old --report .",
        "--output old --ignore y",
    ],
)
def test_a_refusal_touches_nothing(run, tmp_path, outputs):
    (tmp_path / "old").write_text("0,1,1\n")
    (tmp_path / "soft").symlink_to("data.csv")
    (tmp_path / "hard").hardlink_to(tmp_path / "data.csv")
    (tmp_path / "dangling").symlink_to("new")
    before = contents(tmp_path)
    run(*CLUSTER, *outputs.split(), expect=2)
    assert contents(tmp_path) == before


def test_redirected_streams_count_as_files(run, tmp_path):
    with (tmp_path / "data.csv").open() as file:
        run("cluster", "-", "--lambda", 1, "--output", "data.csv", stdin=file, expect=2)
    with (tmp_path / "data.csv").open("a") as file:
        run(*CLUSTER, stdout=file, expect=2)
    assert contents(tmp_path) == {"data.csv": DATA.encode()}


def test_a_report_can_go_to_standard_output(run):
    for name in ("-", "/dev/stdout"):
        assert json.loads(run(*CLUSTER, "-o", "/dev/null", "--report", name).stdout)["points"] == 3


@pytest.mark.usefixtures("moons")
def test_outputs_are_checked_before_the_solve(run):
    assert "cannot write absent/a" in run(*ENDLESS, "--plot", "absent/a", expect=2).stderr


def test_a_failed_write_keeps_every_old_file(run, tmp_path):
    (tmp_path / "labels").write_text("old")
    before = contents(tmp_path)
    outputs = ("--output", "labels", "--report", "report")
    result = run(*CLUSTER, *outputs, expect=2, **limit(resource.RLIMIT_FSIZE, 100))
    assert "cannot write report" in result.stderr
    with open("/dev/full", "w") as full:
        result = run(*CLUSTER, "--report", "labels", stdout=full, expect=2)
    assert "No space left" in result.stderr
    assert contents(tmp_path) == before


def test_a_closed_pipe_is_no_error(run, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    result = run(*CLUSTER, "--quiet", "--report", "report.json", stdout=writer)
    os.close(writer)
    assert result.stderr == ""
    assert json.loads((tmp_path / "report.json").read_text())["status"] == "certified"


@pytest.mark.usefixtures("moons")
@pytest.mark.parametrize(
    ("option", "status"),
    [("--time-limit=0.1", "time_limit"), ("--max-iterations=9", "iteration_limit")],
)
def test_a_limit_keeps_the_best_result(run, tmp_path, option, status):
    result = run(*ENDLESS, option, expect=3)
    assert len(result.stdout.splitlines()) == 301
    assert json.loads((tmp_path / "report.json").read_text())["status"] == status


@pytest.fixture
def solving(program, tmp_path, moons):
    """Starts the endless run on a terminal, and waits for its progress line."""
    started = []

    def start(*more):
        screen, terminal = pty.openpty()
        process = subprocess.Popen([program, *ENDLESS, *more], cwd=tmp_path, stderr=terminal)
        started.append((process, screen))
        os.close(terminal)
        shown = b""
        while b"iteration" not in shown:
            shown += os.read(screen, 1000)
        return process

    yield start
    for process, screen in started:
        process.kill()
        process.wait()
        os.close(screen)


def test_ctrl_c_keeps_the_best_result(solving, tmp_path):
    process = solving("--output", "labels.csv")
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 3
    assert json.loads((tmp_path / "report.json").read_text())["status"] == "interrupted"
    assert len((tmp_path / "labels.csv").read_text().splitlines()) == 301


def test_a_second_ctrl_c_leaves_no_file(solving, tmp_path):
    # Nobody reads the FIFO, so the program waits there with its other files still drafts.
    os.mkfifo(tmp_path / "fifo")
    before = contents(tmp_path)
    process = solving("--output", "labels.csv", "--centroids", "fifo")
    for _ in range(2):
        process.send_signal(signal.SIGINT)
        time.sleep(0.5)
    assert process.wait(60) == -signal.SIGINT
    assert contents(tmp_path) == before


@pytest.fixture
def capped(program):
    """A memory cap of 2 GB."""
    if b"__asan_init" in program.read_bytes():
        pytest.skip("the address sanitizer cannot run under a memory cap")
    return limit(resource.RLIMIT_AS, 2_000_000_000)


def test_a_gzip_bomb_is_refused(run, tmp_path, capped):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1,2\n" * 1_000_000) * 2000)
    assert "limit" in run("cluster", "bomb.gz", "--lambda", 1, expect=2, **capped).stderr
    assert "not a JSON object" in run("verify", "bomb.gz", expect=2, **capped).stderr


@pytest.mark.parametrize(
    ("start", "again"),
    [
        (b'{"weights": [', b"1,"),
        (b'{"test": "', b"ab"),
        (b'{"ranges": [{"knots": [', b"{},"),
    ],
)
def test_a_certificate_that_never_ends_is_refused(run, tmp_path, capped, start, again):
    bomb = gzip.compress(start) + gzip.compress(again * 2_000_000) * 2000
    (tmp_path / "bomb.gz").write_bytes(bomb)
    assert "needs about" in run("verify", "bomb.gz", expect=2, **capped).stderr


def test_sparse_rows_cannot_ask_for_all_memory(run, tmp_path, capped):
    attributes = "".join(f"@attribute a{j} real\n" for j in range(20_000))
    (tmp_path / "wide.arff").write_text(f"@relation r\n{attributes}@data\n" + "{}\n" * 100_000)
    assert "limit" in run("cluster", "wide.arff", "--lambda", 1, expect=2, **capped).stderr


def test_a_graph_too_large_is_refused(run, capped):
    run("generate", "moons", "--points", 50_000, "--output", "big.csv")
    options = ("--columns", "x1,x2", "--graph", "complete", "--phi", 1, "--lambda", 1e-5)
    assert "memory" in run("cluster", "big.csv", *options, expect=2, **capped).stderr
