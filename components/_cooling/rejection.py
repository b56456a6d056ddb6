"""A cooling tower and a dry cooler, each from its rating."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    Limit,
    Param,
    Var,
    correlation,
    exp,
    maximum,
    minimum,
    quantity,
    require,
    warn_if,
    where,
)
from eqsys.components._air import moist_air as air
from eqsys.components._air import psychrometrics
from eqsys.components._cooling.counterflow import resistance
from eqsys.components._cooling.cycle import KELVIN, WATER_HEAT_CAPACITY
from eqsys.components._heat.port import log_mean
from eqsys.components._streams.base import Passage, entropy_rise, leaving_at

POSITIVE = (0, None)
_AIR_HEAT_CAPACITY = quantity(1.02, "kJ/(kg K)")  # with 8 g of vapour a kilogram
_SEA_LEVEL = quantity(101.325, "kPa")


@correlation("Pa", "K", returns="J/kg")
def _saturated_enthalpy(p: Any, T: Any) -> Any:
    return psychrometrics.enthalpy(T, psychrometrics.humidity_ratio(p, T, 1))


class AirCooler(Passage):
    """Base of what cools water with outdoor air. Its fan cycles to keep to `min_temperature`.

    Behind a machine that starts and stops, give it the `flow` while that runs. The stream's flow is
    then a mean over the step, and its temperatures are those while it runs.
    """

    rated_heat = Param("kW", bounds=POSITIVE)
    rated_flow = Param(
        "kg/s",
        default=rated_heat / (5 * KELVIN * WATER_HEAT_CAPACITY),
        bounds=POSITIVE,
        doc="of water",
    )
    air_share = Param(
        default=0.6,
        bounds=(0.01, 0.99),
        doc="of the most that the air could take, at the rating; sets its flow",
    )
    air_temperature = Param("degC", bounds=(-90, 70))
    pressure = Param(
        "kPa", default=101.325, bounds=(20, 200), doc="of the air, and of the water that leaves"
    )
    min_temperature = Param("degC", default=5, bounds=(1, None), doc="of the water that leaves")
    flow = Param("kg/s", default=Passage.inlet.m, doc="of the water, while it flows")
    rated_air_flow = Var("kg/s", doc="at sea level")
    conductance = Var(
        "kg/s", doc="heat for each unit of difference in the air's enthalpy, at the rating"
    )
    T_coldest = Var("degC", nominal=30, doc="of the water that leaves, with the fan always on")
    fan_share = Var(doc="of the step for which the fan runs")
    fan_power = Var("kW", doc="mean over the step")
    Q = Var("kW", doc="heat given to the air, mean over the step")

    def _surface(self, p: Any, T: Any) -> Any:
        """The enthalpy of air that has come to rest with water at `T`."""
        raise NotImplementedError

    def _air(self) -> Any:
        raise NotImplementedError

    def _rated_air(self) -> Any:
        raise NotImplementedError

    def _conductance_now(self) -> Any:
        return self.conductance * (self.pressure / _SEA_LEVEL) ** 0.6

    def _water_flow(self) -> Any:
        return maximum(self.flow, 1e-6 * self.rated_flow)

    def _air_flow(self) -> Any:
        return self.rated_air_flow * self.pressure / _SEA_LEVEL  # a fan moves a volume

    def _line(self, p: Any, cold: Any, hot: Any) -> tuple[Any, Any]:
        """The surface's enthalpy as a straight line between two temperatures: its mean and rise."""
        first, last = self._surface(p, cold), self._surface(p, hot)
        return (first + 4 * self._surface(p, (cold + hot) / 2) + last) / 6, last - first

    def _rated_T_in(self) -> Any:
        return self.rated_T_out + self.rated_heat / (WATER_HEAT_CAPACITY * self.rated_flow)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        mean, rise = self._line(_SEA_LEVEL, self.rated_T_out, self._rated_T_in())
        cold_end, hot_end = (mean + side * rise / 2 - self._rated_air() for side in (-1, 1))
        ends = (end / _AIR_HEAT_CAPACITY for end in (cold_end, (1 - self.air_share) * hot_end))
        difference = log_mean(*(maximum(end, 1e-3 * KELVIN) for end in ends))
        yield Eq(self.rated_air_flow, self.rated_heat / (self.air_share * hot_end))
        yield Eq(self.conductance, self.rated_heat / (_AIR_HEAT_CAPACITY * difference))

        inlet, outlet, coldest = self.inlet, self.outlet, self.T_coldest
        rate = self._water_flow() * inlet.medium.heat_capacity(self.pressure, self.rated_T_out)
        mean, _ = self._line(self.pressure, coldest, inlet.T)
        middle = (coldest + inlet.T) / 2
        half = abs(inlet.T - coldest) / 2 + 0.01 * KELVIN
        slope = self._line(self.pressure, middle - half, middle + half)[1] / (2 * half)
        across = resistance(self._conductance_now(), self._air_flow(), slope / rate)
        yield Eq((inlet.T - coldest) * rate * across, mean - self._air())
        cooled = maximum(coldest, minimum(self.min_temperature, inlet.T))
        yield leaving_at(outlet, cooled)
        yield Eq(outlet.p, self.pressure)
        used = where(cooled > coldest, (inlet.T - cooled) / (inlet.T - coldest), 1)
        yield Eq(self.fan_share, where(inlet.is_flowing, inlet.m / self._water_flow() * used, 0))
        yield Eq(self.fan_power, self.fan_share * self.rated_fan_power * self.pressure / _SEA_LEVEL)
        yield Eq(self.Q, inlet.m * (inlet.h - outlet.h))
        yield Eq(self.entropy_generation, entropy_rise(inlet, outlet) + self.Q / self._sink())

    def _sink(self) -> Any:
        return self.air_temperature

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.T_coldest, self.air_temperature + 3 * KELVIN)
        yield Eq(self.outlet.T, maximum(self.T_coldest, self.min_temperature))

    def limits(self) -> Iterator[Limit]:
        yield require(
            self.rated_heat * self.rated_flow > 0, "rated_heat and rated_flow must be above 0"
        )
        mean, rise = self._line(_SEA_LEVEL, self.rated_T_out, self._rated_T_in())
        yield require(
            mean - rise / 2 > self._rated_air(),
            "the rated air cannot cool water to rated_T_out, {rated_T_out}. Check the rating",
        )
        share = self._water_flow() / self.rated_flow
        yield warn_if(
            self.inlet.is_flowing & ((share < 0.4) | (share > 1.6)),
            "its flow of water is {share} of the rated, so the water's temperature is uncertain. "
            "Give the rating of one that is made for this flow",
            share=(share, "%"),
        )


