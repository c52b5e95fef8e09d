"""Deciding one relation: a short hunt for a counterexample, the search for a proof, then a long hunt."""

from dataclasses import replace

import sympy as sp

from derivations.checking import clock, repairs, wording
from derivations.checking.result import Result
from derivations.checking.search import proofs
from derivations.checking.search.proofs import Proved
from derivations.checking.setting import Setting
from derivations.kernel import statement, written
from derivations.kernel.failure import Failure
from derivations.kernel.symbols import arbitrary_function, declaration_of
from derivations.kernel.trials import testing
from derivations.kernel.trials.counterexamples import Counterexample
from derivations.kernel.verdict import Verdict
from derivations.printing import plain

OUT_OF_TIME = Result(Verdict.UNDECIDED, reason="the time limit was reached")
_SMOOTHNESS = {0: "continuous", 1: "continuously differentiable", 4: "smooth"}


def decide(
    claim: sp.Rel, setting: Setting, *, refute_only: bool = False, with_repairs: bool = True
) -> Result:
    """The verdict on a written relation. With `refute_only`, a proof is sought only to explain a failure."""
    theorem = setting.theorem(claim)
    hunt = clock.share(0.3, testing.search, theorem, claim, testing.FEW) or testing.Search()
    if _has_values(hunt.counterexample):
        return _refuted(claim, setting, hunt, with_repairs=with_repairs and not refute_only)
    if refute_only and not hunt.counterexample:
        return _open(hunt, None)
    search = proofs.Search(claim, setting)
    proved = clock.share(0.6, search.unconditional) if not hunt.counterexample else None
    if proved:
        return Result(Verdict.PROVED, steps=wording.steps(proved.theorem))
    proved = clock.share(0.4, search.conditional)
    if proved and not proved.conditions:
        return Result(Verdict.PROVED, steps=wording.steps(proved.theorem))
    longer = clock.share(0.6, _long_hunt, search)
    hunt = longer if longer and (longer.counterexample or not hunt.counterexample) else hunt
    if _has_values(hunt.counterexample) or (hunt.counterexample and not proved):
        return _refuted(claim, setting, hunt, with_repairs=with_repairs and not refute_only)
    if proved:
        return _conditional(proved, hunt.counterexample)
    return clock.share(0.8, _if_smooth, claim, setting) or _open(hunt, search.failure)


def _has_values(counterexample: Counterexample | None) -> bool:
    return counterexample is not None and not counterexample.is_undefined


def _long_hunt(search: proofs.Search) -> testing.Search:
    """Sides that are proved to have closed forms are quicker to try, and can be tried where quadrature fails."""
    closed = search.proved_closed_forms()
    hunt = testing.search(search.setting.theorem(search.claim), closed)
    if closed != search.claim and not (hunt.passed or hunt.counterexample):
        return testing.search(search.setting.theorem(search.claim), search.claim)
    return hunt


def _refuted(claim: sp.Rel, setting: Setting, hunt: testing.Search, *, with_repairs: bool) -> Result:
    assert hunt.counterexample
    values = clock.share(0.7, wording.counterexample, hunt.counterexample, claim) or {}
    reason = "a side has no value here" if hunt.counterexample.is_undefined else "it fails here"
    if not written.free_symbols(claim) and not written.functions_in(claim):
        reason = reason.removesuffix(" here").replace("it fails", "the values of the sides contradict it")
    result = Result(Verdict.REFUTED, reason=reason, counterexample=values)
    return repairs.with_repairs(result, claim, setting) if with_repairs else result


def _conditional(proved: Proved, counterexample: Counterexample | None) -> Result:
    return Result(
        Verdict.CONDITIONAL,
        reason="a side has no value here" if counterexample else "the proof needs more than is assumed",
        counterexample=wording.counterexample(counterexample, proved.theorem.claim) if counterexample else {},
        conditions=tuple(map(plain, proved.conditions)),
        steps=wording.steps(proved.theorem),
    )


def _if_smooth(claim: sp.Rel, setting: Setting) -> Result | None:
    """Calculus says little of a function of which nothing is declared."""
    rough = [each for each in setting.theorem(claim).functions() if declaration_of(each).smoothness is None]
    rough = [each for each in rough if not declaration_of(each).argument.is_integer]
    if not (rough and claim.has(sp.Integral, sp.Derivative, sp.Limit)):
        return None
    x = sp.Dummy("x")
    for order, word in _SMOOTHNESS.items():
        smooth = {
            each: (x, arbitrary_function(each.__name__, replace(declaration_of(each), smoothness=order))(x))
            for each in rough
        }
        given = tuple(statement.substitute(fact, smooth) for fact in setting.given)
        search = proofs.Search(written.substitute(claim, smooth), replace(setting, given=given))
        if proved := search.direct() or search.conditional():
            result = _conditional(proved, None)
            words = (f"{plain(sp.Symbol(each.__name__))} is {word}" for each in rough)
            return replace(result, conditions=(*words, *result.conditions))
    return None


def _open(hunt: testing.Search, failure: Failure | None) -> Result:
    why = f"; no proof was found: {wording.failure(failure)}" if failure else ""
    if hunt.failed:
        return Result(
            Verdict.UNDECIDED, reason=f"it seems to fail numerically, but that is not certified{why}"
        )
    if hunt.passed:
        points = f"the {hunt.passed} points tried" if hunt.passed > 1 else "the precision tried"
        return Result(Verdict.SUPPORTED, reason=f"it holds at {points}{why}")
    if hunt.tried:
        return Result(Verdict.UNDECIDED, reason=f"the sides could not be evaluated{why}")
    return Result(Verdict.UNDECIDED, reason=wording.failure(testing.NO_MODEL))
