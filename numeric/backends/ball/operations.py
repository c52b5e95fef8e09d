"""Every supported function by its sympy name, for any kind of number."""

from collections.abc import Callable
from inspect import signature

from flint import acb, arb, fmpq

from numeric.backends.ball import asymptotics, functions
from numeric.backends.ball.arithmetic import ONE, ZERO, Number, reciprocal, sign
from numeric.backends.ball.expansion import Expansion
from numeric.errors import DomainError


def _for_any_number(name: str) -> Callable[..., Number]:
    function = functions.PRIMITIVE[name]

    def unary(x: Number) -> Number:
        return asymptotics.apply(name, x) if type(x) is Expansion else function(x)

    def general(*args: Number) -> Number:
        return asymptotics.apply(name, *args) if Expansion in map(type, args) else function(*args)

    return unary if len(signature(function).parameters) == 1 else general


def _log_probability(p: Number, rest: Number) -> Number:
    """log p, given also 1 - p."""
    return _F["log1p"](-rest) if type(rest) is arb and abs(rest) < 0.25 else _F["log"](p)


def _normal_tails(z: Number) -> Number:
    """erfc(z/√2)."""
    if type(z) is Expansion and not z.is_bounded():
        return asymptotics.erfc_at_infinity(z.sign(), z * z / 2)
    return _F["erfc"](z * arb(2).rsqrt())


def _one_over_one_plus_power(base: Number, exponent: Number) -> Number:
    """A wide ball about a large power holds -1, so the small power is used in its place."""
    if type(base) in (arb, acb) and type(exponent) in (fmpq, arb) and base.real > 0:
        log_odds = exponent * base.log()
        small = _F["exp"](-log_odds if log_odds.real > 0 else log_odds)
        return (small if log_odds.real > 0 else ONE) * reciprocal(1 + small)
    return reciprocal(1 + _F["Pow"](base, exponent))


def _atan2(y: Number, x: Number) -> Number:
    if sign(x) > 0:
        return _F["atan"](y * reciprocal(x))
    if side := sign(y):
        return side * arb.pi() / 2 - _F["atan"](x * reciprocal(y))
    if sign(x) == 0:
        raise DomainError("atan2(0, 0) has no value")
    return arb.pi()


_F = {name: _for_any_number(name) for name in functions.PRIMITIVE}

OPERATIONS: dict[str, Callable[..., Number]] = {
    **_F,
    **functions.BY_SIGN,
    "reciprocal": reciprocal,
    "log_probability": _log_probability,
    "normal_tails": _normal_tails,
    "one_over_one_plus_power": _one_over_one_plus_power,
    "cot": lambda x: _F["cos"](x) * reciprocal(_F["sin"](x)),
    "sec": lambda x: reciprocal(_F["cos"](x)),
    "csc": lambda x: reciprocal(_F["sin"](x)),
    "coth": lambda x: reciprocal(_F["tanh"](x)),
    "sech": lambda x: reciprocal(_F["cosh"](x)),
    "csch": lambda x: reciprocal(_F["sinh"](x)),
    "acot": lambda x: _F["atan"](reciprocal(x)) if sign(x) else arb.pi() / 2,
    "asec": lambda x: _F["acos"](reciprocal(x)),
    "acsc": lambda x: _F["asin"](reciprocal(x)),
    "acoth": lambda x: _F["atanh"](reciprocal(x)),
    "asech": lambda x: _F["acosh"](reciprocal(x)),
    "acsch": lambda x: _F["asinh"](reciprocal(x)),
    "re": lambda x: x,
    "im": lambda x: ZERO,
    "conjugate": lambda x: x,
    "atan2": _atan2,
    "log_base": lambda x, base: _F["log"](x) * reciprocal(_F["log"](base)),
    "ceiling": lambda x: -_F["floor"](-x),
    "frac": lambda x: x - _F["floor"](x),
    "Mod": lambda x, y: x - y * _F["floor"](x * reciprocal(y)),
    "KroneckerDelta": lambda i, j: ZERO if sign(i - j) else ONE,
    "factorial": lambda x: _F["gamma"](x + 1),
    "FallingFactorial": lambda x, n: _F["RisingFactorial"](x - n + 1, n),
    "digamma": lambda x: _F["polygamma"](ZERO, x),
    "trigamma": lambda x: _F["polygamma"](ONE, x),
    "harmonic": lambda n, m=ONE: (
        _F["zeta"](m) - _F["zeta"](m, n + 1)
        if sign(m - 1)
        else _F["polygamma"](ZERO, n + 1) + arb.const_euler()
    ),
    "betainc_regularized": lambda a, b, x, y: _F["betainc"](a, b, x, y) * reciprocal(_F["beta"](a, b)),
    "erf2": lambda x, y: _F["erf"](y) - _F["erf"](x),
    "li": lambda x: _F["Ei"](_F["log"](x)) if sign(x) else ZERO,
}
