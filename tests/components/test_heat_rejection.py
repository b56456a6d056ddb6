"""Towers against Merkel's integral over CoolProp's moist air, and dry coolers against ε-NTU."""

import math

import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from scipy.optimize import brentq

from eqsys import Model
from eqsys.components import CoolingTower, DryCooler, Liquid, Sink, Source

WATER = Liquid("Water", density=1000, heat_capacity=4190)
FLOW = 100 / 4.19 / 5.6


def cooled(cooler):
    m = Model()
    m.source, m.cooler, m.sink = Source(WATER, m=FLOW, p=101.325, T=35), cooler, Sink()
    m.connect(m.source.outlet, cooler.inlet)
    m.connect(cooler.outlet, m.sink.inlet)
    return m


@pytest.fixture
def tower():
    return cooled(CoolingTower(rated_heat=100, rated_flow=FLOW, min_temperature=1))


def merkel_number(hot, cold, air_enthalpy, water_per_air, p):
    T = np.linspace(cold, hot, 21)
    saturated = HAPropsSI("H", "T", T + 273.15, "P", p, "R", 1)
    gap = saturated - air_enthalpy - water_per_air * 4190 * (T - cold)
    return np.trapezoid(4190 / gap, T) if gap.min() > 0 else 1e3


def merkel_error(m, wet_bulb, dry_bulb, warmer, flow=1.0, p=101325.0):
    """The tower's cold water less that of a Merkel integration with the same flow of air, in K."""
    humidity = HAPropsSI("R", "T", dry_bulb + 273.15, "B", wet_bulb + 273.15, "P", p)
    m.cooler.air_temperature, m.cooler.relative_humidity = dry_bulb, min(humidity, 1)
    m.cooler.pressure, hot = p / 1000, wet_bulb + warmer
    m.source.outlet.T, m.source.outlet.m, m.source.outlet.p = hot, flow * FLOW, p / 1000
    result = m.solve()
    assert result["cooler.wet_bulb"] == pytest.approx(wet_bulb, abs=0.05)
    rated = FLOW / result["cooler.rated_air_flow"]
    ratio = rated * flow * 101325 / p
    at_rating = HAPropsSI("H", "T", 298.75, "P", 101325, "R", 1)
    number = merkel_number(35, 29.4, at_rating, rated, 101325) * (ratio / rated) ** -0.6
    air = HAPropsSI("H", "T", dry_bulb + 273.15, "B", wet_bulb + 273.15, "P", p)
    cold = brentq(lambda T: merkel_number(hot, T, air, ratio, p) - number, wet_bulb, hot - 0.01)
    return result["sink.inlet.T"] - cold


@pytest.mark.parametrize("wet_bulb", [5, 12, 20, 25.6, 30])
def test_a_tower_follows_merkel(tower, wet_bulb):
    cases = [(1, 9.4), (min(14, wet_bulb + 5), 20), (8, 5), (8, 14, 0.7), (8, 14, 1.3, 83000.0)]
    errors = [merkel_error(tower, wet_bulb, wet_bulb + drier, *rest) for drier, *rest in cases]
    assert np.abs(errors).max() < 0.5


def test_a_tower_evaporates_its_heat_and_holds_its_set_point(tower):
    # Air as warm as the water takes up nearly all the heat as vapour.
    tower.cooler.air_temperature, tower.cooler.relative_humidity = 32, 0.6
    result = tower.solve()
    evaporated = result["cooler.evaporation"]
    assert evaporated == pytest.approx(3600 * result["cooler.Q"] / 2560, rel=0.05)
    assert result["cooler.water_use"] == pytest.approx(1.5 * evaporated)
    assert result["cooler.fan_power"] == pytest.approx(1)
    tower.cooler.min_temperature = (35 + result["sink.inlet.T"]) / 2
    half = tower.solve()
    for name in ("Q", "fan_power", "evaporation"):
        assert half[f"cooler.{name}"] == pytest.approx(result[f"cooler.{name}"] / 2)


@pytest.mark.parametrize(("air", "hot", "flow"), [(35, 45.6, 1), (20, 35, 0.6), (40, 33, 1)])
def test_a_dry_cooler_is_a_counterflow_exchanger(air, hot, flow):
    m = cooled(DryCooler(rated_heat=100, rated_flow=FLOW, air_temperature=air))
    m.source.outlet.T, m.source.outlet.m = hot, flow * FLOW
    air_rate, water_rate = 100 / (0.6 * 10.6), 4.19 * flow * FLOW
    UA = 100 * math.log(5 / 4.24) / (5 - 4.24)
    least, most = sorted((air_rate, water_rate))
    decay = math.exp(-UA / least * (1 - least / most))
    effectiveness = (1 - decay) / (1 - least / most * decay)
    assert m.solve()["cooler.Q"] == pytest.approx(effectiveness * least * (hot - air))
