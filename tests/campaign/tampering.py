"""Changes to a certificate, of a given relative size."""

import json
import random
from itertools import combinations


def change_lambda(rng, file, size):
    file["lambda"] *= 1 + size


def move_point(rng, file, size):
    column = [row[0] for row in file["points"]]
    rng.choice(file["points"])[0] += size * (max(column) - min(column))


def change_weight(rng, file, size):
    if file.get("edges") and rng.random() < 0.5:
        rng.choice(file["edges"])[2] *= 1 + size
    else:
        file["weights"][rng.randrange(len(file["weights"]))] *= 1 + size


def blur_witness(rng, file, size):
    keys = rng.choice([["centroids", "x"], ["inner_delta", "delta"]])
    for key in keys:
        for row in file.get(key, []):
            row[:] = [value * (1 + size * rng.random()) for value in row]


def change_labels(rng, file, _size):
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


GRADUAL = [change_lambda, move_point, change_weight, blur_witness, blur_witness]


def tampered(original, change, seed, size):
    rng = random.Random(seed)
    file = json.loads(json.dumps(original))
    file["claimed"] = [True] * len(file["claimed"])
    if file["test"] == "published":
        file["test"] = rng.choice(["published", "partial"])
    change(rng, file, rng.choice([-size, size]))
    return file


def at_random(rng, original):
    change = rng.choice([*GRADUAL, change_labels, change_labels])
    return tampered(original, change, rng.random(), 0.9 * rng.random() ** 4)
