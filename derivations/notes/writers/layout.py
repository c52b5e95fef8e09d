"""How a derivation is cut into aligned rows. Widths are in half ems, as `estimated_width` gives them."""

from typing import NamedTuple

from derivations.notes.document import Derivation, Text
from derivations.printing import break_lines, estimated_width

_RELATION, _WIDEST_LEFT = 3, 13
BESIDE = 0.58
"""The share of the line that a formula may take if its reason is to stand beside it."""


class Row(NamedTuple):
    left: str
    right: str
    reason: Text = ()


class Layout(NamedTuple):
    rows: list[Row]
    is_narrow: bool
    """Whether there is room for the reasons beside the formulas. Otherwise each goes under its step."""


def lay_out(derivation: Derivation, width: float) -> Layout:
    start = estimated_width(derivation.start)
    widest = _RELATION + max(estimated_width(step.latex) for step in derivation.steps)
    is_narrow = max(start, widest + 2) <= BESIDE * width
    room = BESIDE * width if is_narrow else width
    is_inline = start + widest <= room and (start <= _WIDEST_LEFT or len(derivation.steps) == 1 or is_narrow)
    rows = [] if is_inline else _continued(break_lines(derivation.start, width - 4), "")
    for step in derivation.steps:
        lines = [step.latex] if is_inline else break_lines(step.latex, width - 8)
        *others, last = _continued(lines, ("" if is_inline else r"\quad ") + f"{step.relation} ")
        rows += [*others, last._replace(reason=step.reason)]
    if is_inline:
        rows[0] = rows[0]._replace(left=derivation.start)
    return Layout(rows, is_narrow)


def display_rows(formula: str, width: float) -> list[Row]:
    return _continued(break_lines(formula, width - 4), "")


def _continued(lines: list[str], opening: str) -> list[Row]:
    return [Row("", opening + lines[0]), *(Row("", rf"\qquad {line}") for line in lines[1:])]
