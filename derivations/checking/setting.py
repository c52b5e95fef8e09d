"""What a statement is checked under."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from derivations.kernel import citing, written
from derivations.kernel.context import Context
from derivations.kernel.failure import Failure
from derivations.kernel.statement import Chain, Citation, Hypothesis, Theorem, Values, Whole
from derivations.kernel.symbols import Declaration, DeclaredSymbol, Domain
from derivations.printing import plain
from derivations.reading import Assumptions


@dataclass(frozen=True)
class Setting:
    given: tuple[Hypothesis, ...] = ()
    definitions: tuple[Citation, ...] = ()
    """What a step may unfold, beside the equations in `given`."""
    examples: tuple[Values, ...] = ()
    """Values that meet hypotheses which random trials would miss."""

    @classmethod
    def of(cls, assumptions: Assumptions) -> Setting:
        return cls((*map(Whole, assumptions.integers), *assumptions.relations))

    def assuming(self, more: Iterable[Hypothesis]) -> Setting:
        return replace(self, given=(*self.given, *more))

    @property
    def using(self) -> tuple[Citation, ...]:
        return (*self.definitions, *(Citation(fact) for fact in self.given if isinstance(fact, sp.Eq)))

    def theorem(self, claim: sp.Rel, proof: Chain | None = None) -> Theorem:
        return Theorem("the statement", claim, self.given, proof, self.examples)

    def context(self, claim: sp.Rel) -> Context:
        """What the kernel knows in a step of the claim's proof."""
        context = Context().assume(self.theorem(claim).hypotheses())
        for citation in self.using:
            with suppress(Failure):
                context = context.use(citing.instance(context, citation))
        return context

    def with_confined_limits(self, node: sp.Basic, notes: list[str]) -> sp.Basic:
        """A limit's variable keeps to what is assumed of it: one side of the point, or whole numbers."""
        node = written.rebuild(node, [self.with_confined_limits(arg, notes) for arg in node.args])
        if not isinstance(node, sp.Limit):
            return node
        body, variable, point, side = node.args
        if point is sp.oo and Whole(variable) in self.given:
            whole = DeclaredSymbol(variable.name, Declaration(domain=Domain.INTEGER))
            return written.limit(written.substitute(body, {variable: whole}), whole, point)
        if side.name == "+-":
            context = Context().assume(self.given)
            for sign, relation, word in (("+", sp.Ge, "above"), ("-", sp.Le, "below")):
                if context.is_true(relation(variable, point, evaluate=False)):
                    notes.append(
                        f"{plain(variable)} tends to {plain(point)} from {word}, as the assumptions require"
                    )
                    return written.limit(body, variable, point, sign)
        return node
