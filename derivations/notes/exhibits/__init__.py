"""The bundled figures and tables. Their numbers come from the catalogue's entries and from the estimators."""

import io
from typing import Any

from derivations.notes.course_file import suggestion
from derivations.notes.document import Markup, Table
from derivations.notes.exhibits import estimation, models, populations, tables
from derivations.notes.exhibits.kit import STYLE, Drawing, Kit, data
from numeric.errors import InputError

__all__ = ["FIGURES", "TABLES", "Kit", "data", "draw", "figure", "table"]

FIGURES = {
    drawing.name: drawing
    for module in (populations, models, estimation)
    for drawing in vars(module).values()
    if isinstance(drawing, Drawing)
}
TABLES = {"iud": tables.iud, "uganda": tables.uganda, "cervix": tables.cervix, "motor": tables.motor}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def figure(name: str) -> Drawing:
    if name not in FIGURES:
        raise InputError(f"there is no figure {name!r}.{suggestion(name, FIGURES)}")
    return FIGURES[name]


def table(name: str, kit: Kit, markup: Markup, label: str) -> Table:
    if name not in TABLES:
        raise InputError(f"there is no table {name!r}.{suggestion(name, TABLES)}")
    caption, columns = TABLES[name](kit)
    rows = [[markup(f"${cell}$") for cell in row] for row in zip(*columns.values(), strict=True)]
    return Table("r" * len(columns), list(map(markup, columns)), rows, label, markup(caption))


def draw(name: str, kit: Kit) -> dict[str, bytes]:
    """The figure as PDF and as SVG, in the same bytes every time, whatever the user's matplotlib settings."""
    from matplotlib import style
    from matplotlib.figure import Figure

    forms = {}
    with style.context(STYLE, after_reset=True):
        canvas = Figure(figsize=(6, FIGURES[name].height), layout="constrained")
        FIGURES[name].draw(canvas, kit)
        for form, metadata in _UNDATED.items():
            canvas.savefig(stream := io.BytesIO(), format=form, metadata=metadata)
            canvas.set_layout_engine("none")
            forms[form] = stream.getvalue()
    return forms
