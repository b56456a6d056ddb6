"""A pump on a shaft, known by its efficiency."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, maximum, quantity, require
from eqsys.components._constants import GRAVITY, WATER_DENSITY
from eqsys.components._electrical.motor import Shaft
from eqsys.components._hydraulic.ports import seepage
from eqsys.components._hydraulic.pumps import (
    MIN_HEAD,
    Lift,
    high_head_warning,
    idle_warning,
    low_head_warning,
)


class ShaftPump(Lift):
    """A pump with a check valve and one efficiency at every speed, head and flow.

    The prime mover sets the speed. Then either its torque sets the flow, or the flow its torque.
    """

    shaft = Shaft()
    efficiency = Param(bounds=(0, 1), doc="shaft to water")
    density = Param("kg/m^3", default=WATER_DENSITY, bounds=(0, None))
    flow = Var("m^3/h", bounds=(0, None), doc="from inlet to outlet")
    head = Var("m", nominal=10, doc="head at the outlet less head at the inlet")
    shaft_power = Var("W", nominal=100, doc="taken from the shaft")
    hydraulic_power = Var("W", nominal=100, doc="power given to the water")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.head, self.outlet.head - self.inlet.head)
        yield Eq(self.shaft_power, self.shaft.torque * self.shaft.speed)
        flow = self.flow + seepage(self.head)
        yield Eq(self.efficiency * self.shaft_power, self._pressure_rise() * flow)
        yield Eq(self.hydraulic_power, self.density * GRAVITY * self.flow * self.head)

    def _pressure_rise(self) -> Any:
        return self.density * GRAVITY * maximum(self.head, MIN_HEAD)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, self.efficiency * self.shaft_power / self._pressure_rise())

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield require(self.efficiency * self.density > 0, "efficiency and density must be above 0")
        yield low_head_warning(self.flow > quantity(1e-6, "L/h"), self.head)
        yield high_head_warning(self.shaft_power > 0, self.head)
        yield idle_warning(self.flow, self.head)
