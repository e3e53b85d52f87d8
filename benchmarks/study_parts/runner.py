"""What the parts of the study share: their data, the compiled runner and their tables."""

import csv
import json
import os
import subprocess
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Row = dict[str, Any]
Array = NDArray[Any]
Item = TypeVar("Item")


class InputError(Exception):
    """The reader's data or options do not allow the study."""


@dataclass(frozen=True)
class Data:
    """Points with multiplicative weights, unless `neighbors` asks for a sparse graph."""

    points: Array
    weights: Array
    classes: Array
    central: Array
    neighbors: int | None = None
    phi: float = 0.0

    @staticmethod
    def unlabelled(points: Any, weights: Any) -> "Data":
        nothing = np.zeros(len(weights), int)
        return Data(np.array(points, float), np.array(weights, float), nothing, nothing)

    def select(self, rows: Any) -> "Data":
        return Data(self.points[rows], self.weights[rows], self.classes[rows], self.central[rows])

    def with_unit_weights(self) -> "Data":
        return replace(self, weights=np.ones(len(self.weights)))

    def with_neighbors(self, neighbors: int, phi: float) -> "Data":
        return replace(self.with_unit_weights(), neighbors=neighbors, phi=phi)

    def as_request(self) -> str:
        rows, columns = self.points.shape
        graph = {"neighbors": self.neighbors, "phi": self.phi} if self.neighbors else {}
        table = np.column_stack([self.points, self.weights, self.classes, self.central])
        lines = (" ".join(f"{value:.17g}" for value in row) for row in table)
        return "\n".join([request("model", None, rows=rows, columns=columns, **graph), *lines])


def request(verb: str, lam: float | None, **settings: object) -> str:
    """A line for the runner. A setting that is None is left out."""
    settings["lambda"] = None if lam is None else float(lam)
    texts = {name: str(value) for name, value in settings.items() if value is not None}
    return " ".join([verb, *(f"{k}={json.dumps(v, ensure_ascii=False)}" for k, v in texts.items())])


@dataclass(frozen=True, eq=False)
class Study:
    runner: Path
    cases: Path | None
    output: Path
    quick: bool
    jobs: int
    admm_cap: int
    pass_cap: int
    rows: int | None
    own: Data | None = None
    """The reader's table, which takes the place of every sample."""

    def ask(self, data: Data | None, requests: Sequence[str]) -> list[Any]:
        """The runner's answers, from one process with one thread."""
        lines = [data.as_request(), *requests] if data else requests
        done = subprocess.run(
            [self.runner],
            input="\n".join(lines),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        return [json.loads(line) for line in done.stdout.splitlines()]

    def cluster(self, data: Data, lam: float) -> Row:
        """The default solver's answer."""
        return dict(self.ask(data, [request("cluster", lam)])[0])

    def sample(self, shape: str, points: int, seed: int) -> Data:
        (drawn,) = self.ask(None, [request("sample", None, shape=shape, points=points, seed=seed)])
        data = Data.unlabelled(np.reshape(drawn["points"], (-1, 2)), drawn["weights"])
        return replace(data, classes=np.array(drawn["classes"]))

    def read_table(self, path: Path, columns: str | None, weights: str | None) -> Data:
        (read,) = self.ask(
            None, [request("table", None, path=path, columns=columns, weights=weights)]
        )
        points = np.reshape(read["points"], (-1, read["features"]))
        return Data.unlabelled(points, read["weights"] or np.ones(len(points)))

    def gather(self, measure: Callable[[Item], list[Row]], items: Iterable[Item]) -> list[Row]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return [row for rows in pool.map(measure, items) for row in rows]

    def write(self, name: str, rows: list[Row]) -> None:
        with (self.output / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)

    def read(self, name: str) -> list[Row]:
        with (self.output / f"{name}.csv").open(newline="") as file:
            return [{k: parse(v) for k, v in row.items()} for row in csv.DictReader(file)]


def parse(text: str) -> float | str:
    try:
        return float(text or "nan")
    except ValueError:
        return text


def select(rows: list[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in wanted.items())]


def column(rows: list[Row], name: str) -> Array:
    return np.array([row[name] for row in rows])


def distinct(rows: list[Row], name: str) -> list[Any]:
    return list(dict.fromkeys(row[name] for row in rows))
