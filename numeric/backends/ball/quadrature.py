"""Integrals over a fixed range: Gauss-Legendre where the integrand is analytic, expansions at other ends."""

from contextlib import suppress
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from numeric.backends.ball import tails
from numeric.backends.ball.arithmetic import ONE, ZERO, Real, is_infinite, sign, tidy
from numeric.backends.ball.body import Body
from numeric.backends.ball.breakpoints import breakpoints
from numeric.backends.ball.expansion import Expansion
from numeric.backends.ball.scale import Region
from numeric.backends.ball.working import Exhausted, Undecided, Working
from numeric.errors import DomainError, PrecisionError
from numeric.exact import INFINITY, describe

MAX_BITS = 7000
MAX_EVALUATIONS = 120_000  # for one range
_NEGLIGIBLE = arb((1, -(1 << 100)))  # Arb never meets a tolerance of zero, even on a zero integrand
MAX_OCTAVES = 8192  # a tail must start within 2**8192 of its end


def over_range(body: Body, lower: Real, upper: Real) -> Real:
    """The integral from `lower` up to `upper`, which is certainly above it."""
    if ctx.prec > MAX_BITS:
        raise PrecisionError(f"integrals are limited to {MAX_BITS:,} bits, about 2,000 digits")
    cuts = breakpoints(body, lower, upper) or ([ZERO] if is_infinite(lower) and is_infinite(upper) else [])
    result: Real = ZERO
    for a, b in pairwise([lower, *cuts, upper]):
        result += _piece(body, a, b, arb(result).abs_lower())
    return tidy(result)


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
            tolerance, previous = size * arb((1, 12 - ctx.prec)) + inner.rad(), end.cut
            if arb(end.tail).rad() <= tolerance or not end.advance(tolerance):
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
        self.cut, self.octaves = point, 0
        self.tail: Real = ZERO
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

    def advance(self, tolerance: Real = INFINITY) -> bool:
        """Move the cut towards the end, to the next place at which the tail has a bound."""
        octaves = self.octaves
        while (octaves := max(4, 2 * octaves)) <= MAX_OCTAVES:
            start = fmpq(2) ** octaves
            try:
                self.tail = self._tail(Region(start, 4))
                # Long expansions are dear, and pay only where the integrand falls slowly.
                if octaves >= 16 and ctx.prec >= 80 and arb(self.tail).rad() > tolerance:
                    with suppress(Undecided):
                        self.tail = self._tail(Region(start, min(ctx.prec // 16, 24)))
            except Undecided as error:
                self.failure = str(error)
                continue
            self.cut = (
                self.origin - self.step * start if is_infinite(self.point) else self.point + self.step / start
            )
            self.octaves = octaves
            return True
        return False

    def _tail(self, region: Region) -> Real:
        x = Expansion.variable(region)
        try:
            if is_infinite(self.point):
                near = self.body.expand(self.origin - self.step * x)
            else:
                near = (
                    self.body.expand(self.point + self.step * x.power(-ONE))
                    * abs(self.step)
                    * x.power(-2 * ONE)
                )
        except DomainError:
            raise DomainError(f"the integrand has no real value near {describe(self.point)}") from None
        try:
            return tails.integral_of(near)
        except DomainError as error:
            raise DomainError(f"{error} at {describe(self.point)}") from None


def _quadrature(body: Body, a: Real, b: Real, size: arb) -> arb:
    """Arb's adaptive rule, to a tolerance set by `size` or by the integral itself, whichever is larger."""
    integrand = _Integrand(body)
    # A sample keeps the tolerance above zero where the integrand only cancels to noise.
    sample = integrand(acb(a + (b - a) * fmpq(381, 1000)).mid(), False).real * (b - a)
    size = size.max(sample.abs_upper() / 1024 if sample.is_finite() else 0)
    result = acb.integral(
        integrand,
        a,
        b,
        abs_tol=(size * arb((1, -ctx.prec))).max(_NEGLIGIBLE),
        eval_limit=2 * MAX_EVALUATIONS,
        depth_limit=MAX_EVALUATIONS,
        use_heap=True,
    )
    if integrand.failure:
        raise integrand.failure
    if not result.is_finite():
        raise Undecided("the integrand could not be bounded: it may be singular somewhere in the range")
    return result.real


class _Integrand:
    """Arb's callback. No exception may pass through Arb, so the first is kept until it returns."""

    def __init__(self, body: Body) -> None:
        self.body, self.calls = body, 0
        self.failure: BaseException | None = None

    def __call__(self, x: acb, analytic: bool) -> acb:
        try:
            if not self.failure:
                return self._value(x, analytic)
        except BaseException as error:
            self.failure = error
        return acb(0)  # the quickest way out of Arb's loop; the result is thrown away

    def _value(self, x: acb, analytic: bool) -> acb:
        self.calls += 1
        if self.calls > MAX_EVALUATIONS:
            raise Exhausted("the integral does not settle: the integrand is singular or varies too fast")
        try:
            return acb(self.body(x if analytic else x.real))
        except (Undecided, DomainError) as error:
            if analytic or x.is_exact():
                return acb("nan")
            if isinstance(error, DomainError):
                raise DomainError(f"the integrand has no value on part of the range: {error}") from None
            # Halving further cannot help once a stretch is as narrow as rounding makes it.
            if x.real.rel_accuracy_bits() > ctx.prec - 24:
                raise Undecided(f"the integrand could not be bounded near {describe(x.real)}") from None
            return acb("nan")
