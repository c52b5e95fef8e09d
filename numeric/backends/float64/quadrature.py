"""Definite integrals at many points at once, by adaptive Clenshaw-Curtis rules in log u.

In log u, power laws at 0 and infinity decay exponentially, and every scale looks alike. The error is
estimated from the embedded rule, and not proved. Where the estimate is too large the result is nan.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from numeric.backends.float64 import functions as f
from numeric.backends.float64 import operations as op
from numeric.backends.float64.audit import Audit
from numeric.backends.float64.program import Program
from numeric.backends.float64.series import ALLOWED, at_points
from numeric.backends.float64.special import WIDE, Array

_TOLERANCE = ALLOWED * op.roundoff(WIDE)
_PANEL_TOLERANCE = max(_TOLERANCE / 64, 2 * op.roundoff(WIDE))
_FAR = np.finfo(WIDE).max ** WIDE(0.25)
_MOST_ROUNDS = 80
_MOST_PANELS = 2**14
_RANGES_AT_ONCE = 32
_STEEP = [op.FUNCTIONS[function] for function in (sp.exp, sp.erf, sp.tanh, sp.cosh, f.Expm1, f.Erfc)]


def integral(integrand: Program) -> op.Operation:
    """The operation on `(lower, upper, *parameters)`."""

    def function(lower: Array, upper: Array, *parameters: Array) -> Array:
        shape = np.broadcast(lower, upper, *parameters).shape
        if shape and not any(value.ndim for value in (lower, *parameters)) and np.all(upper >= lower):
            # Only the upper end varies, so each integral is the one before and a short piece more.
            ends, which = np.unique(upper, return_inverse=True)
            pieces = _integrate(integrand, np.append(lower, ends[:-1]), ends, parameters)
            value, error = (np.cumsum(part)[which.reshape(shape)] for part in pieces)
        else:
            lower, upper = (np.broadcast_to(end, shape).ravel() for end in (lower, upper))
            flat = [np.broadcast_to(value, shape).ravel() if value.ndim else value for value in parameters]
            value, error = (part.reshape(shape) for part in _integrate(integrand, lower, upper, flat))
        return np.where(error <= _TOLERANCE * abs(value), value, np.nan)

    return op.Operation(function, error=ALLOWED, crosses=True, precision=WIDE)


def _integrate(integrand: Program, lower: Array, upper: Array, parameters: Sequence[Array]) -> Array:
    """The integrals and their errors, as two rows. Negative and positive u are taken apart."""
    result = np.where(np.isnan(lower) | np.isnan(upper), np.nan, np.zeros((2, lower.size), WIDE))
    for side in (1, -1):
        start, stop = np.sort(np.maximum([side * lower, side * upper], 0), axis=0)
        short = (start < stop) & (stop <= start * (1 + 2.0**-6))
        long = np.flatnonzero((start < stop) & ~short)
        batches = [
            (batch, 32) for batch in np.split(long, range(_RANGES_AT_ONCE, long.size, _RANGES_AT_ONCE))
        ]
        for rows, order in [(np.flatnonzero(short), 8), *batches]:
            if rows.size:
                half_line = _HalfLine(integrand, side, at_points(parameters, rows))
                result[:, rows] += half_line.integrate(start[rows], stop[rows], order)
    result[0] *= np.where(upper < lower, -1, 1)
    return result


class _HalfLine:
    """Integrals of f(side u) over ranges of u >= 0."""

    def __init__(self, integrand: Program, side: int, parameters: Sequence[Array]) -> None:
        self.integrand, self.side, self.parameters = integrand, side, parameters

    def _sample(self, u: Array, rows: Any) -> Audit:
        inputs = [self.side * u, *at_points(self.parameters, rows[:, None])]
        return Audit(self.integrand, inputs, WIDE, thorough=True)

    def integrate(self, start: Array, stop: Array, order: int) -> Array:
        low = np.where(start == 0, np.minimum(stop, 1) / _FAR, start)
        high = np.where(np.isinf(stop), np.maximum(start, 1) * _FAR, stop)
        result = self._tail(low, start == 0, _FAR) + self._tail(high, np.isinf(stop), 1 / _FAR)
        rows = np.flatnonzero(np.isfinite(result[0]))
        low, high = low[rows], high[rows]
        for _ in range(_MOST_ROUNDS):
            if not rows.size or rows.size > _MOST_PANELS:
                break
            value, estimate, rounding = self._panels(low, high, rows, order)
            scale = abs(result[0])
            np.add.at(scale, rows, abs(value))
            done = ~(estimate > _PANEL_TOLERANCE * scale[rows] + 4 * rounding)
            np.add.at(result[0], rows[done], value[done])
            np.add.at(result[1], rows[done], (estimate + rounding)[done])
            rows, low, high = rows[~done], low[~done], high[~done]
            middle = low * np.sqrt(high / low)
            rows, low, high = np.tile(rows, 2), np.append(low, middle), np.append(middle, high)
        result[:, rows] = np.nan
        return result

    def _tail(self, edge: Array, open_end: Any, inward: Any) -> Array:
        """What lies beyond `edge`, if the integrand follows a power law there."""
        result = np.zeros((2, edge.size), WIDE)
        if (rows := np.flatnonzero(open_end)).size:
            u = edge[rows, None] * inward ** (np.arange(3, dtype=WIDE) / 8)
            audit = self._sample(u, rows)
            outer, middle, inner = (u * audit.unclamped + 0 * audit.error).T
            rates = np.log([middle / outer, inner / middle]) / abs(np.log(inward) / 8)
            diverges = (rates <= op.roundoff(WIDE) / 8).all(axis=0)
            value = np.where(diverges, outer * np.inf, outer / rates[0])
            error = np.where(diverges, 0, abs(value - outer / rates[1]))
            result[:, rows] = np.where(outer == 0, 0, [value, error])
        return result

    def _panels(self, low: Array, high: Array, rows: Any, order: int) -> tuple[Array, Array, Array]:
        """Each panel's integral, the error of the rule, and the error of rounding."""
        nodes, weights = _rule(order)
        width = np.log1p((high - low) / low)
        u = low[:, None] * np.exp(width[:, None] * nodes)
        u[:, -1] = high
        audit = self._sample(u, rows)
        samples = u * audit.value * width[:, None]
        value = samples @ weights
        estimate = abs(value - samples[:, ::2] @ _rule(order // 2)[1])
        # Samples can straddle a peak or a jump, and so agree on a wrong value.
        estimate = np.where(_has_jump(audit), np.maximum(estimate, abs(samples).max(axis=1)), estimate)
        unresolved = _may_hide_peak(audit) | ((width > 128) & (low < 1e308) & (high > 1e-308))
        rounding = (u * audit.absolute_error * width[:, None]) @ weights
        return value, np.where(unresolved, np.inf, estimate), rounding


def _changes_sign(samples: Array) -> Any:
    return (samples.min(axis=-1) < 0) & (samples.max(axis=-1) > 0) if samples.ndim else False


def _has_jump(audit: Audit) -> Any:
    found: Any = False
    for _, step in audit.steps():
        if step.operation is op.BY_SIGN and (selector := audit.values[step.args[0]]).ndim:
            found = found | (np.ptp(np.sign(selector), axis=-1) > 0)
    return found


def _may_hide_peak(audit: Audit) -> Any:
    """Where something turns or crosses zero, while the argument of a steep function moves far."""
    turns: Any = False
    moves_far: Any = False
    for slot, step in audit.steps():
        if step.operation.crosses:
            turns = turns | _changes_sign(audit.values[slot])
        if step.operation in _STEEP and (argument := audit.values[step.args[0]]).ndim == 2:
            moves_far = moves_far | (np.ptp(argument, axis=-1) > 16)
            turns = turns | (argument.max(axis=-1) > argument[:, [0, -1]].max(axis=-1) + 1)
    return turns & moves_far


@cache
def _rule(order: int) -> tuple[Array, Array]:
    """Clenshaw-Curtis nodes and weights on [0, 1]."""
    angles = np.arccos(WIDE(-1)) * np.arange(order + 1) / order
    k = np.arange(1, order // 2 + 1, dtype=WIDE)
    coefficients = np.where(2 * k == order, 1, 2) / (4 * k * k - 1)
    weights = (1 - np.cos(2 * np.outer(angles, k)) @ coefficients) / order
    weights[[0, -1]] /= 2
    return np.sin(angles / 2) ** 2, weights
