"""Reading a claims file: what a source gives, and each number that it prints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from pathlib import Path

import sympy as sp

from derivations.published.places import Item, suggestion
from derivations.published.values import Rounding, as_rational
from numeric.printed import Printed

VERSION = 1
SECTIONS = ("data", "rounded", "quantities")
_CELL_KEYS = ("what", "where", "value", "printed", "scale", "via", "expect", "lacks", "note")
_NAME = re.compile(r"[^\W\d]\w*")
_RANGE = re.compile(r"(.*?)(\d{1,9}) to \1(\d{1,9})")
_SCALED = re.compile(r"(.*?\d\.?)\s*((?:%|‰|per|thousand|million|billion).*)")
_MULTIPLES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_PARTS = {"%": 100, "percent": 100, "per cent": 100, "‰": 1000}


class Outcome(StrEnum):
    """How a printed number stands to the recomputed one."""

    EXACT = "exact"
    NEAREST = "nearest"
    TRUNCATED = "truncated"
    ROUNDED_INPUTS = "rounded inputs"
    ROUNDED_INTERMEDIATE = "rounded intermediate"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Cell:
    """Where a claim stands in a printed list or table. The formula of its column gives `rows` values."""

    table: str
    label: str
    row: int
    rows: int


@dataclass(frozen=True)
class Claim:
    id: str
    where: str
    what: str
    printed: str
    number: Printed
    scale: str
    factor: sp.Rational
    """The printed number is the value times this."""
    value: Item | None
    """The formula. It is None if the source lacks the data."""
    lacks: str
    via: dict[str, tuple[Item, Rounding]]
    expected: Outcome
    note: str
    cell: Cell | None


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    names: dict[str, Item]
    """The first key of each item is its section."""
    claims: list[Claim]


def read_source(path: Path) -> Source:
    file = Item.read(path)
    top = _top_level(file)
    claims: dict[str, Claim] = {}
    for where, section in top["claims"].fields().items() if "claims" in top else ():
        for key, item in section.fields().items():
            if not isinstance(item.content, dict):
                raise item.mistake('a claim is written under [claims."its place"] as ID = { value = ... }')
            for claim in _claims(key, item, where):
                if claims.setdefault(claim.id, claim) is not claim:
                    raise item.mistake(f"the id {claim.id} is used twice")
    if not claims:
        raise file.mistake('there are no claims: add some under a heading such as [claims."Table 1"]')
    title = top["source"].of(str) if "source" in top else path.name
    return Source(path.stem, title, _names(top, [path.resolve()]), list(claims.values()))


def _top_level(file: Item) -> dict[str, Item]:
    if "version" not in file.content:
        raise file.mistake(f"a claims file starts with the line: version = {VERSION}")
    if type(version := file.content["version"]) is not int or version != VERSION:
        raise file.fields()["version"].mistake(f"this release reads version = {VERSION} only, with no quotes")
    return file.fields(("version", "source", "include", *SECTIONS, "claims"))


def _names(top: dict[str, Item], open_files: list[Path]) -> dict[str, Item]:
    names = {}
    if include := top.get("include"):
        with include.blamed():
            file = Item.read(beside(include))
        if file.path.resolve() in open_files:
            raise include.mistake("the files include each other in a circle")
        names = _names(_top_level(file), [*open_files, file.path.resolve()])
    for section in filter(None, map(top.get, SECTIONS)):
        for name, item in section.fields().items():
            if not is_name(name):
                raise item.mistake("a name is made of letters, digits and _, and starts with no digit")
            if (first := names.setdefault(name, item)) is not item:
                raise item.mistake(f"{name} is already defined, in [{first.keys[0]}] of {first.path.name}")
    return names


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None


def beside(item: Item) -> Path:
    """The file that an item names, from the folder of the claims file."""
    if "\0" in item.of(str):
        raise item.mistake("this is not the name of a file")
    return item.path.parent / item.content


def _claims(key: str, item: Item, where: str) -> Iterator[Claim]:
    """One number, a list of them, or a table, whose cells take what they leave unsaid from their column."""
    shared = item.fields((*_CELL_KEYS, "columns", "rows"))
    if "rows" in shared or "columns" in shared:
        cells = list(_table_cells(key, item, shared))
    elif "printed" in shared and isinstance(shared["printed"].content, list):
        numbers = shared["printed"].elements()
        cells = [
            (f"{key}.{row + 1}", number, {}, Cell(key, "", row, len(numbers)))
            for row, number in enumerate(numbers)
        ]
    else:
        yield _claim(key, item, shared, where, None)
        return
    cells = [cell for cell in cells if cell[1].content != ""]
    if not cells:
        raise item.mistake("there is no printed number here")
    ids = _counted_ids(key, item, len(cells)) or [cell[0] for cell in cells]
    shared.pop("printed", None)
    for name, (_, number, column, cell) in zip(ids, cells, strict=True):
        own = number.fields(_CELL_KEYS) if isinstance(number.content, dict) else {"printed": number}
        yield _claim(name, number, shared | column | own, where, cell)


def _table_cells(
    key: str, table: Item, shared: dict[str, Item]
) -> Iterator[tuple[str, Item, dict[str, Item], Cell]]:
    if "rows" not in shared or "printed" in shared:
        raise table.mistake("a table gives its printed numbers in `rows`, and has no `printed`")
    allowed = [name for name in _CELL_KEYS if name != "printed"]
    columns = [each.fields(allowed) for each in shared["columns"].elements()] if "columns" in shared else [{}]
    rows = shared["rows"].elements()
    for row, line in enumerate(rows):
        if len(line.of(list)) != len(columns) + 1:
            raise line.mistake(f'a row needs its label and then {len(columns)} numbers, with "" for a blank')
        label, *numbers = line.elements()
        cell = Cell(key, str(label.content), row, len(rows))
        for place, (number, column) in enumerate(zip(numbers, columns, strict=True), start=1):
            yield f"{key}.{row + 1}.{place}", number, column, cell


def _counted_ids(key: str, item: Item, count: int) -> list[str] | None:
    """The ids of a key such as "A-08 to A-12"."""
    if not (found := _RANGE.fullmatch(key)):
        return None
    stem, first, last = found.groups()
    if (size := int(last) - int(first) + 1) != count:
        raise item.mistake(f"these are {size} ids for {count} printed numbers")
    return [f"{stem}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def _claim(name: str, item: Item, fields: dict[str, Item], where: str, cell: Cell | None) -> Claim:
    def text(key: str, default: str = "") -> str:
        return fields[key].of(str) if key in fields else default

    if "printed" not in fields:
        raise item.mistake("a claim needs `printed`: the number as the source shows it")
    if not text("lacks") and "value" not in fields:
        raise item.mistake("a claim needs `value`, its formula, or `lacks`, the data that are missing")
    printed, scale = as_printed(fields["printed"]), text("scale")
    factor = _factor(fields["scale"], scale) if scale else sp.S.One
    if found := _SCALED.fullmatch(printed):
        printed, scale = found.groups()
        own = _factor(fields["printed"], scale)
        if text("scale") and own != factor:
            raise fields["printed"].mistake(f"this disagrees with scale = {text('scale')!r}")
        factor = own
    with fields["printed"].blamed():
        number = Printed.of(printed)
    via = fields["via"].fields() if "via" in fields else {}
    return Claim(
        id=name,
        where=", ".join(filter(None, (text("where", where), cell.label if cell else ""))),
        what=text("what"),
        printed=printed,
        number=number,
        scale=scale,
        factor=factor,
        value=None if text("lacks") else fields["value"],
        lacks=text("lacks"),
        via={key: (rule, _rounding(rule)) for key, rule in via.items()},
        expected=_expected(fields["expect"]) if "expect" in fields else Outcome.NEAREST,
        note=text("note"),
        cell=cell,
    )


def as_printed(item: Item) -> str:
    number = item.content
    if isinstance(number, bool) or not isinstance(number, int | Decimal | str):
        raise item.mistake('this must be a number such as 0.25, "25%" or "1/4"')
    is_plain = (
        isinstance(number, Decimal) and number.is_finite() and -30 < int(number.as_tuple().exponent) < 0
    )
    return f"{number:f}" if is_plain else str(number).strip()


def _factor(item: Item, scale: str) -> sp.Rational:
    words = " ".join(scale.lower().split())
    if words in _PARTS:
        return sp.Integer(_PARTS[words])
    if words.removesuffix("s") in _MULTIPLES:
        return sp.Rational(1, _MULTIPLES[words.removesuffix("s")])
    size = words.removeprefix("per ")
    if size != words and size in _MULTIPLES:
        return sp.Integer(_MULTIPLES[size])
    if size != words and re.fullmatch(r"[1-9](\d*|\d{0,2}([, ]\d{3})+)|10\^\d{1,2}", size):
        return as_rational(Printed.of(size.replace("10^", "1e")).value)
    raise item.mistake(f"{scale!r} is not a scale such as %, per 1000, per million or millions")


def _rounding(item: Item) -> Rounding:
    with item.blamed():
        return Rounding.read(item.of(str))


def _expected(item: Item) -> Outcome:
    known = [outcome.value for outcome in Outcome if outcome not in (Outcome.EXACT, Outcome.UNDECIDED)]
    if item.of(str) not in known:
        raise item.mistake(f"{item.content!r} is not an outcome. {suggestion(item.content, known)}")
    return Outcome(item.content)
