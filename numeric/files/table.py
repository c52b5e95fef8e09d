"""The one reader of tables: it finds the header, keeps every cell as text and remembers its row."""

import re
import unicodedata
from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import DTypeLike

from numeric.errors import InputError
from numeric.files.dates import date_order, parse_dates
from numeric.files.numbers import RowError, decimal_evidence, plain_decimals, to_numbers
from numeric.files.rows import HEAD, NameCount, open_rows
from numeric.files.text import FilePath

_CHUNK = 512  # Rows held as Python lists at once; few enough to die before the garbage collector looks.
_DATA_CELL = re.compile(r"[-+−]?[.,]?\d[\d.,/:\s-]*(e[-+]?\d+)?[+*]?", re.IGNORECASE)
_FOOTER = re.compile(r"(grand )?totals?:?|sum:?|summe|gesamt|all ages|```", re.IGNORECASE)


@dataclass
class Table:
    """Columns of trimmed text. A name matches in any letter case, with spaces or underscores."""

    path: FilePath
    header: list[str]
    row_numbers: np.ndarray  # Of each record, as a spreadsheet numbers its rows.
    preamble: list[list[str]]  # The title and comment rows above the header.
    notes: list[str]  # What was assumed or skipped, for the command to show.
    _cells: dict[int, np.ndarray]
    _decimal: str | None
    _decimal_hints: set[str]
    _semicolons: bool

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return _key(name) in map(_key, self.header)

    def text(self, name: str) -> np.ndarray:
        return self._cells[_position(self.header, name, self.path)]

    def decimals(self, name: str) -> np.ndarray:
        """The text with numbers respelled as Python reads them. Other cells, such as nan, stay as typed."""
        try:
            return plain_decimals(self.text(name), name, self._decimal, self._decimal_hints, self._semicolons)
        except RowError as error:
            raise self.locate(error) from None

    def numbers(self, name: str, exact: bool = False) -> np.ndarray:
        """Finite numbers, as float64 or as Fractions. Any other cell is reported by row."""
        try:
            return to_numbers(self.decimals(name), name, exact)
        except RowError as error:
            raise self.locate(error) from None

    def dates(self, names: Iterable[str], order: str | None = None) -> list[np.ndarray]:
        """Columns as datetime64, NaT where missing. They share one `order`: "dmy", "mdy" or "ymd"."""
        columns = [(name, self.text(name)) for name in names]
        try:
            order = order or date_order(columns)
            return [parse_dates(cells, name, order) for name, cells in columns]
        except RowError as error:
            raise self.locate(error) from None

    def place(self, index: int) -> str:
        return f"{self.path}, row {self.row_numbers[index]} (record {index + 1})"

    def locate(self, error: RowError) -> InputError:
        """The same complaint, with positions in a column turned into rows of the file."""
        return InputError(error.describe(self.place(error.rows[0]), self.row_numbers[error.rows]))


