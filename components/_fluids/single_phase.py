"""Fluids that never boil or condense."""

from abc import abstractmethod
from typing import Any, NoReturn

from eqsys import InputError
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid


class SinglePhaseFluid(Fluid):
    """Quality is a straight line in temperature, counted from a fictitious boiling point."""

    _has_two_phases = False
    _usual_pressure = 2e5

    _boiling_point: float
    """In kelvin, past the range, so that a liquid's quality is below 0 and a gas's above 1."""

    _boiling_quality: float
    """0 for a liquid, 1 for a gas."""

    @abstractmethod
    def _property(self, name: str, p: Any, T: Any, w: Any = 0) -> Any:
        """The property "h", "s", "cp" or "v"."""

    def saturation_temperature(self, p: Any, w: Any = 0) -> NoReturn:
        """An error, since this fluid has one phase."""
        raise self._never_boils("temperature")

    def saturation_pressure(self, T: Any, w: Any = 0) -> NoReturn:
        """An error, since this fluid has one phase."""
        raise self._never_boils("pressure")

    def _never_boils(self, what: str) -> InputError:
        return InputError(
            f"{self.name} has a single phase, so it has no saturation {what}. For a fluid that "
            "boils, use Water or a CoolPropFluid."
        )

    def _saturation_temperature(self, p: Any, w: Any) -> Any:
        return self._boiling_point

    def _saturation_pressure(self, T: Any, w: Any) -> Any:
        return 101325.0

    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return self._property(name, p, T, w)

    def _vapour(self, name: str, p: Any, T: Any) -> Any:
        return self._property(name, p, T)

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return self._property(name, p, T, w)

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        return self._property(name, p, self._temperature_at(p, quality, w), w)

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        return self._boiling_point + QUALITY_SPAN * (quality - self._boiling_quality)

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        return self._boiling_quality + (T - self._boiling_point) / QUALITY_SPAN

    def _quality_span(self, p: Any, w: Any, coldest: float) -> tuple[Any, Any]:
        return self._quality_at(p, coldest, w), self._quality_at(p, 1.5 * self._T_range[1], w)
