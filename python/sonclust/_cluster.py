"""`cluster`: what the command ``sonclust cluster`` does, for data in Python."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._certificate import Certificate, Model, make_certificate
from ._core import InputError
from ._description import DecidingColumn, Description, Page, check_lines
from ._nearest import Feature, NearestRows
from ._notice import Notice, warn_about
from ._observer import ClusterIteration, make_observer
from ._path import CountChoice, Level
from ._request import ADDED_WEIGHTS, Files, Request, make_request, read_options
from ._sources import (
    Frame,
    Sparse,
    collected,
    column_names,
    flatten_image,
    frame_library,
    read_source,
    spell_cells,
)

# These do not show in a certificate's file, so `verify` compares them with its record in memory.
UNSTORED_OPTIONS = (
    *("min_size", "solver", "test", "candidates", "precision", "plain", "nu", "no_suggest"),
    *("max_iterations", "time_limit", "size_by_weight", "assign"),
)
NOT_OF_MODEL = ("lambda", "threads", "ranges", "stability", "seed", *UNSTORED_OPTIONS)


class Picture(NamedTuple):
    """What a plot shows. Its rows are those of the model."""

    model: Model
    certified: bool
    lam: float
    labels: NDArray[np.int32]
    certified_rows: NDArray[np.bool_]
    centroids: NDArray[np.float64]
    title: str
    features: list[str]
    names: list[str]
    is_signal: bool
    grid_width: int
    places: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Clustering:
    """What `cluster` returns. Rows count from 0 by their position in the data."""

    status: str
    """It is "certified", "inconclusive", "iteration_limit", "time_limit" or "interrupted"."""
    n_clusters: int
    lam: float
    sizes: NDArray[np.intp]
    """The number of rows in each cluster."""
    labels: NDArray[np.intp] = field(repr=False)
    """For each row, its cluster, numbered by first appearance; or -1 if it was left out."""
    certified_rows: NDArray[np.bool_] = field(repr=False)
    """For each row, whether its cluster is proved."""
    outliers: NDArray[np.bool_] = field(repr=False)
    """For each row, whether its cluster is a stray: smaller than `min_size`, or the choice's."""
    groups: NDArray[np.intp] | None = field(repr=False)
    """With `assign`: for each row, one of exactly as many groups as were sought. Not proved."""
    centroids: NDArray[np.float64] = field(repr=False)
    """The minimiser's row for each cluster, in the model's features, and so after any scaling."""
    centroid_error: float | None = field(repr=False)
    """If certified, a proved bound on the distance of any of those from the minimiser's."""
    objective: float = field(repr=False)
    notices: list[Notice] = field(repr=False)
    certificate: Certificate = field(repr=False)
    """The proof at `lam`, for `verify`. It lacks the rows that were left out."""
    choice: CountChoice | None = field(repr=False)
    """How the number of clusters was chosen, if it was."""
    nearby_lam: float | None = field(repr=False)
    """After an inconclusive run, a nearby lambda that certifies, if one was found."""
    nearby_shift: float | None = field(repr=False)
    """At a tie: the labels are proved only for some table whose rows are this near to these."""
    range: tuple[float, float] | None = field(repr=False)
    """With `ranges`: the labels are proved at every lambda from the first number to the second."""
    graph: str
    reweighted: bool = field(repr=False)
    """Whether the edge weights, and so the proof's model, came from earlier levels."""
    breaks: NDArray[np.int32] | None = field(repr=False)
    """On a chain: the first row of each segment but the first."""
    route: str = field(repr=False)
    failed_routes: list[tuple[str, str]] = field(repr=False)
    """The routes that were tried first, each with the reason that it ended."""
    method: str = field(repr=False)
    """The solver that ran."""
    iterations: int = field(repr=False)
    features: list[str] = field(repr=False)
    """The names of the model's features. Empty if the rows were embedded."""
    left_out: list[str]
    """The other columns, each with the reason in brackets."""
    imputed: list[tuple[int, str, float]] = field(repr=False)
    """The row, feature and value of each cell that was filled."""
    deciding_columns: list[DecidingColumn] = field(repr=False)
    """The columns, by falling share of the separation between the clusters."""
    stability: NDArray[np.float64] | None = field(repr=False)
    """With `stability`: for each row, the share of refits in which it stays with its cluster."""
    jaccard: NDArray[np.float64] | None = field(repr=False)
    """With `stability`: for each cluster, its mean Jaccard index over the refits."""
    _description: Description | None = field(repr=False)
    _picture: Picture = field(repr=False)
    _nearest: NearestRows = field(repr=False)
    _data_columns: list[str] = field(repr=False)

    @property
    def certified(self) -> bool:
        """Whether the whole partition is proved. If not, the labels are a best guess.

        The proof is about the model, and `stability` is about the data.
        """
        return self.status == "certified"

    def describe(self) -> Any:
        """The table of ``--describe``: a row for each cluster, with its means in the data's units.

        It is a polars frame if the data was one, and otherwise a pandas frame. With neither
        library it is a dictionary of columns.
        """
        return self._described().frame()

    def summary(self) -> str:
        """The program's few lines on the largest clusters, the deciding columns and stability."""
        return "\n".join(self._described().lines)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """Returns the page of ``--html``, and writes it to `path` if that is given."""
        return _core.page(self._described().page, self._picture, False, path)

    def _repr_html_(self) -> str | None:
        """A notebook shows the same page."""
        if self._description is None:
            return None
        return _core.page(self._description.page, self._picture, True, None)

    def _described(self) -> Description:
        if self._description is None:
            raise InputError("a limit came before the graph was built, so there are no clusters")
        return self._description

    def plot(self, path: str | os.PathLike[str] | None = None) -> str:
        """Returns the program's plot as SVG, and writes it to `path` if that is given."""
        return _core.plot(self._picture, path)

    def predict(self, data: Any, threads: int = 0) -> NDArray[np.intp]:
        """The label of the nearest clustered row. It is a guess: the proof is not about new rows.

        A frame needs the columns that were used, by name. An array needs the columns of the data,
        in their order, or else just those that were used, with the categorical ones last.
        """
        used = [name for name, *_ in self._nearest.columns]
        rows = read_source(data, as_frame=bool(used))
        if isinstance(rows, str):
            raise InputError("predict takes a frame or an array, and not a file")
        if used and isinstance(rows, Sparse):
            raise InputError("predict takes a sparse matrix only after a fit on a whole matrix")
        if isinstance(rows, Frame) and not (used and rows.has_names):
            rows = self._by_position(rows, used)
        return self._nearest.find(rows, threads).astype(np.intp)

    def _by_position(self, rows: Frame, used: list[str]) -> Frame | NDArray[np.float64]:
        """For when the new rows, or those of the fit, have no names for their columns."""
        columns = rows.frame_columns
        if not used:
            for name, cells, _ in columns:
                if isinstance(cells, list):
                    raise InputError(f'column "{name}" does not hold numbers')
            return np.column_stack([cells for _, cells, _ in columns])
        names = self._data_columns if len(columns) == len(self._data_columns) else used
        if len(columns) != len(names):
            raise InputError(
                f"the new rows have {len(columns)} columns, but need these: {', '.join(used)}"
            )
        return Frame([c._replace(name=name) for c, name in zip(columns, names, strict=True)])


