"""The actuarial life table and, beside it, the modified one that goes through rates."""

import math
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.estimators.arithmetic import exp, in_mode, previous, ratio
from numeric.estimators.bands import band_limits
from numeric.estimators.curve import Confidence, Curve
from numeric.estimators.follow_up import follow_up
from numeric.estimators.inputs import (
    MAX_EXACT_STEPS,
    Values,
    column,
    counts,
    groups,
    in_group,
    warn,
    whole,
    within_limit,
)
from numeric.estimators.result import Estimate, stacked
from numeric.estimators.risk_sets import Tally
from numeric.estimators.splitting import band_edges
from numeric.files.numbers import reject, shown


def life_table(
    time: Values,
    event: Values = None,
    *,
    bands: Values,
    group: Values = None,
    count: Values = None,
    event_value: Any = None,
    level: Values = 0.95,
    limits: str = "log-log",
    exact: bool = False,
) -> Estimate:
    """The life table of individual records, over the bands [start, end) with the given edges."""
    confidence = Confidence.of(level, limits, exact)
    records, edges = follow_up(time, event, None, count, event_value, exact), band_edges(bands, exact)
    if edges[0] != 0:
        raise InputError(f"the bands of a life table must start at 0, not at {shown(edges[0])}")
    tables = {}
    for label, rows in groups(group, len(records)).items():
        part = records[rows]
        remaining = Tally(part.time, part.count).from_on(edges)
        events = np.diff(Tally(part.time, part.count, part.event).before(edges))
        lost = -np.diff(remaining) - events
        if later := part.people[part.event].sum() - events.sum():
            warn(f"{later} events{in_group(label)} come at or after the last edge, and are in no band")
        n, d, losses = (in_mode(values, exact) for values in (remaining[:-1], events, lost))
        tables[label] = _table(edges[:-1], edges[1:], n, d, losses, confidence)
    table = stacked(tables)
    table.conventions.append(
        "A band is [start, end): an exit on an edge belongs to the band that starts there."
    )
    return table


def life_table_from_counts(
    at_risk: Values,
    events: Values,
    lost: Values,
    *,
    start: Values = None,
    end: Values = None,
    group: Values = None,
    level: Values = 0.95,
    limits: str = "log-log",
    exact: bool = False,
) -> Estimate:
    """The life table of counts by band. `at_risk` is a column, or the one number who start the first band."""
    confidence = Confidence.of(level, limits, exact)
    d = counts(events, "events", exact)
    losses, n = counts(lost, "lost", exact, len(d)), counts(at_risk, "at risk", exact, len(d))
    members, expected = groups(group, len(d)), n.copy()
    if start is None and end is not None:
        raise InputError("the ends of the bands need their starts")
    position = np.zeros(len(d), int)
    for rows in members.values():
        position[rows] = np.arange(len(d[rows]))
        expected[rows] = n[rows][0] - previous(np.cumsum((d + losses)[rows]), 0)
    if np.ndim(at_risk) == 0:
        n = expected
    reject(d + losses > n, "{} events and {} lost are more than the {} at risk", d, losses, n)
    reject(n != expected, "{} are at risk, but the bands before leave {}", n, expected)
    if start is None:
        low, rule = in_mode(position, exact), "Each band is one unit of time wide, from 0."
        high = low + 1
    else:
        low, high, rule = band_limits(column(start, "start", len(d)), end, len(d), exact, members)
    parts = {
        label: (low[rows], high[rows], n[rows], d[rows], losses[rows]) for label, rows in members.items()
    }
    table = stacked({label: _table(*part, confidence) for label, part in parts.items()})
    table.conventions.append(rule)
    return table


def _table(
    start: np.ndarray, end: np.ndarray, n: np.ndarray, d: np.ndarray, lost: np.ndarray, confidence: Confidence
) -> Estimate:
    within_limit(len(n), MAX_EXACT_STEPS, "bands", confidence.exact)
    curve = Curve(n - lost / 2, d, confidence)
    unknown = (n == 0) & (curve.survival != 0)
    mean_size = n - (d + lost) / 2
    person_time = np.where(end == math.inf, math.nan, end - start) * mean_size
    cumulative = np.cumsum(ratio(d, mean_size))  # The rate times the width, in which the width cancels.

    def known(values: np.ndarray) -> np.ndarray:
        return np.where(unknown, math.nan, values)

    columns = {
        "start": start,
        "end": end,
        "at_risk": whole(n),
        "events": whole(d),
        "lost": whole(lost),
        "effective_at_risk": curve.n,
        "band_risk": ratio(d, curve.n),
        "survival": known(curve.survival),
        "survival_se": lambda: known(curve.survival_se),
        "survival_lower": lambda: known(curve.survival_limit(-1)),
        "survival_upper": lambda: known(curve.survival_limit(1)),
        "person_time": person_time,
        "rate": ratio(d, person_time),
        "cumulative_hazard": cumulative,
        "modified_survival": exp(-cumulative),
    }
    conventions = [
        "survival: actuarial, to the end of the band; the lost count as at risk for half of it, N - L/2.",
        f"Survival has Greenwood's standard error and {confidence}.",
        "modified_survival: exp(-sum(rate * width)), with person-time (N - D/2 - L/2) * width.",
    ]
    return Estimate(columns, conventions, exact=confidence.exact)
