"""What ≈ claims in a limit: that the error is small beside the last term that the approximation keeps."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derivations.checking import clock
from derivations.checking.relations import decide
from derivations.checking.result import Result
from derivations.checking.search.proofs import Search
from derivations.checking.search.shapes import evaluated, monomials
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.verdict import Verdict
from derivations.kernel.written import Approximately
from derivations.printing import plain
from derivations.reading import Approach
from numeric.certified import evaluate
from numeric.errors import InputError, PrecisionError

HIGHEST_ORDER = 8


def decide_approximation(link: Approximately, setting: Setting, approaches: Sequence[Approach]) -> Result:
    """In the given limit. With none, `conditional` names a limit in which the approximation is proved."""
    if approaches:
        return _Approximation(link, setting, approaches).result()
    exactly = clock.share(0.3, decide, sp.Eq(*link.args, evaluate=False), setting, refute_only=True)
    if (
        exactly
        and exactly.verdict is Verdict.SUPPORTED
        and ((exactly := decide(sp.Eq(*link.args, evaluate=False), setting)).verdict is Verdict.PROVED)
    ):
        return replace(exactly, reason="the sides are exactly equal")
    if not written.free_symbols(link):
        return Result(Verdict.UNDECIDED, reason=f"≈ does not say how close is close enough{_gap(link)}")
    for candidate in usual_limits(link):
        approximation = _Approximation(link, setting, candidate)
        if (result := clock.share(0.4, approximation.if_proved)) is not None:
            return replace(result, verdict=Verdict.CONDITIONAL, conditions=(approximation.words,))
    reason = "≈ needs a limit, such as x → 0, and it was not proved with its names tending to 0 or to ∞"
    return Result(Verdict.UNDECIDED, reason=reason)


def usual_limits(link: Approximately) -> Iterator[tuple[Approach, ...]]:
    names = sorted(written.free_symbols(link), key=str)
    for point, side in ((sp.S.Zero, "+-"), (sp.oo, "-")):
        yield from ((Approach(name, point, side),) for name in names)
        if len(names) > 1:
            yield tuple(Approach(name, point, side) for name in names)


def _gap(link: Approximately) -> str:
    with suppress(InputError, PrecisionError):
        left, right = (evaluate(side, {}, 6) for side in link.args)
        error = evaluate(written.divide(written.subtract(link.rhs, link.lhs), link.lhs), {}, 3)
        return f": the sides are {left} and {right}, a relative error of {error}"
    return ""


class _Approximation:
    """Several names that tend to their limits do so together, in proportion to one small number ε."""

    def __init__(self, link: Approximately, setting: Setting, approaches: Sequence[Approach]) -> None:
        self.setting, self.notes = setting, list[str]()
        self.words = ", ".join(
            f"{plain(name)} → {plain(point)}{side if len(side) == 1 and point.is_finite else ''}"
            for name, point, side in approaches
        )
        self.approach = approaches[0]
        if len(approaches) > 1:
            small = sp.Symbol("epsilon" + "_0" * link.has(sp.Symbol("epsilon")))
            moved = {name: _nearer(name, point, small) for name, point, _ in approaches}
            self.notes += [
                f"{plain(name)} is taken as {plain(value)}, with {plain(small)} → 0+"
                for name, value in moved.items()
            ]
            link, self.approach = written.substitute(link, moved), Approach(small, sp.S.Zero, "+")
        self.exact, self.approximate = link.args
        self.error = written.subtract(self.approximate, self.exact)
        self.last_order = self._last_order(self.approximate)
        if self.last_order is None:
            self.last_order = self._last_order(self.exact)

    def _last_order(self, side: sp.Expr) -> sp.Expr | None:
        """The highest power of the small quantity, if the side is written as a sum of its powers."""
        variable, point, _ = self.approach
        small = sp.Dummy(positive=True)
        value = (
            (1 if point is sp.oo else -1) / small if point in written.INFINITE else evaluated(point) + small
        )
        series = evaluated(side).subs(variable, value)
        if sum(factor.is_Add and factor.has(small) for factor in sp.Mul.make_args(series)) == 1:
            series = sp.expand_mul(series, deep=False)
        terms = monomials(series, small)
        if not terms or not all(power.is_Rational for power in terms) or (len(terms) == 1 and series != 0):
            return None
        return max(terms)

    def _limit(self, top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
        body = top if bottom == 1 else written.divide(top, bottom)
        return self.setting.with_confined_limits(written.limit(body, *self.approach), self.notes)

    def _power(self, order: sp.Expr) -> sp.Expr:
        variable, point, _ = self.approach
        return variable**-order if point in written.INFINITE else (variable - evaluated(point)) ** order

    @property
    def claim(self) -> sp.Rel:
        if self.last_order is None:
            return sp.Eq(self._limit(self.approximate, self.exact), 1, evaluate=False)
        return sp.Eq(self._limit(self.error, self._power(self.last_order)), 0, evaluate=False)

    def if_proved(self) -> Result | None:
        return self.result() if Search(self.claim, self.setting).direct() else None

    def result(self) -> Result:
        result = decide(self.claim, self.setting, with_repairs=False)
        leading = clock.share(0.7, self._leading_error)
        order, term = leading or ("", "")
        notes = (*self.notes, f"≈ as {self.words} is taken to claim {plain(self.claim)}")
        error = f"the error, right side minus left, is {term} to leading order" if term else ""
        reason = "; ".join(filter(None, (result.reason, error)))
        return replace(result, reason=reason, order=order, notes=tuple(dict.fromkeys(notes)))

    def _leading_error(self) -> tuple[str, str] | None:
        """The order and the term of the first coefficient in the error that does not come out as 0."""
        for order in map(sp.Integer, range(HIGHEST_ORDER + 1)):
            limit = self._limit(self.error, self._power(order))
            coefficient = Search(sp.Eq(limit, 0, evaluate=False), self.setting).closed_form(limit)
            if coefficient == limit or coefficient in written.INFINITE:
                return None
            if coefficient != 0:
                return str(order), plain(coefficient * self._power(order))
        return None


def _nearer(name: sp.Symbol, point: sp.Expr, small: sp.Symbol) -> sp.Expr:
    return name / small if point in written.INFINITE else evaluated(point) + small * (name - evaluated(point))
