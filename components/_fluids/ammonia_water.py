"""Ammonia and water, which both boil."""

from collections.abc import Iterator
from typing import Any

from eqsys import Limit, clip, exp, implicit, log, quantity, require, warn_if, where
from eqsys.components._fluids import ibrahim_klein
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid

_PRESSURES = (100.0, 11.5e6)  # Pa; the solver may stray beyond the valid range


def _boiling(p: Any, quality: Any, w: Any) -> tuple[Any, Any, Any]:
    return ibrahim_klein.flash(clip(p, *_PRESSURES), clip(quality, 0, 1), clip(w, 0, 1))


def _boiling_temperature(p: Any, quality: Any, w: Any) -> Any:
    return _boiling(p, quality, w)[0] - 50 * (w - clip(w, 0, 1))


_log_bubble_pressure = implicit(lambda z, T, w: _boiling_temperature(exp(z), 0, w) - T)


class _AmmoniaWater(Fluid):
    """Ibrahim and Klein's mixture, from 230 to 600 K and 20 kPa to 11 MPa.

    `w` is the mass fraction of ammonia in liquid and vapour together. It boils from a bubble point
    at quality 0 to a dew point at quality 1.
    """

    is_solution = _glides = True
    _T_range, _boiling_range, _p_range = (230.0, 600.0), (230.0, 600.0), (1e3, 11e6)
    _usual_pressure = 7e5
    _lacks = ("viscosity", "conductivity", "speed_of_sound")

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        shown = {"T": (T, "degC"), "p": (p, "kPa"), "w": (w, "")}
        yield require(
            (w >= -1e-12) & (w <= 1 + 1e-12),
            "an ammonia fraction of {w} is outside the range for AmmoniaWater, 0 to 1",
            **shown,
        )
        yield require(
            (p >= quantity(19.999999, "kPa")) & (p <= quantity(11.000001, "MPa")),
            "{p} is outside the range for AmmoniaWater, 20 kPa to 11 MPa",
            **shown,
        )
        yield require(
            (T >= quantity(229.999999, "K")) & (T <= quantity(600.000001, "K")),
            "{T} is outside the range for AmmoniaWater, -43.15 to 326.85 degC",
            **shown,
        )
        yield require(
            (T >= self._kept("freezing", self._freezing_line)(w)) | (T < quantity(229.999999, "K")),
            "AmmoniaWater with an ammonia fraction of {w} freezes at {T}",
            **shown,
        )
        yield warn_if(
            p > quantity(5, "MPa"),
            "at {p}, above 5 MPa, the boiling point of AmmoniaWater may be several kelvin too high",
            **shown,
        )

    def _freezing_line(self) -> Any:
        return self._opaque(ibrahim_klein.freezing_point, ("",), "K", name="freezing_point")

    def _saturation_temperature(self, p: Any, w: Any) -> Any:
        return _boiling_temperature(p, 0, w)

    def _saturation_pressure(self, T: Any, w: Any) -> Any:
        between = tuple(map(log, _PRESSURES))
        return exp(_log_bubble_pressure(T, w, between=between, start=log(5e5)))

    def _boiling_pressure_range(self, w: Any) -> tuple[Any, ...]:
        return 2e4, 11e6

    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return ibrahim_klein.phase(name, True, clip(p, *_PRESSURES), T, w)

    def _vapour(self, name: str, p: Any, T: Any, w: Any = 1) -> Any:
        return ibrahim_klein.phase(name, False, clip(p, *_PRESSURES), T, w)

    def _compositions(self, p: Any, quality: Any, w: Any) -> tuple[Any, Any]:
        """A single phase has `w`, and the other that of its first bubble or drop."""
        return _boiling(p, quality, w)[1:]

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return self._mixed(name, p, self._quality_at(p, T, w), w)

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        return _boiling_temperature(p, quality, w) + QUALITY_SPAN * (quality - clip(quality, 0, 1))

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        T, (weak, strong) = self._temperature_at(p, quality, w), self._compositions(p, quality, w)
        liquid, vapour = self._liquid(name, p, T, weak), self._vapour(name, p, T, strong)
        wet = liquid + quality * (vapour - liquid)
        return where(quality < 0, liquid, where(quality > 1, vapour, wet))

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        bubble, dew = (_boiling_temperature(p, end, w) for end in (0, 1))
        weak, strong = ibrahim_klein.split(clip(p, *_PRESSURES), clip(T, bubble, dew))
        wet = where(T > dew, 1 + (T - dew) / QUALITY_SPAN, clip((w - weak) / (strong - weak), 0, 1))
        return where(T > bubble, wet, (T - bubble) / QUALITY_SPAN)

    def __reduce__(self) -> str:
        return "AmmoniaWater"


AmmoniaWater = _AmmoniaWater("AmmoniaWater")
