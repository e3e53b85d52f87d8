"""Turns the weights and graphs that Python users have into the arrays that the library takes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import unmasked
from ._core import InputError
from ._embedding import Embedding, check_distances, embed_distances, embed_sparse
from ._graph import read_edges


@dataclass(frozen=True)
class Data:
    """The rows of positive weight, and the caller's own edges among them, if any."""

    kept: NDArray[np.bool_]
    embedding: Embedding
    cosine: bool
    weights: NDArray[np.float64]
    graph: str
    edges: NDArray[np.int32]
    edge_weights: NDArray[np.float64]

    @property
    def points(self) -> NDArray[np.float64]:
        return self.embedding.points

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """Gives the library's errors the caller's row numbers."""
        try:
            yield
        except InputError as error:
            raise InputError(self.with_row_numbers(str(error))) from None

    def with_row_numbers(self, message: str) -> str:
        """The library's messages count only the rows that were kept."""
        return _core.with_row_numbers(message, np.flatnonzero(self.kept).astype(np.int32))

    def warnings(self) -> list[str]:
        if self.embedding.is_rotated:
            return self.embedding.warnings
        return [
            f"{self.with_row_numbers(f'row {row}')}, column {column}: {warning}"
            for row, column, warning in _core.find_huge_cells(self)
        ]


def make_data(table: Any, sample_weight: ArrayLike | None, graph: Any, metric: object) -> Data:
    """The table is an array of doubles, or a matrix of them in CSR form."""
    rows = table.shape[0]
    weights = _read_weights(sample_weight, rows)
    kept = weights > 0
    if isinstance(graph, str):
        if graph not in ("auto", "knn", "complete"):
            raise InputError(
                f"graph must be 'auto', 'knn', 'complete' or your own edges, not {graph!r}"
            )
        kind, edges = graph, np.empty((0, 3))
    else:
        kind, edges = "edges", read_edges(graph, rows)
    ends = edges[:, :2].astype(np.intp)
    usable = kept[ends].all(axis=1)
    position = np.cumsum(kept, dtype=np.int32) - 1
    embedding = _embed(table, kept, metric)
    return Data(
        kept,
        embedding,
        metric == "cosine",
        weights[kept],
        kind,
        position[ends[usable]],
        edges[usable, 2],
    )


def _embed(table: Any, kept: NDArray[np.bool_], metric: object) -> Embedding:
    if not isinstance(metric, str) or metric not in ("euclidean", "cosine", "precomputed"):
        raise InputError(f"metric must be 'euclidean', 'cosine' or 'precomputed', not {metric!r}")
    if metric == "precomputed":
        if scipy.sparse.issparse(table):
            raise InputError(
                "precomputed distances cannot be sparse; give a sparse graph as graph="
            )
        check_distances(table)
        return embed_distances(table[np.ix_(kept, kept)])
    return embed_sparse(table[kept]) if scipy.sparse.issparse(table) else Embedding(table[kept])


def _read_weights(sample_weight: ArrayLike | None, rows: int) -> NDArray[np.float64]:
    given = 1 if sample_weight is None else unmasked("sample_weight", sample_weight)
    weights = np.asarray(given, dtype=np.float64)
    if weights.ndim == 0:
        weights = np.full(rows, weights)
    if weights.shape != (rows,):
        raise InputError(f"sample_weight must have the shape ({rows},), not {weights.shape}")
    bad = np.flatnonzero(~np.isfinite(weights) | (weights < 0))
    if bad.size:
        raise InputError(
            f"sample_weight must be finite and not negative, but row {bad[0]} has {weights[bad[0]]}"
        )
    if not weights.any():
        raise InputError("sample_weight is zero for every row")
    return weights
