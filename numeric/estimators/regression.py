"""Poisson models for a rate that changes with one variable x: constant, additive and multiplicative.

At each maximum the fitted events add up to those observed. That fixes one parameter, so each fit is one root.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.estimators.arithmetic import (
    Number,
    around,
    chi_square_p,
    exp,
    is_exact,
    solve,
    sqrt,
    times_log,
)
from numeric.estimators.inputs import (
    MAX_EXACT_FIT,
    Values,
    amounts,
    counts,
    groups,
    in_group,
    numbers,
    positive,
    warn,
    within_limit,
)
from numeric.estimators.poisson import observed
from numeric.estimators.result import Estimate, stacked
from numeric.files.numbers import reject, shown

_NOISE = 1e-13  # Rounding error in a float64 score, for each event.
_STEEPEST = 600  # The largest log rate ratio across the data that is searched; exp overflows soon after.


def rate_models(
    events: Values,
    x: Values,
    person_time: Values = None,
    *,
    accumulated: bool = False,
    group: Values = None,
    per: Values = 1,
    exact: bool = False,
) -> Estimate:
    """Fit the rate as `intercept`, as `intercept + slope x` and as `intercept exp(slope x)`.

    Each row has the events in some `person_time` spent at x. With `accumulated`, it has instead the events
    that one person gathered from 0 up to x, such as mutations by a father's age.
    """
    unit = positive(per, "per", exact)
    if accumulated:
        if person_time is not None:
            raise InputError("accumulated counts take no person-time: it is the age x itself")
        d = counts(events, "events", exact)
        x = y = amounts(x, "x", exact, len(d))
    else:
        d, y = observed(events, person_time, exact)
        x = numbers(x, "x", exact, len(d))
    within_limit(len(d), MAX_EXACT_FIT, "rows in a fit", exact)
    reject(y == 0, "there is no time at risk")
    tables = {}
    for label, rows in groups(group, len(d)).items():
        if not d[rows].any() or np.all(x[rows] == x[rows][0]):
            raise InputError(f"a slope{in_group(label)} needs some events, and at least two values of x")
        tables[label] = _compare(_Data(d[rows], x[rows], y[rows], accumulated), unit, label)
    table = stacked(tables)
    table.conventions = [
        "Events are Poisson. The rate is intercept (constant), intercept + slope x (additive) or "
        f"intercept exp(slope x) (multiplicative), per {shown(unit)} of person-time.",
        *(["A row's mean count is the integral of the rate from 0 to its x."] * accumulated),
        "Standard errors are from the expected information. The log likelihood is sum(D log(mean) - mean).",
        "The statistic is twice the log likelihood ratio to the constant rate, taken as chi-square on 1 df.",
    ]
    return table


@dataclass
class _Data:
    d: np.ndarray
    x: np.ndarray
    y: np.ndarray
    accumulated: bool

    @property
    def mean_x(self) -> np.ndarray:
        return self.x / 2 if self.accumulated else self.x

    @property
    def trend(self) -> Number:
        """Both models' score for the slope at 0, apart from a positive factor."""
        x = self.mean_x - self.mean_x[0]
        return (self.d * x).sum() * self.y.sum() - self.d.sum() * (self.y * x).sum()

    def tilted(self, slope: Number) -> tuple[np.ndarray, np.ndarray, Number]:
        """Each row's person-time weighted by exp(slope (x - origin)), its mean x, and the origin."""
        if slope == 0:
            return self.y, self.mean_x, slope
        if not self.accumulated:
            # In floats, counting from the heavy end keeps the exponential from overflowing.
            origin = self.x.max() if is_exact(slope) or slope > 0 else self.x.min()
            return self.y * exp((self.x - origin) * slope), self.x, origin
        z = self.x * slope
        if is_exact(slope):
            grown = exp(z) - 1
            return grown / slope, self.x * exp(z) / grown - 1 / slope, 0
        from scipy.special import exprel, hyp1f1  # They keep their digits as z tends to 0.

        return self.x * exprel(z), self.x * hyp1f1(2, 3, z) / (2 * exprel(z)), 0


@dataclass
class _Fit:
    intercept: Number
    slope: Number
    means: np.ndarray
    gradients: tuple[np.ndarray, np.ndarray] | None  # Of the means; None at the edge of what is allowed.

    def standard_errors(self) -> tuple[Number, Number]:
        if self.gradients is None:
            return math.nan, math.nan
        u, v = self.gradients
        base = (u * u / self.means).sum()
        shift = (u * v / self.means).sum() / base
        slope_variance = 1 / ((v - u * shift) ** 2 / self.means).sum()
        return sqrt(1 / base + shift**2 * slope_variance), sqrt(slope_variance)


