"""Definite integrals, including inner ones, whose ends or parameters vary with an outer variable."""

from collections.abc import Callable
from functools import lru_cache
from math import isqrt

import sympy as sp
from flint import acb, arb, ctx, fmpq

from numeric.backends.ball import tails
from numeric.backends.ball.arithmetic import (
    ONE,
    ZERO,
    Number,
    Real,
    finite,
    hull,
    is_infinite,
    reciprocal,
    sign,
    tidy,
)
from numeric.backends.ball.body import Body
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.quadrature import over_range
from numeric.backends.ball.scale import Region
from numeric.backends.ball.working import Undecided, Working
from numeric.errors import PrecisionError
from numeric.exact import INFINITY


def integral(body: Body, lower: Number, upper: Number) -> Number:
    if _has_delta(body.expr):
        raise PrecisionError("an integral of DiracDelta cannot be bounded")
    if body.depends_on(Expansion):
        raise PrecisionError("a limit or a tail cannot be taken through an integrand")
    if body.depends_on(acb) or any(map(_is_wide, body.others.values())):
        return _rough(body, lower, upper)
    if type(lower) is Expansion or type(upper) is Expansion:
        (a, before), (b, after) = _anchored(body, lower), _anchored(body, upper)
        return integral(body, a, b) + after - before
    if any(type(end) is acb or _is_wide(end) for end in (lower, upper)):
        (a, before), (b, after) = _anchored(body, lower), _anchored(body, upper)
        with Working(32):
            return integral(body, a, b) + after - before
    lower, upper = tidy(lower), tidy(upper)
    if lower == upper:
        return ZERO
    if lower > upper:
        return -integral(body, upper, lower)
    if not lower < upper:
        return _rough(body, lower, upper)
    if body.memo is not None and isinstance(lower, fmpq) and not is_infinite(upper):
        # A cumulative hazard is wanted at many nearby times, which can share most of the range.
        shared = lower + _leading_bits(arb(upper - lower))
        if lower < shared < upper:
            if (key := (lower, shared, ctx.prec)) not in body.memo:
                body.memo[key] = over_range(body, lower, shared)
            return body.memo[key] + over_range(body, shared, upper)
    return over_range(body, lower, upper)


@lru_cache(maxsize=1024)
def _has_delta(expr: sp.Expr) -> bool:
    return expr.has(sp.DiracDelta)


def _leading_bits(x: arb) -> fmpq:
    mantissa, exponent = x.lower().man_exp()
    dropped = max(mantissa.bit_length() - 2, 0)
    return (mantissa >> dropped) * fmpq(2) ** int(exponent + dropped) if abs(exponent) < 1 << 16 else ZERO


def _is_wide(x: Number) -> bool:
    """Whether `x` is a stretch of an outer integral's range, and no rounded number."""
    return (
        type(x) is arb and x.is_finite() and x.rel_accuracy_bits() < 16 and x.rad() > arb((1, -ctx.prec // 2))
    )


def _rough(body: Body, lower: Number, upper: Number) -> Number:
    """Length times range, on a few steps. On complex balls this also shows the integral to be analytic."""
    if any(is_infinite(end) or type(end) is Expansion for end in (lower, upper)):
        raise Undecided("an inner integral over an infinite range could not be bounded")
    length = upper - lower
    steps = (body(lower + length * hull(fmpq(i, 4), fmpq(i + 1, 4)).nonnegative_part()) for i in range(4))
    return finite(length * sum(steps, arb(0)) / 4, "an inner integral")


def _anchored(body: Body, end: Number) -> tuple[Real, Number]:
    """A fixed point, and the integral from there to an end that may vary."""
    if type(end) is acb or _is_wide(end):
        centre = tidy(end.real.mid())
        return centre, (end - centre) * body(end)
    if type(end) is not Expansion:
        return end, ZERO
    growing, centre, small = end.split()
    if growing:
        side = end.sign()
        return _along(side * end, lambda y: side * y, lambda y: side * body.expand(side * y), side * INFINITY)
    if not small.terms:
        return centre, ZERO
    side = small.sign()
    try:
        return _along(
            side * reciprocal(small),
            lambda y: centre + side * reciprocal(y),
            lambda y: -side * body.expand(centre + side * reciprocal(y)) * y.power(-2 * ONE),
            centre,
        )
    except Undecided:
        return centre, small * body(hull(centre, end.range()))


def _along(
    y: Expansion, place: Callable[[Number], Number], integrand: Callable[[Expansion], Expansion], limit: Real
) -> tuple[Real, Number]:
    """`_anchored` for the end `place(y)`, with the integral rewritten over a variable that grows like `y`."""
    outer = y.region
    start = fmpq(max(16, isqrt(int(outer.start.floor()))) if outer.start else 1 << 16)
    if sign(y - start) <= 0:
        raise Undecided("the end of an inner integral has not yet settled")
    inner = Region(start, outer.terms)
    expansion = integrand(Expansion.variable(inner))
    outer.oscillates |= inner.oscillates
    if tails.converges(expansion):
        return limit, -tails.beyond(expansion, y)
    return place(start), tails.up_to(expansion, y)
