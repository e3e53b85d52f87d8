"""Times proofs on chains and grids at a given lambda, beside tools that prove nothing.

Our time is the whole process, from a .npy file. A peer's is only its call.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from runs import ROOT, Ours, Runner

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


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """The median seconds of three calls, and a result."""
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = call(*arguments, **options)
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[1], result


def prove(runner: Runner, values: Values, graph: str, lam: float) -> Ours:
    data = runner.scratch / "values.npy"
    np.save(data, values)
    ours = runner.run("cluster", data, "--graph", graph, "--lambda", lam, repeats=3)
    print(f"{graph} {values.shape}, lambda {lam}: {ours}", flush=True)
    return ours


def one_feature(runner: Runner) -> None:
    import prox_tv

    cases = [(signal(1_000_000), "chain", prox_tv.tv1_1d, lam) for lam in (3.3, 100)]
    cases += [(image(512), "grid", prox_tv.tv1_2d, lam) for lam in (3.3, 20, 100)]
    for values, graph, peer, lam in cases:
        ours = prove(runner, values, graph, lam)
        seconds, x = timed(peer, values, lam)
        jumps = sum(np.abs(np.diff(x, axis=axis)).sum() for axis in range(x.ndim))
        excess = (np.sum((x - values) ** 2) / 2 + lam * jumps) / ours.report["objective"] - 1
        print(f"  {ours.seconds / seconds:.1f} times prox_tv, whose objective is {excess:.0e} more")


def photographs(runner: Runner) -> None:
    from skimage import data, transform
    from skimage.restoration import denoise_tv_chambolle

    random = np.random.default_rng(1)
    for name in "astronaut", "chelsea", "rocket":  # Only the first was tuned on.
        seconds = []
        for side in 256, 512:
            clean = transform.resize(getattr(data, name)(), (side, side), anti_aliasing=True)
            noisy = clean + 0.1 * random.normal(size=clean.shape)
            seconds.append(prove(runner, noisy, "grid", 0.1).seconds)
            peer, _ = timed(denoise_tv_chambolle, noisy, 0.1, channel_axis=-1)
            print(f"  {name}: {seconds[-1] / peer:.0f} times Chambolle's method")
        print(f"  four times the pixels take {seconds[1] / seconds[0]:.1f} times as long")


def segments(samples: int, features: int, count: int) -> Values:
    random = np.random.default_rng(1)
    levels = random.normal(size=(count, features))[np.arange(samples) * count // samples]
    return np.asarray(levels + random.normal(size=levels.shape))


def chains(runner: Runner) -> None:
    import ruptures

    for count, lam in (20, 20), (1000, 20), (1000, 5):
        values = segments(100_000, 5, count)
        ours = prove(runner, values, "chain", lam)
        peer = ruptures.KernelCPD("linear").fit(values)
        seconds, _ = timed(peer.predict, pen=6 * np.log(len(values)))
        print(f"  {count} segments: {ours.seconds / seconds:.2f} times PELT")
    tenth, whole = (prove(runner, segments(n, 50, 20), "chain", 70) for n in (10_000, 100_000))
    print(f"  ten times the samples take {whole.seconds / tenth.seconds:.1f} times as long")


def main() -> None:
    parts = {"photographs": photographs, "chains": chains, "one-feature": one_feature}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--only", choices=parts, action="append")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name](Runner(arguments.program, ROOT, Path(scratch)))


if __name__ == "__main__":
    main()
