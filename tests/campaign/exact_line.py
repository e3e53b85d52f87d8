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


def best_of_all_subsets(gain, costs):
    """The smallest set with the most gain, less the cost of the edges that leave it."""

    def worth(upper):
        cut = sum(cost for (i, j), cost in costs.items() if (i in upper) != (j in upper))
        return sum(gain[i] for i in upper) - cut

    return set(max((s for size in range(len(gain)) for s in combinations(gain, size)), key=worth))


def best_by_augmenting_paths(gain, costs):
    """The same set is what the gains still reach, once no more can flow to the losses."""
    left, room = dict(gain), {i: {} for i in gain}
    for (i, j), cost in costs.items():
        room[i][j] = room[j][i] = cost
    while True:
        paths = {i: [i] for i in left if left[i] > 0}
        queue = list(paths)
        for i in queue:
            if left[i] < 0:
                break
            for j in room[i]:
                if room[i][j] > 0 and j not in paths:
                    paths[j] = [*paths[i], j]
                    queue.append(j)
        else:
            return set(paths)
        path = paths[i]
        amount = min(left[path[0]], -left[i], *(room[p][q] for p, q in pairwise(path)))
        left[path[0]] -= amount
        left[i] += amount
        for p, q in pairwise(path):
            room[p][q] -= amount
            room[q][p] += amount


def cut_positions(a, r, edges, lam):
    """For any weights, the points above a level are a minimum cut. Cut at the mean until no cut
    gains."""
    level = sum(r[i] * a[i] for i in r) / sum(r.values())
    gain = {i: r[i] * (a[i] - level) for i in r}
    costs = {(i, j): lam * w for (i, j), w in edges.items() if i in r and j in r}
    upper = (best_of_all_subsets if len(r) < 8 else best_by_augmenting_paths)(gain, costs)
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
    """The clusters of a certificate's model, as sets of rows with their positions; None if it is
    not on a line."""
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
    clusters = components(rows, joined + list(enumerate(file.get("merged_into", []))))
    return {cluster: x[min(cluster)] for cluster in clusters.values()}
