"""One document, three outputs."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def filled(template: str, **values: Any) -> str:
    """A template with `values`, which the writer has already escaped."""
    return _templates().get_template(template).render(values)


@cache
def _templates() -> Environment:
    # Jinja's usual delimiters are everywhere in LaTeX and CSS.
    return Environment(
        "<%",
        "%>",
        "<<",
        ">>",
        "<%#",
        "#%>",
        loader=PackageLoader("derivations.notes"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
