"""From the user's texts to a chain and its setting, and from its result to what is shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derivations.checking import distribution
from derivations.checking.chains import decide_chain
from derivations.checking.limited import Request
from derivations.checking.result import Result
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.context import Context
from derivations.printing import plain
from derivations.reading import Approach, Chain, ReadingError, read_approach, read_assumptions, read_statement
from numeric.errors import InputError


@dataclass(frozen=True)
class Problem:
    chain: Chain
    setting: Setting
    assumptions: str
    approaches: tuple[Approach, ...]
    rounded_inputs: bool

    @classmethod
    def read(cls, request: Request) -> Problem:
        try:
            assumed = read_assumptions(request.assume, distribution.FUNCTIONS if request.glossary else None)
        except ReadingError as error:
            raise InputError(f"in the assumptions, {error}") from None
        chain, setting = read_statement(request.statement, assumed.names), Setting.of(assumed)
        words = [assumed.read_as]
        if request.glossary:
            chain = _rewritten(chain, _by_glossary_names)
            sides = [side.expr for side in chain.sides]
            if set(distribution.FUNCTIONS.values()) & set().union(
                *map(written.functions_in, (*sides, *assumed.relations))
            ):
                times = [sp.Ge(time, 0, evaluate=False) for time in distribution.times_in(sides)]
                context = Context().assume(setting.given)
                times = [condition for condition in times if not context.is_true(condition)]
                setting = distribution.with_distribution(setting.assuming(times), sides)
                ending = [distribution.everyone_fails()] if distribution.runs_for_ever(sides) else []
                words += [*map(plain, (*times, *ending)), distribution.WORDS]
        chain = _rewritten(chain, setting.with_confined_limits)
        approaches = tuple(_approaches(request.approach, chain, assumed.names))
        return cls(chain, setting, ", ".join(filter(None, words)), approaches, request.rounded_inputs)

    def answer(self, seconds: float) -> Result:
        return self.shown(
            decide_chain(
                self.chain, self.setting, self.approaches, seconds=seconds, rounded_inputs=self.rounded_inputs
            )
        )

    def shown(self, result: Result) -> Result:
        notes = tuple(dict.fromkeys((*self.chain.notes, *result.notes)))
        return replace(result, read_as=self.chain.read_as, assumptions=self.assumptions, notes=notes)


def _by_glossary_names(expr: sp.Expr, notes: list[str]) -> sp.Expr:
    time = sp.Dummy("t")
    for function in sorted(written.functions_in(expr), key=str):
        if meant := distribution.SYNONYMS.get(function.__name__):
            notes.append(f"{plain(function(time))} is taken as {plain(meant(time))}")
            expr = written.substitute(expr, {function: (time, meant(time))})
    return expr


def _rewritten(chain: Chain, rewrite: Callable[[sp.Expr, list[str]], sp.Expr]) -> Chain:
    notes = list(chain.notes)
    sides = tuple(replace(side, expr=rewrite(side.expr, notes)) for side in chain.sides)
    return replace(chain, sides=sides, notes=tuple(notes))


def _approaches(text: str, chain: Chain, names: dict) -> Iterator[Approach]:
    if text.strip() and "≈" not in chain.relations:
        raise InputError(f'"{text[:40]}" says where an approximation holds, but the statement has no ≈')
    free = {name.name: name for side in chain.sides for name in written.free_symbols(side.expr)}
    for part in filter(str.strip, text.split(",")):
        try:
            approach = read_approach(part.strip(), names | free)
        except ReadingError as error:
            raise InputError(f"in the limit of the approximation, {error}") from None
        if approach.variable not in free.values():
            raise InputError(
                f"{plain(approach.variable)} tends to a limit, but is not a name in the statement"
            )
        del free[approach.variable.name]
        yield approach
