"""The check of a certificate, by itself or against the data and labels that it came with."""

from __future__ import annotations

import dataclasses
import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_array

from . import _core
from ._arrays import unmasked
from ._certificate import Certificate, Verdict, make_certificate
from ._cluster import NOT_OF_MODEL, UNSTORED_OPTIONS
from ._core import InputError
from ._parameters import as_options, estimator_request
from ._request import COLUMN_OPTIONS, Options, Request, make_request, read_options
from ._sources import columns_that_are_no_quantities

_NEED_NO_DATA = ("clusters", "lam", *NOT_OF_MODEL)


def verify(
    certificate: Certificate | str | os.PathLike[str],
    *,
    data: Any = None,
    labels: ArrayLike | None = None,
    whole: bool = False,
    sample_weight: ArrayLike | None = None,
    **model: Any,
) -> Verdict:
    """Checks a certificate, or the file of one, with rigorous bounds on all rounding.

    In a file of ranges all must be proved, and one must have any lambda, count and labels given.

    Parameters
    ----------
    data : anything that `cluster` takes, optional
        Reject it unless its model is the one that this data and the options give. That trusts the
        neighbour search as well as the checker. If no option settles the graph, "knn", "auto" and
        "diffusion" will all do, and the verdict says which it is.
    labels : array, optional
        Reject it unless its partition is this one, under any names.
    whole : bool
        Reject it unless it claims every cluster.
    **model
        Options of `cluster`, or parameters of `ConvexClustering`. It is rejected unless it has that
        lambda or that number of clusters. The solver's options are no part of a proof, so they are
        compared with `Certificate.settings`; a warning says if there is no such record.
    """
    if not isinstance(certificate, Certificate):
        fields = _core.load_certificate(certificate)
        certificate = certificate if fields is None else make_certificate(*fields)
    if sample_weight is not None:
        model["sample_weight"] = sample_weight
    for name, value in model.items():
        if data is None and not set(as_options({name: value})) <= set(_NEED_NO_DATA):
            read_options(as_options({name: value}))
            raise InputError(f"{name} has no meaning without data")
    asked = as_options(model)
    # The limits describe the run that made the certificate, and do not bind this check.
    options = dataclasses.replace(read_options(asked), max_iterations=None, time_limit=None)
    is_count_chosen = any(isinstance(model.get(name), str) for name in ("n_clusters", "clusters"))
    numbers = None if labels is None else _number(labels)

    def check(request: Request) -> Verdict:
        return Verdict(*_core.verify(request, certificate, numbers, bool(whole), is_count_chosen))

    verdict = check(Request(None, options) if data is None else make_request(data, options))
    if not verdict and not set(asked) & set(COLUMN_OPTIONS) and _has_numeric_form(data):
        # The estimator clusters dates and categories as numbers, where `cluster` leaves them out.
        table = check_array(data, dtype=np.float64)
        verdict = check(estimator_request(table, options, [])) or verdict
    if verdict and (reason := _compare_settings(certificate, asked)):
        return Verdict(False, np.zeros_like(verdict.proved), reason)
    return verdict


def _number(labels: ArrayLike) -> NDArray[np.int32]:
    names = np.asarray(unmasked("labels", labels))
    if names.ndim != 1:
        raise InputError(f"labels must be a list, not of the shape {names.shape}")
    known: dict[object, int] = {}
    return np.array([known.setdefault(name, len(known)) for name in names.tolist()], np.int32)


def _has_numeric_form(data: Any) -> bool:
    if not columns_that_are_no_quantities(data):
        return False
    try:
        check_array(data, dtype=np.float64)
    except (TypeError, ValueError):
        return False
    return True


def _compare_settings(certificate: object, asked: dict[str, Any]) -> str:
    """Returns the first difference, if there is one."""
    recorded: dict[str, Any] = {}
    if isinstance(certificate, Certificate):
        recorded = certificate.settings or {
            "test": "published" if certificate.test == "published" else asked.get("test")
        }
    for name in UNSTORED_OPTIONS:
        if name not in asked or (name == "min_size" and asked.get("clusters") is not None):
            continue
        if name in recorded and recorded[name] != asked[name]:
            return f"the certificate was made with {name}={recorded[name]!r}, not {asked[name]!r}"
        if name not in recorded and asked[name] != getattr(Options, name):
            text = f"{name} is not checked: it is no part of a proof, and none was recorded"
            warnings.warn(text, UserWarning, stacklevel=3)
    return ""
