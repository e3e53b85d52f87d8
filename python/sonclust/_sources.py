"""Converts the data that Python users have into the few forms that the extension reads."""

import datetime
import decimal
import numbers
import os
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._arrays import unmasked
from ._core import InputError

DATES = "dates or times"


class Sparse(NamedTuple):
    """A matrix in compressed sparse rows."""

    width: int
    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float64]


class FrameColumn(NamedTuple):
    name: str
    cells: NDArray[np.float64] | list[str]
    """A gap is NaN, or an empty text."""
    type: str = ""
    """If its cells are not quantities although they may look so: what they are."""


class Frame(NamedTuple):
    frame_columns: list[FrameColumn]
    has_names: bool = True
    """False if it was an array, whose columns go by their positions."""


Source: TypeAlias = NDArray[np.float64] | Sparse | Frame | str
"""A text is the name of a file."""


def read_source(data: Any, *, as_frame: bool = False) -> Source:
    """With `as_frame`, an array too becomes columns, so that options can choose among them."""
    if isinstance(data, str | os.PathLike):
        return os.fsdecode(data)
    if scipy.sparse.issparse(data):
        return read_matrix(data)
    if (frame := read_frame(data)) is not None:
        return frame
    array = np.asarray(unmasked("data", data))
    if array.dtype.names:
        return Frame([_read_column(name, array[name]) for name in array.dtype.names])
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2:
        raise InputError(f"the data must have rows and columns, not the shape {array.shape}")
    if array.dtype.kind in "US":  # NumPy made text of any numbers that stood beside text.
        array = np.asarray(data, dtype=object).reshape(array.shape)
    if as_frame or array.dtype.kind not in "biuf":
        columns = [_read_column(str(k), column) for k, column in enumerate(array.T)]
        return Frame(columns, has_names=False)
    return read_matrix(array)


def flatten_image(data: Any) -> tuple[Any, int]:
    """A row for each pixel, and the pixels in a line. What is no array stays, with the width 0."""
    if isinstance(data, str | os.PathLike) or scipy.sparse.issparse(data) or read_frame(data):
        return data, 0
    image = np.asarray(unmasked("data", data))
    if image.ndim not in (2, 3):
        raise InputError(
            f"graph='grid' needs an array of H x W or H x W x C, not the shape {image.shape}"
        )
    height, width, *channels = image.shape
    return image.reshape(height * width, *channels or [1]), width


def read_matrix(matrix: Any) -> NDArray[np.float64] | Sparse:
    if not scipy.sparse.issparse(matrix):
        return np.ascontiguousarray(matrix, dtype=np.float64)
    if matrix.dtype.kind == "c" or matrix.ndim != 2 or matrix.shape[1] >= 2**31:
        raise InputError("a sparse matrix must be real, with rows and fewer than 2**31 columns")
    rows = matrix.tocsr()
    return Sparse(
        rows.shape[1],
        np.asarray(rows.indptr, dtype=np.int64),
        np.asarray(rows.indices, dtype=np.int32),
        np.asarray(rows.data, dtype=np.float64),
    )


def count_rows(source: NDArray[np.float64] | Sparse | Frame) -> int:
    if isinstance(source, Frame):
        return len(source.frame_columns[0].cells) if source.frame_columns else 0
    return len(source.starts) - 1 if isinstance(source, Sparse) else len(source)


def column_names(source: Source | None) -> list[str]:
    return [column.name for column in source.frame_columns] if isinstance(source, Frame) else []


