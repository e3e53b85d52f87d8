"""A quick slice of the campaign, and tests of its own referees."""

import json
import random
from fractions import Fraction
from itertools import combinations

import pytest
import rational_checker
from campaign import ROOT, run_campaign
from exact_line import cut_positions, fusion_values, isotonic_positions


def test_a_slice_of_the_campaign_finds_no_false_certificate():
    campaign = run_campaign(range(270))
    for family in ("lines", "1e-9 beside a fusion value", "clouds"):
        tally = campaign.tally[family, "polished"]
        assert tally["certified"] == tally["runs"] == 30
    assert campaign.totals["tampered, rejected"] > 50
    assert campaign.totals["tampered, still true"] > 100


@pytest.mark.parametrize("test", rational_checker.CHECKS)
def test_the_rational_checker_accepts_each_sample_until_it_is_false(test):
    file = json.loads((ROOT / "tests" / "certify" / "samples" / f"{test}.json").read_text())
    assert rational_checker.accepts(file)
    assert not rational_checker.accepts(file | {"lambda": 0.125})


def test_roots_are_bounded_on_the_safe_side():
    rng = random.Random(0)
    for _ in range(200):
        x = Fraction(rng.random()) / 3 * Fraction(10) ** rng.randint(-600, 600)
        assert rational_checker.root_below(x) ** 2 <= x <= rational_checker.root_above(x) ** 2


def test_the_exact_methods_agree_and_fuse_at_the_fusion_values():
    rng = random.Random(0)
    for _ in range(20):
        a = {i: Fraction(rng.randint(0, 30)) for i in range(5)}
        r = {i: Fraction(rng.randint(1, 4)) for i in range(5)}
        edges = {(i, j): r[i] * r[j] for i, j in combinations(r, 2)}
        for value in fusion_values(a.values(), r.values()):
            counts = []
            for lam in (value * (1 - Fraction(1, 10**30)), value):
                x = isotonic_positions(a, r, lam)
                assert x == cut_positions(a, r, edges, lam)
                counts.append(len(set(x.values())))
            assert counts[0] > counts[1]


def test_the_search_of_all_trees_finds_one_that_the_greedy_choice_misses():
    need = dict.fromkeys(range(4), 1)
    star = {(0, 1): 1.5, (0, 2): 1.5, (0, 3): 1.5}
    room = star | {(2, 3): 1.6}
    assert not rational_checker.roomiest_tree_holds(need, room)
    assert rational_checker.any_tree_holds(need, room)
    assert not rational_checker.any_tree_holds(need, room | {(0, 3): 1})
