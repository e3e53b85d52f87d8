"""C++, Python and the program give the same labels and notices for the same request."""

import json
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import sonclust

KINDS = ["amber", "blue", "green"]


def draw_frame(random, options):
    """A few blobs, with some of the flaws that draw a notice."""
    rows, width = int(random.integers(40, 130)), int(random.choice([1, 2, 3, 8]))
    groups = random.integers(3, size=rows)
    points = 6 * random.normal(size=(3, width))[groups] + random.normal(size=(rows, width))
    if width > 1 and random.random() < 0.12:
        options["metric"] = "precomputed"
        distances = cdist(points, points, random.choice(["euclidean", "cityblock"]))
        return pd.DataFrame(distances).add_prefix("to")
    frame = pd.DataFrame(points).add_prefix("x")
    if random.random() < 0.2:
        frame["x0"] *= 1000
    if random.random() < 0.1:
        frame.loc[random.integers(rows), "x0"] = 9.96921e36
    if random.random() < 0.15:
        frame["label"] = groups.astype(float)
    if random.random() < 0.15:
        frame["counter"] = np.arange(rows, dtype=float)
    if width > 1 and random.random() < 0.4:
        frame.loc[random.choice(rows, 4), "x1"] = np.nan
        options[str(random.choice(["impute", "drop_incomplete"]))] = True
    if random.random() < 0.25:
        frame["kind"] = np.array(KINDS)[groups]
        options["categorical"] = "kind"
    if random.random() < 0.35:
        options["standardize"] = True
    if width > 1 and random.random() < 0.15:
        options["metric"] = "cosine"
    return frame


def draw_edges(random, rows):
    """A broken ring, with a loop, a zero and a repeat."""
    ring = [[i, i + 1, 1.0] for i in range(rows - 1) if random.random() > 0.02]
    return [*ring, [3, 3, 1.0], [2, 9, 0.0], [ring[0][1], ring[0][0], 1.0]]


def draw_request(seed):
    random = np.random.default_rng(seed)
    options = {}
    frame = draw_frame(random, options)
    goals = [{}, {"clusters": int(random.integers(1, 5))}, {"lambda": 10 ** random.uniform(-2, 1)}]
    options |= goals[random.integers(3)]
    if "clusters" in options and random.random() < 0.3:
        options["min_size"] = 5
    graphs = [{"graph": name} for name in ("knn", "auto", "complete", "diffusion", "best")]
    graphs += [{"knn": 4}, {"edges": draw_edges(random, len(frame))}]
    options |= graphs[random.integers(len(graphs))]
    if "lambda" in options and random.random() < 0.3:
        options["solver"] = str(random.choice(["mty", "mehrotra"]))
    weights = None
    if options.get("metric") != "precomputed" and random.random() < 0.3:
        weights = random.choice([0.0, 1, 1, 1, 2, 5], len(frame))
    if "lambda" not in options and random.random() < 0.2:
        options["reweight"] = True
    if "graph" in options and random.random() < 0.1:
        options["graph"] = "chain"
    return frame, weights, options


def essentials(notices):
    return [
        tuple(notice[key] for key in ("code", "rows", "column", "option")) for notice in notices
    ]


def from_cpp(program, frame, weights, options):
    columns = [{"name": name} for name in frame]
    if "kind" in frame:
        columns[-1]["categories"] = KINDS
        frame = frame.assign(kind=frame["kind"].map(KINDS.index))
    cells = [[None if np.isnan(cell) else cell for cell in row] for row in frame.values.tolist()]
    request = options | {"cells": cells, "columns": columns}
    if weights is not None:
        request["weights"] = weights.tolist()
    driver = program.parent / "tests" / "fit_driver"
    answer = json.loads(subprocess.check_output([driver], input=json.dumps(request), text=True))
    return answer | {"notices": essentials(answer["notices"])}


def from_python(frame, weights, options):
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        result = sonclust.cluster(frame, weights=weights, **options)
    assert [str(w.message) for w in issued] == [n.text for n in result.notices if n.is_warning]
    spelled = {None: None, "lam": "lambda"}
    return {
        "labels": result.labels.tolist(),
        "notices": [
            (n.code, list(n.rows), n.column, spelled.get(n.option, str(n.option).replace("_", "-")))
            for n in result.notices
        ],
        "status": result.status,
        "lambda": result.lam,
        "route": result.route,
        "method": result.method,
    }


def from_program(run, folder, frame, weights, options):
    if weights is not None:
        frame, options = frame.assign(mass=weights), options | {"weights": "mass"}
    frame.to_csv(folder / "data.csv", index=False)
    if "edges" in options:
        edges = pd.DataFrame(options["edges"], columns=["i", "j", "weight"])
        edges.to_csv(folder / "edges.csv", index=False)
        options = options | {"edges": "edges.csv"}
    arguments = []
    for name, value in options.items():
        arguments += [f"--{name.replace('_', '-')}", *([] if value is True else [value])]
    ran = run("cluster", "data.csv", *arguments, "-o", "out.csv", "--report", "-", expect=None)
    assert ran.returncode in (0, 1), ran.stderr
    report, written = json.loads(ran.stdout), pd.read_csv(folder / "out.csv")
    labels = np.full(len(frame), -1)
    labels[written["row"]] = written["cluster"]
    answer = {key: report[key] for key in ("status", "lambda", "route", "method")}
    return answer | {"labels": labels.tolist(), "notices": essentials(report["notices"])}


@pytest.mark.parametrize("first_seed", [0, 40, 80])
def test_every_front_end_gives_the_same_answer(first_seed, program, run, tmp_path):
    codes = set()
    for seed in range(first_seed, first_seed + 40):
        request = draw_request(seed)
        answer = from_cpp(program, *request)
        assert from_python(*request) == answer, f"Python differs for seed {seed}"
        assert from_program(run, tmp_path, *request) == answer, f"the program differs for {seed}"
        codes |= {code for code, *_ in answer["notices"]}
    assert len(codes) >= 10, "the requests should draw many kinds of notice"
