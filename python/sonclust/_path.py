"""The clusters over a range of lambda."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._notice import Notice


@dataclass(frozen=True, eq=False)
class Level:
    """The clusters at one lambda. The fields are those of a fitted `ConvexClustering`."""

    lam: float
    status: str
    n_clusters: int
    labels: NDArray[np.int32] = field(repr=False)
    certified_rows: NDArray[np.bool_] = field(repr=False)
    cluster_centers: NDArray[np.float64] = field(repr=False)
    objective: float
    iterations: int
    message: str
    centroid_error: float | None = None
    route: str = "unknown"
    """The route that gave this level. A pickle from before release 1.2 does not say."""
    method: str = "unknown"
    """The solver that ran."""
    range: tuple[float, float] | None = None
    """With `ranges`: the labels are proved at every lambda from the first number to the second."""
    nearby_shift: float | None = None
    """At a tie: the labels are proved only for some table whose rows are this near to these."""

    @property
    def certified(self) -> bool:
        return self.status == "certified"


class CountChoice(NamedTuple):
    """How ``n_clusters="auto"`` came to its level. This is a judgement, and is not proved."""

    n_clusters: int
    score: float
    """Up to 5 for each clear cluster. One cluster scores 0."""
    min_size: int
    """Clusters of fewer rows were not counted."""
    lasts: tuple[float, float]
    """An estimate of the interval of lambda that has this count. Its ends are not proved."""
    runners_up: list[tuple[int, float]]
    """Other counts with their scores, best first."""


class Transition(NamedTuple):
    """A change of partition between two certified values of lambda."""

    lower: float
    upper: float
    n_clusters: int
    """The number of clusters at `upper`."""


@dataclass(frozen=True, eq=False)
class ClusterPath:
    """What `ConvexClustering.path` returns."""

    status: str
    """It is "certified" if every level is; otherwise "inconclusive", or the limit that was hit."""
    levels: list[Level] = field(repr=False)
    """By rising lambda."""
    fusions: list[Transition] = field(repr=False)
    splits: list[Transition] = field(repr=False)
    message: str
    linkage: NDArray[np.float64] = field(repr=False)
    """The tree of the certified levels, for `scipy.cluster.hierarchy`. Heights are lambdas."""
    linkage_warning: str
    """Where the tree says less or more than the levels do, as after a split. Often empty."""
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    scaled_linkage: NDArray[np.float64] | None = field(default=None, repr=False)
    """`linkage` with heights from 0 to 1, for plots. A pickle from before 1.2 has None."""
    bridged: NDArray[np.bool_] | None = field(default=None, repr=False)
    """For each row of `linkage`: whether that join exists only to connect the graph."""

    @property
    def certified(self) -> bool:
        return self.status == "certified"


def make_path(fields: dict[str, Any]) -> ClusterPath:
    return ClusterPath(
        levels=[Level(**level) for level in fields.pop("levels")],
        fusions=[Transition(*row) for row in fields.pop("fusions")],
        splits=[Transition(*row) for row in fields.pop("splits")],
        notices=tuple(Notice(*notice) for notice in fields.pop("notices")),
        **fields,
    )
