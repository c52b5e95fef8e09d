"""A costly function of one long array, as a table of short polynomials.

A cell is all the floats that share their leading bits, so a shift finds it. Its polynomial interpolates the
function at seven near-Chebyshev nodes, and is then cut to the lowest degree that serves. Of the allowed
error, A (1 + κ) ulp with A >= 8:

    0.66   the nodes, held to 0.3 of it and magnified by a Lebesgue constant below 2.2
    0.2    the Chebyshev terms that are dropped. The last is always dropped, and stands for the series' tail.
    0.14   rounding, which is one addition: the function changes by at most 1/16 of itself across a cell

A cell that cannot keep to this holds nan.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from numeric.backends.float64.operations import DOUBLE, roundoff
from numeric.backends.float64.special import Array
from numeric.backends.float64.survey import Survey

NODE_SHARE = 0.3
_DROPPED_SHARE = 0.2
_POINTS_A_CELL = 128
_MOST_CELLS = 2**14
_MANTISSA_BITS = 52
# Multiples of 1/256, so that each node is a float.
NODES = np.round(128 * (1 - np.cos(np.pi * np.arange(7) / 6))) / 256
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, len(NODES) - 1))
_TO_POWERS = np.array(
    [
        np.pad(chebyshev.Chebyshev.basis(n, domain=[0, 1]).convert(kind=np.polynomial.Polynomial).coef, (0, 6 - n))
        for n in range(7)
    ]
).T


class Table:
    """`sources` are surveys of one sample, each with the gaps in which it is good enough for a node."""

    def __init__(self, sources: Sequence[tuple[Survey, Any]], size: int, allowance: float) -> None:
        edges = self._lay_out(sources[0][0].points, min(size // _POINTS_A_CELL, _MOST_CELLS))
        values, condition = _at_nodes(sources, edges)
        centre = values[len(NODES) // 2]
        series = _TO_CHEBYSHEV @ (values - centre)
        change = abs(series[1]) * 2 + abs(series[2])
        # A nearly flat cell is left out, or rounding could lift a probability above 1.
        steady = (change <= abs(centre) / 16) & ((change > abs(centre) * 2.0**-40) | (change == 0))
        steady &= (abs(centre) > 1e-290) | (values == 0).all(axis=0)
        tolerance = _DROPPED_SHARE * allowance * roundoff(DOUBLE) * (1 + condition) * abs(centre) * (15 / 16)
        dropped = np.zeros_like(centre)
        terms, usable = len(NODES), steady
        while terms > 2:
            dropped += abs(series[terms - 1])
            still = steady & (dropped <= tolerance)
            if terms < len(NODES) and np.count_nonzero(still) < 0.9 * np.count_nonzero(usable):
                break
            terms, usable = terms - 1, still
        powers = _TO_POWERS[:terms, :terms] @ series[:terms]
        powers[0] = np.where(usable, powers[0] + centre, np.nan)
        # The polynomial's variable is the float's low bits as a whole number. Guard cells stand at both ends.
        scaled = powers * 2.0 ** (-self._shift * np.arange(terms))[:, None]
        self._coefficients = np.pad(scaled[::-1], ((0, 0), (1, 1)), constant_values=np.nan)
        self.useful = 2 * np.count_nonzero(usable) > usable.size

    def _lay_out(self, points: Array, most_cells: int) -> Array:
        """The edges of cells over all but the smallest few of the positive sample."""
        points = points[(points > 1e-290) & (points < 1e290)]
        ends = points[[points.size // 64, -1]] if points.size else np.ones(2)
        low, high = ends.view(np.int64).tolist()
        self._shift = min(max(((high - low) // most_cells).bit_length(), 16), _MANTISSA_BITS)
        self._first = low >> self._shift
        return (np.arange(self._first, (high >> self._shift) + 2) << self._shift).view(DOUBLE)

    def __call__(self, x: Array, out: Array) -> None:
        bits = x.view(np.int64)
        cell = bits >> self._shift
        cell -= self._first - 1
        offset = (bits & ((1 << self._shift) - 1)).astype(DOUBLE)
        highest, *others = self._coefficients
        highest.take(cell, out=out, mode="clip")
        gathered = np.empty_like(offset)
        for coefficients in others:
            out *= offset
            out += coefficients.take(cell, out=gathered, mode="clip")


def _at_nodes(sources: Sequence[tuple[Survey, Any]], edges: Array) -> tuple[Array, Array]:
    """Each cell's values, as a column, from the first source that is trusted across it; and its κ."""
    points = sources[0][0].points
    first = np.searchsorted(points, edges[:-1], side="right") - 1
    beyond = np.searchsorted(points, edges[1:])
    waiting = (first >= 0) & (beyond < points.size)
    first, beyond = first * waiting, np.where(waiting, beyond, 1)
    values, condition = np.full((len(NODES), waiting.size), np.nan), np.zeros(waiting.size)
    for survey, gaps in sources:
        faults = np.append(0, np.cumsum(~gaps))
        cells = np.flatnonzero(waiting & (faults[beyond] == faults[first]))
        if cells.size:
            low, width = edges[cells], edges[cells + 1] - edges[cells]
            for row, node in zip(values, NODES, strict=True):
                row[cells] = survey.run(low + node * width)
            least = survey.least_condition
            condition[cells] = np.minimum(least[first[cells]], least[beyond[cells] - 1])
            waiting[cells] = False
    return values, condition
