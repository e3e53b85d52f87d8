"""Coordinates for rows that come without them: a wide sparse matrix, or a matrix of distances."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from . import _core
from ._core import InputError

Floats = NDArray[np.float64]

# A sparse matrix of up to this many cells is simply made dense.
SMALL_CELLS = 10**7
# The least that a fit needs, in copies of its coordinates.
COPIES_IN_FIT = 12
# Single precision leaves distances about this far from symmetric, or from Euclidean.
ROUNDING = 1e-5
TOLERATED_DISTORTION = 0.05


@dataclass(frozen=True)
class Embedding:
    points: Floats
    restore: Callable[[Floats], Floats] = np.asarray
    """Takes centroids back to the caller's features, if there are any."""
    is_rotated: bool = False
    """Whether its columns are none of the caller's."""
    warnings: list[str] = field(default_factory=list)


def embed_sparse(matrix: Any) -> Embedding:
    """Keeps all lengths and distances, in no more coordinates than there are rows."""
    rows, columns = matrix.shape
    used = np.unique(matrix.indices)
    _require_memory(rows, min(rows, len(used)), f"a sparse matrix of the shape {matrix.shape}")
    if columns <= rows or rows * columns <= SMALL_CELLS:
        return Embedding(matrix.toarray())
    if len(used) <= rows:
        used = used if len(used) else np.zeros(1, dtype=int)

        def widen(centres: Floats) -> Floats:
            wide = _room_for_centres(len(centres), columns)
            wide[:, used] = centres
            return wide

        return Embedding(matrix[:, used].toarray(), widen)
    return _rotate(matrix)


def _rotate(matrix: Any) -> Embedding:
    """The Cholesky factor of the Gram matrix has the rows in an orthonormal basis of their span."""
    matrix = matrix.copy()
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    firsts, copy_of = _distinct_rows(
        matrix.indices[a:b].tobytes() + matrix.data[a:b].tobytes()
        for a, b in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)
    )
    scale = _power_of_two(matrix.data)
    distinct = matrix[firsts] / scale
    gram = (distinct @ distinct.T).toarray(order="F")
    factor, pivots, rank, _ = scipy.linalg.lapack.dpstrf(gram, lower=True, overwrite_a=True)
    factor = np.tril(factor[:, : max(rank, 1)])
    basis = distinct[pivots[:rank] - 1]
    place = np.argsort(pivots)
    points = factor[place[copy_of]] * scale
    spanning = firsts[pivots[:rank] - 1]

    def restore(centres: Floats) -> Floats:
        wide = _room_for_centres(len(centres), matrix.shape[1])
        if rank:
            lower = points[spanning] / scale
            wide += (basis.T @ scipy.linalg.solve_triangular(lower, centres.T, "T", True)).T
        return wide

    return Embedding(points, restore, is_rotated=True)


def check_distances(distances: Floats) -> None:
    rows, columns = distances.shape
    if rows != columns:
        raise InputError(f"precomputed distances must be square, not of the shape {rows, columns}")
    slack = ROUNDING * np.abs(distances).max()
    flaws = {
        "negative": distances < -slack,
        "not symmetric": np.abs(distances - distances.T) > slack,
        # Distances from inner products lose half their digits near zero.
        "not zero on the diagonal": np.diag(np.diag(distances) > 100 * slack),
    }
    for flaw, cells in flaws.items():
        if cells.any():
            i, j = np.argwhere(cells)[0]
            raise InputError(f"the precomputed distances are {flaw}: row {i}, column {j}")


def embed_distances(distances: Floats) -> Embedding:
    """Classical scaling, which is exact if the distances are those of some points."""
    _require_memory(len(distances), len(distances) // 2, f"{len(distances)} rows of distances")
    firsts, copy_of = _distinct_rows(row.tobytes() for row in distances + 0.0)
    scale = _power_of_two(distances)
    given = distances[np.ix_(firsts, firsts)] / scale
    given = (given + given.T) / 2
    np.fill_diagonal(given, 0)
    products = -0.5 * given**2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = scipy.linalg.eigh(products, overwrite_a=True, driver="evd")
    # Small eigenvalues are rounding, if there are negative ones of their size.
    noise = np.clip(-2 * values[0], 1e-14 * values[-1], ROUNDING * values[-1])
    kept = np.flatnonzero(values > noise)[::-1]
    if not kept.size:
        return Embedding(np.zeros((len(distances), 1)))
    points = vectors[:, kept] * np.sqrt(values[kept])

    lengths = (points**2).sum(axis=1)
    found = np.sqrt(np.maximum(lengths[:, None] + lengths - 2 * points @ points.T, 0))
    distortion = np.linalg.norm(found - given) / np.linalg.norm(given)
    warnings = [
        f"the distances are not Euclidean, and embedding them changes them by {distortion:.0%}; "
        "the proof is about the embedded points, which are in certificate_.model.points"
    ]
    return Embedding(
        points[copy_of] * scale,
        is_rotated=True,
        warnings=warnings if distortion > TOLERATED_DISTORTION else [],
    )


def _distinct_rows(keys: Any) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first row of each kind, and the kind of each row. Copies must stay exact copies."""
    kinds: dict[bytes, int] = {}
    copy_of = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.intp)
    return np.unique(copy_of, return_index=True)[1], copy_of


def _power_of_two(values: Floats) -> float:
    """Dividing by it is exact, and keeps squares in range."""
    return float(np.ldexp(0.5, np.frexp(np.abs(values).max(initial=0))[1]))


def _require_memory(rows: int, columns: int, what: str) -> None:
    remedy = "use fewer rows, or fewer features, as from TruncatedSVD"
    _core.require_memory(8.0 * COPIES_IN_FIT * rows * columns, f"clustering {what}", remedy)


def _room_for_centres(clusters: int, columns: int) -> Floats:
    what = f"cluster_centers_ of the shape {clusters, columns}"
    _core.require_memory(16.0 * clusters * columns, what, "ask for fewer clusters")
    return np.zeros((clusters, columns))
