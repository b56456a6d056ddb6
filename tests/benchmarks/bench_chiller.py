"""The single-effect chiller beside SciPy's fsolve, with CoolProp water."""

import json
import math
from importlib import resources

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import fsolve
from timing import best_of, ratio_line, warm_up

from eqsys import sweep
from eqsys.models import absorption_chiller

TABLES = json.loads(
    resources.files("eqsys.components._fluids").joinpath("data/libr.json").read_text()
)["solution"]
ROWS = {
    name: list(zip(t["a"], t["m"], t["n"], t["t"], strict=True))
    for name, t in TABLES.items()
    if "n" in t
}
WATER, SALT = 0.018015268, 0.08685


def moles(w):
    return w / SALT / (w / SALT + (1 - w) / WATER)


def series(name, x, tau):
    return sum(a * x**m * (0.4 - x) ** n * tau**t for a, m, n, t in ROWS[name])


def boiling(T_water, w):
    """The solution's boiling point at the pressure at which water boils at `T_water`."""
    offset = series("pressure", moles(w), 0)
    return (T_water + offset) / (1 - (series("pressure", moles(w), 1) - offset) / 647.096)


def solution(T, w):
    x = moles(w)
    molar = (1 - x) * PropsSI("Hmolar", "T", T, "Q", 0, "Water") + 37548.5 * series(
        "enthalpy", x, 647.096 / (T - 221)
    )
    return molar / (x * SALT + (1 - x) * WATER)


def steam(T_water, T):
    return PropsSI("H", "P", PropsSI("P", "T", T_water, "Q", 1, "Water"), "T", T, "Water")


def chiller(unknowns, hot):
    T10, T8, weak, strong, flashed = unknowns
    T1, T4, T7, T6 = (
        boiling(T10, weak),
        boiling(T8, strong),
        boiling(T8, weak),
        boiling(T10, strong / (1 - flashed)),
    )
    back = 0.05 * weak / strong
    h1, h5 = solution(T1, weak), solution(T4 - 0.64 * (T4 - T1), strong)
    h7, h8, h10 = (
        steam(T8, T7),
        PropsSI("H", "T", T8, "Q", 0, "Water"),
        PropsSI("H", "T", T10, "Q", 1, "Water"),
    )
    vapour = 0.05 - back
    cooling, driving = vapour * (h10 - h8), vapour * h7 + back * h5 - 0.05 * h1

    def surface(heat, flow, T_in, UA, T_at_entry, T_at_exit):
        a, b = T_in - T_at_entry, T_in - heat / (4190 * flow) - T_at_exit
        return (heat - UA * (a - b) / math.log(a / b)) / 1000

    return [
        surface(driving, 1, hot, 1000, T4, T7),
        surface(0.05 * h1 - back * h5 - vapour * h10, 0.28, 298.15, 1800, T1, T6),
        surface(vapour * (h8 - h7), 0.28, 298.15, 1200, T8, T8),
        surface(cooling, 0.4, 283.15, 2250, T10, T10),
        ((1 - flashed) * solution(T6, strong / (1 - flashed)) + flashed * steam(T10, T6) - h5)
        / 1000,
    ], cooling / 1000


def by_fsolve(temperatures):
    x, cooling = [274.6, 313.0, 0.5625, 0.6184, 0.005], []
    for hot in temperatures + 273.15:
        x = fsolve(lambda y, hot=hot: chiller(y, hot)[0], x)
        cooling.append(chiller(x, hot)[1])
    return cooling


def run():
    m = absorption_chiller.build()
    temperatures = np.linspace(100, 80, 500)
    warm_up(lambda: sweep(m, {"T_hot_water": temperatures}), 15)
    times, (table, theirs) = best_of(
        3, lambda: sweep(m, {"T_hot_water": temperatures}), lambda: by_fsolve(temperatures[::10])
    )
    np.testing.assert_allclose(table.cooling[::10], theirs, rtol=3e-3)
    yield ratio_line("chiller, a point of a sweep", times[0] / 500, "fsolve, warm", times[1] / 50)
