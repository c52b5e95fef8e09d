"""Finding the entries that a module defines."""

from collections.abc import Iterable, Iterator, Mapping

from derivations.authoring.entry import Entry
from numeric.errors import InputError


def collect(values: Iterable[object]) -> list[Entry]:
    """The entries among `values`, or within a family, a list or a dict among them, in order."""
    found: dict[str, Entry] = {}
    for entry in _within(list(values), depth=2):
        if found.setdefault(entry.name, entry) is not entry:
            raise InputError(f"two different entries are named {entry.name}")
    return list(found.values())


def _within(value: object, depth: int) -> Iterator[Entry]:
    if isinstance(value, Entry):
        yield value
    elif depth and isinstance(value, list | tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _within(item, depth - 1)
