"""Times proofs for one feature, beside total-variation solvers that prove nothing.

Our time is the whole process, from the files of values and edges. A peer's is only its call.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from runs import ROOT, Runner

Values = NDArray[np.float64]


def signal(samples: int) -> Values:
    """Whole numbers: steps of about a thousand samples, under noise."""
    random = np.random.default_rng(1)
    steps = random.integers(0, 100, samples)[np.cumsum(random.random(samples) < 1e-3)]
    return np.asarray(np.round(steps + 10 * random.normal(size=samples)))


def image(side: int) -> Values:
    """Grey levels from 0 to 255: discs on a ramp, under noise."""
    random = np.random.default_rng(1)
    y, x = np.mgrid[:side, :side] / side
    picture = 60 + 80 * x
    for u, v, radius, grey in random.random((20, 4)):
        picture[np.hypot(x - u, y - v) < radius / 5] = 255 * grey
    return np.asarray(np.clip(np.round(picture + 15 * random.normal(size=x.shape)), 0, 255))


def lattice_edges(shape: tuple[int, ...]) -> NDArray[np.intp]:
    cells = np.arange(np.prod(shape)).reshape(shape)
    ends = [
        np.column_stack([np.delete(cells, -1, axis).ravel(), np.delete(cells, 0, axis).ravel()])
        for axis in range(len(shape))
    ]
    return np.concatenate(ends)


def compare(
    runner: Runner, values: Values, lam: float, peer: Callable[[Values, float], Values]
) -> None:
    edges = lattice_edges(values.shape)
    data, graph = runner.scratch / "values.csv", runner.scratch / "edges.csv"
    np.savetxt(data, values.ravel(), fmt="%d")
    np.savetxt(graph, edges, fmt="%d", delimiter=",", header="i,j", comments="")
    ours = runner.run("cluster", data, "--edges", graph, "--lambda", lam)
    start = time.perf_counter()
    x = np.ravel(peer(values, lam))
    seconds = time.perf_counter() - start
    objective = np.sum((x - values.ravel()) ** 2) / 2 + lam * np.abs(np.diff(x[edges])).sum()
    print(f"  {values.shape}, lambda {lam}: {ours}")
    print(
        f"    peer {seconds:.3f} s, objective above ours by "
        f"{objective / ours.report['objective'] - 1:.0e}; "
        f"sonclust / peer = {ours.seconds / seconds:.1f}",
        flush=True,
    )


def main() -> None:
    import prox_tv

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(parser.parse_args().program, ROOT, Path(scratch))
        for lam in (3.3, 100):
            compare(runner, signal(1_000_000), lam, prox_tv.tv1_1d)
        for lam in (3.3, 20, 100):
            compare(runner, image(512), lam, prox_tv.tv1_2d)


if __name__ == "__main__":
    main()