def cluster(
    data: Any,
    clusters: int | None = None,
    lam: float | None = None,
    *,
    quiet: bool = True,
    callback: Callable[[ClusterIteration], bool | None] | None = None,
    **options: Any,
) -> Clustering:
    """Finds the sum-of-norms clusters of the rows, and proves them.

    Each notice that is a warning is also issued as one. It is a ConvergenceWarning if the result
    is not certified.

    Parameters
    ----------
    data : pandas or polars frame, dictionary of columns, array, sparse matrix, or name of a file
        Columns of text and dates are left out, unless `categorical` names them. A gap is an error,
        unless `impute` or `drop_incomplete` is set. With ``graph="grid"`` it is an image of H x W
        or H x W x C, whose pixels are the rows, line by line.
    clusters : int, optional
        Search for a lambda that gives this many clusters.
    lam : float, optional
        Use this lambda. With neither, the number of clusters is chosen.
    quiet : bool
        Has no effect, since nothing but warnings is ever printed.
    callback : function, optional
        Is given each iterate as a `ClusterIteration`, and stops the solver by returning False. Like
        `trace`, it has the solver run on all rows. Without `lam`, it sees a second solve at the
        lambda that was found.
    **options
        Those of ``sonclust cluster --help``, with underscores: ``standardize=True``,
        ``min_size=20``, ``ignore=["id"]`` and so on. `graph` is "best" unless `knn`, `phi` or
        `edges` is given. `weights` may also be an array, and `edges` an array of rows
        (i, j, weight) or a matrix of affinities. `neighbor_lists` may be an array of indices, or a
        sparse matrix of distances. `column_weights` may be a dictionary. `output`, `annotate`,
        `describe`, `html`, `report`, `certificate`, `centroids`, `save_edges`, `plot` and `trace`
        name files, which are written as the program writes them.
    """
    files = Files(**{name: options.pop(name) for name in Files._fields if name in options})
    if all(options.get(name) is None for name in ("graph", "knn", "phi", "edges")):
        options["graph"] = "best"
    data = collected(data)
    request = make_request(data, read_options({"clusters": clusters, "lam": lam} | options))
    request = replace(request, observer=make_observer(callback, ClusterIteration))
    of_model = {name: value for name, value in options.items() if name not in NOT_OF_MODEL}
    check = check_lines(data, of_model, files.certificate)
    original = None
    if files.annotate is not None:
        original = spell_cells(flatten_image(data)[0] if request.grid_width else data)
    result = fit(
        replace(request, files=files, original=original, describes=True, check=check),
        frame_library(data),
    )
    warn_about(result.notices, result.status)
    return result


