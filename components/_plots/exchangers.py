"""The temperatures along a heat exchanger."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from eqsys import Result
from eqsys.components._plots.drawing import finish
from eqsys.components._plots.reading import Steps, pick
from eqsys.components._streams.exchangers import ParallelFlowExchanger, TwoStreamExchanger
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
    step, share = steps.position(at, abs(heat)), np.linspace(0, 1, 401)

    def profile(first: str, last: str) -> Any:
        def along(name: str, unit: str) -> Any:
            ends = [steps(f"{path}.{port}.{name}", unit)[step] for port in (first, last)]
            return np.interp(share, (0, 1), ends)

        temperature = result.medium(f"{path}.{first}")._pair(("p", "h")).unchecked("T")
        return temperature(along("p", "Pa"), along("h", "J/kg"), along("w", "")) - 273.15

    is_parallel = path in result.components(ParallelFlowExchanger)
    hot = profile("hot_out", "hot_in")
    cold = profile(*(("cold_out", "cold_in") if is_parallel else ("cold_in", "cold_out")))
    ax, passed, k = axes(ax), abs(heat[step]) * share, np.argmin(abs(hot - cold))
    for side, values, colour in (("hot", hot, "C3"), ("cold", cold, "C0")):
        ax.plot(passed, values, color=colour, label=str(result.medium(f"{path}.{side}_in")))
    pinch = f"pinch, {abs(hot[k] - cold[k]):.1f} K"
    ax.plot(passed[[k, k]], [cold[k], hot[k]], "k_-", linewidth=1, label=pinch)
    return finish(ax, ("Heat passed", "kW"), ("Temperature", "degC"), path, steps.name(step, heat))
