"""Trying a relation at a point, from its unsimplified sides."""

from enum import Enum, auto
from functools import lru_cache

import sympy as sp
from flint import arb

from derivations.kernel import written
from derivations.kernel.failure import SIGNS_OF
from derivations.kernel.statement import Whole
from derivations.kernel.trials.estimates import FINE, ROUGH, Point, counts_terms, estimate, one_sided, value
from numeric.errors import DomainError, InputError, PrecisionError


class Outcome(Enum):
    HOLDS = auto()
    CLOSE = auto()
    """The sides agree as far as they could be computed."""
    FAILS = auto()
    SEEMS_TO_FAIL = auto()
    """By quadrature or a partial sum, which may have missed a peak or a long tail."""
    UNDEFINED = auto()
    UNKNOWN = auto()


def attempt(relation: sp.Basic, point: Point) -> Outcome:
    """Quick, and sure only where the relation has no integral, series, limit or derivative."""
    if isinstance(relation, Whole) or not _is_infinitary(_concrete(relation)):
        return enclosed(relation, point)
    if relation.lhs == relation.rhs:
        return _judge(arb(0), relation)
    try:
        outcomes = [_estimated(sided, point) for sided in {one_sided(relation, side) for side in "+-"}]
    except (PrecisionError, InputError):
        return Outcome.UNKNOWN
    if Outcome.FAILS in outcomes:
        return Outcome.SEEMS_TO_FAIL if _is_infinitary(relation, limits=False) else Outcome.FAILS
    return outcomes[0] if len(set(outcomes)) == 1 else Outcome.UNKNOWN


def enclosed(relation: sp.Basic, point: Point) -> Outcome:
    """By ball arithmetic alone."""
    try:
        if isinstance(relation, Whole):
            return (
                Outcome.HOLDS if value(_concrete(relation.args[0]), point, 64).is_integer() else Outcome.FAILS
            )
        return _judge(
            value(_gap(relation), point, 53 if written.contains(relation, sp.Integral) else 512), relation
        )
    except DomainError:
        return Outcome.UNKNOWN if is_indirect(relation) else Outcome.UNDEFINED
    except (PrecisionError, InputError):
        return Outcome.UNKNOWN


def is_indirect(relation: sp.Basic) -> bool:
    """Limits and derivatives are only estimated here, so a failure must be confirmed by the rules."""
    return written.contains(relation, sp.Limit) or written.contains(relation, sp.Derivative)


@lru_cache(maxsize=2**12)
def _gap(relation: sp.Rel) -> sp.Expr:
    return written.subtract(*_concrete(relation).args)


def _judge(gap: arb, relation: sp.Rel) -> Outcome:
    sign = 1 if gap > 0 else -1 if gap < 0 else 0 if gap.is_zero() else None
    if sign is None:
        return Outcome.CLOSE if gap.rad() < 1e-6 else Outcome.UNKNOWN
    return Outcome.HOLDS if sign in SIGNS_OF[type(relation)] else Outcome.FAILS


def _estimated(relation: sp.Rel, point: Point) -> Outcome:
    """A gap between the sides counts only if it has settled between a rough estimate and a fine one."""
    if infinite := [side for side in relation.args if side in written.INFINITE]:
        other = _concrete(relation.lhs if relation.rhs in infinite else relation.rhs)
        rough, fine = (estimate(other, point, each) * int(sp.sign(infinite[0])) for each in (ROUGH, FINE))
        return Outcome.CLOSE if fine > rough * 1.01 > 0 and isinstance(relation, sp.Eq) else Outcome.UNKNOWN
    sides = [[estimate(side, point, each) for side in _concrete(relation).args] for each in (ROUGH, FINE)]
    rough, fine = (left - right for left, right in sides)
    size, settled = sum(map(abs, sides[1])), 50 if _is_infinitary(relation, limits=False) else 10**12
    if abs(rough - fine) * settled < abs(fine) and abs(fine) > size * 1e-13:
        return _judge(fine, relation)
    is_vanishing = abs(fine) <= size * 1e-4 + 1e-12 or abs(fine) < min(abs(rough) * 0.6, size * 0.02)
    return Outcome.CLOSE if is_vanishing else Outcome.UNKNOWN


@lru_cache(maxsize=2**12)
def _is_infinitary(node: sp.Basic, limits: bool = True) -> bool:
    if isinstance(node, sp.Integral) or (limits and isinstance(node, sp.Limit)):
        return True
    return counts_terms(node) or any(_is_infinitary(arg, limits) for arg in node.args)


@lru_cache(maxsize=2**12)
def _concrete(node: sp.Basic) -> sp.Basic:
    """Derivatives are taken by sympy. So are integrals of polynomials, which spares nested quadrature."""
    if isinstance(node, sp.Derivative | sp.Subs):
        body, variable, (point,) = written.parts_of(node)
        real = sp.Dummy(real=True)
        slope = sp.diff(_concrete(body).subs(variable, real), real)
        return written.substitute(slope, {real: _concrete(point)})
    node = written.rebuild(node, map(_concrete, node.args))
    if isinstance(node, sp.Integral) and _is_polynomial(node.args[0]):
        body, variable, ends = written.parts_of(node)
        if not set(ends) & set(written.INFINITE):
            primitive = sp.Poly(body.doit(), variable).integrate().as_expr()
            return written.subtract(*(written.substitute(primitive, {variable: end}) for end in ends[::-1]))
    return node


def _is_polynomial(expr: sp.Expr) -> bool:
    if expr.is_Pow:
        is_small_power = expr.exp.is_Integer and 0 <= expr.exp <= 8
        return (is_small_power and _is_polynomial(expr.base)) or (
            expr.base.is_Integer and expr.base != 0 and expr.exp == -1
        )
    return (
        expr.is_Rational
        or expr.is_Symbol
        or ((expr.is_Add or expr.is_Mul) and all(map(_is_polynomial, expr.args)))
    )
