"""A single-effect machine's sizes, from its rating point."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    InputError,
    Limit,
    Param,
    Var,
    clip,
    maximum,
    minimum,
    quantity,
    require,
    warn_if,
)
from eqsys.components._cooling.cycle import KELVIN, WATER_HEAT_CAPACITY, Cycle, rough_strength
from eqsys.components._heat.port import log_mean

ROOM = quantity(25, "degC")
_TIGHTEST = 0.01
POSITIVE = (0, None)
_USUAL_RISE = 5 * KELVIN * WATER_HEAT_CAPACITY
CONDITIONS = {
    **dict.fromkeys(("T_hot_water", "T_cooling_water", "T_chilled_out"), "degC"),
    **dict.fromkeys(("hot_flow", "cooling_flow", "chilled_flow"), "kg/s"),
}
# With no table: how far below and above its rating it is trusted, in K.
_TRUSTED = {"T_hot_water": (20, 12), "T_cooling_water": (8, 5), "T_chilled_out": (3, 9)}


def water_flow(default: Any = None) -> Param:
    return Param("kg/s", default=default, bounds=POSITIVE, density=1000, doc="of water")


class RatedCycle(Cycle):
    """The equations of a `ChillerDesign`, without the fit to a table."""

    rated_cooling = Param("kW", bounds=POSITIVE)
    rated_heat = Param("kW", default=rated_cooling / 0.7, bounds=POSITIVE)
    T_hot_water = Param("degC", default=88, bounds=(40, 180), doc="entering")
    T_cooling_water = Param("degC", default=31, bounds=(5, 60), doc="entering")
    T_chilled_out = Param("degC", default=7, bounds=(-10, 40), doc="leaving")
    hot_flow = water_flow(rated_heat / _USUAL_RISE)
    cooling_flow = water_flow((rated_cooling + rated_heat) / _USUAL_RISE)
    chilled_flow = water_flow(rated_cooling / _USUAL_RISE)
    generator_approach = Param("delta_degC", default=5, bounds=(0.1, 30))
    absorber_approach = Param("delta_degC", default=4, bounds=(0.1, 30))
    condenser_approach = Param("delta_degC", default=3, bounds=(0.1, 30))
    evaporator_approach = Param("delta_degC", default=2, bounds=(0.1, 30))
    strength_rise = Param(
        default=0.045, bounds=(0.002, 0.15), doc="of the salt fraction by boiling, at the least"
    )
    spill_share = Param(default=1 / 3, bounds=(0, 1))
    loss_share = Param(default=0.5, bounds=(0, 1))
    spill_exponent = Param(
        default=2, bounds=(0.5, 12), doc="how the spill grows with the refrigerant"
    )
    superheat = Param(
        "delta_degC",
        default=0,
        bounds=(0, 30),
        doc="that boiling needs at any load, as under a depth of solution",
    )
    cooling_factor = Param(default=1, bounds=(0.3, 3), doc="on rated_cooling, to suit a table")
    heat_factor = Param(default=1, bounds=(0.3, 3), doc="on rated_heat, to suit a table")
    room = Var(bounds=(0, 1), guess=0.7, doc="share of the approaches that the rating leaves")
    absorber_water = Var(doc="share of the cooling water that passes the absorber")
    generator_UA, absorber_UA = Var("kW/K"), Var("kW/K")
    condenser_UA, evaporator_UA = Var("kW/K"), Var("kW/K")

    _covered: tuple[tuple[str, float, float], ...] = ()  # the ranges of a table

    def __init__(self, cooling_circuit: str, **values: Any) -> None:
        if cooling_circuit not in ("parallel", "series"):
            raise InputError(f"cooling_circuit is 'parallel' or 'series', not {cooling_circuit!r}.")
        self._in_series = cooling_circuit == "series"
        super().__init__(**values)

    def _ranges(self) -> Iterator[tuple[str, Any, Any]]:
        """Of each condition, within which the results can be trusted."""
        for name, low, high in self._covered:
            if name in _TRUSTED:
                yield name, quantity(low - 1, "degC"), quantity(high + 1, "degC")
            else:
                rated = getattr(self, name)
                yield name, 0.9 * low * rated, 1.1 * high * rated
        for name in () if self._covered else CONDITIONS:
            rated = getattr(self, name)
            if name in _TRUSTED:
                yield name, rated - _TRUSTED[name][0] * KELVIN, rated + _TRUSTED[name][1] * KELVIN
            else:
                yield name, 0.5 * rated, 1.5 * rated

    def _basis(self) -> str:
        if self._covered:
            return "which the table covers, so the result is extrapolated. Add rows near it"
        return "within which the rating point alone is a guide. Give the maker's table"

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        room, rate = self.room, WATER_HEAT_CAPACITY * self.cooling_flow
        rejected = self.absorber_heat + self.condenser_heat
        T_warmed = self.T_cooling_water + rejected / rate
        T_between = self.T_cooling_water + self.absorber_heat / rate
        into_condenser = T_between if self._in_series else self.T_cooling_water
        out_of_absorber = T_between if self._in_series else T_warmed
        T_returned = self.T_chilled_out + self.cooling / (WATER_HEAT_CAPACITY * self.chilled_flow)
        absorber = self.T_absorber - self.T_cooling_water, self.T_absorbing - out_of_absorber
        condenser = self.T_condenser - T_warmed, self.T_condenser - into_condenser
        evaporator = self.T_chilled_out - self.T_evaporator, T_returned - self.T_evaporator

        # However large the approach that is asked for, the refrigerant is kept from freezing.
        to_freezing = maximum(0.8 * (self.T_chilled_out - quantity(0, "degC")), 0.1 * KELVIN)
        yield Eq(
            self.T_evaporator,
            self.T_chilled_out - minimum(room * self.evaporator_approach, to_freezing),
        )
        yield Eq(self.T_condenser, T_warmed + room * self.condenser_approach)
        yield Eq(absorber[0], room * self.absorber_approach)
        # The solution is made stronger still if it could not otherwise warm the absorber's water.
        spare = (absorber[1] - absorber[0]) / (200 * KELVIN)
        yield Eq(minimum(self.strong - self.weak - room * self.strength_rise, spare), 0)
        short = (room * self.generator_approach - minimum(*self._generator_ends())) / (30 * KELVIN)
        yield Eq(clip(short, room - 1, room - _TIGHTEST), 0)
        yield from self._loss_equations()

        yield Eq(self.absorber_water, 1 if self._in_series else self.absorber_heat / rejected)
        for UA, heat, ends in (
            (self.generator_UA, self.generator_heat, self._generator_ends()),
            (self.absorber_UA, self.absorber_heat, absorber),
            (self.condenser_UA, self.condenser_heat, condenser),
            (self.evaporator_UA, self.cooling, evaporator),
        ):
            yield Eq(UA, heat / log_mean(*(maximum(end, 1e-3 * KELVIN) for end in ends)))

    def _generator_ends(self) -> tuple[Any, Any]:
        T_cooled = self.T_hot_water - self._heat() / (WATER_HEAT_CAPACITY * self.hot_flow)
        return (
            self.T_hot_water - self.T_generator - self.superheat,
            T_cooled - self.T_boiling - self.superheat,
        )

    def _best_COP(self) -> Any:
        """With a perfect exchanger, no spill and no loss."""
        return self.refrigerant_flow * self._latent() / self._boiling_heat(self.T_absorber)

    def _loss_equations(self) -> Iterator[Eq]:
        least_heat = self._boiling_heat(self.T_absorber)
        of_best = minimum(self._cooling() / self._heat() / self._best_COP(), 1)
        spilt = self.spill_share * (1 - of_best)
        yield Eq(self.spill, spilt / (spilt + of_best))
        refrigerant = self._cooling() / ((1 - self.spill) * self._latent())
        yield Eq(self.solution_flow, refrigerant * self.strong / (self.strong - self.weak))
        excess = maximum(self._heat() - least_heat, 0)
        exchanged = self._boiling_heat(self.T_generator) - least_heat
        yield Eq(self.effectiveness, maximum(1 - (1 - self.loss_share) * excess / exchanged, 0))
        yield Eq(self.heat_loss, self._heat() - self._boiling_heat(self._T_cooled()))

    def _cooling(self) -> Any:
        return self.cooling_factor * self.rated_cooling

    def _heat(self) -> Any:
        return self.heat_factor * self.rated_heat

    def guesses(self) -> Iterator[Eq]:
        warming = (self.rated_cooling + self.rated_heat) / (WATER_HEAT_CAPACITY * self.cooling_flow)
        yield Eq(self.T_evaporator, self.T_chilled_out - 0.7 * self.evaporator_approach)
        yield Eq(self.T_condenser, self.T_cooling_water + warming + 0.7 * self.condenser_approach)
        yield Eq(self.T_absorber, self.T_cooling_water + 0.7 * self.absorber_approach)
        yield Eq(self.weak, rough_strength(self.T_evaporator, self.T_absorber))
        yield Eq(self.strong, self.weak + 0.7 * self.strength_rise)
        yield Eq(self.refrigerant_flow, self.rated_cooling / quantity(2250, "kJ/kg"))
        yield Eq(
            self.solution_flow, self.refrigerant_flow * self.strong / (self.strong - self.weak)
        )
        yield Eq(self.spill, 0.05)
        yield Eq(self.effectiveness, 0.8)
        yield Eq(self.heat_loss, 0.05 * self.rated_heat)

    def limits(self) -> Iterator[Limit]:
        for name in ("rated_cooling", "rated_heat", "hot_flow", "cooling_flow", "chilled_flow"):
            yield require(getattr(self, name) > 0, f"{name} must be above 0")
        yield require(
            self.T_chilled_out >= quantity(1, "degC"),
            "chilled water rated at {T_chilled_out} would freeze the refrigerant, which is water",
        )
        yield require(
            self.T_cooling_water >= self.T_chilled_out + 2 * KELVIN,
            "cooling water rated at {T_cooling_water} could give chilled water of {T_chilled_out} "
            "with no chiller. Check the two",
        )
        warming = (self.rated_cooling + self.rated_heat) / (WATER_HEAT_CAPACITY * self.cooling_flow)
        yield require(
            warming < 25 * KELVIN,
            "a cooling_flow of {cooling_flow} would warm by {warming}. Check it and its unit",
            warming=(warming, "delta_degC"),
        )
        closest = minimum(*self._generator_ends())
        yield require(
            (closest > 0) | (self.hot_flow <= 0),
            "no single-effect cycle meets this rating. Even with endless exchangers, these flows "
            "of cooling and chilled water need hot water of {needed} to boil the solution, and "
            "it is rated at {T_hot_water}. Check the temperatures and the flows",
            needed=(self.T_hot_water - closest, "degC"),
        )
        yield require(
            (self.heat_loss >= -1e-9 * self.rated_heat) | (closest * self.rated_heat <= 0),
            "a COP of {COP} is above {best}, which a single-effect cycle with no losses has at "
            "these temperatures. Check rated_heat. A double-effect machine needs another model",
            COP=(self.rated_cooling / self.rated_heat, ""),
            best=(self._best_COP(), ""),
        )
        yield warn_if(
            self.room < 0.15,
            "the rating leaves its exchangers only {share} of the usual differences of "
            "temperature, so they come out too large, and it is very sensitive to its water. "
            "Check the rated temperatures and flows",
            share=(self.room, "%"),
        )
