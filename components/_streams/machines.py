"""Adiabatic components that change the pressure of a stream."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, minimum, require, warn_if
from eqsys.components._streams.base import Passage, entropy_rise
from eqsys.components._streams.ports import KELVIN_PER_QUALITY

# A fraction of a kelvin of superheat would evaporate this much liquid, so it counts as dry.
_DRY_QUALITY = 0.999


def _pressure_falls(part: Passage) -> Limit:
    return require(
        part.outlet.p <= part.inlet.p * (1 + 1e-9),
        "the pressure would have to rise through it, from {inlet.p} to {outlet.p}",
    )


def _pressure_rises(part: Passage) -> Limit:
    return require(
        part.outlet.p >= part.inlet.p * (1 - 1e-9),
        "the pressure would have to fall through it, from {inlet.p} to {outlet.p}",
    )


class Valve(Passage):
    """A throttle. The rest of the model sets the pressures, and a liquid may flash."""

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        yield Eq(self.outlet.h, self.inlet.h)

    def guesses(self) -> Iterator[Eq]:
        out = self.outlet
        liquid, vapour = (out.medium.enthalpy_at(out.p, x, out.w) for x in (0, 0.05))
        yield Eq(out.quality, 0.05 * (out.h - liquid) / (vapour - liquid))

    def limits(self) -> Iterator[Limit]:
        yield _pressure_falls(self)


class LiquidPump(Passage):
    """A pump for a solution or any other liquid: the ideal work is volume times pressure rise."""

    efficiency = Param(default=1, bounds=(0, 1))
    power = Var("W", nominal=100, doc="taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        inlet, outlet, fluid = self.inlet, self.outlet, self.inlet.medium
        halfway = (inlet.p + outlet.p) / 2
        subcooled = (inlet.T - fluid.temperature_at(halfway, 0, inlet.w)) / KELVIN_PER_QUALITY
        density = fluid.density_at(halfway, minimum(subcooled, 0), inlet.w)
        yield Eq(outlet.h, inlet.h + (outlet.p - inlet.p) / (density * self.efficiency))
        yield Eq(self.power, inlet.m * (outlet.h - inlet.h))

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.outlet.T, self.inlet.T)

    def limits(self) -> Iterator[Limit]:
        yield _pressure_rises(self)
        # No margin: at low pressure a trace of vapour by mass fills much of the volume.
        yield warn_if(
            (self.inlet.quality > 1e-6) & self.inlet._can_boil,
            "it takes in a vapour fraction of {inlet.vapour_fraction}, and is rated for liquid, so "
            "its power is understated. Subcool the inlet, or use a Compressor for a gas",
        )
        yield warn_if(
            (self.inlet.quality > 1e-6) & ~self.inlet._can_boil,
            "at {inlet.T} it takes in fluid above its critical point, and is rated for liquid, so "
            "its power is understated. Use a Compressor",
        )


class _Machine(Passage):
    """What a compressor and a turbine share: the ideal outlet state, at the inlet's entropy."""

    efficiency = Param(bounds=(0, 1), doc="isentropic")
    ideal_quality = Var(nominal=0.05, doc="quality at outlet pressure and inlet entropy")
    ideal_change = Var("kJ/kg", nominal=100, doc="isentropic change of enthalpy")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        fluid = self.inlet.medium
        ideal: tuple[Any, ...] = (self.outlet.p, self.ideal_quality, self.outlet.w)
        yield Eq(self.inlet.s, fluid.entropy_at(*ideal))
        yield Eq(self.ideal_change, fluid.enthalpy_at(*ideal) - self.inlet.h)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.ideal_quality, self.inlet.quality)
        yield Eq(self.outlet.quality, self.ideal_quality)


class Compressor(_Machine):
    """A compressor with an isentropic efficiency."""

    power = Var("W", nominal=1000, doc="taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.h, self.inlet.h + self.ideal_change / self.efficiency)
        yield Eq(self.power, self.inlet.m * (self.outlet.h - self.inlet.h))

    def limits(self) -> Iterator[Limit]:
        yield _pressure_rises(self)
        yield warn_if(
            (self.inlet.quality < _DRY_QUALITY) & self.inlet._can_boil,
            "it takes in liquid: the vapour fraction is {inlet.vapour_fraction}, and liquid can "
            "damage a compressor. Evaporate the stream fully, or superheat it",
        )
        yield warn_if(
            (self.inlet.quality >= _DRY_QUALITY)
            & (self.outlet.quality < _DRY_QUALITY)
            & self.outlet._can_boil,
            "the vapour condenses as it is compressed, to a vapour fraction of "
            "{outlet.vapour_fraction}. More superheat would keep it dry",
        )


class Turbine(_Machine):
    """A turbine with an isentropic efficiency."""

    power = Var("W", nominal=1000, doc="given out")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.h, self.inlet.h + self.ideal_change * self.efficiency)
        yield Eq(self.power, self.inlet.m * (self.inlet.h - self.outlet.h))

    def limits(self) -> Iterator[Limit]:
        yield _pressure_falls(self)
