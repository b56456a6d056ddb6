"""The values that go into a solve: those the user gave, and those of the timeline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eqsys._declare.timeline import Grid
from eqsys._declare.values import Array
from eqsys._errors import InputError
from eqsys._flatten.system import System
from eqsys._solve.placing import place_series
from eqsys._structure.plan import Plan

_MOST_VALUES = 1_000_000_000  # 8 GB, and working copies take as much again


@dataclass(frozen=True)
class Inputs:
    values: Mapping[int, Array]
    given: tuple[Grid | None, ...]
    freed: Mapping[int, float]
    notes: tuple[str, ...] = ()  # warnings about how series were placed


def read_inputs(system: System) -> Inputs:
    values: dict[int, Array] = {}
    given: list[Grid | None] = [None] * len(system.variables)
    freed = {}
    notes: list[str] = []
    for i, variable in enumerate(system.variables):
        if (source := variable.source) is None:
            continue
        if source._value is not None:
            given[i], values[i] = place(system, i, source._value, notes)
        elif source._freed_from is not None:
            freed[i] = source._freed_from
    for i, value, watched in system.open_values:
        if all(system.variables[j].is_untouched for j in watched):
            given[i], values[i] = place(system, i, value, notes)
    if system.leak is not None:
        given[system.leak], values[system.leak] = Grid.SCALAR, np.zeros(1)
    if (timeline := system.timeline) is not None:
        for hand, i in system.clock.items():
            if hand == "clock.time":
                given[i], values[i] = (
                    Grid.CALENDAR,
                    (np.arange(len(timeline)) + 0.5) * timeline._step,
                )
            else:
                given[i] = Grid.STEP
                values[i] = timeline._day if hand == "clock.day" else timeline._time_of_day
    return Inputs(values, tuple(given), freed, tuple(notes))


def check_size(plan: Plan) -> None:
    """Refuse at once a run whose values could not fit in memory."""
    if (timeline := plan.system.timeline) is None:
        return
    varying = sum(grid >= Grid.STEP for grid in plan.grids.values())
    count = sum(timeline._size(grid) for grid in plan.grids.values())
    if count > _MOST_VALUES:
        raise InputError(
            f"{len(timeline):,} steps of {varying:,} variables make {count:,} values, and a solve "
            f"holds at most {_MOST_VALUES:,}. Take a longer step, or a shorter timeline."
        )


def place(
    system: System, variable: int, value: float | Array, notes: list[str]
) -> tuple[Grid, Array]:
    if isinstance(value, float):
        return Grid.SCALAR, np.array([value])
    name = system.variables[variable].name
    if system.timeline is None:
        raise InputError(f"{name} is given {len(value)} values, but the model has no timeline.")
    return place_series(system.timeline, value, name, notes)
