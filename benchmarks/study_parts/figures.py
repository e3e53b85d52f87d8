"""The look that the study's figures share."""

import math
import re
from collections.abc import Iterable
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from .runner import Study

# Okabe and Ito's colours, which stay apart under colour blindness.
PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
COLOURS = dict(
    zip(["mty", "admm", "mehrotra", "mty-narrow", "admm-published"], PALETTE, strict=False)
)
COLOURS["default"] = "#000000"
NAMES = {
    "mty": "MTY",
    "mty-narrow": "narrow MTY",
    "mehrotra": "Mehrotra",
    "admm": "tuned ADMM",
    "admm-published": "ADMM as published",
    "ama": "AMA",
    "fast-ama": "accelerated AMA",
    "fast-ama-x": "accelerated AMA, x alone",
    "ssnal": "SSNAL",
    "ccmm": "CCMM",
    "ccmm-fine": "CCMM, fine threshold",
    "none": "no solver",
    "default": "default solver",
}

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 3.5,
        "legend.frameon": False,
        "svg.fonttype": "none",
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "svg.hashsalt": "sonclust",
    }
)


def panels(rows: int, columns: int, height: float, **sharing: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def plain_number(value: float, _position: object = None) -> str:
    return f"{value:g}" if 0.01 <= value <= 10_000 else f"{value:.0e}".replace("e-0", "e-")


def simplify_log_axis(axis: Any) -> None:
    """Typeset powers and minor ticks would take most of the time of a quick run."""
    axis.set_major_formatter(FuncFormatter(plain_number))
    axis.set_minor_locator(NullLocator())
    low, high = sorted(axis.get_view_interval())
    if math.log10(high / low) < 3:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def save(study: Study, figure: Figure, name: str, legend_columns: int = 4) -> None:
    """Writes the figure, with one legend for all its panels."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "log":
                simplify_log_axis(axis)
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        handles, labels = list(entries.values()), list(entries)
        figure.legend(handles, labels, loc="outside lower center", ncols=legend_columns)
    path = study.output / f"{name}.svg"
    figure.savefig(path, dpi=130, metadata={"Date": None, "Creator": None})
    # Indentation and millionths of a point make up a third of the file.
    text = re.sub(r"(?m)^ +| +$", "", path.read_text())
    path.write_text(re.sub(r"([1-9]\d*\.\d\d)\d{3,4}\b", r"\1", text))


def table(header: list[str], rows: Iterable[Iterable[object]]) -> list[str]:
    """The lines of a table in Markdown."""
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(map(str, cells)) + " |" for cells in lines]
