"""Reads CBF files, so that the peers owe nothing to our reader."""

import gzip
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp


@dataclass
class Program:
    """Minimise x'Px/2 + c'x with b - Ax in zero, then non-negative, then second-order cones."""

    p: Any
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
        p=sp.csc_matrix((n, n)),
        c=sense * coordinates(blocks.get("OBJACOORD", []), (n,)),
        a=sp.csc_matrix(-mixing @ rows),
        b=mixing @ offsets,
        zero=len(groups["L="]),
        nonnegative=len(groups["L"]),
        second_order=sizes,
        sense=sense,
        constant=float(blocks.get("OBJBCOORD", ["0"])[0]),
    )
