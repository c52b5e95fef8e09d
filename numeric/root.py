"""A root as a sympy expression, for quantities that have no closed form."""

from typing import Any

import sympy as sp


class Root(sp.Expr):
    """`Root(expr, x, lower, upper)`: the one `x` in the bracket at which `expr` is zero.

    `x` is bound, as in an integral. An end of the bracket may be infinite.
    """

    is_commutative = True

    def __new__(cls, expr: Any, variable: sp.Symbol, lower: Any, upper: Any) -> "Root":
        parts = (sp.sympify(part, strict=True) for part in (expr, variable, lower, upper))
        return super().__new__(cls, *parts)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        expr, variable, lower, upper = self.args
        return (expr.free_symbols - {variable}) | lower.free_symbols | upper.free_symbols

    @property
    def bound_symbols(self) -> list[sp.Basic]:
        return [self.args[1]]

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> "Root | None":
        expr, variable, lower, upper = self.args
        if old == variable:
            return Root(expr, variable, lower.subs(old, new), upper.subs(old, new))
        if variable in new.free_symbols:
            fresh = sp.Dummy(variable.name)
            return Root(expr.subs(variable, fresh), fresh, lower, upper).subs(old, new)
        return None
