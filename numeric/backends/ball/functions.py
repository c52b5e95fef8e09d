"""The named functions on rationals, real balls and complex balls, each with its real domain."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from flint import acb, arb, ctx, fmpq, fmpz

from numeric.backends.ball.arithmetic import (
    HALF,
    ONE,
    ZERO,
    Number,
    finite,
    hull,
    integer,
    may_be_integer,
    power,
    reciprocal,
    sign,
    tidy,
)
from numeric.backends.ball.working import Undecided, Working, effort_left, spend
from numeric.errors import DomainError, PrecisionError
from numeric.exact import describe

EXACT_FACTORIAL = 10_000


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
                raise _no_value(self.name, x)
        method = getattr(x if type(x) is acb else arb(x), self.name, None)
        if method is None:
            raise Undecided(f"{self.name} cannot be bounded off the real line")
        return finite(method(), self.name)


def exp(x: Number) -> Number:
    return finite((arb(x) if type(x) is fmpq else x).exp(), "exp")


def expm1(x: Number) -> Number:
    return finite((arb(x) if type(x) is fmpq else x).expm1(), "exp")


def log(x: Number) -> Number:
    if type(x) is acb:
        return finite(x.log(analytic=True), "log")
    if sign(x) <= 0:
        raise _no_value("log", x)
    return finite(arb(x - 1).log1p() if type(x) is fmpq and x > HALF else arb(x).log(), "log")


def log1p(x: Number) -> Number:
    return finite(x.log1p(), "log") if type(x) is arb and x > -1 else log(1 + x)


def _cut_along_imaginary_axis(name: str) -> Callable[[Number], Number]:
    def function(x: Number) -> Number:
        if type(x) is acb and not abs(x.imag) < 1:
            sign(x)
        return Plain(name)(x)

    return function


def erfinv(x: Number) -> Number:
    if type(x) is fmpq and HALF < abs(x) < 1:
        return sign(x) * Plain("erfcinv")(1 - abs(x))
    return Plain("erfinv", -1, 1)(x)


def erfcinv(x: Number) -> Number:
    if type(x) is fmpq and HALF < x < 2:
        return erfinv(1 - x)
    return Plain("erfcinv", 0, 2)(x)


def ei(x: Number) -> Number:
    side = sign(x)
    if side == 0:
        raise _no_value("Ei", x)
    return Plain("ei")(x) if side > 0 else -expint(ONE, -x)


def gamma(x: Number) -> Number:
    n = _off_poles("gamma", x)
    return fmpq(fmpz.fac_ui(n - 1)) if n and n <= EXACT_FACTORIAL else Plain("gamma")(x)


def loggamma(x: Number) -> Number:
    return Plain("lgamma", above=0)(x)


def polygamma(order: Number, x: Number) -> Number:
    n = integer(order)
    if n is None or not 0 <= n <= EXACT_FACTORIAL:
        raise Undecided(f"polygamma needs a whole order from 0 to {EXACT_FACTORIAL:,}")
    _off_poles("polygamma", x)
    result = finite(acb(x).polygamma(n), "polygamma")
    return result if type(x) is acb else result.real


def rising(x: Number, count: Number) -> Number:
    n = integer(count)
    if n is None or abs(n) > EXACT_FACTORIAL:
        return gamma(x + count) * reciprocal(gamma(x))
    if n < 0:
        return reciprocal(rising(x + n, fmpq(-n)))
    if type(x) is fmpq and x.height_bits() * n > 1 << 20:
        x = arb(x)
    return reduce(lambda product, i: product * (x + i), range(n), ONE)


def binomial(n: Number, k: Number) -> Number:
    top, bottom = integer(n), integer(k)
    if bottom is not None:
        if top is not None and top >= 0:
            bottom = min(bottom, top - bottom)
        if bottom < 0:
            return ZERO
        if bottom <= EXACT_FACTORIAL:
            return rising(n - bottom + 1, fmpq(bottom)) / fmpz.fac_ui(bottom)
        if top is not None and top < 0:
            return (-1) ** (bottom % 2) * binomial(k - n - 1, k)
    return gamma(n + 1) * Plain("rgamma")(k + 1) * Plain("rgamma")(n - k + 1)


def uppergamma(s: Number, x: Number) -> Number:
    side = sign(x)
    if side == 0 and sign(s) > 0:
        return gamma(s)
    if side == 0 or (side < 0 and (integer(s) or 0) < 1):
        raise _off_the_cut("uppergamma", s, x)
    return _incomplete(lambda s, x: _special("gamma_upper", x, s), -1, s, x)


def lowergamma(s: Number, x: Number) -> Number:
    _off_poles("lowergamma", s)
    if (integer(s) or 0) < 1:
        side = sign(x)
        if side < 0 or (side == 0 and sign(s) < 0):
            raise _off_the_cut("lowergamma", s, x)
    return ZERO if type(tidy(x)) is fmpq and x == 0 else _incomplete(_lower, 1, s, x)


def _incomplete(at: Callable[[Number, Number], Number], direction: int, s: Number, x: Number) -> Number:
    """An incomplete gamma function over a ball, by the mean value theorem: Arb's own bounds are loose there."""
    if type(x) is fmpq or type(s) is acb or not x.real > 0:
        return at(s, x)
    centre = x.real.mid()
    reach = x.union(acb(centre)) if type(x) is acb else x
    slope = exp((s - 1) * log(reach) - reach)
    return at(s, centre) + direction * (x - centre) * slope


