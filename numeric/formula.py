"""An expression with named parameters and a domain, on all three backends."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sympy as sp

from numeric.certified import Value, evaluate


class Formula:
    def __init__(
        self,
        expr: sp.Expr,
        parameters: Sequence[sp.Symbol],
        conditions: Sequence[sp.Rel] = (),
        integers: Collection[sp.Symbol] = (),
        name: str = "",
    ) -> None:
        self.expr, self.parameters, self.conditions = expr, tuple(parameters), tuple(conditions)
        self.integers, self.name = frozenset(integers), name

    def evaluate(self, values: Mapping[str, Any], digits: int = 50) -> Value:
        return evaluate(self.expr, {p: values[p.name] for p in self.parameters}, digits)

    def mpmath(self, values: Mapping[str, Any], digits: int = 50) -> Any:
        raise NotImplementedError

    def numpy(self, values: Mapping[str, Any]) -> Any:
        import numpy as np

        from numeric.backends.float64 import compile_float64

        arrays = [np.asarray(values[p.name], dtype=float) for p in self.parameters]
        return compile_float64(self.expr, self.parameters, self.conditions)(*arrays)
