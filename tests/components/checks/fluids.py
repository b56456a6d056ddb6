"""Cases for the checks on the range of each fluid."""

from eqsys import Param, Var, quantity
from eqsys import components as c
from tests.components.checks.case import error, model, warning

_OIL = c.Liquid("oil", density=850, heat_capacity=2200)


def _state(fluid, **state):
    return model(feed=c.Source(fluid, m=1, **state))


def _boiling(fluid, T):
    m = model(T=Param("degC", default=T))
    m.p = Var("kPa", equals=fluid.saturation_pressure(m.T))
    return m


def water(**state):
    return _state(c.Water, **state)


def boiling_water(T):
    return _boiling(c.Water, T)


def air(**state):
    return _state(c.Air, **state)


def oil(**state):
    return _state(_OIL, **state)


def oil_density(p):
    """A port's bound keeps its own pressure above 0."""
    m = model(p=Param("kPa", default=p))
    m.density = Var("kg/m^3", equals=_OIL.density(m.p, "20 degC"))
    return m


def solution(**state):
    return _state(c.LiBr, **state)


def r134a(**state):
    return _state(c.CoolPropFluid("R134a"), **state)


def boiling_r134a(T):
    return _boiling(c.CoolPropFluid("R134a"), T)


def stream(fluid, **state):
    return _state(c.CoolPropFluid(fluid), **state)


def ammonia(**state):
    return _state(c.AmmoniaWater, **state)


def flue_gas(**state):
    return _state(c.IdealGas("air", burning=c.IdealGas("CH4")), **state)


def property_of(fluid, name, unit="", **given):
    m = model(one=Param(default=1))
    given = {key: m.one * quantity(text) for key, text in given.items()}
    fluid = c.CoolPropFluid(fluid) if isinstance(fluid, str) else fluid
    m.value = Var(unit, equals=getattr(fluid.state(**given), name))
    return m


def condensing_water():
    m = model(feed=c.Source(c.Water, m=1, p=25000, T=500), vessel=c.Condenser())
    m.connect(m.feed.outlet, m.vessel.inlet)
    return m


def viscosity(fluid, **given):
    return property_of(fluid, "viscosity", "Pa s", **given)


def conductivity(p, T):
    m = model(p=Param("kPa", default=p), T=Param("degC", default=T))
    m.value = Var("W/(m K)", equals=c.CoolPropFluid("R407C").conductivity(m.p, m.T))
    return m


def ideal_co2(p):
    return _state(c.IdealGas("CO2"), p=p, T=35)


CASES = [
    error("is not an ideal gas", ideal_co2, p=9000),
    warning("is not an ideal gas: its density is 13", ideal_co2, p=3000),
    error("INCOMP::MEG-30% would boil", stream, fluid="INCOMP::MEG-30%", p=10, T=95),
    error("outside the range for R407C", conductivity, p=100, T=400),
    error("only a single phase has a conductivity", conductivity, p=500, T=0),
    error("no quality above", property_of, fluid=c.Water, name="quality", p="25 MPa", T="700 K"),
    error("no quality above", viscosity, fluid=c.Water, p="25 MPa", quality="1"),
    error("CarbonDioxide is solid at 100000 kPa", stream, fluid="CO2", p=1e5, T=-53),
    error("freezes at -18.77 degC", stream, fluid="INCOMP::MPG-38%", p=100, T=-25),
    error("outside the range for INCOMP::T66", stream, fluid="INCOMP::T66", p=900, T=400),
    error("INCOMP::T66 would boil", stream, fluid="INCOMP::T66", p=10, T=330),
    error("must be above 0", viscosity, fluid="INCOMP::MPG-38%", p="-1 bar", T="300 K"),
    error("an ammonia fraction of 1.2 is outside", ammonia, p=500, T=20, w=1.2),
    error("10 kPa is outside the range for AmmoniaWater", ammonia, p=10, T=20, w=0.1),
    error("-60 degC is outside the range for AmmoniaWater", ammonia, p=500, T=-60, w=0.5),
    error("fraction of 0.05 freezes at -20 degC", ammonia, p=500, T=-20, w=0.05),
    warning("several kelvin too high", ammonia, p=8000, T=50, w=0.5),
    error("173.15 K is outside the range for an IdealGas", flue_gas, p=100, T=-100, w=0),
    error("up to 10 MPa", flue_gas, p=20000, T=500, w=0.02),
    error("the oxygen lasts from 0 to 0.05", flue_gas, p=100, T=500, w=0.1),
    warning("below its dew point", flue_gas, p=100, T=40, w=0.05),
    warning("are extrapolated", viscosity, fluid=c.IdealGas("N2"), p="1 bar", T="4000 K"),
    error(
        "only a single phase has a viscosity", viscosity, fluid="R134a", p="5 bar", quality="0.5"
    ),
    error("known only up to 100 MPa", viscosity, fluid="Helium", p="200 MPa", T="300 K"),
    error("fails in so dense a liquid", viscosity, fluid="R134a", p="70 MPa", T="170 K"),
    error(
        "not known this near its critical point",
        property_of,
        fluid="Helium",
        name="prandtl",
        p="0.25 MPa",
        T="5.3 K",
    ),
    error("more than one has both", viscosity, fluid="R134a", h="420 kJ/kg", quality="1"),
    error(
        "no single state of R134a in its range",
        viscosity,
        fluid="R134a",
        p="1 bar",
        density="2 kg/L",
    ),
    error("water cannot condense or boil", condensing_water),
    error("water freezes at -5 degC", water, p=100, T=-5),
    error("900 degC is above the limit for steam", water, p=60000, T=900),
    error("is outside the range for water", water, p=101325, T=20),
    error("Water has no quality above its critical point", water, p=25000, quality=1),
    error("water boils only from 0 degC to 22.064 MPa", boiling_water, T=400),
    error("173.15 K is outside the range for Air", air, p=100, T=-100),
    error("outside the range for Air as an ideal gas", air, p=101325, T=20),
    error("outside the range for a constant-property liquid", oil, p=100, T=1300),
    error("must be above 0, not -10 kPa", oil_density, p=-10),
    error("-5 degC is outside the range for LiBr solution", solution, p=1, T=-5, w=0.3),
    error("a salt fraction of 0.8 is outside the range", solution, p=1, T=60, w=0.8),
    error("a salt fraction of 0.8, above the limit", solution, p=1, quality=0.25, w=0.6),
    error("a salt fraction of 1, above the limit", solution, p=1, quality=1, w=0.6),
    error("a solution cannot be superheated", solution, p=1, quality=1.01, w=0.55),
    warning("the solution crystallises: it is at 20 degC", solution, p=1, T=20, w=0.65),
    error("300 degC is outside the range for R134a", r134a, p=100, T=300),
    error("is outside the range for R134a, above 0 and up to 70 MPa", r134a, p=101325, T=20),
    error("R134a boils only from", boiling_r134a, T=120),
]
