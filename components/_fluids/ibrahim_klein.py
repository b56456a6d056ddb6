"""Ammonia and water by the Gibbs energy of Ibrahim and Klein (1993), on SI numbers and by mass.

Inside, t is the temperature over 100 K, p is in MPa, and x is the mole fraction of ammonia.
"""

import functools
import json
from importlib import resources
from typing import Any

from eqsys import clip, correlation, exp, implicit, log, maximum, slope, where
from eqsys.components._fluids import if97
from eqsys.components._fluids.polynomials import horner, surface
from eqsys.components._fluids.real import records

_DATA = json.loads(resources.files(__package__).joinpath("data/ammonia_water.json").read_text())
_PARTS = _AMMONIA, _WATER = _DATA["ammonia"], _DATA["water"]
_R = 8314.0  # J/(kmol K), as the authors' program has it


def _molar_mass(x: Any) -> Any:
    return x * _AMMONIA["M_kg_per_kmol"] + (1 - x) * _WATER["M_kg_per_kmol"]


def _by_mass(x: Any) -> Any:
    return x * _AMMONIA["M_kg_per_kmol"] / _molar_mass(x)


def _by_mole(w: Any) -> Any:
    return w * _WATER["M_kg_per_kmol"] / _molar_mass(1 - w)


def _pure(c: dict[str, Any], is_liquid: bool, p: Any, t: Any) -> Any:
    side, (a, b, d) = ("liquid", c["B"]) if is_liquid else ("gas", c["D"])
    t0, p0 = c["T0"], c["p0"]
    h = c[f"h0_{side}"] + a * (t - t0) + b * (t**2 - t0**2) / 2 + d * (t**3 - t0**3) / 3
    s = c[f"s0_{side}"] + a * log(t / t0) + b * (t - t0) + d * (t**2 - t0**2) / 2
    if is_liquid:
        a1, a2, a3, a4 = c["A"]
        return h - t * s + (a1 + a3 * t + a4 * t**2) * (p - p0) + a2 * (p**2 - p0**2) / 2

    def virial(m: int, n: int) -> Any:
        """The integral of p^(m - 1)/t^n, less what it adds to h and s at t0 and p0."""
        return (p**m / t**n - p0**m / t0**n * (n + 1 - n * t / t0)) / m

    c1, c2, c3, c4 = c["C"]
    real = c1 * (p - p0) + c2 * virial(1, 3) + c3 * virial(1, 11) + c4 * virial(3, 11)
    return h - t * s + t * log(p / p0) + real


def _excess_factors(p: Any, t: Any) -> list[Any]:
    e = _DATA["E"]
    return [
        e[0] + e[1] * p + (e[2] + e[3] * p) * t + e[4] / t + e[5] / t**2,
        e[6] + e[7] * p + (e[8] + e[9] * p) * t + e[10] / t + e[11] / t**2,
        e[12] + e[13] * p + e[14] / t + e[15] / t**2,
    ]


def _reduced(name: str, is_liquid: bool, p: Any, t: Any, x: Any) -> Any:
    g = x * _pure(_AMMONIA, is_liquid, p, t) + (1 - x) * _pure(_WATER, is_liquid, p, t)
    if is_liquid:
        g += x * (1 - x) * horner(_excess_factors(p, t), 2 * x - 1)
    s, mixing = -slope(g, t), sum(share * log(maximum(share, 1e-300)) for share in (x, 1 - x))
    return {"h": g + t * s, "s": s - mixing, "cp": t * slope(s, t), "v": slope(g, p)}[name]


@functools.cache
def _traced(name: str, is_liquid: bool) -> Any:
    return correlation("", "", "")(lambda p, t, x: _reduced(name, is_liquid, p, t, x))


def phase(name: str, is_liquid: bool, p: Any, T: Any, w: Any) -> Any:
    """The property "h", "s", "cp" or "v" of the liquid or the vapour."""
    x, edge = _by_mole(w), clip(T, 200 if is_liquid else 120, 700)
    scale = {"h": 100, "s": 1, "cp": 1, "v": 1e-4}[name] * _R / _molar_mass(x)
    beyond = {"h": 4000 * (T - edge), "s": 4000 * (T - edge) / edge}.get(name, 0)
    return scale * _traced(name, is_liquid)(p / 1e6, edge / 100, x) + beyond


def _vapour_shares(p: Any, t: Any, x: Any) -> tuple[Any, Any]:
    """Of ammonia and of water over the liquid `x`. It boils where they add up to 1."""
    (f1, f2, f3), u = _excess_factors(p, t), 2 * x - 1
    ammonia, water = (_pure(c, True, p, t) - _pure(c, False, p, t) for c in _PARTS)
    ammonia += (1 - x) ** 2 * (f1 + f2 * (4 * x - 1) + f3 * u * (6 * x - 1))
    water += x**2 * (f1 + f2 * (4 * x - 3) + f3 * u * (6 * x - 5))
    return x * exp(ammonia / t), (1 - x) * exp(water / t)


_bubble_point = implicit(lambda t, p, x: log(sum(_vapour_shares(p, t, x))))
_boiling_liquid = implicit(lambda x, p, t: log(sum(_vapour_shares(p, t, x))))


def _phases(p: Any, t: Any, x: Any) -> tuple[Any, Any]:
    ammonia, water = _vapour_shares(p, t, x)
    return _by_mass(x), _by_mass(ammonia / (ammonia + water))


def _boiling(p: Any, x: Any) -> tuple[Any, Any, Any]:
    # Far colder than pure ammonia boils, the terms of the gas have false roots.
    coldest = 0.01 / (1 / 239.8 - log(p / 0.101325) / 2760)
    hottest = if97.saturation_temperature(p * 1e6) / 100
    start = coldest + (hottest - coldest) * (1 - x) ** 2.2
    t = _bubble_point(p, x, between=(coldest - 0.08, hottest + 0.3), start=start)
    return 100 * t, *_phases(p, t, x)


def _surplus(x: Any, p: Any, quality: Any, w: Any) -> Any:
    _, liquid, vapour = _boiling(p, x)
    return (1 - quality) * liquid + quality * vapour - w


_liquid_left = implicit(_surplus)


def flash(p: Any, quality: Any, w: Any) -> tuple[Any, Any, Any]:
    """The temperature, and the ammonia fractions of the liquid and of the vapour."""
    whole = _by_mole(w)
    start = whole * (1 - 0.6 * quality * (w < 1))
    return _boiling(p / 1e6, _liquid_left(p / 1e6, quality, w, between=(0, whole), start=start))


def split(p: Any, T: Any) -> tuple[Any, Any]:
    """The ammonia fractions of the liquid and the vapour that are in equilibrium."""
    return _phases(p / 1e6, T / 100, _boiling_liquid(p / 1e6, T / 100, between=(0, 1), start=0.4))


def freezing_point(w: Any) -> Any:
    """Melinder's, from CoolProp. Stronger solution freezes only below the range."""
    record = records.liquid("MAM")
    return where(w < 0.3, surface(record["freezing"], 0.0, clip(w, 0, 0.3)) - 0.1, 0)
