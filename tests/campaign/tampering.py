"""Changes to a certificate, of a given relative size."""

import json
import random
from itertools import combinations
from statistics import fmean

from rational_checker import components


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
    if file["test"] == "line":
        file["chord_delta"] = [value * (1 + size * rng.random()) for value in file["chord_delta"]]


def pairs_of(file):
    return [(i, j) for i, j, *_ in file.get("edges", combinations(range(len(file["labels"])), 2))]


def forge_line(rng, file, _size):
    """A witness for the labels as they stand: mostly well formed, with guessed signs and flows."""
    labels, a = file["labels"], [row[0] for row in file["points"]]
    mean = {k: fmean(v for v, m in zip(a, labels, strict=True) if m == k) for k in set(labels)}
    inner = [(i, j) for i, j in pairs_of(file) if labels[i] == labels[j]]
    outer = [(i, j) for i, j in pairs_of(file) if labels[i] != labels[j]]
    tree = []
    for i, j in rng.sample(inner, len(inner)):
        if (j not in components(range(len(a)), tree)[i]) != (rng.random() < 0.03):
            tree.append((i, j))
    file["tree"] = [pair in tree for pair in inner]
    file["signs"] = [
        1 if mean[labels[i]] - mean[labels[j]] > 0 or rng.random() < 0.03 else -1 for i, j in outer
    ]
    file["chord_delta"] = [
        file["lambda"] * rng.choice([-3, -1, 0, 1, 3]) for _ in range(len(inner) - len(tree))
    ]
    file.pop("chord_delta_low", None)


def change_labels(rng, file, _size):
    """Moves a row to another cluster or a new one, or merges two, and reshapes the witness."""
    old = file["labels"]
    row, target = rng.randrange(len(old)), rng.randint(0, max(old) + 1)
    moved = [i for i, k in enumerate(old) if k == old[row]] if rng.random() < 0.3 else [row]
    new = [target if i in moved else k for i, k in enumerate(old)]
    used = sorted(set(new))
    file["labels"], file["claimed"] = [used.index(k) for k in new], [True] * len(used)
    if file["test"] == "line":
        forge_line(rng, file, _size)
    if file["test"] != "polished":
        return
    for key in {"centroids", "centroids_low"} & file.keys():
        file[key] = [file[key][old[new.index(k)]] for k in used]
    pairs = pairs_of(file)
    known = dict(
        zip([(i, j) for i, j in pairs if old[i] == old[j]], file["inner_delta"], strict=True)
    )
    zero = [0] * len(file["points"][0])
    file["inner_delta"] = [known.get((i, j), zero) for i, j in pairs if new[i] == new[j]]


GRADUAL = [change_lambda, move_point, change_weight, blur_witness, blur_witness]


def shrink_shift(_rng, file, size):
    file["nearby_shift"] *= 1 - abs(size)


def near_another_table(original, rng):
    """A change under which only the claim of a nearby table is kept."""
    file = json.loads(json.dumps(original))
    rng.choice([*GRADUAL, change_labels, shrink_shift, shrink_shift])(
        rng, file, 10 ** rng.uniform(-17, 0)
    )
    return file | {"claimed": [False] * len(file["claimed"])}


def tampered(original, change, seed, size):
    rng = random.Random(seed)
    file = json.loads(json.dumps(original))
    file["claimed"] = [True] * len(file["claimed"])
    file.pop("nearby_shift", None)
    if file["test"] == "published":
        file["test"] = rng.choice(["published", "partial"])
    change(rng, file, rng.choice([-size, size]))
    return file


def at_random(rng, original):
    forgeries = [forge_line, change_labels] if original["test"] == "line" else []
    change = rng.choice([*GRADUAL, change_labels, change_labels, *forgeries])
    return tampered(original, change, rng.random(), 0.9 * rng.random() ** 4)
