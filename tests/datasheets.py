"""Chillers' datasheets: one maker's table, and seeded random ratings."""

import numpy as np
import pandas as pd

from eqsys import Model
from eqsys.components import AbsorptionChiller, ChillerDesign, Liquid, Sink, Source

WATER = Liquid("Water", density=1000, heat_capacity=4190)
WFC_SC5 = {
    "rated_cooling": 17.6,
    "rated_heat": 25.1,
    "hot_flow": 1.2,
    "cooling_flow": 2.55,
    "chilled_flow": 0.77,
}

# The Yazaki WFC-SC5: cooling and heat in kW, with hot water at 70, 80, 87 and 95 °C, by cooling
# water. Read off the maker's curves by Foundation Zero (github.com/foundation-zero/power-hub, MIT).
_YAZAKI = {
    27: [(10, 12.5), (16.5, 21), (21, 30), (22.5, 37)],
    29.5: [(7, 10), (14, 18), (18, 26), (21, 34)],
    31: [(6, 9), (13, 17), (17.5, 25), (19.5, 32)],
    32: [(4, 7), (10, 14), (15, 22.5), (16, 27.5)],
}
YAZAKI = pd.DataFrame(
    [
        (cooling_water, hot_water, *duties)
        for cooling_water, row in _YAZAKI.items()
        for hot_water, duties in zip((70, 80, 87, 95), row, strict=True)
    ],
    columns=["T_cooling_water", "T_hot_water", "cooling", "generator_heat"],
)


def random_rating(seed):
    """The inputs of `rated_chiller`, with water that changes by 3 to 10 K."""
    rng = np.random.default_rng(seed)
    cooling = 5 * 1000 ** rng.random()
    heat = cooling / rng.uniform(0.6, 0.78)
    return {
        "rated_cooling": cooling,
        "rated_heat": heat,
        "rated_T_hot_water": rng.uniform(70, 100),
        "rated_T_cooling_water": rng.uniform(24, 35),
        "rated_T_chilled_out": rng.uniform(6, 16),
        "hot_flow": heat / 4.19 / rng.uniform(4, 10),
        "cooling_flow": (cooling + heat) / 4.19 / rng.uniform(3, 7),
        "chilled_flow": cooling / 4.19 / rng.uniform(3, 7),
    }


def wired_chiller(T_hot=88, T_cooling=31, T_chilled=12.5, timeline=None, water=WATER, **values):
    """The WFC-SC5 between three sources and three sinks."""
    m = Model(timeline)
    m.chiller = AbsorptionChiller(ChillerDesign(**WFC_SC5), **values)
    for name, T in (("hot", T_hot), ("cooling", T_cooling), ("chilled", T_chilled)):
        setattr(m, f"{name}_source", Source(water, p=400, T=T))
        setattr(m, f"{name}_sink", Sink())
        m.connect(f"{name}_source.outlet", f"chiller.{name}_in")
        m.connect(f"chiller.{name}_out", f"{name}_sink.inlet")
    return m
