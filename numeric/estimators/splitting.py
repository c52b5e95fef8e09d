"""Person-time and events, split over bands of time and between exposure states."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.estimators.arithmetic import in_mode
from numeric.estimators.follow_up import FollowUp, follow_up
from numeric.estimators.inputs import Values, column, groups, in_group, increasing, numbers, warn
from numeric.estimators.poisson import SUPPORT, rate_table
from numeric.estimators.result import Column, Estimate, stacked
from numeric.files.numbers import is_missing, shown


def person_time(
    time: Values,
    event: Values = None,
    entry: Values = None,
    *,
    bands: Values = None,
    group: Values = None,
    exposed_from: Values = None,
    count: Values = None,
    event_value: Any = None,
    per: Values = 1,
    level: Values = 0.95,
    support: Values = SUPPORT,
    exact: bool = False,
) -> Estimate:
    """Events, person-time and rates in each band. `bands` are the edges, and the last may be infinite.

    An exposure that changes is given as several records with a `group` each, or by `exposed_from`: the time
    at which each person became exposed, missing for never. The summary has the totals over the bands.
    """
    records = follow_up(time, event, entry, count, event_value, exact)
    edges = band_edges([0, math.inf] if bands is None else bands, exact)
    switch = None if exposed_from is None else _switch_times(exposed_from, records)

    def banded(part: FollowUp, label: Any) -> Estimate:
        d, y = _split(part, edges, label)
        labels: dict[str, Column] = {"start": edges[:-1], "end": edges[1:]}
        table = rate_table(labels, d, y, per, level, support, exact)
        if len(d) > 1:
            table.summary = rate_table(
                {}, d.sum(keepdims=True), y.sum(keepdims=True), per, level, support, exact
            )
        return table

    def of_group(rows: np.ndarray | slice, label: Any) -> Estimate:
        if switch is None:
            return banded(records[rows], label)
        states = _by_exposure(records[rows], switch[rows])
        return stacked({state: banded(part, label) for state, part in states.items()}, "exposure")

    table = stacked({label: of_group(rows, label) for label, rows in groups(group, len(records)).items()})
    table.conventions.insert(
        0, "A band is (start, end]: an event on an edge belongs to the band that ends there."
    )
    if switch is not None:
        table.conventions.insert(
            1, "Time and events up to and including the start of exposure are unexposed."
        )
    return table


def band_edges(bands: Values, exact: bool) -> np.ndarray:
    edges = increasing(bands, "the band edges", exact, open_ended=True)
    if len(edges) < 2:
        raise InputError("bands need at least two edges, such as 0,5,10")
    return edges


def _switch_times(values: Values, records: FollowUp) -> np.ndarray:
    cells = column(values, "exposed_from", len(records))
    never = np.isnan(cells) if cells.dtype.kind == "f" else np.array([is_missing(cell) for cell in cells])
    filled = cells.copy()
    filled[never] = 0
    return np.where(never, records.time, numbers(filled, "exposed_from", records.exact))


def _by_exposure(records: FollowUp, switch: np.ndarray) -> dict[str, FollowUp]:
    entry = 0 * records.time if records.entry is None else records.entry
    change = np.minimum(np.maximum(switch, entry), records.time)
    exposed = switch < records.time
    return {
        "unexposed": replace(records, time=change, event=records.event & ~exposed),
        "exposed": replace(records, entry=change, event=records.event & exposed),
    }


def _split(records: FollowUp, edges: np.ndarray, label: Any) -> tuple[np.ndarray, np.ndarray]:
    """Each record gives part of its first band, part of its last, and the whole of those between."""
    # Two outer bands catch what falls before the first edge and after the last.
    inner = np.minimum(edges, records.time.max())
    cuts = np.concatenate([inner[:1] * 0, inner, [records.time.max()]])
    entry = 0 * records.time if records.entry is None else records.entry
    people, size = records.people, len(cuts) - 1
    last = np.searchsorted(edges, records.time, "left")
    last[records.time == 0] = int(edges[0] == 0)
    first = np.minimum(np.searchsorted(edges, entry, "right"), last)

    def totals(bands: np.ndarray, values: np.ndarray) -> np.ndarray:
        sums = np.zeros(size, values.dtype)
        np.add.at(sums, bands, values)
        return sums

    crosses = first < last
    y = totals(first, people * (np.minimum(cuts[first + 1], records.time) - entry))
    y += totals(last[crosses], (people * (records.time - cuts[last]))[crosses])
    y += np.diff(cuts) * np.cumsum(
        totals(first[crosses] + 1, people[crosses]) - totals(last[crosses], people[crosses])
    )
    d = totals(last, people * records.event)
    if y[0] + y[-1] > 0 or d[0] + d[-1] > 0:
        outside = f"{float(y[0] + y[-1]):g} of person-time and {shown(d[0] + d[-1])} events"
        warn(f"{outside}{in_group(label)} lie outside the bands and are left out")
    return in_mode(d[1:-1], records.exact), y[1:-1]
