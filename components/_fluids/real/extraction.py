"""Take a fluid's record from the installed CoolProp. The shipped records were made in this way."""

import importlib
import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from eqsys import InputError
from eqsys.components._fluids.polynomials import fit_pieces, fit_surface, surface
from eqsys.components._fluids.real.transport import is_carried_over

_BLEND_MARGIN = 3.0
"""Kelvin below the critical point at which a blend's bubble line ends: its fits fail nearer."""

_FITTED_UP_TO = 100e6  # Pa


def library() -> Any:
    try:
        return importlib.import_module("CoolProp.CoolProp")
    except ImportError as error:
        raise InputError("This fluid needs CoolProp: pip install CoolProp") from error


def names_of(fluid: str) -> list[str]:
    aliases, number = (library().get_fluid_param_string(fluid, key) for key in ("aliases", "CAS"))
    # Commas part the aliases, but also the locants in one, as in 1,2-dichloroethane.
    return [name for name in (*re.split(r"(?<!\b\d),", aliases), number) if name]


def _without_notes(item: Any) -> Any:
    if isinstance(item, list):
        return [_without_notes(value) for value in item]
    if not isinstance(item, dict):
        return item
    kept = (key for key in item if not key.endswith(("_units", "note", "comment")))
    return {key: _without_notes(item[key]) for key in kept}


def fluid_record(name: str) -> dict[str, Any]:
    data = _without_notes(json.loads(library().get_fluid_param_string(name, "JSON"))[0])
    equation, state = data["EOS"][0], library().AbstractState("HEOS", name)
    reducing, line = equation["STATES"]["reducing"], data["ANCILLARIES"].get("melting_line", {})
    record = {
        "name": name,
        "source": equation["BibTeX_EOS"],
        "is_blend": equation["pseudo_pure"],
        "molar_mass": state.molar_mass(),
        "gas_constant": state.gas_constant() / state.molar_mass(),
        "density_scale": reducing["rhomolar"] * state.molar_mass(),
        "T_scale": reducing["T"],
        "p_scale": reducing["p"],
        "T_min": state.Tmin(),
        "T_max": state.Tmax(),
        "p_max": state.pmax(),
        "T_critical": state.T_critical(),
        "p_critical": state.p_critical(),
        "density_critical": state.rhomass_critical(),
        "ideal": equation["alpha0"],
        "residual": equation["alphar"],
        "melting": [
            {"type": line["type"], **part}
            for part in line.get("parts", [])
            if part["T_max"] > max(part["T_min"], state.Tmin())
        ],
    }
    record |= _saturation(state, record)
    record["densest"] = 1.02 * max(state.rhomass() for _ in _states(state, state.pmax(), 600))
    for key, model in data.get("TRANSPORT", {}).items():
        model = model[0] if isinstance(model, list) else model  # CoolProp takes the first
        record[key] = model if is_carried_over(model, key) else _fitted(state, key, model)
    record["anchor"] = anchor(state)
    return record


def anchor(state: Any) -> list[float]:
    """The enthalpy and entropy of one state, which show CoolProp's reference state."""
    state.update(library().DmassT_INPUTS, 1e-3, 1.5 * state.T_critical())
    return [state.hmass(), state.smass()]


def _saturation(state: Any, record: dict[str, Any]) -> dict[str, Any]:
    """Each line in sqrt(1 - T/Tc), and temperature in sqrt(log(pc/p)), in which they are smooth."""
    from scipy.optimize import brentq

    Tc, pc, T_min = record["T_critical"], record["p_critical"], record["T_min"]

    def saturated(quality: int, T: float) -> tuple[float, float]:
        state.update(library().QT_INPUTS, quality, max(T, T_min))
        return state.p(), state.rhomass()

    def pressure(quality: int, T: float) -> float:
        if not record["is_blend"]:
            return saturated(quality, T)[0]
        return float(state.saturation_ancillary(library().iP, quality, library().iT, T))

    def temperature(quality: int, p: float) -> float:
        def excess(T: float) -> float:
            return math.log(pressure(quality, T) / p)

        hottest = Tc * (1 - 5e-7) - 0.1 * record["is_blend"]
        return T_min if excess(T_min) >= 0 else float(brentq(excess, T_min, hottest, xtol=1e-13))

    def line(quality: int, top: float) -> dict[str, Any]:
        def curves(x: float) -> list[float]:
            T = Tc * (1 - x * x)
            density = saturated(quality, T)[1] / record["density_critical"]
            return [math.log(pressure(quality, T) / pc), math.log(density)]

        low, high = math.sqrt(1 - top / Tc), math.sqrt(1 - T_min / Tc)
        return {"T_top": top, **fit_pieces(curves, low, high, tolerance=(3e-11, 1e-9))}

    T_top = Tc * (1 - 1e-6) - _BLEND_MARGIN * record["is_blend"]
    p_min, p_top = pressure(0, T_min), pressure(0, T_top)
    sides = range(1 + record["is_blend"])
    return {
        "T_top": T_top,
        "p_min": p_min,
        "p_top": p_top,
        "latent_over_R": math.log(pressure(0, T_min + 1e-4) / p_min) / 1e-4 * T_min**2,
        "bubble": line(0, T_top),
        "dew": line(1, temperature(1, p_top) if record["is_blend"] else T_top),
        "inverse": fit_pieces(
            lambda y: [temperature(side, pc * math.exp(-y * y)) / Tc for side in sides],
            math.sqrt(math.log(pc / p_top)),
            math.sqrt(math.log(pc / p_min)),
            tolerance=3e-12,
        ),
    }


