"""Points of a pipe network that have an elevation, and so a pressure."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Component,
    Eq,
    Limit,
    Param,
    Var,
    clip,
    minimum,
    quantity,
    rating,
    require,
    warn_if,
)
from eqsys.components._constants import GRAVITY, WATER_DENSITY
from eqsys.components._hydraulic.ports import METRE, HydraulicPort, signed_power

# At sea level and 25 °C: the atmosphere's 10.36 m, less the vapour's 0.32 m.
_BOILING = quantity(-10, "m")


class Junction(Component):
    """A point where pipes meet. It draws its `demand` whatever the pressure.

    It warns of too little pressure for that demand, of cavitation, and of more than `pipe_class`.
    """

    port = HydraulicPort()
    elevation = Param("m", default=0, nominal=10, doc="above the datum")
    demand = Param("m^3/h", default=0, doc="below 0 for a supply")
    min_pressure = Param("m", default=0, doc="that it needs while it draws")
    pipe_class = Param("bar", default=40, bounds=(0, None), doc="of the weakest pipe here")
    x, y = Param(default=0, doc="on the map"), Param(default=0, doc="on the map")
    head = Var("m", doc="above the datum")
    pressure = Var("m", doc="of water, above the atmosphere's")
    flow = Var("m^3/h", doc="drawn")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.head, self.port.head)
        yield Eq(self.pressure, self.head - self.elevation)
        yield Eq(self.flow, self.port.flow)
        yield Eq(self.flow, self._drawn())

    def _drawn(self) -> Any:
        return self.demand

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.head, self.elevation + 20 * METRE)

    def limits(self) -> Iterator[Limit]:
        in_bar = self.pressure * quantity(WATER_DENSITY, "kg/m^3") * GRAVITY
        yield rating(
            (self.pressure >= self.min_pressure - 1e-6 * METRE) | (self.demand <= 0),
            "its pressure is {pressure}, and it needs {min_pressure} to give its water. Raise the "
            "supply, widen the pipes or lower the demand, and check the elevations",
        )
        yield rating(
            (self.pressure >= _BOILING) | (self.demand > 0),
            "its pressure would be {pressure}, and water boils below -10 m. So the pipe cavitates "
            "or drains, and cannot carry these flows. Raise the supply, or lay the pipe lower",
        )
        yield rating(
            in_bar <= self.pipe_class,
            "its pressure is {in_bar}, above the pipe's class, {pipe_class}. Use a stronger pipe, "
            "a pressure-reducing valve or a break-pressure tank",
            in_bar=(in_bar, "bar"),
        )


class Tap(Junction):
    """A junction that gives less than its `demand` when the pressure is low (Wagner's law).

    The flow goes with the square root of the pressure, up to the whole demand at `full_pressure`.
    """

    demand = Param("m^3/h", bounds=(0, None), doc="at full_pressure or more")
    full_pressure = Param("m", default=5, doc="from which it gives the whole demand")
    dry_pressure = Param("m", default=0, doc="below which it gives nothing")
    min_pressure = Param("m", default=full_pressure, doc="below which it warns")
    exponent = Param(default=0.5, bounds=(0.05, 5))
    share = Var(guess=1, doc="of the demand that the pressure allows")
    shortfall = Var("m^3/h", doc="demand less flow")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        met = (self.pressure - self.dry_pressure) / (self.full_pressure - self.dry_pressure)
        needed = signed_power(self.share, 1 / self.exponent, 1e-3)
        # One of three holds: it is dry, the pressure sets the flow, or the demand is met.
        yield Eq(clip(needed - met, self.share - 1, self.share), 0)
        yield Eq(self.shortfall, (1 - self.share) * self.demand)

    def _drawn(self) -> Any:
        return self.share * self.demand

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield require(
            self.full_pressure > self.dry_pressure,
            "full_pressure, {full_pressure}, must be above dry_pressure, {dry_pressure}",
        )


class Emitter(Junction):
    """A junction with a sprinkler, a drip line or a leak, whose flow grows with the pressure."""

    rated_flow = Param("m^3/h", bounds=(0, None), doc="at rated_pressure")
    rated_pressure = Param("m", default=10, bounds=(1e-3, None))
    emitter_exponent = Param(default=0.5, bounds=(0.05, 3), doc="of the pressure; 0.5 for a nozzle")
    emitted = Var(guess=1, doc="share of rated_flow")

    _draws_back = False

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        needed = signed_power(self.emitted, 1 / self.emitter_exponent, 1e-3)
        excess = needed - self.pressure / self.rated_pressure
        yield Eq(excess if self._draws_back else minimum(self.emitted, excess), 0)

    def _drawn(self) -> Any:
        return super()._drawn() + self.emitted * self.rated_flow

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield warn_if(
            self.pressure < -1e-6 * METRE,
            "its pressure is {pressure}, so its emitter sucks in air or dirty water. Raise the "
            "supply, or fit a check valve",
        )
