"""Hunts for a false certificate among seeded small problems, and reports the share certified.

Whatever sonclust proves, as found or after tampering, must also be proved by the rational checker
and, on a line, be a cluster of the exact solution. A range of lambda must also agree with solves
inside it.
"""

import argparse
import json
import os
import random
import subprocess
from collections import Counter, defaultdict
from functools import partial
from itertools import combinations
from pathlib import Path

import range_forgeries
import rational_checker
import rational_ranges
from exact_line import true_clusters
from problems import FAMILIES
from tampering import GRADUAL, at_random, near_another_table, tampered

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("SONCLUST_PROGRAM", ROOT / "build" / "sonclust"))
DRIVER = PROGRAM.parent / "tests" / "campaign_driver"
NO_CLAIM = {"version": 1, "test": "exact", "labels": [], "claimed": []}


def whole_number(text):
    """A long one stands for the nearest double."""
    return int(text) if len(text) < 16 else float(text)


class Campaign:
    def __init__(self, driver):
        self.driver = driver
        self.tally = defaultdict(Counter)  # By family and test.
        self.totals = Counter()
        self.uncertified = []

    def ask(self, command, file):
        print(command, json.dumps(file), file=self.driver.stdin, flush=True)
        line = self.driver.stdout.readline()
        assert line, f"the driver died on: {command} {json.dumps(file)}"
        answer = json.loads(line, parse_int=whole_number)
        assert "error" not in answer, f"{answer['error']}: {command} {json.dumps(file)}"
        return answer

    def audit(self, file):
        """Returns sonclust's verdict, once every cluster that it proves has been confirmed."""
        verdict = self.ask("verify", file)
        proved = [k for k, flag in enumerate(verdict["proved"]) if flag]
        claimed = [k for k, flag in enumerate(file["claimed"]) if flag]
        assert verdict["accepted"] == (
            bool(claimed)
            and set(claimed) <= set(proved)
            and verdict["proves_nearby"] == ("nearby_shift" in file)
        )
        if verdict["proves_nearby"]:
            assert rational_checker.proves_nearby(file), f"FALSE NEARBY TABLE: {json.dumps(file)}"
        if not proved:
            return verdict
        second = rational_checker.proved(file)
        if not all(second[k] for k in proved):
            second = rational_checker.proved(file, rational_checker.any_tree_holds)
        assert all(second[k] for k in proved), f"the checkers disagree: {json.dumps(file)}"
        self.totals["clusters confirmed by the rational checker"] += len(proved)
        if (truth := true_clusters(file)) is not None:
            for k in proved:
                rows = frozenset(i for i, label in enumerate(file["labels"]) if label == k)
                assert rows in truth, f"FALSE CERTIFICATE: {json.dumps(file)}"
            self.totals["clusters confirmed by the exact solution"] += len(proved)
        return verdict

    def solve(self, rng, family, problem, test):
        result = self.ask(test, problem | NO_CLAIM)
        file, rows = result["certificate"], result["certified"]
        assert all(file[key] == value for key, value in problem.items())
        assert rows == [file["claimed"][k] for k in file["labels"]]
        assert self.audit(file)["accepted"] == any(rows)
        assert (result["status"] == "certified") == all(rows)
        assert (result["centroid_error"] is not None) == all(rows)
        if all(rows):
            self.check_centroids(file, result)
        self.totals["proved by the test on a line"] += file["test"] == "line"
        self.tally[family, test].update(
            runs=1, certified=all(rows), rows=len(rows), proved=sum(rows)
        )
        if not all(rows):
            self.uncertified.append({"family": family, "test": test, **problem})
        if "nearby_shift" in file:
            assert not all(rows)
            self.totals["nearby tables"] += 1
            assert self.ask("verify", file)["proves_nearby"]
            accepted = self.audit(near_another_table(file, rng))["proves_nearby"]
            self.totals[f"nearby tables, tampered, {'still true' if accepted else 'rejected'}"] += 1
        if any(rows):
            gradually = partial(tampered, file, rng.choice(GRADUAL), rng.random())
            changed = self.at_the_edge(gradually) if rng.random() < 0.3 else at_random(rng, file)
            accepted = self.audit(changed)["accepted"]
            self.totals["tampered, still true" if accepted else "tampered, rejected"] += 1

    def check_centroids(self, file, result):
        exact = rational_checker.exact
        for rows, position in (true_clusters(file) or {}).items():
            error = abs(exact(result["centroids"][file["labels"][min(rows)]]) - position)
            assert error <= exact(result["centroid_error"]), f"FALSE BOUND: {json.dumps(file)}"

    def at_the_edge(self, changed):
        """A change as large as can be without losing a proved cluster: a check that is too lenient
        shows there."""
        proved = self.ask("verify", changed(0))["proved"]
        low, high = -17, 0
        for _ in range(10):
            middle = (low + high) / 2
            same = self.ask("verify", changed(10**middle))["proved"] == proved
            low, high = (middle, high) if same else (low, middle)
        return changed(10**low)

    def audit_range(self, rng, file):
        """Whether sonclust accepts the file's one range, once that has been confirmed."""
        if not self.ask("verify", file)["accepted"]:
            return False
        (claim,) = file["ranges"]
        assert rational_ranges.proves(file, claim) or rational_ranges.proves(
            file, claim, rational_checker.any_tree_holds
        ), f"the checkers disagree: {json.dumps(file)}"
        low, high = (claim["stations"][end]["lambda"] for end in (0, -1))
        high = high if claim["has_end"] else 1000 * high
        labels = claim["labels"]
        clusters = {frozenset(i for i, m in enumerate(labels) if m == k) for k in labels}
        for lam in (low, high, min(high, rng.uniform(low, high))):
            problem = {key: file[key] for key in file.keys() - {"ranges"}} | {"lambda": lam}
            result = self.ask("polished", problem | NO_CLAIM)
            if result["status"] == "certified":
                assert result["certificate"]["labels"] == labels, f"FALSE RANGE: {json.dumps(file)}"
                self.totals["solves inside ranges that agreed"] += 1
            if (truth := true_clusters(problem)) is not None:
                assert set(truth) == clusters, f"FALSE RANGE: {json.dumps(file)}"
                self.totals["exact solutions inside ranges that agreed"] += 1
        return True

    def trace(self, rng, family, problem):
        """Proves the whole tree, and forges one of its ranges."""
        file = self.ask("ranges", problem | NO_CLAIM)
        claims = file["ranges"]
        for claim in claims:
            assert self.audit_range(rng, file | {"ranges": [claim]}), json.dumps(file)
        self.totals["ranges confirmed by the rational checker"] += len(claims)
        self.tally[family, "ranges"].update(
            runs=1, certified=bool(claims) and not claims[-1]["has_end"]
        )
        forgeries = [
            file | {"ranges": [range_forgeries.spliced(lower, upper)]}
            for lower, upper in combinations(claims, 2)
            if lower["labels"] == upper["labels"]
        ]
        for claim in rng.sample(claims, min(3, len(claims))):
            forge = partial(range_forgeries.forged, file | {"ranges": [claim]})
            gradually = partial(forge, rng.choice(range_forgeries.GRADUAL), rng.random())
            forgeries.append(
                self.at_the_edge(gradually)
                if rng.random() < 0.3
                else forge(rng.choice(range_forgeries.ANY), rng.random(), 0.9 * rng.random() ** 4)
            )
        for forgery in forgeries:
            accepted = self.audit_range(rng, forgery)
            self.totals[f"ranges, forged, {'still true' if accepted else 'rejected'}"] += 1

    def run(self, seed, families, of_trees):
        rng = random.Random(seed)
        family = families[seed % len(families)]
        problem = FAMILIES[family](rng)
        problem["points"] = [list(map(float, row)) for row in problem["points"]]
        self.totals["problems"] += 1
        if of_trees:
            self.trace(rng, family, problem)
            return
        self.solve(rng, family, problem, "polished")
        if problem["graph"] == "multiplicative":
            self.solve(rng, family, problem, "published")


def run_campaign(seeds, families=tuple(FAMILIES), of_trees=False):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([DRIVER], **pipes) as driver:
        campaign = Campaign(driver)
        for seed in seeds:
            campaign.run(seed, families, of_trees)
    return campaign


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=12_000)
    parser.add_argument("--trees", action="store_true", help="prove ranges of lambda instead")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--uncertified", type=Path, help="list those problems in this file")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.problems)
    campaign = run_campaign(seeds, of_trees=options.trees)
    print(f"{'family':28}{'test':11}{'runs':>6}{'certified':>11}{'rows proved':>13}")
    for (family, test), n in campaign.tally.items():
        rows = f"{n['proved'] / n['rows']:13.1%}" if n["rows"] else ""
        print(f"{family:28}{test:11}{n['runs']:6}{n['certified'] / n['runs']:11.1%}{rows}")
    for what, count in campaign.totals.items():
        print(f"{count:8} {what}")
    if options.uncertified:
        options.uncertified.write_text("".join(json.dumps(p) + "\n" for p in campaign.uncertified))


if __name__ == "__main__":
    main()
