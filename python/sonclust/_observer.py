"""What a callback sees of each iterate, and how its answer is read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError


@dataclass(frozen=True, eq=False)
class ClusterIteration:
    """One iterate of `cluster`. The arrays are copies, about the model in its certificate."""

    iteration: int
    x: NDArray[np.float64] = field(repr=False)
    """A row for each of the model's points."""
    delta: NDArray[np.float64] = field(repr=False)
    """A row for each of its edges, of norm at most lambda."""
    gap: float
    """The duality gap of x and delta."""
    mu: float
    """The barrier parameter. Like `step`, it is NaN for ADMM."""
    step: float
    candidates: int
    """The number of clusters that the iterate suggests."""
    seconds: float


def make_observer(
    callback: Callable[[Any], bool | None] | None, record: type
) -> Callable[..., bool] | None:
    """For the extension, which passes the record's fields and asks whether to go on."""
    if callback is None:
        return None
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")

    def observe(*fields: Any) -> bool:
        answer = callback(record(*fields))
        return answer is None or bool(answer)

    return observe
