"""`Fluid.state` beside CoolProp, on numbers and in equations."""

import json
import os
import pickle
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from CoolProp import CoolProp
from CoolProp.CoolProp import PropsSI

from eqsys import Eq, InputError, Model, Param, SolveError, Var, correlation, quantity, slope, sweep
from eqsys.components import (
    Air,
    AmmoniaWater,
    Compressor,
    CoolPropFluid,
    Heater,
    IdealGas,
    LiBr,
    Liquid,
    Sink,
    Source,
    Water,
)
from tests.components.fluid_states import PAIRS, outcomes, seeded_states, transport_errors

R134A, CO2 = CoolPropFluid("R134a"), CoolPropFluid("CO2")
GLYCOL = CoolPropFluid("INCOMP::MPG-38%")
ALWAYS_SINGLE = [("p", "s"), ("p", "h"), ("T", "quality"), ("T", "density"), ("s", "density")]


def sampled(cases, some):
    """CI runs `some` of the cases."""
    return [pytest.param(case, marks=() if case in some else pytest.mark.slow) for case in cases]


@pytest.mark.parametrize("pair", sampled(PAIRS, PAIRS[::3]), ids="-".join)
def test_every_pair_gives_coolprops_state_or_says_that_it_is_not_single(pair):
    found = Counter(outcomes("R134a", pair, seeded_states("R134a", 18)))
    assert set(found) <= ({"agrees"} if pair in ALWAYS_SINGLE else {"agrees", "not single"})
    assert found["agrees"] >= 2


# Between them, these have every kind of term in CoolProp's equations of state.
@pytest.mark.parametrize(
    "name",
    ["Water", "Ammonia", "R125", "Methanol", "R13", "n-Heptane", "HFE143m", "Fluorine", "R407C"],
)
def test_each_kind_of_equation(name):
    fluid, states = CoolPropFluid(name), seeded_states(name, 30)
    quality = np.where(
        np.isfinite(states["quality"]),
        states["quality"],
        fluid.quality_at(states["p"], states["T"]),
    )
    assert fluid.enthalpy_at(states["p"], quality) == pytest.approx(states["h"], rel=1e-7, abs=0.01)
    assert fluid.entropy_at(states["p"], quality) == pytest.approx(states["s"], rel=1e-7, abs=1e-4)


COMMON = "Water R32 Ammonia Methane CO2 R134a R22 n-Pentane n-Hexane Oxygen".split()


@pytest.mark.parametrize("name", sampled(COMMON, COMMON[:4]))
def test_transport(name):
    errors = transport_errors(name, seeded_states(name, 12))
    assert len(errors) == 3
    assert max(errors.values()) < 0.01


def test_transport_of_the_other_fluids():
    p, T = np.array([1e5, 1e5, 4e6, 4e6]), np.array([300, 900, 210, 600])
    for name, key in {"viscosity": "V", "conductivity": "L", "prandtl": "Prandtl"}.items():
        assert getattr(Water, name)(p, T + 80) == pytest.approx(
            PropsSI(key, "P", p, "T", T + 80, "Water"), rel=3e-3
        )
        assert getattr(Air, name)(p[:2], T[:2]) == pytest.approx(
            PropsSI(key, "P", p[:2], "T", T[:2], "Air"), rel=3e-3
        )
    assert Air.viscosity(p, T) == pytest.approx(PropsSI("V", "P", p, "T", T, "Air"), rel=1e-6)
    assert Air.speed_of_sound(1e5, 293.15) == pytest.approx(343.3, abs=0.2)
    assert LiBr.viscosity(1e5, 320, 0.5) == pytest.approx(
        PropsSI("V", "P", 1e5, "T", 320, "INCOMP::LiBr[0.5]"), rel=1e-3
    )
    boiling = R134A.state(T=273.15, quality=0)
    assert boiling.viscosity == pytest.approx(PropsSI("V", "T", 273.15, "Q", 0, "R134a"))


