"""Counterexamples in small numbers. They are the easiest to follow, and often where two sides touch."""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from derivations.kernel import statement, written
from derivations.kernel.statement import ForAll, Theorem, Values
from derivations.kernel.trials.counterexamples import Counterexample, certified
from derivations.kernel.trials.measuring import Outcome
from derivations.kernel.trials.models import Model
from derivations.kernel.trials.points import Style

_SIMPLEST_FIRST = [sp.Rational(text) for text in "1 2 1/2 0 -1 3 1/4 -2 -1/2 4 10 1/10".split()]
_MOST_POINTS = 3000
_MOST_TRIALS, _MOST_COSTLY_TRIALS = 300, 25


def simplest(theorem: Theorem, claim: sp.Rel, like: Counterexample | None = None) -> Counterexample | None:
    """A certified counterexample with the formulas of `like`, and no less defined than it."""
    if like is None and theorem.functions():
        return None
    if like and all(x in _SIMPLEST_FIRST for x in like.values.values() if not isinstance(x, tuple)):
        return like
    formulas = {
        name: value for name, value in (like.values if like else {}).items() if isinstance(value, tuple)
    }
    is_costly = claim.has(sp.Integral, sp.Limit, sp.oo)
    wanted = (
        Outcome.FAILS,
        Outcome.SEEMS_TO_FAIL,
        *([Outcome.UNDEFINED, Outcome.UNKNOWN] if like and like.is_undefined else []),
    )
    for model in islice(_models(theorem, formulas), _MOST_COSTLY_TRIALS if is_costly else _MOST_TRIALS):
        found = certified(theorem, claim, model) if model.attempt(claim) in wanted else None
        if found and (not found.is_undefined or (like and like.is_undefined)):
            return found
    return like


def _models(theorem: Theorem, formulas: Values) -> Iterator[Model]:
    names = theorem.symbols()
    conditions = [
        statement.substitute(fact, formulas) for fact in theorem.hypotheses() if not isinstance(fact, ForAll)
    ]

    def meets(point: dict[sp.Symbol, sp.Rational], among: list[sp.Basic]) -> bool:
        return all(Model({}, point, Style.SIMPLE).attempt(fact) is Outcome.HOLDS for fact in among)

    choices = []
    for name in names:
        own = [fact for fact in conditions if written.free_symbols(fact) == {name}]
        choices.append([value for value in _SIMPLEST_FIRST if meets({name: value}, own)])
    shared = [fact for fact in conditions if len(written.free_symbols(fact)) > 1]
    for values in islice(_by_total_rank(choices), _MOST_POINTS):
        if meets(point := dict(zip(names, values, strict=True)), shared):
            yield Model(formulas, point, Style.SIMPLE)


def _by_total_rank(choices: list[list[sp.Rational]]) -> Iterator[tuple[sp.Rational, ...]]:
    def with_total(rest: list[list[sp.Rational]], total: int) -> Iterator[tuple[sp.Rational, ...]]:
        if not rest:
            yield from [()] if total == 0 else []
            return
        for rank, value in enumerate(rest[0][: total + 1]):
            yield from ((value, *others) for others in with_total(rest[1:], total - rank))

    for total in range(sum(map(len, choices)) + 1) if all(choices) else ():
        yield from with_total(choices, total)
