"""Rational points at which an integrand may jump, bend or blow up.

These are guesses. Splitting a range anywhere is sound, and a missed point costs time or a refusal.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import sympy as sp
from flint import arb, fmpq

from numeric.backends.ball.arithmetic import ONE, ZERO, Real, is_infinite, tidy
from numeric.backends.ball.body import Body
from numeric.backends.ball.working import Undecided
from numeric.errors import DomainError
from numeric.trees import BINDING, free_symbols

MAX_STEPS = 500


def breakpoints(body: Body, lower: Real, upper: Real) -> list[fmpq]:
    points: set[fmpq] = set()
    for expr, stepped in _critical_parts(body.expr, body.variable):
        part = body.sibling(expr)
        values = {
            x: value for x in (-ONE, ZERO, ONE, 2 * ONE) if (value := _exact_value(part, x)) is not None
        }
        points.update(x for x, value in values.items() if value == 0)
        if len(values) < 2:
            continue
        # Treat the part as a straight line, and keep the crossings that turn out to be real.
        (x0, y0), (x1, y1) = list(values.items())[-2:]
        if y0 == y1:
            continue
        slope = (y1 - y0) / (x1 - x0)
        levels = _whole_numbers(*(y0 + slope * (end - x0) for end in (lower, upper))) if stepped else [0]
        crossings = ((x0 + (level - y0) / slope, level) for level in levels)
        points.update(x for x, level in crossings if _exact_value(part, x) == level)
    return sorted(x for x in points if lower < x < upper)


def _exact_value(part: Body, x: fmpq) -> fmpq | None:
    try:
        value = tidy(part.run(x))
    except (Undecided, DomainError):
        return None
    return value if isinstance(value, fmpq) else None


def _whole_numbers(a: Real, b: Real) -> range:
    if is_infinite(a) or is_infinite(b) or not abs(arb(b - a)) < MAX_STEPS:
        return range(0)
    low, high = sorted(int(arb(end).mid().fmpq().floor()) for end in (a, b))
    return range(low, high + 1)


@lru_cache(maxsize=1024)
def _critical_parts(expr: sp.Expr, variable: sp.Symbol) -> set[tuple[sp.Expr, bool]]:
    """Parts whose zeros matter; or, where marked, whose whole values do."""

    def walk(node: sp.Basic) -> Iterator[tuple[sp.Expr, bool]]:
        if isinstance(node, BINDING) or variable not in free_symbols(node):
            return
        if node.is_Relational or isinstance(node, sp.Max | sp.Min):
            for a, b in combinations(node.args, 2):
                yield sp.Add(a, sp.Mul(-1, b, evaluate=False), evaluate=False), False
        elif isinstance(node, sp.floor | sp.ceiling | sp.frac):
            yield node.args[0], True
        elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.log | sp.DiracDelta) or (
            node.is_Pow and not (node.exp.is_Integer and node.exp.p >= 0)
        ):
            yield node.args[0], False
        for arg in node.args:
            yield from walk(arg)

    return {
        (part, stepped)
        for part, stepped in walk(expr)
        if variable in free_symbols(part) and not part.has(*BINDING)
    }
