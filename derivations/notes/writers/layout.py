"""How a derivation is cut into aligned rows. Widths are in half ems, as `estimated_width` gives them."""

from typing import NamedTuple

from derivations.notes.document import Derivation, Text
from derivations.printing import break_lines, estimated_width

_RELATION, _WIDEST_LEFT = 3, 13
_BESIDE = 0.61
"""The share of the line that a formula may take if its reason is to stand beside it."""


class Row(NamedTuple):
    left: str
    right: str
    reason: Text = ()
    is_wide: bool = False
    """Then its reason goes on the line below."""


def lay_out(derivation: Derivation, width: float) -> list[Row]:
    start = estimated_width(derivation.start)
    widest = _RELATION + max(estimated_width(step.latex) for step in derivation.steps)
    is_alone = len(derivation.steps) == 1 and start + widest <= width
    is_inline = start <= _WIDEST_LEFT or start + widest <= _BESIDE * width or is_alone
    rows = [] if is_inline else display_rows(derivation.start, width)
    indent, opening = (start, "") if is_inline else (2, r"\quad ")
    for step in derivation.steps:
        lines = break_lines(step.latex, width - indent - (_RELATION if is_alone else 2 * _RELATION))
        *others, last = _continued(lines, f"{opening}{step.relation} ")
        is_wide = indent + _RELATION + estimated_width(lines[-1]) > _BESIDE * width
        rows += [*others, last._replace(reason=step.reason, is_wide=is_wide)]
    if is_inline:
        rows[0] = rows[0]._replace(left=derivation.start)
    return rows


def display_rows(formula: str, width: float) -> list[Row]:
    return _continued(break_lines(formula, width - 4), "")


def _continued(lines: list[str], opening: str) -> list[Row]:
    return [Row("", opening + lines[0]), *(Row("", rf"\qquad {line}") for line in lines[1:])]
