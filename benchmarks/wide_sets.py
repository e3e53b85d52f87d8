"""Labelled data with many features: the public sets, and overlapping Gaussians."""

from pathlib import Path

import numpy as np
import scipy.io
from labelled import Floats, Labelled
from sklearn.feature_extraction.text import TfidfTransformer
from tables import principal_components

SET_ASIDE = {"basehock", "mnist", "sc_mixology5", "stackoverflow", "tab_tcga_breast", "tweet89"}
"""No constant was chosen on these."""

# Rows, features, classes, and the deviation of each coordinate of the centres.
GAUSSIANS = [(2000, 12, 6, 0.92), (3000, 20, 10, 0.76), (1500, 30, 5, 0.56), (3000, 50, 12, 0.5)]
GAUSSIANS += [(2500, 90, 8, 0.34), (600, 40, 4, 0.48), (4000, 16, 20, 1.04), (1200, 70, 3, 0.32)]


def labelled(points: Floats, classes: Floats, most_rows: int | None = None) -> Labelled:
    numbers = np.unique(classes.ravel().astype(str), return_inverse=True)[1]
    if most_rows is None:
        return Labelled(points.astype(float), numbers)
    rows = np.random.default_rng(0).choice(len(points), most_rows, replace=False)
    return Labelled(points[rows].astype(float), numbers[rows])


def read_arrays(folder: Path) -> dict[str, Labelled]:
    """Each .npz file has the points as X, and the classes as y."""
    files = {file.stem: np.load(file) for file in sorted(folder.glob("*.npz"))}
    return {name: labelled(arrays["X"], arrays["y"]) for name, arrays in files.items()}


def read_wide(folder: Path) -> dict[str, Labelled]:
    if not folder.is_dir():
        return {}
    sets = read_arrays(folder)
    digits, mnist = (
        np.loadtxt(folder / f"{name}.csv.gz", delimiter=",", skiprows=1)
        for name in ("digits", "mnist-test")
    )
    sets["digits"] = labelled(digits[:, :-1], digits[:, -1])
    sets["mnist"] = labelled(mnist[:, :-1], mnist[:, -1], 4000)
    sets["mnist-50"] = labelled(principal_components(mnist[:, :-1], 50), mnist[:, -1])
    words = scipy.io.loadmat(folder / "BASEHOCK.mat")
    frequencies = TfidfTransformer().fit_transform(words["X"]).toarray()
    sets["basehock"] = labelled(frequencies, words["Y"], 500)
    return sets


def overlapping_gaussians() -> list[Labelled]:
    """The constants were chosen on the seeds below 100."""
    samples = []
    for seed, (rows, features, count, spread) in enumerate(GAUSSIANS, 100):
        random = np.random.default_rng(seed)
        classes = random.choice(count, rows, p=random.dirichlet(np.full(count, 20.0)))
        centres = spread * random.normal(size=(count, features))
        samples.append(Labelled(centres[classes] + random.normal(size=(rows, features)), classes))
    return samples
