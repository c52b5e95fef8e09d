"""Sums and products. A reversed range follows sympy's (Karr's) convention: it inverts the terms between."""

import operator
from collections.abc import Callable

from flint import arb, ctx, fmpq

from numeric.backends.ball import scale, tails
from numeric.backends.ball.arithmetic import (
    ONE,
    ZERO,
    Number,
    Real,
    exact_bits,
    integer,
    is_infinite,
    may_be_integer,
    reciprocal,
)
from numeric.backends.ball.body import Body
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.scale import Region
from numeric.backends.ball.working import Exhausted, Undecided, effort_left
from numeric.errors import DomainError, PrecisionError
from numeric.exact import describe


def total(body: Body, lower: Number, upper: Number) -> Number:
    if is_infinite(lower) or is_infinite(upper):
        return _infinite(body, lower, upper)
    first, last = _whole(lower), _whole(upper)
    if last < first - 1:
        return -_fold(body, operator.add, ZERO, range(last + 1, first))
    return _fold(body, operator.add, ZERO, range(first, last + 1))


def product(body: Body, lower: Number, upper: Number) -> Number:
    if is_infinite(lower) or is_infinite(upper):
        raise PrecisionError("an infinite product cannot be bounded: write it as the exponential of a sum")
    first, last = _whole(lower), _whole(upper)
    if last < first - 1:
        return reciprocal(_fold(body, operator.mul, ONE, range(last + 1, first)))
    return _fold(body, operator.mul, ONE, range(first, last + 1))


def _whole(end: Number) -> int:
    if (whole := integer(end)) is not None:
        return whole
    if type(end) in (fmpq, arb) and not may_be_integer(end):
        raise DomainError(f"a sum or product runs between whole numbers, not to {describe(end)}")
    raise (PrecisionError if type(end) is Expansion else Undecided)(
        "an end of a sum or product is not a fixed whole number"
    )


def _fold(term: Callable[[Number], Number], combine: Callable, result: Number, indices: range) -> Number:
    if indices.stop - indices.start > effort_left():
        raise Exhausted("the sum or product has more terms than the limit allows")
    largest = exact_bits()
    for index in indices:
        result = combine(result, term(fmpq(index)))
        if type(result) is fmpq and result.height_bits() > largest:
            result = arb(result)
    return result


def _infinite(body: Body, lower: Number, upper: Number) -> Real:
    body.require_real_parameters("an infinite sum")
    if (is_infinite(lower) and lower > 0) or (is_infinite(upper) and upper < 0):
        raise DomainError("an infinite sum must run upwards")
    if is_infinite(lower) and is_infinite(upper):
        return _series(body, 0, 1) + _series(body, -1, -1)
    return _series(body, _whole(lower), 1) if is_infinite(upper) else _series(body, _whole(upper), -1)


def _series(body: Body, first: int, step: int) -> Real:
    """The first terms one by one, and the rest from an expansion, once that is narrow enough."""

    def term(j: Number) -> Number:
        return body(first + step * j)

    head, done = ZERO, 0
    result: Real | Undecided = Undecided("there is no effort left for an infinite sum")
    for stop in (32 << 2 * k for k in range(8)):
        if stop > effort_left():
            break
        # Long expansions are dear, and pay only where the terms fall slowly.
        for terms in (5, min(ctx.prec // 8, 32)) if stop > 2000 else (5,):
            try:
                tail = arb(_tail(term, stop, terms))
            except Undecided as error:
                if isinstance(result, Undecided):
                    result = Undecided(f"the tail of the sum could not be bounded: {error}")
                break
            head, done = _fold(term, operator.add, head, range(done, stop)), stop
            result = head + tail
            if tail.rad() <= (abs(head) + abs(tail)) * arb((1, 16 - ctx.prec)) + arb(head).rad():
                return result
    if isinstance(result, Undecided):
        raise result
    return result


def _tail(term: Callable[[Number], Number], start: int, terms: int) -> Real:
    """Even and odd terms are expanded apart, so that (-1)**j has one sign in each."""
    x = Expansion.variable(Region(fmpq(start, 2), terms, whole=True))
    even, odd = x.lift(term(2 * x)), x.lift(term(2 * x + 1))
    if even.terms and scale.growth(even.terms[0][1]) >= 0:
        return tails.sum_of(even)  # the terms do not vanish, however pairs of them may cancel
    try:
        return tails.sum_of(even + odd)
    except Undecided:  # inexact rates of decay cannot be seen to be equal
        try:
            return tails.sum_of(even) + tails.sum_of(odd)
        except DomainError:
            raise Undecided("its even and odd terms do not converge apart") from None
