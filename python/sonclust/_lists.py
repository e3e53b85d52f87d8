"""Reads the caller's own lists of nearest neighbours."""

import os
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._arrays import unmasked
from ._core import InputError


class Lists(NamedTuple):
    """Row i lists ``rows[starts[i]:starts[i + 1]]``. The library checks what they name."""

    starts: NDArray[np.int64]
    rows: NDArray[np.int32]


def read_lists(given: Any) -> Lists | str | None:
    """Takes the name of a file, an array or a list of lists of indices, or a sparse matrix."""
    if given is None:
        return None
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    if scipy.sparse.issparse(given):
        if given.ndim != 2 or given.shape[0] != given.shape[1]:
            raise InputError(f"a sparse neighbor_lists must be square, not {given.shape}")
        matrix = given.tocsr()  # A stored zero is a neighbour at no distance.
        starts, rows = matrix.indptr, matrix.indices
    elif isinstance(given, list | tuple) and all(np.ndim(one) == 1 for one in given):
        starts = np.cumsum([0, *map(len, given)])
        rows = np.concatenate([[], *given])
    elif isinstance(given, tuple) or np.ndim(given) != 2:
        raise InputError(
            "neighbor_lists must hold a list of indices for each row, and no distances"
        )
    else:
        table = np.asarray(unmasked("neighbor_lists", given))
        starts, rows = np.arange(len(table) + 1) * table.shape[1], table.ravel()
    if rows.dtype.kind not in "iuf" or len(starts) < 2:
        raise InputError("neighbor_lists must hold row numbers")
    bad = np.flatnonzero((rows != np.floor(rows)) | (np.abs(rows) >= 2**31))
    if bad.size:
        row = np.searchsorted(starts, bad[0], side="right") - 1
        raise InputError(
            f"the list of neighbours of row {row} has {rows[bad[0]]}, which is no row number; "
            "give indices, or the distances as a sparse matrix"
        )
    return Lists(starts.astype(np.int64), rows.astype(np.int32))
