"""Where water comes from and goes to."""

from collections.abc import Iterator

from eqsys import Component, Eq, Limit, Param, Var, quantity, warn_if
from eqsys.components._hydraulic.ports import HydraulicPort


class Reservoir(Component):
    """A free surface at a fixed level, which gives or takes any flow."""

    port = HydraulicPort()
    level = Param("m", default=0, nominal=10, doc="above the datum")
    flow = Var("m^3/h", doc="flow given out")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.head, self.level)
        yield Eq(self.flow, -self.port.flow)


class Well(Component):
    """Ground water whose level falls as it is pumped (Jacob's step-drawdown equation)."""

    port = HydraulicPort()
    depth = Param("m", nominal=10, doc="of the water at rest, below the datum")
    aquifer_loss = Param("m/(m^3/h)", default=0, bounds=(0, None), doc="drawdown per flow")
    well_loss = Param("m/(m^3/h)^2", default=0, bounds=(0, None), doc="drawdown per flow squared")
    flow = Var("m^3/h", doc="flow drawn")
    drawdown = Var("m", doc="fall of the level")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.flow, -self.port.flow)
        yield Eq(self.drawdown, (self.aquifer_loss + self.well_loss * abs(self.flow)) * self.flow)
        yield Eq(self.port.head, -self.depth - self.drawdown)


class Demand(Component):
    """Draws a given flow, whatever the head. It warns if its pressure is below zero."""

    port = HydraulicPort()
    daily_flow = Param("m^3/day", bounds=(0, None), doc="one value, one a month, or 24 for a day")
    elevation = Param("m", default=0, nominal=10, doc="above the datum")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.flow, self.daily_flow)

    def limits(self) -> Iterator[Limit]:
        pressure = self.port.head - self.elevation
        yield warn_if(
            (pressure < quantity(-1, "mm")) & (self.port.flow > 0),
            "its pressure would be {pressure} at an elevation of {elevation}, so the water does "
            "not reach it. Raise the supply, widen the pipe, or give its true elevation",
            pressure=(pressure, "m"),
        )


class Supply(Component):
    """Feeds a given flow, whatever the head."""

    port = HydraulicPort()
    daily_flow = Param("m^3/day", bounds=(0, None), doc="one value, one a month, or 24 for a day")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.flow, -self.daily_flow)
