"""An approximation's error: tabulated, and the range over which it stays within a tolerance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from derivations.authoring.entry import Approximation, Entry
from derivations.authoring.kinds import GROWTH, relative_error
from derivations.authoring.units import read_measure
from derivations.authoring.values import Numbers
from derivations.kernel import written
from derivations.kernel.verdict import Verdict
from derivations.printing import plain
from numeric.errors import DomainError, InputError, PrecisionError
from numeric.value import Value

_TINY, _HUGE = Decimal("1e-300"), Decimal("1e300")


@dataclass(frozen=True)
class Row:
    at: str
    exact: Value
    approximation: Value
    relative_error: Value
    """approximation / exact - 1"""


@dataclass(frozen=True)
class Range:
    """The error is within the tolerance from the approximation's limit point up to and including `edge`."""

    edge: str
    is_whole_domain: bool
    is_proved: bool
    """False if the error is not proved to grow steadily, so that only the edge itself has been checked."""


def as_approximation(entry: Entry) -> Approximation:
    if not isinstance(entry, Approximation):
        raise InputError(f"{entry.name} is a {entry.kind}, and only an approximation has an error table")
    return entry


def error_table(
    entry: Approximation,
    at: Iterable[Any] | None = None,
    values: Mapping[str, Any] | None = None,
    digits: int = 6,
) -> list[Row]:
    exact, approximate = entry.statement.args
    columns = [
        _Column(entry, expr, values) for expr in (exact, approximate, relative_error(exact, approximate).expr)
    ]
    return [
        Row(str(point), *(column.at(point, digits) for column in columns)) for point in at or entry.table_at
    ]


def within(
    entry: Approximation, tolerance: str, values: Mapping[str, Any] | None = None, digits: int = 6
) -> Range:
    """Bisect on numbers of `digits` digits, so that the printed edge is itself within the tolerance."""
    allowed = read_measure("the tolerance", tolerance, "1").size
    if allowed <= 0:
        raise InputError(f"the tolerance must be above 0, not {tolerance}")
    size = written.apply(sp.Abs, relative_error(*entry.statement.args).expr)
    excess = _Column(entry, written.subtract(size, sp.Rational(allowed)), values)
    is_rising, is_whole = entry.point is not sp.oo, entry.variable in excess.numbers.formula.integers
    if is_rising and entry.point != 0:
        raise InputError(f"{entry.name} is not an approximation near 0 or for large values")
    arithmetic = Context(prec=digits, rounding=ROUND_FLOOR if is_rising else ROUND_CEILING)

    def is_within(point: Decimal) -> bool | None:
        try:
            return excess.at(Fraction(point), 3).upper <= 0
        except DomainError:
            return None

    good, bad = (
        (Decimal(1) if is_whole else _TINY, _HUGE)
        if is_rising
        else (Decimal("1e30"), Decimal(0.5 if is_whole else _TINY))
    )
    if excess.at(Fraction(good), 3).upper > 0:
        raise InputError(f"{entry.name} is not within {tolerance} even at {entry.variable} = {good}")
    while True:
        middle = arithmetic.plus(Context(prec=digits + 9).sqrt(good * bad))
        middle = middle.to_integral_value(arithmetic.rounding) if is_whole else middle
        if middle in (good, bad):
            step = arithmetic.next_toward(good, bad)
            middle = step.to_integral_value(ROUND_CEILING if is_rising else ROUND_FLOOR) if is_whole else step
            if not min(good, bad) < middle < max(good, bad):
                break
        try:
            good, bad = (middle, bad) if is_within(middle) else (good, middle)
        except PrecisionError:
            if _TINY.sqrt().sqrt() < middle < _HUGE.sqrt().sqrt():
                raise
            bad = middle  # far out, so look nearer in
    is_proved = GROWTH in entry.parts and entry.prove().verdict is Verdict.PROVED
    return Range(
        f"{good.normalize():f}" if 1e-5 < good < 1e12 else f"{good:e}",
        bad in (_TINY, _HUGE) or is_within(bad) is None,
        is_proved,
    )


class _Column:
    """An expression in the approximation's variable, with the other parameters held fixed."""

    def __init__(self, entry: Approximation, expr: sp.Expr, values: Mapping[str, Any] | None) -> None:
        # Every column takes all the parameters, and so has the same domain and the same units.
        self.numbers = Numbers(entry, expr, also=written.free_symbols(entry.statement))
        self.variable = entry.variable.name
        self.fixed = {**entry.table_with, **(values or {})}
        if self.variable in self.fixed:
            raise InputError(f"{self.variable} is the variable of this table: give its values with --at")

    def at(self, point: Any, digits: int) -> Value:
        formula, values, _ = self.numbers.prepare({**self.fixed, self.variable: point})
        return formula.evaluate(values, digits)


def range_in_words(entry: Approximation, reach: Range, tolerance: str) -> str:
    where = f"{plain(entry.variable)} {'≥' if entry.point is sp.oo else '≤'} {reach.edge}"
    if not reach.is_proved:
        return f"It seems to be within {tolerance} for {where}: only the edge itself is certified."
    beyond = (
        "which is as far as its domain goes, or as it was followed"
        if reach.is_whole_domain
        else "which is the edge, rounded inwards"
    )
    return f"It is within {tolerance} for {where}, {beyond}."
