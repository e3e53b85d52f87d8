"""A request to the library, and how each part of the package spells its options."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import unmasked
from ._core import InputError
from ._graph import Graph, read_graph
from ._sources import Frame, FrameColumn, Source, Sparse, count_rows, read_source

ColumnList = str | int | Sequence[str | int] | None


@dataclass(frozen=True)
class Options:
    """The options of ``sonclust cluster``, with their defaults. The extension checks the types."""

    clusters: int | None = None
    lam: float | None = None
    min_size: int | None = None

    columns: ColumnList = None
    ignore: ColumnList = None
    categorical: ColumnList = None
    weights: Any = None
    names: str | int | None = None
    impute: bool = False
    drop_incomplete: bool = False

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    encoding: str = ""

    graph: str | None = None
    knn: int | None = None
    phi: float | None = None
    edges: Any = None
    edges_from_one: bool = False
    metric: str = "euclidean"
    standardize: bool = False
    density_weights: bool = False

    solver: str = "auto"
    test: str = "polished"
    candidates: str = "both"
    precision: str = "auto"
    plain: bool = False
    nu: float | None = None
    no_suggest: bool = False
    max_iterations: int | None = None
    time_limit: float | None = None
    threads: int = 0


OPTION_NAMES = tuple(option.name for option in fields(Options))
FILE_OPTIONS = ("delimiter", "decimal", "header", "skip_lines", "encoding")
COLUMN_OPTIONS = ("columns", "ignore", "categorical", "names")


def spell_keyword(option: str, value: str) -> str:
    """Writes the program's ``--drop-incomplete`` as ``drop_incomplete=True``, and so on."""
    name = "lam" if option == "lambda" else option.replace("-", "_")
    if value:
        return f"{name}={value!r}"
    if getattr(Options, name, None) is False:
        return f"{name}=True"
    return f"{name}=[...]" if name in ("ignore", "categorical") else name


@dataclass(frozen=True)
class Request:
    """The options, beside those of them that needed converting."""

    source: Source | None
    options: Options
    spell: Callable[[str, str], str] = spell_keyword
    """Writes an option, and perhaps its value, in a notice or an error."""
    weights: NDArray[np.float64] | None = None
    graph: Graph | None = None
    edge_file: str | None = None
    column_names: list[str] = field(default_factory=list)
    """For an array. A frame or a file has its own."""
    columns: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    categorical: list[str] = field(default_factory=list)
    weight_column: str | None = None
    name_column: str | None = None
    lambdas: NDArray[np.float64] | None = None
    max_clusters: int | None = None


def read_options(given: Mapping[str, Any]) -> Options:
    for name in given:
        if name not in OPTION_NAMES:
            raise InputError(f"{name!r} is no option; the options are {', '.join(OPTION_NAMES)}")
    characters = {"tab": "\t", "space": " ", "point": ".", "comma": ","}
    marks = {
        name: characters.get(given[name], given[name])
        for name in ("delimiter", "decimal")
        if isinstance(given.get(name), str)
    }
    return Options(**{**given, **marks})


def make_request(data: Any, options: Options) -> Request:
    edge_file = os.fsdecode(options.edges) if _is_file(options.edges) else None
    has_weight_column = isinstance(options.weights, str | int)
    chooses_columns = has_weight_column or _any_is_set(options, COLUMN_OPTIONS)
    source = read_source(data, as_frame=chooses_columns or edge_file is not None)
    if isinstance(source, Sparse) and (chooses_columns or edge_file is not None):
        raise InputError("a sparse matrix takes no names of columns and no file of edges")
    if not isinstance(source, str) and _any_is_set(options, FILE_OPTIONS):
        raise InputError(f"{', '.join(FILE_OPTIONS)} apply only to a file")
    if options.edges_from_one and edge_file is None:
        raise InputError("edges_from_one applies only to a file of edges")

    weight_column = str(options.weights) if has_weight_column else None
    weights = graph = None
    if options.weights is not None and not has_weight_column:
        weights = read_weights("weights", options.weights, _rows_in_memory(source, "weights"))
    if weights is not None and isinstance(source, Frame):  # The table may drop some rows.
        weight_column = "(weights)"
        source, weights = Frame([*source.frame_columns, FrameColumn(weight_column, weights)]), None
    if options.edges is not None and edge_file is None:
        graph = read_graph("edges", options.edges, _rows_in_memory(source, "edges"))
    return Request(
        source,
        options,
        weights=weights,
        graph=graph,
        edge_file=edge_file,
        columns=_list_columns(options.columns),
        ignore=_list_columns(options.ignore),
        categorical=_list_columns(options.categorical),
        weight_column=weight_column,
        name_column=None if options.names is None else str(options.names),
    )


def read_weights(name: str, given: ArrayLike, rows: int) -> NDArray[np.float64]:
    weights = np.asarray(unmasked(name, given), dtype=np.float64)
    if weights.ndim == 0:
        weights = np.full(rows, weights)
    if weights.shape != (rows,):
        raise InputError(f"{name} must have the shape ({rows},), not {weights.shape}")
    return np.ascontiguousarray(weights)


def _is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _any_is_set(options: Options, names: Sequence[str]) -> bool:
    return any(not np.array_equal(getattr(options, n), getattr(Options, n)) for n in names)


def _rows_in_memory(source: Source, option: str) -> int:
    if isinstance(source, str):
        raise InputError(f"when the data is a file, {option} must be in a file too")
    return count_rows(source)


def _list_columns(given: ColumnList) -> list[str]:
    if given is None:
        return []
    return [str(given)] if isinstance(given, str | int) else [str(name) for name in given]
