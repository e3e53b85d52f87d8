"""Spreads data sets and values of lambda over Dask workers, and gathers the certified results.

    python examples/dask_sweep.py [SCHEDULER_ADDRESS]

Without an address this starts a cluster on this machine. Every worker needs sonclust installed.
"""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dask.distributed import Client
from numpy.typing import NDArray
from sklearn.datasets import make_blobs, make_moons

import sonclust

Points = NDArray[np.float64]


def fit(points: Points, lam: float, parameters: dict[str, Any]) -> sonclust.ConvexClustering:
    # Dask already runs a task on each core.
    return sonclust.ConvexClustering(lam=lam, n_jobs=1, **parameters).fit(points)


def sweep(
    client: Client, data_sets: Mapping[str, Points], lambdas: Sequence[float], **parameters: Any
) -> dict[tuple[str, float], sonclust.ConvexClustering]:
    """A fitted estimator for each data set and lambda. Each data set is sent out only once."""
    futures = {}
    for name, points in data_sets.items():
        remote_points = client.scatter(points)
        for lam in lambdas:
            futures[name, lam] = client.submit(fit, remote_points, lam, parameters)
    return dict(zip(futures, client.gather(list(futures.values())), strict=True))


def main(address: str | None = None) -> None:
    data_sets = {
        "moons": make_moons(500, noise=0.05, random_state=1)[0],
        "blobs": make_blobs(500, centers=4, random_state=1)[0],
    }
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with Client(address) if address else Client(**local) as client:
        results = sweep(client, data_sets, [0.1, 1, 10, 100])
    for (name, lam), fitted in results.items():
        # The proof travels with the result, so it can be checked again here.
        verdict = "verified" if sonclust.verify(fitted.certificate_) else fitted.status_
        print(f"{name} at lambda {lam}: {fitted.n_clusters_} clusters, {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])
