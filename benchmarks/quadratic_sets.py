"""Reads the programs that come as MATLAB files, in the three layouts that their sets have."""

from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp
from cone_files import Program

NO_BOUND = 1e19


def with_bounds(p: Any, c: Any, a: Any, lower: Any, upper: Any, constant: float) -> Program:
    """Equalities, and then each finite bound as an inequality."""
    a = sp.csr_matrix(a, dtype=float)
    equal = lower == upper
    above, below = ~equal & (upper < NO_BOUND), ~equal & (lower > -NO_BOUND)
    return Program(
        p=sp.csc_matrix(p, dtype=float),
        c=c,
        a=sp.vstack([a[equal], a[above], -a[below]], format="csc"),
        b=np.concatenate([upper[equal], upper[above], -lower[below]]),
        zero=int(equal.sum()),
        nonnegative=int(above.sum() + below.sum()),
        second_order=[],
        sense=1.0,
        constant=constant,
    )


def flat(values: Any) -> Any:
    return np.ravel(values.toarray() if sp.issparse(values) else values).astype(float)


def read_program(path: Path) -> Program:
    fields = scipy.io.loadmat(path)
    if "cones" in fields:
        zero, nonnegative = (int(fields[name].item()) for name in ("zeros", "nonnegatives"))
        p, a = (sp.csc_matrix(fields[name], dtype=float) for name in "PA")
        sizes = [int(size) for size in flat(fields["cones"])]
        return Program(p, flat(fields["c"]), a, flat(fields["b"]), zero, nonnegative, sizes, 1, 0)
    if "P" in fields:
        c, lower, upper, constant = (flat(fields[name]) for name in "qlur")
        return with_bounds(fields["P"], c, fields["A"], lower, upper, float(constant[0]))
    if "Problem" in fields:
        fields = fields["Problem"][0, 0]
    b, c, low, high = (flat(fields[name]) for name in ("b", "c", "lo", "hi"))
    a = sp.vstack([fields["A"].astype(float), sp.identity(len(c))])
    lower, upper = np.concatenate([b, low]), np.concatenate([b, high])
    return with_bounds((len(c), len(c)), c, a, lower, upper, 0.0)
