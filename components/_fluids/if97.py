"""IAPWS-IF97, on SI numbers."""

import json
from importlib import resources
from typing import Any

from eqsys import clip, exp, log, maximum, minimum, piecewise, sqrt, where
from eqsys.components._fluids.helmholtz import Helmholtz

_DATA = json.loads(resources.files(__package__).joinpath("data/if97.json").read_text())
_R = 461.526  # J/(kg K)

CRITICAL_PRESSURE, CRITICAL_TEMPERATURE = 22.064e6, 647.096
REGION_3_TEMPERATURE = 623.15
REGION_3_PRESSURE = 16.5291643e6
REGION_5_TEMPERATURE = 1073.15

_SEAM = 0.1
"""Kelvin over which regions 3 and 5 fade in. Their small jumps would leave some h with no state."""
_NAMES = ("h", "s", "cp", "v")

# Below this the saturation line goes on by Clausius and Clapeyron, for the sake of iterates.
_COLDEST = 230.0
_LATENT_OVER_R = 5650.0


def _series(table: dict[str, Any], x: Any, y: Any, by_x: int = 0, by_y: int = 0) -> Any:
    """The sum of n x^I y^J, or a derivative of it."""
    by_power: dict[int, Any] = {}
    for n, i, j in zip(table["n"], table["I"], table["J"], strict=True):
        for k in range(by_x):
            n *= i - k
        for k in range(by_y):
            n *= j - k
        if n:
            by_power[i] = by_power.get(i, 0) + n * y ** (j - by_y)
    return sum(x ** (i - by_x) * factor for i, factor in by_power.items())


def _from_gibbs(name: str, T: Any, tau: Any, gamma: Any) -> Any:
    """A property from the Gibbs function; `gamma(1, 0)` is its derivative by p in Pa."""
    if name == "v":
        return _R * T * gamma(1, 0)
    if name == "h":
        return _R * T * tau * gamma(0, 1)
    if name == "s":
        return _R * (tau * gamma(0, 1) - gamma(0, 0))
    return -_R * tau**2 * gamma(0, 2)


def _extended(name: str, value: Any, T: Any, edge: Any, heat_capacity: float) -> Any:
    """Go on from the edge of a region with a constant heat capacity."""
    if name == "h":
        return value + heat_capacity * (T - edge)
    return value + heat_capacity * (T - edge) / edge if name == "s" else value


def liquid(name: str, p: Any, T: Any) -> Any:
    """Region 1."""
    edge = clip(T, 250, REGION_3_TEMPERATURE + _SEAM)
    x, tau = 7.1 - clip(p, 0, 110e6) / 16.53e6, 1386 / edge

    def gamma(by_p: int, by_tau: int) -> Any:
        return _series(_DATA["region1"], x, tau - 1.222, by_p, by_tau) * (-1 / 16.53e6) ** by_p

    return _extended(name, _from_gibbs(name, edge, tau, gamma), T, edge, 4300)


def _gas(name: str, table: dict[str, Any], p: Any, T: Any, tau: Any, shift: float) -> Any:
    ideal = {"n": table["n0"], "I": [0] * len(table["n0"]), "J": table["J0"]}
    x = clip(p, 1e-6, 110e6) / 1e6

    def gamma(by_p: int, by_tau: int) -> Any:
        real = _series(table, x, tau - shift, by_p, by_tau)
        if by_p:
            return (1 / x + real) / 1e6
        return real + _series(ideal, 1, tau, 0, by_tau) + (0 if by_tau else log(x))

    return _from_gibbs(name, T, tau, gamma)


def vapour(name: str, p: Any, T: Any) -> Any:
    """Region 2."""
    edge = clip(T, where(p > REGION_3_PRESSURE, region_2_boundary(p) - _SEAM, 200), 1300)
    return _extended(name, _gas(name, _DATA["region2"], p, edge, 540 / edge, 0.5), T, edge, 2500)


def _region_5(p: Any, T: Any, _: Any) -> list[Any]:
    edge = clip(T, 1000, 2400)
    values = (_gas(name, _DATA["region5"], p, edge, 1000 / edge, 0) for name in _NAMES)
    return [_extended(n, value, T, edge, 3000) for n, value in zip(_NAMES, values, strict=True)]


