"""sonclust solve."""

import gzip
import json
import signal
import subprocess

import pytest

# Maximise 3 x0 + 4 x1 + 10 in the unit disc, with x1 - 0.6 <= 0. The answer is (0.8, 0.6).
DISC = """VER
1
OBJSENSE
MAX
VAR
2 1
F 2
CON
4 2
Q 3
L- 1
OBJACOORD
2
0 3
1 4
OBJBCOORD
10
ACOORD
3
1 0 1
2 1 1
3 1 1
BCOORD
2
0 1
3 -0.6
"""


@pytest.fixture
def solve(run, tmp_path):
    def solve_text(text, *options, expect=0):
        (tmp_path / "p.cbf").write_text(text)
        run("solve", "p.cbf", "--report", "r.json", "--solution", "s.json", *options, expect=expect)
        return [json.loads((tmp_path / name).read_text()) for name in ("r.json", "s.json")]

    return solve_text


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--solver", "mty"],
        ["--solver", "mty-narrow"],
        ["--form", "quasi-definite", "--threads", "2"],
    ],
)
def test_answers_in_the_terms_of_the_file(solve, options):
    report, solution = solve(DISC, *options)
    assert report["status"] == solution["status"] == "optimal"
    assert report["objective"] == pytest.approx(14.8, rel=1e-7)
    assert report["dual_objective"] == pytest.approx(14.8, rel=1e-7)
    assert report["iterations"] > 0 and report["seconds"] > 0
    assert (report["attempt"], report["attempts"]) == ("equilibrated", 1)
    assert solution["x"] == pytest.approx([0.8, 0.6], abs=1e-6)
    assert solution["y"] == pytest.approx([3.75, -3, -2.25, -1.75], abs=1e-3)


def test_infeasibility_comes_with_its_proof(solve):
    report, solution = solve(DISC.replace("3 -0.6", "3 2"))
    assert report["status"] == "primal_infeasible"
    assert report["objective"] is None and solution["x"] is None
    y = solution["y"]
    assert y[0] >= abs(complex(y[1], y[2])) and y[3] <= 0
    assert [y[1], y[2] + y[3], y[0] + 2 * y[3]] == pytest.approx([0, 0, -1], abs=1e-7)


def test_unboundedness_comes_with_its_ray(solve):
    report, solution = solve(DISC.replace("Q 3", "F 3"))
    assert report["status"] == "dual_infeasible"
    x = solution["x"]
    assert solution["y"] is None and x[1] <= 1e-8
    assert 3 * x[0] + 4 * x[1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "status"),
    [(["--max-iterations", "2"], "iteration_limit"), (["--time-limit", "0"], "time_limit")],
)
def test_a_limit_still_writes_the_best_point(solve, options, status):
    report, solution = solve(DISC, *options, expect=3)
    assert report["status"] == solution["status"] == status
    assert len(solution["x"]) == 2


def test_a_looser_tolerance_stops_sooner(solve):
    assert solve(DISC, "--tolerance", "1e-2")[0]["iterations"] < solve(DISC)[0]["iterations"]


def test_results_go_to_standard_output_and_the_log_to_standard_error(run, tmp_path):
    (tmp_path / "p.cbf.gz").write_bytes(gzip.compress(DISC.encode()))
    result = run("solve", "p.cbf.gz")
    assert result.stdout.startswith("status: optimal\nobjective: 14.")
    assert "dual objective" in result.stderr
    piped = run("solve", "-", "--quiet", "--report", "-", input=DISC)
    assert json.loads(piped.stdout)["status"] == "optimal" and piped.stderr == ""


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (DISC + "INT\n1\n0\n", [], "line 27: integer variables"),
        (DISC.replace("1 4", "1 four"), [], "line 15"),
        (DISC, ["--solver", "admm"], "--solver"),
        (DISC, ["--tolerance", "0"], "--tolerance"),
        (DISC, ["--solution", "p.cbf"], "--solution"),
    ],
    ids=["integers", "syntax", "admm", "tolerance", "overwrite"],
)
def test_bad_input_touches_no_file(run, tmp_path, text, options, cause):
    (tmp_path / "p.cbf").write_text(text)
    (tmp_path / "r.json").write_text("precious")
    result = run("solve", "p.cbf", "--report", "r.json", *options, expect=2)
    assert cause in result.stderr
    assert (tmp_path / "r.json").read_text() == "precious"
    assert (tmp_path / "p.cbf").read_text() == text


