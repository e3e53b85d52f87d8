"""Convex clustering that proves its clusters, and a solver for second-order cone programs."""

import importlib
from types import ModuleType

from . import _capped, _core  # noqa: F401 (_capped must load the libraries first)
from ._certificate import Certificate, Model, Verdict
from ._cluster import Clustering, cluster
from ._cones import ConeIteration, ConeSolution, ConeSolver, solve
from ._core import InputError
from ._description import DecidingColumn
from ._estimator import ConvexClustering
from ._notice import Notice
from ._observer import ClusterIteration
from ._path import ClusterPath, CountChoice, Level, Transition
from ._verify import verify

__version__: str = _core.version

__all__ = [
    "Certificate",
    "ClusterIteration",
    "ClusterPath",
    "Clustering",
    "ConeIteration",
    "ConeSolution",
    "ConeSolver",
    "ConvexClustering",
    "CountChoice",
    "DecidingColumn",
    "InputError",
    "Level",
    "Model",
    "Notice",
    "Transition",
    "Verdict",
    "cluster",
    "solve",
    "verify",
]


def __getattr__(name: str) -> ModuleType:
    """CVXPY is optional and slow to import, so `sonclust.cvxpy` loads on first use."""
    if name == "cvxpy":
        return importlib.import_module("sonclust.cvxpy")
    raise AttributeError(f"module 'sonclust' has no attribute {name!r}")
