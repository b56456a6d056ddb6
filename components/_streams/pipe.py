"""A pipe for a stream of any fluid."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    Limit,
    Param,
    Var,
    clip,
    correlation,
    expm1,
    maximum,
    minimum,
    pi,
    require,
    warn_if,
    where,
)
from eqsys.components._hydraulic.pipe import churchill
from eqsys.components._streams.base import Passage, enthalpy_rise, entropy_rise
from eqsys.components._streams.ports import MIN_FLOW


@correlation("")
def _inlet_weight(ntu: Any) -> Any:
    """In the mean of a temperature that decays. Unlike the log-mean, it lets the ends cross."""
    return where(ntu < 1e-4, 0.5 - ntu / 12, 1 / ntu - 1 / expm1(minimum(ntu, 300)))


class StreamPipe(Passage):
    """Loses pressure by friction, with Churchill's factor, and heat to the surroundings.

    A boiling stream is taken as an even mixture. To size it, leave `diameter` open and give a
    `pressure_ratio` or a `velocity`.
    """

    length = Param("m", bounds=(0, None), nominal=100)
    diameter = Param("mm", bounds=(1e-3, None), guess=50, doc="bore")
    roughness = Param("mm", default=0.045, bounds=(0, None), nominal=0.01, doc="default: new steel")
    fittings = Param(default=0, bounds=(0, None), doc="sum of the loss coefficients K")
    UA = Param("W/K", default=0, bounds=(0, None), nominal=10, doc="of the whole pipe")
    T_ambient = Param("degC", default=20, nominal=30)
    velocity = Var("m/s", doc="mean")
    heat_loss = Var("W", nominal=100)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        inlet, outlet = self.inlet, self.outlet
        halfway = (inlet.p + outlet.p) / 2, (inlet.quality + outlet.quality) / 2
        yield Eq(self.velocity, self._velocity(*halfway))
        yield Eq(outlet.p, inlet.p - self._loss(self.velocity, *halfway))
        yield Eq(enthalpy_rise(inlet, outlet), -self.heat_loss)
        cp = inlet.medium._unchecked("heat_capacity")(inlet.p, inlet.quality, inlet.w)
        weight = _inlet_weight(self.UA / (maximum(inlet.m, MIN_FLOW) * cp))
        mean = outlet.T - self.T_ambient + weight * (inlet.T - outlet.T)
        yield Eq(self.heat_loss, self.UA * mean)
        lost = self.heat_loss / self.T_ambient
        yield Eq(self.entropy_generation, entropy_rise(inlet, outlet) + lost)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield Eq(self.outlet.p, self.inlet.p)
        yield Eq(self.inlet.p, self.outlet.p)
        yield Eq(self.outlet.T, self.inlet.T)
        yield Eq(self.inlet.T, self.outlet.T)
        yield Eq(self.heat_loss, self.UA * (self.inlet.T - self.T_ambient))

    def limits(self) -> Iterator[Limit]:
        p, quality = self.inlet.p, self.inlet.quality
        loss = self._loss(self._velocity(p, quality), p, quality)
        # A gas thins as it goes, which at least doubles a loss that takes all its pressure.
        yield require(
            where(quality >= 1, 2, 1) * loss < 1.1 * p,
            "it cannot carry {inlet.m}: friction would take more than the {inlet.p} at its inlet. "
            "Take a wider pipe",
        )
        yield warn_if(
            (self.outlet._volume > 1.3 * self.inlet._volume) & (self.outlet.p < 0.7 * self.inlet.p),
            "the stream expands as its pressure falls from {inlet.p} to {outlet.p}. Its "
            "acceleration is left out, so the loss is understated. Take a wider pipe",
        )

    def _velocity(self, p: Any, quality: Any) -> Any:
        density = self.inlet.medium.density_at(p, quality, self.inlet.w)
        return self.inlet.m / (density * pi * self.diameter**2 / 4)

    def _loss(self, v: Any, p: Any, quality: Any) -> Any:
        density, d = self.inlet.medium.density_at(p, quality, self.inlet.w), self.diameter
        viscosity = 1 / self._fluidity(p, quality)
        friction = churchill(density * v * d / viscosity, self.roughness / d) * viscosity / d**2
        return (friction * self.length + self.fittings * density * v) * v / 2

    def _fluidity(self, p: Any, quality: Any) -> Any:
        """One over the viscosity. Two phases add by mass, after McAdams."""
        inlet, fluid = self.inlet, self.inlet.medium
        fluid._refuse_if_missing("viscosity")

        def of(quality: Any) -> Any:
            return 1 / fluid._unchecked("viscosity")(p, quality, inlet.w)

        if not fluid._has_two_phases or fluid.is_solution:
            return of(quality)
        share = clip(quality, 0, 1)
        return (1 - share) * of(minimum(quality, 0)) + share * of(maximum(quality, 1))
