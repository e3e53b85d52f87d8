"""Changes to a certificate that holds one range, of a given relative size."""

import json
import random

from rational_ranges import unpacked
from tampering import blur_witness, change_weight, move_point


def widen(rng, file, size):
    stations = file["ranges"][0]["stations"]
    end, factor = rng.choice([(0, 1 / (1 + abs(size))), (-1, 1 + abs(size))])
    stations[end]["lambda"] *= factor


def scale_tolerances(rng, file, size):
    station = rng.choice(file["ranges"][0]["stations"])
    if "tolerances" in station:
        factor = 1 + 10 * size if size > 0 else 1 + size
        station["tolerances"] = [value * factor for value in station["tolerances"]]


def blur_station(rng, file, size):
    blur_witness(rng, rng.choice(file["ranges"][0]["stations"]), size)


def move_knot(rng, file, size):
    if not (knots := file["ranges"][0]["knots"]):
        return
    knot = rng.choice(knots)
    if rng.random() < 0.3:
        knot["lambda"] *= 1 + size
    else:
        row = rng.choice(knot["centroids"])
        row[rng.randrange(len(row))] *= 1 + size


def drop_knots(rng, file, size):
    knots = file["ranges"][0]["knots"]
    knots[:] = [knot for knot in knots if rng.random() > abs(size) ** 0.25]


def drop_station(rng, file, _size):
    """It stays as a knot, so that only its flows are missed."""
    claim = file["ranges"][0]
    if len(claim["stations"]) > 2 and claim["stations"][0].get("tolerances"):
        station = claim["stations"].pop(rng.randrange(1, len(claim["stations"]) - 1))
        claim["knots"].append({key: station[key] for key in ("lambda", "centroids")})
        claim["knots"].sort(key=lambda knot: knot["lambda"])


def remove_end(_rng, file, _size):
    file["ranges"][0]["has_end"] = False


GRADUAL = [widen, widen, scale_tolerances, blur_station, move_knot, move_point, change_weight]
ANY = [*GRADUAL, drop_knots, drop_station, remove_end]


def forged(original, change, seed, size):
    rng = random.Random(seed)
    file = json.loads(json.dumps(original))
    for station in file["ranges"][0]["stations"]:
        if "inner_delta" in station:
            station["inner_delta"] = unpacked(station["inner_delta"], len(file["points"][0]))
    change(rng, file, rng.choice([-size, size]))
    return file


def spliced(lower, upper):
    """Two ranges with the same labels, claimed as one across whatever lies between them."""
    return upper | {key: lower[key] + upper[key] for key in ("stations", "knots")}
