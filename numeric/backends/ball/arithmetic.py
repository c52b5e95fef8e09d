"""Signs and powers of the numbers that a program works on.

A rational stays a rational for as long as it can. A real ball (arb) stands for every real in it. A complex
ball (acb) asks more: the result must be analytic throughout it, or the operation raises Undecided.
"""

from typing import Any

from flint import acb, arb, ctx, fmpq

from numeric.backends.ball.working import Undecided
from numeric.errors import DomainError
from numeric.exact import describe

Real = fmpq | arb
Number = Any  # a Real, an acb or an Expansion

EXACT_BITS = 1 << 17  # a larger rational becomes a ball
ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)


def exact_bits() -> int:
    """How large a computed rational may grow. Large ones are slow, so they wait until the precision rises."""
    return min(64 * ctx.prec, EXACT_BITS)


def tidy(x: Number) -> Number:
    """A ball of no width as a rational, so that what follows stays exact."""
    if type(x) is arb and x.is_exact() and x.is_finite() and abs(x.man_exp()[1]) < exact_bits():
        return x.fmpq()
    return x


def finite(x: Number, what: str) -> Number:
    if not x.is_finite():
        raise Undecided(f"{what} could not be bounded")
    return tidy(x) if x.is_exact() else x


def is_infinite(x: Number) -> bool:
    return type(x) is arb and not x.is_finite() and (x > 0 or x < 0)


def integer(x: Number) -> int | None:
    """`x` if it is certainly a whole number."""
    x = tidy(x)
    return int(x.p) if type(x) is fmpq and x.q == 1 else None


def may_be_integer(x: Real) -> bool:
    return x.q == 1 if isinstance(x, fmpq) else x.contains_integer()


def sign(x: Number) -> int:
    """The one sign that `x` has throughout; for a complex ball, that of its real part."""
    if type(x) is fmpq:
        x = x.p  # comparing rationals is slow
    elif type(x) is acb:
        if x.real.contains(0):
            raise Undecided("a sign changes nearby")
        x = x.real
    elif type(x) is not arb and type(x) is not int:
        return x.sign()
    if x > 0:
        return 1
    if x < 0:
        return -1
    if x == 0:
        return 0
    raise Undecided("a quantity could not be told from zero")


def hull(a: Real, b: Real) -> arb:
    return arb(a).union(arb(b))


def around_zero(size: Real) -> arb:
    return arb(0, arb(size).abs_upper())


def reciprocal(x: Number) -> Number:
    if type(x) is fmpq or type(x) is arb:
        if not (x if type(x) is fmpq else sign(x)):
            raise DomainError("division by zero")
        return ONE / x
    return finite(1 / x, "a quotient") if type(x) is acb else x.power(-ONE)


def power(base: Real | acb, exponent: Real | acb) -> Number:
    """A real power: 0**0 is 1, and a negative base needs a whole exponent."""
    base, exponent = tidy(base), tidy(exponent)
    if isinstance(exponent, fmpq) and exponent.q == 1 and exponent.height_bits() < 4096:
        return _whole_power(base, int(exponent.p))
    if isinstance(base, acb) or isinstance(exponent, acb):
        if isinstance(base, fmpq) and base == 0 and sign(exponent) > 0:
            return ZERO
        return finite((acb(base).log(analytic=True) * exponent).exp(), "a power")
    if isinstance(base, arb) and base >= 0 and not base > 0 and exponent > 0:
        return hull(ZERO, power(base.upper(), exponent)).nonnegative_part()
    side = sign(base)
    if side == 0:
        if sign(exponent) < 0:
            raise DomainError("division by zero")
        return ZERO
    if side < 0:
        if (whole := integer(exponent)) is not None:
            return _whole_power(base, whole)
        if may_be_integer(exponent):
            raise Undecided("the exponent of a negative number could not be told from a whole number")
        raise DomainError(f"{describe(base)} to the power {describe(exponent)} is not real")
    if isinstance(base, fmpq):
        if base == 1 and arb(exponent).is_finite():
            return ONE
        if isinstance(exponent, fmpq) and (root := _exact_root(base, exponent.q)) is not None:
            return _whole_power(root, int(exponent.p))
    return finite(arb(base) ** arb(exponent), "a power")


def _whole_power(base: Number, n: int) -> Number:
    if n < 0:
        base, n = reciprocal(base), -n
    if n == 0:
        return ONE
    if type(base) is fmpq:
        if base in (0, 1, -1):
            return base ** (2 - n % 2)
        if base.height_bits() * n <= exact_bits():
            return base**n
        base = arb(base)
    if n == 1:
        return base
    if type(base) is arb and base.contains(0):
        # Arb's general power is undefined on such a ball.
        size = finite(base.abs_upper() ** n, "a power")
        return around_zero(size) if n % 2 else hull(ZERO, size).nonnegative_part()
    return base * base if n == 2 else finite(base**n, "a power")


def _exact_root(x: fmpq, degree: Any) -> fmpq | None:
    if degree > x.height_bits():
        return None
    root = fmpq(x.p.root(int(degree)), x.q.root(int(degree)))
    return root if root ** int(degree) == x else None
