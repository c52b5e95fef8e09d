"""Rigorous enclosures by Arb's ball arithmetic."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import arb

from numeric.backends.ball.arithmetic import Real, is_infinite, tidy
from numeric.backends.ball.program import compiled
from numeric.backends.ball.working import DEFAULT_EFFORT, Undecided, Working
from numeric.exact import Exact, exact

__all__ = ["enclose"]


def enclose(
    expr: sp.Expr, point: Mapping[sp.Symbol, Any], bits: int = 64, effort: int = DEFAULT_EFFORT
) -> arb:
    """One ball that holds the value of `expr` at `point`. It may be wide, and is infinite only for `oo`.

    Raises DomainError if some part certainly has no real value, and PrecisionError if there is no enclosure
    at this precision within `effort` evaluations of integrands and summands.
    """
    program = compiled(expr, tuple(point))
    values = [exact(value, symbol) for symbol, value in point.items()]
    with Working(bits, effort):
        return arb(checked(program(*map(as_number, values))))


def as_number(value: Exact) -> Real:
    """An exact input at the working precision."""
    return checked(compiled(value, ())()) if isinstance(value, sp.Expr) else value


def checked(result: Real) -> Real:
    if type(result) is arb and not result.is_finite() and not is_infinite(result):
        raise Undecided("the expression could not be bounded")
    return tidy(result)
