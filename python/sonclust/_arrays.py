"""What NumPy and scikit-learn would let through in silence."""

from typing import TypeVar

import numpy as np

from ._core import InputError

_Values = TypeVar("_Values")


def unmasked(name: str, values: _Values) -> _Values:
    """Converting a masked array would bring back the numbers under its mask."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
        place = np.argwhere(np.atleast_1d(np.ma.getmaskarray(values)))[0].tolist()
        raise InputError(f"{name}{place} is masked; fill or drop the masked entries, as for NaN")
    return values
