"""Turns the weights and graphs that Python users have into the arrays that the library takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError


@dataclass(frozen=True)
class Data:
    """The rows of positive weight, and the caller's own edges among them, if any."""

    kept: NDArray[np.bool_]
    points: NDArray[np.float64]
    weights: NDArray[np.float64]
    graph: str
    edges: NDArray[np.int32]
    edge_weights: NDArray[np.float64]

    def with_row_numbers(self, message: str) -> str:
        """The library's messages count only the rows that were kept."""
        return _core.with_row_numbers(message, np.flatnonzero(self.kept).astype(np.int32))

    def warnings(self) -> list[str]:
        return [
            f"{self.with_row_numbers(f'row {row}')}, column {column}: {warning}"
            for row, column, warning in _core.find_huge_cells(self)
        ]


def make_data(points: NDArray[np.float64], sample_weight: ArrayLike | None, graph: Any) -> Data:
    weights = _read_weights(sample_weight, len(points))
    kept = weights > 0
    if isinstance(graph, str):
        if graph not in ("knn", "complete"):
            raise InputError(f"graph must be 'knn', 'complete' or your own edges, not {graph!r}")
        kind, table = graph, np.empty((0, 3))
    else:
        kind, table = "edges", _read_edges(graph, len(points))
    ends = table[:, :2].astype(np.intp)
    usable = kept[ends].all(axis=1)
    position = np.cumsum(kept, dtype=np.int32) - 1
    return Data(kept, points[kept], weights[kept], kind, position[ends[usable]], table[usable, 2])


def _read_weights(sample_weight: ArrayLike | None, rows: int) -> NDArray[np.float64]:
    weights = np.asarray(1 if sample_weight is None else sample_weight, dtype=np.float64)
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


def _read_edges(graph: Any, rows: int) -> NDArray[np.float64]:
    """Rows (i, j, weight) with i < j. The library rejects a pair that is left with two weights."""
    if scipy.sparse.issparse(graph):
        if graph.shape != (rows, rows):
            raise InputError(f"a sparse graph must have the shape {rows, rows}, not {graph.shape}")
        entries = graph.tocsr().tocoo()
        graph = np.column_stack([entries.row, entries.col, entries.data])
    table = np.array(graph, dtype=np.float64)
    if table.shape == (0,):
        table = table.reshape(0, 3)
    if table.ndim != 2 or table.shape[1] != 3:
        raise InputError(
            f"graph must be sparse or have rows (i, j, weight), not the shape {table.shape}"
        )
    ends = table[:, :2]
    bad = np.flatnonzero(~((ends >= 0) & (ends < rows) & (ends == np.floor(ends))).all(axis=1))
    if bad.size:
        raise InputError(f"edge {bad[0]} must join two of the rows 0 to {rows - 1}: {ends[bad[0]]}")
    ends.sort(axis=1)
    return np.unique(table[(ends[:, 0] != ends[:, 1]) & (table[:, 2] != 0)], axis=0)
