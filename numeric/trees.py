"""Walks over sympy trees that never evaluate them, since they may have been built unevaluated."""

from functools import lru_cache

import sympy as sp

from numeric.root import Root


@lru_cache(maxsize=1 << 14)
def free_symbols(node: sp.Basic) -> frozenset[sp.Symbol]:
    """Unlike sympy's, these include a derivative's variable."""
    if node.is_Symbol:
        return frozenset([node])
    if isinstance(node, sp.Integral | sp.Sum | sp.Product):
        free = free_symbols(node.args[0])
        for variable, *ends in node.args[1:]:
            free = (free - {variable}).union(*map(free_symbols, ends or [variable]))
        return free
    if isinstance(node, Root | sp.Limit | sp.Subs):
        body, bound, *outer = node.args[:3] if isinstance(node, sp.Limit) else node.args
        return (free_symbols(body) - free_symbols(bound)).union(*map(free_symbols, outer))
    return frozenset().union(*map(free_symbols, node.args))
