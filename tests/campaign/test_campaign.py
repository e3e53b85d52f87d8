"""A quick slice of the campaign, and tests of its own referees."""

import json
import random
import subprocess
from fractions import Fraction
from itertools import combinations

import pytest
import rational_checker
import rational_ranges
from campaign import DRIVER, NO_CLAIM, ROOT, run_campaign
from exact_line import (
    best_by_augmenting_paths,
    best_of_all_subsets,
    cut_positions,
    fusion_values,
    isotonic_positions,
)
from problems import FAMILIES


def test_a_slice_of_the_campaign_finds_no_false_certificate():
    campaign = run_campaign(range(360))
    for family in (
        "lines",
        "1e-9 beside a fusion value",
        "exactly at a fusion value",
        "ties",
        "clouds",
    ):
        tally = campaign.tally[family, "polished"]
        assert tally["certified"] == tally["runs"] == 30
    assert campaign.totals["tampered, rejected"] > 50
    assert campaign.totals["tampered, still true"] > 100


def test_each_range_of_small_trees_is_confirmed_and_no_forgery_proves_a_falsehood():
    campaign = run_campaign(range(48), of_trees=True)
    assert campaign.totals["ranges confirmed by the rational checker"] > 150
    assert campaign.totals["solves inside ranges that agreed"] > 450
    assert campaign.totals["exact solutions inside ranges that agreed"] > 150
    assert campaign.totals["ranges, forged, rejected"] > 15
    assert campaign.totals["ranges, forged, still true"] > 15


def test_a_tree_whose_weights_need_endless_knots_ends_with_open_brackets():
    problem = FAMILIES["uneven weights"](random.Random(501))
    assert max(problem["weights"]) > 1e20 * min(problem["weights"])
    request = f"ranges {json.dumps(problem | NO_CLAIM)}\n"
    answer = subprocess.run([DRIVER], input=request, capture_output=True, text=True, check=True)
    ranges = json.loads(answer.stdout)["ranges"]
    assert sum(len(claim["knots"]) for claim in ranges) < 30_000
    assert not ranges[-1]["has_end"]


def test_each_tie_among_collinear_rows_is_exact_for_a_nearby_table():
    campaign = run_campaign(range(150), ["collinear rows"])
    tally = campaign.tally["collinear rows", "polished"]
    assert campaign.totals["nearby tables"] == tally["runs"] - tally["certified"] > 10
    assert campaign.totals["nearby tables, tampered, rejected"] > 3


def test_a_thousand_signals_are_all_proved_and_equal_the_exact_solution():
    campaign = run_campaign(range(1000), ["signals"])
    assert campaign.tally["signals", "polished"]["certified"] == 1000
    assert campaign.totals["proved by the test on a line"] > 100
    assert campaign.totals["tampered, rejected"] > 300


def test_the_two_searches_for_a_minimum_cut_agree():
    rng = random.Random(0)
    for _ in range(100):
        gain = {i: rng.randint(-4, 4) for i in range(6)}
        gain[6] = -sum(gain.values())
        costs = {pair: rng.randint(1, 2) for pair in combinations(gain, 2) if rng.random() < 0.4}
        assert best_by_augmenting_paths(gain, costs) == best_of_all_subsets(gain, costs)


@pytest.mark.parametrize("test", rational_checker.CHECKS)
def test_the_rational_checker_accepts_each_sample_until_it_is_false(test):
    file = json.loads((ROOT / "tests" / "certify" / "samples" / f"{test}.json").read_text())
    assert rational_checker.accepts(file)
    assert not rational_checker.accepts(file | {"lambda": 0.125})


@pytest.mark.parametrize(
    ("name", "check"),
    [("ranges", rational_ranges.accepts), ("nearby", rational_checker.proves_nearby)],
)
def test_the_rational_checker_accepts_version_3_until_it_is_false(name, check):
    file = json.loads((ROOT / "tests" / "certify" / "samples" / f"{name}.json").read_text())
    assert check(file)
    file["points"][0][0] += 1
    assert not check(file)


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
