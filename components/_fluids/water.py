"""Water and steam."""

from collections.abc import Iterator
from typing import Any

from eqsys import Limit, clip, maximum, minimum, quantity, require, where
from eqsys.components._fluids import if97
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid
from eqsys.components._fluids.real.substance import shipped
from eqsys.components._fluids.real.transport import transport_of


def _band(p: Any) -> tuple[Any, Any]:
    """Above the critical pressure, quality from 0 to 1 spans a band of temperature.

    It takes a share of the way from the critical temperature to region 2. This gives the share,
    and the length of that way in kelvin.
    """
    p = clip(p, if97.CRITICAL_PRESSURE, 110e6)
    way = if97.region_2_boundary(p) - if97.CRITICAL_TEMPERATURE
    return 0.9 * (1 - if97.CRITICAL_PRESSURE / p), way


class _Water(Fluid):
    """IAPWS-IF97: from 0 to 800 °C up to 100 MPa, and on to 2000 °C up to 50 MPa."""

    _critical_pressure, _critical_temperature = if97.CRITICAL_PRESSURE, if97.CRITICAL_TEMPERATURE
    _T_range, _boiling_range = (273.15, 2273.15), (273.15, if97.CRITICAL_TEMPERATURE)
    _lacks = ()

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        shown = {"T": (T, "degC"), "p": (p, "kPa")}
        rounding = quantity(1e-6, "K")
        yield require(
            T >= quantity(273.15, "K") - rounding,
            "water freezes at {T}; its limit is 0 degC",
            **shown,
        )
        yield require(
            (T <= quantity(if97.REGION_5_TEMPERATURE, "K") + rounding)
            | ((T <= quantity(2273.15, "K") + rounding) & (p <= quantity(50.000001, "MPa"))),
            "{T} is above the limit for steam: 2000 degC up to 50 MPa, and 800 degC above",
            **shown,
        )
        yield require(
            (p > 0) & (p <= quantity(100.000001, "MPa")),
            "{p} is outside the range for water, above 0 and up to 100 MPa",
            **shown,
        )

    def _boiling_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        yield require(
            (T >= quantity(273.149999, "K")) & (p <= quantity(22.064001, "MPa")),
            "water boils only from 0 degC to 22.064 MPa, and this is {T} at {p}",
            T=(T, "degC"),
            p=(p, "kPa"),
        )

    def _vessel_limits(self, T: Any) -> Iterator[Limit]:
        yield require(
            T < quantity(if97.CRITICAL_TEMPERATURE - 1e-6, "K"),
            "water cannot condense or boil at {T}: its critical temperature is 373.95 degC",
            T=(T, "degC"),
        )

    def _highest_pressure(self, T: Any) -> Any:
        return where(T > if97.REGION_5_TEMPERATURE, 50e6, 100e6)

    def _saturation_temperature(self, p: Any, w: Any) -> Any:
        return if97.saturation_temperature(p)

    def _saturation_pressure(self, T: Any, w: Any) -> Any:
        return if97.saturation_pressure(T)

    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return if97.both_phases(name, p, T, T)[0]

    def _vapour(self, name: str, p: Any, T: Any) -> Any:
        return if97.both_phases(name, p, T, T)[1]

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        share, way = _band(p)
        ahead = way * clip(quality, 0, 1) - clip(QUALITY_SPAN * (quality - 1), 0, way)
        return super()._temperature_at(p, quality, w) + share * ahead

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        (share, way), excess = _band(p), T - self._saturation_temperature(p, w)
        in_band = excess / maximum(share * way, 1e-300)
        squeezed = 1 + (excess - share * way) / ((1 - share) * QUALITY_SPAN)
        is_near = (share > 0) * (excess > 0) * (excess < way)
        return where(is_near, where(in_band < 1, in_band, squeezed), super()._quality_at(p, T, w))

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        boiling = self._saturation_temperature(p, w)
        liquid, vapour = if97.both_phases(name, p, minimum(T, boiling), maximum(T, boiling))
        return where(T > boiling, vapour, liquid)

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        T, boiling = self._temperature_at(p, quality, w), self._saturation_temperature(p, w)
        temperatures = where(quality < 0, T, boiling), where(quality < 0, boiling, T)
        liquid, vapour = if97.both_phases(name, p, *temperatures)
        is_dry = (quality > 1) + (p > if97.CRITICAL_PRESSURE)
        return where(
            quality < 0, liquid, where(is_dry, vapour, liquid + quality * (vapour - liquid))
        )

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        return transport_of(name, shipped("Water"), density, clip(T, 250, 2400))

    def __reduce__(self) -> str:
        return "Water"


Water = _Water("Water")
