"""Dry air."""

from collections.abc import Iterator
from typing import Any

from eqsys import Limit, clip, log, maximum, quantity, require
from eqsys.components._fluids.real.substance import shipped
from eqsys.components._fluids.real.transport import transport_of
from eqsys.components._fluids.single_phase import SinglePhaseFluid

_R = 287.049  # J/(kg K)
_COLDEST, _HOTTEST = 200.0, 2000.0
_ZERO_T, _ZERO_P = 273.15, 101325.0

# J/(kg K), in powers of T / 1000 K: least squares on CoolProp's ideal-gas heat capacity of air.
_HEAT_CAPACITY = (
    1017.1616,
    -60.79429,
    -393.83284,
    2339.0358,
    -3360.6307,
    2228.6353,
    -720.41589,
    92.020825,
)


class _Air(SinglePhaseFluid):
    """An ideal gas from 200 to 2000 K, with zero enthalpy and entropy at 0 °C and 1 atm."""

    _boiling_point = 80.0
    _boiling_quality = 1.0
    _T_range, _p_range = (_COLDEST, _HOTTEST), (1e-6, 5e6)
    _lacks = ()

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        yield require(
            (T >= quantity(_COLDEST - 1e-6, "K")) & (T <= quantity(_HOTTEST + 1e-6, "K")),
            "{T} is outside the range for Air, 200 to 2000 K",
            T=(T, "K"),
        )
        yield require(
            (p > 0) & (p <= quantity(5.000001, "MPa")),
            "{p} is outside the range for Air as an ideal gas, above 0 and up to 5 MPa",
            p=(p, "kPa"),
        )

    def _property(self, name: str, p: Any, T: Any, w: Any = 0) -> Any:
        p = maximum(p, 1e-6)
        if name == "v":
            return _R * maximum(T, 1) / p
        edge = clip(T, _COLDEST, _HOTTEST)
        t, zero = edge / 1000, _ZERO_T / 1000
        terms = list(enumerate(_HEAT_CAPACITY))
        cp = sum(c * t**k for k, c in terms)
        if name == "h":
            rise = sum(c * (t ** (k + 1) - zero ** (k + 1)) / (k + 1) for k, c in terms)
            return 1000 * rise + cp * (T - edge)
        if name == "s":
            rise = sum(c * (t**k - zero**k) / k if k else c * log(t / zero) for k, c in terms)
            return rise + cp * (T - edge) / edge - _R * log(p / _ZERO_P)
        return cp

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        real, T = shipped("Air"), clip(T, _COLDEST, _HOTTEST)
        return transport_of(name, real, real.density(False, clip(p, 1e-6, 1e7), T), T)

    def __reduce__(self) -> str:
        return "Air"


Air = _Air("Air")
