"""A rate from events and person-time, with its limits and likelihood."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial

import numpy as np

from numeric.errors import InputError
from numeric.estimators.arithmetic import (
    Number,
    exp,
    expm1,
    gamma_quantile,
    normal_quantile,
    ratio,
    solve,
    sqrt,
    times_log,
)
from numeric.estimators.inputs import (
    MAX_EXACT_STEPS,
    Values,
    amounts,
    counts,
    groups,
    option,
    percent,
    positive,
    probability,
    whole,
    within_limit,
)
from numeric.estimators.result import Column, Estimate
from numeric.files.numbers import reject, shown

SUPPORT = "1.353"  # Clayton and Hills's cut-off for the log likelihood ratio.


def rates(
    events: Values,
    person_time: Values,
    *,
    group: Values = None,
    per: Values = 1,
    level: Values = 0.95,
    support: Values = SUPPORT,
    exact: bool = False,
) -> Estimate:
    """The rate of each row, or of each group's totals, in events `per` so much person-time."""
    d, y = observed(events, person_time, exact)
    labels: dict[str, Column] = {}
    if group is not None:
        members = groups(group, len(d))
        d, y = (
            np.array([values[rows].sum() for rows in members.values()], values.dtype) for values in (d, y)
        )
        labels["group"] = np.fromiter(members, object)
    return rate_table(labels, d, y, per, level, support, exact)


def observed(events: Values, person_time: Values, exact: bool) -> tuple[np.ndarray, np.ndarray]:
    d = counts(events, "events", exact)
    y = amounts(person_time, "person-time", exact, len(d))
    reject((y == 0) & (d > 0), "{} events but no person-time", d)
    return d, y


def likelihood_drop(level: Fraction, exact: bool) -> Number:
    """How far the log likelihood falls at the ends of its confidence interval."""
    return normal_quantile(level, exact) ** 2 / 2


def likelihood_conventions(level: Fraction, cut_off: Number) -> str:
    return (
        f"The {percent(level)} likelihood limits are where the log likelihood has fallen by "
        f"{likelihood_drop(level, False):.4f}; for the supported range it falls by {shown(cut_off)}."
    )


def rate_table(
    labels: dict[str, Column],
    d: np.ndarray,
    y: np.ndarray,
    per: Values,
    level: Values,
    support: Values,
    exact: bool,
) -> Estimate:
    within_limit(len(d), MAX_EXACT_STEPS, "rates", exact)
    confidence, unit = probability(level, "the confidence level"), positive(per, "per", exact)
    cut_off, drop = positive(support, "the cut-off", exact), likelihood_drop(confidence, exact)
    tail = (1 - confidence) / 2

    def as_rate(mean: Callable[[Number], Number]) -> Column:
        return lambda: ratio(np.array(list(map(cache(mean), d)), d.dtype) * unit, y)

    columns: dict[str, Column] = {
        "events": whole(d),
        "person_time": y,
        "rate": ratio(d * unit, y),
        "rate_se": as_rate(sqrt),
        "exact_lower": as_rate(lambda count: gamma_quantile(count, 1 - tail)),
        "exact_upper": as_rate(lambda count: gamma_quantile(count + 1, tail)),
        "likelihood_lower": as_rate(partial(_mean_at_drop, drop, -1)),
        "likelihood_upper": as_rate(partial(_mean_at_drop, drop, 1)),
        "supported_lower": as_rate(partial(_mean_at_drop, cut_off, -1)),
        "supported_upper": as_rate(partial(_mean_at_drop, cut_off, 1)),
    }
    conventions = [
        f"Rates are events per {shown(unit)} of person-time, and the events are taken as Poisson.",
        f"The exact {percent(confidence)} limits leave {percent(tail)} in each tail (Garwood).",
        likelihood_conventions(confidence, cut_off),
    ]
    return Estimate(labels | columns, conventions, exact=exact)


def _mean_at_drop(drop: Number, side: int, count: Number) -> Number:
    """The Poisson mean, below or above the count, at which the log likelihood has fallen by `drop`."""
    if count == 0:
        return count if side < 0 else drop
    excess = drop / count
    # In u = log(mean/count) the equation keeps its digits for large counts, where Lambert W loses them.
    far = side * (2 + excess)
    return count * exp(solve(lambda u: expm1(u) - u - excess, *((far, 0) if side < 0 else (0, far))))


def rate_likelihood(events: Values, person_time: Values, at: Values, *, exact: bool = False) -> Estimate:
    """D log(rate) - rate Y for the totals D and Y, at each rate in `at`, and that less its maximum."""
    d, y = (values.sum(keepdims=True) for values in observed(events, person_time, exact))
    rate = option(at, "the rates", exact)
    if np.any(rate <= 0) or y[0] == 0:
        raise InputError("the rates and the person-time must be above 0")
    columns = {
        "rate": rate,
        "log_likelihood": times_log(d, rate) - rate * y,
        "log_likelihood_ratio": times_log(d, ratio(rate * y, d, math.inf)) - (rate * y - d),
    }
    return Estimate(columns, ["The log likelihood is D log(rate) - rate Y, without constants."], exact=exact)
