"""The R134a cycle beside TESPy, both on the same equation of state."""

import numpy as np
import tespy_refrigerator
from timing import best_of, ratio_line, warm_up

from eqsys import sweep
from eqsys.models import vapour_compression


def run():
    m, tespy = vapour_compression.build(), tespy_refrigerator.build()
    temperatures = np.linspace(30, 60, 2000)
    some = temperatures[900:1000]  # neighbours, which favours TESPy's warm start
    warm_up(lambda: sweep(m, {"T_condenser": temperatures}))
    times, (table, theirs) = best_of(
        3, lambda: sweep(m, {"T_condenser": temperatures}), lambda: [tespy(T) for T in some]
    )
    np.testing.assert_allclose(table.compressor_power[900:1000], theirs, rtol=1e-6)
    work = "vapour_compression, a point of a sweep"
    yield ratio_line(work, times[0] / 2000, "TESPy", times[1] / 100)
