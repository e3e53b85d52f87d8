"""A request to the library, and how each part of the package spells its options."""

import difflib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import unmasked
from ._core import InputError
from ._graph import Graph, read_graph
from ._lists import Lists, read_lists
from ._sources import (
    Frame,
    FrameColumn,
    Source,
    Sparse,
    column_names,
    count_rows,
    flatten_image,
    read_source,
)

FileName = str | os.PathLike[str] | None
ColumnList = str | int | Sequence[str | int] | None


@dataclass(frozen=True)
class Options:
    """The options of ``sonclust cluster``, with their defaults. The extension checks the types."""

    clusters: int | None = None
    lam: float | None = None
    min_size: int | None = None
    size_by_weight: bool = False
    assign: bool = False
    reweight: bool | None = None
    ranges: bool = False
    stability: int = 0
    seed: int = 0

    columns: ColumnList = None
    ignore: ColumnList = None
    categorical: ColumnList = None
    column_weights: Mapping[str | int, float] | str | None = None
    missing: str | float | Sequence[str | float] | None = None
    weights: Any = None
    names: str | int | None = None
    impute: bool = False
    drop_incomplete: bool = False

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    encoding: str = ""
    edges_delimiter: str | None = None
    edges_decimal: str | None = None
    edges_header: bool | None = None
    edges_skip_lines: int = 0
    edges_encoding: str = ""

    graph: str | None = None
    knn: int | None = None
    phi: float | None = None
    edges: Any = None
    edges_from_one: bool = False
    neighbor_lists: Any = None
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


class Format(NamedTuple):
    """How a file is to be read."""

    delimiter: str | None
    decimal: str | None
    header: bool | None
    skip_lines: int
    encoding: str


class Files(NamedTuple):
    """The files that a result is to be written to."""

    output: FileName = None
    report: FileName = None
    certificate: FileName = None
    centroids: FileName = None
    save_edges: FileName = None
    plot: FileName = None
    trace: FileName = None
    annotate: FileName = None
    describe: FileName = None
    html: FileName = None


OPTION_NAMES = tuple(option.name for option in fields(Options))
FILE_OPTIONS = Format._fields
EDGE_FILE_OPTIONS = tuple(f"edges_{name}" for name in FILE_OPTIONS)
ADDED_WEIGHTS = "(weights)"
"""The column in which an array of weights joins a frame."""
COLUMN_OPTIONS = ("columns", "ignore", "categorical", "names", "column_weights", "missing")


def spell_keyword(option: str, value: str) -> str:
    """Writes the program's ``--drop-incomplete`` as ``drop_incomplete=True``, and so on."""
    name = "lam" if option == "lambda" else option.replace("-", "_")
    if value:
        return f"{name}={value}" if value.isdecimal() else f"{name}={value!r}"
    if getattr(Options, name, None) is False or name.endswith("header") or name == "reweight":
        return f"{name}=True"
    return f"{name}=[...]" if name in ("ignore", "categorical", "missing") else name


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
    neighbor_lists: Lists | str | None = None
    column_names: list[str] = field(default_factory=list)
    """For an array. A frame or a file has its own."""
    columns: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    categorical: list[str] = field(default_factory=list)
    weight_column: str | None = None
    name_column: str | None = None
    lambdas: NDArray[np.float64] | None = None
    max_clusters: int | None = None
    grid_width: int = 0
    files: Files = field(default_factory=Files)
    missing: list[str] = field(default_factory=list)
    column_weights: list[tuple[str, float]] = field(default_factory=list)
    observer: Callable[..., bool] | None = None
    original: Frame | None = None
    """For `annotate`: the cells of data in memory, as text."""
    describes: bool = False
    check: str = ""
    """For a page: the lines that check the result."""

    @property
    def format(self) -> Format:
        return _read_format(self.options, FILE_OPTIONS)

    @property
    def edges_format(self) -> Format:
        return _read_format(self.options, EDGE_FILE_OPTIONS)

    @property
    def title(self) -> str:
        """For a plot. The name of a file need not be UTF-8."""
        name = os.path.basename(self.source) if isinstance(self.source, str) else ""
        return os.fsencode(name).decode(errors="replace")


