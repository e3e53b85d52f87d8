"""Seeded small problems. Each family returns a model and a lambda under a certificate's keys."""

import math
from fractions import Fraction
from itertools import combinations

from exact_line import fusion_values


def log_uniform(rng, low, high):
    return 10 ** rng.uniform(low, high)


def some_weights(rng, count):
    draw = rng.choice([lambda: 1, lambda: rng.randint(1, 4), lambda: log_uniform(rng, -1, 1)])
    return [draw() for _ in range(count)]


def multiplicative(points, weights, lam):
    return {"points": points, "weights": weights, "graph": "multiplicative", "lambda": lam}


def with_edges(points, weights, edges, lam):
    return multiplicative(points, weights, lam) | {"graph": "edges", "edges": edges}


def on_some_graph(rng, points, weights):
    """The complete graph, or Gaussian weights on the pairs within a random distance."""
    lam = log_uniform(rng, -1.3, 0.5)
    if rng.random() < 0.5:
        return multiplicative(points, weights, 3 * lam / sum(weights))
    reach, phi = rng.uniform(1, 3), rng.choice([0, 0.5, 2])
    edges = [
        [i, j, weights[i] * weights[j] * math.exp(-phi * distance**2)]
        for i, j in combinations(range(len(points)), 2)
        if (distance := math.dist(points[i], points[j])) <= reach
    ]
    return with_edges(points, weights, edges, lam)


def scaled(problem, factor):
    points = [[value * factor for value in row] for row in problem["points"]]
    return problem | {"points": points, "lambda": problem["lambda"] * factor}


def at_any_scale(family):
    return lambda rng: scaled(family(rng), rng.choice([1, log_uniform(rng, -100, 100)]))


def at_any_binary_scale(family):
    """Keeps ties and fusion values exact."""
    return lambda rng: scaled(family(rng), rng.choice([1, 2.0 ** rng.randint(-332, 332)]))


def line(rng):
    count = rng.randint(2, 7)
    rest = [rng.gauss(0, 1)] * rng.choice([0, 0, 1])
    points = [[rng.gauss(0, 1.5), *rest] for _ in range(count)]
    return on_some_graph(rng, points, some_weights(rng, count))


def beside_fusion(rng):
    count = rng.randint(2, 10)
    points, weights = [rng.gauss(0, 1) for _ in range(count)], some_weights(rng, count)
    lam = rng.choice(fusion_values(points, weights)) * (1 + Fraction(rng.choice([-1, 1]), 10**9))
    return multiplicative([[a] for a in points], weights, float(lam))


def at_fusion(rng):
    count = rng.randint(2, 8)
    points, weights = rng.sample(range(-20, 20), count), [rng.randint(1, 3) for _ in range(count)]
    lam = rng.choice(fusion_values(points, weights))
    return multiplicative([[a * lam.denominator] for a in points], weights, lam.numerator)


def ties(rng):
    """Small whole numbers on a chain with a few chords: saturated edges and exact fusions."""
    count = rng.randint(2, 7)
    pairs = [(i, j) for i, j in combinations(range(count), 2) if j == i + 1 or rng.random() < 0.15]
    edges = [[i, j, rng.choice([1, 1, 2])] for i, j in pairs]
    points = [[rng.randint(0, 4)] for _ in range(count)]
    return with_edges(points, [1] * count, edges, rng.randint(0, 12) / 8)


def signal(rng):
    """Whole numbers or tenths, on a chain, a lattice or a random graph."""
    height, width = rng.choice([(1, rng.randint(2, 30)), (rng.randint(2, 5), rng.randint(2, 6))])
    count = height * width
    pairs = [(i, i + 1) for i in range(count) if (i + 1) % width]
    pairs += [(i, i + width) for i in range(count - width)]
    if rng.random() < 1 / 3:
        pairs = [pair for pair in combinations(range(count), 2) if rng.random() < 3 / count]
    unit, top = rng.choice([1, 10]), rng.choice([2, 5, 20])
    some = rng.choice([[1], [1], [1, 2, 3], [0.1, 0.2, 0.3]])
    return with_edges(
        [[rng.randint(0, top) / unit] for _ in range(count)],
        [rng.choice(some) for _ in range(count)],
        [[i, j, rng.choice(some)] for i, j in sorted(pairs)],
        rng.randint(1, 4 * top) / rng.choice([4, 10]) / unit,
    )


def grid(rng):
    width, height = rng.randint(2, 3), rng.randint(2, 3)
    shift = rng.choice([0, 0, 1e9])
    points = [[shift + i, shift + j] for i in range(width) for j in range(height)]
    return on_some_graph(rng, points, [1] * len(points))


def polygon(rng):
    sides = rng.randint(3, 8)
    angles = [2 * math.pi * k / sides for k in range(sides)]
    points = [[math.cos(t), math.sin(t)] for t in angles] + [[0, 0]] * rng.randint(0, 1)
    return on_some_graph(rng, points, [1] * len(points))


def cloud(rng):
    count, dimension = rng.randint(3, 8), rng.randint(2, 4)
    points = [[rng.gauss(0, 0.8) for _ in range(dimension)] for _ in range(count)]
    return on_some_graph(rng, points, some_weights(rng, count))


def repeated_rows(rng):
    """Copies either stay as points of their own, or are merged into their first row."""
    problem = rng.choice([line, cloud])(rng)
    rows = list(range(len(problem["points"])))
    rows += rng.choices(rows, k=rng.randint(1, 2))
    points, weights = [problem["points"][i] for i in rows], some_weights(rng, len(rows))
    if problem["graph"] == "multiplicative":
        return on_some_graph(rng, points, weights)
    return problem | {"points": points, "weights": weights, "merged_into": rows}


def uneven_weights(rng):
    """Point weights that span up to 30 powers of ten."""
    points = rng.choice([line, cloud])(rng)["points"]
    span = rng.uniform(1, 15)
    return on_some_graph(rng, points, [log_uniform(rng, -span, span) for _ in points])


def collinear(rng):
    """A signal along a slanting line, whose ties the test on a line cannot settle."""
    problem = rng.choice([ties, signal])(rng)
    *direction, length = rng.choice([(3, 4, 5), (1, 2, 2, 3), (1, 1, 1, 1, 2)])
    points = [[value * step for step in direction] for (value,) in problem["points"]]
    return problem | {"points": points, "lambda": problem["lambda"] * length}


def fly_past(rng):
    """Two close points, which others pull apart for a while as they pass."""
    places = [(0, 0), (0, 0), (2, 1), (2, -1), (20, 0)]
    points = [[value + rng.gauss(0, 0.02) for value in place] for place in places]
    edges = [[0, 1, rng.uniform(0.75, 1.05)], [0, 2, 1], [0, 4, 5], [1, 3, 1], [1, 4, 5]]
    return with_edges(points, [1] * 5, edges, rng.uniform(0.05, 1))


FAMILIES = {
    "lines": at_any_scale(line),
    "1e-9 beside a fusion value": at_any_scale(beside_fusion),
    "exactly at a fusion value": at_any_binary_scale(at_fusion),
    "ties": at_any_binary_scale(ties),
    "signals": at_any_binary_scale(signal),
    "grids": at_any_scale(grid),
    "regular polygons": at_any_scale(polygon),
    "clouds": at_any_scale(cloud),
    "repeated rows": at_any_scale(repeated_rows),
    "uneven weights": at_any_scale(uneven_weights),
    "collinear rows": at_any_binary_scale(collinear),
    "splits": at_any_scale(fly_past),
}
