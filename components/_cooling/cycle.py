"""The balances of a single-effect cycle, in as few unknowns as will fix it."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Var, correlation, minimum, quantity
from eqsys.components._fluids import if97, patek_klomfar
from eqsys.components._fluids.libr import crystallisation_temperature

WATER_HEAT_CAPACITY = quantity(4.19, "kJ/(kg K)")
KELVIN = quantity(1, "delta_degC")

boiling_point = correlation("K", "", returns="K")(patek_klomfar.boiling_point)


@correlation("K", "", returns="J/kg")
def solution_enthalpy(T: Any, w: Any) -> Any:
    return patek_klomfar.liquid("h", T, w)


@correlation("K", "K", returns="J/kg")
def steam_enthalpy(dew_point: Any, T: Any) -> Any:
    return if97.vapour("h", if97.saturation_pressure(dew_point), T)


@correlation("K", returns="J/kg")
def condensate_enthalpy(T: Any) -> Any:
    return if97.liquid("h", if97.saturation_pressure(T), T)


@correlation("K", "K")
def rough_strength(dew_point: Any, T: Any) -> Any:
    """The salt fraction that boils at `T`, to within 0.03, for guesses."""
    return 0.56 * ((abs(T - dew_point) + 1) / (33 + 0.14 * (dew_point - 278))) ** 0.31


class Cycle(Component):
    """Two pressures and two strengths fix the states. The solution pump's work is left out.

    A subclass adds eight equations, which between them set the first eight variables.
    """

    T_evaporator = Var("degC", nominal=30)
    T_condenser = Var("degC", nominal=30)
    weak = Var(bounds=(0.05, 0.76), nominal=0.1, doc="salt fraction that leaves the absorber")
    strong = Var(bounds=(0.05, 0.9), nominal=0.1, doc="salt fraction that leaves the generator")
    solution_flow = Var("kg/s", nominal=0.1, doc="of weak solution")
    effectiveness = Var(doc="of the solution heat exchanger, on its strong side")
    spill = Var(nominal=0.1, doc="share of the refrigerant that passes the evaporator as liquid")
    heat_loss = Var("kW", doc="from the generator to the room")
    refrigerant_flow = Var("kg/s", nominal=0.01)
    T_generator = Var("degC", nominal=30, doc="of the solution that leaves")
    T_boiling = Var("degC", nominal=30, doc="at which the weak solution starts to boil")
    T_absorber = Var("degC", nominal=30, doc="of the solution that leaves")
    T_absorbing = Var("degC", nominal=30, doc="at which the strong solution starts to absorb")
    cooling = Var("kW")
    generator_heat = Var("kW", doc="from the hot water, heat_loss included")
    absorber_heat, condenser_heat = Var("kW"), Var("kW")
    crystallisation_margin = Var("delta_degC", doc="of the strong solution, where it is coldest")

    def equations(self) -> Iterator[Eq]:
        low, high = self.T_evaporator, self.T_condenser
        yield Eq(self.T_generator, boiling_point(high, self.strong))
        yield Eq(self.T_boiling, boiling_point(high, self.weak))
        yield Eq(self.T_absorber, boiling_point(low, self.weak))
        yield Eq(self.T_absorbing, boiling_point(low, self.strong))
        yield Eq(self.refrigerant_flow, self.solution_flow * (1 - self.weak / self.strong))
        yield Eq(self.cooling, (1 - self.spill) * self.refrigerant_flow * self._latent())
        yield Eq(
            self.condenser_heat, self.refrigerant_flow * (self._steam() - condensate_enthalpy(high))
        )
        yield Eq(self.generator_heat, self._boiling_heat(self._T_cooled()) + self.heat_loss)
        taken = self.cooling + self.generator_heat - self.heat_loss
        yield Eq(self.absorber_heat, taken - self.condenser_heat)
        coldest = minimum(self._T_cooled(), self.T_absorbing)
        yield Eq(self.crystallisation_margin, coldest - crystallisation_temperature(self.strong))

    def _latent(self) -> Any:
        low = self.T_evaporator
        return steam_enthalpy(low, low) - condensate_enthalpy(self.T_condenser)

    def _steam(self) -> Any:
        return steam_enthalpy(self.T_condenser, self.T_boiling)

    def _T_cooled(self) -> Any:
        """Of the strong solution after the exchanger."""
        return self.T_generator - self.effectiveness * (self.T_generator - self.T_absorber)

    def _boiling_heat(self, T_cooled: Any) -> Any:
        """The balance of the generator and the exchanger together."""
        returned = (self.solution_flow - self.refrigerant_flow) * solution_enthalpy(
            T_cooled, self.strong
        )
        fed = self.solution_flow * solution_enthalpy(self.T_absorber, self.weak)
        return self.refrigerant_flow * self._steam() + returned - fed
