"""Liquids of constant properties."""

import functools
import math
from collections.abc import Iterator
from typing import Any

from eqsys import InputError, Limit, correlation, log, maximum, quantity, require
from eqsys.components._fluids.single_phase import SinglePhaseFluid

_ZERO_T, _ZERO_P = 273.15, 101325.0
_LEAST_HEAT_CAPACITY = 50.0  # J/(kg K); mercury has 140


def _positive(value: float | str, unit: str, what: str) -> float:
    """A bare SI number, or text with units, as an SI number."""

    def read(x: Any) -> Any:
        return x

    read.__name__ = what
    number = correlation(unit, returns=unit)(read)(value)
    if not isinstance(number, float) or not 0 < number < math.inf:
        raise InputError(f"{what} is one positive number, not {value!r}.")
    return number


class Liquid(SinglePhaseFluid):
    """Incompressible, with zero enthalpy and entropy at 0 °C and 1 atm. Bare numbers are SI."""

    _boiling_point = 1500.0
    _boiling_quality = 0.0
    _T_range = (1.0, 1500.0)
    _lacks = ("viscosity", "conductivity", "speed_of_sound")

    def __init__(
        self, name: str = "Liquid", *, density: float | str, heat_capacity: float | str
    ) -> None:
        self._rho = _positive(density, "kg/m^3", f"the density of {name}")
        self._cp = _positive(heat_capacity, "J/(kg K)", f"the heat capacity of {name}")
        if not isinstance(heat_capacity, str) and self._cp < _LEAST_HEAT_CAPACITY:
            raise InputError(
                f"The heat capacity of {name} is in J/(kg K), and no liquid has only "
                f'{self._cp:g}. Give the unit, as in "{self._cp:g} kJ/(kg K)".'
            )
        super().__init__(name)

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        yield require(
            (T >= quantity(1, "K")) & (T <= quantity(self._boiling_point, "K")),
            "{T} is outside the range for a constant-property liquid, 1 to 1500 K",
            T=(T, "K"),
        )
        yield require(p > 0, "the pressure of a liquid must be above 0, not {p}", p=(p, "kPa"))

    def _property(self, name: str, p: Any, T: Any, w: Any = 0) -> Any:
        if name == "h":
            return self._cp * (T - _ZERO_T) + (p - _ZERO_P) / self._rho
        if name == "s":
            edge = maximum(T, 1)
            return self._cp * (log(edge / _ZERO_T) + (T - edge) / edge)
        return self._cp if name == "cp" else 1 / self._rho

    def _key(self) -> tuple[str, float, float]:
        # Rounded, since converting a unit can change the last bit.
        return self.name, float(f"{self._rho:.12g}"), float(f"{self._cp:.12g}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Liquid) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        values: dict[str, Any] = {"density": self._rho, "heat_capacity": f"{self._cp!r} J/(kg K)"}
        return functools.partial(Liquid, **values), (self.name,)
