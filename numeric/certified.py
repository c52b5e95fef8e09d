"""Correctly rounded digits: the working precision rises until a ball decides the rounding."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import arb

from numeric.backends.ball import as_number, checked
from numeric.backends.ball.program import compiled
from numeric.backends.ball.working import DEFAULT_EFFORT, Undecided, Working
from numeric.errors import PrecisionError
from numeric.exact import exact
from numeric.value import Value, bits_for, rounded

__all__ = ["Value", "evaluate"]


def evaluate(expr: sp.Expr, values: Mapping[sp.Symbol, Any] | None = None, digits: int = 50) -> Value:
    values = values or {}
    program = compiled(sp.sympify(expr, strict=True), tuple(values))
    point = [exact(value, symbol) for symbol, value in values.items()]
    bits = bits_for(digits)
    while bits < 1 << 16:
        with Working(bits, DEFAULT_EFFORT):
            try:
                number = checked(program(*map(as_number, point)))
                if text := rounded(number, digits):
                    return Value(text, arb(number), digits)
            except Undecided:
                pass
        bits *= 2
    raise PrecisionError("the digits could not be certified")
