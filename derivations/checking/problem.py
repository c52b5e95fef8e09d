"""From the user's texts to a chain and its setting, and from its result to what is shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derivations.checking import distribution, wording
from derivations.checking.chains import decide_chain
from derivations.checking.limited import Request
from derivations.checking.result import Result
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.context import Context
from derivations.kernel.symbols import Declaration, Domain, declaration_of
from derivations.printing import plain
from derivations.reading import (
    Approach,
    Assumptions,
    Chain,
    ReadingError,
    read_approach,
    read_assumptions,
    read_statement,
)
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
        chain, assumed = _read(request)
        setting, words = Setting.of(assumed), [assumed.read_as, *_declared_functions(chain)]
        whole = sp.Tuple(*chain.links, *assumed.relations)
        if request.glossary and distribution.is_mentioned(whole):
            context = Context().assume(setting.given)
            times = [sp.Ge(time, 0, evaluate=False) for time in distribution.times_in(whole)]
            times = [condition for condition in times if not context.is_true(condition)]
            setting = distribution.with_distribution(setting.assuming(times))
            words += [*map(plain, times), distribution.WORDS]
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


def _read(request: Request) -> tuple[Chain, Assumptions]:
    try:
        assumed = read_assumptions(request.assume, distribution.FUNCTIONS if request.glossary else None)
    except ReadingError as error:
        raise InputError(f"in the assumptions, {error}") from None
    chain = read_statement(request.statement, assumed.names)
    return (_rewritten(chain, _by_glossary_names) if request.glossary else chain), assumed


def _declared_functions(chain: Chain) -> Iterator[str]:
    functions = set().union(*(written.functions_in(side.expr) for side in chain.sides))
    for function in sorted(functions - set(distribution.FUNCTIONS.values()), key=str):
        declared = declaration_of(function)
        words = [] if declared.domain is Domain.REAL else [declared.domain.value]
        if declared.smoothness is not None:
            words.append(wording.SMOOTHNESS[min(declared.smoothness, 2)])
        if words:
            yield f"{plain(sp.Symbol(function.__name__))} is {' and '.join(words)}"


def _by_glossary_names(expr: sp.Expr, notes: list[str]) -> sp.Expr:
    time = sp.Dummy("t")
    for function in sorted(written.functions_in(expr), key=str):
        if (meant := distribution.SYNONYMS.get(function.__name__)) and declaration_of(
            function
        ) == Declaration():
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
