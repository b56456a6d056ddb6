"""Fit a chiller's assumptions to its maker's table."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from eqsys import InputError, Model, Param, Timeline, fit, magnitude, read_table
from eqsys.components._cooling.operation import AbsorptionCycle
from eqsys.components._cooling.rating import CONDITIONS, RatedCycle, water_flow

_MEASURED = {"cooling": "kW", "generator_heat": "kW", "COP": ""}
# What is fitted, and how far each is expected to lie from its assumed value.
_SPREADS = {
    "absorber_approach": 2,
    "condenser_approach": 1.5,
    "evaporator_approach": 1,
    "strength_rise": 0.02,
    "spill_share": 0.3,
    "loss_share": 0.3,
    "spill_exponent": 2,
    "superheat": 5,
    "cooling_factor": 0.1,
    "heat_factor": 0.1,
}
_READING = 0.03  # of the rated duty: the error that a table's figures are taken to have
_FOLDS = 4
_UNKNOWN_COP = 0.05  # the error of the rating point alone, for a table that gives no heat


@dataclass(frozen=True)
class Calibration:
    values: dict[str, float]
    errors: tuple[float, float]  # rms on rows left out: of the rated cooling, and in COP
    ranges: tuple[tuple[str, float, float], ...]  # in °C, and in shares of the rated flows
    remark: str


def calibrate(design: RatedCycle, table: Any, held: Collection[str]) -> Calibration:
    """The assumptions that are named in `held` stay as they are."""
    columns = _read(table)
    rows = len(columns["cooling"])
    m = Model(Timeline.span(rows))
    m.cycle = AbsorptionCycle(design, **{n: columns[n] for n in CONDITIONS if n in columns})
    first = m.solve()
    names = {
        f"cycle.design.{name}": spread for name, spread in _SPREADS.items() if name not in held
    }
    if not names:
        raise InputError(
            "Every assumption is given, so the table has nothing to set. Leave one out."
        )
    rated = {"cooling": first[design.rated_cooling], "generator_heat": first[design.rated_heat]}
    sigma = {f"cycle.{name}": _READING * rated[name] for name in rated if name in columns}

    def fitted(kept: Any) -> Any:
        data = {
            name: np.where(kept, columns[name.removeprefix("cycle.")], np.nan) for name in sigma
        }
        return fit(m, data, list(names), sigma=sigma, prior=names)

    whole, left_out = fitted(True), np.full((2, rows), np.nan)
    # Rows are dealt out along a shifting diagonal, since a table's order has a period.
    folds = (np.arange(rows) + np.arange(rows) // _FOLDS) % _FOLDS
    for fold in set(folds):
        predicted = fitted(folds != fold).predicted.to_numpy().T
        left_out[: len(sigma), folds == fold] = predicted[:, folds == fold]
    cooling, heat = columns["cooling"], columns.get("generator_heat", np.nan)
    in_COP = left_out[0] / left_out[1] - cooling / heat
    errors = (
        _rms(left_out[0] - cooling) / rated["cooling"],
        _rms(in_COP[np.isfinite(in_COP)]) if np.isfinite(in_COP).any() else _UNKNOWN_COP,
    )
    ranges = []
    for name in CONDITIONS:
        at_rating = first[getattr(design, name)]
        seen = np.append(first[f"cycle.{name}"], at_rating) / (at_rating if "flow" in name else 1)
        ranges.append((name, float(seen.min()), float(seen.max())))
    loose = ", ".join(name.rpartition(".")[2] for name in whole.undetermined)
    values = {name.rpartition(".")[2]: whole[name] for name in names}
    return Calibration(values, errors, tuple(ranges), loose and f"; it leaves {loose} undetermined")


def _rms(errors: Any) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def _read(source: Any) -> dict[str, Any]:
    """Columns in the units of the model. Rows with no cooling are left out."""
    table = read_table(source)
    file, units, columns = table.attrs["source"], CONDITIONS | _MEASURED, {}
    by_key = {_key(name): name for name in units}
    for header in table:
        if (name := by_key.get(_key(header))) is None:
            if table[header].dtype.kind not in "fi" or table[header].isna().all():
                continue  # remarks
            raise InputError(
                f"{file}: the column {header!r} is not known. Name each one of {', '.join(units)}, "
                "with its unit in brackets, as in cooling [kW]."
            )
        if table[header].dtype.kind not in "fi":
            raise InputError(f"{file}: the column {header!r} holds text where numbers belong.")
        unit, cells = table.attrs["units"].get(header) or units[name], table[header].to_numpy(float)
        columns[name] = np.array([_in_unit(x, unit, name, file) for x in cells])
    if "cooling" not in columns or not columns.keys() & CONDITIONS:
        raise InputError(
            f"{file} needs a column cooling, and one or more of {', '.join(CONDITIONS)}."
        )
    runs = columns["cooling"] > 0
    columns = {name: values[runs] for name, values in columns.items()}
    if (COP := columns.pop("COP", None)) is not None:
        columns.setdefault("generator_heat", columns["cooling"] / np.where(COP > 0, COP, np.nan))
    for name in columns.keys() & CONDITIONS:
        if np.isnan(columns[name]).any():
            raise InputError(f"{file}: {name} is missing in a row that has a cooling.")
        if name.startswith("T_") and (
            columns[name].max() > {"T_hot_water": 140}.get(name, 55 if "cooling" in name else 35)
        ):
            raise InputError(
                f"{file}: {name} reaches {columns[name].max():g} degC. "
                f"If it is in degF, head it '{name} [degF]'."
            )
    if runs.sum() < 3:
        raise InputError(f"{file} needs three rows or more with a cooling above 0.")
    return columns


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", str(header)).lower()


def _in_unit(value: float, unit: str, name: str, place: str) -> float:
    if np.isnan(value):
        return value
    variable = water_flow() if name.endswith("flow") else Param((CONDITIONS | _MEASURED)[name])
    holder = Model()
    setattr(holder, name, variable)
    try:
        holder.fix(variable, f"{float(value)!r} {unit}")
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
    return float(magnitude(variable, variable.unit))
