"""What the library has said about the clusters, kept until the user asks for it."""

import importlib
from typing import Any, NamedTuple

from numpy.typing import NDArray


class DecidingColumn(NamedTuple):
    """How much a column has to do with the partition."""

    column: str
    share: float
    """Its share of the sum of squares between the clusters, in the units of the model."""
    explained: float
    """The share of its own variance that lies between the clusters."""


class Description(NamedTuple):
    columns: dict[str, NDArray[Any] | list[str]]
    lines: list[str]
    library: str = "pandas"

    def frame(self) -> Any:
        """Neither library of frames is required, so the last resort is a dictionary of columns."""
        columns = {name: cells.copy() for name, cells in self.columns.items()}
        for library in (self.library, "polars"):
            try:
                return importlib.import_module(library).DataFrame(columns)
            except ImportError:
                continue
        return columns