def _lower(s: Number, x: Number) -> Number:
    """Arb's lower function fails for a large order, where its upper one does not."""
    if acb in (type(s), type(x)) or not (s > 50 and x > 0):
        return _special("gamma_lower", x, s)
    cancelled = 0.0 if x > s else float(arb(s * log(s / x) - s + x).mid()) * 1.45
    if cancelled < 2 * ctx.prec:
        with Working(ctx.prec + int(abs(cancelled)) + 8):
            return gamma(s) - _special("gamma_upper", x, s)
    # Far below the mode, the terms of the power series fall at least as fast as powers of x/s.
    count = float((ctx.prec / arb(log(s / x))).mid()) + 2
    if not count < effort_left():
        raise PrecisionError(f"the order of lowergamma, {describe(s)}, is too large")
    spend(int(count))
    series, term = ZERO, arb(1) / s
    for n in range(1, int(count) + 1):
        series, term = series + term, term * x / (s + n)
    return finite(exp(s * log(x) - x) * (series + hull(ZERO, term / (1 - x / s))), "lowergamma")


def expint(order: Number, x: Number) -> Number:
    if sign(x) == 0 and sign(order - 1) > 0:
        return reciprocal(order - 1)
    return uppergamma(1 - order, x) * power(x, order - 1)


def betainc(a: Number, b: Number, start: Number, end: Number) -> Number:
    if sign(a) <= 0:
        raise Undecided("the incomplete beta function needs a positive first parameter")

    def from_zero(x: Number) -> Number:
        low, high = sign(x), sign(1 - x)
        if low < 0 or high < 0:
            raise Undecided("the incomplete beta function needs ends from 0 to 1")
        if high == 0:
            if sign(b) <= 0:
                raise _no_value("betainc", a, b, start, end)
            return beta(a, b)
        return _special("beta_lower", x, a, b) if low else ZERO

    if type(end) is fmpq and end == 1 and sign(b) > 0 and sign(start) > 0:
        return betainc(b, a, ZERO, 1 - start)  # an upper tail, without the cancellation
    return from_zero(end) - from_zero(start)


def beta(a: Number, b: Number) -> Number:
    total = a + b
    scale = reciprocal(gamma(total)) if (integer(total) or 0) > 0 else Plain("rgamma")(total)
    return gamma(a) * gamma(b) * scale


def lambertw(x: Number, branch: Number = ZERO) -> Number:
    k = integer(branch)
    if k not in (0, -1) or sign(x + arb(-1).exp()) < 0 or (k == -1 and sign(x) >= 0):
        raise _no_value("LambertW", x, branch)
    if type(x) is not acb:
        return finite(arb(x).lambertw(k), "LambertW")
    if k:
        raise Undecided("the lower branch of LambertW cannot be bounded off the real line")
    return finite(x.lambertw(), "LambertW")


def zeta(s: Number, shift: Number = ONE) -> Number:
    if integer(s) == 1:
        raise _no_value("zeta", s)
    if sign(shift) <= 0:
        raise Undecided("zeta needs a positive shift")
    return _special("zeta", s, shift)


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


def dirac(x: Number, _order: Number = ZERO) -> Number:
    if sign(x) == 0:
        raise _no_value("DiracDelta", x)
    return ZERO


def _special(name: str, *args: Number) -> Number:
    kind = acb if any(type(arg) is acb for arg in args) else arb
    return finite(getattr(kind, name)(*map(kind, args)), name.replace("_", " "))


def _off_poles(name: str, x: Number) -> int | None:
    n = integer(x)
    if n is not None and n <= 0:
        raise DomainError(f"{name} has a pole at {describe(x)}")
    return n


def _off_the_cut(name: str, s: Number, x: Number) -> Exception:
    if type(s) is acb or (type(s) is arb and may_be_integer(s)):
        return Undecided(f"the order of {name} could not be told from a whole number")
    return _no_value(name, s, x)


def _no_value(name: str, *args: Number) -> DomainError:
    return DomainError(f"{name}({', '.join(map(describe, args))}) has no real value")


# Keyed by the names of sympy's classes. These need nothing but signs, so they serve expansions too.
BY_SIGN: dict[str, Callable[..., Number]] = {
    "Abs": absolute,
    "sign": signum,
    "Heaviside": heaviside,
    "DiracDelta": dirac,
    "Max": maximum,
    "Min": lambda *args: -maximum(*(-arg for arg in args)),
    "re": lambda x: x,
    "im": lambda x: ZERO,
    "conjugate": lambda x: x,
}
PRIMITIVE: dict[str, Callable[..., Number]] = {
    **{name: Plain(name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "erfi")},
    **{name: _cut_along_imaginary_axis(name) for name in ("atan", "asinh")},
    **{
        f.__name__: f for f in (exp, expm1, log, log1p, erfinv, erfcinv, floor, zeta, binomial, beta, betainc)
    },
    **{f.__name__: f for f in (gamma, loggamma, polygamma, uppergamma, lowergamma, expint)},
    "Pow": power,
    "asin": Plain("asin", -1, 1, closed=True),
    "acos": Plain("acos", -1, 1, closed=True),
    "acosh": Plain("acosh", above=1, closed=True),
    "atanh": Plain("atanh", -1, 1),
    "sinc": Plain("sinc"),
    "Si": Plain("si"),
    "Ci": Plain("ci", above=0),
    "Ei": ei,
    "LambertW": lambertw,
    "RisingFactorial": rising,
}