def read_table(
    path: FilePath,
    columns: Collection[str] | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read CSV, TSV or xlsx. Naming the `columns` needed saves memory and helps to find the header."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    wanted = set(map(_key, columns or ()))

    def names_in(row: list[str]) -> int:
        return len(wanted.intersection(map(_key, row))) if wanted else 0

    with open_rows(path, encoding, sheet, names_in) as source:
        head = list(islice(source.rows, HEAD))
        top = _header_row(head, names_in, path)
        header = [cell.strip() for cell in head[top]]
        while not header[-1]:
            header.pop()
        body = head[top + 1 :]
        if _has_row_names(head[top], body, source.delimiter):
            header.insert(0, "")
        kept = range(len(header)) if columns is None else {_position(header, name, path) for name in columns}
        row_numbers, cells = _columns(chain(body, source.rows), top + 2, header, kept, path, source.notes)
    if not len(row_numbers):
        raise InputError(f"{path} has no data below its header (row {top + 1})")
    preamble = [row for row in head[:top] if _filled(row)]
    if preamble:
        source.notes.append(f"the header is row {top + 1}; the text above it was skipped")
    hints = set(decimal_evidence(cell.strip() for row in body for cell in row))
    semicolons = source.delimiter == ";"
    return Table(path, header, row_numbers, preamble, source.notes, cells, decimal, hints, semicolons)


def _key(name: str) -> str:
    return re.sub(r"[\s_\u200b\ufeff]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def _position(header: list[str], name: str, path: FilePath) -> int:
    found = [i for i, title in enumerate(header) if title == name]
    found = found or [i for i, title in enumerate(header) if _key(title) == _key(name)]
    if not found:
        if all(map(_DATA_CELL.fullmatch, header)):
            raise InputError(
                f"{path} has no header: add a first row that names the columns, such as {name!r}"
            )
        titles = ", ".join(repr(title[:40]) for title in header[:40] if title)
        raise InputError(f"{path} has no column {name!r}; its columns are {titles}")
    if len(found) > 1:
        raise InputError(f"{path}: columns {found[0] + 1} and {found[1] + 1} are both named {name!r}")
    return found[0]


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip(" \t\xa0\x1a")]


def _header_row(head: list[list[str]], names_in: NameCount, path: FilePath) -> int:
    """Above the data, the row with most of the wanted names; among equals, the last of the widest."""
    rows = {index: cells for index, row in enumerate(head) if (cells := _filled(row))}
    if not rows:
        raise InputError(f"{path} is empty")
    matches = {index: names_in(cells) for index, cells in rows.items()}
    if any(matches.values()):
        return max(rows, key=lambda index: (matches[index], index == next(iter(rows))))
    rows = {index: cells for index, cells in rows.items() if not cells[0].startswith("#")} or rows
    usual = max(Counter(map(len, rows.values())).items(), key=itemgetter(1, 0))[0]
    wide = [index for index, cells in rows.items() if len(cells) >= usual]
    data = [index for index in wide if any(map(_DATA_CELL.fullmatch, rows[index]))]
    titles = [index for index in wide if index not in data]
    above_data = [index for index in titles if data and index < data[-1]]
    if not above_data:
        return wide[0]
    first_record = next(index for index in data if index > above_data[0])
    return max((len(rows[index]), index) for index in above_data if index < first_record)[1]


def _has_row_names(header: list[str], body: list[list[str]], delimiter: str | None) -> bool:
    """R's write.table leaves its column of row numbers without a heading."""
    numbered = all(row[:1] == [str(i)] and len(row) == len(header) + 1 for i, row in enumerate(body, 1))
    return delimiter in (" ", "\t") and len(body) > 1 and numbered and all(row[-1] for row in body)


class _Growing:
    """An array that is filled in place. Joining thousands of small ones would need twice the memory."""

    def __init__(self, dtype: DTypeLike) -> None:
        self._room, self._size = np.empty(_CHUNK, dtype), 0

    def extend(self, values: np.ndarray | list[str]) -> None:
        end = self._size + len(values)
        if end > len(self._room):
            larger = np.empty(2 * end, self._room.dtype)
            larger[: self._size] = self.filled()
            self._room = larger
        self._room[self._size : end] = values
        self._size = end

    def filled(self) -> np.ndarray:
        return self._room[: self._size]


def _columns(
    rows: Iterator[list[str]],
    first: int,
    header: list[str],
    kept: Collection[int],
    path: FilePath,
    notes: list[str],
) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    width = len(header)
    latest: deque[list[str]] = deque(maxlen=_CHUNK)
    numbers = _Growing(np.int64)
    parts = {position: _Growing(StringDType()) for position in kept}
    while chunk := list(islice(rows, _CHUNK)):
        places = np.arange(first, first + len(chunk))
        first += len(chunk)
        if set(map(len, chunk)) != {width} or not all(map(str.strip, map(itemgetter(0), chunk))):
            used = [i for i, row in enumerate(chunk) if _filled(row)]
            chunk, places = [_fitted(chunk[i], width, path, places[i]) for i in used], places[used]
        numbers.extend(places)
        latest.extend(chunk)
        for position, part in parts.items():
            part.extend([row[position].strip() for row in chunk])
    row_numbers = numbers.filled()
    cells = {position: part.filled() for position, part in parts.items()}
    if len(row_numbers) and (empty := row_numbers[-1] - row_numbers[0] + 1 - len(row_numbers)):
        notes.append(f"{empty} empty {'row was' if empty == 1 else 'rows were'} skipped")
    if label := _footer([_filled(row)[0] for row in latest]):
        notes.append(f"the last row, {row_numbers[-1]} ({label!r}), is no record and was skipped")
        return row_numbers[:-1], {position: column[:-1] for position, column in cells.items()}
    return row_numbers, cells


def _footer(labels: list[str]) -> str | None:
    """The label of a closing row of totals. One that other rows share, such as a kind of surgery, is data."""
    closing = len(labels) > 1 and _FOOTER.fullmatch(labels[-1]) and labels.count(labels[-1]) == 1
    return labels[-1] if closing else None


def _fitted(row: list[str], width: int, path: FilePath, number: int) -> list[str]:
    if _filled(row[width:]):
        raise InputError(
            f"{path}, row {number}: {len(row)} cells under a header of {width}; "
            "name every column, and quote a value that holds the separator (such as a decimal comma)"
        )
    return row + [""] * (width - len(row))
