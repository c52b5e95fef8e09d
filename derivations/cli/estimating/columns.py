"""The named columns of a file as an estimator's arguments, with dates turned into times."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.estimators.follow_up import DAYS, elapsed
from numeric.estimators.inputs import warn
from numeric.files.dates import looks_like_dates
from numeric.files.numbers import RowError, is_missing, reject, to_numbers
from numeric.files.table import Table, read_table

_CLOCKS = ("time", "entry", "origin", "exposed_from")
_SERIAL_DATES = (20_000, 60_000)  # As spreadsheets number the days of 1954 to 2064.


@dataclass
class Data:
    table: Table
    names: dict[str, str]  # Of the columns in the file, by option.
    values: dict[str, Any]
    conventions: list[str]
    time_label: str


def read_columns(
    file: Path,
    names: dict[str, str],
    counted: bool,
    exact: bool,
    unit: str | None = None,
    dates: str | None = None,
    **reading: str,
) -> Data:
    if unit is not None and unit not in DAYS:
        raise InputError(f"--unit must be one of {', '.join(DAYS)}, not {unit!r}")
    table = read_table(file, list(names.values()), **reading)
    for note in table.notes:
        warn(f"{file}: {note}")
    clocks = {key: names[key] for key in _CLOCKS if key in names}
    dated = any(looks_like_dates(table.text(name)) for name in clocks.values())
    as_text = {"group", *(() if counted else ("event",)), *(clocks if dated else ())}
    values = {
        key: table.text(name) if key in as_text else table.decimals(name) for key, name in names.items()
    }
    label = "time" if "entry" in names or "end" in names else names.get("time", names.get("start", "time"))
    data = Data(table, names, values, [], label)
    try:
        if dated:
            _from_dates(
                data, dict(zip(clocks, table.dates(clocks.values(), dates), strict=True)), unit, exact
            )
        elif "origin" in names:
            _from_origin(data, unit, exact)
        elif unit is not None:
            raise InputError("--unit applies to dates, and to day numbers with --origin")
        elif "entry" in names:
            _warn_of_serial_dates(values["entry"], names["entry"])
    except RowError as error:
        raise table.locate(error) from None
    return data


def _from_dates(data: Data, dates: dict[str, np.ndarray], unit: str | None, exact: bool) -> None:
    zero, unit = "origin" if "origin" in dates else "entry", unit or "days"
    if zero not in dates:
        raise InputError(f"{data.names['time']} holds dates: name the first date with --entry or --origin")
    for key in ("time", "entry", "origin"):
        if key in dates:
            reject(np.isnat(dates[key]), f"{data.names[key]} is missing")
    origin = dates.pop(zero)
    del data.values[zero]
    if "exposed_from" in dates:
        switch = dates["exposed_from"]
        dates["exposed_from"] = np.where(np.isnat(switch), dates["time"], np.maximum(switch, origin))
    data.values |= {key: elapsed(origin, moments, unit, exact) for key, moments in dates.items()}
    data.time_label = f"{unit} since {data.names[zero]}"
    length = f", of {float(DAYS[unit]):g} days each" * (unit != "days")
    data.conventions.append(f"Time is in {data.time_label}{length}.")


def _from_origin(data: Data, unit: str | None, exact: bool) -> None:
    # Subtracted exactly, since 2020.3 - 2019.1 and 2021.3 - 2020.1 differ in floats and would not tie.
    origin = to_numbers(data.values.pop("origin"), data.names["origin"], exact=True)
    for key in [key for key in _CLOCKS if key in data.values]:
        cells = data.values[key]
        if key == "exposed_from":
            never = np.array([is_missing(cell) for cell in cells])
            cells = np.where(never, data.table.decimals(data.names["time"]), cells)
        times = (to_numbers(cells, data.names[key], exact=True) - origin) / DAYS[unit or "days"]
        data.values[key] = times if exact else times.astype(float)
    data.time_label = f"{unit or 'time'} since {data.names['origin']}"
    data.conventions.append(f"Times are measured as {data.time_label}.")


def _warn_of_serial_dates(cells: np.ndarray, name: str) -> None:
    low, high = _SERIAL_DATES
    if all(re.fullmatch(r"\d{5}(\.\d*)?", cell) and low < float(cell) < high for cell in cells[:1000]):
        warn(
            f"{name} looks like a spreadsheet's serial dates, but is taken as late entry; "
            f"to count time from it, give --origin {name} in place of --entry"
        )