def _additive(data: _Data, label: Any) -> _Fit:
    """The rate is a mixture of two ramps, each 0 at one end of x, so it is nowhere negative in the data."""
    d, x, y = data.d, data.mean_x, data.y
    low, high, total = x.min(), x.max(), d.sum()
    down, up = total / (y * (high - x)).sum(), total / (y * (x - low)).sum()
    falling, rising = down * (high - x), up * (x - low)

    def score(share: Number) -> Number:
        return (d * (rising - falling))[d > 0].dot(1 / (falling + (rising - falling) * share)[d > 0])

    ends = [0 * total, 0 * total + 1]
    pinned = None
    for end, sign, ramp in ((0, 1, falling), (1, -1, rising)):
        if np.any(ramp[d > 0] == 0):  # The score is infinite here, so the bracket starts just inside.
            step = 1 / (2 * total)
            ends[end] += sign * step
        elif sign * score(ends[end]) <= (0 if is_exact(d) else _NOISE * total):
            pinned = ends[end]
    if pinned is not None:
        warn(f"the additive rate{in_group(label)} is 0 at one end of x: it has no standard errors or p value")
        share = pinned
    else:
        share = down / (up + down) if data.trend == 0 else solve(score, *ends)
    slope = up * share - down * (1 - share)
    intercept = down * (1 - share) * high - up * share * low
    means = y * (falling * (1 - share) + rising * share)
    return _Fit(intercept, slope, means, (y, y * x) if pinned is None else None)


def _multiplicative(data: _Data, label: Any) -> _Fit | None:
    d, total = data.d, data.d.sum()

    def score(slope: Number, of: _Data = data) -> Number:
        weights, x, origin = of.tilted(slope)
        return (of.d * (x - origin)).sum() - of.d.sum() * (weights * (x - origin)).sum() / weights.sum()

    slope = 0 * total
    if data.trend != 0:
        floats = _Data(d.astype(float), data.x.astype(float), data.y.astype(float), data.accumulated)
        reach = math.copysign(1 / np.ptp(floats.x), data.trend)
        span = floats.x.max() if data.accumulated else np.ptp(floats.x)
        while score(reach, floats) * reach > -_NOISE * float(total):
            reach *= 2
            if abs(reach) * span > _STEEPEST:
                warn(f"the multiplicative model{in_group(label)} has no estimate: its slope runs away")
                return None
        if score(0.0, floats) * reach > 0:
            slope = solve(lambda slope: score(slope, floats), *sorted((0.0, reach)))
        if is_exact(d):
            slope = solve(score, *around(float(slope)))
    weights, x, origin = data.tilted(slope)
    scale = total / weights.sum()
    intercept, means = scale * exp(0 * total - slope * origin), weights * scale
    return _Fit(intercept, slope, means, (means, means * x))


def _compare(data: _Data, unit: Number, label: Any) -> Estimate:
    d, total = data.d, data.d.sum()
    rate = total / data.y.sum()
    base = times_log(d, data.y * rate).sum() - total
    blank = dict.fromkeys(("intercept", "intercept_se", "slope", "slope_se"), math.nan)
    blank |= dict.fromkeys(("log_likelihood", "statistic", "p_value"), math.nan)
    constant = {"intercept": rate * unit, "intercept_se": rate * unit / sqrt(total), "log_likelihood": base}
    rows = [{"model": "constant"} | blank | constant]
    for model, fit in (
        ("additive", _additive(data, label)),
        ("multiplicative", _multiplicative(data, label)),
    ):
        row: dict[str, Any] = {"model": model} | blank
        if fit is not None:
            first, second = fit.standard_errors()
            # The multiplicative fit's gradient is for the log of its intercept, and `per` spares its slope.
            first_unit, slope_unit = (unit, unit) if model == "additive" else (unit * fit.intercept, 1)
            gain = 0 * total if data.trend == 0 else times_log(d, fit.means / (data.y * rate)).sum()
            gain = gain if is_exact(d) else max(gain, 0.0)
            row |= {"intercept": fit.intercept * unit, "intercept_se": first * first_unit}
            row |= {"slope": fit.slope * slope_unit, "slope_se": second * slope_unit}
            row |= {"log_likelihood": base + gain, "statistic": 2 * gain}
            row["p_value"] = math.nan if fit.gradients is None else chi_square_p(2 * gain, 1)
        rows.append(row)
    return Estimate.of_rows(rows, is_exact(d))
