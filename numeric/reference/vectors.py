"""Test vectors, and their JSON and CSV files. The same request always gives the same bytes."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from numeric.backends.multiprecision import confirmed
from numeric.errors import DomainError, PrecisionError
from numeric.files import csv_lines
from numeric.formula import Formula
from numeric.reference.floats import in_full
from numeric.reference.grids import Point
from numeric.reference.truth import truth_at
from numeric.value import bits_for

FORMAT, VERSION = "epi-derivations reference vectors", 1
COLUMNS = ("value", "float64", "kappa", "computed_by", "note")
BOTH, ARB_ONLY = "arb+mpmath", "arb"


@dataclass
class Vectors:
    formula: Formula
    digits: int
    about: Mapping[str, Any]
    """What the file says of the formula: its title, its text and its parameterisation."""
    rows: list[dict[str, Any]] = field(default_factory=list)
    omitted: list[str] = field(default_factory=list)

    def extend(self, grid: Iterable[tuple[Point, str]]) -> None:
        """Add a row for each point. Only one that the search chose may be omitted, and it is listed."""
        bits_for(self.digits)
        for point, reason in grid:
            try:
                self.rows.append(self._row(point, reason))
            except (DomainError, PrecisionError) as error:
                if reason:
                    self.omitted.append(spell(point))
                elif isinstance(error, DomainError):
                    raise
                else:
                    raise PrecisionError(f"at {spell(point)}: {error}") from None

    def _row(self, point: Point, reason: str) -> dict[str, Any]:
        formula = self.formula
        value, truth = formula.evaluate(point, self.digits), truth_at(formula, point)
        exact = dict(zip(formula.parameters, formula.point(point), strict=True))
        return {
            "inputs": {name: in_full(point[name]) for name in formula.names},
            "inputs_hex": {name: point[name].hex() for name in formula.names},
            "value": str(value),
            "float64": truth.nearest.hex(),
            "kappa": truth.kappa if math.isfinite(truth.kappa) else None,
            "computed_by": ARB_ONLY if confirmed(formula.expr, exact, value) is None else BOTH,
            "note": "; ".join(filter(None, [reason, value.note.replace("→", "->")])),
        }

    def counts(self) -> dict[str, int]:
        arb_only = sum(row["computed_by"] == ARB_ONLY for row in self.rows)
        return {"vectors": len(self.rows), "arb_only": arb_only, "omitted": len(self.omitted)}

    def header(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "name": self.formula.name,
            **self.about,
            "parameters": list(self.formula.names),
            "domain": str(self.formula.domain),
            "digits": self.digits,
            "omitted": self.omitted,
        }

    def as_json(self) -> str:
        return json.dumps({**self.header(), "rows": self.rows}, indent=2, allow_nan=False) + "\n"

    def as_csv(self) -> str:
        names = self.formula.names
        titles = [*(column_of(name) for name in names), *(f"{name}_hex" for name in names), *COLUMNS]
        body = (
            [*row["inputs"].values(), *row["inputs_hex"].values(), *map(row.get, COLUMNS)]
            for row in self.rows
        )
        return "".join([*_comments(self.header()), *csv_lines([titles, *body])])


def column_of(name: str) -> str:
    """A parameter's column, which must not be mistaken for one of the file's own."""
    return f"{name}_input" if name in COLUMNS else name


def spell(point: Mapping[str, float]) -> str:
    return ", ".join(f"{name}={str(x).removesuffix('.0')}" for name, x in point.items())


def _comments(header: Mapping[str, Any]) -> Iterator[str]:
    for key, value in header.items():
        if isinstance(value, Mapping):
            yield from _comments({f"{key} ({inner})": text for inner, text in value.items()})
        elif value not in ("", []):
            text = " | ".join(value) if isinstance(value, list) else str(value)
            # No quote may join two lines, and no cell after a comma may start a spreadsheet formula.
            text = re.sub(
                r"([,;])\s*(?=[-+=@])", r"\1 '", " ".join(f"{key}: {text}".replace('"', "'").split())
            )
            yield f"# {text}\n"
