"""Vessels in which one stream takes or gives heat, through a heat port."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, clip, maximum, minimum, quantity, require, warn_if, where
from eqsys.components._fluids.water import Water
from eqsys.components._heat.port import HeatPort
from eqsys.components._streams.base import Passage, enthalpy_rise, entropy_rise
from eqsys.components._streams.ports import KELVIN_PER_QUALITY, FluidPort


class Vessel(Passage):
    """Base of passages that take or give heat through the port `heat`, which may be left open.

    It balances mass, energy and entropy. A subclass gives the temperatures at the two ends of the
    heated surface, with `heat.ends_at`.
    """

    heat = HeatPort()

    def pressure_equations(self) -> Iterator[Eq]:
        """Yields one equation between the inlet and outlet pressures. By default they are equal."""
        yield Eq(self.outlet.p, self.inlet.p)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield from self.pressure_equations()
        yield Eq(self.heat.Q, self._enthalpy_rise())
        yield Eq(
            self.entropy_generation,
            entropy_rise(self.inlet, self.outlet) - self.heat.Q / self.heat.T_mean,
        )

    def limits(self) -> Iterator[Limit]:
        if self._loses_pressure():
            yield warn_if(
                self.outlet.p > self.inlet.p * (1 + 1e-9),
                "the pressure rises through it, from {inlet.p} to {outlet.p}. Check the sign of "
                "the loss in pressure_equations",
            )

    def _loses_pressure(self) -> bool:
        return type(self).pressure_equations is not Vessel.pressure_equations

    def _enthalpy_rise(self) -> Any:
        return enthalpy_rise(self.inlet, self.outlet)


class Heater(Vessel):
    """Heats or cools a stream.

    One end of its surface is at the inlet temperature, and the other at the outlet temperature.
    A stopped stream takes the temperature of what `heat` is wired to, or else stays as it entered.
    """

    Q = Var("W", nominal=1000, doc="heat taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        first, last = where(self.inlet.is_flowing, self.inlet.T, self.outlet.T), self.outlet.T
        yield from self.heat.ends_at(maximum(first, last), where(first < last, first, last))
        yield Eq(self.Q, self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.outlet.T, self.inlet.T)
        yield from self.heat.ends_at(self.inlet.T, self.inlet.T)


class TwoPhaseVessel(Vessel):
    """Base of vessels in which a fluid boils or condenses. A subclass gives the outlet's state.

    The whole surface is at `T`, the saturation temperature at the outlet pressure. A refrigerant
    blend warms as it boils, which is called glide. For a blend, one end of the surface is at the
    dew point `T`, and the other at the temperature of the wettest mixture in the vessel. With a
    loss of pressure, each end is at the saturation temperature of its own port.
    """

    T = Var("degC", nominal=30, doc="saturation temperature; for a blend, the dew point")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        wettest = clip(minimum(self.inlet.quality, self.outlet.quality), 0, 1)
        coldest = self._saturation_temperature(wettest) if self._is_blend() else self.T
        yield Eq(self.T, self._saturation_temperature())
        if self._loses_pressure():
            first, last = (self._saturated(port) for port in (self.inlet, self.outlet))
            yield from self.heat.ends_at(maximum(first, last), where(first < last, first, last))
        else:
            yield from self.heat.ends_at(self.T, coldest)

    def guesses(self) -> Iterator[Eq]:
        out = self.outlet
        yield Eq(out.p, out.medium.pressure_at(self.T, out.w))
        yield Eq(self.T, self._saturation_temperature())
        # These two count only where a subclass loses pressure.
        yield Eq(self.inlet.p, out.p)
        yield Eq(out.p, self.inlet.p)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield from self.outlet.medium._vessel_limits(self.T)

    def _enthalpy_rise(self) -> Any:
        """With no floor on the flow: the outlet's state is set, so no heat means no flow."""
        return self.inlet.m * (self.outlet.h - self.inlet.h)

    def _saturated(self, port: FluidPort) -> Any:
        quality = clip(port.quality, 0, 1) if self._is_blend() else 0
        return port.medium.temperature_at(port.p, quality, port.w)

    def _is_blend(self) -> bool:
        return bool(self.outlet.medium._glides)

    def _saturation_temperature(self, quality: Any = 1) -> Any:
        out = self.outlet
        return out.medium.temperature_at(out.p, quality if self._is_blend() else 0, out.w)


class Condenser(TwoPhaseVessel):
    """Condenses a vapour. The liquid leaves saturated, or colder than that by `subcooling`."""

    subcooling = Param(
        "delta_degC", default=0, bounds=(0, None), doc="of the outlet, below the bubble point"
    )
    Q = Var("W", nominal=1000, doc="heat given out")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.quality, -self.subcooling / KELVIN_PER_QUALITY)
        yield Eq(self.Q, -self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield Eq(self.T, quantity(40, "degC"))


class Evaporator(TwoPhaseVessel):
    """Boils a liquid. The vapour leaves saturated, or warmer than that by `superheat`."""

    superheat = Param(
        "delta_degC", default=0, bounds=(0, None), doc="of the outlet, above the dew point"
    )
    Q = Var("W", nominal=1000, doc="heat taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.quality, 1 + self.superheat / KELVIN_PER_QUALITY)
        yield Eq(self.Q, self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield Eq(self.T, quantity(5, "degC"))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        if self.outlet.medium is Water:
            yield require(
                self.T >= quantity(-1e-6, "degC"),
                "the evaporator freezes: it would run at {T}, below water's limit of 0 degC. "
                "A warmer load or less driving heat would raise it",
            )
