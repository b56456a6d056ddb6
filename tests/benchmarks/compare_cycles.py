"""Swap the specifications of every cycle, and solve each swap cold.

python tests/benchmarks/compare_cycles.py [names of cycles]
"""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

from eqsys.models import (
    absorption_chiller,
    ammonia_chiller,
    gas_turbine,
    organic_rankine,
    rankine,
    vapour_compression,
)

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.components import gallery
from tests.components.swaps import outcome, swaps

# The quicker a cycle is to build, the more swaps it gets. They add up to 1,000.
CYCLES = {
    "geothermal_orc": (gallery.geothermal_orc, 40),
    "transcritical_heat_pump": (gallery.transcritical_heat_pump, 15),
    "organic_rankine": (organic_rankine.build, 15),
    "steam_plant": (gallery.rankine, 15),
    "two_stage_heat_pump": (gallery.two_stage_heat_pump, 10),
    "solar_plant": (gallery.solar_plant, 5),
    "absorption_chiller": (absorption_chiller.build, 30),
    "ammonia_chiller": (ammonia_chiller.build, 20),
    "cgam": (gallery.cgam, 60),
    "recuperated_turbine": (partial(gas_turbine.build, recuperator=True, pressure_ratio=5), 100),
    "gas_turbine": (gas_turbine.build, 150),
    "fired_turbine": (gallery.gas_turbine, 130),
    "district_heating": (gallery.district_heating, 130),
    "heat_pump": (gallery.heat_pump, 90),
    "vapour_compression": (vapour_compression.build, 95),
    "rankine": (rankine.build, 95),
}

if __name__ == "__main__":
    total = Counter()
    for name in sys.argv[1:] or CYCLES:
        found, slowest = Counter(), 0
        for k, (swap, *case) in enumerate(swaps(*CYCLES[name])):
            word, seconds, message = outcome(*case)
            found[word], slowest = found[word] + 1, max(slowest, seconds)
            if word != "solved":
                print(f"  {k}, {swap}: {word}. {message[:200]!r}", flush=True)
        print(name, dict(found), f"slowest {slowest:.0f} s", flush=True)
        total += found
    print(dict(total))
