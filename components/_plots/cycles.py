"""A cycle on its fluid's temperature-entropy and pressure-enthalpy charts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from eqsys import InputError, Result
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._fluids.real.fluid import CoolPropFluid
from eqsys.components._plots.drawing import finish, name_points
from eqsys.components._plots.network import Network, in_order
from eqsys.components._plots.saturation import States, dome, has_dome, path
from eqsys.plot import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AXES = {
    "T": ("Temperature", "degC"),
    "p": ("Pressure", "kPa"),
    "h": ("Specific enthalpy", "kJ/kg"),
    "s": ("Specific entropy", "kJ/(kg K)"),
}
_SI = {"p": "Pa", "T": "K", "h": "J/kg", "s": "J/(kg K)", "quality": ""}


def ts_diagram(
    result: Result, fluid: Fluid | str | None = None, *, at: Any = None, ax: Axes | None = None
) -> Axes:
    """Temperature against entropy: the saturation dome, the state points and the processes.

    Of several fluids it shows `fluid`, or else the one whose enthalpy changes most. `at` is a
    position or a time, by default the step at which the fluid carries most power. Heating and
    cooling follow isobars; machines and valves are straight lines.
    """
    return _diagram(result, fluid, at, ax, "s", "T")


def ph_diagram(
    result: Result, fluid: Fluid | str | None = None, *, at: Any = None, ax: Axes | None = None
) -> Axes:
    """Pressure against enthalpy, with the arguments of `ts_diagram`."""
    return _diagram(result, fluid, at, ax, "h", "p")


def pure_fluids(network: Network) -> list[Fluid]:
    """Those that can boil come first, and then those whose enthalpy changes most."""

    def rank(fluid: Fluid) -> tuple[bool, float]:
        h = [network.steps(f"{point}.h") for point in network.carrying(fluid)]
        return has_dome(fluid), float(np.ptp(h, axis=0).max())

    media = dict.fromkeys(network.media.values())
    fluids = [medium for medium in media if isinstance(medium, Fluid) and not medium.is_solution]
    return sorted(fluids, key=rank, reverse=True)


def _choose(network: Network, wanted: Fluid | str | None) -> Fluid:
    fluids = pure_fluids(network)
    if not fluids:
        raise InputError("This plot needs a stream of a pure fluid, and the model has none.")
    for fluid in fluids:
        if wanted is None or wanted == fluid or str(wanted).lower() == fluid.name.lower():
            return fluid
    if isinstance(wanted, str) and any(isinstance(fluid, CoolPropFluid) for fluid in fluids):
        return _choose(network, CoolPropFluid(wanted))  # it may be an alias
    raise InputError(f"The model's pure fluids are {', '.join(map(str, fluids))}, not {wanted!r}.")


def _diagram(result: Result, wanted: Any, at: Any, ax: Axes | None, x: str, y: str) -> Axes:
    network = Network(result)
    fluid = _choose(network, wanted)
    processes = network.processes(fluid)
    step = network.steps.position(at, network.activity(processes, "h"))
    points = in_order(network.names, network.carrying(fluid))
    state = {p: dict(zip(_SI, network.state(p, step, **_SI), strict=True)) for p in points}

    def shown(states: States) -> list[Any]:
        values = ((key, np.asarray(states[key])) for key in (x, y))
        return [v - 273.15 if key == "T" else v / 1000 for key, v in values]

    def listed(chosen: list[str]) -> States:
        return {key: [state[point][key] for point in chosen] for key in _SI}

    lines = []
    for process in processes:
        ends = listed([process.start, process.end])
        is_isobar = max(ends["p"]) < 1.3 * min(ends["p"])  # but for friction
        lines.append(shown(path(fluid, ends["p"], ends["quality"]) if is_isobar else ends))

    ax = axes(ax)
    ax.set_yscale("log" if y == "p" else "linear")
    outline = []
    if has_dome(fluid):
        outline = [shown(dome(fluid, min(listed(points)["T"]) - 25))]
        ax.plot(*outline[0], color="0.4", linewidth=1, label="saturation")
    for k, line in enumerate(lines):
        ax.plot(*line, color="C3", linewidth=1.8, label=None if k else "processes")
    spots = shown(listed(points))
    ax.update_datalim(np.column_stack(spots))
    ax.margins(0.08)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    name_points(ax, [network.names[point] for point in points], spots[0], spots[1], lines + outline)
    if y == "p":
        _plain_pressures(ax)
    return finish(ax, _AXES[x], _AXES[y], fluid.name, network.time(step, points), loc="best")


def _plain_pressures(ax: Axes) -> None:
    from matplotlib import ticker

    low, high = ax.get_ylim()
    if high > 4 * low:
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 1e3 * low else (1,)))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())
