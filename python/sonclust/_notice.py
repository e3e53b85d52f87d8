"""What the user should know about their input or its result."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from sklearn.exceptions import ConvergenceWarning


@dataclass(frozen=True)
class Notice:
    """A warning or a remark, as data. The program's report has the same ones."""

    code: str
    """Its kind, such as "disconnected_graph". The manual lists them."""
    text: str
    rows: tuple[int, ...] = ()
    column: str | None = None
    option: str | None = None
    """The option that bears on it, by the program's name, such as "drop-incomplete"."""
    is_warning: bool = True
    """False for a remark, which records something that was asked for, or that loses nothing."""

    def __str__(self) -> str:
        return self.text


def warn_about(notices: Iterable[Notice], status: str) -> None:
    """Issues the warnings, from the caller of the public function that calls this."""
    for notice in notices:
        if notice.code == "not_certified":
            text = f"not certified ({status}): {notice.text}"
            warnings.warn(text, ConvergenceWarning, stacklevel=3)
        elif notice.is_warning:
            warnings.warn(notice.text, UserWarning, stacklevel=3)
