"""Water and lithium bromide by Pátek and Klomfar (2006), on SI numbers and by mass."""

import json
from importlib import resources
from typing import Any

from eqsys import clip, where
from eqsys.components._fluids import if97

DATA = json.loads(resources.files(__package__).joinpath("data/libr.json").read_text())
_C = DATA["constants"]
_TABLES = {"h": "enthalpy", "s": "entropy", "cp": "heat_capacity", "v": "density"}
STRONGEST = 0.764
"""Just past the paper's strongest check value. Beyond it, properties go on in a straight line."""


def _mole_fraction(w: Any) -> Any:
    salt = w / _C["M_LiBr"]
    return salt / (salt + (1 - w) / _C["M_H2O"])


def _sums(name: str, x: Any) -> dict[int, Any]:
    """For each power t of temperature, the sum of a x^m (0.4 - x)^n."""
    table = DATA["solution"][name]
    sums: dict[int, Any] = {}
    powers = table.get("n", [0] * len(table["a"]))
    for a, m, n, t in zip(table["a"], table["m"], powers, table["t"], strict=True):
        sums[t] = sums.get(t, 0) + a * x**m * (0.4 - x) ** n
    return sums


def _boiling_line(w: Any) -> tuple[Any, Any]:
    """Water has the same vapour pressure at the temperature `slope * T - offset`."""
    edge = clip(w, 0, STRONGEST)
    sums = _sums("pressure", _mole_fraction(edge))
    return sums[0] + where(w > edge, 250, 20) * (w - edge), 1 - sums[1] / _C["T_c"]


def boiling_point(dew_point: Any, w: Any) -> Any:
    """At the pressure at which pure water boils at `dew_point`."""
    offset, slope = _boiling_line(w)
    return (dew_point + offset) / slope


def boiling_temperature(p: Any, w: Any) -> Any:
    return boiling_point(if97.saturation_temperature(p), w)


def vapour_pressure(T: Any, w: Any) -> Any:
    offset, slope = _boiling_line(w)
    return if97.saturation_pressure(slope * T - offset)


def _saturated_water(name: str, T: Any) -> Any:
    """The paper's molar fits, which share the steam tables' zero."""
    table, u = DATA["water"][_TABLES[name]], 1 - T / _C["T_c"]
    terms = [alpha * u**beta for alpha, beta in zip(table["alpha"], table["beta"], strict=True)]
    if name == "cp":
        return _C["cp_t"] * sum(
            t * (T / _C["T_t"]) ** g for t, g in zip(terms, table["gamma"], strict=True)
        )
    return _C[{"h": "h_c", "s": "s_c", "v": "rho_c"}[name]] * (1 + sum(terms))


def liquid(name: str, T: Any, w: Any) -> Any:
    """The property "h", "s", "cp" or "v" of the solution. None depends on pressure."""
    strength = clip(w, 0, STRONGEST)
    # Far below the crystallisation line, the fitted enthalpy of strong solution falls with T.
    edge = clip(T, 268 + clip(600 * (strength - 0.62), 0, 34), 560)
    x = _mole_fraction(strength)
    tau = edge / _C["T_c"] if name == "v" else _C["T_c"] / (edge - _C["T_0"])
    excess = sum(factor * tau**t for t, factor in _sums(_TABLES[name], x).items())
    scale = _C[{"h": "h_c", "s": "s_c", "cp": "cp_t", "v": "rho_c"}[name]]
    molar = (1 - x) * _saturated_water(name, edge) + scale * excess
    molar_mass = x * _C["M_LiBr"] + (1 - x) * _C["M_H2O"]
    if name == "v":
        return 1 / (molar * molar_mass)
    beyond = {"h": 2000 * (T - edge) + 9e5 * (w - strength), "s": 2000 * (T - edge) / edge, "cp": 0}
    return molar / molar_mass + beyond[name]
