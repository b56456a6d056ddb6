"""Ammonia-water against its check states, and ideal gases against Cantera."""

import pickle

import cantera
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from eqsys import InputError
from eqsys.components import AmmoniaWater, IdealGas


# An independent SciPy solution of Ibrahim and Klein's equations, in kPa, K and kJ.
@pytest.mark.parametrize(
    ("p", "w", "quality", "T", "phases", "h", "s", "v"),
    [
        (200, 0.5, 0, 287.068, (0.5, 0.99805), -177.936, 0.04735, 0.00119970),
        (1000, 0.4, 0, 356.796, (0.4, 0.97020), 144.664, 1.04135, 0.00123725),
        (2000, 0.2, 0, 434.988, (0.2, 0.71148), 573.794, 2.00967, 0.00126759),
        (1500, 0.95, 1, 378.186, (0.38130, 0.95), 1530.523, 4.87770, 0.113651),
        (1000, 0.4, 1, 433.168, (0.07604, 0.4), 2289.374, 6.32649, 0.191967),
        (1000, 0.6, 0.5, 379.794, (0.29308, 0.90692), 939.009, 3.29023, 0.0879863),
        (1000, 0.4, None, 300, None, -107.813, 0.27104, 0.00116168),
        (1000, 0.9, None, 450, None, 1781.799, 5.66137, 0.212494),
    ],
)
def test_ammonia_water_check_states(p, w, quality, T, phases, h, s, v):
    given = {"T": T} if quality is None else {"quality": quality}
    state = AmmoniaWater.state(p=p * 1e3, w=w, **given)
    assert [state.T, state.h / 1e3] == pytest.approx([T, h], abs=6e-4)
    assert state.s / 1e3 == pytest.approx(s, abs=6e-6)
    assert 1 / state.density == pytest.approx(v, rel=5e-6)
    if phases:
        assert (state.w_liquid, state.w_vapour) == pytest.approx(phases, abs=6e-6)
        assert AmmoniaWater.enthalpy_at(p * 1e3, quality, w) == pytest.approx(state.h)


def test_the_steep_end_of_evaporation():
    state = AmmoniaWater.state(T=263.15, quality=[0.975, 0.998, 1], w=0.9996)
    assert state.p / 1e3 == pytest.approx([286.1, 238.5, 100.6], abs=0.06)


def test_ammonia_water_meets_the_pure_fluids_and_avoids_false_roots():
    p = np.geomspace(1e5, 5e6, 9)
    for w, name in ((1, "Ammonia"), (0, "Water")):
        expected = PropsSI("T", "P", p, "Q", 0, name)
        assert AmmoniaWater.saturation_temperature(p, w) == pytest.approx(expected, abs=0.6)
    assert AmmoniaWater.saturation_pressure(300, 1) == pytest.approx(10.6e5, rel=5e-3)


def test_ammonia_water_is_monotonic_and_inverts_over_its_range():
    quality = np.r_[-0.1, -1e-3, np.linspace(0, 1, 11), 1.001, 1.3]
    for p in (2e4, 3e5, 5e6, 11e6):
        for w in (0, 1e-4, 0.3, 0.8, 0.9996, 1):
            T, h = (
                AmmoniaWater.temperature_at(p, quality, w),
                AmmoniaWater.enthalpy_at(p, quality, w),
            )
            assert (np.diff(h) > 0).all()
            assert (np.diff(T) > -1e-9).all()
            if 0 < w < 1:
                assert AmmoniaWater.quality_at(p, T, w) == pytest.approx(quality, abs=1e-6)


FLUE = {"N2": 0.72, "O2": 0.05, "CO2": 0.08, "H2O": 0.14, "Ar": 0.01}


def reference(names):
    known = cantera.Species.list_from_file("nasa_gas.yaml")
    return cantera.Solution(thermo="ideal-gas", species=[s for s in known if s.name in names])


