"""Quick estimates of limits, integrals and series: one rough and one fine, so that their error shows."""

import math
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb

from derivations.kernel import written
from numeric.backends.ball import enclose
from numeric.errors import PrecisionError

Point = Mapping[sp.Symbol, sp.Rational]

EFFORT = 6000
"""Evaluations of integrands and summands, for one side at one point."""


class Resolution(NamedTuple):
    distance: sp.Rational
    """How far short of its point a limit is taken."""
    nodes: int
    step: float
    """Quadrature has `nodes` nodes on each side of the middle, `step` apart."""
    terms: int


ROUGH = Resolution(sp.Rational(1, 10**20), 12, 1 / 4, 60)
FINE = Resolution(sp.Rational(1, 10**40), 28, 1 / 8, 120)


def estimate(expr: sp.Expr, point: Point, resolution: Resolution) -> arb:
    bits = 1024 if written.contains(expr, sp.Limit) else 128
    return _estimate(_finite(expr, resolution), _needed(expr, point), resolution, bits, nesting=0)


def value(expr: sp.Expr, point: Point, bits: int) -> arb:
    return enclose(expr, dict(_needed(expr, point)), bits, effort=EFFORT)


def counts_terms(node: sp.Basic) -> bool:
    """Whether `node` is a series, or a limit in the number of terms. Either is estimated from few terms."""
    if isinstance(node, sp.Limit) and node.args[2] is sp.oo:
        ranges = (part.args[1][1:] for part in node.args[0].atoms(sp.Sum, sp.Product))
        return any(node.args[1] in written.free_symbols(end) for ends in ranges for end in ends)
    return isinstance(node, sp.Sum | sp.Product) and node.args[1][2] is sp.oo


@lru_cache(maxsize=2**10)
def one_sided(node: sp.Basic, side: str) -> sp.Basic:
    """`node` with each two-sided limit taken from one side."""
    node = written.rebuild(node, (one_sided(arg, side) for arg in node.args))
    if isinstance(node, sp.Limit) and len(node.args[3].name) == 2:
        body, variable, point, _ = node.args
        return written.limit(body, variable, point, side)
    return node


def _needed(expr: sp.Expr, point: Point) -> tuple[tuple[sp.Symbol, sp.Rational], ...]:
    return tuple(
        (name, point[name]) for name in sorted(written.free_symbols(expr), key=lambda name: name.name)
    )


@lru_cache(maxsize=2**10)
def _finite(node: sp.Basic, resolution: Resolution) -> sp.Basic:
    if isinstance(node, sp.Limit):
        body, variable, point, side = node.args
        step = resolution.distance if side.name == "+" else -resolution.distance
        near = -1 / step if point in written.INFINITE else written.add(point, step)
        near = sp.Integer(resolution.terms // 3) if counts_terms(node) else near
        return _finite(
            written.substitute(body, {variable: near}), resolution._replace(distance=abs(step) ** 3)
        )
    node = written.rebuild(node, (_finite(arg, resolution) for arg in node.args))
    if isinstance(node, sp.Sum | sp.Product) and node.args[1][2] is sp.oo:
        body, index, (first, _) = written.parts_of(node)
        return written.ranged(node.func, body, index, first, first + resolution.terms)
    return node


@lru_cache(maxsize=2**8)  # the next step of a chain has one of the same sides
def _estimate(
    expr: sp.Expr,
    values: tuple[tuple[sp.Symbol, sp.Rational], ...],
    resolution: Resolution,
    bits: int,
    nesting: int,
) -> arb:
    outline, integrals = _without_integrals(expr)
    if integrals and nesting > 1:
        raise PrecisionError("integrals are nested too deeply to estimate")
    point = dict(values)
    for name, term in integrals.items():
        total = 0.0
        for node, weight in _nodes(resolution):
            total += weight * float(
                _estimate(term, (*values, (_NODES[nesting], node)), resolution, bits, nesting + 1)
            )
        if not math.isfinite(total):
            raise PrecisionError("an integral is too large to estimate")
        point[name] = sp.Rational(total)
    return enclose(outline, point, bits, effort=EFFORT)


_NODES = sp.Dummy(), sp.Dummy()


@lru_cache(maxsize=2**10)
def _without_integrals(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """The expression with a name for each integral, and that integral's integrand over (0, ∞)."""
    names = {part: sp.Dummy() for part in written.outermost(expr) if isinstance(part, sp.Integral)}

    def named(node: sp.Basic) -> sp.Basic:
        if node in names or written.binding(node):
            return names.get(node, node)
        return written.rebuild(node, map(named, node.args))

    x = _NODES[_NODES[0] in written.free_symbols(expr)]
    return named(expr), {name: _over_the_half_line(part, x) for part, name in names.items()}


def _over_the_half_line(node: sp.Integral, x: sp.Symbol) -> sp.Expr:
    body, variable, (lower, upper) = written.parts_of(node)
    if lower is -sp.oo and upper is sp.oo:
        place, stretch = x - 3 / x**2, 1 + 6 / x**3  # lopsided, or two divergent tails might cancel
    elif upper is sp.oo or lower is -sp.oo:
        place, stretch = (lower + x if upper is sp.oo else upper - x), sp.S.One
    else:
        place, stretch = (lower + upper * x) / (1 + x), (upper - lower) / (1 + x) ** 2
    return written.multiply(written.substitute(body, {variable: place}), stretch)


@cache
def _nodes(resolution: Resolution) -> list[tuple[sp.Rational, float]]:
    """The double-exponential rule, which copes with singular ends and long tails alike."""
    places = [index * resolution.step for index in range(-resolution.nodes, resolution.nodes + 1)]
    pairs = [(math.exp(2 * math.sinh(place)), 2 * math.cosh(place) * resolution.step) for place in places]
    return [(sp.Rational(node), node * slope) for node, slope in pairs]
