"""Solar heat with an absorption chiller, against PV with a compressor, each at its own best."""

import argparse

import pandas as pd

from eqsys import (
    Eq,
    Model,
    Param,
    Var,
    annual,
    clip,
    clock,
    cos,
    maximum,
    minimum,
    optimize,
    pi,
    previous,
    quantity,
)
from eqsys.components import MPPT, Investment, IsotropicSky, PVArray, read_load, read_weather
from eqsys.models import solar_absorption_cooling as plant

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("share", type=float, nargs="?", default=0.7, help="of the load, from the sun")
parser.add_argument("--weather", help="a file; by default the model's assumed desert")
parser.add_argument("--load", help="a file; by default the model's 2 to 8 kW")
parser.add_argument("--size", type=float, default=10, help="of each chiller, kW")
parser.add_argument("--days", type=int, default=365)
parser.add_argument("--tilts", type=float, nargs="+", default=[15, 25, 35], help="degrees")
parser.add_argument("--areas", type=float, nargs="+", default=[40, 50, 60, 75], help="m^2")
parser.add_argument("--volumes", type=float, nargs="+", default=[2, 4, 6], help="hot store, m^3")
options = parser.parse_args()
site = read_weather(options.weather, default=plant.DESERT)
load = plant.LOAD if options.load is None else read_load(options.load)
air = site.window(1, options.days, step=1).air_temperature
if air is None:
    day = cos(2 * pi * (clock.time_of_day / quantity(1, "h") - 15) / 24)
    air = quantity(34, "degC") + quantity(7, "delta_degC") * day


def compressor():
    """PV drives a compressor into a store of chilled water, and the grid makes up the rest."""
    weather, kelvin = site.window(1, options.days, step=1), quantity(1, "delta_degC")
    m = Model(weather.timeline)
    m.load, m.air = Param("kW", default=load), Param("degC", default=air)
    m.sun, m.sky = weather.sun(), IsotropicSky(tilt=25, azimuth=0 if site.latitude < 0 else 180)
    m.array = PVArray("CS6U-330P", irradiance=m.sky.irradiance, air_temperature=m.air)
    m.mppt, m.volume = MPPT(efficiency=0.9), Param("m^3", default=3, bounds=(0, None))
    m.connect(m.sun.light, m.sky.light)
    m.connect(m.array.dc, m.mppt.source)
    # Assumed: 40 % of Carnot's COP from 2 °C to 12 K above the air, fans and pumps included.
    cold, size = quantity(2, "degC"), quantity(options.size, "kW")
    m.COP = Var(equals=0.4 * cold / maximum(m.air + 12 * kelvin - cold, 15 * kelvin))
    m.stored = Var("kWh", start=0, doc="cold, in water between 7 and 14 °C")
    left = previous(m.stored) + (minimum(m.COP * m.mppt.power, size) - m.load) * clock.step
    m.add(Eq(m.stored, clip(left, 0, m.volume * quantity(4.19 * 7, "MJ/m^3"))))
    by_grid = maximum(-left, 0) / clock.step
    m.solar_fraction = Var(equals=1 - annual(by_grid) / annual(m.load))
    # Placeholders: 1 EUR/W of PV, 400 EUR/kW of chiller, and the plant's other prices.
    capital = m.array.parallel * quantity(330, "EUR") + size * quantity(400, "EUR/kW")
    m.capital_cost = Var("EUR", equals=capital + m.volume * quantity(1000, "EUR/m^3"))
    year, bills = quantity(1, "year"), annual(by_grid / m.COP) * quantity(0.2, "EUR/kWh")
    running = (0.015 * m.capital_cost + bills) / year
    m.cost = Investment(capital=m.capital_cost, life=20, interest=0.06, running=running)
    m.cooling_cost = Var("EUR/kWh", equals=m.cost.yearly * year / annual(m.load))
    return m


absorption = plant.build(
    weather=site,
    first_day=1,
    days=options.days,
    step=1,
    cooling_load=load,
    rated_cooling=options.size,
    T_backup=78,
)
thermal = {"tilt": options.tilts, "collector_area": options.areas, "store_volume": options.volumes}
electric = {"sky.tilt": options.tilts, "array.parallel": (1, 200), "volume": (0, 50)}
rows = {}
for name, m, over in (("absorption", absorption, thermal), ("compressor", compressor(), electric)):
    goal = {"minimize": "cooling_cost", "subject_to": f"solar_fraction >= {options.share}"}
    best = optimize(m, over=over, **goal)
    print(name, best.design, *best.warnings, sep="\n  ")
    rows[name] = {key: best[key] for key in ("solar_fraction", "capital_cost", "cooling_cost")}
print(pd.DataFrame(rows).T.round(3))