def _is(data: Any, module: str, kind: str) -> bool:
    """Neither pandas nor polars is required, and whoever has a frame has imported its library."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], kind))


def frame_library(data: Any) -> str:
    """The library whose frames the owner of this data would expect."""
    is_polars = _is(data, "polars", "DataFrame") or _is(data, "polars", "Series")
    return "polars" if is_polars else "pandas"


def collected(data: Any) -> Any:
    return data.collect() if _is(data, "polars", "LazyFrame") else data


def read_frame(data: Any) -> Frame | None:
    """The columns of a pandas or polars frame or series, or of a dictionary; otherwise None."""
    data = collected(data)
    if _is(data, "pandas", "Series") or _is(data, "polars", "Series"):
        data = data.to_frame()
    if _is(data, "pandas", "DataFrame"):
        return Frame([_read_pandas(str(name), column) for name, column in data.items()])
    if _is(data, "polars", "DataFrame"):
        return Frame([_read_polars(column) for column in data])
    if isinstance(data, Mapping) and not scipy.sparse.issparse(data):
        return Frame([_read_column(str(name), cells) for name, cells in data.items()])
    return None


def spell_cells(data: Any) -> Frame | None:
    """Every cell of data in memory as text, since a double would spoil 1, True or 2**60 + 1.

    A pandas index comes first, if it has a name or holds anything but whole numbers.
    """
    if isinstance(data, str | os.PathLike):
        return None
    if scipy.sparse.issparse(data):
        raise InputError("annotate takes a file, a frame or an array, and no sparse matrix")
    if _is(data, "pandas", "Series") or _is(data, "polars", "Series"):
        data = data.to_frame()
    if _is(data, "pandas", "DataFrame"):
        index = data.index
        has_index = any(name is not None for name in index.names) or index.dtype.kind not in "iu"
        levels = enumerate(index.names if has_index else [])
        columns = [("" if name is None else name, index.get_level_values(k)) for k, name in levels]
        columns += data.items()
    elif _is(data, "polars", "DataFrame"):
        columns = [(column.name, column) for column in data]
    elif isinstance(data, Mapping):
        columns = list(data.items())
    elif isinstance(data, np.ndarray) and data.dtype.names:
        columns = [(name, data[name]) for name in data.dtype.names]
    else:
        array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        columns = list(enumerate(np.asarray(unmasked("data", array)).reshape(len(array), -1).T))
    return Frame([FrameColumn(str(name), _as_texts(list(cells))) for name, cells in columns])


def _read_pandas(name: str, column: Any) -> FrameColumn:
    is_category = column.dtype.name == "category"
    if column.dtype.kind in "biuf" and not is_category:
        return FrameColumn(name, column.to_numpy(dtype=np.float64, na_value=np.nan))
    gaps = column.isna().tolist()
    cells = [None if gap else cell for cell, gap in zip(column.tolist(), gaps, strict=True)]
    return FrameColumn(name, _as_texts(cells)) if is_category else _read_objects(name, cells)


def _read_polars(column: Any) -> FrameColumn:
    if column.dtype.is_numeric():
        return FrameColumn(column.name, column.cast(float).to_numpy())
    return _read_objects(column.name, column.to_list())


def _read_column(name: str, cells: Any) -> FrameColumn:
    if _is(cells, "pandas", "Series"):
        return _read_pandas(name, cells)
    array = cells if isinstance(cells, np.ndarray) else np.array(cells, dtype=object)
    if array.ndim != 1:
        raise InputError(f"column {name!r} must be a list, not of the shape {array.shape}")
    if array.dtype.kind in "biuf":
        return FrameColumn(name, np.asarray(unmasked(name, array), dtype=np.float64))
    return _read_objects(name, list(array))


def _is_gap(cell: object) -> bool:
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    differs = cell != cell  # Only NaN and NaT differ from themselves.
    return isinstance(differs, bool | np.bool_) and bool(differs)


def _as_texts(cells: list[Any]) -> list[str]:
    return ["" if _is_gap(cell) else str(cell) for cell in cells]


def _read_objects(name: str, cells: list[Any]) -> FrameColumn:
    kinds = {type(cell) for cell in cells if not _is_gap(cell)}
    times = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
    if any(issubclass(kind, times) or kind.__name__ == "Period" for kind in kinds):
        return FrameColumn(name, _as_texts(cells), DATES)
    if all(issubclass(kind, numbers.Real | decimal.Decimal | np.bool_) for kind in kinds):
        return FrameColumn(name, np.array([np.nan if _is_gap(c) else float(c) for c in cells]))
    return FrameColumn(name, _as_texts(cells))


def columns_that_are_no_quantities(data: Any) -> list[FrameColumn]:
    """The dates and categories that scikit-learn would convert to numbers without a word."""
    found = []
    if _is(data, "pandas", "DataFrame"):
        found = [
            _read_pandas(str(name), column)
            for name, column in data.items()
            if column.dtype.name == "category" or column.dtype.kind in "mM"
        ]
    elif _is(data, "polars", "DataFrame"):
        categories = (sys.modules["polars"].Categorical, sys.modules["polars"].Enum)
        found = [_read_polars(c) for c in data if c.dtype.is_temporal() or c.dtype in categories]
    elif isinstance(data, np.ndarray) and data.dtype.kind in "mM" and data.ndim == 2:
        found = [_read_column(str(k), column) for k, column in enumerate(data.T)]
    return [column._replace(type=column.type or "categories") for column in found]
