"""Exact clusters of points on a line, by methods that have nothing in common with the checks."""

from fractions import Fraction
from itertools import combinations, pairwise

from rational_checker import Problem, components


def isotonic_positions(a, r, lam):
    """Multiplicative weights keep the order of the points, which makes the penalty linear. What is
    left is isotonic regression: pool adjacent violators."""
    above, below = sum(r.values()), 0
    blocks = []
    for i in sorted(r, key=a.get):
        above -= r[i]
        value, weight, members = a[i] + lam * (above - below), r[i], [i]
        below += r[i]
        while blocks and blocks[-1][0] >= value:
            last_value, last_weight, last_members = blocks.pop()
            value = (value * weight + last_value * last_weight) / (weight + last_weight)
            weight, members = weight + last_weight, members + last_members
        blocks.append((value, weight, members))
    return {i: value for value, _, members in blocks for i in members}


def cut_positions(a, r, edges, lam):
    """For any weights, the points above a level are a minimum cut. Cut at the mean, by trying every
    subset, until no cut gains."""
    level = sum(r[i] * a[i] for i in r) / sum(r.values())
    gain = {i: r[i] * (a[i] - level) for i in r}
    costs = {(i, j): lam * w for (i, j), w in edges.items() if i in r and j in r}

    def worth(upper):
        cut = sum(cost for (i, j), cost in costs.items() if (i in upper) != (j in upper))
        return sum(gain[i] for i in upper) - cut

    upper = max((s for size in range(len(r)) for s in combinations(r, size)), key=worth)
    if not upper:
        return dict.fromkeys(r, level)
    moved = dict(a)
    for (i, j), cost in costs.items():
        pull = cost * ((i in upper) - (j in upper))
        moved[i] -= pull / r[i]
        moved[j] += pull / r[j]
    sides = ({i: r[i] for i in r if (i in upper) == side} for side in (True, False))
    return {i: x for side in sides for i, x in cut_positions(moved, side, edges, lam).items()}


def fusion_values(points, weights):
    """Of a multiplicative model: neighbouring clusters close at the sum of their weights."""
    blocks = sorted((Fraction(a), Fraction(r)) for a, r in zip(points, weights, strict=True))
    values = []
    while len(blocks) > 1:
        value, k = min(
            ((b - a) / (r + s), k) for k, ((a, r), (b, s)) in enumerate(pairwise(blocks))
        )
        (a, r), (b, s) = blocks[k : k + 2]
        blocks[k : k + 2] = [((a * r + b * s) / (r + s), r + s)]
        values.append(value)
    return sorted(set(values) - {0})


def true_clusters(file):
    """The clusters of a certificate's model, as sets of rows; None if it is not on a line."""
    rows = range(len(file["points"]))
    if any(row[1:] != file["points"][0][1:] for row in file["points"]):
        return None
    p = Problem(file | {"labels": [0 for _ in rows], "claimed": [True]})
    a = {i: p.a[i][0] for i in p.r}
    if file["graph"] == "multiplicative":
        x = isotonic_positions(a, p.r, p.lam)
    else:
        x = cut_positions(a, p.r, p.edges, p.lam)
    joined = [(i, j) for i, j in p.edges if x[i] == x[j]]
    return set(components(rows, joined + list(enumerate(file.get("merged_into", [])))).values())
