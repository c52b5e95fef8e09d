"""Spares a long array the audit of every point, when it is the only input that varies.

The audit runs on a sorted sample of the array. The gap between two neighbours is trusted if both pass and
no step can cross zero between them, since a bound that holds at both ends then varies slowly across it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from numeric.backends.float64.audit import Audit
from numeric.backends.float64.operations import DOUBLE
from numeric.backends.float64.special import Array

_SAMPLE_SIZE = 1024
_MOST_RANGES = 4
_WIDEST_RATIO = 16

Ranges = list[tuple[float, float]]


def sample(values: Array) -> Array:
    picked = np.asarray(values.flat[:: max(1, values.size // _SAMPLE_SIZE) | 1], DOUBLE)
    return np.sort(picked[~np.isnan(picked)])


def trusted_gaps(audit: Audit, points: Array, allowance: float) -> Any:
    """For each gap between the sorted points, whether the audit speaks for all of it."""
    passed = np.broadcast_to(audit.within(allowance), points.shape)
    return passed[1:] & passed[:-1] & smooth_gaps(audit, points)


def smooth_gaps(audit: Audit, points: Array) -> Any:
    """The gaps that are narrow, and in which no step can reach zero."""
    ratio = np.where(points[1:] == points[:-1], 1, points[1:] / points[:-1])
    spread = abs(np.log(ratio))
    smooth = spread < np.log(_WIDEST_RATIO)
    for slot, step in audit.steps():
        if step.operation.crosses and audit.values[slot].ndim:
            # How far its arguments can move the step, as a share of its own size.
            reach = sum(
                _larger(abs(elasticity), points) * np.fmax(spread, abs(np.diff(np.log(abs(audit.values[arg])))))
                for arg, elasticity in zip(step.args, audit.elasticities(slot), strict=True)
                if audit.values[arg].ndim
            )
            signs = np.sign(audit.values[slot])
            smooth &= ~(reach > 0.5) & ~(signs[1:] * signs[:-1] < 0)
    return smooth


def flat_gaps(fast: Array, true: Array) -> Any:
    """The gaps in a tail so far out that the result no longer changes, and the fast run has it right."""
    return (fast[1:] == fast[:-1]) & (fast[1:] == true[1:]) & (fast[1:] == true[:-1])


def as_ranges(points: Array, gaps: Any) -> Ranges:
    """The longest runs of trusted gaps."""
    edges = np.flatnonzero(np.diff(gaps, prepend=False, append=False)).reshape(-1, 2)
    longest = sorted(edges.tolist(), key=lambda run: run[0] - run[1])[:_MOST_RANGES]
    return [(points[first], points[last]) for first, last in longest]


def inside(values: Array, ranges: Sequence[tuple[float, float]]) -> Any:
    masks = [(values >= low) & (values <= high) for low, high in ranges]
    return np.logical_or.reduce(masks) if len(masks) > 1 else masks[0]


def _larger(values: Any, points: Array) -> Array:
    """The larger of the values at the two ends of each gap."""
    values = np.broadcast_to(values, points.shape)
    return np.maximum(values[1:], values[:-1])
