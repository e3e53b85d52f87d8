"""The estimator's parameters and input, as a request to the library."""

import numbers
import os
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._core import InputError
from ._graph import read_graph
from ._lists import read_lists
from ._notice import Notice
from ._request import Options, Request, read_weights
from ._sources import DATES, columns_that_are_no_quantities, count_rows, read_matrix

# The default of `solver` reads "mty", as released, and lets the library choose. But a solver that
# the user names must run. scikit-learn allows only a plain `str` as a default, so this one is told
# from the user's "mty" by its identity; joining it at run time keeps Python from sharing it.
UNNAMED_SOLVER: Any = "".join(["mt", "y"])

# The estimator's name for each option of `cluster` that it has under another.
PARAMETERS = {
    "clusters": "n_clusters",
    "knn": "n_neighbors",
    "min_size": "min_cluster_size",
    "threads": "n_jobs",
    "weights": "sample_weight",
}
# What takes the place of the options that it lacks.
_STAND_INS = {
    "lambda": "lam",
    "edges": "graph",
    "standardize": "StandardScaler",
    "impute": "KNNImputer",
    "categorical": "OneHotEncoder",
    "ignore": "ColumnTransformer",
    "drop_incomplete": "dropna",
}


def spell_parameter(option: str, value: str) -> str:
    name = option.replace("-", "_")
    name = (PARAMETERS | _STAND_INS).get(name, name)
    return f"{name}={value!r}" if value else name


def as_options(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `cluster` that these parameters stand for. Other keys pass unchanged."""
    options = dict(parameters)
    for option, name in PARAMETERS.items():
        if name in options:
            if option in options:
                raise InputError(f"give {name} or {option}, not both")
            options[option] = options.pop(name)
    if isinstance(count := options.get("clusters"), str):
        if count != "auto":
            raise InputError(f"n_clusters must be a whole number or 'auto', not {count!r}")
        options["clusters"] = None
    least = options.get("min_size")
    if least is not None and not (is_whole(least) and least >= 1):
        raise InputError(f"min_cluster_size must be a whole number from 1, not {least!r}")
    if "n_jobs" in parameters:
        options["threads"] = count_threads(parameters["n_jobs"])
    if options.get("solver") is UNNAMED_SOLVER:
        options["solver"] = "auto"
    if "graph" in options and not isinstance(options["graph"], str):
        options["edges"] = options.pop("graph")
    if "n_neighbors" in parameters and ("edges" in options or options.get("graph", "knn") != "knn"):
        del options["knn"]  # An estimator always has this parameter, whatever its graph.
    return options


def estimator_request(
    table: Any, options: Options, column_names: list[str], grid_width: int = 0
) -> Request:
    """The table is an array of doubles or a sparse matrix, as scikit-learn has checked it."""
    source = read_matrix(table)
    rows = count_rows(source)
    weights: ArrayLike | None = options.weights
    return Request(
        source,
        options,
        spell_parameter,
        weights=None if weights is None else read_weights("sample_weight", weights, rows),
        graph=None if options.edges is None else read_graph("graph", options.edges, rows),
        neighbor_lists=read_lists(options.neighbor_lists),
        column_names=column_names,
        grid_width=grid_width,
    )


def doubt_types(data: Any) -> list[Notice]:
    """The estimator takes every column as a number, so it says where that may not be meant."""
    notices = []
    for name, cells, kind in columns_that_are_no_quantities(data):
        if kind == DATES and "" in cells:
            raise InputError(f'row {list(cells).index("")}, column "{name}": the date is missing')
        text = (
            f'column "{name}" holds {kind}, but is clustered as numbers; '
            "sonclust.cluster leaves such a column out, or encodes it"
        )
        notices.append(Notice("not_a_quantity", text, column=name))
    return notices


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def count_threads(n_jobs: object) -> int:
    """The library takes 0 for one thread a core."""
    if n_jobs is None or n_jobs == -1:
        return 0
    if not isinstance(n_jobs, numbers.Integral) or int(n_jobs) == 0:
        raise InputError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}")
    jobs = int(n_jobs)
    return jobs if jobs > 0 else max(len(os.sched_getaffinity(0)) + 1 + jobs, 1)
