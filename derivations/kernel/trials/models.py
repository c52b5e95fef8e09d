"""Models of a theorem's hypotheses: a concrete formula for each function, and a number for each symbol."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import cycle, islice
from typing import Any

import sympy as sp

from derivations.kernel import functions, statement, written
from derivations.kernel.statement import ForAll, Hypothesis, Theorem, Values, in_domain
from derivations.kernel.symbols import Domain, declaration_of
from derivations.kernel.trials.estimates import Point
from derivations.kernel.trials.measuring import Outcome, attempt, enclosed
from derivations.kernel.trials.points import Style, find_point

TRIES = 12
"""For each model that is asked for."""
POINTS_PER_READING = 3
"""Each new reading has to be compiled."""
_SPOT_CHECKS = [sp.Rational(text) for text in ("0", "1", "2", "3", "4", "5", "7", "1/3", "5/2", "-2", "40")]


class Reading:
    """A theorem with formulas for its functions, and for the symbols that its equations fix."""

    def __init__(self, theorem: Theorem, formulas: Values) -> None:
        self.formulas = formulas
        self.filled = cache(lambda relation: statement.substitute(relation, formulas))
        hypotheses = list(map(self.filled, _requirements(theorem, formulas)))
        self.scalar = [each for each in hypotheses if not isinstance(each, ForAll)]
        self.universal = [each for each in hypotheses if isinstance(each, ForAll)]
        symbols = set(theorem.symbols()).union(*map(written.brought_in, formulas.values()))
        self.symbols = sorted(symbols - set(formulas), key=lambda symbol: symbol.name)


@dataclass(frozen=True, eq=False)
class Model:
    reading: Reading
    point: Point
    style: Style

    def attempt(self, relation: sp.Basic) -> Outcome:
        return attempt(self.reading.filled(relation), self.point)

    def enclosed(self, relation: sp.Basic) -> Outcome:
        return enclosed(self.reading.filled(relation), self.point)

    def values(self) -> dict[Any, Any]:
        """A number or a formula in numbers for every name."""
        formulas = self.reading.formulas
        return {**self.point, **{name: _filled(value, self.point) for name, value in formulas.items()}}


def models(theorem: Theorem, count: int) -> Iterator[Model]:
    """Up to `count` different models, the same ones on every run: simple values first, then hard ones."""
    chance, seen, misses = random.Random(0), set(), 0
    landmarks = sorted({abs(n) for n in theorem.claim.atoms(sp.Rational) if n.p.bit_length() < 64} - {0, 1})
    readings = _readings(theorem, chance)
    for place, style in enumerate(islice(cycle(Style), count)):
        if misses == len(Style):  # a whole round has brought nothing new
            return
        misses += 1
        for tries in range(TRIES):
            if tries or place % POINTS_PER_READING == 0:
                reading = next(readings)
            point = find_point(reading.symbols, reading.scalar, style, landmarks, chance)
            if point is None or (key := (reading, frozenset(point.items()))) in seen:
                continue
            seen.add(key)
            if all(_passes_spot_checks(each, point) for each in reading.universal):
                misses = 0
                yield Model(reading, point, style)
                break


def _readings(theorem: Theorem, chance: random.Random) -> Iterator[Reading]:
    """Without end, and with repeats. Only the choice of stand-ins varies."""
    known: dict[tuple[Any, ...], Reading] = {}
    names = theorem.functions()
    for place, example in cycle(enumerate(theorem.examples or [{}])):
        open_ = set(names) - set(example) - {head[0] for head in map(_definition, theorem.given) if head}
        stand_ins = {name: chance.choice(_stand_ins(name)) for name in names}
        key = (place, *(stand_ins[name] for name in names if name in open_))
        if key not in known:
            known[key] = Reading(theorem, _formulas(theorem, example, stand_ins))
        yield known[key]


def _definition(fact: Hypothesis) -> tuple[Any, tuple[sp.Symbol, sp.Expr]] | None:
    """The function that `fact` gives outright, and its formula."""
    if isinstance(fact, ForAll) and (head := functions.defined_by(fact)) and head[1] == 0:
        return head[0], (fact.variable, fact.relation.rhs)
    return None


def _requirements(theorem: Theorem, formulas: Values) -> Iterator[Hypothesis]:
    """The hypotheses that the formulas do not meet by construction, and the range of each function."""
    for hypothesis in theorem.hypotheses():
        relation = hypothesis.relation if isinstance(hypothesis, ForAll) else hypothesis
        if not isinstance(relation, sp.Eq):
            yield hypothesis
            continue
        filled = written.substitute(relation, formulas)
        if filled.lhs != filled.rhs:
            yield hypothesis
        if isinstance(hypothesis, ForAll) and (defined := _definition(hypothesis)):
            for condition in in_domain(relation.lhs, declaration_of(defined[0]).domain):
                yield ForAll(hypothesis.variable, condition, hypothesis.where)


def _passes_spot_checks(fact: ForAll, point: Point) -> bool:
    return _passes_at(fact, frozenset((name, point[name]) for name in statement.free_symbols(fact)))


@lru_cache(maxsize=2**12)
def _passes_at(fact: ForAll, values: frozenset[tuple[sp.Symbol, sp.Rational]]) -> bool:
    conditions = [condition for condition in fact.where if not isinstance(condition, ForAll)]
    is_costly = fact.relation.has(sp.Integral, sp.Limit)
    for value in _SPOT_CHECKS[1:2] if is_costly else _SPOT_CHECKS:
        here = {**dict(values), fact.variable: value}
        applies = all(attempt(condition, here) is Outcome.HOLDS for condition in conditions)
        if applies and attempt(fact.relation, here) in (
            Outcome.FAILS,
            Outcome.SEEMS_TO_FAIL,
            Outcome.UNDEFINED,
        ):
            return False
    return True


def _formulas(theorem: Theorem, example: Values, stand_ins: Values) -> dict[Any, Any]:
    formulas: dict[Any, Any] = {}

    def fix(name: Any, value: Any) -> None:
        if name in formulas:
            return
        value = _filled(value, formulas)
        body = value[1] if isinstance(value, tuple) else value
        if name not in (*written.brought_in(value), *written.functions_in(body)):
            formulas.update({other: _filled(known, {name: value}) for other, known in formulas.items()})
            formulas[name] = value

    names = {*theorem.symbols(), *theorem.functions()}
    for name, value in example.items():
        if name in names:
            fix(name, value)
    for function, formula in filter(None, map(_definition, theorem.given)):
        fix(function, formula)
    for function, body in stand_ins.items():
        fix(function, (_X, body))
    for fact in theorem.given:
        if isinstance(fact, sp.Eq) and (solved := _solved(fact, formulas)):
            fix(*solved)
    return formulas


def _solved(equation: sp.Eq, formulas: Values) -> tuple[sp.Symbol, sp.Expr] | None:
    """A guess: a symbol that the equation fixes, and its value."""
    left, right = written.substitute(equation, formulas).args
    for symbol, value in ((left, right), (right, left)):
        if symbol.is_Symbol and symbol not in written.free_symbols(value):
            return symbol, value
    gap = written.subtract(left, right).doit(deep=False)
    by_ease = sorted(written.free_symbols(gap), key=lambda s: (declaration_of(s).domain.is_integer, s.name))
    for symbol in by_ease:
        slope = sp.diff(gap, symbol)
        if slope != 0 and symbol not in slope.free_symbols:
            return symbol, written.divide(written.negate(written.substitute(gap, {symbol: sp.S.Zero})), slope)
    return None


def _filled(value: Any, values: Values) -> Any:
    if not isinstance(value, tuple):
        return written.substitute(value, values)
    inner, variable = written.under_binder(value[0], values)
    return variable, written.substitute(value[1], inner)


_X = sp.Symbol("x")


@cache
def _stand_ins(function: Any) -> list[sp.Expr]:
    """Rising, falling and flat formulas whose values fit the function's declaration."""
    declaration, x, half = declaration_of(function), _X, sp.S.Half
    if declaration.domain.is_integer:
        counts = [sp.Integer(1), sp.Integer(2), 1 + (x - 2) ** 2, 3 + x**2, 20 + 3 * x**2, sp.Integer(50)]
        return counts if declaration.domain is Domain.POSITIVE_COUNT else [*counts, (x - 2) ** 2]
    if declaration.domain in (Domain.PROBABILITY, Domain.POSITIVE_PROBABILITY):
        falling = [1 / (1 + x**2), sp.exp(-(x**2) / 4), 1 / (3 + x**2)]
        return (
            falling
            if declaration.domain is Domain.POSITIVE_PROBABILITY
            else [*falling, *(1 - p for p in falling)]
        )
    positive = [half + x**2 / 3, sp.Rational(1, 5) + (x - 1) ** 2 / 8, sp.Rational(2, 5), (1 + x**2) / 100]
    if declaration.argument.bounds(x):
        positive += [sp.Rational(1, 4) + x / 2]
    if declaration.argument.is_integer:
        positive += [1 / (2 + x**2)]
    return [*positive, x**3 - x, 2 - x] if declaration.domain is Domain.REAL else positive
