"""Changes to a certificate. Many are slight, so that the claim stays near the edge of truth."""

import copy
from itertools import combinations


def nudge(rng):
    return rng.choice([-1, 1]) * rng.choice([10 ** rng.uniform(-16, 0), 2e-9, rng.random()])


def change_lambda(rng, file):
    file["lambda"] *= 1 + nudge(rng)


def move_point(rng, file):
    column = [row[0] for row in file["points"]]
    rng.choice(file["points"])[0] += nudge(rng) * (max(column) - min(column))


def change_weight(rng, file):
    if file.get("edges") and rng.random() < 0.5:
        rng.choice(file["edges"])[2] *= 1 + nudge(rng)
    else:
        file["weights"][rng.randrange(len(file["weights"]))] *= 1 + nudge(rng)


def blur_witness(rng, file):
    size = nudge(rng)
    for key in ("centroids", "inner_delta", "x", "delta"):
        for row in file.get(key, []):
            row[:] = [value * (1 + size * rng.random()) for value in row]


def change_labels(rng, file):
    """Moves a row to another cluster or a new one, or merges two, and reshapes the witness."""
    old = file["labels"]
    row, target = rng.randrange(len(old)), rng.randint(0, max(old) + 1)
    moved = [i for i, k in enumerate(old) if k == old[row]] if rng.random() < 0.3 else [row]
    new = [target if i in moved else k for i, k in enumerate(old)]
    used = sorted(set(new))
    file["labels"], file["claimed"] = [used.index(k) for k in new], [True] * len(used)
    if file["test"] != "polished":
        return
    for key in {"centroids", "centroids_low"} & file.keys():
        file[key] = [file[key][old[new.index(k)]] for k in used]
    pairs = [(i, j) for i, j, *_ in file.get("edges", combinations(range(len(old)), 2))]
    known = dict(
        zip([(i, j) for i, j in pairs if old[i] == old[j]], file["inner_delta"], strict=True)
    )
    zero = [0] * len(file["points"][0])
    file["inner_delta"] = [known.get((i, j), zero) for i, j in pairs if new[i] == new[j]]


def tampered(rng, original):
    file = copy.deepcopy(original)
    file["claimed"] = [True] * len(file["claimed"])
    if file["test"] in ("published", "partial"):
        file["test"] = rng.choice(["published", "partial"])
    rng.choice([change_lambda, move_point, change_weight, blur_witness, change_labels])(rng, file)
    return file
