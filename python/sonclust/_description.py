"""What the library has said about the clusters, kept until the user asks for it."""

import importlib
import os
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class DecidingColumn(NamedTuple):
    """How much a column has to do with the partition."""

    column: str
    share: float
    """Its share of the sum of squares between the clusters, in the units of the model."""
    explained: float
    """The share of its own variance that lies between the clusters."""


class Page(NamedTuple):
    """A page that lacks only its pictures, which are drawn on demand."""

    title: str
    html: list[str]
    axes: list[str]
    row_names: list[str]
    columns: list[str]
    values: NDArray[np.float64]


class Description(NamedTuple):
    columns: dict[str, NDArray[Any] | list[str]]
    lines: list[str]
    page: Page
    library: str

    def frame(self) -> Any:
        """Neither library of frames is required, so the last resort is a dictionary of columns."""
        columns = {name: cells.copy() for name, cells in self.columns.items()}
        for library in (self.library, "polars"):
            try:
                return importlib.import_module(library).DataFrame(columns)
            except ImportError:
                continue
        return columns


def check_lines(data: Any, options: Mapping[str, Any], certificate: Any) -> str:
    """How to check a result of `cluster`. What is too long to spell goes by its keyword."""

    def spell(name: str, value: Any) -> str:
        value = os.fspath(value) if isinstance(value, os.PathLike) else value
        value = value.item() if isinstance(value, np.generic) else value
        items = value if isinstance(value, list | tuple | dict) else [value]
        is_plain = len(items) <= 20 and all(isinstance(item, str | int | float) for item in items)
        return f"{name}={value!r}" if is_plain else f"{name}={name}"

    path = "proof.json" if certificate is None else os.fsdecode(certificate)
    words = [spell("data", data if isinstance(data, str | os.PathLike) else None)]
    words += [spell(name, value) for name, value in options.items() if value is not None]
    lines = [
        "# In Python, against the data:",
        *([f"result.certificate.save({path!r})"] if certificate is None else []),
        f"print(sonclust.verify({path!r}, {', '.join(words)}, lam=result.lam))",
        "# Or in a shell, by itself:",
        f"sonclust verify {shlex.quote(path)}",
    ]
    return "\n".join(lines).encode(errors="replace").decode()
