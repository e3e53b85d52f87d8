"""Certificates as plain records, and their files."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core


@dataclass(frozen=True, eq=False)
class Model:
    """The numbers that a certificate is about.

    They define the objective ``1/2 sum r_i |x_i - a_i|^2 + lam sum w_ij |x_i - x_j|``.
    """

    points: NDArray[np.float64]
    """The points a, one for each row."""
    weights: NDArray[np.float64]
    """The point weights r."""
    multiplicative: bool
    """Whether the graph is complete with w_ij = r_i r_j. Its edges are then not stored."""
    edges: NDArray[np.int32]
    """A row (i, j) for each edge."""
    edge_weights: NDArray[np.float64]
    merged_into: NDArray[np.int32]
    """Empty, or for each row the first of the identical rows with which it counts as one point."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """A claim about the clusters of a model, with its evidence. Only `verify` can accept it."""

    model: Model = field(repr=False)
    lam: float
    labels: NDArray[np.int32] = field(repr=False)
    claimed: NDArray[np.bool_] = field(repr=False)
    """For each label: are its rows claimed to be exactly one cluster?"""
    test: str
    """The test of the evidence: "polished", "published", "partial", "exact" or "line"."""
    evidence: SimpleNamespace = field(repr=False)
    """The arrays which that test reads."""
    settings: dict[str, Any] | None = field(default=None, repr=False)
    """The solver's options when it was made. They are no part of the claim, or of the file."""
    nearby_shift: float | None = field(default=None, repr=False)
    """A further claim: the labels are exact for a table whose rows are this near to the model's."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the JSON that ``sonclust verify`` reads, gzipped if the name ends in ".gz"."""
        _core.save_certificate(self, path)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Certificate:
        """Reads a certificate file, without checking what it claims."""
        fields = _core.load_certificate(path)
        if fields is None:
            raise _core.InputError(
                f"{os.fsdecode(path)} holds ranges of lambda, and no single proof; "
                "give its name to verify"
            )
        return make_certificate(*fields)


def make_certificate(
    model: dict[str, Any], proof: dict[str, Any], settings: dict[str, Any] | None = None
) -> Certificate:
    evidence = SimpleNamespace(**proof.pop("evidence"))
    return Certificate(model=Model(**model), evidence=evidence, settings=settings, **proof)


@dataclass(frozen=True, eq=False)
class Verdict:
    """The outcome of `verify`. It is true exactly if the certificate is accepted."""

    accepted: bool
    """Whether every claim is proved. A certificate that claims nothing is not accepted."""
    proved: NDArray[np.bool_] = field(repr=False)
    """For each label: are its rows proved to be exactly one cluster?"""
    reason: str
    """If not accepted: which inequality failed, and where."""
    statement: str = ""
    """If accepted: what was proved, at which lambda, and what that was compared with."""
    graph: str | None = None
    """If accepted with data: the graph that gives the certificate's model."""
    ranges: tuple[tuple[float, float, int], ...] = field(default=(), repr=False)
    """For an accepted file of ranges: the two ends of each, and its number of clusters."""

    def __bool__(self) -> bool:
        return self.accepted
