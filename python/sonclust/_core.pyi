import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Fields: TypeAlias = dict[str, Any]
_Path: TypeAlias = str | os.PathLike[str]

version: str

class InputError(ValueError): ...

def fit(
    data: object, settings: object, threads: int, /
) -> tuple[_Fields, tuple[Any, ...] | None, _Fields, _Fields]: ...
def follow_path(
    data: object,
    settings: object,
    threads: int,
    lambdas: NDArray[np.float64] | None,
    max_clusters: int | None,
    /,
) -> _Fields: ...
def verify_certificate(
    certificate: object,
    data: object | None,
    settings: object,
    threads: int,
    labels: NDArray[np.int32] | None,
    whole: bool,
    /,
) -> tuple[bool, NDArray[np.bool_], str]: ...
def find_huge_cells(data: object, /) -> list[tuple[int, int, str]]: ...
def require_memory(size: float, what: str, remedy: str, /) -> None: ...
def with_row_numbers(message: str, numbers: NDArray[np.int32], /) -> str: ...
def save_certificate(certificate: object, path: _Path, /) -> None: ...
def load_certificate(path: _Path, /) -> tuple[_Fields, _Fields]: ...

class ConeSolver:
    def __init__(self, program: object, settings: object, /) -> None: ...
    def update(self, program: object, /) -> None: ...
    def solve(self) -> _Fields: ...
