"""Finding rational values that meet a set of conditions."""

import random
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from fractions import Fraction

import sympy as sp

from derivations.kernel import written
from derivations.kernel.statement import Whole
from derivations.kernel.trials.estimates import Point, value
from derivations.kernel.trials.measuring import Outcome, attempt
from numeric.errors import InputError, PrecisionError


class Style(Enum):
    SIMPLE = auto()
    GENERIC = auto()
    BOUNDARY = auto()
    EQUAL = auto()
    RISING = auto()
    FALLING = auto()
    EXTREME = auto()
    LANDMARK = auto()
    """Beside the numbers that the statement itself mentions, such as the 120 of min(t, 120)."""


def find_point(
    symbols: Sequence[sp.Symbol],
    conditions: Sequence[sp.Basic],
    style: Style,
    landmarks: Sequence[sp.Rational],
    chance: random.Random,
) -> Point | None:
    """Choose one value after another, each to meet the conditions that it completes."""
    point: dict[sp.Symbol, sp.Rational] = {}
    if not all(_is_met(condition, point) for condition in conditions if not written.free_symbols(condition)):
        return None
    for symbol in chance.sample(symbols, len(symbols)):
        known = {*point, symbol}
        due = [each for each in conditions if symbol in written.free_symbols(each) <= known]
        edges = list(_edges(symbol, due, point))
        is_whole = Whole(symbol) in due
        wished = _wished(style, symbols.index(symbol), is_whole, edges, [*point.values()], landmarks, chance)
        for candidate in (*wished, *_any_values(edges, chance)):
            candidate = sp.floor(candidate) if is_whole else candidate
            if all(_is_met(condition, {**point, symbol: candidate}) for condition in due):
                point[symbol] = candidate
                break
        else:
            return None
    return point


def _is_met(condition: sp.Basic, point: Point) -> bool:
    outcome = attempt(condition, point)
    return outcome is Outcome.HOLDS or (outcome is Outcome.CLOSE and isinstance(condition, sp.Eq))


def _wished(
    style: Style,
    place: int,
    is_whole: bool,
    edges: list[sp.Rational],
    chosen: list[sp.Rational],
    landmarks: Sequence[sp.Rational],
    chance: random.Random,
) -> list[sp.Rational]:
    sign, tiny = chance.choice([1, 1, -1]), sp.Rational(1, 10**6)
    match style:
        case Style.SIMPLE:
            return [*chance.sample([sp.S.One, sp.Integer(2), sp.Integer(3)], 2), sp.S.Half]
        case Style.GENERIC:
            return [sign * sp.Rational(chance.randint(1, 60), chance.choice([7, 10, 13]))]
        case Style.BOUNDARY:
            return chance.sample([*edges, sp.S.Zero], len(edges) + 1) if chance.random() < 0.7 else []
        case Style.EQUAL:
            return chosen[::-1]
        case Style.RISING | Style.FALLING:
            size = sp.Rational(2 * place + 3, 2) if style is Style.RISING else sp.Rational(9, 2 * place + 2)
            return [sign * size, size, size / 16]
        case Style.EXTREME if is_whole:
            return [sp.Integer(chance.randint(20, 60))]
        case Style.EXTREME:
            ends = [sign * tiny, sign / tiny, *(edge + step for edge in edges for step in (tiny, -tiny))]
            return chance.sample(ends, len(ends))
    near = [mark * scale for mark in landmarks for scale in (sp.S.One, sp.Integer(2), sp.S.Half)]
    return [sign * chance.choice(near)] if near else [-sp.Integer(chance.randint(1, 3))]


def _any_values(edges: list[sp.Rational], chance: random.Random) -> Iterator[sp.Rational]:
    for scale in (1, 1, 10, 100):
        yield sp.Rational(chance.randint(1, 16), 2 * scale)
    for edge in edges:
        yield from (edge + sp.Rational(chance.randint(2, 6), step) for step in (2, -2))
    yield from ((low + high) / 2 for low in edges for high in edges if low <= high)
    yield from (sp.Integer(n) for n in (0, 1, -1, 30, -30, 1000, 10**6))


def _edges(symbol: sp.Symbol, conditions: Sequence[sp.Basic], point: Point) -> Iterator[sp.Rational]:
    """Where each condition changes, if it is linear in the symbol."""
    for condition in conditions:
        if isinstance(condition, Whole) or written.contains(condition, sp.Integral):
            continue
        gap = written.subtract(*condition.args)
        try:
            low, high = (float(value(gap, {**point, symbol: sp.Integer(n)}, 64).mid()) for n in (0, 1))
            yield sp.Rational(Fraction(low / (low - high)).limit_denominator(10**9))
        except (InputError, PrecisionError, ArithmeticError, ValueError):
            continue
