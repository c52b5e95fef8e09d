"""A report as a figure: the error against each parameter that varies."""

import io
import math
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from numeric.errors import InputError
from numeric.files import write_atomically
from numeric.reference.grading import Report

_UNDATED: dict[str, Any] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_SETTINGS: Any = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "epi-derivations"}
_FLOOR, _CEILING = -2, 18  # of log10(ulp): an exact result is drawn at the floor, and a nan at the ceiling


def plot_kind(path: Path) -> str:
    if (kind := path.suffix.lower().lstrip(".")) not in _UNDATED:
        raise InputError(f"{path}: a plot's name must end in .png, .pdf or .svg")
    return kind


def save_plot(report: Report, path: Path) -> None:
    grades = report.grades
    names = [name for name in report.formula.names if len({grade.result.point[name] for grade in grades}) > 1]
    with rc_context(_SETTINGS):
        figure = Figure(figsize=(1.5 + 3.5 * max(len(names), 1), 4), layout="constrained")
        figure.suptitle(report.summary()[0])
        panels = figure.subplots(1, max(len(names), 1), sharey=True, squeeze=False)[0]
        for axes, name in zip(panels, names or [""], strict=True):
            # Grids span hundreds of decades, and zero and infinity too, so values are spaced by rank.
            xs = [grade.result.point.get(name, 0.0) for grade in grades]
            levels = sorted(set(xs))
            rank = {x: i for i, x in enumerate(levels)}
            for label, passed, marker, colour in (("passes", True, ".", "C0"), ("fails", False, "x", "C3")):
                shown = [
                    (x, grade) for x, grade in zip(xs, grades, strict=True) if (grade.excess <= 1) == passed
                ]
                heights = [_height(grade.ulp) for _, grade in shown]
                axes.plot([rank[x] for x, _ in shown], heights, marker, color=colour, label=label)
            ticks = range(0, len(levels), math.ceil(len(levels) / 8) or 1)
            axes.set_xticks(ticks, [f"{levels[i]:.3g}" for i in ticks], rotation=45, ha="right")
            axes.set_xlabel(f"{name}, in order" if name else "")
            axes.spines[["top", "right"]].set_visible(False)
        heights_marked = [_FLOOR, 0, 3, 6, 9, 12, 15, _CEILING]
        labels = ["≤ 0.01", "1", *(f"1e{height}" for height in heights_marked[2:-1]), "more, or nan"]
        panels[0].set_yticks(heights_marked, labels)
        panels[0].set(ylabel="error in ulp", ylim=(_FLOOR - 0.7, _CEILING + 0.7))
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
        image, kind = io.BytesIO(), plot_kind(path)
        figure.savefig(image, format=kind, dpi=150, metadata=_UNDATED[kind])
    write_atomically(path, image.getvalue())


def _height(ulp: float) -> float:
    return min(math.log10(max(ulp, 10.0**_FLOOR)), _CEILING)
