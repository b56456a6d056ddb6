"""A pipe for a stream of any fluid."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from eqsys import (
    Eq,
    InputError,
    Limit,
    Param,
    Var,
    clip,
    correlation,
    expm1,
    log,
    maximum,
    minimum,
    pi,
    require,
    warn_if,
    where,
)
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._hydraulic.pipe import churchill
from eqsys.components._streams.base import Passage, enthalpy_rise, entropy_rise
from eqsys.components._streams.ports import MIN_FLOW

_ENOUGH = 10  # sections, to follow a change of phase


class _Place(NamedTuple):
    p: Any
    quality: Any

    def toward(self, other: "_Place", share: Any) -> "_Place":
        return _Place((self.p + other.p) / 2, self.quality + share * (other.quality - self.quality))


@correlation("")
def _inlet_weight(ntu: Any) -> Any:
    """In the mean of a temperature that decays. Unlike the log-mean, it lets the ends cross."""
    return where(ntu < 1e-4, 0.5 - ntu / 12, 1 / ntu - 1 / expm1(minimum(ntu, 300)))


class StreamPipe(Passage):
    """Loses pressure by friction, with Churchill's factor, and heat to the surroundings.

    Each of its `sections` has one mean state, and it warns where more are needed. A boiling stream
    is taken as an even mixture. To size it, leave `diameter` open and give a `pressure_ratio`.
    """

    length = Param("m", bounds=(0, None), nominal=100)
    diameter = Param("mm", bounds=(1e-3, None), guess=50, doc="bore")
    roughness = Param("mm", default=0.045, bounds=(0, None), nominal=0.01, doc="default: new steel")
    fittings = Param(default=0, bounds=(0, None), doc="sum of the loss coefficients K")
    UA = Param("W/K", default=0, bounds=(0, None), nominal=10, doc="of the whole pipe")
    T_ambient = Param("degC", default=20, nominal=30)
    velocity = Var("m/s", doc="at the inlet")
    heat_loss = Var("W", nominal=100)

    def __init__(self, fluid: Fluid | None = None, *, sections: int = 1, **values: Any) -> None:
        if not isinstance(sections, int) or not 1 <= sections <= 100:
            raise InputError(f"sections is a whole number from 1 to 100, not {sections!r}.")
        self._sections = sections
        if inner := range(sections - 1):
            self.pressures = [Var("kPa", bounds=(1e-6, None), nominal=1) for _ in inner]
            self.qualities = [Var(nominal=0.05) for _ in inner]
        super().__init__(fluid, **values)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        flow, UA = maximum(self.inlet.m, MIN_FLOW), self.UA / self._sections
        for a, b in itertools.pairwise(self._places):
            weight = _inlet_weight(UA / (flow * self._at("heat_capacity", a.toward(b, 0.5))))
            mean = self._at("T", b) + weight * (self._at("T", a) - self._at("T", b))
            yield Eq(flow * (self._at("h", a) - self._at("h", b)), UA * (mean - self.T_ambient))
            speeding = self._flux * (self._velocity(b) - self._velocity(a))
            yield Eq(b.p, a.p - self._friction(b.toward(a, weight)) / self._sections - speeding)
        yield Eq(self.velocity, self._velocity(self._places[0]))
        yield Eq(self.heat_loss, -enthalpy_rise(self.inlet, self.outlet))
        lost = self.heat_loss / self.T_ambient
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet) + lost)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        for known, other in itertools.permutations((self.inlet, self.outlet)):
            yield Eq(other.p, known.p)
            yield Eq(other.T, known.T)
        for a, b in itertools.pairwise(self._places):
            yield from map(Eq, b, a)
        yield Eq(self.heat_loss, self.UA * (self.inlet.T - self.T_ambient))

    def limits(self) -> Iterator[Limit]:
        places, inlet = self._places, self._places[0]
        # The most that a gas at one temperature can lose before it chokes, as a share of p.
        mach_squared = clip(self._flux * self._velocity(inlet) / inlet.p, 1e-12, 1)
        most = where(inlet.quality >= 1, (1 - mach_squared * (1 - log(mach_squared))) / 2, 1)
        is_cooled = self.UA > 0.1 * self.inlet.m * self._at("heat_capacity", inlet)
        is_subsonic = self._flux * self._velocity(places[-1]) < places[-1].p
        for condition in (is_cooled | (self._friction(inlet) < 1.3 * most * inlet.p), is_subsonic):
            yield require(
                condition,
                "it cannot carry {inlet.m}: the {inlet.p} at its inlet is too little to drive that "
                "through. Take a wider pipe",
            )
        is_coarse: Any = False
        for a, b in itertools.pairwise(places):
            is_single = (a.quality - clip(a.quality, 0, 1)) * (
                b.quality - clip(b.quality, 0, 1)
            ) > 0
            is_coarse = (
                is_single & (abs(log(self._fluidity(a) / self._fluidity(b))) > 0.7) | is_coarse
            )
        if self._sections < _ENOUGH and self.inlet.medium._has_two_phases:
            boiled = abs(self.outlet.vapour_fraction - self.inlet.vapour_fraction)
            outside = sum(abs(x.quality - clip(x.quality, 0, 1)) for x in (inlet, places[-1]))
            is_coarse |= (boiled > 0.02) & (outside > 0.005) & self.inlet._can_boil
        yield warn_if(
            is_coarse & self.inlet.is_flowing,
            "from {inlet.T} to {outlet.T} the stream changes too much in phase or viscosity for "
            f"its losses to be right. Give it sections={min(max(4 * self._sections, 20), 100)}",
        )

    @property
    def _places(self) -> list[_Place]:
        ends = [_Place(port.p, port.quality) for port in (self.inlet, self.outlet)]
        inner = map(_Place, self.pressures, self.qualities) if self._sections > 1 else ()
        return [ends[0], *inner, ends[1]]

    @property
    def _flux(self) -> Any:
        return self.inlet.m / (pi * self.diameter**2 / 4)

    def _at(self, name: str, place: _Place) -> Any:
        return self.inlet.medium._unchecked(name)(*place, self.inlet.w)

    def _velocity(self, place: _Place) -> Any:
        return self._flux / self._at("density", place)

    def _friction(self, place: _Place) -> Any:
        """Over the whole length, if all of it were in this state."""
        d, viscosity = self.diameter, 1 / self._fluidity(place)
        factor = churchill(self._flux * d / viscosity, self.roughness / d) * viscosity / d**2
        return (factor * self.length + self.fittings * self._flux) * self._velocity(place) / 2

    def _fluidity(self, place: _Place) -> Any:
        """One over the viscosity. Two phases add by mass, after McAdams."""
        (p, quality), fluid = place, self.inlet.medium
        fluid._refuse_if_missing("viscosity")
        if not fluid._has_two_phases or fluid.is_solution:
            return 1 / self._at("viscosity", place)
        liquid, vapour = (_Place(p, x) for x in (minimum(quality, 0), maximum(quality, 1)))
        share = clip(quality, 0, 1)
        return (1 - share) / self._at("viscosity", liquid) + share / self._at("viscosity", vapour)