def _states(state: Any, highest: float, count: int, seed: int = 0) -> Iterator[None]:
    """Put `state` at points all over the range, and more of them near its edges."""
    inputs, random = library(), np.random.default_rng(seed)
    T_min = state.Tmin()
    for k, (a, b) in enumerate((1 - np.cos(np.pi * random.random((count, 2)))) / 2):
        T = T_min * ((state.Tmax() if k % 4 else state.T_critical()) / T_min) ** a
        p = [0, highest * b, min(highest, 3 * state.p_critical() * b), highest / 1e6**b][k % 4]
        try:
            state.update(
                *((inputs.PT_INPUTS, p, T) if k % 4 else (inputs.QT_INPUTS, k // 4 % 2, T))
            )
        except ValueError:
            continue
        yield


def _fitted(state: Any, key: str, model: dict[str, Any]) -> dict[str, Any]:
    """For a correlation that CoolProp holds as code: a surface in log(T) and density."""
    highest = min(state.pmax(), _FITTED_UP_TO)

    def sample(count: int, seed: int) -> Any:
        rows = [
            (math.log(state.T()), state.rhomass(), getattr(state, key)())
            for _ in _states(state, highest, count, seed)
            if abs(state.T() / state.T_critical() - 1) > 0.2
            or abs(state.rhomass() / state.rhomass_critical() - 1) > 0.6
            or key == "viscosity"
        ]
        x, y, values = np.array([row for row in rows if row[2] > 0]).T
        return x, y, np.log(values)

    x, y, values = sample(20000, 0)
    table = fit_surface(x, y, values, [(8, 10), (12, 14), (16, 20)], tolerance=2e-4)
    x, y, values = sample(5000, 1)
    error = float(f"{abs(surface(table, x, y) - values).max():.2g}")
    return {"type": "fit", "BibTeX": model.get("BibTeX"), "p_max": highest, "error": error, **table}


def liquid_record(name: str) -> dict[str, Any]:
    """An incompressible liquid, whose properties are polynomials in temperature and strength."""
    inputs = library()
    state = inputs.AbstractState("INCOMP", name)
    is_pure = name in inputs.get_global_param_string("incompressible_list_pure").split(",")
    ends = [state.keyed_output(key) for key in (inputs.ifraction_min, inputs.ifraction_max)]
    record: dict[str, Any] = {
        "name": name,
        "T_min": state.Tmin(),
        "T_max": state.Tmax(),
        "shares": [] if is_pure else ends,
        "basis": "volume" if state.using_volu_fractions() else "mass",
    }
    shares = [1.0] if is_pure else np.linspace(ends[0], ends[1], 31).tolist()
    spaced = (1 - np.cos(np.linspace(0, np.pi, 81))) / 2
    temperatures = state.Tmin() + (state.Tmax() - state.Tmin()) * spaced

    def value(key: str, T: float, share: float) -> float:
        fluid = f"INCOMP::{name}" + f"[{share!r}]" * (not is_pure)
        try:
            if key == "T_freeze":
                return float(inputs.Props1SI(key, fluid))
            return float(
                inputs.PropsSI(key, *(("Q", 0) if key == "P" else ("P", 1e9)), "T", T, fluid)
            )
        except ValueError:
            return math.nan

    curves: dict[str, tuple[str, Callable[[Any], Any]]] = {
        "density": ("D", np.array),
        "heat_capacity": ("C", np.array),
        "log_viscosity": ("V", np.log),
        "conductivity": ("L", np.array),
        "log_vapour_pressure": ("P", np.log),
        "freezing": ("T_freeze", np.array),
    }
    for curve, (key, form) in curves.items():
        grid = temperatures[:1] if curve == "freezing" else temperatures
        rows = np.array([(T, x, value(key, T, x)) for T in grid.tolist() for x in shares])
        T, x, values = rows[np.isfinite(rows[:, 2]) & (rows[:, 2] > 0)].T
        if values.size:
            in_T, in_x = ((0,) if len(set(axis)) == 1 else (3, 5, 8, 12, 16, 24) for axis in (T, x))
            degrees = sorted(((a, b) for a in in_T for b in in_x if b < 16), key=sum)
            tolerance = 1e-9 * (1 if form is np.log else values.min())
            record[curve] = fit_surface(T, x, form(values), degrees, tolerance)
    return record
