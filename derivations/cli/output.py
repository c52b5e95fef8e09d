"""What every command shares: the --json flag, tables, progress and error messages."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, TypeVar

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Item = TypeVar("Item")


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str = "") -> None:
    """Plain columns that never cut a digit. `align` holds "<" or ">" for each column; the rest go right."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    sides = align.ljust(len(widths), ">")
    for line in lines:
        cells = zip(line, sides, widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def with_progress(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """A progress bar on standard error, when that is a terminal."""
    if not sys.stderr.isatty():
        return iter(items)
    from rich.console import Console
    from rich.progress import track

    return iter(track(items, label, total=total, console=Console(stderr=True), transient=True))


def fail(message: str, code: int) -> int:
    """Report an error, also as JSON when that was asked for, and give back the exit code."""
    print(f"derive: {message}", file=sys.stderr)
    if "--json" in sys.argv[1:]:
        print_json({"error": message})
    return code
