"""Values that are rational although their parts are not, such as log 6 - log 2 - log 3 or exp(log x)."""

from collections.abc import Mapping
from itertools import islice

import sympy as sp
from flint import fmpq

from numeric.exact import Exact

# sympy rewrites these by exact rules alone. It may decide floors, signs and conditions numerically.
_REWRITTEN = (
    sp.Add,
    sp.Mul,
    sp.Pow,
    sp.exp,
    sp.log,
    sp.sin,
    sp.cos,
    sp.tan,
    sp.erf,
    sp.erfc,
    sp.gamma,
    sp.factorial,
)
_MAX_NODES, _MAX_BITS, _MAX_POWER = 150, 200, 12


class _Unsuitable(Exception):
    """Too large to rewrite quickly, or beyond the exact rules."""


def rational_value(expr: sp.Expr, point: Mapping[sp.Symbol, Exact]) -> fmpq | None:
    """The value of `expr`, known to be real, if sympy's automatic rules and `expand` reduce it to a rational."""
    if next(islice(sp.preorder_traversal(expr), _MAX_NODES, None), None) is not None:
        return None
    try:
        value = _rebuilt(expr, point)
    except _Unsuitable:
        return None
    if not value.is_Rational and sp.count_ops(value) < 40 and _degree(value) <= _MAX_POWER:
        value = sp.expand(value)
    return fmpq(int(value.p), int(value.q)) if value.is_Rational else None


def _rebuilt(node: sp.Basic, point: Mapping[sp.Symbol, Exact]) -> sp.Expr:
    if node.is_Symbol:
        value = point[node]
        if isinstance(value, fmpq) and value.height_bits() <= _MAX_BITS:
            return sp.Rational(int(value.p), int(value.q))
        if isinstance(value, sp.Expr):
            return _rebuilt(value, {})
    if node.is_Rational or node.is_NumberSymbol:
        return node
    if not isinstance(node, _REWRITTEN):
        raise _Unsuitable
    args = [_rebuilt(arg, point) for arg in node.args]
    numbers = [number for arg in args for number in arg.atoms(sp.Rational)]
    if any(max(abs(number.p), number.q).bit_length() > _MAX_BITS for number in numbers):
        raise _Unsuitable
    if isinstance(node, sp.Pow | sp.exp | sp.gamma | sp.factorial):
        sizes = args[-1].atoms(sp.Rational)
        if any(
            abs(size) > 1000 or (size.q > 100 and (node.is_Pow or args[-1].has(sp.log))) for size in sizes
        ):
            raise _Unsuitable
    if isinstance(node, sp.log) and len(args) == 1 and args[0].is_Rational:
        factors = sp.factorrat(args[0], limit=1000)
        return sp.Add(*(count * sp.log(factor) for factor, count in factors.items()))
    return node.func(*args)


def _degree(node: sp.Basic) -> int:
    """A bound on how many sums `expand` would multiply together."""
    inner = [_degree(arg) for arg in node.args]
    if node.is_Pow and node.exp.is_Rational:
        return inner[0] * (int(abs(node.exp)) + 1)
    return sum(inner) if node.is_Mul else max([int(node.is_Add), *inner])
