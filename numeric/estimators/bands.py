"""The bands of a printed table, given as starting ages or as labels such as 35-39, <1 and 85+."""

import math
import re
from typing import Any

import numpy as np

from numeric.estimators.inputs import Values, amounts, column
from numeric.files.numbers import reject

_SPAN = re.compile(r"(\d[\d.]*)\s*(?:-|–|—|to)\s*(\d[\d.]*)")
_UNDER = re.compile(r"(?:<|under)\s*\d[\d.]*")


def band_limits(
    start: Values, end: Values, size: int, exact: bool, members: dict[Any, np.ndarray | slice]
) -> tuple[np.ndarray, np.ndarray, str]:
    """Where each band starts and ends, and how that was decided. Within a group, bands must join up."""
    starts, ends = zip(*map(_read_label, column(start, "start", size).tolist()), strict=True)
    low = amounts(np.array(starts, object), "start", exact)
    high = _ends(ends if end is None else column(end, "end", size).tolist(), exact)
    rule = "Bands are as given." if end is not None else "A band ends where the next starts."
    broken = np.zeros(size, bool)
    for rows in members.values():
        own = np.arange(size)[rows]
        following, stated = low[own[1:]], high[own[:-1]]
        if end is None:
            # 35-39 before 40-44 counts completed years, and so ends at 40.
            if np.any(stated + 1 == following):
                high[own] += 1
            high[own[:-1]] = np.where(stated != stated, following, high[own[:-1]])
            if ends[own[-1]] is None and len(own) > 1:
                high[own[-1]] = 2 * low[own[-1]] - low[own[-2]]
                rule = "A band ends where the next starts, and the last is as wide as the one before it."
        broken[own[1:]] = high[own[:-1]] != following
    reject(high != high, "the band from {} has no end: give the ends of the bands", low)
    reject(high <= low, "the band from {} has no width: the bands must rise", low)
    reject(broken, "the band from {} does not start where the one before it ends", low)
    return low, high, rule


def _read_label(cell: Any) -> tuple[Any, Any]:
    label = cell.strip().casefold() if isinstance(cell, str) else ""
    if span := _SPAN.fullmatch(label):
        return span[1], span[2]
    if _UNDER.fullmatch(label):
        return 0, None
    return (label[:-1], math.inf) if label.endswith("+") else (cell, None)


def _ends(cells: Any, exact: bool) -> np.ndarray:
    """The ends that are stated, infinite for an open band, and NaN for the rest."""
    special = {"none": math.nan, "inf": math.inf, "infinity": math.inf}
    marks = np.array([special.get(str(cell).casefold(), 0) for cell in cells], float)
    stated = amounts(np.where(marks == 0, np.array(cells, object), 0), "end", exact)
    return np.where(marks == 0, stated, marks)