class DryCooler(AirCooler):
    """A finned coil with a fan, in counterflow. It uses no water."""

    rated_T_out = Param("degC", default=40, doc="of the water that leaves")
    rated_air_temperature = Param("degC", default=35)
    rated_fan_power = Param("kW", default=0.03 * AirCooler.rated_heat, bounds=POSITIVE)
    water_use = Var("L/h", doc="none")

    def _surface(self, p: Any, T: Any) -> Any:
        return _AIR_HEAT_CAPACITY * (T - quantity(0, "degC"))

    def _air(self) -> Any:
        return self._surface(self.pressure, self.air_temperature)

    def _rated_air(self) -> Any:
        return self._surface(_SEA_LEVEL, self.rated_air_temperature)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.water_use, 0)


class CoolingTower(AirCooler):
    """A wet counterflow tower, by Merkel's method. Fresh water makes up for what it loses.

    Its Merkel number goes with the ratio of water to air to the power of -0.6.
    """

    rated_T_out = Param("degC", default=29.4, doc="of the water that leaves")
    rated_wet_bulb = Param("degC", default=25.6)
    rated_fan_power = Param("kW", default=0.01 * AirCooler.rated_heat, bounds=POSITIVE)
    relative_humidity = Param(bounds=(0, 1), guess=0.5, doc="of the air")
    cycles = Param(
        default=3, bounds=(1.1, None), doc="salts in its water, over those in fresh water"
    )
    humidity_ratio = Var(nominal=0.01, doc="of the air")
    wet_bulb = Var("degC", nominal=30, doc="of the air")
    evaporation = Var("kg/h", doc="mean over the step")
    water_use = Var("L/h", doc="what evaporates, and what is bled off with the salts")

    def _surface(self, p: Any, T: Any) -> Any:
        return _saturated_enthalpy(p, T)

    def _air(self) -> Any:
        # Merkel leaves out the heat in the water that evaporates, and so goes by the wet bulb.
        return self._surface(self.pressure, self.wet_bulb)

    def _rated_air(self) -> Any:
        return self._surface(_SEA_LEVEL, self.rated_wet_bulb)

    def _conductance_now(self) -> Any:
        return super()._conductance_now() * (self._water_flow() / self.rated_flow) ** 0.4

    def _sink(self) -> Any:
        return self.wet_bulb

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        p, T, W = self.pressure, self.air_temperature, self.humidity_ratio
        yield Eq(W, air.humidity_ratio(p, T, self.relative_humidity))
        yield Eq(W, _liquid_wick(p, T, self.wet_bulb))
        # The air moves towards that at a wet surface, whose state lies between the water's ends.
        cold, hot = self.T_coldest, self.inlet.T + 1e-3 * KELVIN
        rate = self._water_flow() * self.inlet.medium.heat_capacity(p, self.rated_T_out)
        reached = 1 - exp(-self._conductance_now() / self._air_flow())
        surface = air.enthalpy(T, W) + (self.inlet.T - cold) * rate / (self._air_flow() * reached)
        along = (surface - self._surface(p, cold)) / (
            self._surface(p, hot) - self._surface(p, cold)
        )
        first, last = (air.humidity_ratio(p, end, 1) for end in (cold, hot))
        taken_up = reached * (first + along * (last - first) - W)
        yield Eq(
            self.evaporation,
            where(self.fan_share > 0, self.fan_share * self._air_flow() * taken_up, 0),
        )
        bled = self.cycles / (self.cycles - 1)
        yield Eq(self.water_use, bled * maximum(self.evaporation, 0) / quantity(1, "kg/L"))

    def guesses(self) -> Iterator[Eq]:
        p, T = self.pressure, self.air_temperature
        yield Eq(self.wet_bulb, air.rough_wet_bulb(p, T, self.humidity_ratio))
        yield Eq(self.T_coldest, self.wet_bulb + 4 * KELVIN)
        yield Eq(self.outlet.T, maximum(self.T_coldest, self.min_temperature))


@correlation("Pa", "K", "K")
def _liquid_wick(p: Any, T: Any, wet_bulb: Any) -> Any:
    """The humidity ratio. A tower's water is liquid in frost too, so this has no jump at 0 °C."""
    saturated, water = psychrometrics.humidity_ratio(p, wet_bulb, 1), 4186 * (wet_bulb - 273.15)
    kept = psychrometrics.enthalpy(wet_bulb, saturated) - saturated * water
    return (kept - psychrometrics.enthalpy(T, 0)) / (psychrometrics.vapour_enthalpy(T) - water)
