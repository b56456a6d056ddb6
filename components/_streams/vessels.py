"""Vessels in which one stream takes or gives heat, through a heat port."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    Limit,
    Param,
    Var,
    clip,
    maximum,
    minimum,
    quantity,
    reached_from,
    require,
    warn_if,
    where,
)
from eqsys.components._fluids.water import Water
from eqsys.components._heat.paths import HeatPath
from eqsys.components._heat.port import HeatedStream, HeatPort, crossing_temperature
from eqsys.components._streams.base import Passage, enthalpy_rise, entropy_rise
from eqsys.components._streams.ports import KELVIN_PER_QUALITY, FluidPort
from eqsys.components._streams.pressure import no_pressure_rise

_ROUNDING = quantity(1e-3, "K")


class Vessel(Passage, HeatedStream):
    """Base of passages that take or give heat through the port `heat`, which may be left open.

    It balances mass, energy and entropy. A subclass gives the temperatures at the two ends of the
    heated surface, with `heat.ends_at`.
    """

    heat = HeatPort()

    def pressure_equations(self) -> Iterator[Eq]:
        """Yields one equation between the inlet and outlet pressures. By default they are equal."""
        yield from self._same_pressure()

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield from self.pressure_equations()
        yield Eq(self.heat.Q, self._enthalpy_rise())
        yield Eq(
            self.entropy_generation,
            entropy_rise(self.inlet, self.outlet) - self.heat.Q / self._crossing_temperature(),
        )

    def limits(self) -> Iterator[Limit]:
        if self._loses_pressure():
            remedy = "Check the sign of the loss" + " in pressure_equations" * self._has_own_loss()
            yield no_pressure_rise(self.inlet, self.outlet, remedy)

    def _has_own_loss(self) -> bool:
        return type(self).pressure_equations is not Vessel.pressure_equations

    def _loses_pressure(self) -> bool:
        return self._has_pressure_change or self._has_own_loss()

    def _reversible_heat(self) -> Any:
        """The heat with the work of friction added, which is the integral of T dS."""
        inlet, outlet = self.inlet, self.outlet
        if not self._loses_pressure():
            return self.heat.Q
        return self.heat.Q + inlet.m * (inlet.p - outlet.p) * (inlet._volume + outlet._volume) / 2

    def _mean_at_most_reversible(self) -> Any:
        rise = entropy_rise(self.inlet, self.outlet)
        return crossing_temperature(self.heat, self._reversible_heat(), rise)

    def _crossing_temperature(self) -> Any:
        """If it is wired, that must lie on the surface, or the second law is broken."""
        mean = self._mean_at_most_reversible()
        is_wired = any(reached_from(self.heat, lambda _: False))
        return clip(mean, self.heat.T_cold, self.heat.T_hot) if is_wired else mean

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
        yield from super().guesses()
        yield Eq(self.outlet.T, self.inlet.T)
        yield from self.heat.ends_at(self.inlet.T, self.inlet.T)

    def _crossing_temperature(self) -> Any:
        """Its surface follows the stream, so this is the stream's own mean."""
        rise, heat = entropy_rise(self.inlet, self.outlet), self.heat
        is_clear = abs(self.outlet.s - self.inlet.s) > quantity(1e-3, "J/(kg K)")
        own = where(is_clear & self.inlet.is_flowing, self._reversible_heat() / rise, heat.T_mean)
        return clip(own, 0.9 * heat.T_cold, 1.1 * heat.T_hot)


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
        yield Eq(self.T, self._saturation_temperature(self._quality_of_T()))
        if self._loses_pressure():
            first, last = (self._saturated(port) for port in (self.inlet, self.outlet))
            yield from self.heat.ends_at(maximum(first, last), where(first < last, first, last))
        else:
            hottest = self.T if self._quality_of_T() else self._saturation_temperature()
            yield from self.heat.ends_at(hottest, coldest)

    def guesses(self) -> Iterator[Eq]:
        out = self.outlet
        yield Eq(out.p, out.medium.pressure_at(self.T, out.w))
        yield Eq(self.T, self._saturation_temperature(self._quality_of_T()))
        yield from super().guesses()
        # These two count only where a subclass loses pressure.
        yield Eq(self.inlet.p, out.p)
        yield Eq(out.p, self.inlet.p)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield from self.outlet.medium._vessel_limits(self.T)

    def _crossing_temperature(self) -> Any:
        return self._mean_at_most_reversible()

    def _touched(self, end: str) -> list[Any]:
        """The temperatures at one end of the paths that its heat takes."""
        paths = reached_from(self.heat, lambda _: True, HeatPath)
        return [getattr(port, end) for path in paths for port in (path.a, path.b)]

    def _enthalpy_rise(self) -> Any:
        """With no floor on the flow: the outlet's state is set, so no heat means no flow."""
        return self.inlet.m * (self.outlet.h - self.inlet.h)

    def _saturated(self, port: FluidPort) -> Any:
        quality = clip(port.quality, 0, 1) if self._is_blend() else 0
        return port.medium.temperature_at(port.p, quality, port.w)

    def _quality_of_T(self) -> int:
        return 1

    def _is_blend(self) -> bool:
        return bool(self.outlet.medium._glides)

    def _saturation_temperature(self, quality: Any = 1) -> Any:
        out = self.outlet
        return out.medium.temperature_at(out.p, quality if self._is_blend() else 0, out.w)


class Condenser(TwoPhaseVessel):
    """Condenses a vapour. The liquid leaves saturated, or colder than that by `subcooling`.

    For `AmmoniaWater`, `T` is the bubble point.
    """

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

    def _quality_of_T(self) -> int:
        """A trace of water lifts ammonia's dew point far above where most of it condenses."""
        return int(not (self._is_blend() and self.outlet.medium.is_solution))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        if touched := self._touched("T_cold"):
            coldest = minimum(*touched)
            yield warn_if(
                (self.outlet.T < coldest - _ROUNDING) & (self.Q > quantity(1e-6, "W")),
                "the liquid leaves at {outlet.T}, colder than the {coldest} of what cools it, "
                "which breaks the second law. Give less subcooling",
                coldest=(coldest, "degC"),
            )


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
        if touched := self._touched("T_hot"):
            hottest = maximum(*touched)
            yield warn_if(
                (self.outlet.T > hottest + _ROUNDING) & (self.Q > quantity(1e-6, "W")),
                "the vapour leaves at {outlet.T}, hotter than the {hottest} of what heats it, "
                "which breaks the second law. Give less superheat",
                hottest=(hottest, "degC"),
            )
        if self._is_blend() and self.outlet.medium.is_solution:
            most = self._saturation_temperature(0.9)
            yield warn_if(
                self.T > most + quantity(10, "K"),
                "to boil off its last drops by {T}, it runs at {outlet.p}, where most has boiled "
                "by {most}. A real one lets those drops through: use a Heater, with an outlet "
                "quality such as 0.975",
                most=(most, "degC"),
            )
        if self.outlet.medium is Water:
            yield require(
                self.T >= quantity(-1e-6, "degC"),
                "the evaporator freezes: it would run at {T}, below water's limit of 0 degC. "
                "A warmer load or less driving heat would raise it",
            )
