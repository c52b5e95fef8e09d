"""Putting an equation to use: solve it for one generator, which is then replaced wherever it appears."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from derivations.kernel import algebra, elementary, scopes, signs
from derivations.kernel.algebra import RADICAL, Form, depends, expression, is_atom, simplify
from derivations.kernel.failure import NONZERO, POSITIVE, ZERO

if TYPE_CHECKING:
    from derivations.kernel.context import Context


def impose(context: Context, equation: sp.Eq) -> None:
    left, right = context.normal(equation.lhs), context.normal(equation.rhs)
    difference = simplify(left - right)
    if difference == 0:
        return
    if not _solve(context, difference, prefer=(left, right)):
        context.learn(difference, ZERO)
        if context.sign(left) == context.sign(right) == POSITIVE:
            _solve(context, elementary.log(context, simplify(left / right)), prefer=())


def _solve(context: Context, difference: Form, prefer: tuple[Form, ...]) -> bool:
    polynomial = algebra.fraction(difference)[0]
    if not any(side.is_Symbol for side in prefer):
        polynomial = algebra.fraction(simplify(signs.core(context, difference)[1]))[0]
    present = algebra.generators(polynomial)
    if scopes.innermost(depends(polynomial)):  # a replacement outlives the scope of a bound variable
        return False
    for generator in [*(side for side in prefer if side in present), *reversed(present)]:
        line = algebra.linear_in(polynomial, generator)
        if line and _is_free_to_replace(generator, present) and context.sign(line[0]) <= NONZERO:
            value = simplify(-line[1] / line[0])
            context.learn(value, context.sign(generator))
            context.replacements[generator] = expression(value)
            return True
    return False


def _is_free_to_replace(generator: sp.Symbol, present: tuple[sp.Symbol, ...]) -> bool:
    if is_atom(generator, sp.exp, RADICAL, "pi"):
        return False
    others = [other for other in present if other != generator]
    return all(generator not in (*depends(other), *algebra.all_generators(other)) for other in others)
