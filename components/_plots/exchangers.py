"""The temperatures along a heat exchanger."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from eqsys import Result
from eqsys.components._plots.drawing import finish
from eqsys.components._plots.reading import Steps, pick
from eqsys.components._streams.exchangers import ParallelFlowExchanger, TwoStreamExchanger
from eqsys.components._streams.profiles import sampled
from eqsys.plot import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def qt_diagram(
    result: Result, path: str | None = None, *, at: Any = None, ax: Axes | None = None
) -> Axes:
    """Both streams' temperatures against the heat passed, with the pinch marked.

    `at` is a position or a time, by default the step at which most heat passes.
    """
    path, steps = pick(result, TwoStreamExchanger, path, "heat exchanger"), Steps(result)
    heat = steps(f"{path}.Q", "kW")
    step = steps.position(at, abs(heat))

    def stream(first: str, last: str) -> tuple[Any, ...]:
        """Its fluid, and then its pressures, enthalpies and composition."""
        values = (
            steps(f"{path}.{port}.{name}", unit)[step]
            for name, unit in (("p", "Pa"), ("h", "J/kg"))
            for port in (first, last)
        )
        return result.medium(f"{path}.{first}"), *values, steps(f"{path}.{first}.w")[step]

    is_parallel = path in result.components(ParallelFlowExchanger)
    cold_ports = ("cold_out", "cold_in") if is_parallel else ("cold_in", "cold_out")
    share, hot, cold = sampled(stream("hot_out", "hot_in"), stream(*cold_ports))
    ax, passed, k = axes(ax), abs(heat[step]) * share, np.argmin(abs(hot - cold))
    for side, values, colour in (("hot", hot, "C3"), ("cold", cold, "C0")):
        ax.plot(
            passed, values - 273.15, color=colour, label=str(result.medium(f"{path}.{side}_in"))
        )
    pinch = f"pinch, {abs(hot[k] - cold[k]):.1f} K"
    ax.plot(passed[[k, k]], [cold[k] - 273.15, hot[k] - 273.15], "k_-", linewidth=1, label=pinch)
    return finish(ax, ("Heat passed", "kW"), ("Temperature", "degC"), path, steps.name(step, heat))
