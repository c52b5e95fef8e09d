"""Limits, read off an expansion."""

from collections.abc import Callable

from flint import arb

from numeric.backends.ball.arithmetic import ONE, Number, Real, hull, is_infinite
from numeric.backends.ball.body import Body
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.scale import Region
from numeric.backends.ball.working import Undecided
from numeric.errors import DomainError, PrecisionError


def eventually(expand: Callable[[Region], Expansion], read: Callable[[Expansion], Number]) -> Number:
    """What `read` finds in an expansion for large x, with more terms if the first ones cancel."""
    for terms in (4, 8):
        try:
            return read(expand(Region(None, terms)))
        except Undecided:
            continue
    return read(expand(Region(None, 16)))


def sharp_limit(expansion: Expansion) -> Real:
    """The limit, unless a remainder has blurred it."""
    value = expansion.limit()
    if isinstance(value, arb) and value.rel_one_accuracy_bits() < 16 and not is_infinite(value):
        raise Undecided("the limit could not be narrowed down")
    return value


def agreed(limits: list[Real]) -> Real:
    """The limit from all sides. Balls that overlap are joined, since they may differ by their width."""
    first, *rest = limits
    for other in rest:
        if first != other:
            raise DomainError("the limits from the two sides differ")
        if not first == other:  # noqa: SIM201 (for balls, this is not the same as !=)
            first = hull(first, other)
    return first


def limit(body: Body, point: Real, sides: str) -> Real:
    body.require_real_parameters("another limit")
    if not isinstance(point, Real):
        raise PrecisionError("a limit cannot be bounded while its point varies")

    def from_side(step: Real) -> Real:
        return eventually(lambda region: body.expand(Expansion.approaching(point, step, region)), sharp_limit)

    return agreed(
        [from_side(ONE if side == "+" else -ONE) for side in (sides[0] if is_infinite(point) else sides)]
    )
