"""Leiden's method as it is usually run: on UMAP's graph of 15 neighbours. Needs `igraph`.

Run as a script, it clusters a .npy file, so that the caller can time the whole process.
"""

import random
import sys
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from sklearn.neighbors import NearestNeighbors

NEIGHBORS = 15  # With the point itself.


def fuzzy_graph(points: NDArray[Any]) -> Any:
    """Each point's weights exp(-(d - nearest) / scale) sum to log2(15); a pair gets their union."""
    import igraph

    distances, others = NearestNeighbors(n_neighbors=NEIGHBORS - 1).fit(points).kneighbors()
    nearest = np.where(distances > 0, distances, distances[:, -1:]).min(axis=1, keepdims=True)
    excess = np.maximum(distances - nearest, 0)
    high = excess[:, -1:] * 100 + 1e-30
    low = high * 1e-6
    for _ in range(20):
        scale = np.sqrt(low * high)
        is_wide = np.exp(-excess / scale).sum(axis=1, keepdims=True) > np.log2(NEIGHBORS)
        low, high = np.where(is_wide, low, scale), np.where(is_wide, scale, high)
    starts = np.arange(len(points) + 1) * (NEIGHBORS - 1)
    shape = (len(points), len(points))
    one_way = sp.csr_array((np.exp(-excess / high).ravel(), others.ravel(), starts), shape=shape)
    pairs = sp.triu(one_way + one_way.T - one_way * one_way.T).tocoo()
    edges = np.column_stack([pairs.row, pairs.col]).tolist()
    return igraph.Graph(len(points), edges, edge_attrs={"weight": pairs.data.tolist()})


def communities(graph: Any, resolution: float = 1) -> NDArray[np.int64]:
    random.seed(0)
    found = graph.community_leiden("modularity", "weight", resolution=resolution, n_iterations=3)
    return np.array(found.membership)


def communities_near(graph: Any, count: int) -> NDArray[np.int64]:
    """Bisects the resolution, and returns the first partition with the nearest count."""
    low, high = 1e-3, 100.0
    tried = []
    for _ in range(14):
        middle = (low * high) ** 0.5
        tried.append(communities(graph, middle))
        if tried[-1].max() + 1 == count:
            break
        low, high = (middle, high) if tried[-1].max() + 1 < count else (low, middle)
    return min(tried, key=lambda labels: int(abs(labels.max() + 1 - count)))


if __name__ == "__main__":
    print(communities(fuzzy_graph(np.load(sys.argv[1]))).max() + 1)
