"""Pipes with friction and fittings."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, correlation, log, maximum, pi, require, warn_if
from eqsys.components._constants import GRAVITY, WATER_DENSITY, WATER_VISCOSITY
from eqsys.components._hydraulic.ports import METRE, Conduit, signed_power
from eqsys.components._hydraulic.valves import CREEPING, Bore


@correlation("", "")
def churchill(reynolds: Any, relative_roughness: Any) -> Any:
    """Darcy's friction factor times Re, which stays finite at rest. Churchill (1977)."""
    re = maximum(reynolds, 100)  # below this the turbulent terms are under 1e-48
    a = (2.457 * log(1 / ((7 / re) ** 0.9 + 0.27 * relative_roughness))) ** 16
    b = (37530 / re) ** 16
    return 64 * (1 + (re / 8) ** 12 * (a + b) ** -1.5) ** (1 / 12)


class Pipe(Conduit):
    """Darcy-Weisbach loss with Churchill's friction factor: laminar or turbulent, either way."""

    length = Param("m", bounds=(0, None), nominal=100)
    diameter = Param("mm", bounds=(0, None), guess=50, doc="bore")
    roughness = Param("mm", default=0.0015, bounds=(0, None), nominal=0.01, doc="default: plastic")
    fittings = Param(default=0, bounds=(0, None), doc="sum of the loss coefficients K")
    density = Param("kg/m^3", default=WATER_DENSITY, bounds=(0, None))
    viscosity = Param("Pa s", default=WATER_VISCOSITY, bounds=(0, None), nominal=1e-3)
    velocity = Var("m/s", doc="mean, from inlet to outlet")
    reynolds = Var(nominal=1e4, doc="Reynolds number")
    head_loss = Var("m", doc="head at the inlet less head at the outlet")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        v, d, nu = self.velocity, self.diameter, self.viscosity / self.density
        yield Eq(v, self.flow / (pi * d**2 / 4))
        yield Eq(self.reynolds, abs(v) * d / nu)
        friction = churchill(self.reynolds, self.roughness / d) * nu * self.length / d**2
        yield Eq(self.head_loss, (friction + self.fittings * abs(v)) * v / (2 * GRAVITY))
        yield Eq(self.head_loss, self.inlet.head - self.outlet.head)

    def limits(self) -> Iterator[Limit]:
        yield require(self.diameter > 0, "diameter must be above 0")
        yield require(self.density * self.viscosity > 0, "density and viscosity must be above 0")
        yield warn_if(
            self.roughness > 0.05 * self.diameter,
            "roughness {roughness} is over 5 % of diameter {diameter}, beyond the friction chart, "
            "so the head loss is uncertain. Check both values: bare numbers are in mm",
        )


class HazenWilliamsPipe(Bore):
    """A pipe with the Hazen-Williams loss, as water engineers use it for cold water in mains."""

    length = Param("m", bounds=(0, None), nominal=100)
    coefficient = Param(
        default=140, bounds=(1, None), doc="C: 150 for new plastic, 100 for old iron"
    )

    def _loss(self) -> Any:
        # EPANET's 4.727 for feet, in SI, with the flow of 1 m/s through the bore.
        d = self.diameter / METRE
        at_usual = 10.66683 * (pi / 4 / self.coefficient) ** 1.852 * d ** (2 * 1.852 - 4.871)
        friction = self.length * at_usual * signed_power(self._pace(), 1.852, CREEPING)
        return friction + super()._loss()
