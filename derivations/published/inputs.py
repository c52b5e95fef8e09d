"""The numbers that a source starts from: typed into the claims file, or read from a table beside it."""

import re
import warnings
from functools import partial

import sympy as sp

from derivations.published.claims import as_printed, beside, is_name
from derivations.published.places import Item
from derivations.published.values import MAX_ITEMS, RoundedInput, Scalar, Table, Value, as_rational
from numeric.errors import InputError
from numeric.printed import Printed

_FILE_KEYS = ("file", "sheet", "encoding", "decimal")


def read_input(name: str, item: Item, is_rounded: bool) -> Value:
    if isinstance(item.content, list):
        if not 0 < len(item.content) <= MAX_ITEMS:
            raise item.mistake(f"a list has from 1 to {MAX_ITEMS:,} items")
        return [_typed(f"{name}[{n}]", each, is_rounded) for n, each in enumerate(item.elements(), start=1)]
    if not isinstance(item.content, dict):
        return _typed(name, item, is_rounded)
    if "file" in item.content:
        return _from_file(name, item, is_rounded)
    columns = {}
    for key, column in item.fields().items():
        if not is_name(key):
            raise column.mistake("a column's name is made of letters, digits and _, and starts with no digit")
        columns[key] = read_input(f"{name}.{key}", column, is_rounded)
    return Table({key: partial(columns.__getitem__, key) for key in columns})


def _typed(name: str, item: Item, is_rounded: bool) -> Scalar:
    if isinstance(item.content, bool):
        return sp.Integer(item.content)
    with item.blamed():
        return _scalar(name, as_printed(item), is_rounded)


def _scalar(name: str, text: str, is_rounded: bool) -> Scalar:
    """Text that is no number is a label, or a censored time such as 13+."""
    if text.lower() in ("inf", "infinity"):
        return sp.oo
    try:
        printed = Printed.of(text)
    except InputError:
        return text
    is_exact = not is_rounded or printed.place is None
    return as_rational(printed.value) if is_exact else RoundedInput.of(name, printed)


def _from_file(name: str, item: Item, is_rounded: bool) -> Table:
    from numeric.files import read_table

    fields = item.fields(_FILE_KEYS)
    with item.blamed():
        table = read_table(beside(fields.pop("file")), **{key: each.of(str) for key, each in fields.items()})
    if len(table) > MAX_ITEMS:
        raise item.mistake(f"a table has at most {MAX_ITEMS:,} rows: for more, use `derive estimate`")
    for note in table.notes:
        warnings.warn(f"{table.path}: {note}", stacklevel=1)

    def column(header: str, key: str) -> Value:
        cells = enumerate(table.decimals(header).tolist(), start=1)
        return [_scalar(f"{name}.{key}[{row}]", text, is_rounded) for row, text in cells]

    keys = {header: re.sub(r"\W+", "_", header.lower()).strip("_") for header in table.header}
    return Table({key: partial(column, header, key) for header, key in keys.items() if key})