@pytest.mark.parametrize("shares", [FLUE, {"CH4": 0.6, "CO2": 0.4}, {"H2": 1}])
def test_gas_mixtures(shares):
    """Above 1000 K they differ by the gap between the two fits, which Cantera leaves open."""
    gas, theirs = IdealGas(shares), reference(shares)
    for T in (250, 999, 1001, 2500):
        theirs.TPX = T, 3e5, shares
        state = gas.state(p=3e5, T=T)
        found = [state.h, state.u, state.density, state.heat_capacity, state.speed_of_sound]
        expected = [theirs.h, theirs.u, theirs.density, theirs.cp, theirs.sound_speed]
        assert found == pytest.approx(expected, rel=1e-7)
        theirs.TP = T, 3e5 * 1.01325  # Cantera takes NASA's entropies at 1 bar to be at 1 atm
        assert state.s == pytest.approx(theirs.s, rel=1e-7)
    assert (
        IdealGas(theirs.mass_fraction_dict(), by="mass") == gas == pickle.loads(pickle.dumps(gas))
    )


def test_absolute_entropy_and_heating_values():
    """JANAF has 191.609 J/(mol K) for nitrogen; ISO 6976 has 802.6 and 241.8 kJ/mol."""
    assert IdealGas("N2").entropy(1e5, 298.15) * IdealGas("N2").molar_mass == pytest.approx(
        191.609, abs=1e-3
    )
    for name, heat in (("methane", 802.6e3), ("hydrogen", 241.8e3)):
        gas = IdealGas(name)
        assert gas.heating_value * gas.molar_mass == pytest.approx(heat, rel=2e-4)


def test_gas_transport():
    theirs, dry = cantera.Solution("gri30.yaml"), {"N2": 0.5, "CO2": 0.2, "CH4": 0.2, "H2": 0.1}
    for T in (300, 1500):
        theirs.TPX = T, 1e5, dry
        assert IdealGas(dry).viscosity(1e5, T) == pytest.approx(theirs.viscosity, rel=3e-3)
        assert IdealGas(dry).conductivity(1e5, T) == pytest.approx(
            theirs.thermal_conductivity, rel=5e-3
        )
    steam = PropsSI("L", "P", 100, "T", 450, "Water")
    assert IdealGas("H2O").conductivity(100, 450) == pytest.approx(steam, rel=2e-3)


def test_flue_gas_gives_the_flame_temperature_of_complete_burning():
    air, fuel, w = IdealGas({"N2": 0.79, "O2": 0.21}), IdealGas({"CH4": 0.6, "CO2": 0.4}), 0.05
    theirs = reference(["N2", "O2", "CH4", "CO2", "H2O"])
    theirs.X = "N2:0.79, O2:0.21"
    masses = (1 - w) * theirs.Y
    theirs.X = "CH4:0.6, CO2:0.4"
    theirs.TPY = 400, 1e5, masses + w * theirs.Y
    theirs.equilibrate("HP")
    h = (1 - w) * air.enthalpy(1e5, 400) + w * fuel.enthalpy(1e5, 400)
    flue = IdealGas({"N2": 0.79, "O2": 0.21}, burning=fuel).state(p=1e5, h=h, w=w)
    assert [flue.T, flue.density] == pytest.approx([theirs.T, theirs.density], rel=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: IdealGas({"N2": 0.7, "O2": 0.2}), "add up to 1, or to 100, not to 0.9"),
        (lambda: IdealGas("metane"), "Did you mean 'CH4'"),
        (lambda: IdealGas({"N2": "79 %"}), "plain fractions"),
        (lambda: IdealGas("N2", by="weight"), "by is 'mole'"),
        (lambda: IdealGas("air", burning=IdealGas("CH4")).enthalpy(1e5, 900, 0.1), "oxygen lasts"),
        (lambda: AmmoniaWater.enthalpy(1e5, 300, 40), "ammonia fraction of 40"),
        (lambda: AmmoniaWater.enthalpy(1e5, 250, 0.05), "freezes"),
    ],
)
def test_errors_say_why(call, message):
    with pytest.raises(InputError, match=message):
        call()
