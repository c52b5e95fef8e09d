"""What figures and tables are made with: the bundled data, the entries, and one look."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from derivations.notes.course_file import BUNDLED, read_toml
from derivations.notes.library import Library
from derivations.notes.values import Values, items_of
from numeric.estimators import interval_censored, survival_table

BLUE, ORANGE, GREEN, GREY, PALE = "#1f4e79", "#c8601a", "#2e7d5b", "#6b7280", "#d5e2f0"
STYLE: dict[str, Any] = {
    "font.family": "cmr10",
    "font.size": 10,
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,
    "axes.unicode_minus": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 10,
    "axes.xmargin": 0,
    "figure.constrained_layout.wspace": 0.05,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "svg.hashsalt": "epi-derivations",
}


@cache
def data() -> dict[str, Any]:
    """The bundled data as definitions of values, with the risk sets that follow from them."""
    tables = read_toml(BUNDLED / "data.toml")
    found = {
        f"{name}.{key}": item
        for name, table in tables.items()
        if name != "version"
        for key, item in table.items()
    }
    for name, event in (("iud", "discontinued"), ("nine", "died")):
        sets = survival_table(tables[name]["times"]["each"], tables[name][event])
        found[f"{name}.size"], found[f"{name}.cases"] = len(tables[name][event]), sum(tables[name][event])
        found[f"{name}.at_risk"], found[f"{name}.events"] = sets.at_risk.tolist(), sets.events.tolist()
    return found


class Kit:
    def __init__(self) -> None:
        self.library = Library()
        self.values = Values(data(), self.library)

    def curve(self, name: str, **values: Any) -> np.ndarray:
        return self.library.use(name).numpy(**values)

    def exact(self, name: str) -> list[Fraction]:
        """A given number or list, in its own unit."""
        return [Fraction(item.typed) for item in items_of(self.values[name])]

    def array(self, name: str) -> np.ndarray:
        return np.array(self.exact(name), float)

    def number(self, name: str) -> float:
        return float(self.exact(name)[0])

    def iud(self, exact: bool = False) -> Any:
        return survival_table(
            self.exact("iud.times"), self.array("iud.discontinued").astype(int), exact=exact
        )

    def uganda(self, exact: bool = False) -> Any:
        ends = np.cumsum(np.array(self.exact("uganda.widths"), object)).tolist()
        counts = (self.exact(f"uganda.{column}") for column in ("tested", "positive"))
        return interval_censored([0, *ends[:-1]], ends, *counts, exact=exact)


@dataclass(frozen=True)
class Drawing:
    name: str
    height: float
    """In inches, at a width of six."""
    caption: str
    draw: Callable[[Any, Kit], None]


def drawing(height: float, caption: str) -> Callable[[Callable[[Any, Kit], None]], Drawing]:
    return lambda draw: Drawing(draw.__name__.replace("_", "-"), height, caption, draw)
