"""Cells as dates. The order of day and month is proved by the data or named by the user, never guessed."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

import numpy as np

from numeric.errors import InputError
from numeric.files.numbers import is_missing, reject

ORDERS = ("dmy", "mdy", "ymd")
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: i for i, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_MONTH = "|".join(_MONTHS)
_COMPACT = re.compile(r"^((?:18|19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)$")
_DATE = re.compile(
    rf"(?P<a>\d{{1,4}}|{_MONTH})(?:st|nd|rd|th)?(?:[-/., ]+|(?<=\d)(?=[a-z]))"
    rf"(?P<b>\d\d?|{_MONTH})(?:st|nd|rd|th)?(?:[-/., ]+|(?<=[a-z]))(?P<c>\d{{1,4}})\.?"
    r"(?:[t,\s]+(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?\s*(?P<half>[ap]m)?"
    r"\s*(?:z|utc|(?P<zone>[+-]\d\d:?\d\d))?)?"
)


def looks_like_dates(cells: np.ndarray) -> bool:
    """Whether the first cell that is not missing is spelled as a date, or all are spelled as 20240331."""
    present = [cell for cell in cells[:1000] if not is_missing(cell)]
    return bool(present and (_DATE.fullmatch(present[0].casefold()) or all(map(_COMPACT.fullmatch, present))))


def date_order(columns: Iterable[tuple[str, np.ndarray]]) -> str:
    """The order that reads the most cells. If two orders do that and disagree, the user must choose."""
    distinct = [(name, cells, set(cells)) for name, cells in columns]
    texts = set().union(*(texts for _, _, texts in distinct))
    readings = {order: {text: _date(text, order) for text in texts} for order in ORDERS[:2]}
    dmy, mdy = (sum(date is not None for date in reading.values()) for reading in readings.values())
    if dmy == mdy:
        doubtful = {text for text in texts if readings["dmy"][text] != readings["mdy"][text]}
        problem = "and the order of day and month is unclear: name it with --dates dmy or --dates mdy"
        for name, cells, own in distinct:
            if own & doubtful:
                reject(np.array([cell in doubtful for cell in cells]), f"{name} is {{}}, {problem}", cells)
    return "dmy" if dmy >= mdy else "mdy"


def parse_dates(cells: np.ndarray, name: str, order: str) -> np.ndarray:
    if order not in ORDERS:
        raise InputError(f"the order of dates must be one of {', '.join(ORDERS)}, not {order!r}")
    positions = {text: position for position, text in enumerate(set(cells))}
    codes = np.fromiter(map(positions.__getitem__, cells), np.intp, len(cells))
    dates = np.array([_date(text, order) for text in positions], "datetime64[us]")
    faulty = np.isnat(dates) & np.array([not is_missing(text) for text in positions])
    problem = f"which is not a date with a four-digit year (order {order}): write it as 2024-03-31"
    reject(faulty[codes], f"{name} is {{}}, {problem}", cells)
    return dates[codes]


def _date(text: str, order: str) -> datetime | None:
    match = _DATE.fullmatch(_COMPACT.sub(r"\1-\2-\3", text.casefold()))
    if not match:
        return None
    a, b, c = match["a"], match["b"], match["c"]
    if a.isalpha():
        order = "mdy"
    elif len(a) == 4:
        order = "ymd"
    elif b.isalpha():
        order = "dmy"
    year, month, day = (dict(zip(order, (a, b, c), strict=True))[part] for part in "ymd")
    if len(year) != 4:  # No rule for the century suits both birth dates and exit dates.
        return None
    hour = int(match["hour"] or 0)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "pm")
    try:
        moment = datetime(int(year), _MONTHS.get(month) or int(month), int(day), hour)
        moment += timedelta(minutes=int(match["minute"] or 0), seconds=float(match["second"] or 0))
        if match["zone"]:
            zone = datetime.strptime(match["zone"], "%z").tzinfo
            moment = moment.replace(tzinfo=zone).astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
    return moment
