"""A TOML file whose values know where they stand, so that a mistake is reported with its line and keys."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from numeric.errors import InputError
from numeric.files.text import read_text

MAX_BYTES = 1_000_000
_KINDS: dict[type, str] = {str: "text in quotes", list: "a list in square brackets", dict: "a table"}


class Mistake(InputError):
    """An error that already names its place."""


@dataclass(frozen=True)
class Item:
    """A value of the file, with the keys and list positions that lead to it."""

    content: Any
    path: Path
    text: str = field(repr=False)
    keys: tuple[str | int, ...] = ()

    @classmethod
    def read(cls, path: Path) -> "Item":
        text = read_text(path, max_bytes=MAX_BYTES, warn_of_guess=True)
        try:
            return cls(
                tomllib.loads(text, parse_float=Decimal), path, text
            )  # A Decimal keeps its last zeros.
        except tomllib.TOMLDecodeError as error:
            raise Mistake(_syntax_error(path, text, str(error))) from None
        except (RecursionError, ValueError, InvalidOperation):
            raise Mistake(f"{path} holds a number that is too long, or lists nested too deeply") from None

    def of(self, kind: type) -> Any:
        if not isinstance(self.content, kind):
            raise self.mistake(f"this must be {_KINDS[kind]}")
        return self.content

    def fields(self, allowed: Collection[str] | None = None) -> dict[str, "Item"]:
        found = {key: self._part(key) for key in self.of(dict)}
        for key, item in found.items():
            if allowed is not None and key not in allowed:
                raise item.mistake(f"this key is not known here. {suggestion(key, allowed)}")
        return found

    def elements(self) -> list["Item"]:
        return [self._part(index) for index in range(len(self.of(list)))]

    def _part(self, key: str | int) -> "Item":
        return Item(self.content[key], self.path, self.text, (*self.keys, key))

    def mistake(self, reason: str) -> Mistake:
        line = _line_of(self.text, tuple(key for key in self.keys if isinstance(key, str)))
        keys = "".join(map(_spelled, self.keys)).lstrip(".")
        return Mistake(f"{self.path}, line {line}, {keys}: {reason}" if keys else f"{self.path}: {reason}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Bad input that is found inside this block is reported here."""
        try:
            yield
        except Mistake:
            raise
        except InputError as error:
            raise self.mistake(str(error)) from None


def suggestion(name: str, known: Collection[str]) -> str:
    spellings = {each.lower(): each for each in known}
    if near := get_close_matches(name.lower(), spellings, 1, cutoff=0.7):
        return f"Did you mean {spellings[near[0]]}?"
    return f"There are: {', '.join(known)}." if 0 < len(known) <= 20 else ""


def _spelled(key: str | int) -> str:
    if isinstance(key, int):
        return f"[{key + 1}]"
    return f".{key}" if re.fullmatch(r"[\w-]+", key) else f'."{key}"'


def _syntax_error(path: Path, text: str, message: str) -> str:
    found = re.search(r" \(at line (\d+), column (\d+)\)", message)
    if not found:
        return f"{path}, line {text.rstrip().count(chr(10)) + 1}: not valid TOML: {message}"
    line = text.split("\n")[int(found[1]) - 1]
    hints = {
        "^```": "Remove the Markdown fence.",
        "[“”‘’]": "Use straight quotes.",
        "\u00a0": "The line holds a no-break space.",
        r"=\s*(-?\d[\d.]*\s*[%/,×]|[−.A-Za-z]|0\d)": "Formulas, 5% and 1,200 need quotes.",
        r"\\": "Put text with a backslash in single quotes.",
    }
    hint = next((hint for pattern, hint in hints.items() if re.search(pattern, line)), "")
    cause = message[: found.start()]
    return f"{path}, line {found[1]}, column {found[2]}: not valid TOML: {cause}. {hint}".rstrip()


def _line_of(text: str, keys: tuple[str, ...]) -> int:
    """tomllib keeps no positions, so each statement is parsed alone. The first that goes deepest is meant."""
    best, depth, header, statement, start = 1, 0, "", "", 1
    for number, line in enumerate(text.split("\n"), start=1):
        statement += line + "\n"
        is_header = statement.lstrip().startswith("[")
        if number > start and not re.search(r"[]}\"']", line):
            continue  # Nothing on this line could close the statement.
        if number > start + 200 and line.rstrip().endswith(","):
            continue
        try:
            tree = tomllib.loads(statement if is_header else header + statement)
        except tomllib.TOMLDecodeError:
            continue
        if (reached := _depth(tree, keys)) > depth:
            best, depth = start, reached
        header, statement, start = statement if is_header else header, "", number + 1
    return best


def _depth(tree: Any, keys: tuple[str, ...]) -> int:
    return 1 + _depth(tree[keys[0]], keys[1:]) if keys and isinstance(tree, dict) and keys[0] in tree else 0