# Maximise 8 x + 10 y + 5 with 0.3 x + 0.7 y <= 120, 100 <= x + y <= 300, and x <= 250.
BLEND = """NAME blend
OBJSENSE
    MAX
ROWS
 N profit
 L "oil"
 G t\xf4tal
COLUMNS
 x profit 8 "oil" 0.3
 x t\xf4tal 1
 y profit 10 "oil" 0.7
 y t\xf4tal 1
RHS
 B "oil" 120 t\xf4tal 100
 B profit -5
RANGES
 R t\xf4tal 200
BOUNDS
 UP B x 250
ENDATA
"""


def test_answers_an_mps_file_in_its_own_terms(run, tmp_path):
    (tmp_path / "p.mps.gz").write_bytes(gzip.compress(BLEND.encode("latin-1")))
    solution = json.loads(run("solve", "p.mps.gz", "--solution", "-").stdout)
    assert solution["objective"] == pytest.approx(2555)
    assert solution["x"] == pytest.approx([225, 75], rel=1e-6)
    assert solution["y"] == pytest.approx([5, 6.5], rel=1e-6)
    assert solution["variables"] == ["x", "y"]
    assert solution["constraints"] == ['"oil"', "t\ufffdtal"]


def test_a_doubtful_mps_file_is_solved_with_a_warning_and_an_lp_file_refused(run):
    result = run("solve", "-", "--quiet", input=BLEND.replace("x 250", "x -1"))
    assert result.stdout.startswith("status: primal_infeasible")
    assert result.stderr.startswith("warning: line 19: the upper bound of 'x' is negative")
    assert "LP files" in run("solve", "-", input="Minimize\n x\nEnd\n", expect=2).stderr


# The optima are those that HiGHS finds.
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("2821-qmatrix", -6),
        ("afiro", -464.7531429),
        ("blending", -3200),
        ("e226", -11.63892907),
        ("galenet", None),
        ("qjh", -5.25),
        ("qjh_quadobj", -5.25),
        ("stair", -251.2669512),
    ],
)
def test_public_mps_files(run, shared, name, optimum):
    result = run("solve", shared / "programs/mps" / f"{name}.mps", "--report", "-")
    report = json.loads(result.stdout)
    assert report["status"] == ("primal_infeasible" if optimum is None else "optimal")
    assert report["objective"] == (None if optimum is None else pytest.approx(optimum, rel=1e-7))


def test_ctrl_c_writes_the_best_point(program, tmp_path):
    n = 20000  # With narrow steps, x >= b takes many iterations for this many different b.
    (tmp_path / "p.cbf").write_text(
        f"VER\n1\nOBJSENSE\nMIN\nVAR\n{n} 1\nL+ {n}\nCON\n{n} 1\nL+ {n}\n"
        + f"OBJACOORD\n{n}\n"
        + "".join(f"{k} 1\n" for k in range(n))
        + f"ACOORD\n{n}\n"
        + "".join(f"{k} {k} 1\n" for k in range(n))
        + f"BCOORD\n{n}\n"
        + "".join(f"{k} {-(1.0005**k)}\n" for k in range(n))
    )
    command = [program, "solve", "p.cbf", "--solver", "mty-narrow", "--report", "r.json"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert "objective" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=60)
    assert process.returncode == 3
    assert json.loads((tmp_path / "r.json").read_text())["status"] == "interrupted"
