"""Every CoolPropFluid beside CoolProp: states from each pair, and transport.

python tests/benchmarks/compare_fluids.py [--quick] [states a fluid] [names of fluids]

All pairs take 20 s for each fluid. `--quick` tries one pair for each kind of search.
"""

import sys
from collections import Counter
from pathlib import Path

from CoolProp import CoolProp

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.components.fluid_states import (
    PAIRS,
    outcomes,
    seeded_states,
    transport_errors,
)

QUICK = [("p", "T"), ("p", "h"), ("T", "quality"), ("T", "density"), ("s", "h")]

if __name__ == "__main__":
    pairs = QUICK if "--quick" in sys.argv else PAIRS
    arguments = [word for word in sys.argv[1:] if word != "--quick"]
    count = int(arguments[0]) if arguments else 200
    names = arguments[1:] or sorted({*CoolProp.FluidsList()} - {"Air"})
    totals = {pair: Counter() for pair in pairs}
    for name in names:
        states, odd, own = seeded_states(name, count), [], Counter()
        for pair in pairs:
            found = Counter(outcomes(name, pair, states))
            totals[pair] += found
            own += found
            odd += [f"{'-'.join(pair)}: {found[k]} {k}" for k in ("failed", "false") if found[k]]
        errors = (f"{key} {error:.1e}" for key, error in transport_errors(name, states).items())
        print(name, dict(own), *errors, *odd, sep="; ", flush=True)
    for pair, found in {**totals, "all": sum(totals.values(), Counter())}.items():
        print(pair, dict(found))
