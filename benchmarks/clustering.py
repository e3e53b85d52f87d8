"""Times certified clustering beside ECOS and Clarabel, and against itself at several sizes.

Our time is the whole process: reading, the graph, the solve, the proof and the output. A peer's is
what it reports for its own set-up and solve, in the fastest of the forms in peers.py.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from peers import FORMS
from runs import ROOT, Ours, Runner, measure

COMPLETE = ["--graph", "complete", "--weights", "weight"]
NEIGHBOURS = ["--knn", "10", "--phi", "0.5"]


class Bench(Runner):
    def moons(self, points: int, case: str | None = None) -> Path:
        """A reference case if there is one, and otherwise a sample of the same size."""
        if case and (reference := self.shared / "cases" / case / "points.csv").exists():
            return reference
        path = self.scratch / f"moons-{points}.csv"
        if not path.exists():
            command = [self.program, "generate", "moons", "--points", points, "--seed", 1]
            path.write_text(measure(command).output)
        return path

    def cluster(self, data: Path, model: list[str], lam: float, repeats: int = 1) -> Ours:
        options = [*model, "--columns", "x1,x2", "--lambda", lam]
        return self.run("cluster", data, *options, repeats=repeats)

    def export(self, data: Path, model: list[str], lam: float) -> Path:
        """The very graph that we use, for the peers."""
        edges_file = self.scratch / "edges.csv"
        self.cluster(data, [*model, "--save-edges", str(edges_file)], lam)
        table = np.genfromtxt(data, delimiter=",", names=True)
        edges = np.loadtxt(edges_file, delimiter=",", skiprows=1)
        path = self.scratch / "model.npz"
        np.savez(
            path,
            points=np.column_stack([table["x1"], table["x2"]]),
            weights=table["weight"] if "--weights" in model else np.ones(len(table)),
            ends=edges[:, :2].astype(np.int64),
            capacities=lam * edges[:, 2],
        )
        return path

    def beside_peers(self, data: Path, model: list[str], lam: float) -> None:
        exported = self.export(data, model, lam)
        ours = self.cluster(data, model, lam, repeats=5)
        print(f"  sonclust: {ours}", flush=True)
        fastest: dict[str, float] = {}
        for form in FORMS:
            peer = measure([sys.executable, Path(__file__).with_name("peers.py"), form, exported])
            result = json.loads(peer.output)
            excess = result["objective"] / ours.report["objective"] - 1
            print(
                f"  {form}: {result['seconds']:.2f} s, {peer.megabytes:.0f} MB, "
                f"objective above ours by {excess:.0e}",
                flush=True,
            )
            name = form.split(",")[0]
            fastest[name] = min(fastest.get(name, np.inf), result["seconds"])
        for name, seconds in fastest.items():
            print(f"  {name} / sonclust = {seconds / ours.seconds:.1f}")


def dense(bench: Bench) -> None:
    """500 half-moon points, complete graph, lambda 0.0088"""
    bench.beside_peers(bench.moons(500, "moons-500"), COMPLETE, 0.0088)


def sparse(bench: Bench) -> None:
    """10,000 half-moon points, 10 neighbours, lambda 2"""
    bench.beside_peers(bench.moons(10_000, "moons-10k-knn"), NEIGHBOURS, 2)


def growth(bench: Bench) -> None:
    """Half moons, 10 neighbours, lambda 2"""
    small = bench.cluster(bench.moons(20_000), NEIGHBOURS, 2, repeats=5)
    large = bench.cluster(bench.moons(200_000), NEIGHBOURS, 2, repeats=3)
    print(f"  20,000 points: {small}\n  200,000 points: {large}")
    print(f"  200,000 / 20,000 = {large.seconds / small.seconds:.1f}")


def large(bench: Bench) -> None:
    """A million half-moon points with 10 neighbours, and 3,000 on the complete graph"""
    print(f"  1,000,000 points: {bench.cluster(bench.moons(1_000_000), NEIGHBOURS, 2)}", flush=True)
    print(f"  3,000 points: {bench.cluster(bench.moons(3_000), COMPLETE, 0.0014)}", flush=True)


def admm(bench: Bench) -> None:
    """Half moons on the complete graph, against --solver admm"""
    for points, lam in ((200, 0.02), (500, 0.005), (500, 0.0088), (500, 0.011)):
        data = bench.moons(points, f"moons-{points}")
        default = bench.cluster(data, COMPLETE, lam, repeats=7)
        other = bench.cluster(data, [*COMPLETE, "--solver", "admm"], lam, repeats=7)
        print(f"  {points} points, lambda {lam}: {default}")
        print(f"  default / ADMM = {default.seconds / other.seconds:.2f}", flush=True)


def wide(bench: Bench) -> None:
    """Wide data, on given graphs"""
    for case, lam in (("libras-edges", 0.3), ("pendigits-edges", 90)):
        folder = bench.shared / "cases" / case
        if not folder.exists():
            print(f"  {case}: skipped, since the reference data is absent")
            continue
        options = ["--edges", folder / "edges.csv", "--lambda", lam]
        print(f"  {case}: {bench.run('cluster', folder / 'points.csv', *options)}", flush=True)


def paths(bench: Bench) -> None:
    """Paths, against separate solves"""
    data = bench.moons(10_000, "moons-10k-knn")
    values = [float(f"{lam:.3g}") for lam in np.geomspace(0.2, 5, 50)]
    options = [*NEIGHBOURS, "--columns", "x1,x2", "--lambdas", ",".join(map(str, values))]
    path = bench.run("path", data, *options, repeats=3)
    separate = sum(bench.cluster(data, NEIGHBOURS, lam).seconds for lam in values)
    print(f"  50 levels of 10,000 points: {path.seconds:.2f} s, {path.report['status']}")
    print(f"  path / 50 separate solves = {path.seconds / separate:.2f}", flush=True)

    data = bench.moons(200, "moons-200")
    path = bench.run("path", data, *COMPLETE, "--columns", "x1,x2")
    fusions = path.report["fusions"]
    values = list(np.linspace(fusions[0]["lower"], fusions[-1]["upper"], 12)[1:-1])
    single = np.mean([bench.cluster(data, COMPLETE, lam).seconds for lam in values])
    widest = max(fusion["upper"] / fusion["lower"] - 1 for fusion in fusions)
    print(f"  {len(fusions)} fusions of 200 points, to {widest:.1e}: {path.seconds:.2f} s")
    print(f"  path / one solve = {path.seconds / single:.0f}")


PARTS = {part.__name__: part for part in (dense, sparse, growth, large, admm, wide, paths)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "sonclust")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.program, arguments.shared, Path(scratch))
        for name in arguments.only:
            print(PARTS[name].__doc__, flush=True)
            PARTS[name](bench)


if __name__ == "__main__":
    main()
