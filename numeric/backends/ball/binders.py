"""Nodes that bind a variable."""

from flint import acb, arb, ctx, fmpq
import sympy as sp
from numeric.backends.ball.arithmetic import *
from numeric.backends.ball.working import *
from numeric.errors import *


class Body:
    def __init__(self, expr, variable, step, frame, slot, others, compiled):
        self.step, self.frame, self.slot = step, list(frame), slot

    def __call__(self, x):
        spend()
        self.frame[self.slot] = x
        return self.step(self.frame)


def integral(body, a, b):
    if any(type(x) is acb for x in body.frame) or is_infinite(a) or is_infinite(b):
        raise Undecided("cannot bound this integral")

    def f(x, analytic):
        try:
            return acb(body(x if analytic else x.real))
        except (PrecisionError, DomainError):
            return acb("nan")

    return finite(acb.integral(f, a, b, eval_limit=max(1, effort_left())).real, "the integral")


def total(body, a, b, product=False):
    a, b = integer(a), integer(b)
    if a is None or b is None or b < a - 1:
        raise PrecisionError("the ends must be whole numbers")
    result = ONE if product else ZERO
    for j in range(a, b + 1):
        result = result * body(fmpq(j)) if product else result + body(fmpq(j))
    return result


BINDERS = {"Integral": integral, "Sum": total, "Product": lambda *a: total(*a, product=True)}


def unnest(node):
    variable, *ends = node.args[-1]
    body = node.args[0] if len(node.args) == 2 else node.func(*node.args[:-1])
    return BINDERS[type(node).__name__], body, variable, ends
