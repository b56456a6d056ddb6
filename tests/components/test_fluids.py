"""Fluid properties against published check values and CoolProp."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from eqsys import Eq, InputError, Model, Var, quantity
from eqsys.components import Air, CoolPropFluid, LiBr, Liquid, Water

IF97 = "IF97::Water"
KEYS = {"enthalpy": "H", "entropy": "S", "density": "D", "heat_capacity": "C"}
OIL = Liquid("Oil", density="0.9 kg/L", heat_capacity="2 kJ/(kg K)")
CO2 = CoolPropFluid("CO2")


# IAPWS R7-97(2012), tables 5 and 15: T, p, v, h, s and cp in K, MPa, m^3 and kJ.
@pytest.mark.parametrize(
    "row",
    [
        (300, 3, 0.100215168e-2, 0.115331273e3, 0.392294792, 0.417301218e1),
        (300, 80, 0.971180894e-3, 0.184142828e3, 0.368563852, 0.401008987e1),
        (500, 3, 0.120241800e-2, 0.975542239e3, 0.258041912e1, 0.465580682e1),
        (300, 0.0035, 0.394913866e2, 0.254991145e4, 0.852238967e1, 0.191300162e1),
        (700, 0.0035, 0.923015898e2, 0.333568375e4, 0.101749996e2, 0.208141274e1),
        (700, 30, 0.542946619e-2, 0.263149474e4, 0.517540298e1, 0.103505092e2),
    ],
)
def test_if97_verification_values(row):
    T, p, v, h, s, cp = row
    found = [getattr(Water, name)(p * 1e6, T) for name in KEYS]
    assert found == pytest.approx([h * 1e3, s * 1e3, 1 / v, cp * 1e3], rel=1e-8)


@pytest.mark.parametrize(("name", "key"), KEYS.items())
def test_water_in_regions_1_and_2(name, key):
    grid = np.meshgrid(np.geomspace(700, 99e6, 25), np.linspace(274, 1073, 40))
    p, T = (axis.ravel() for axis in grid)
    outside_region_3 = (T < 623.15) | (p < 1e6 * (348.05186 - 1.1671860 * T + 1.0192970e-3 * T**2))
    p, T = p[outside_region_3], T[outside_region_3]
    assert getattr(Water, name)(p, T) == pytest.approx(PropsSI(key, "P", p, "T", T, IF97), rel=1e-9)


@pytest.mark.parametrize(
    ("fluid", "reference", "lowest", "highest", "rel"),
    [
        (Water, IF97, 700, 16.5e6, 1e-9),
        (CO2, "CO2", 6e5, 7.37e6, 1e-7),
        (CoolPropFluid("R134a"), "R134a", 1e3, 4e6, 1e-7),
    ],
)
def test_saturation_and_wet_states(fluid, reference, lowest, highest, rel):
    p = np.geomspace(lowest, highest, 20)
    T = PropsSI("T", "P", p, "Q", 0, reference)
    assert fluid.saturation_temperature(p) == pytest.approx(T, rel=rel)
    assert fluid.saturation_pressure(T) == pytest.approx(p, rel=rel)
    for quality in (0, 0.3, 1):
        for name in ("enthalpy", "entropy", "density"):
            expected = PropsSI(KEYS[name], "P", p, "Q", quality, reference)
            assert getattr(fluid, f"{name}_at")(p, quality) == pytest.approx(expected, rel=rel)


# Pátek and Klomfar (2006), table 9: mole fraction, T, p, and molar density, cp, h and s.
@pytest.mark.parametrize(
    "row",
    [
        (0.05, 300, 3025.1805, 54148.9, 69.931, 1603.9, 7.79057),
        (0.05, 450, 835097.47, 48984.9, 74.047, 12189.0, 36.5288),
        (0.1, 300, 2286.4858, 52985.4, 65.52, 1445.1, 7.66416),
        (0.1, 450, 647702.12, 48550.2, 70.305, 11555.2, 34.9553),
        (0.3, 350, 2237.3986, 47826.4, 66.597, 9072.1, 15.3214),
        (0.4, 450, 43075.149, 45941.8, 70.294, 21024.4, 33.3788),
    ],
)
def test_libr_table_9(row):
    x, T, p, density, cp, h, s = row
    molar_mass = x * 0.08685 + (1 - x) * 0.018015268
    w = x * 0.08685 / molar_mass
    expected = [h / molar_mass, s / molar_mass, density * molar_mass, cp / molar_mass]
    assert [getattr(LiBr, name)(p, T, w) for name in KEYS] == pytest.approx(expected, rel=4e-5)
    # The paper's vapour pressure of water is not that of IF97.
    assert LiBr.saturation_pressure(T, w) == pytest.approx(p, rel=1.2e-3)
    assert LiBr.saturation_temperature(LiBr.saturation_pressure(T, w), w) == pytest.approx(T)


def test_libr_examples_of_the_ees_help():
    assert LiBr.saturation_temperature("3.5 kPa", 0.5) == pytest.approx(323.23, abs=0.01)
    assert LiBr.saturation_pressure("50 degC", 0.5) == pytest.approx(3486, rel=1.2e-3)
    found = [getattr(LiBr, name)("3.5 kPa", "50 degC", 0.5) for name in KEYS]
    assert found == pytest.approx([105e3, 351.9, 1522, 2183], rel=1.2e-3)


def test_libr_flash_of_the_ees_help():
    m, p = Model(), quantity(1, "kPa")
    m.quality, m.T = Var(guess=0), Var("degC")
    m.add(Eq(LiBr.enthalpy_at(p, m.quality, 0.6), LiBr.enthalpy(p, quantity(70, "degC"), 0.6)))
    m.add(Eq(m.T, LiBr.temperature_at(p, m.quality, 0.6)))
    result = m.solve()
    assert result["quality"] == pytest.approx(0.0146, abs=5e-5)
    assert result["T"] == pytest.approx(48.6, abs=0.05)


def test_crystallisation_line_rises_through_borytas_points():
    assert (np.diff(LiBr.crystallisation_temperature(np.linspace(0, 0.8, 801))) > 0).all()
    line = LiBr.crystallisation_temperature([0.452, 0.5195, 0.5681, 0.625, 0.6582, 0.7008])
    assert line - 273.15 == pytest.approx([-53.6, -16.11, 1.11, 33.14, 50.35, 102.02], abs=4)


def test_air_is_coolprops_at_low_pressure():
    T = np.linspace(200, 2000, 37)
    assert Air.heat_capacity(100, T) == pytest.approx(
        PropsSI("C", "P", 100, "T", T, "Air"), rel=1e-3
    )
    assert Air.density(100, T) == pytest.approx(PropsSI("D", "P", 100, "T", T, "Air"), rel=1e-4)
    for name in ("enthalpy", "entropy"):
        rise = getattr(Air, name)(100, T) - getattr(Air, name)(200, 290)
        expected = PropsSI(KEYS[name], "P", 100, "T", T, "Air") - PropsSI(
            KEYS[name], "P", 200, "T", 290, "Air"
        )
        assert rise == pytest.approx(expected, rel=1e-3, abs=0.1)


def test_liquid():
    assert OIL.enthalpy(10e5, 310) - OIL.enthalpy(1e5, 300) == pytest.approx(2000 * 10 + 9e5 / 900)
    assert OIL.entropy(10e5, 600) - OIL.entropy(1e5, 300) == pytest.approx(2000 * np.log(2))
    assert OIL.density(1e5, [300, 400]) == pytest.approx([900, 900])
    assert len({OIL, Liquid("Oil", density=900, heat_capacity=2000)}) == 1
    assert Liquid("Oil", density=901, heat_capacity=2000) != OIL
    assert OIL.quality_at(1e5, 600) < 0 < 1 < Air.quality_at(1e5, 200)


@pytest.mark.parametrize(("name", "key"), KEYS.items())
def test_coolprop_single_phase(name, key):
    grid = np.meshgrid([1e5, 3e6, 7.3e6, 7.4e6, 1e7, 5e7], [240, 280, 303, 305, 320, 900])
    p, T = (axis.ravel() for axis in grid)
    assert getattr(CO2, name)(p, T) == pytest.approx(PropsSI(key, "P", p, "T", T, "CO2"), rel=1e-6)
    if name != "heat_capacity":
        by_quality = getattr(CO2, f"{name}_at")(p, CO2.quality_at(p, T))
        assert by_quality == pytest.approx(PropsSI(key, "P", p, "T", T, "CO2"), rel=1e-6)


@pytest.mark.parametrize(
    ("fluid", "p", "T"), [(Water, 8e6, 773.15), (Air, 1e5, 900), (OIL, 1e5, 350), (CO2, 1e7, 330)]
)
def test_equations_solve_for_temperature(fluid, p, T):
    m = Model()
    m.T = Var("K", guess=T + 50)
    m.add(Eq(quantity(fluid.enthalpy(p, T), "J/kg"), fluid.enthalpy(quantity(p, "Pa"), m.T)))
    assert m.solve()["T"] == pytest.approx(T)


@pytest.mark.parametrize("start", [("P", 3e6, "Q", 0.4), ("P", 1e7, "T", 320)])
def test_coolprop_in_coupled_equations(start):
    m = Model()
    m.p, m.quality = Var("Pa", guess=1.2 * start[1]), Var(guess=0.5)
    m.add(Eq(CO2.enthalpy_at(m.p, m.quality), quantity(PropsSI("H", *start, "CO2"), "J/kg")))
    m.add(Eq(CO2.entropy_at(m.p, m.quality), quantity(PropsSI("S", *start, "CO2"), "J/(kg K)")))
    assert m.solve()["p"] == pytest.approx(start[1])


@pytest.mark.parametrize(
    ("fluid", "w"),
    [
        (Water, 0),
        (Air, 0),
        (OIL, 0),
        (CO2, 0),
        *((LiBr, w) for w in (-0.1, 0, 0.3, 0.6, 0.65, 0.7, 0.75, 0.9)),
    ],
)
def test_quality_is_monotonic_far_outside_the_range(fluid, w):
    quality = np.linspace(-2, 3, 251)
    for p in (100, 1e3, 1e5, 7.3e6, 7.4e6, 3e7):
        assert (np.diff(fluid.enthalpy_at(p, quality, w)) > 0).all()
        assert (np.diff(fluid.entropy_at(p, quality, w)) > 0).all()
        assert (np.diff(fluid.temperature_at(p, quality, w)) >= 0).all()
        assert np.isfinite(fluid.density_at(p, quality, w)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Water.enthalpy(1e5, 260), "0 degC"),
        (lambda: Water.enthalpy(60e6, 1200), "800 degC"),
        (lambda: Water.enthalpy(1e5, 2300), "2000 degC"),
        (lambda: Water.saturation_temperature(25e6), "22.064 MPa"),
        (lambda: Water.saturation_pressure(700), "22.064 MPa"),
        (lambda: LiBr.enthalpy(1e3, 350, 0.8), "0.75"),
        (lambda: LiBr.enthalpy(1e3, 520, 0.5), "226.85"),
        (lambda: Air.enthalpy(1e5, 100), "200 to 2000 K"),
        (lambda: Air.saturation_pressure(300), "single phase"),
        (lambda: OIL.saturation_temperature(1e5), "single phase"),
        (lambda: Liquid(density=-1, heat_capacity=1), "positive"),
        (lambda: CO2.enthalpy(1e6, 100), "-56.558"),
        (lambda: CO2.saturation_temperature(1e7), "critical point"),
        (lambda: CO2.saturation_pressure(310), "critical point"),
        (lambda: CoolPropFluid("Amonia"), "'Ammonia'"),
        (lambda: CoolPropFluid("R454B"), "mixture"),
    ],
)
def test_errors_name_the_limit(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("fluid", [Water, LiBr, Air, OIL, CO2])
def test_fluids_survive_pickling(fluid):
    assert {pickle.loads(pickle.dumps(fluid))} == {fluid}