# IAPWS R7-97(2012), tables 5, 15, 33 and 42: T, p, density, h, s, cp and the speed of sound.
@pytest.mark.parametrize(
    "row",
    [
        (300, 3, 1 / 0.100215168e-2, 115.331273, 0.392294792, 4.17301218, 1507.73921),
        (700, 30, 1 / 0.542946619e-2, 2631.49474, 5.17540298, 10.3505092, 480.386523),
        (650, 25.5837018, 500, 1863.43019, 4.05427273, 13.8935717, 502.005554),
        (650, 22.2930643, 200, 2375.12401, 4.85438792, 44.6579342, 383.444594),
        (750, 78.3095639, 500, 2258.68845, 4.46971906, 6.34165359, 760.696041),
        (1500, 0.5, 1 / 1.38455090, 5219.76855, 9.65408875, 2.61609445, 917.068690),
        (2000, 30, 1 / 0.0311385219, 6571.22604, 8.53640523, 2.88569882, 1067.36948),
    ],
)
def test_if97_in_every_region(row):
    T, p, density, h, s, cp, sound = row
    state = Water.state(p=p * 1e6, T=T)
    found = [state.density, state.h, state.s, state.heat_capacity, state.speed_of_sound]
    assert found == pytest.approx([density, h * 1e3, s * 1e3, cp * 1e3, sound], rel=1e-7)
    assert Water.state(p=p * 1e6, s=s * 1e3).T == pytest.approx(T, rel=1e-8)


def test_water_boils_up_to_its_critical_point_and_has_no_gaps():
    p = np.linspace(16.6e6, 21.5e6, 12)
    for quality in (0, 1):
        expected = PropsSI("H", "P", p, "Q", quality, "Water")
        assert Water.state(p=p, quality=quality).h == pytest.approx(expected, rel=2e-3)
    for p in (17e6, 22e6, 22.064e6, 22.1e6, 30e6, 49e6):
        T = np.r_[np.arange(620, 760, 0.031), np.arange(1072, 1075, 0.031)]
        h = Water.enthalpy(p, T)
        assert (np.diff(h) > 0).all()
        assert Water.enthalpy_at(p, Water.quality_at(p, T)) == pytest.approx(h, rel=1e-9)


@pytest.mark.parametrize(
    "name", ["MPG-38%", "MEG[0.5]", "AEG-30%", "MCA-20%", "T66", "TVP1", "LiqNa"]
)
def test_brines_and_oils(name):
    name = f"INCOMP::{name}"
    fluid = CoolPropFluid(name)
    T = np.linspace(*fluid._T_range, 7)[1:-1]
    state = fluid.state(p=9e7, T=T)
    keys = {"h": "H", "s": "S", "density": "D", "heat_capacity": "C", "u": "U"}
    for attribute, key in (keys | {"viscosity": "V", "conductivity": "L"}).items():
        expected = PropsSI(key, "P", 9e7, "T", T, name)
        assert getattr(state, attribute) == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert fluid.state(p=9e7, h=state.h).T == pytest.approx(T)
    assert pickle.loads(pickle.dumps(fluid)) == fluid


def test_freezing_point():
    assert GLYCOL.freezing_point == pytest.approx(CoolProp.Props1SI("T_freeze", GLYCOL.name))


