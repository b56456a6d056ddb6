"""Read a user's number, text, Pint quantity or series as SI values."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqsys._declare.labelled import Labelled
from eqsys._errors import InputError, UnitError
from eqsys._units import NO_UNIT, Unit, parse_unit, reading, unit_of

Array = NDArray[np.floating[Any]]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_AMOUNT = re.compile(rf"\s*({_NUMBER})\s*((?:1/|[^\d\s,.+\-*]).*)?", re.DOTALL)
_SERIES = re.compile(r"\s*\[(.*)\]\s*(.*)", re.DOTALL)


def is_pint(value: object) -> bool:
    return type(value).__module__.startswith("pint") and hasattr(value, "magnitude")


def split_amount(text: str, name: str) -> tuple[float, str]:
    """`"150 ft"` as `(150.0, "ft")`."""
    match = _AMOUNT.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if match is None:
        hint = " Use a decimal point and no thousands separator." if "," in text else ""
        raise InputError(f"{name}: {text!r} is not a number with an optional unit.{hint}")
    unit = (match[2] or "").strip()
    return float(match[1]), "1" + unit if unit.startswith("/") else unit


def read_values(value: Any, unit: Unit, name: str) -> float | Array:
    """One SI number, or a series of them. A bare number is in `unit`."""
    if isinstance(value, str):
        if series := _SERIES.fullmatch(value):
            items = [f"{item} {series[2]}" for item in series[1].split(",")]
            return read_values(items, unit, name)
        number, written = split_amount(value, name)
        return read_values(number, _unit_for(written, unit, name) if written else unit, name)
    if is_pint(value):
        return read_values(value.magnitude, reading(unit_of(value), unit, name), name)
    if value is np.ma.masked:
        raise InputError(f"{name} is masked, so it has no value.")
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if not math.isfinite(value):
            raise InputError(f"{name} must be a finite number, not {value}.")
        return float(unit.to_si(float(value)))
    if getattr(value, "ndim", None) == 0 and value.dtype.kind in "fiu":
        return read_values(float(value), unit, name)
    if isinstance(value, Mapping | set | bytes) or not hasattr(value, "__len__"):
        raise InputError(f"{name} takes a number, text such as '150 ft' or a list, not {value!r}.")
    return _read_series(value, unit, name)


def _read_series(value: Any, unit: Unit, name: str) -> Array:
    if getattr(value, "ndim", 1) != 1 or not len(value):
        raise InputError(f"{name}: a series is a flat list of at least one number.")
    if hasattr(value, "dims") and hasattr(value, "to_series"):  # from xarray
        value = value.to_series()
    labels = value.index if hasattr(value, "isna") and hasattr(value, "index") else None
    missing = np.asarray(value.isna()) if hasattr(value, "isna") else np.ma.getmask(value)
    if missing.any():
        first = int(np.argmax(missing))
        raise InputError(
            f"{name}[{first if labels is None else labels[first]}] must be a finite number, but is "
            f"missing, as are {missing.sum()} of its {len(value)} values. Fill them first."
        )
    if getattr(getattr(value, "dtype", None), "kind", "O") in "fiu":
        series: Array = unit.to_si(np.array(value, dtype=float))
        if not np.isfinite(series).all():
            gap = int(np.argmin(np.isfinite(series)))
            raise InputError(f"{name}[{gap}] must be a finite number, not {series[gap]}.")
    else:
        series = np.array([read_number(item, unit, f"{name}[{i}]") for i, item in enumerate(value)])
    series.flags.writeable = False
    return series if labels is None else Labelled.of(series, labels)


def read_number(value: Any, unit: Unit | str, name: str) -> float:
    """One SI number. A bare number is in `unit`."""
    number = read_values(value, parse_unit(unit) if isinstance(unit, str) else unit, name)
    if not isinstance(number, float):
        raise InputError(f"{name} takes one number, not a series.")
    return number


def read_bounds(bounds: Any, unit: Unit, name: str) -> tuple[float, float]:
    """`(lower, upper)` in SI; `None` leaves a side open."""
    if bounds is None:
        return -math.inf, math.inf
    if not isinstance(bounds, tuple | list) or len(bounds) != 2:
        raise InputError(f"The bounds of {name} are a pair (lower, upper), not {bounds!r}.")
    lower, upper = (
        limit
        if side is None or (isinstance(side, float) and side == limit)
        else read_number(side, unit, f"a bound of {name}")
        for side, limit in zip(bounds, (-math.inf, math.inf), strict=True)
    )
    if lower > upper:
        raise InputError(f"The lower bound of {name} is above its upper bound: {bounds!r}.")
    return lower, upper


def check_bounds(value: float | Array, lower: float, upper: float, unit: Unit, name: str) -> None:
    low, high = (value, value) if isinstance(value, float) else (value.min(), value.max())
    if low < lower - 1e-12 * abs(lower):
        raise InputError(f"{name} = {unit.show(low)} is below its lower bound {unit.show(lower)}.")
    if high > upper + 1e-12 * abs(upper):
        is_share = unit is NO_UNIT and lower >= 0 and upper <= 1 and high <= 100 * upper
        hint = f" For a percentage, write '{high:g} %' or {high / 100:g}." * is_share
        raise InputError(
            f"{name} = {unit.show(high)} is above its upper bound {unit.show(upper)}.{hint}"
        )


def _unit_for(text: str, declared: Unit, name: str) -> Unit:
    try:
        given = parse_unit(text)
    except UnitError as error:
        raise UnitError(f"{name}: {error}") from None
    return reading(given, declared, name)
