"""Definite integrals: Arb's Gauss-Legendre rule where the integrand is analytic, expansions at the other ends."""

from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq

from numeric.backends.ball import tails
from numeric.backends.ball.arithmetic import ONE, ZERO, Number, Real, finite, hull, is_infinite, sign, tidy
from numeric.backends.ball.body import Body
from numeric.backends.ball.breakpoints import breakpoints
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.scale import Region
from numeric.backends.ball.working import Exhausted, Undecided, Working
from numeric.errors import DomainError, PrecisionError

MAX_BITS = 7000
MAX_EVALUATIONS = 120_000  # for one range
MAX_OCTAVES = 8192  # a tail must start within 2**8192 of its end


def integral(body: Body, lower: Number, upper: Number) -> Number:
    if body.expr.has(sp.DiracDelta):
        raise PrecisionError("an integral of DiracDelta cannot be bounded")
    if body.depends_on(Expansion):
        raise PrecisionError("a limit or a tail cannot be taken through an integrand")
    if body.depends_on(acb) or any(map(_is_wide, body.others.values())):
        return _rough(body, lower, upper)
    if any(type(end) in (acb, Expansion) or _is_wide(end) for end in (lower, upper)):
        return _between_moving_ends(body, lower, upper)
    if ctx.prec > MAX_BITS:
        raise PrecisionError(f"integrals are limited to {MAX_BITS:,} bits, about 2,000 digits")
    lower, upper = tidy(lower), tidy(upper)
    if lower == upper:
        return ZERO
    if lower > upper:
        return -integral(body, upper, lower)
    if not lower < upper:
        return _rough(body, lower, upper)
    cuts = breakpoints(body, lower, upper) or ([ZERO] if is_infinite(lower) and is_infinite(upper) else [])
    result: Real = ZERO
    for a, b in pairwise([lower, *cuts, upper]):
        result += _piece(body, a, b, arb(result).abs_lower())
    return tidy(result)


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


def _between_moving_ends(body: Body, lower: Number, upper: Number) -> Number:
    """The integral between fixed points, plus the stretch from each to its end times the range there."""

    def anchor(end: Number) -> tuple[Real, Number]:
        if type(end) is Expansion:
            if not end.is_bounded():
                raise PrecisionError("no bound is known for an integral as its end grows")
            _, centre, small = end.split()
            return centre, small * body(hull(centre, end.range()))
        if type(end) is acb or _is_wide(end):
            centre = tidy(end.real.mid())
            return centre, (end - centre) * body(end)
        return end, ZERO

    (a, before), (b, after) = anchor(lower), anchor(upper)
    with Working(ctx.prec if Expansion in (type(lower), type(upper)) else 32):
        return integral(body, a, b) + after - before


def _piece(body: Body, a: Real, b: Real, size: arb) -> Real:
    """The integral from a up to b, where only the ends are expected to be singular."""
    width = b - a
    if is_infinite(a) or is_infinite(b):
        width = ONE
    ends = [_End(body, a, width, b), _End(body, b, -width, a)]
    with Working(ctx.prec + max(end.extra_bits() for end in ends)):
        inner = _quadrature(body, ends[0].cut, ends[1].cut, size)
    for end in ends:
        while end.octaves:
            size = size.max(inner.abs_lower()).max(arb(end.tail).abs_lower())
            if arb(end.tail).rad() <= size * arb((1, 12 - ctx.prec)) + inner.rad():
                break
            previous = end.cut
            if not end.advance():
                break
            with Working(ctx.prec + end.extra_bits()):
                inner += _quadrature(
                    body, *((end.cut, previous) if end.step > 0 else (previous, end.cut)), size
                )
    return inner + ends[0].tail + ends[1].tail


class _End:
    """One end of a range: where quadrature stops (`cut`), and the integral beyond that (`tail`)."""

    def __init__(self, body: Body, point: Real, step: Real, opposite: Real) -> None:
        self.body, self.point, self.step = body, point, step
        self.origin = opposite if is_infinite(point) and sign(point) * opposite > 0 else ZERO
        self.cut, self.tail, self.octaves = point, ZERO, 0
        self.failure = "its expansion did not settle"
        if is_infinite(point):
            if not self.advance():
                raise Undecided(f"the integrand could not be bounded towards infinity: {self.failure}")
        elif not body.is_analytic(point):
            try:
                self.advance()  # failing that, quadrature may still manage a bounded integrand
            except Exhausted:
                raise
            except PrecisionError:
                self.octaves = 0

    def extra_bits(self) -> int:
        """Points close to a non-zero end need more bits to be told from it."""
        return 0 if self.point == 0 or is_infinite(self.point) else self.octaves

    def advance(self) -> bool:
        """Move the cut towards the end, to the next place at which the tail has a bound."""
        octaves = self.octaves
        while (octaves := max(4, 2 * octaves)) <= MAX_OCTAVES:
            start = fmpq(2) ** octaves
            x = Expansion.variable(Region(start, 4 if octaves < 16 else min(max(ctx.prec // 16, 4), 24)))
            try:
                if is_infinite(self.point):
                    cut = self.origin - self.step * start
                    tail = tails.integral_of(self.body.expand(self.origin - self.step * x))
                else:
                    cut = self.point + self.step / start
                    near = self.body.expand(self.point + self.step * x.power(-ONE))
                    tail = tails.integral_of(near * abs(self.step) * x.power(-2 * ONE))
            except Undecided as error:
                self.failure = str(error)
                continue
            self.cut, self.tail, self.octaves = cut, tail, octaves
            return True
        return False


def _quadrature(body: Body, a: Real, b: Real, size: arb) -> arb:
    """Arb's adaptive rule, to a tolerance set by `size` or by the integral itself, whichever is larger."""
    stopped: list[BaseException] = []
    calls = 0

    def integrand(x: acb, analytic: bool) -> acb:
        nonlocal calls
        if stopped:
            return acb(0)  # the quickest way out of Arb's loop; the result is thrown away
        try:
            if (calls := calls + 1) > MAX_EVALUATIONS:
                raise Exhausted(
                    "the integral does not settle: the integrand may be singular or oscillate fast"
                )
            return acb(body(x if analytic else x.real))
        except Undecided:
            return acb("nan")
        except DomainError as error:
            if analytic or x.is_exact():
                return acb("nan")
            stopped.append(DomainError(f"the integrand has no value on part of the range: {error}"))
        except BaseException as error:
            stopped.append(error)
        return acb(0)

    # A sample keeps the tolerance above zero where the integrand only cancels to noise.
    sample = integrand(acb(a + (b - a) * fmpq(381, 1000)), False).real * (b - a)
    tolerance = size.max(sample.abs_upper() / 1024 if sample.is_finite() else 0) * arb((1, -ctx.prec))
    result = acb.integral(
        integrand,
        a,
        b,
        abs_tol=tolerance,
        eval_limit=2 * MAX_EVALUATIONS,
        depth_limit=MAX_EVALUATIONS,
        use_heap=True,
    )
    if stopped:
        raise stopped[0]
    if not result.is_finite():
        raise Undecided(
            "the integrand could not be bounded: it may be singular inside the range or at an end"
        )
    return result.real
