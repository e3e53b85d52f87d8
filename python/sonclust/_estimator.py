"""The scikit-learn estimator."""

from __future__ import annotations

import dataclasses
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _core
from ._arrays import unmasked
from ._certificate import Certificate
from ._cluster import fit
from ._core import InputError
from ._nearest import NearestRows
from ._notice import Notice, warn_about
from ._parameters import (
    UNNAMED_SOLVER,
    as_options,
    count_threads,
    doubt_types,
    estimator_request,
    is_whole,
)
from ._path import ClusterPath, CountChoice, make_path
from ._request import FileName, Files, Options
from ._sources import collected, flatten_image, read_matrix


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
    graph : name, matrix of affinities, or array of rows (i, j, weight)
        Which pairs have a weight w_ij. The names are "knn", "auto", "diffusion", "best",
        "complete", "chain" and "grid". "best" finds the best clusters, by "auto" or by "diffusion".
        "chain" is for a signal. With "grid", X is an image, and its pixels are the samples.
    n_neighbors : int
        For "knn": two points are joined if either is among this many nearest to the other.
    phi : float, optional
        Use the weights ``r_i r_j exp(-phi dist^2)``. Without it, "complete" has the weights
        ``r_i r_j``, and "knn" gets weights from the density and is made connected.
    density_weights : bool
        Multiply each point weight by an estimate of the density there.
    solver : "auto", "mty", "mty-narrow", "mehrotra" or "admm"
        A solver that you name is the one that runs. Left unset, it is as "auto": minimum cuts for
        one feature, and otherwise MTY with help from ADMM.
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
    neighbor_lists : array of indices, or sparse matrix of distances, optional
        Each row's nearest rows, from any search, in place of ours.
    size_by_weight : bool
        Measure `min_cluster_size` in `sample_weight`, for weights that stand for repeated rows.
    assign : bool
        Also merge clusters into exactly `n_clusters` groups, in `groups_`.
    reweight : bool, optional
        Reach `n_clusters` in stages, which weaken each edge by the jump that a finer level left
        across it. The proof is about the last weights. It is the default for "chain" and "grid".

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
        Numbered from 0 by first appearance; -1 for a row of weight zero.
    cluster_centers_ : array of shape (n_clusters_, n_features)
        The centroids of the minimiser, which lie nearer to each other than the clusters' means.
    centroid_error_ : float or None
        If certified, a proved bound on the distance of any of those from the minimiser's. It is
        None for a sparse matrix that had to be embedded.
    certified_ : bool
        Whether the whole partition is proved. If not, the labels are a best guess.
    certified_rows_ : array of shape (n_samples,)
        For each row, whether its cluster is proved.
    outliers_ : array of shape (n_samples,)
        For each row, whether its cluster is smaller than `min_cluster_size`, or than the least size
        that went into a chosen count.
    groups_ : array of shape (n_samples,) or None
        With `assign`: unions of clusters. The grouping is not proved.
    choice_ : CountChoice or None
        With ``n_clusters="auto"``: an estimate of how long the level lasts, and the runners-up.
    status_ : "certified", "inconclusive", "iteration_limit" or "time_limit"
    certificate_ : Certificate
        The proof, for `sonclust.verify`. It leaves out the rows of weight zero.
    notices_ : list of Notice
        The warnings that `fit` issued, and any remarks, as data.
    route_, method_ : str
        The route that gave the result, and the solver that ran.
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
        solver: Literal["auto", "mty", "mty-narrow", "mehrotra", "admm"] = UNNAMED_SOLVER,
        test: Literal["polished", "published"] = "polished",
        max_iterations: int | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        min_cluster_size: int | None = None,
        metric: Literal["euclidean", "cosine", "precomputed"] = "euclidean",
        neighbor_lists: Any = None,
        size_by_weight: bool = False,
        assign: bool = False,
        reweight: bool | None = None,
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
        self.neighbor_lists = neighbor_lists
        self.size_by_weight = size_by_weight
        self.assign = assign
        self.reweight = reweight

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.sparse = self.metric != "precomputed"
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        state.pop("_nearest", None)
        return state | {"_is_solver_named": self.solver is not UNNAMED_SOLVER}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks what has been added since."""
        added = ConvexClustering().get_params()
        if "labels_" in state:
            added |= {"centroid_error_": None, "choice_": None, "_sparse_rows": None}
            added |= {"groups_": None, "notices_": [], "route_": "unknown", "method_": "unknown"}
            added["outliers_"] = np.zeros(len(state["labels_"]), dtype=np.bool_)
        state = added | state
        if not state.pop("_is_solver_named", False) and state["solver"] == UNNAMED_SOLVER:
            state["solver"] = UNNAMED_SOLVER
        super().__setstate__(state)
        if "labels_" in state:
            self._nearest = self._index_rows()

    def _index_rows(self) -> NearestRows:
        rows = self.certificate_.model.points if self._sparse_rows is None else self._sparse_rows
        answers = np.where(self.labels_ >= 0, np.arange(len(self.labels_)), -1).astype(np.int32)
        return NearestRows(read_matrix(rows), answers, self.metric, self.n_features_in_)

    def _options(self, sample_weight: ArrayLike | None, **changes: Any) -> Options:
        own = {name: getattr(self, name) for name in ConvexClustering._get_param_names()}
        return Options(**as_options(own | changes), weights=sample_weight)

    def _as_rows(self, X: ArrayLike) -> tuple[Any, int]:
        """The samples, and the width of their image if they are pixels."""
        X = collected(unmasked("X", X))
        return flatten_image(X) if isinstance(self.graph, str) and self.graph == "grid" else (X, 0)

    def fit(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> ConvexClustering:
        """Clusters the rows of X, with the point weights `sample_weight`. `y` is ignored.

        Issues a ConvergenceWarning if the result is not certified.
        """
        if self.n_clusters is not None and self.lam is not None:
            raise InputError("give n_clusters or lam, not both")
        has_goal = self.n_clusters is not None or self.lam is not None
        options = self._options(sample_weight, n_clusters=self.n_clusters if has_goal else 2)
        X, width = self._as_rows(X)
        doubts = doubt_types(X)
        table = validate_data(self, X, accept_sparse="csr", dtype=np.float64)
        names = list(getattr(self, "feature_names_in_", []))
        result = fit(estimator_request(table, options, names, width))

        self.labels_: NDArray[np.intp] = result.labels
        self.certified_rows_: NDArray[np.bool_] = result.certified_rows
        self.cluster_centers_: NDArray[np.float64] = result.centroids
        self.centroid_error_: float | None = result.centroid_error
        self.outliers_: NDArray[np.bool_] = result.outliers
        self.groups_: NDArray[np.intp] | None = result.groups
        self.choice_: CountChoice | None = result.choice
        self.certified_: bool = result.certified
        self.status_: str = result.status
        self.certificate_: Certificate = result.certificate
        self.n_clusters_: int = result.n_clusters
        self.lam_: float = result.lam
        self.objective_: float = result.objective
        self.n_iter_: int = result.iterations
        self.notices_: list[Notice] = doubts + result.notices
        self.route_: str = result.route
        self.method_: str = result.method
        is_narrowed = scipy.sparse.issparse(table) and len(result.features) != table.shape[1]
        self._sparse_rows = table[result.labels >= 0] if is_narrowed else None
        self._nearest = self._index_rows()
        warn_about(self.notices_, self.status_)
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.intp]:
        """The label of the nearest training row. It is a guess: the proof is not about new rows.

        With ``metric="precomputed"``, X has the distances of each new row to the training rows.
        """
        check_is_fitted(self)
        doubt_types(X)
        is_precomputed = self.metric == "precomputed"
        table = validate_data(
            self,
            collected(unmasked("X", X)),
            reset=False,
            accept_sparse=False if is_precomputed else "csr",
            dtype=np.float64,
        )
        return self.labels_[self._nearest.find(read_matrix(table), count_threads(self.n_jobs))]

    def path(
        self,
        X: ArrayLike,
        lambdas: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        *,
        max_clusters: int | None = None,
        ranges: bool = False,
        certificate: FileName = None,
    ) -> ClusterPath:
        """Certifies each of `lambdas`, or else the range from the first fusion to the last.

        With `max_clusters` it finds only the top of the tree, from about that many clusters down,
        which is far quicker. It ignores `n_clusters` and `lam`, and leaves the estimator unchanged.

        With `ranges` each partition is proved for a whole interval of lambda. `certificate` names
        a file for those proofs, which `verify` checks, and implies `ranges`.
        """
        if max_clusters is not None:
            if lambdas is not None:
                raise InputError("give lambdas or max_clusters, not both")
            if not is_whole(max_clusters):
                raise InputError(f"max_clusters must be a whole number, not {max_clusters!r}")
            max_clusters = max(-(2**31), min(int(max_clusters), 2**31 - 1))
        X, width = self._as_rows(X)
        doubts = doubt_types(X)
        request = estimator_request(
            check_array(X, "csr", dtype=np.float64),
            self._options(sample_weight, n_clusters=None, lam=None, assign=False, ranges=ranges),
            [str(name) for name in getattr(X, "columns", [])],
            width,
        )
        if request.weights is not None and not request.weights.all():
            row = np.flatnonzero(request.weights == 0)[0]
            raise InputError(f"row {row} has weight zero, and so no place in a tree")
        lambdas = unmasked("lambdas", lambdas)
        values = None if lambdas is None else np.asarray(lambdas, dtype=np.float64).ravel()
        request = dataclasses.replace(
            request, lambdas=values, max_clusters=max_clusters, files=Files(certificate=certificate)
        )
        path = make_path(_core.fit_path(request))
        path = dataclasses.replace(path, notices=(*doubts, *path.notices))
        warn_about(path.notices, path.status)
        return path
