"""The last resort: one point at a time, by ball arithmetic on the expression as it was written."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import copysign, inf, isinf, nan, ulp
from typing import Any

import numpy as np
import sympy as sp

from numeric.backends.ball import enclose
from numeric.backends.ball.working import Exhausted
from numeric.backends.float64.special import Array
from numeric.errors import InputError, PrecisionError

_BITS = (128, 512, 2048, 8192, 32768)
# A limit is approached at 2^n and 2^-n, for two n. The first pair is far outside float64. The second is for
# a slow approach, as of t^-0.001 or 1/log(t), but it is too far for exp(t).
_DISTANCES = ((2400, 3600), (2**1100, 2**1200))
_MOST_SIDES = 16


class Pointwise:
    """The nearest float at a point, or else the limit there, or else nan."""

    def __init__(self, expr: sp.Expr, parameters: Sequence[sp.Symbol], conditions: Sequence[sp.Basic]) -> None:
        self.expr, self.parameters, self.conditions = expr, parameters, conditions
        ranged = expr.atoms(sp.Sum, sp.Product)
        self.counts = {name for node in ranged for limits in node.args[1:] for name in limits.free_symbols}

    def at_each(self, inputs: Sequence[Array]) -> Array:
        """The values at points that broadcast. Each distinct point is worked out once."""
        if not inputs:
            return np.array([self()])
        rows, which = np.unique(np.column_stack(np.broadcast_arrays(*inputs)), axis=0, return_inverse=True)
        return np.array([self(*row) for row in rows.tolist()])[which.reshape(-1)]

    def __call__(self, *point: float) -> float:
        try:
            value = self._nearest(point, _BITS)
            return self._limit(point) if value is None else value
        except Exhausted:
            return nan

    def _nearest(self, point: Sequence[Any], precisions: Sequence[int]) -> float | None:
        for bits in precisions:
            try:
                ball = enclose(self.expr, dict(zip(self.parameters, point, strict=True)), bits)
            except Exhausted:
                raise
            except PrecisionError:
                continue
            except InputError:
                return None
            middle, radius = float(ball.mid()), float(ball.rad())
            if ball.rel_accuracy_bits() > 60 or (middle, radius) == (0, 0) or (isinf(middle) and not ball.contains(0)):
                return middle
        return None

    def _limit(self, point: Sequence[float]) -> float:
        """The float that every allowed approach gives at both distances. This is evidence, not proof."""
        for distances in _DISTANCES:
            for approaches in self._approaches(point, distances):
                values: list[float] = []
                for near in approaches:
                    if (value := self._nearest(near, _BITS[3:])) is not None:
                        values.append(value)
                    elif not values:
                        break
                if len(values) == len(approaches) > 0 and _agree(values):
                    return values[0]
        return nan

    def _approaches(self, point: Sequence[float], distances: Sequence[int]) -> Iterator[list[list[Any]]]:
        """Sets of nearby points. An infinite input moves with the others fixed, if it can."""
        if any(map(isinf, point)):
            yield [[_far(x, n) if isinf(x) else x for x in point] for n in distances]
        movable = [
            index
            for index, x in enumerate(point)
            if not isinf(x) and self.parameters[index] not in self.counts and (x == 0 or distances[0] < 10**4)
        ]
        sides = [self._sides(point, index) if index in movable else [0] for index in range(len(point))]
        directions = list(product(*sides))
        if len(directions) > _MOST_SIDES:
            directions = directions[:: len(directions) // _MOST_SIDES | 1]
        if movable:
            endless = any(map(isinf, point))
            yield [
                [
                    _far(x, n) if isinf(x) else _beside(x, side * (2 * index + 3 + 4 * turn), n * (1 + endless))
                    for index, (x, side) in enumerate(zip(point, direction, strict=True))
                ]
                for direction in directions
                for turn, n in enumerate(distances)
            ]

    def _sides(self, point: Sequence[float], index: int) -> list[int]:
        """The directions in which one input can move and still meet the conditions."""

        def allowed(side: int) -> bool:
            near = [_beside(x, side * (place == index), 1200) for place, x in enumerate(point)]
            values = {name: sp.sympify(x if isinf(x) else Fraction(x)) for name, x in zip(self.parameters, near, strict=True)}
            with suppress(TypeError):
                return not any(condition.xreplace(values) == sp.false for condition in self.conditions)
            return False

        return [side for side in (1, -1) if allowed(side)] or [0]


def _power_of_two(factor: int, n: int) -> Any:
    if abs(n) < 10**4:
        return factor * Fraction(2) ** n
    return sp.Mul(factor, sp.Pow(2, n, evaluate=False), evaluate=False)


def _far(x: float, n: int) -> Any:
    return _power_of_two(int(copysign(1, x)), n)


def _beside(x: float, step: int, n: int) -> Any:
    if step == 0:
        return x
    return _power_of_two(step, -n) if x == 0 else Fraction(x) + _power_of_two(step, -n)


def _agree(values: Sequence[float]) -> bool:
    low, high = min(values), max(values)
    return low == high or high - low <= ulp(low) < inf
