"""The scikit-learn estimator."""

from __future__ import annotations

import numbers
import os
import warnings
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _core
from ._arrays import unmasked
from ._certificate import Certificate, make_certificate
from ._core import InputError
from ._data import Data, make_data
from ._nearest import nearest_rows
from ._path import ClusterPath, CountChoice, Level, make_path


class ConvexClustering(ClusterMixin, BaseEstimator):
    """Convex (sum-of-norms) clustering, with a proof that the clusters are exactly right.

    Rows share a cluster when they are joined by edges whose ends coincide in the minimiser of
    ``1/2 sum r_i |x_i - a_i|^2 + lam sum w_ij |x_i - x_j|``.

    Parameters
    ----------
    n_clusters : int or "auto", optional
        Search for a lambda that gives this many clusters, or, with a warning, the nearest count
        that occurs. "auto" chooses the count. It is 2 if `lam` is not given either.
    lam : float, optional
        Use this lambda, in place of `n_clusters`.
    graph : "knn", "auto", "complete", matrix of affinities, or array of rows (i, j, weight)
        Which pairs have a weight w_ij. "auto" finds the best clusters.
    n_neighbors : int
        For "knn": two points are joined if either is among this many nearest to the other.
    phi : float, optional
        Use the weights ``r_i r_j exp(-phi dist^2)``. Without it, "complete" has the weights
        ``r_i r_j``, and "knn" gets weights from the density and is made connected.
    density_weights : bool
        Multiply each point weight by an estimate of the density there.
    solver : "mty", "mty-narrow", "mehrotra" or "admm"
    test : "polished" or "published"
        The test of Jiang and Vavasis, "published", needs ``graph="complete"`` without `phi`.
    max_iterations : int, optional
        For each lambda.
    time_limit : float, optional
        In seconds.
    n_jobs : int, optional
        The number of threads. None and -1 mean one for each core, -2 one fewer, and so on.
    min_cluster_size : int, optional
        Only clusters of this many rows count towards `n_clusters`. Smaller ones keep their own
        labels and proofs, and are marked in `outliers_`.
    metric : "euclidean", "cosine" or "precomputed"
        "cosine" scales each row to length 1. With "precomputed", X holds distances, which are
        embedded by classical scaling. The centroids and the proof are about the resulting points.

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
        Numbered from 0 by first appearance; -1 for a row of weight zero.
    cluster_centers_ : array of shape (n_clusters_, n_features)
        The centroids of the minimiser, which lie nearer to each other than the clusters' means.
    centroid_error_ : float or None
        If certified, a proved bound on the distance of any of those from the minimiser's.
    certified_ : bool
        Whether the whole partition is proved. If not, the labels are a best guess.
    certified_rows_ : array of shape (n_samples,)
        For each row, whether its cluster is proved.
    outliers_ : array of shape (n_samples,)
        For each row, whether its cluster is smaller than `min_cluster_size`.
    choice_ : CountChoice or None
        With ``n_clusters="auto"``: how long the level lasts, and the runners-up.
    status_ : "certified", "inconclusive", "iteration_limit" or "time_limit"
    certificate_ : Certificate
        The proof, for `sonclust.verify`. It leaves out the rows of weight zero.
    n_clusters_, lam_, objective_, n_iter_
        The number of clusters, the lambda used, the objective there, and the iterations taken.
    """

    def __init__(
        self,
        n_clusters: int | Literal["auto"] | None = None,
        *,
        lam: float | None = None,
        graph: Any = "knn",
        n_neighbors: int = 10,
        phi: float | None = None,
        density_weights: bool = False,
        solver: Literal["mty", "mty-narrow", "mehrotra", "admm"] = "mty",
        test: Literal["polished", "published"] = "polished",
        max_iterations: int | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        min_cluster_size: int | None = None,
        metric: Literal["euclidean", "cosine", "precomputed"] = "euclidean",
    ) -> None:
        self.n_clusters = n_clusters
        self.lam = lam
        self.graph = graph
        self.n_neighbors = n_neighbors
        self.phi = phi
        self.density_weights = density_weights
        self.solver = solver
        self.test = test
        self.max_iterations = max_iterations
        self.time_limit = time_limit
        self.n_jobs = n_jobs
        self.min_cluster_size = min_cluster_size
        self.metric = metric

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.sparse = self.metric != "precomputed"
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks what has been added since."""
        added = ConvexClustering().get_params()
        if "labels_" in state:
            labels = state["labels_"]
            added |= {"centroid_error_": None, "choice_": None, "_sparse_rows": None}
            added["outliers_"] = np.zeros(len(labels), dtype=np.bool_)
        super().__setstate__(added | state)

    def fit(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> ConvexClustering:
        """Clusters the rows of X, with the point weights `sample_weight`. `y` is ignored.

        Issues a ConvergenceWarning if the result is not certified.
        """
        if self.n_clusters is not None and self.lam is not None:
            raise InputError("give n_clusters or lam, not both")
        if isinstance(self.n_clusters, str) and self.n_clusters != "auto":
            raise InputError(
                f"n_clusters must be a whole number or 'auto', not {self.n_clusters!r}"
            )
        least = 1 if self.min_cluster_size is None else self.min_cluster_size
        if not _is_whole(least) or least < 1:
            raise InputError(f"min_cluster_size must be a whole number from 1, not {least!r}")
        table = validate_data(self, unmasked("X", X), accept_sparse="csr", dtype=np.float64)
        data = make_data(table, sample_weight, self.graph, self.metric)
        with data.naming_rows():
            fields, choice, model, proof = _core.fit(data, self, count_threads(self.n_jobs))
        level = Level(**fields)

        self.labels_: NDArray[np.intp] = np.full(data.kept.shape, -1, dtype=np.intp)
        self.labels_[data.kept] = level.labels
        self.certified_rows_: NDArray[np.bool_] = np.zeros_like(data.kept)
        self.certified_rows_[data.kept] = level.certified_rows
        self.cluster_centers_: NDArray[np.float64] = data.embedding.restore(level.cluster_centers)
        self.centroid_error_: float | None = level.centroid_error
        self.outliers_: NDArray[np.bool_] = np.zeros_like(data.kept)
        self.outliers_[data.kept] = np.bincount(level.labels)[level.labels] < least
        self.choice_: CountChoice | None = CountChoice(*choice) if choice else None
        self._sparse_rows = table[data.kept] if scipy.sparse.issparse(table) else None
        self.certified_: bool = level.certified
        self.status_: str = level.status
        self.certificate_: Certificate = make_certificate(model, proof)
        self.n_clusters_: int = level.n_clusters
        self.lam_: float = level.lam
        self.objective_: float = level.objective
        self.n_iter_: int = level.iterations
        _warn_about(level, data)
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.intp]:
        """The label of the nearest training row. It is a guess: the proof is not about new rows.

        With ``metric="precomputed"``, X has the distances of each new row to the training rows.
        """
        check_is_fitted(self)
        is_precomputed = self.metric == "precomputed"
        table = validate_data(
            self,
            unmasked("X", X),
            reset=False,
            accept_sparse=False if is_precomputed else "csr",
            dtype=np.float64,
        )
        kept = self.labels_ >= 0
        if is_precomputed:
            nearest = table[:, kept].argmin(axis=1)
        else:
            rows = (
                self.certificate_.model.points if self._sparse_rows is None else self._sparse_rows
            )
            nearest = nearest_rows(rows, table, self.metric == "cosine")
        return np.asarray(self.labels_[kept][nearest])

    def path(
        self,
        X: ArrayLike,
        lambdas: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        *,
        max_clusters: int | None = None,
    ) -> ClusterPath:
        """Certifies each of `lambdas`, or else the range from the first fusion to the last.

        With `max_clusters` it finds only the top of the tree, from about that many clusters down,
        which is far quicker. It ignores `n_clusters` and `lam`, and leaves the estimator unchanged.
        """
        if max_clusters is not None:
            if lambdas is not None:
                raise InputError("give lambdas or max_clusters, not both")
            if not _is_whole(max_clusters):
                raise InputError(f"max_clusters must be a whole number, not {max_clusters!r}")
            max_clusters = max(-(2**31), min(int(max_clusters), 2**31 - 1))
        table = check_array(unmasked("X", X), "csr", dtype=np.float64)
        data = make_data(table, sample_weight, self.graph, self.metric)
        if not data.kept.all():
            raise InputError(f"row {data.kept.argmin()} has weight zero, and so no place in a tree")
        lambdas = unmasked("lambdas", lambdas)
        values = None if lambdas is None else np.asarray(lambdas, dtype=np.float64).ravel()
        fields = _core.follow_path(data, self, count_threads(self.n_jobs), values, max_clusters)
        for level in fields["levels"] if scipy.sparse.issparse(table) else ():
            level["cluster_centers"] = data.embedding.restore(level["cluster_centers"])
        path = make_path(fields)
        _warn_about(path, data)
        return path


def _is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def count_threads(n_jobs: object) -> int:
    """The library takes 0 for one thread a core."""
    if n_jobs is None or n_jobs == -1:
        return 0
    if not isinstance(n_jobs, numbers.Integral) or int(n_jobs) == 0:
        raise InputError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}")
    jobs = int(n_jobs)
    return jobs if jobs > 0 else max(len(os.sched_getaffinity(0)) + 1 + jobs, 1)


def _warn_about(result: Level | ClusterPath, data: Data) -> None:
    for warning in data.warnings():
        warnings.warn(warning, UserWarning, stacklevel=3)
    message = data.with_row_numbers(result.message)
    if not result.certified:
        text = f"not certified ({result.status}): {message}"
        warnings.warn(text, ConvergenceWarning, stacklevel=3)
    elif message:
        warnings.warn(message, UserWarning, stacklevel=3)
