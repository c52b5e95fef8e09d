"""The last resort: one point at a time, on the certified path."""

from collections.abc import Sequence
from math import inf, nan

import numpy as np
from flint import arb

from numeric.backends.ball.arithmetic import Real
from numeric.backends.float64.special import Array
from numeric.certified import Evaluator
from numeric.errors import InputError, PrecisionError
from numeric.exact import exact

_FIRST_BITS = 128


def certified_at_each(evaluator: Evaluator, inputs: Sequence[Array]) -> Array:
    """The value or limit at points that broadcast, or nan. Each distinct point is worked out once."""
    if not inputs:
        return np.array([_certified(evaluator, [])])
    rows, which = np.unique(np.column_stack(np.broadcast_arrays(*inputs)), axis=0, return_inverse=True)
    return np.array([_certified(evaluator, row) for row in rows.tolist()])[which.reshape(-1)]


def _certified(evaluator: Evaluator, point: Sequence[float]) -> float:
    try:
        return evaluator.decide([exact(value) for value in point], _as_float, _FIRST_BITS)[0][0]
    except (InputError, PrecisionError):
        return nan


def _as_float(number: Real) -> tuple[float] | None:
    """A float within an ulp of every number in the ball. It is boxed, since 0.0 would read as no answer."""
    ball = arb(number)
    middle, radius = float(ball.mid()), float(ball.rad())
    if ball.rel_accuracy_bits() > 60 or middle == radius == 0 or float(ball.abs_lower()) == inf:
        return (middle,)
    return None