@pytest.mark.parametrize(
    ("fluid", "p", "quality", "w"),
    [
        (Water, 2e5, 0.4, None),
        (LiBr, 1e3, 0.02, 0.55),
        (AmmoniaWater, 1e6, 0.3, 0.5),
        (Air, 3e5, 1.4, None),
        (IdealGas("CH4"), 3e5, 1.4, None),
    ],
)
def test_other_fluids_come_back_from_each_pair(fluid, p, quality, w):
    known = {"p": p, "T": fluid.temperature_at(p, quality, w or 0)}
    for key, name in {"h": "enthalpy", "s": "entropy", "density": "density"}.items():
        known[key] = getattr(fluid, f"{name}_at")(p, quality, w or 0)
    for pair in (("p", "h"), ("T", "density"), ("s", "h")):
        state = fluid.state(**{key: known[key] for key in pair}, w=w)
        assert [state.p, state.quality] == pytest.approx([p, quality], rel=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Water.state(p=1e5), "two of p, T"),
        (lambda: Water.state(p=1e5, T=300, h=1e5), "got p, T, h"),
        (lambda: Water.state(p=1e5, T=Water.saturation_temperature(1e5)), "it boils there"),
        (lambda: Water.state(p=1e5, density=999.9), "more than one has both"),
        (lambda: Water.state(p=1e5, density=1100), "no single state of Water in its range"),
        (lambda: Water.state(p=1e5, h=-5e4), "water freezes"),
        (lambda: Water.state(h=1e6, u=9e5), "h and u fix no single state"),
        (lambda: Water.state(p=25e6, quality=1), "no quality above its critical point"),
        (lambda: R134A.state(T=380, quality=0.5), "no quality above its critical point"),
        (lambda: R134A.state(T=380, quality=0), "no quality above its critical point"),
        (lambda: R134A.state(h=420e3, quality=1), "more than one has both"),
        (lambda: R134A.state(p=5e5, quality=0.5).viscosity, "only a single phase"),
        (lambda: Air.state(T=300, h=Air.enthalpy(1e5, 300)), "more than one has both"),
        (lambda: Air.state(p=1e5, quality=1), "single phase"),
        (lambda: LiBr.state(p=1e3, T=300), "needs the mass fraction w"),
        (lambda: CO2.density("1000 bar", "220 K"), "is solid"),
        (lambda: CO2.state(p="1000 bar", T="220 K"), "is solid"),
        (lambda: GLYCOL.state(p=1e5, T=250), "freezes at -18.77 degC"),
        (lambda: CoolPropFluid("INCOMP::T66").density(1e4, 600), "would boil"),
        (lambda: CoolPropFluid("INCOMP::MPG"), "strength from 0 to 60 % by mass"),
        (lambda: CoolPropFluid("INCOMP::MPG[38]"), "strength from 0 to 60 % by mass"),
        (lambda: CoolPropFluid("MPG-38%"), "begins with 'INCOMP::'"),
        (lambda: CoolPropFluid("MM").viscosity(1e5, 300), "no correlation for the viscosity"),
        (lambda: Liquid(density=900, heat_capacity=2e3).prandtl(1e5, 300), "no correlation"),
        (lambda: CoolPropFluid("CO2", reference="NBP"), "which CarbonDioxide never is"),
    ],
)
def test_errors_say_why(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_state_takes_units_and_has_no_quality_above_the_critical_pressure():
    assert Water.state(p="80 bar", T="500 degC").h == pytest.approx(3399.4e3, abs=50)
    assert Water.state(p="80 bar", T="500 degC").p == 8e6
    quality = CO2.state(p=[5e6, 9e6], h=330e3).quality
    assert quality[0] == pytest.approx(PropsSI("Q", "P", 5e6, "H", 330e3, "CO2"))
    assert np.isnan(quality[1])


def compression():
    m = Model()
    m.p = Var("bar", guess=5)
    m.T = Param("degC", default=45)
    m.suction = Param("degC", default=0)
    inlet = R134A.state(T=m.suction, quality=1)
    outlet = R134A.state(p=m.p, s=inlet.s)
    m.add(Eq(outlet.T, m.T))
    m.work = Var("kJ/kg", equals=outlet.h - inlet.h)
    return m


def test_states_in_equations_solve_backwards_and_survive_pickling():
    s, h = (PropsSI(key, "T", 273.15, "Q", 1, "R134a") for key in "SH")
    m = compression()
    for result in (m.solve(), pickle.loads(pickle.dumps(m)).solve()):
        assert result["p"] * 1e5 == pytest.approx(PropsSI("P", "T", 318.15, "S", s, "R134a"))
        assert result["work"] * 1e3 == pytest.approx(PropsSI("H", "T", 318.15, "S", s, "R134a") - h)
    m.fix("suction", 105)
    with pytest.raises(SolveError, match="critical point"):
        m.solve()


def test_second_derivatives_are_exact():
    second = correlation("Pa", "J/kg")(lambda p, h: slope(slope(CO2.state(p=p, h=h).density, h), p))
    state = CoolProp.AbstractState("HEOS", "CO2")
    state.update(CoolProp.HmassP_INPUTS, 350e3, 9e6)
    by = CoolProp.iHmass, CoolProp.iP, CoolProp.iP, CoolProp.iHmass
    assert second(9e6, 350e3) == pytest.approx(state.second_partial_deriv(CoolProp.iDmass, *by))


def line(source, part, sink):
    m = Model()
    m.a, m.part, m.b = source, part, sink
    m.connect(m.a.outlet, m.part.inlet)
    m.connect(m.part.outlet, m.b.inlet)
    return m


def test_a_quality_cannot_be_fixed_above_the_critical_pressure():
    m = line(Source(R134A, m=1, p=4760, T=30), Heater(), Sink(quality=1))
    with pytest.raises(SolveError, match="no quality above its critical point, 4059.28 kPa"):
        m.solve()


def test_nothing_speaks_of_vapour_above_the_critical_pressure():
    result = line(
        Source(CO2, m=1, p=7500, T=35), Compressor(efficiency=0.85), Sink(p=25000)
    ).solve()
    assert not result.warnings
    assert result.states()["vapour_fraction"].isna().all()


@pytest.mark.parametrize(
    ("reference", "given", "h", "s"),
    [
        ("IIR", {"T": 273.15}, 200e3, 1e3),
        ("ASHRAE", {"T": 233.15}, 0, 0),
        ("NBP", {"p": 101325}, 0, 0),
    ],
)
def test_reference_states(reference, given, h, s):
    fluid = pickle.loads(pickle.dumps(CoolPropFluid("Ammonia", reference=reference)))
    state = fluid.state(quality=0, **given)
    assert [state.h, state.s] == pytest.approx([h, s], abs=1e-3)
    assert fluid != CoolPropFluid("Ammonia")


def test_coolprops_reference_state_is_taken_once_and_reaches_workers():
    CoolProp.set_reference_state("n-Propane", "ASHRAE")
    try:
        fluid, expected = CoolPropFluid("R290"), PropsSI("H", "P", 5e5, "T", 313.15, "R290")
    finally:
        CoolProp.set_reference_state("n-Propane", "RESET")
    m = Model()
    m.T = Param("degC", default=50)
    m.h = Var("J/kg", equals=fluid.enthalpy(quantity(5, "bar"), m.T))
    assert sweep(m, {"T": [40]}, workers=2)["h"][0] == pytest.approx(expected)


def test_a_run_does_not_load_coolprop():
    script = (
        "import sys; from eqsys.models import vapour_compression as v; v.build().solve();"
        "sys.exit('CoolProp' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], env=os.environ).returncode == 0


def test_a_fluid_that_is_not_shipped_is_taken_from_coolprop():
    text = CoolProp.get_fluid_param_string("R40", "JSON")
    renamed = text.replace('"R40"', '"OwnGas"').replace("74-87-3", "0-00-0")
    (data,) = json.loads(renamed)
    data["INFO"]["ALIASES"] = []
    CoolProp.add_fluids_as_JSON("HEOS", json.dumps([data]))
    fluid = pickle.loads(pickle.dumps(CoolPropFluid("OwnGas")))
    assert fluid.enthalpy(2e6, 300) == pytest.approx(PropsSI("H", "P", 2e6, "T", 300, "R40"))