def fit(request: Request, library: str = "pandas") -> Clustering:
    found = _core.fit(request)
    level = Level(**found["level"])
    settings = {name: getattr(request.options, name) for name in UNSTORED_OPTIONS}
    certificate = make_certificate(found["model"], found["proof"], settings)
    features = [Feature(*feature) for feature in found["features"]]
    names = [feature.name for feature in features]

    def for_all_rows(values: NDArray[Any], otherwise: Any) -> NDArray[Any]:
        spread = np.full(found["data_rows"], otherwise)
        spread[found["rows"][: len(values)]] = values
        return spread

    stability, description = found["stability"], None
    if found["description"]:
        table, lines, page = found["description"]
        description = Description(table, lines, Page(*page), library)
    labels = for_all_rows(level.labels, np.intp(-1))
    return Clustering(
        status=level.status,
        n_clusters=level.n_clusters,
        lam=level.lam,
        sizes=np.bincount(level.labels),
        labels=labels,
        certified_rows=for_all_rows(level.certified_rows, np.False_),
        outliers=for_all_rows(found["outliers"], np.False_),
        groups=for_all_rows(found["groups"], np.intp(-1)) if len(found["groups"]) else None,
        centroids=level.cluster_centers,
        centroid_error=level.centroid_error,
        objective=level.objective,
        notices=[Notice(*notice) for notice in found["notices"]],
        certificate=certificate,
        choice=CountChoice(*found["choice"]) if found["choice"] else None,
        nearby_lam=found["nearby_lam"],
        nearby_shift=level.nearby_shift,
        range=level.range,
        graph=found["graph"],
        reweighted=found["reweighted"],
        breaks=found["breaks"],
        route=level.route,
        failed_routes=found["failed_routes"],
        method=level.method,
        iterations=level.iterations,
        features=names,
        left_out=[note for note in found["left_out"] if not note.startswith(ADDED_WEIGHTS)],
        imputed=found["imputed"],
        deciding_columns=[DecidingColumn(*column) for column in found["deciding_columns"]],
        stability=None if stability is None else for_all_rows(stability, np.nan),
        jaccard=found["jaccard"],
        _description=description,
        _picture=Picture(
            certificate.model,
            level.certified,
            level.lam,
            level.labels,
            level.certified_rows,
            found["centroids"],
            request.title,
            names,
            found["names"],
            *found["layout"],
        ),
        _nearest=NearestRows(
            Sparse(*found["sparse_rows"]) if found["sparse_rows"] else certificate.model.points,
            labels.astype(np.int32) if request.options.metric == "precomputed" else level.labels,
            request.options.metric,
            found["data_columns"],
            features,
            found["columns"],
        ),
        _data_columns=[name for name in column_names(request.source) if name != ADDED_WEIGHTS],
    )
