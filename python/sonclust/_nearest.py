"""The nearest training rows of new ones, for `predict`."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import normalize

from ._core import InputError

# The search rounds, so a few of its best are measured again.
CANDIDATES = 4


def nearest_rows(training: Any, queries: Any, cosine: bool) -> NDArray[np.intp]:
    """For each query, the row of `training` that is nearest. Either may be sparse."""
    if scipy.sparse.issparse(training) or scipy.sparse.issparse(queries):
        training, queries = scipy.sparse.csr_array(training), scipy.sparse.csr_array(queries)
    if cosine:
        zero = np.flatnonzero(abs(queries).sum(axis=1) == 0)
        if zero.size:
            raise InputError(f"row {zero[0]} is zero, so it has no direction for the cosine metric")
        training, queries = (normalize(normalize(rows, "max")) for rows in (training, queries))
    count = training.shape[0]
    if queries.shape == training.shape and (queries != training).sum() == 0:
        return np.arange(count)  # On a caller's own graph, identical rows can be in two clusters.
    if not scipy.sparse.issparse(training):
        centre = np.median(training, axis=0)
        training, queries = training - centre, queries - centre
    size = abs(training).max() or 1
    training, queries = training / size, queries / size
    search = NearestNeighbors(n_neighbors=min(CANDIDATES, count)).fit(training)
    near = np.sort(search.kneighbors(queries, return_distance=False), axis=1)
    squares = [((queries - training[rows]) ** 2).sum(axis=1) for rows in near.T]
    return np.asarray(near[np.arange(len(near)), np.argmin(squares, axis=0)], dtype=np.intp)
