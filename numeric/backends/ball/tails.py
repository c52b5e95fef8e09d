"""The integral or the sum of an expansion over its whole region, term by term.

Monomials are positive, so a coefficient that wanders inside its ball can be taken outside (the mean value
theorem), and the result is as narrow as the last coefficient kept.
"""

from collections.abc import Callable

from flint import acb, arb, fmpq

from numeric.backends.ball import functions, scale
from numeric.backends.ball.arithmetic import ONE, ZERO, Real, finite, power
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.scale import LOG, LOG_LOG, Monomial, Region, X
from numeric.errors import DomainError, PrecisionError

_SLOWEST_DIVERGENT = scale.raised(scale.times(X, LOG), -ONE)  # 1/(x log x)
_SQUARE = scale.raised(X, 2 * ONE)


def integral_of(expansion: Expansion) -> Real:
    return _termwise(expansion, _integral, "integral")


def sum_of(expansion: Expansion) -> Real:
    return _termwise(expansion, _sum, "sum")


def _termwise(expansion: Expansion, total: Callable[[Monomial, Region], Real], what: str) -> Real:
    if expansion.terms and scale.compare(expansion.terms[0][1], _SLOWEST_DIVERGENT) >= 0:
        if expansion.region.oscillates and arb(expansion.terms[0][0]).contains(0):
            raise PrecisionError(f"the {what} oscillates, and could not be shown to converge absolutely")
        expansion.sign()  # raises unless the leading term keeps one sign
        raise DomainError(f"the {what} diverges")
    region = expansion.region
    return finite(arb(sum((c * total(monomial, region) for c, monomial in expansion.terms), ZERO)), "a tail")


def _integral(monomial: Monomial, region: Region) -> Real:
    start = region.start
    if (found := scale.exponents(monomial, LOG, LOG_LOG)) is None:
        return region.range_of(scale.times(monomial, _SQUARE)) / start
    decay, logs = -1 - found[0], found[1]
    if logs == 0:
        return power(start, -decay) / decay
    if decay == 0:
        return power(functions.log(start), logs + 1) / (-1 - logs)
    return functions.uppergamma(logs + 1, decay * functions.log(start)) / power(decay, logs + 1)


def _sum(monomial: Monomial, region: Region) -> Real:
    start = region.start
    assert start is not None
    if (found := scale.exponents(monomial, X, LOG)) is not None:
        rate, degree = found
        if rate == 0:
            return functions.zeta(-degree, start)
        if degree == 0:
            return -functions.exp(rate * start) / functions.expm1(rate)
        if rate * start > -8 and isinstance(degree, fmpq):  # a slow geometric decay times an exact power
            lerch = acb(functions.exp(rate)).lerch_phi(-degree, start).real
            return functions.exp(rate * start) * lerch
    return region.range_of(scale.times(monomial, _SQUARE)) / (start - 1)
