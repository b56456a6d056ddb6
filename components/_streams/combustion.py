"""Burning a gas in a stream of air."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Component,
    Eq,
    InputError,
    Limit,
    ModelError,
    Param,
    Var,
    maximum,
    quantity,
    require,
    warn_if,
)
from eqsys.components._fluids.air import Air
from eqsys.components._fluids.ideal_gas import IdealGas
from eqsys.components._streams.ports import MIN_FLOW, Inlet, Outlet
from eqsys.components._streams.pressure import (
    declare_pressure_change,
    no_pressure_rise,
    pressure_change,
    pressure_guesses,
)


class CombustionChamber(Component):
    """Burns `fuel`, an `IdealGas` such as natural gas, biogas or hydrogen, completely in `air`.

    Give one of `air_ratio`, `heat_input`, the fuel's flow and the outlet's temperature. To burn
    more in the exhaust of another chamber, give its `flue_gas` as the `air`.
    """

    inlet, fuel, outlet = Inlet(circuit="air"), Inlet(circuit="fuel"), Outlet(circuit="flue")
    efficiency = Param(default=1, bounds=(0, 1), doc="the rest of the heat is lost")
    air_ratio = Var(guess=3, doc="the air, over the least that would burn the fuel")
    heat_input = Var("W", nominal=1e4, doc="of the fuel, by its lower heating value")
    entropy_generation = Var("W/K")

    def __init__(self, fuel: Any = "CH4", air: Any = "air", **values: Any) -> None:
        fuel, air = (gas if isinstance(gas, IdealGas) else IdealGas(gas) for gas in (fuel, air))
        if fuel.heating_value < 1e3 or air._fuel not in (None, fuel):
            raise InputError(f"A CombustionChamber cannot burn {fuel} in {air}.")
        self.flue_gas = air if air._fuel else IdealGas(air._mole_fractions, burning=fuel)
        self._air = self.inlet._inherited_medium = air  # unless the stream names its own
        self.fuel.carry(fuel)
        self.outlet.carry(self.flue_gas)
        self._has_loss = declare_pressure_change(self, values)
        super().__init__(**values)

    def equations(self) -> Iterator[Eq]:
        air, fuel, out = self.inlet, self.fuel, self.outlet
        yield from pressure_change(self, air, out) if self._has_loss else [Eq(out.p, air.p)]
        yield Eq(out.m, air.m + fuel.m)
        yield Eq(out.w * maximum(out.m, MIN_FLOW), air.w * air.m + fuel.m)
        yield Eq(self.air_ratio, self._air_ratio)
        yield Eq(self.heat_input, fuel.m * self._heating_value)
        lost = (1 - self.efficiency) * self.heat_input
        h, s = air.h + self._shift("enthalpy", "J/kg"), air.s + self._shift("entropy", "J/(kg K)")
        gain = maximum(air.m, MIN_FLOW) * (out.h - h) + fuel.m * (out.h - fuel.h)
        yield Eq(gain, -lost)
        rise = air.m * (out.s - s) + fuel.m * (out.s - fuel.s)
        yield Eq(self.entropy_generation, rise + lost / out.T)

    def guesses(self) -> Iterator[Eq]:
        air, fuel, out, richest = self.inlet, self.fuel, self.outlet, self.flue_gas._richest
        yield Eq(out.w, richest / (richest + self.air_ratio * (1 - richest)))
        yield Eq(fuel.m, air.m * out.w)
        yield Eq(fuel.m, self.heat_input / self._heating_value)
        yield Eq(air.m, fuel.m / out.w)
        yield Eq(air.m, out.m)
        yield Eq(out.m, air.m + fuel.m)
        yield Eq(out.T, air.T + out.w * self._heating_value / quantity(1.25, "kJ/(kg K)"))
        yield Eq(fuel.p, air.p)
        if self._has_loss:
            yield from pressure_guesses(self, air, out)

    def limits(self) -> Iterator[Limit]:
        yield require(
            self.air_ratio >= 1 - 1e-9,
            "there is too little air to burn the fuel: the air ratio would be {air_ratio}",
        )
        yield warn_if(
            (self.fuel.p < self.outlet.p * (1 - 1e-9)) & self.fuel.is_flowing,
            "the fuel, at {fuel.p}, cannot enter a chamber at {outlet.p}. Compress it first",
        )
        yield warn_if(
            self.outlet.T > quantity(2000, "K"),
            "at {outlet.T} some of the gas would dissociate, so a real flame is cooler: at 1 bar, "
            "by about 20 K at 1750 degC and by 100 K at 2050 degC",
        )
        if self._has_loss:
            yield no_pressure_rise(self.inlet, self.outlet, "Give a pressure_ratio below 1")

    def _shift(self, name: str, unit: str) -> Any:
        """`Air` counts from another state than the flue gas."""
        given = self.inlet.medium
        if given == self._air:
            return 0
        if given is not Air or self._air != IdealGas("air"):
            raise ModelError(
                f"{self._name} burns its fuel in {self._air}, but {given} flows in. Give that gas "
                "to the chamber too, as air=."
            )
        own, theirs = (getattr(gas, name)(1e5, 298.15) for gas in (self._air, Air))
        return quantity(own - theirs, unit)

    @property
    def _heating_value(self) -> Any:
        return quantity(self.fuel.medium.heating_value, "J/kg")

    @property
    def _air_ratio(self) -> Any:
        w, richest = self.outlet.w, self.flue_gas._richest
        return (1 - w) / maximum(w, 1e-9) * richest / (1 - richest)
