"""A building's load over time, from a table."""

import re
from typing import Any

import numpy as np

from eqsys import InputError, UnitError, magnitude, read_table
from eqsys.components._weather.plain.columns import Table
from eqsys.components._weather.plain.dates import read_stamps

_TIMES = {
    "month": "month",
    "day": "day",
    "year": "year",
    "hour": "hour",
    "time": "time",
    "date": "date",
}
_STAMPS = r"date.?time|time.?stamp|stamp|index"


def read_load(source: Any, *, date_order: str | None = None, **options: Any) -> Any:
    """A load in kW, as a series for any input, from a file, workbook or DataFrame.

    It has one column of load, with its unit in the header: a power, or the energy of each row. The
    rows have dates and times, or else are the 24 hours of a day or the 8,760 of a year. The other
    options are those of `read_table`.
    """
    import pandas as pd

    frame = read_table(source, **options)
    file = frame.attrs["source"]
    times = {
        "stamp" if re.fullmatch(_STAMPS, key) else _TIMES[key]: title
        for title in frame
        if re.fullmatch(_STAMPS, key := str(title).strip().lower()) or key in _TIMES
    }
    columns = [title for title in frame if title not in times.values()]
    loads = [title for title in columns if re.search("(?i)load|cool|demand", str(title))] or columns
    if len(loads) != 1:
        raise InputError(
            f"{file} needs one column of load beside its times, and has {len(loads)}: "
            f"{', '.join(map(str, loads))}."
        )
    title, cells = loads[0], pd.to_numeric(frame[loads[0]], errors="coerce")
    if (wrong := ~(cells >= 0)).any():
        raise InputError(f"{file}, line {wrong.idxmax()}: the load must be a number, 0 or more.")
    if not (unit := frame.attrs["units"].get(title)):
        raise InputError(f"{file}: the column {title!r} has no unit. Head it '{title} [kW]'.")

    index: Any = None
    if (
        times.keys() & {"stamp", "date", "day"}
        or ("time" in times and len(frame) not in (24, 8760, 8784))
        or _has_dates(frame, times)
    ):
        stamps, offsets, _ = read_stamps(Table(frame, times, {}, (), True), date_order)
        index = pd.DatetimeIndex(_starts(stamps))
        if offsets is not None:
            index = (index - pd.to_timedelta(offsets, "h")).tz_localize("UTC")
    elif len(frame) in (8760, 8784):
        index = pd.date_range(
            "2004" if len(frame) == 8784 else "2001", periods=len(frame), freq="h"
        )
    elif len(frame) != 24:
        raise InputError(
            f"{file} has {len(frame)} rows and no dates. Give 24 for a day, 8,760 for a year, or a "
            "column of times such as 2024-06-21 13:00."
        )
    elif label := times.get("hour", times.get("time")):
        index = pd.Index(frame[label], name="hour")
    is_dated = isinstance(index, pd.DatetimeIndex) and len(frame) > 1
    hours = (
        np.median(np.diff(np.sort(index.to_numpy("datetime64[s]"))).astype(float)) / 3600
        if is_dated
        else 1
    )
    try:
        factor = magnitude(f"1 {unit}", "kW", f"{file}: {title}")
    except UnitError:
        factor = magnitude(f"1 {unit}", "kWh", f"{file}: {title}, a power or an energy,") / hours
    values = factor * cells.to_numpy(float)
    return values if index is None else pd.Series(values, index)


def _starts(stamps: Any) -> Any:
    """Rows that run from a step past midnight to midnight, as hours 1 to 24, mark their ends."""
    ordered = np.unique(stamps)
    if len(ordered) < 2:
        return stamps
    step, days = ordered[1] - ordered[0], ordered.astype("datetime64[D]")
    return stamps - step if ordered[0] - step == days[0] and ordered[-1] == days[-1] else stamps


def _has_dates(frame: Any, times: dict[str, Any]) -> bool:
    first = frame[times["time"]].iloc[0] if "time" in times else ""
    return not re.fullmatch(r"[\d.]*(:\d\d){0,2}", str(first))
