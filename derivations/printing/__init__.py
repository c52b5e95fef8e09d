"""Formulas as a person writes them, in LaTeX and in one line of plain text."""

from derivations.printing.latex_style import latex
from derivations.printing.lines import break_lines, estimated_width
from derivations.printing.plain_style import plain

__all__ = ["break_lines", "estimated_width", "latex", "plain"]
