"""The check of a certificate, by itself or against the data and labels that it came with."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_array

from . import _core
from ._arrays import unmasked
from ._certificate import Certificate, Verdict
from ._core import InputError
from ._data import make_data
from ._estimator import ConvexClustering, count_threads


def verify(
    certificate: Certificate | str | os.PathLike[str],
    *,
    data: ArrayLike | None = None,
    labels: ArrayLike | None = None,
    whole: bool = False,
    sample_weight: ArrayLike | None = None,
    **model: Any,
) -> Verdict:
    """Checks a certificate, or the file of one, with rigorous bounds on all rounding.

    Parameters
    ----------
    data : array, optional
        Reject it unless its model is the one that ``ConvexClustering(**model)`` builds from this
        table and `sample_weight`. That trusts the neighbour search as well as the checker.
    labels : array, optional
        Reject it unless its partition is this one, under any names.
    whole : bool
        Reject it unless it claims every cluster.
    """
    if not isinstance(certificate, Certificate):
        certificate = Certificate.load(certificate)
    if data is None and (model or sample_weight is not None):
        raise InputError(f"{next(iter(model), 'sample_weight')} has no meaning without data")
    settings = ConvexClustering(**model)
    rows = None
    if data is not None:
        rows = make_data(
            check_array(unmasked("data", data), "csr", dtype=np.float64),
            sample_weight,
            settings.graph,
            settings.metric,
        )
    numbers = None
    if labels is not None:
        names = np.asarray(unmasked("labels", labels))
        if names.ndim != 1:
            raise InputError(f"labels must be a list, not of the shape {names.shape}")
        if rows is not None and len(names) == len(rows.kept):
            names = names[rows.kept]
        known: dict[object, int] = {}
        numbers = np.array([known.setdefault(k, len(known)) for k in names.tolist()], np.int32)
    accepted, proved, reason = _core.verify_certificate(
        certificate, rows, settings, count_threads(settings.n_jobs), numbers, bool(whole)
    )
    return Verdict(accepted, proved, reason if rows is None else rows.with_row_numbers(reason))
