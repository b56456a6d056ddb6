"""A sized single-effect machine at any temperatures and flows."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, InputError, Limit, Param, Var, clip, quantity, require, warn_if
from eqsys.components._cooling.counterflow import resistance
from eqsys.components._cooling.cycle import KELVIN, WATER_HEAT_CAPACITY, Cycle, rough_strength
from eqsys.components._cooling.rating import CONDITIONS, ROOM, RatedCycle, water_flow

LEAST_LOAD = 0.05  # of the rated cooling: below this it counts as unable to run


class AbsorptionCycle(Cycle):
    """The cycle of `design` while it runs, with the same conductances and flow of solution.

    It is throttled to `max_cooling`. Where the hot water is too cool for 5 % of the rated cooling,
    it shows that load, with a `T_needed` above `T_hot_water`. So it has a solution in any weather.
    """

    T_hot_water = Param("degC", nominal=30, doc="entering")
    T_cooling_water = Param("degC", nominal=30, doc="entering")
    T_chilled_out = Param("degC", nominal=30, doc="leaving")
    hot_flow, cooling_flow, chilled_flow = (water_flow() for _ in range(3))
    max_cooling = Param("kW", doc="no limit unless given")
    running = Param(doc="1 unless given; at 0 its conditions are not checked")
    T_needed = Var("degC", nominal=30, doc="of the hot water, for this load")

    def __init__(self, design: RatedCycle, **values: Any) -> None:
        if not isinstance(design, RatedCycle):
            raise InputError(f"It takes a ChillerDesign(rated_cooling=...), not {design!r}.")
        self.design = design
        at_rating = {name: getattr(design, name) for name in CONDITIONS}
        super().__init__(**at_rating | {"max_cooling": 1e9, "running": 1} | values)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        rated = self.design
        yield Eq(self.solution_flow, rated.solution_flow)
        yield Eq(self.effectiveness, rated.effectiveness)
        # The more refrigerant drips over the evaporator, the more runs off as liquid. What
        # evaporates nears the most that the wetted tubes can give, and never falls again.
        n, share = rated.spill_exponent, self.refrigerant_flow / rated.refrigerant_flow
        flooding = ((1 - rated.spill) ** -n - 1) * (share**2 + 1e-12) ** (n / 2)
        yield Eq(self.spill, 1 - (1 + flooding) ** (-1 / n))
        yield Eq(
            self.heat_loss, rated.heat_loss * (self.T_generator - ROOM) / (rated.T_generator - ROOM)
        )

        hot, cooling, chilled = (
            WATER_HEAT_CAPACITY * flow
            for flow in (self.hot_flow, self.cooling_flow, self.chilled_flow)
        )
        to_absorber = cooling * rated.absorber_water
        to_condenser = cooling if rated._in_series else cooling - to_absorber
        warmed = self.absorber_heat / cooling if rated._in_series else 0
        across = self.condenser_heat * resistance(rated.condenser_UA, to_condenser)
        yield Eq(self.T_condenser, self.T_cooling_water + warmed + across)
        across = self.cooling * (resistance(rated.evaporator_UA, chilled) - 1 / chilled)
        yield Eq(self.T_evaporator, self.T_chilled_out - across)
        # The solution's boiling point moves along a vessel, as if it had a heat capacity.
        glide = (rated.T_absorbing - rated.T_absorber) / rated.absorber_heat
        across = self.absorber_heat * resistance(rated.absorber_UA, to_absorber, glide)
        yield Eq((self.T_absorbing + self.T_absorber) / 2, self.T_cooling_water + across)
        glide = (rated.T_generator - rated.T_boiling) / rated.generator_heat
        across = self.generator_heat * resistance(rated.generator_UA, hot, glide)
        yield Eq(self.T_needed, (self.T_generator + self.T_boiling) / 2 + rated.superheat + across)

        # One of three holds: it is throttled, the hot water sets the load, or that is too cool.
        load, most = self.cooling / rated.rated_cooling, self.max_cooling / rated.rated_cooling
        lacking = (self.T_needed - self.T_hot_water) / (30 * KELVIN)
        yield Eq(clip(lacking, load - most, load - LEAST_LOAD), 0)

    def limits(self) -> Iterator[Limit]:
        flows = self.hot_flow * self.cooling_flow * self.chilled_flow
        yield require(flows > 0, "hot_flow, cooling_flow and chilled_flow must be above 0")
        for name, low, high in self.design._ranges():
            value, unit = getattr(self, name), CONDITIONS[name]
            yield warn_if(
                (self.running > 1e-6) & ((value < low) | (value > high)),
                f"{name} is {{value}}, outside {{low}} to {{high}}, {self.design._basis()}",
                value=(value, unit),
                low=(low, unit),
                high=(high, unit),
            )

    def guesses(self) -> Iterator[Eq]:
        rated = self.design

        # The characteristic temperature difference of Ziegler and others, which the load follows.
        def thrust(at: Any) -> Any:
            return (
                at.T_hot_water - at.T_cooling_water - 1.15 * (at.T_cooling_water - at.T_chilled_out)
            )

        most = clip(self.max_cooling / rated.rated_cooling, LEAST_LOAD, 1.3)
        load = clip(thrust(self) / (abs(thrust(rated)) + quantity(0.1, "K")), LEAST_LOAD, most)
        yield Eq(self.cooling, load * rated.rated_cooling)
        load = self.cooling / rated.rated_cooling
        for name, water in (
            ("T_evaporator", "T_chilled_out"),
            ("T_condenser", "T_cooling_water"),
            ("T_absorber", "T_cooling_water"),
        ):
            across = getattr(rated, name) - getattr(rated, water)
            yield Eq(getattr(self, name), getattr(self, water) + load * across)
        yield Eq(self.weak, rough_strength(self.T_evaporator, self.T_absorber))
        yield Eq(self.strong, self.weak * (rated.strong / rated.weak) ** load)