_NEAR_CRITICAL = Helmholtz(
    lambda tau: 0,
    lambda delta, tau: (
        (_DATA["region3"]["n_log"] - 1) * log(delta) + _series(_DATA["region3"], delta, tau)
    ),
    _R,
    322.0,
    CRITICAL_TEMPERATURE,
)


def _region_3(p: Any, T: Any, is_liquid: Any) -> list[Any]:
    # These bounds lie just inside the dome, and keep the search from the other phase.
    inside = 322 * 2.8 * sqrt(maximum(1 - T / CRITICAL_TEMPERATURE, 0))
    is_liquid = where(p > CRITICAL_PRESSURE, 1, is_liquid)
    lower = where(is_liquid * (inside > 0), 322 + inside, 50)
    upper = where((1 - is_liquid) * (inside > 0), 322 - inside, 800)
    density = _NEAR_CRITICAL.density(clip(p, 0, 110e6), T, lower, upper, where(is_liquid, 700, 100))
    return [_NEAR_CRITICAL.value(name, density, T) for name in _NAMES]


def _depths(p: Any, T_liquid: Any, T_vapour: Any) -> tuple[Any, Any, Any]:
    """The kelvin by which the liquid is in region 3, and the vapour in regions 3 and 5."""
    third = where(p > REGION_3_PRESSURE, region_2_boundary(minimum(p, 110e6)) - T_vapour, 0)
    return T_liquid - REGION_3_TEMPERATURE, third, T_vapour - REGION_5_TEMPERATURE


def _in_other_regions(p: Any, T_liquid: Any, T_vapour: Any) -> list[Any]:
    is_hottest = _depths(p, T_liquid, T_vapour)[1] <= 0
    return [*_one_region(0, p, T_liquid, 1), *_one_region(is_hottest, p, T_vapour, 0)]


_one_region = piecewise(_region_3, _region_5)
_other_regions = piecewise(lambda *_: [0] * 2 * len(_NAMES), _in_other_regions)


def both_phases(name: str, p: Any, T_liquid: Any, T_vapour: Any) -> tuple[Any, Any]:
    """A property of the liquid and of the vapour, in whichever region each lies."""
    third, *others = _depths(p, T_liquid, T_vapour)
    shares = [clip(depth / _SEAM, 0, 1) for depth in (third, maximum(*others))]
    values = _other_regions(sum(shares) > 0, p, T_liquid, T_vapour)[_NAMES.index(name) :: 4]
    usual = liquid(name, p, T_liquid), vapour(name, p, T_vapour)
    return tuple(
        a + where(share > 0, share * (b - a), 0)
        for a, b, share in zip(usual, values, shares, strict=True)
    )


def region_2_boundary(p: Any) -> Any:
    """The temperature between regions 3 and 2 (equation 6 of the release)."""
    above = maximum(p, REGION_3_PRESSURE) / 1e6 - 13.918839778870
    return 572.54459862746 + sqrt(above / 1.0192970039326e-3)


def _line_pressure(T: Any) -> Any:
    n = _DATA["region4"]["n"]
    t = T + n[8] / (T - n[9])
    a, b, c = (
        t * t + n[0] * t + n[1],
        n[2] * t * t + n[3] * t + n[4],
        n[5] * t * t + n[6] * t + n[7],
    )
    return 1e6 * (2 * c / (sqrt(b * b - 4 * a * c) - b)) ** 4


_LEAST_PRESSURE = _line_pressure(_COLDEST)


def saturation_pressure(T: Any) -> Any:
    edge = clip(T, _COLDEST, CRITICAL_TEMPERATURE)
    return _line_pressure(edge) * exp(_LATENT_OVER_R * (1 / edge - 1 / maximum(T, 50)))


def saturation_temperature(p: Any) -> Any:
    n = _DATA["region4"]["n"]
    b = sqrt(sqrt(clip(p, _LEAST_PRESSURE, CRITICAL_PRESSURE) / 1e6))
    e, f, g = (
        b * b + n[2] * b + n[5],
        n[0] * b * b + n[3] * b + n[6],
        n[1] * b * b + n[4] * b + n[7],
    )
    d = 2 * g / (-f - sqrt(f * f - 4 * e * g))
    on_line = (n[9] + d - sqrt((n[9] + d) ** 2 - 4 * (n[8] + n[9] * d))) / 2
    colder = 1 / (1 / _COLDEST - log(maximum(p, 1e-30) / _LEAST_PRESSURE) / _LATENT_OVER_R)
    return where(p < _LEAST_PRESSURE, colder, on_line)
