"""The integral or the sum of an expansion over its whole region, term by term.

Monomials are positive, so a coefficient that wanders inside its ball can be taken outside (the mean value
theorem), and the result is as narrow as the last coefficient kept.
"""

from collections.abc import Callable
from math import factorial

from flint import acb, arb, fmpq

from numeric.backends.ball import elementary, gammas, scale
from numeric.backends.ball.arithmetic import ONE, ZERO, Number, Real, finite, integer, power, reciprocal
from numeric.backends.ball.expansion import Expansion, taylor_coefficients
from numeric.backends.ball.operations import OPERATIONS
from numeric.backends.ball.scale import LOG, LOG_LOG, Monomial, Region, X
from numeric.errors import DomainError, PrecisionError

_SLOWEST_DIVERGENT = scale.raised(scale.times(X, LOG), -ONE)  # 1/(x log x)
_SQUARE = scale.raised(X, 2 * ONE)


def integral_of(expansion: Expansion) -> Real:
    return _termwise(expansion, _integral, "integral")


def beyond(expansion: Expansion, at: Expansion) -> Number:
    """The integral from `at`, which lies in the region, to infinity, where that converges."""
    return -sum(
        (c * _antiderivative(monomial, expansion.region, at) for c, monomial in expansion.terms), ZERO
    )


def up_to(expansion: Expansion, end: Expansion) -> Number:
    """The integral from the start of the region up to `end`."""
    start = expansion.region.start
    steps = (
        (c, _antiderivative(m, expansion.region, end), _antiderivative(m, expansion.region, start))
        for c, m in expansion.terms
    )
    return sum((c * (high - low) for c, high, low in steps), ZERO)


def converges(expansion: Expansion) -> bool:
    return not expansion.terms or scale.compare(expansion.terms[0][1], _SLOWEST_DIVERGENT) < 0


def _antiderivative(monomial: Monomial, region: Region, at: Number) -> Number:
    if (found := scale.exponents(monomial, LOG)) is not None:
        degree = found[0] + 1
        return OPERATIONS["log"](at) if degree == 0 else OPERATIONS["Pow"](at, degree) / degree
    if (found := scale.exponents(monomial, X)) is not None:
        return OPERATIONS["exp"](found[0] * at) / found[0]
    if scale.compare(monomial, scale.raised(_SQUARE, -ONE)) > 0:
        raise PrecisionError("no bound is known for this integral as its end moves")
    return -region.range_of(scale.times(monomial, _SQUARE)) * reciprocal(at)


def sum_of(expansion: Expansion) -> Real:
    return _termwise(expansion, _sum, "sum")


def _termwise(expansion: Expansion, total: Callable[[Monomial, Region], Real], what: str) -> Real:
    if not converges(expansion):
        if expansion.region.oscillates and arb(expansion.terms[0][0]).contains(0):
            raise PrecisionError(f"the {what} oscillates, and could not be shown to converge absolutely")
        expansion.sign()  # raises unless the leading term keeps one sign
        raise DomainError(f"the {what} diverges")
    region = expansion.region
    return finite(arb(sum((c * total(monomial, region) for c, monomial in expansion.terms), ZERO)), "a tail")


def _integral(monomial: Monomial, region: Region) -> Real:
    start = region.start
    assert start is not None
    if (found := scale.exponents(monomial, LOG, LOG_LOG)) is None:
        return region.range_of(scale.times(monomial, _SQUARE)) / start
    decay, logs = -1 - found[0], found[1]
    if logs == 0:
        return power(start, -decay) / decay
    if decay == 0:
        return power(elementary.log(start), logs + 1) / (-1 - logs)
    return gammas.uppergamma(logs + 1, decay * elementary.log(start)) / power(decay, logs + 1)


def _sum(monomial: Monomial, region: Region) -> Real:
    start = region.start
    assert start is not None
    if (found := scale.exponents(monomial, LOG, LOG_LOG)) and (logs := integer(found[1])) and 0 < logs < 20:
        # Each power of log x is a derivative of Hurwitz's zeta function.
        series = taylor_coefficients(lambda s: s.zeta(arb(start)), arb(-found[0]), logs + 1)
        return (-1) ** logs * series[logs] * factorial(logs)
    if (found := scale.exponents(monomial, X, LOG)) is not None:
        rate, degree = found
        if rate == 0:
            return gammas.zeta(-degree, start)
        if degree == 0:
            return -elementary.exp(rate * start) / elementary.expm1(rate)
        if rate * start > -8 and isinstance(degree, fmpq):  # a slow geometric decay times an exact power
            lerch = acb(elementary.exp(rate)).lerch_phi(-degree, start).real
            return elementary.exp(rate * start) * lerch
    return region.range_of(scale.times(monomial, _SQUARE)) / (start - 1)
