"""A user's own family. sympy proposes closed forms, and one is kept only if the kernel accepts its proof."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

import sympy as sp

from derivations.authoring.entry import PROOF, Entry
from derivations.authoring.laws import QUANTITIES, ROUTES, Closed, Law, after_origin
from derivations.authoring.premises import Premise
from derivations.authoring.sources import Source
from derivations.authoring.term import Term, as_expr
from derivations.glossary import p, t
from derivations.kernel import written
from derivations.kernel.failure import Failure
from derivations.kernel.prover import check_proof
from derivations.kernel.statement import Theorem
from derivations.kernel.symbols import Domain, declaration_of
from derivations.kernel.trials.measuring import Outcome
from derivations.kernel.trials.models import models
from derivations.kernel.trials.points import Style
from numeric.errors import InputError
from numeric.root import Root


def family(
    name: str,
    title: str = "",
    *,
    given: Iterable[Any] = (),
    sources: Iterable[Source | str] = (),
    **formulas: Any,
) -> Law:
    """A family's nine entries, from one of `hazard`, `cumulative_hazard`, `survival` and `density`.

    Formulas are in `glossary.t` (a quantile in `glossary.p`). The first defines the family; others are
    closed forms to be proved. A quantity with no closed form is left as its integral or its root.
    """
    defined_by = next(iter(formulas), None)
    if defined_by not in ROUTES:
        raise InputError(f"the family {name} needs one of {', '.join(ROUTES)} as its first formula")
    if unknown := [quantity for quantity in formulas if quantity not in QUANTITIES]:
        raise InputError(f"{unknown[0]} is not a quantity of a family: choose from {', '.join(QUANTITIES)}")
    terms = {quantity: _in_time(formula) for quantity, formula in formulas.items()}

    def given_for(quantity: str) -> list[Premise]:
        return [after_origin] if quantity == "restricted_mean" else []

    def choose(law: Law, quantity: str, raw: Term) -> Entry:
        if quantity in terms:
            return law.proving(quantity, Closed(terms[quantity], given_for(quantity)))
        for formula in (*_guesses(law, quantity, raw), raw):
            with suppress(Failure, InputError):
                entry = law.proving(quantity, Closed(formula, given_for(quantity)))
                check_proof(entry.parts[PROOF], most_conditions=0)
                return entry
        return law.defining(quantity, raw)

    law = Law(
        name,
        title or f"the {name} family",
        defined_by,
        terms[defined_by],
        choose,
        given=given,
        sources=sources,
    )
    _require_a_distribution(law)
    return law


def _in_time(formula: Any) -> Term:
    """Whatever is named t is the time."""
    expr = as_expr(formula)
    return Term(
        written.substitute(expr, {name: t.expr for name in written.free_symbols(expr) if name.name == "t"})
    )


def _guesses(law: Law, quantity: str, raw: Term) -> Iterator[Term]:
    if not raw.expr.has(sp.Integral, sp.Derivative, Root):
        return
    if quantity == "quantile":
        if not (gap := law.formula_of("cumulative_hazard")(t).expr + sp.log(1 - p.expr)).has(sp.Integral):
            yield from _with_signs(gap, lambda gap, at: sp.solve(gap, at(t.expr), check=False))
    elif quantity == "mean" and not (area := law.formula_of("restricted_mean")(t).expr).has(sp.Integral):
        yield from _with_signs(area, lambda area, at: [sp.limit(area, at(t.expr), sp.oo)])
    elif (
        quantity != "mean"
        and sum(isinstance(part, sp.Integral) for part in sp.preorder_traversal(raw.expr)) < 2
    ):
        yield from _with_signs(raw.expr, lambda expr, at: [expr.doit(conds="none")])


def _with_signs(expr: sp.Expr, solver: Callable[..., list[sp.Expr]]) -> Iterator[Term]:
    """What sympy finds when it is told which names are positive."""
    names = {*expr.atoms(sp.Symbol), t.expr, p.expr}
    signed = {
        name: sp.Dummy(name.name, real=True, positive=declaration_of(name).domain is not Domain.REAL or None)
        for name in names
    }
    try:
        results = [
            sp.simplify(each) for each in solver(expr.xreplace(signed), lambda part: part.xreplace(signed))
        ]
    except (NotImplementedError, ValueError, TypeError, sp.PolynomialError):
        return
    for result in results:
        if not result.has(sp.Integral, sp.Limit, sp.I, *written.INFINITE):
            yield Term(result.xreplace({dummy: name for name, dummy in signed.items()}))


def _require_a_distribution(law: Law) -> None:
    hazard, survival = (law.formula_of(quantity)(t).expr for quantity in ("hazard", "survival"))
    demands = {
        "its hazard is negative": sp.Ge(hazard, 0, evaluate=False),
        "its survival is not between 0 and 1": sp.Ge(
            written.multiply(survival, 1 - survival), 0, evaluate=False
        ),
        "its survival does not start at 1": sp.Eq(
            written.limit(survival, t.expr, sp.S.Zero, "+"), 1, evaluate=False
        ),
    }
    given = tuple(fact for fact in law["survival"].hypotheses if isinstance(fact, sp.Rel))
    for fault, relation in demands.items():
        for model in models(Theorem(law.name, relation, given), len(Style)):
            if model.style is not Style.EXTREME and model.attempt(relation) is Outcome.FAILS:
                where = ", ".join(f"{name} = {value}" for name, value in model.point.items())
                raise InputError(f"{law.name} is not a distribution: {fault} at {where}")
