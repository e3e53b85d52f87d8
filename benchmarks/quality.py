"""How well sonclust finds known classes, beside other tools: given their number, and not.

Prints mean adjusted Rand indices: on the public suite and the wide sets, if present, and on
generated data. Rows that are labelled as noise are not scored, a row that a method leaves out is a
cluster of its own, an uncertified answer scores 0, and of several labellings the best counts. Some
peers need the packages `igraph`, `evoc`, `lumbermark` and `fast_hdbscan`.
"""

import importlib
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import leiden
import numpy as np
from labelled import NO_CLASS, Floats, Labelled, Labels, make_parser, run_program
from shapes import SHAPES
from sklearn.cluster import HDBSCAN, AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.metrics import adjusted_rand_score
from tables import features
from wide_sets import SET_ASIDE, overlapping_gaussians, read_arrays, read_wide

MOST_ROWS = 20_000

Method = Callable[[Floats, int], Labels | None]
"""Takes the points and the number of classes."""
Sample = tuple[Floats, list[Labels]]


def ours(program: Path, *options: str) -> Method:
    """An option "K" stands for the number of classes."""

    def run(points: Floats, count: int) -> Labels | None:
        arguments = [str(count) if option == "K" else option for option in options]
        _, *rows = run_program(program, "cluster", points, *arguments)
        is_certified = all(row[2] == "true" for row in rows)
        return np.array([int(row[1]) for row in rows]) if is_certified else None

    return run


def peer(make: Callable[[int], Any], least_features: int = 2) -> Method:
    """Some peers refuse few features, and constant ones change no distance."""

    def run(points: Floats, count: int) -> Labels:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Spectral clustering warns of each disconnected graph.
            padding = max(least_features - points.shape[1], 0)
            labels = make(count).fit_predict(
                np.ascontiguousarray(np.pad(points, [(0, 0), (0, padding)]))
            )
        return np.where(labels < 0, -1 - np.arange(len(labels)), labels)

    return run


def optional_peer(name: str, module: str, make: Callable[[Any], Method]) -> dict[str, Method]:
    try:
        return {name: make(importlib.import_module(module))}
    except ImportError:
        print(f"({module} is not installed, so {name} was skipped)")
        return {}


def leiden_given_count(points: Floats, count: int) -> Labels:
    return leiden.communities_near(leiden.fuzzy_graph(points), count)


def leiden_alone(points: Floats, _: int) -> Labels:
    return leiden.communities(leiden.fuzzy_graph(points))


def all_methods(program: Path) -> dict[str, Method]:
    return {
        "sonclust --graph best --clusters K": ours(program, "--graph", "best", "--clusters", "K"),
        "sonclust --clusters K": ours(program, "--clusters", "K"),
        **optional_peer("Leiden, searched for K", "igraph", lambda _: leiden_given_count),
        **optional_peer("Lumbermark, given K", "lumbermark", lambda p: peer(p.Lumbermark)),
        "spectral, given K": peer(
            lambda k: SpectralClustering(k, affinity="nearest_neighbors", random_state=0)
        ),
        "Ward, given K": peer(AgglomerativeClustering),
        "k-means, given K": peer(lambda k: KMeans(k, n_init=10, random_state=0)),
        "sonclust, no options": ours(program),
        **optional_peer("Leiden, resolution 1", "igraph", lambda _: leiden_alone),
        **optional_peer("EVoC", "evoc", lambda p: peer(lambda _: p.EVoC(random_state=0), 16)),
        "HDBSCAN": peer(lambda _: HDBSCAN(min_cluster_size=15)),
        **optional_peer("PLSCAN", "fast_hdbscan", lambda p: peer(lambda _: p.PLSCAN())),
    }


def score(method: Method, sample: Sample) -> float:
    points, labellings = sample
    best = -1.0
    for count in {int(classes.max()) + 1 for classes in labellings}:
        labels = method(points, count)
        if labels is None:
            best = max(best, 0)
            continue
        for classes in labellings:
            if classes.max() + 1 == count:
                scored = classes != NO_CLASS
                best = max(best, adjusted_rand_score(classes[scored], labels[scored]))
    return best


def read_labellings(path: Path) -> list[Labels]:
    names = np.loadtxt(path, delimiter=",", dtype=str, max_rows=1)
    columns = [k for k, name in enumerate(names) if name.startswith("class")]
    table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns, ndmin=2)
    return list(table.T.astype(np.int64) - 1)


def as_samples(sets: Iterable[Labelled]) -> list[Sample]:
    return [(data.points, [data.classes]) for data in sets]


def collections(shared: Path, seeds: int) -> Iterator[tuple[str, list[Sample]]]:
    suite = [(features(f), read_labellings(f)) for f in sorted(shared.glob("suite/*.csv.gz"))]
    suite = [sample for sample in suite if len(sample[0]) <= MOST_ROWS]
    if suite:
        yield f"suite of {len(suite)}", suite
    else:
        print("(the suite is absent, and was skipped)")
    if wide := read_wide(shared / "wide"):
        tuned = [data for name, data in wide.items() if name not in SET_ASIDE]
        yield f"wide, {len(tuned)} tuned on", as_samples(tuned)
        yield f"wide, {len(SET_ASIDE)} set aside", as_samples(wide[name] for name in SET_ASIDE)
    else:
        print("(the wide sets are absent, and were skipped)")
    yield "overlapping Gaussians", as_samples(overlapping_gaussians())
    # The weights were tuned on the seeds below 100.
    drawn = [s(np.random.default_rng(100 + seed)) for s in SHAPES.values() for seed in range(seeds)]
    yield f"{len(SHAPES)} generated shapes", as_samples(drawn)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="samples of each generated shape")
    parser.add_argument("--only", default="", help="run the methods whose names contain this")
    parser.add_argument("--sets", default="", help="use the collections whose names contain this")
    parser.add_argument(
        "--more", type=Path, action="append", default=[], help="a folder of .npz files with X and y"
    )
    arguments = parser.parse_args()
    methods = all_methods(arguments.program)
    sets = dict(collections(arguments.shared, arguments.seeds))
    sets |= {folder.name: as_samples(read_arrays(folder).values()) for folder in arguments.more}
    sets = {name: samples for name, samples in sets.items() if arguments.sets in name}
    print("| Method | " + " | ".join(sets) + " |\n" + "|---" * (len(sets) + 1) + "|")
    for name, method in methods.items():
        if arguments.only in name:
            means = [np.mean([score(method, s) for s in samples]) for samples in sets.values()]
            print(f"| {name} | " + " | ".join(f"{mean:.3f}" for mean in means) + " |", flush=True)


if __name__ == "__main__":
    main()
