"""Reads the caller's own graph: a matrix of affinities, dense or sparse, or a list of edges."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._arrays import unmasked
from ._core import InputError

# A matrix counts as symmetric within this share, which allows for single precision.
_ROUNDING = 1e-6


class Graph(NamedTuple):
    """The edges as they were given. The library deals with loops, zeros and repeats."""

    edges: NDArray[np.int32]
    edge_weights: NDArray[np.float64]
    is_matrix: bool


def read_graph(name: str, graph: Any, rows: int) -> Graph:
    if not scipy.sparse.issparse(graph):
        graph = np.asarray(unmasked(name, graph))
    if graph.dtype.kind == "c":
        raise InputError(f"{name} must be real")
    if scipy.sparse.issparse(graph):
        if graph.shape != (rows, rows):
            raise InputError(f"a sparse graph must have the shape {rows, rows}, not {graph.shape}")
        is_matrix = True
    else:
        graph = graph.astype(np.float64)
        is_matrix = _is_matrix(graph, rows)
        if name == "edges" and not is_matrix and graph.shape[1:] == (2,):  # As in a file of edges.
            graph = np.column_stack([graph, np.ones(len(graph))])
    table = _list_entries(graph) if is_matrix else _check_list(name, graph, rows)
    return Graph(table[:, :2].astype(np.int32, order="C"), table[:, 2].copy(), is_matrix)


def _are_rows(ends: NDArray[np.float64], rows: int) -> NDArray[np.bool_]:
    return np.asarray(((ends >= 0) & (ends < rows) & (ends == np.floor(ends))).all(axis=1))


def _is_matrix(array: NDArray[np.float64], rows: int) -> bool:
    if array.shape != (rows, rows):
        return False
    if rows != 3:
        return True
    both_ways = (array != 0) & (array.T != 0)
    if not np.allclose(array[both_ways], array.T[both_ways], rtol=_ROUNDING, atol=0):
        return False
    if not _are_rows(array[:, :2], rows).all():
        return True
    # Nobody would write the three edges of a triangle, and mean a matrix that is not symmetric.
    is_triangle = sorted(np.sort(array[:, :2]).tolist()) == [[0, 1], [0, 2], [1, 2]]
    if is_triangle and array[:, 2].all() and (array != array.T).any():
        return False
    raise InputError(
        "this 3 x 3 graph could be a matrix of affinities, or three edges (i, j, weight); "
        "give it as a scipy.sparse matrix"
    )


def _list_entries(matrix: Any) -> NDArray[np.float64]:
    entries = scipy.sparse.csr_matrix(matrix).tocoo()
    return np.column_stack([entries.row, entries.col, entries.data]).astype(np.float64)


def _check_list(name: str, table: NDArray[np.float64], rows: int) -> NDArray[np.float64]:
    if table.shape == (0,):
        return table.reshape(0, 3)
    if table.ndim != 2 or table.shape[1] != 3:
        raise InputError(
            f"{name} must be a matrix of the shape {rows, rows}, or have rows (i, j, weight), "
            f"not the shape {table.shape}"
        )
    bad = np.flatnonzero(~_are_rows(table[:, :2], rows))
    if bad.size:
        raise InputError(
            f"edge {bad[0]} must join two of the rows 0 to {rows - 1}: {table[bad[0], :2]}"
        )
    return table
