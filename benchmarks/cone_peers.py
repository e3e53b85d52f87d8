"""Solves one CBF file with ECOS or Clarabel and prints a line of JSON; run by cone_programs.py.

The file is read here, not by sonclust, so that the peers owe nothing to our reader.
"""

import gzip
import json
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import ecos
import numpy as np
import scipy.sparse as sp


@dataclass
class Program:
    """Minimise c'x with b - Ax in zero, then non-negative, then second-order cones."""

    c: Any
    a: Any
    b: Any
    zero: int
    nonnegative: int
    second_order: list[int]
    sense: float
    constant: float


def read_blocks(path: Path) -> dict[str, list[str]]:
    """The words that follow each keyword."""
    keywords = {"VER", "OBJSENSE", "VAR", "CON", "OBJACOORD", "OBJBCOORD", "ACOORD", "BCOORD"}
    blocks: dict[str, list[str]] = {}
    words: list[str] = []
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        for line in lines:
            if line.strip() in keywords:
                words = blocks[line.strip()] = []
            elif not line.startswith("#"):
                words.extend(line.split())
    return blocks


def coordinates(words: list[str], shape: tuple[int, ...]) -> Any:
    table = np.array(words[1:], dtype=float).reshape(-1, len(shape) + 1)
    indices = table[:, :-1].astype(int).T
    if len(shape) == 1:
        return np.bincount(indices[0], table[:, -1], shape[0]).astype(float)
    return sp.csr_matrix((table[:, -1], tuple(indices)), shape)


def read_program(path: Path) -> Program:
    blocks = read_blocks(path)
    variables, constraints = blocks["VAR"], blocks.get("CON", ["0", "0"])
    n, m = int(variables[0]), int(constraints[0])
    rows = sp.vstack([coordinates(blocks.get("ACOORD", []), (m, n)), sp.identity(n)])
    offsets = np.concatenate([coordinates(blocks.get("BCOORD", []), (m,)), np.zeros(n)])

    mixing = sp.identity(m + n, format="lil")
    groups: dict[str, list[int]] = {"F": [], "L=": [], "L": [], "Q": []}
    sizes, first = [], 0
    cones = constraints[2:] + variables[2:]
    for name, size in zip(cones[::2], map(int, cones[1::2]), strict=True):
        members = range(first, first + size)
        groups[name if name in groups else name[0]].extend(members)
        if name == "L-":
            mixing[members, members] = -1
        if name == "QR":
            mixing[first : first + 2, first : first + 2] = np.array([[1, 1], [1, -1]]) / 2**0.5
        if name[0] == "Q":
            sizes.append(size)
        first += size
    mixing = mixing.tocsr()[groups["L="] + groups["L"] + groups["Q"]]
    sense = -1.0 if blocks["OBJSENSE"] == ["MAX"] else 1.0
    return Program(
        c=sense * coordinates(blocks.get("OBJACOORD", []), (n,)),
        a=sp.csc_matrix(-mixing @ rows),
        b=mixing @ offsets,
        zero=len(groups["L="]),
        nonnegative=len(groups["L"]),
        second_order=sizes,
        sense=sense,
        constant=float(blocks.get("OBJBCOORD", ["0"])[0]),
    )


Answer = tuple[str, float, int]  # Status, objective of the minimisation, iterations.


def prepare_ecos(program: Program) -> Callable[[], Answer]:
    k = program.zero
    inequalities = (program.a[k:].tocsc(), program.b[k:])
    equalities = (program.a[:k].tocsc(), program.b[:k]) if k else ()
    dims = {"l": program.nonnegative, "q": program.second_order}
    names = {0: "optimal", 1: "primal_infeasible", 2: "dual_infeasible"}

    def solve() -> Answer:
        info = ecos.solve(program.c, *inequalities, dims, *equalities, verbose=False)["info"]
        flag = info["exitFlag"]  # Reduced accuracy adds 10.
        return names.get(flag % 10 if flag >= 0 else flag, "failed"), info["pcost"], info["iter"]

    return solve


def prepare_clarabel(program: Program) -> Callable[[], Answer]:
    cones = [clarabel.ZeroConeT(program.zero), clarabel.NonnegativeConeT(program.nonnegative)]
    cones += [clarabel.SecondOrderConeT(size) for size in program.second_order]
    quadratic = sp.csc_matrix((len(program.c), len(program.c)))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    names = {
        "Solved": "optimal",
        "PrimalInfeasible": "primal_infeasible",
        "DualInfeasible": "dual_infeasible",
    }

    def solve() -> Answer:
        data = (quadratic, program.c, program.a, program.b, cones)
        result = clarabel.DefaultSolver(*data, settings).solve()
        status = names.get(str(result.status).removeprefix("Almost"), "failed")
        return status, result.obj_val, result.iterations

    return solve


def convert(source: Path, target: Path) -> None:
    program = read_program(source)
    a = program.a
    fields = vars(program) | {"a": a.data, "indices": a.indices, "indptr": a.indptr}
    np.savez(target, **fields)


def load(path: Path) -> Program:
    fields = dict(np.load(path))
    arrays = tuple(fields.pop(name) for name in ("a", "indices", "indptr"))
    c, b = fields.pop("c"), fields.pop("b")
    a = sp.csc_matrix(arrays, (len(b), len(c)))
    return Program(c=c, a=a, b=b, **{name: value.tolist() for name, value in fields.items()})


def run(peer: str, path: Path) -> None:
    program = load(path)
    solve = {"ecos": prepare_ecos, "clarabel": prepare_clarabel}[peer](program)
    kilobytes_before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.perf_counter()
    status, objective, iterations = solve()
    report = {
        "seconds": time.perf_counter() - start,
        "status": status,
        "objective": program.sense * objective + program.constant,
        "iterations": iterations,
        "kilobytes_before": kilobytes_before,
    }
    print(json.dumps(report))


if __name__ == "__main__":
    if sys.argv[1] == "convert":
        convert(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        run(sys.argv[1], Path(sys.argv[2]))
