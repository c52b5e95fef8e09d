"""The elementary and error functions on rationals and on real and complex balls, each with its domain."""

from dataclasses import dataclass
from functools import reduce

from flint import acb, arb, fmpq

from numeric.backends.ball.arithmetic import (
    HALF,
    ONE,
    ZERO,
    Number,
    finite,
    hull,
    integer,
    power,
    sign,
    tidy,
)
from numeric.backends.ball.working import Undecided, spend
from numeric.errors import DomainError
from numeric.exact import describe


@dataclass(frozen=True)
class Plain:
    """A function that Arb has under `name`. It is meromorphic where the real part is between the ends."""

    name: str
    above: int | None = None
    below: int | None = None
    closed: bool = False

    def __call__(self, x: Number) -> Number:
        for end, side in ((self.above, 1), (self.below, -1)):
            if end is not None and (found := sign(x - end)) != side and (found or not self.closed):
                raise no_value(self.name, x)
        return finite(getattr(x if type(x) is acb else arb(x), self.name)(), self.name)


def exp(x: Number) -> Number:
    return finite((arb(x) if type(x) is fmpq else x).exp(), "exp")


def expm1(x: Number) -> Number:
    return finite((arb(x) if type(x) is fmpq else x).expm1(), "exp")


def log(x: Number) -> Number:
    if type(x) is acb:
        return finite(x.log(analytic=True), "log")
    if sign(x) <= 0:
        raise no_value("log", x)
    return finite(arb(x - 1).log1p() if type(x) is fmpq and x > HALF else arb(x).log(), "log")


def log1p(x: Number) -> Number:
    return finite(x.log1p(), "log") if type(x) is arb and x > -1 else log(1 + x)


def atan(x: Number) -> Number:
    return Plain("atan")(_off_imaginary_cuts(x))


def asinh(x: Number) -> Number:
    if type(x) is acb and abs(x.real) > 2:  # Arb's own bound is very loose on a large ball
        side = sign(x)
        return side * (log(side * x) + log(1 + power(1 + power(x, -2 * ONE), HALF)))
    return Plain("asinh")(_off_imaginary_cuts(x))


def acosh(x: Number) -> Number:
    if type(x) is acb and x.real > 2:
        return log(x) + log(1 + power(1 - power(x, -2 * ONE), HALF))
    return Plain("acosh", above=1, closed=True)(x)


def _off_imaginary_cuts(x: Number) -> Number:
    if type(x) is acb and x.real.contains(0) and not abs(x.imag) < 1:
        raise Undecided("a branch cut is nearby")
    return x


def erfc(x: Number) -> Number:
    if type(x) is not acb and x > 1000:  # far out, Arb's own gives only an upper bound
        return finite(arb(x * x).gamma_upper(HALF) / arb.const_sqrt_pi(), "erfc")
    return Plain("erfc")(x)


def erfinv(x: Number) -> Number:
    if type(x) is acb:
        return erfcinv(1 - x)
    if type(x) is fmpq and HALF < abs(x) < 1:
        return sign(x) * Plain("erfcinv")(1 - abs(x))
    return Plain("erfinv", -1, 1)(x)


def _complex_erfcinv(y: acb) -> acb:
    """Where erfc's slope stays within half of its central value, it has an analytic inverse (Rouché)."""
    spend(10)  # it costs as much as several plain integrands
    centre = y.real.mid()
    z = arb(erfcinv(tidy(centre)))
    radius = (abs(y - centre) * arb.const_sqrt_pi() * (z * z).exp()).upper()
    step = acb(arb(0, radius), arb(0, radius))
    if not abs((-step * (2 * z + step)).exp() - 1) < HALF:
        raise Undecided("the inverse error function could not be bounded")
    return z + step


def erfcinv(x: Number) -> Number:
    if type(x) is acb:
        return _complex_erfcinv(x)
    if type(x) is fmpq and HALF < x < 2:
        return erfinv(1 - x)
    return Plain("erfcinv", 0, 2)(x)


def lambertw(x: Number, branch: Number = ZERO) -> Number:
    k = integer(branch)
    if k not in (0, -1) or sign(x + arb(-1).exp()) < 0 or (k == -1 and sign(x) >= 0):
        raise no_value("LambertW", x, branch)
    if type(x) is not acb:
        return finite(arb(x).lambertw(k), "LambertW")
    if k:
        raise Undecided("the lower branch of LambertW cannot be bounded off the real line")
    return finite(x.lambertw(), "LambertW")


def absolute(x: Number) -> Number:
    return abs(x).nonnegative_part() if type(x) is arb else x * sign(x)


def signum(x: Number) -> Number:
    return tidy(x.sgn()) if type(x) is arb else fmpq(sign(x))


def heaviside(x: Number, at_zero: Number = HALF) -> Number:
    if type(x) is arb and x.contains(0) and not x.is_zero():
        return hull(ZERO, ONE).union(arb(at_zero))
    return (at_zero, ONE, ZERO)[sign(x)]


def floor(x: Number) -> Number:
    if type(x) is fmpq:
        return fmpq(x.floor())
    if type(x) is acb:
        return tidy(finite(x.real_floor(analytic=True), "floor").real)
    low, high = x.lower().floor(), x.upper().floor()
    return finite(low if low == high else low.union(high), "floor")


def maximum(*args: Number) -> Number:
    def larger(a: Number, b: Number) -> Number:
        try:
            return a if sign(a - b) >= 0 else b
        except Undecided:
            if {type(a), type(b)} <= {arb, fmpq}:
                return arb(a).max(arb(b))
            raise

    return reduce(larger, args)


def minimum(*args: Number) -> Number:
    return -maximum(*(-arg for arg in args))


def dirac(x: Number, _order: Number = ZERO) -> Number:
    if sign(x) == 0:
        raise no_value("DiracDelta", x)
    return ZERO


def no_value(name: str, *args: Number) -> DomainError:
    return DomainError(f"{name}({', '.join(map(describe, args))}) has no real value")