def _read_format(options: Options, names: Sequence[str]) -> Format:
    characters = {"tab": "\t", "\\t": "\t", "space": " ", "point": ".", "comma": ","}
    given = Format(*(getattr(options, name) for name in names))
    return given._replace(
        delimiter=characters.get(str(given.delimiter), given.delimiter),
        decimal=characters.get(str(given.decimal), given.decimal),
    )


def read_options(given: Mapping[str, Any]) -> Options:
    options = dict(given)

    def translate(alias: str, name: str, value: Any) -> None:
        if options.get(name) is not None:
            raise InputError(f"give {name} or {alias}, not both")
        options[name] = value

    if (lam := options.pop("lambda", None)) is not None:
        translate("lambda", "lam", lam)
    for alias in ("no_header", "edges_no_header", "no_reweight"):
        if options.pop(alias, False):
            translate(alias, alias.replace("no_", ""), False)
    if options.get("stability", 0) is None:
        del options["stability"]
    for name in options:
        if name not in OPTION_NAMES:
            known = [*OPTION_NAMES, *(() if name in Files._fields else Files._fields)]
            near = difflib.get_close_matches(name, known, n=1)
            advice = f"did you mean {near[0]!r}?" if near else f"they are {', '.join(OPTION_NAMES)}"
            raise InputError(f"{name!r} is no option; {advice}")
    return Options(**options)


def make_request(data: Any, options: Options) -> Request:
    edge_file = os.fsdecode(options.edges) if _is_file(options.edges) else None
    has_weight_column = isinstance(options.weights, str | int | np.integer)
    chooses_columns = has_weight_column or _any_is_set(options, COLUMN_OPTIONS)
    data, grid_width = flatten_image(data) if str(options.graph) == "grid" else (data, 0)
    source = read_source(data, as_frame=chooses_columns or edge_file is not None)
    if isinstance(source, Sparse) and (chooses_columns or edge_file is not None):
        raise InputError("a sparse matrix takes no names of columns and no file of edges")
    if not isinstance(source, str) and _any_is_set(options, FILE_OPTIONS):
        raise InputError(f"{', '.join(FILE_OPTIONS)} apply only to a file")
    for name in ("edges_from_one", *EDGE_FILE_OPTIONS):
        if edge_file is None and _any_is_set(options, [name]):
            raise InputError(f"{name} applies only to a file of edges")

    weight_column = str(options.weights) if has_weight_column else None
    weights = graph = None
    if options.weights is not None and not has_weight_column:
        weights = read_weights("weights", options.weights, _rows_in_memory(source, "weights"))
    if weights is not None and isinstance(source, Frame):  # The table may drop some rows.
        weight_column = ADDED_WEIGHTS
        source, weights = Frame([*source.frame_columns, FrameColumn(weight_column, weights)]), None
    if options.edges is not None and edge_file is None:
        graph = read_graph("edges", options.edges, _rows_in_memory(source, "edges"))
    return Request(
        source,
        options,
        weights=weights,
        graph=graph,
        edge_file=edge_file,
        neighbor_lists=read_lists(options.neighbor_lists),
        columns=_list_columns(options.columns, source),
        ignore=_list_columns(options.ignore, source),
        categorical=_list_columns(options.categorical, source),
        missing=_list_gaps(options.missing),
        column_weights=_list_column_weights(options.column_weights),
        weight_column=weight_column,
        name_column=None if options.names is None else str(options.names),
        grid_width=grid_width,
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


def _list_gaps(given: Any) -> list[str]:
    """An empty list says that only empty cells are gaps."""
    if given is None:
        return []
    cells = given.split(",") if isinstance(given, str) else [given] if np.isscalar(given) else given
    return [str(cell) for cell in cells] or [""]


def _list_column_weights(given: Any) -> list[tuple[str, float]]:
    try:
        if isinstance(given, str):
            given = dict(item.rsplit("=", 1) for item in given.split(","))
        return [] if given is None else [(str(k), float(weight)) for k, weight in given.items()]
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"column_weights must be like {{'A': 2, 'B': 0.5}} or 'A=2,B=0.5', not {given!r}"
        ) from None


def _list_columns(given: ColumnList, source: Source) -> list[str]:
    """A text may list several, with commas as for the program, unless it is the name of one."""
    if given is None:
        return []
    if isinstance(given, str) and given not in column_names(source):
        return [name.strip() for name in given.split(",")]
    return (
        [str(given)] if isinstance(given, str | int | np.integer) else [str(name) for name in given]
    )
