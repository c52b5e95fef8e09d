"""The body of an integral, sum, root, limit or derivative, as a function of its bound variable."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, arb

from numeric.backends.ball.arithmetic import Number, finite, tidy
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.working import Undecided, spend
from numeric.errors import DomainError, PrecisionError
from numeric.trees import BINDING, free_symbols


@dataclass
class Body:
    expr: sp.Expr
    variable: sp.Symbol
    others: dict[sp.Symbol, Number]  # the values of its other symbols
    run: Callable[[Number], Number]
    compile: Callable[[sp.Basic, tuple[sp.Symbol, ...]], Callable[..., Any]]
    memo: dict[Any, Number] | None = None  # shared between calls, if an outer variable moves only the ends

    def __call__(self, x: Number) -> Number:
        spend()
        return self.run(x)

    def expand(self, x: Expansion) -> Expansion:
        return x.lift(self(x))

    def depends_on(self, *kinds: type) -> bool:
        return any(type(value) in kinds for value in self.others.values())

    def require_real_parameters(self, what: str) -> None:
        if self.depends_on(Expansion):
            raise PrecisionError(f"a limit or a tail cannot be taken through {what}")
        if self.depends_on(acb):
            raise Undecided(f"{what} cannot be bounded off the real line")

    def is_analytic(self, x: Number) -> bool:
        try:
            result = self(acb(x))
        except (Undecided, DomainError):
            return False
        return acb(result).is_finite()

    def sibling(self, expr: sp.Expr, extra: dict[sp.Symbol, Number] | None = None) -> "Body":
        """Another expression in the same symbols."""
        others = {**self.others, **(extra or {})}
        program = self.compile(expr, (self.variable, *others))
        return Body(expr, self.variable, others, lambda x: program(x, *others.values()), self.compile)

    def derivative(self) -> "Body":
        """The derivative by sympy's rules. It holds where the body is analytic, which the caller checks."""
        slope, constants = _differentiate(self.expr, self.variable)
        return self.sibling(slope, {name: self._constant(part) for part, name in constants.items()})

    def _constant(self, part: sp.Expr) -> Number:
        try:
            return tidy(self.sibling(part).run(None))
        except (Undecided, DomainError):
            return arb("nan")  # it may sit in a branch that is never taken


def derivative(body: Body, x: Number) -> Number:
    body(x)  # there is no derivative where there is no value
    if type(x) is Expansion and x.terms and not body.depends_on(Expansion):
        return body.derivative()(x)  # an expansion decides every branch throughout its region
    if type(x) is Expansion or body.depends_on(Expansion):
        raise PrecisionError("a limit or a tail cannot be taken through this derivative")
    if not body.is_analytic(x):
        raise Undecided("the expression could not be shown to be smooth where it is differentiated")
    try:
        slope = body.derivative()(x)
    except DomainError as error:
        raise Undecided(f"the formula for a derivative fails here: {error}") from None
    return finite(slope, "a derivative") if type(slope) in (arb, acb) else slope


@lru_cache(maxsize=1024)
def _differentiate(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, dict[sp.Expr, sp.Symbol]]:
    """The derivative, with a fresh name for each constant part, so that sympy computes with none of them."""
    real = sp.Dummy(real=True)
    constants: dict[sp.Expr, sp.Symbol] = {}

    def freeze(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Expr) and not node.is_Number and variable not in free_symbols(node):
            return constants.setdefault(node, sp.Dummy(real=True))
        if isinstance(node, BINDING) or not node.args:
            return node.xreplace({variable: real})
        return node.func(*map(freeze, node.args))

    def carry_out(tree: sp.Expr) -> sp.Expr:
        return tree.replace(lambda node: isinstance(node, sp.Derivative), lambda node: sp.diff(*node.args))

    slope = carry_out(freeze(carry_out(expr)).diff(real))
    if slope.has(sp.Derivative):
        raise PrecisionError(f"no formula is known for the derivative of {expr}")
    return slope.xreplace({real: variable}), constants
