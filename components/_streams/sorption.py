"""The vessels in which water leaves and joins a lithium bromide solution."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Limit, Param, Var, maximum, quantity, require, where
from eqsys.components._fluids.libr import LiBr
from eqsys.components._fluids.water import Water
from eqsys.components._heat.port import HeatedStream, HeatPort, crossing_temperature
from eqsys.components._streams.ports import KELVIN_PER_QUALITY, MIN_FLOW, Inlet, Outlet


class SorptionVessel(Component, HeatedStream):
    """Base of vessels at one pressure, from which the solution leaves at its boiling point."""

    inlet, outlet = Inlet("solution", medium=LiBr), Outlet("solution")
    heat = HeatPort()
    T = Var("degC", nominal=30, doc="of the solution that leaves")
    entropy_generation = Var("W/K")

    def _if_flowing(self, T_far_end: Any) -> Any:
        """Solution that stands still has one temperature."""
        return where(self.inlet.is_flowing, T_far_end, self.T)

    def _balances(self, vapour: Inlet | Outlet) -> Iterator[Eq]:
        inlet, outlet = self.inlet, self.outlet
        added = vapour.m if vapour.is_inlet else -vapour.m
        yield Eq(outlet.p, inlet.p)
        yield Eq(vapour.p, inlet.p)
        yield Eq(outlet.quality, 0)
        yield Eq(self.T, outlet.T)
        yield Eq(outlet.m, inlet.m + added)
        yield Eq(outlet.m * outlet.w, inlet.m * inlet.w)
        yield Eq(self.heat.Q, outlet.m * outlet.h - inlet.m * inlet.h - added * vapour.h)
        rise = self._entropy_rise(vapour)
        yield Eq(self.entropy_generation, rise - self.heat.Q / self._crossing_temperature())

    def _entropy_rise(self, vapour: Inlet | Outlet) -> Any:
        added = vapour.m if vapour.is_inlet else -vapour.m
        return self.outlet.m * self.outlet.s - self.inlet.m * self.inlet.s - added * vapour.s

    def _crossing_temperature(self) -> Any:
        if (vapour := self._members.get("vapour")) is None:
            return self.heat.T_mean
        return crossing_temperature(self.heat, self.heat.Q, self._entropy_rise(vapour))


class Generator(SorptionVessel):
    """Boils water out of the solution, which leaves at its boiling point `T`.

    The hot end of its heated surface is at `T`, and the cold end at `T_vapour`.
    """

    vapour = Outlet(circuit="refrigerant", medium=Water)
    Q = Var("W", nominal=1000, doc="heat taken in")
    T_vapour = Param(
        "degC",
        default=LiBr.temperature_at(SorptionVessel.inlet.p, 0, SorptionVessel.inlet.w),
        nominal=30,
        doc="of the vapour; by default the boiling point of the solution that enters",
    )

    def equations(self) -> Iterator[Eq]:
        yield from self._balances(self.vapour)
        superheat = self.T_vapour - Water.temperature_at(self.vapour.p, 0)
        yield Eq(self.vapour.quality, 1 + superheat / KELVIN_PER_QUALITY)
        yield from self.heat.ends_at(self.T, self._if_flowing(self.T_vapour))
        yield Eq(self.Q, self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        inlet, outlet = self.inlet, self.outlet
        yield Eq(outlet.w, inlet.w + 0.04)
        yield Eq(outlet.m, 0.93 * inlet.m)
        yield Eq(self.vapour.m, 0.07 * inlet.m)
        yield Eq(inlet.m, self.vapour.m / 0.07)
        yield Eq(self.vapour.m, self.Q / quantity(3000, "kJ/kg"))
        yield Eq(self.T_vapour, LiBr.temperature_at(inlet.p, 0, inlet.w))
        yield Eq(inlet.p, quantity(7, "kPa"))

    def limits(self) -> Iterator[Limit]:
        yield require(
            self.vapour.m >= -1000 * MIN_FLOW,
            "the generator is too cold to boil: it reaches {T}, and at {inlet.p} the solution "
            "boils at {boiling}. It needs hotter driving heat, or colder cooling",
            boiling=(LiBr.temperature_at(self.inlet.p, 0, self.inlet.w), "degC"),
        )
        yield require(
            self.vapour.quality >= 1 - 1e-9,
            "vapour at {T_vapour} would condense at {inlet.p}. Raise T_vapour, or leave it out",
        )


class Absorber(SorptionVessel):
    """Takes water vapour into the solution, which leaves at its boiling point `T`.

    The hot end of its cooled surface is at `T_entry`, and the cold end at `T`.
    """

    vapour = Inlet(circuit="refrigerant", medium=Water)
    Q = Var("W", nominal=1000, doc="heat given out")
    T_entry = Param(
        "degC",
        default=maximum(
            SorptionVessel.inlet.T,
            LiBr.temperature_at(SorptionVessel.inlet.p, 0, SorptionVessel.inlet.w),
        ),
        nominal=30,
        doc="of the solution as it reaches the surface; by default its inlet temperature, or its "
        "boiling point if that is higher, since absorbed vapour warms it at once",
    )

    def equations(self) -> Iterator[Eq]:
        yield from self._balances(self.vapour)
        yield from self.heat.ends_at(self._if_flowing(self.T_entry), self.T)
        yield Eq(self.Q, -self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        inlet, outlet = self.inlet, self.outlet
        yield Eq(outlet.w, 0.55)
        yield Eq(outlet.m, inlet.m + self.vapour.m)
        yield Eq(self.T_entry, LiBr.temperature_at(inlet.p, 0, inlet.w))
        yield Eq(inlet.p, quantity(1, "kPa"))
