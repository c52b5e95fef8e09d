"""Trying a theorem's steps, and hunting for a counterexample, over its models."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from derivations.kernel import statement, written
from derivations.kernel.failure import Failure
from derivations.kernel.statement import Theorem
from derivations.kernel.steps import StepFailure
from derivations.kernel.trials.counterexamples import Counterexample, certified
from derivations.kernel.trials.measuring import Outcome, is_indirect
from derivations.kernel.trials.models import Model, models
from derivations.kernel.trials.points import Style

FEW, MANY = len(Style), 8 * len(Style)
MOST_CERTIFICATIONS = 12
NO_MODEL = Failure("no values were found that meet all the hypotheses: they may contradict each other")


@dataclass
class Search:
    tried: int = 0
    passed: int = 0
    failed: int = 0
    counterexample: Counterexample | None = None


def test_steps(theorem: Theorem) -> tuple[int, ...]:
    """At how many points each step holds. One that fails here shows a fault in the rules."""
    few = list(models(theorem, FEW))
    if not few:
        raise NO_MODEL
    counts = []
    for number, link in enumerate(theorem.proof.links() if theorem.proof else (), start=1):
        outcomes = [
            model.enclosed(link)
            if outcome is Outcome.SEEMS_TO_FAIL and model.style is not Style.EXTREME
            else outcome
            for model, outcome in _outcomes(theorem, link, few)
        ]
        # A stand-in may be undefined where no hypothesis speaks of its function.
        if Outcome.FAILS in outcomes or (Outcome.UNDEFINED in outcomes and not written.functions_in(link)):
            raise StepFailure(number, link, Failure("the rules accept it, but it fails a numerical test"))
        counts.append(outcomes.count(Outcome.HOLDS) + outcomes.count(Outcome.CLOSE))
    return tuple(counts)


def search(theorem: Theorem, relation: sp.Rel, count: int = MANY) -> Search:
    """Look for a counterexample under the theorem's hypotheses: best, one where both sides have values."""
    found, certifications = Search(), 0
    for model, outcome in _outcomes(theorem, relation, models(theorem, count)):
        fails = outcome in (Outcome.FAILS, Outcome.SEEMS_TO_FAIL)
        if outcome is Outcome.SEEMS_TO_FAIL and model.enclosed(relation) in (Outcome.HOLDS, Outcome.CLOSE):
            outcome, fails = Outcome.CLOSE, False
        found.tried += 1
        found.passed += outcome in (Outcome.HOLDS, Outcome.CLOSE)
        found.failed += fails and model.style is not Style.EXTREME
        is_open = outcome in (Outcome.UNDEFINED, Outcome.UNKNOWN) and certifications < MOST_CERTIFICATIONS
        if fails or (is_open and (is_indirect(relation) or not found.counterexample)):
            certifications += 1
            counterexample = certified(theorem, relation, model)
            if counterexample and not counterexample.is_undefined:
                found.counterexample = counterexample
                break
            found.counterexample = found.counterexample or counterexample
    return found


def _outcomes(theorem: Theorem, relation: sp.Rel, among: Iterable[Model]) -> Iterator[tuple[Model, Outcome]]:
    """At extreme scales a limit may set in too slowly to be estimated."""
    parts = (part for fact in (relation, *theorem.given) for part in statement.relations_in(fact))
    has_limit = any(part.has(sp.Limit) for part in parts)
    for model in among:
        yield (
            model,
            Outcome.UNKNOWN if has_limit and model.style is Style.EXTREME else model.attempt(relation),
        )
