"""A second checker, in rational arithmetic. It follows docs/certificate.md and shares no code with
certify/. Only square roots are inexact, and each is bounded on the safe side.

As a script, it checks one file: python rational_checker.py CERTIFICATE
"""

import gzip
import json
import sys
from collections import defaultdict
from functools import cache
from itertools import combinations
from math import isqrt
from pathlib import Path

try:
    from gmpy2 import mpq as Fraction  # The same numbers, several times faster.
except ImportError:
    from fractions import Fraction

BITS = 140
SLACK = Fraction(1, 2 ** (BITS - 2))  # Bounds the relative error of a root.


class Invalid(Exception):
    """The model or the proof breaks a rule of the format."""


def require(condition):
    if not condition:
        raise Invalid


def exact(number):
    return Fraction(float(number))


def root_below(x):
    if x == 0:
        return Fraction(0)
    shift = BITS + 1 - (x.numerator.bit_length() - x.denominator.bit_length()) // 2
    unit = Fraction(2) ** -shift
    return isqrt(x // (unit * unit)) * unit


def root_above(x):
    return root_below(x) * (1 + SLACK)


class Vector(tuple):
    def __add__(self, other):
        return Vector(p + q for p, q in zip(self, other, strict=True))

    def __sub__(self, other):
        return Vector(p - q for p, q in zip(self, other, strict=True))

    def __mul__(self, factor):
        return Vector(p * factor for p in self)

    def dot(self, other):
        return sum(p * q for p, q in zip(self, other, strict=True))

    def squared(self):
        return self.dot(self)


def components(members, pairs):
    """The set that each member is connected to."""
    part = {member: frozenset([member]) for member in members}
    for i, j in pairs:
        if j not in part[i]:
            union = part[i] | part[j]
            part.update(dict.fromkeys(union, union))
    return part


def roomiest_tree_holds(need, room):
    tree = []
    for i, j in sorted(room, key=room.get, reverse=True):
        if j not in components(need, tree)[i]:
            tree.append((i, j))

    def has_room(edge):
        side = components(need, (other for other in tree if other != edge))[edge[0]]
        return room[edge] > lighter_side(need, side)

    return len(tree) == len(need) - 1 and all(map(has_room, tree))


def any_tree_holds(need, room):
    """For small candidates, where rooms so nearly tie that two checkers choose different trees."""
    load = cache(lambda side: lighter_side(need, side))

    @cache
    def hangs(root, branch):
        return any(
            room.get((min(root, i), max(root, i)), 0) > load(branch) and spans(i, branch - {i})
            for i in branch
        )

    @cache
    def spans(root, others):
        if not others:
            return True
        first, *rest = others
        branches = (
            frozenset([first, *s]) for n in range(len(others)) for s in combinations(rest, n)
        )
        return any(hangs(root, branch) and spans(root, others - branch) for branch in branches)

    return spans(min(need), frozenset(need) - {min(need)})


def lighter_side(need, side):
    return min(sum(need[i] for i in side), sum(need[i] for i in need if i not in side))


class Problem:
    def __init__(self, file, search=roomiest_tree_holds):
        self.search = search
        self.file = file
        self.lam = exact(file["lambda"])
        self.a = [Vector(map(exact, row)) for row in file["points"]]
        self.label = file["labels"]
        rows = len(self.a)
        require(rows > 0 and len(self.a[0]) > 0 and len(self.label) == rows)
        require(set(self.label) == set(range(len(file["claimed"]))))
        self.zero = self.a[0] * 0
        self.r = self.point_weights()
        self.edges = self.read_edges()
        self.members = [[] for _ in file["claimed"]]
        for i in self.r:
            self.members[self.label[i]].append(i)
        self.R = [sum(self.r[i] for i in members) for members in self.members]
        self.inner = [e for e in self.edges if self.label[e[0]] == self.label[e[1]]]
        self.outer = [e for e in self.edges if self.label[e[0]] != self.label[e[1]]]
        self.component = components(
            range(len(self.R)), ((self.label[i], self.label[j]) for i, j in self.outer)
        )

    def point_weights(self):
        first = self.file.get("merged_into") or range(len(self.a))
        require(len(first) == len(self.file["weights"]) == len(self.a))
        r = defaultdict(Fraction)
        for i, (f, weight) in enumerate(zip(first, self.file["weights"], strict=True)):
            require(weight > 0 and 0 <= f <= i and first[f] == f)
            require(self.a[i] == self.a[f] and self.label[i] == self.label[f])
            r[f] += exact(weight)
        return dict(r)

    def read_edges(self):
        if self.file["graph"] == "multiplicative":
            require(not self.file.get("edges") and not self.file.get("merged_into"))
            return {(i, j): self.r[i] * self.r[j] for i, j in combinations(self.r, 2)}
        edges = {(i, j): exact(w) for i, j, w in self.file["edges"]}
        require(len(edges) == len(self.file["edges"]) and list(edges) == sorted(edges))
        require(all(i < j and {i, j} <= self.r.keys() and w > 0 for (i, j), w in edges.items()))
        return edges

    def table(self, key, rows):
        parts = [self.file[key]] + ([low] if (low := self.file.get(key + "_low")) else [])
        require(all(len(part) == rows for part in parts))
        require(all(len(row) == len(self.zero) for part in parts for row in part))
        return [
            sum((Vector(map(exact, part[i])) for part in parts), self.zero) for i in range(rows)
        ]

    def multipliers(self, key, edges):
        """Shrunk, where they are too long, to a hair inside the ball."""
        return {
            e: v if v.squared() <= self.lam**2 else v * (self.lam * root_below(1 / v.squared()))
            for e, v in zip(edges, self.table(key, len(edges)), strict=True)
        }

    def flow(self, delta, edges):
        flow = dict.fromkeys(self.r, self.zero)
        for i, j in edges:
            carried = delta[i, j] * self.edges[i, j]
            flow[i] += carried
            flow[j] -= carried
        return flow

    def rooms(self, k, delta):
        return {
            e: self.edges[e] * (self.lam - root_above(delta[e].squared()))
            for e in self.inner
            if self.label[e[0]] == k
        }

    def mean(self, x, members):
        moment = sum((x[i] * self.r[i] for i in members), self.zero)
        return moment * (1 / sum(self.r[i] for i in members))

    def rho(self, terms):
        return [root_above(sum(terms[m] for m in self.component[k])) for k in range(len(terms))]

    def twice_gaps(self, x, delta):
        """The terms of twice the gap, gathered by candidate."""
        terms = [0] * len(self.R)
        for i, flow in self.flow(delta, self.edges).items():
            terms[self.label[i]] += ((x[i] - self.a[i]) * self.r[i] - flow).squared() / self.r[i]
        for (i, j), w in self.edges.items():
            y = x[i] - x[j]
            terms[self.label[i]] += (
                2 * w * (self.lam * root_above(y.squared()) + y.dot(delta[i, j]))
            )
        return terms


class Forces:
    """The pulls on each point, for positions x, centres c and the reach s of each position."""

    def __init__(self, p, x, c, s):
        self.p = p
        self.pull = {i: (c[p.label[i]] - p.a[i]) * r for i, r in p.r.items()}
        self.pull_error = dict.fromkeys(p.r, 0)
        self.doubt = {i: r * root_above(1 / p.R[p.label[i]]) for i, r in p.r.items()}
        self.closeness = [0] * len(p.R)
        self.touching = set()
        for i, j in p.outer:
            y = x[i] - x[j]
            if y == p.zero:
                self.touching |= {p.label[i], p.label[j]}
                continue
            strength = p.lam * p.edges[i, j]
            per_length = root_above(1 / y.squared())
            closeness = (s[i] + s[j]) * per_length
            for end, sign in ((i, 1), (j, -1)):
                self.pull[end] += y * (sign * strength * per_length)
                self.pull_error[end] += strength * SLACK
                self.doubt[end] += 2 * strength * closeness
                self.closeness[p.label[end]] = max(self.closeness[p.label[end]], closeness)

    def passed(self, rho, delta):
        flow = self.p.flow(delta, self.p.inner)
        return [
            k not in self.touching
            and rho[k] * self.closeness[k] < 1
            and self.is_fused(k, rho[k], delta, flow)
            for k in range(len(rho))
        ]

    def is_fused(self, k, rho, delta, flow):
        p = self.p
        members = p.members[k]
        need = {
            i: root_above((self.pull[i] - flow[i]).squared())
            + self.pull_error[i]
            + rho * self.doubt[i]
            for i in members
        }
        return p.search(need, p.rooms(k, delta))


def check_exact(p):
    cluster = components(p.r, ((i, j) for i, j in p.edges if p.a[i] == p.a[j]))
    return [cluster[members[0]] == set(members) for members in p.members]


def check_polished(p):
    c = p.table("centroids", len(p.R))
    delta = p.multipliers("inner_delta", p.inner)
    reach = {i: root_above(1 / p.R[p.label[i]]) for i in p.r}
    forces = Forces(p, [c[k] for k in p.label], c, reach)
    terms = []
    for members, weight in zip(p.members, p.R, strict=True):
        gradient = sum((forces.pull[i] for i in members), p.zero)
        error = sum(forces.pull_error[i] for i in members)
        terms.append((root_above(gradient.squared()) + error) ** 2 / weight)
    return [all(forces.passed(p.rho(terms), delta))] * len(p.R)


def check_partial(p):
    x = p.table("x", len(p.a))
    delta = p.multipliers("delta", p.edges)
    means = [p.mean(x, members) for members in p.members]
    forces = Forces(p, x, means, {i: root_above(1 / r) for i, r in p.r.items()})
    return forces.passed(p.rho(p.twice_gaps(x, delta)), delta)


def check_published(p):
    require(p.file["graph"] == "multiplicative")
    x = p.table("x", len(p.a))
    delta = p.multipliers("delta", p.edges)
    twice_gap = sum(p.twice_gaps(x, delta))
    g = {i: p.a[i] + flow * (1 / p.r[i]) for i, flow in p.flow(delta, p.inner).items()}
    failed = {
        p.label[i]
        for i, j in p.inner
        if ((g[i] - g[j]) * (1 / p.R[p.label[i]]) - delta[i, j]).squared() >= p.lam**2
    }
    pieces = [members for k, members in enumerate(p.members) if k not in failed]
    pieces += [[i] for k in failed for i in p.members[k]]
    for one, other in combinations(pieces, 2):
        mean = p.mean(x, one + other)
        if sum(p.r[i] * (x[i] - mean).squared() for i in one + other) <= twice_gap:
            failed |= {p.label[one[0]], p.label[other[0]]}
    return [k not in failed for k in range(len(p.R))]


def check_line(p):
    varying = [c for c in range(len(p.zero)) if any(row[c] != p.a[0][c] for row in p.a)]
    require(len(varying) <= 1)
    a = {i: p.a[i][varying[0] if varying else 0] for i in p.r}
    signs, in_tree = p.file["signs"], p.file["tree"]
    require(len(signs) == len(p.outer) and set(signs) <= {-1, 1} and len(in_tree) == len(p.inner))
    tree = [e for e, flag in zip(p.inner, in_tree, strict=True) if flag]
    chords = [e for e, flag in zip(p.inner, in_tree, strict=True) if not flag]
    high, low = p.file["chord_delta"], p.file.get("chord_delta_low") or [0] * len(chords)
    require(len(high) == len(low) == len(chords))
    delta = {e: -p.lam * int(sign) for e, sign in zip(p.outer, signs, strict=True)}
    for e, *parts in zip(chords, high, low, strict=True):
        delta[e] = max(-p.lam, min(p.lam, sum(map(exact, parts))))
    moment = {i: r * a[i] for i, r in p.r.items()}
    for (i, j), value in delta.items():
        moment[i] += p.edges[i, j] * value
        moment[j] -= p.edges[i, j] * value
    c = [sum(moment[i] for i in members) / p.R[k] for k, members in enumerate(p.members)]

    def holds(branch):
        side = components(p.r, (other for other in tree if other != branch))[branch[0]]
        load = sum(p.r[i] * c[p.label[i]] - moment[i] for i in side)
        return abs(load) <= p.lam * p.edges[branch]

    joined = components(p.r, tree)
    passed = (
        all(delta[i, j] * (c[p.label[i]] - c[p.label[j]]) < 0 for i, j in p.outer)
        and len(tree) == len(p.r) - len(p.R)
        and all(joined[members[0]] == set(members) for members in p.members)
        and all(map(holds, tree))
    )
    return [passed] * len(p.R)


CHECKS = {
    "line": check_line,
    "exact": check_exact,
    "polished": check_polished,
    "partial": check_partial,
    "published": check_published,
}


def proved(file, search=roomiest_tree_holds):
    """For each label of a parsed certificate: are its rows proved to be exactly one cluster?"""
    try:
        require(file["version"] in ((2, 3) if file["test"] == "line" else (1, 2, 3)))
        require(file["lambda"] == 0 if file["test"] == "exact" else file["lambda"] > 0)
        return CHECKS[file["test"]](Problem(file, search))
    except Invalid:
        return [False] * len(file["claimed"])


def proves_nearby(file):
    """Are the labels the clusters of a table whose rows are within `nearby_shift` of these?"""
    try:
        require(file["version"] == 3 and file["test"] == "partial" and file["lambda"] > 0)
        p = Problem(file)
        x = p.table("x", len(p.a))
        c = [x[min(members)] for members in p.members]
        flow = p.flow(p.multipliers("delta", p.edges), p.inner)
    except Invalid:
        return False
    forces = Forces(p, [c[k] for k in p.label], c, dict.fromkeys(p.r, 0))
    joined = components(p.r, p.inner)
    return (
        not forces.touching
        and all(joined[members[0]] == set(members) for members in p.members)
        and all(
            root_above((forces.pull[i] - flow[i]).squared()) + forces.pull_error[i]
            <= r * exact(file["nearby_shift"])
            for i, r in p.r.items()
        )
    )


def accepts(file):
    pairs = zip(file["claimed"], proved(file), strict=True)
    if "nearby_shift" in file and not proves_nearby(file):
        return False
    return any(file["claimed"]) and all(is_proved for claimed, is_proved in pairs if claimed)


def main(check):
    data = Path(sys.argv[1]).read_bytes()
    accepted = check(json.loads(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data))
    print("accepted" if accepted else "rejected")
    sys.exit(0 if accepted else 1)


if __name__ == "__main__":
    main(accepts)
