"""The nearest clustered rows of new ones, for `predict`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._sources import Frame, Sparse


class Feature(NamedTuple):
    """One coordinate of a model, and how it follows from a row of the data."""

    name: str
    column: int
    category: float | None
    centre: float
    spread: float


@dataclass(eq=False)
class NearestRows:
    """Builds its index at the first search, and leaves it out of a pickle."""

    points: NDArray[np.float64] | Sparse
    answers: NDArray[np.int32]
    """For each row of the data, what to return when it is the nearest; -1 if it has no point."""
    metric: str
    data_columns: int
    features: Sequence[Feature] = ()
    columns: Sequence[tuple[str, bool, list[str], list[str]]] = ()
    """For a frame: each column's name, whether it is categorical, its categories and its gaps."""

    @cached_property
    def _index(self) -> _core.Predictor:
        return _core.Predictor(self)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_index"}

    def find(self, rows: NDArray[np.float64] | Sparse | Frame, threads: int) -> NDArray[np.int32]:
        return self._index.predict(rows, self.columns, threads)
