"""A result's values as tables."""

from __future__ import annotations

import calendar
import math
from collections.abc import Sequence

from eqsys._declare.parts import is_top_level, keys_of
from eqsys._declare.timeline import Grid
from eqsys._output.result import Result
from eqsys._output.summary import headline_names, number
from eqsys._report.equations import summary_of
from eqsys._report.markup import cut_short, folded, in_groups, note, table, unit_text

_MOST_ROWS = 300
_MOST_SERIES = 60
_MOST_COMPONENTS = 200
_MOST_COMPONENT_VALUES = 4000
_COLUMNS = 7


def headlines(result: Result) -> dict[str, str]:
    """The sections on the model's own variables, by title."""
    names = headline_names(result)
    scalars, monthly, varying = _by_grid(result, names)
    given = [name for name in scalars if result._is_given(name)]
    if not any(is_top_level(name) and result._is_given(name) for name in result):
        variables = result._system.variables
        idle = {
            variables[i].name for i, *_ in result._system.open_values if variables[i].is_untouched
        }
        given = [n for n in result._names_on(Grid.SCALAR) if result._is_given(n) and n not in idle]
    return {
        "Results": _scalars(result, [name for name in scalars if not result._is_given(name)]),
        "Inputs": _scalars(result, given),
        "By month": _by_month(result, monthly),
        "Over time": _ranges(result, varying),
        "State points": _state_points(result),
    }


def components(result: Result) -> str:
    parts = result._system.components
    members: dict[str, list[str]] = {path: [] for path in parts}
    for name in result:
        path = name
        while path and path not in members:
            path = ".".join(keys_of(path)[:-1])
        if path:
            members[path].append(name)
    shown: list[str] = []
    room = _MOST_COMPONENT_VALUES
    members = {path: names for path, names in members.items() if names}
    for path, names in members.items():
        if room <= 0 or len(shown) == _MOST_COMPONENTS:
            break
        scalars, monthly, varying = _by_grid(result, names)
        kind, prefix = type(parts[path]), f"{path}."
        body = (
            note(summary_of(kind))
            + _scalars(result, scalars, prefix)
            + _ranges(result, varying, prefix)
            + _by_month(result, monthly, prefix)
        )
        shown.append(folded(path, kind.__name__, body))
        room -= min(len(names), _MOST_ROWS) + 3 * len(monthly)
    return "".join(shown) + cut_short(len(shown), len(members), "components")


def _by_grid(result: Result, names: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    groups: tuple[list[str], list[str], list[str]] = [], [], []
    for name in names:
        groups[min(result._grid(name), Grid.STEP)].append(name)
    return groups


def _described(result: Result, name: str) -> tuple[str, str]:
    return unit_text(result.unit(name)), result._doc(name)


def _figure(result: Result, name: str) -> str:
    """A value that was typed keeps its figures, so that a reader can repeat the run."""
    value = result[name]
    is_typed = result._is_given(name) and math.isclose(float(f"{value:.9g}"), value, rel_tol=1e-13)
    return f"{value + 0.0:.9g}" if is_typed else number(value)


def _scalars(result: Result, names: list[str], prefix: str = "") -> str:
    rows = (
        (name.removeprefix(prefix), _figure(result, name), *_described(result, name))
        for name in names[:_MOST_ROWS]
    )
    body = table(["name", "value", "unit", "description"], rows, [1])
    return body + cut_short(_MOST_ROWS, len(names), "values")


def _ranges(result: Result, names: list[str], prefix: str = "") -> str:
    rows = []
    for name in names[:_MOST_ROWS]:
        series = result[name]
        figures = map(number, (series.min(), series.mean(), series.max()))
        rows.append((name.removeprefix(prefix), *figures, *_described(result, name)))
    body = table(["name", "lowest", "mean", "highest", "unit", "description"], rows, [1, 2, 3])
    return body + cut_short(_MOST_ROWS, len(names), "series")


def _by_month(result: Result, names: list[str], prefix: str = "") -> str:
    parts: list[str] = []
    for group in in_groups(names[:_MOST_SERIES], _COLUMNS):
        columns = [result[name] for name in group]
        headers = [f"{n.removeprefix(prefix)}\n{unit_text(result.unit(n))}" for n in group]
        rows = (
            (calendar.month_abbr[month], *(number(column[month]) for column in columns))
            for month in columns[0].index
        )
        docs = (f"{n.removeprefix(prefix)}: {result._doc(n)}" for n in group if result._doc(n))
        parts += table(["month", *headers], rows, range(1, len(group) + 1)), note("; ".join(docs))
    return "".join(parts) + cut_short(_MOST_SERIES, len(names), "monthly variables")


def _state_points(result: Result) -> str:
    points, units = result._system.state_points, result._state_units()
    rows, any_varies = [], False
    for point in points[:_MOST_ROWS]:
        cells = dict.fromkeys(units, "")
        for key, i in point.columns.items():
            name = result._system.variables[i].name
            any_varies |= bool(result._grid(name))
            cells[key] = _span(result, name)
        cells |= dict.fromkeys(point.meaningless(point.medium, result._state(point)), "")
        rows.append((f"{point.label} {point.port}".strip(), str(point.medium), *cells.values()))
    headers = [f"{key.replace('_', ' ')}\n{unit_text(unit)}" for key, unit in units.items()]
    return (
        table(["point", "fluid", *headers], rows, range(2, len(units) + 2))
        + note("A range runs from the lowest to the highest value over time." * any_varies)
        + cut_short(_MOST_ROWS, len(points), "state points")
    )


def _span(result: Result, name: str) -> str:
    value = result[name]
    ends = [value.min(), value.max()] if result._grid(name) else [value]
    return "\nto ".join(dict.fromkeys(number(end) for end in ends if not math.isnan(end)))
