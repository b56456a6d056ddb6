"""A fluid's saturation dome and its isobars, as arrays of p, T, h and s in SI."""

from __future__ import annotations

from typing import Any

import numpy as np

from eqsys.components._fluids.fluid import Fluid

States = dict[str, Any]


def has_dome(fluid: Any) -> bool:
    return bool(fluid._critical_pressure < np.inf)


def _states(fluid: Fluid, p: Any, quality: Any) -> States:
    p, quality = np.broadcast_arrays(p, quality)
    return {
        "p": p,
        "T": fluid.temperature_at(p, quality),
        "h": fluid.enthalpy_at(p, quality),
        "s": fluid.entropy_at(p, quality),
    }


def dome(fluid: Fluid, coldest: float) -> States:
    """Up the liquid's side and down the vapour's."""
    lowest, highest = (fluid.temperature_at(p, 0) for p in fluid._boiling_pressure_range(0))
    lowest = max(lowest, min(coldest, 0.8 * highest))
    p = fluid.pressure_at(highest - (highest - lowest) * np.linspace(1, 0, 60) ** 2.5)
    p = np.minimum(p, fluid._boiling_pressure_range(0)[1])
    return _states(fluid, np.r_[p, p[::-1]], np.repeat([0.0, 1.0], len(p)))


def path(fluid: Fluid, pressures: tuple[float, float], qualities: tuple[float, float]) -> States:
    """From one state to another at much the same pressure, with corners on the dome."""
    first, last = qualities
    corners = [(q - first) / (last - first) for q in (0, 1) if min(qualities) < q < max(qualities)]
    knots = np.array([0, *sorted(corners), 1])
    share = np.unique(np.linspace(knots[:-1], knots[1:], 40))
    quality = (first + share * (last - first)).round(12)
    return _states(fluid, np.interp(share, (0, 1), pressures), quality)
