"""The rational checker's test of a range of lambda. It too follows docs/certificate.md.

As a script, it checks one file: python rational_ranges.py CERTIFICATE
"""

import base64
import struct
from collections import defaultdict
from itertools import pairwise

import rational_checker
from rational_checker import (
    SLACK,
    Forces,
    Fraction,
    Invalid,
    Problem,
    components,
    exact,
    require,
    roomiest_tree_holds,
    root_above,
    root_below,
)


def unpacked(table, width):
    """The rows of a table that may be in base64."""
    if not isinstance(table, str):
        return table
    return [list(row) for row in struct.iter_unpack(f"<{width}d", base64.b64decode(table))]


def at_one_lambda(file, claim, stop):
    """A station or a knot of a range, as a certificate of its own."""
    single = {key: value for key, value in file.items() if key != "ranges"} | stop
    if "inner_delta" in stop:
        single["inner_delta"] = unpacked(stop["inner_delta"], len(file["points"][0]))
    return single | {"labels": claim["labels"], "claimed": [True] * (max(claim["labels"]) + 1)}


def length(vector):
    return root_above(vector.squared())


def bundled(need, room):
    """The needs of the blocks, and the rooms of the bundles between them."""
    half = sum(need.values()) / 2
    blocks = components(need, (edge for edge in room if room[edge] > half))
    bundles = defaultdict(Fraction)
    for (i, j), value in room.items():
        if value > 0 and blocks[i] != blocks[j]:
            bundles[tuple(sorted((min(blocks[i]), min(blocks[j]))))] += value
    return {min(block): sum(need[i] for i in block) for block in blocks.values()}, bundles


class Knot:
    """Each length is a lower bound, and each direction is within SLACK of the true one."""

    def __init__(self, p):
        self.p, self.lam = p, p.lam
        c = p.table("centroids", len(p.R))
        self.W = defaultdict(Fraction)
        for i, j in p.outer:
            self.W[tuple(sorted((p.label[i], p.label[j])))] += p.edges[i, j]
        require(all(c[k] != c[m] for k, m in self.W))
        self.length = {(k, m): root_below((c[k] - c[m]).squared()) for k, m in self.W}
        self.u = {
            (k, m): (c[k] - c[m]) * root_above(1 / (c[k] - c[m]).squared()) for k, m in self.W
        }
        self.forces = Forces(p, [c[k] for k in p.label], c, dict.fromkeys(p.r, 0))
        self.G = [
            length(sum((self.forces.pull[i] for i in members), p.zero))
            + sum(self.forces.pull_error[i] for i in members)
            for members in p.members
        ]
        self.rho = self.dual_norm(self.G)

    def dual_norm(self, terms):
        return root_above(sum(term**2 / R for term, R in zip(terms, self.p.R, strict=True)))


class Station(Knot):
    def __init__(self, p):
        require(p.file["test"] == "polished")
        super().__init__(p)
        self.tau = [exact(value) for value in p.file.get("tolerances", [])]
        require(len(self.tau) == len(p.R) and min(self.tau) >= 0)
        delta = p.multipliers("inner_delta", p.inner)
        flow = p.flow(delta, p.inner)
        outer = dict.fromkeys(p.r, 0)
        for edge in p.outer:
            for end in edge:
                outer[end] += p.edges[edge]
        for k, members in enumerate(p.members):
            whole = sum(outer[i] for i in members)
            need = {
                i: length(self.forces.pull[i] - flow[i])
                + self.forces.pull_error[i]
                + p.r[i] * self.G[k] / p.R[k]
                + self.tau[k] * (outer[i] + p.r[i] * whole / p.R[k])
                for i in members
            }
            room = p.rooms(k, delta)
            require(p.search(*bundled(need, room)) or p.search(need, room))


def errors_of_step(lower, upper):
    """E for each pair, if all stay apart."""
    R = lower.p.R
    mu, least, imbalance = {}, {}, [0] * len(R)
    for pair, W in lower.W.items():
        D = length(lower.u[pair] - upper.u[pair]) + 2 * SLACK
        p = root_below(upper.length[pair] * lower.lam)
        q = root_below(lower.length[pair] * upper.lam)
        mu[pair] = D * D / 4 + D * (abs(p - q) / (p + q) + 4 * SLACK)
        least[pair] = min(lower.length[pair], upper.length[pair]) * (1 - D * D / 4)
        for k in pair:
            imbalance[k] += W * mu[pair]
    rho = max(lower.rho, upper.rho) + upper.lam * lower.dual_norm(imbalance)
    errors = {}
    for pair, W in lower.W.items():
        s, L = sum(root_above(1 / R[k]) for k in pair), least[pair]
        require(rho * s < L)
        stiffness = max(L / (2 * s), root_below(2 * lower.lam * W * L))
        errors[pair] = upper.lam * (mu[pair] + rho / stiffness)
    return errors


def require_link(first, last, knots):
    for lower, upper in pairwise([first, *knots, last]):
        errors = errors_of_step(lower, upper)
        for knot in (lower, upper):
            share = (knot.lam - first.lam) / (last.lam - first.lam)
            for pair, error in errors.items():
                F = first.u[pair] * ((1 - share) * first.lam) + last.u[pair] * (share * last.lam)
                off = length(knot.u[pair] * knot.lam - F) + 2 * last.lam * SLACK + error
                for k in pair:
                    tau = (1 - share) * first.tau[k] + share * last.tau[k]
                    require(len(knot.p.members[k]) == 1 or off < tau)


def require_range(file, claim, search):
    singles = [at_one_lambda(file, claim, station) for station in claim["stations"]]
    require(singles and all(a["lambda"] < b["lambda"] for a, b in pairwise(singles)))
    problems = [Problem(single, search) for single in singles]
    require(claim["has_end"] or not problems[0].outer)
    is_linear = all(s["test"] == "line" and s["signs"] == singles[0]["signs"] for s in singles)
    if len(singles) == 1 or file["graph"] == "multiplicative" or is_linear:
        require(not claim["knots"] and not any(single.get("tolerances") for single in singles))
        require(all(all(rational_checker.proved(single, search)) for single in singles))
        return
    require(singles[0]["lambda"] > 0)
    stations = [Station(p) for p in problems]
    knots = [Knot(Problem(at_one_lambda(file, claim, knot))) for knot in claim["knots"]]
    linked = []
    for first, last in pairwise(stations):
        between = [knot for knot in knots if first.lam < knot.lam < last.lam]
        require(all(a.lam < b.lam for a, b in pairwise(between)))
        require_link(first, last, between)
        linked += between
    require(linked == knots)


def proves(file, claim, search=roomiest_tree_holds):
    """Are the labels of this entry of `ranges` the clusters all over its interval?"""
    try:
        require(file["version"] == 3)
        require_range(file, claim, search)
    except Invalid:
        return False
    return True


def accepts(file):
    if "ranges" not in file:
        return rational_checker.accepts(file)
    return bool(file["ranges"]) and all(proves(file, claim) for claim in file["ranges"])


if __name__ == "__main__":
    rational_checker.main(accepts)
