"""Cases for the checks on the parts of power cycles, heat pumps and ammonia machines."""

from eqsys import Eq
from eqsys import components as c
from tests.components.checks.case import error, model, warning

R134A = c.CoolPropFluid("R134a")


def _fed(part, fluid=c.Air, **state):
    return model("feed.outlet part.inlet", feed=c.Source(fluid, **{"m": 0.1} | state), part=part)


def chamber(fuel_pressure=100, **values):
    return model(
        "air.outlet part.inlet",
        "gas.outlet part.fuel",
        air=c.Source(m=1, p=100, T=20),
        gas=c.Source(p=fuel_pressure, T=20),
        part=c.CombustionChamber(**{"air_ratio": 3} | values),
    )


def _exchanging(exchanger, hot=None, cold=None):
    hot, cold = hot or c.Source(c.Air, m=1, p=100, T=200), cold or c.Source(c.Air, m=1, p=100, T=20)
    return model("hot.outlet hx.hot_in", "cold.outlet hx.cold_in", hot=hot, cold=cold, hx=exchanger)


def counterflow(**values):
    return _exchanging(c.CounterflowExchanger(**values))


def sectioned(**values):
    return _exchanging(c.SectionedExchanger(**values))


def gas_cooler(kind, **values):
    gas = c.Source(c.CoolPropFluid("CO2"), m=1, p="120 bar", T=120)
    return _exchanging(kind(**values), gas, c.Source(c.Water, m=0.75, p=300, T=15))


def supercritical_pump():
    return _fed(c.LiquidPump(pressure_ratio=1.5), c.CoolPropFluid("CO2"), p=8000, T=50)


def piston():
    part = c.DisplacementCompressor(
        efficiency=0.9, displacement=50, clearance=0.2, pressure_ratio=20
    )
    return _fed(part, m=None, p=100, T=20)


def air_line(length):
    return _fed(c.StreamPipe(length=length, diameter=20), p=500, T=20)


def cooling_oil():
    part = c.StreamPipe(length=200, diameter=25, UA=400)
    return _fed(part, c.CoolPropFluid("INCOMP::T66"), m=0.05, p=500, T=150)


class _Demon(c.Passage):
    def equations(self):
        yield from super().equations()
        yield Eq(self.outlet.p, 2 * self.inlet.p)
        yield Eq(self.outlet.h, self.inlet.h)
        yield Eq(self.entropy_generation, self.inlet.m * (self.outlet.s - self.inlet.s))

    def limits(self):
        return ()


def demon():
    return _fed(_Demon(), p=100, T=20)


def separator(T):
    return model(
        "feed.outlet part.inlets[0]", feed=c.Source(c.Water, m=1, p=100, T=T), part=c.Separator()
    )


def rectifier(w):
    return _fed(c.Rectifier(**{"vapour.w": w}), c.AmmoniaWater, p=1500, quality=1, w=0.96)


def beside_water(vessel, quality):
    return model(
        "feed.outlet part.inlet",
        "part.heat water.heat",
        feed=c.Source(R134A, m=0.05, quality=quality),
        part=vessel,
        water=c.WaterCircuit(m=2, T_in=10, UA=5000),
    )


def evaporator(superheat):
    return beside_water(c.Evaporator(superheat=superheat), 0.2)


def condenser(subcooling):
    return beside_water(c.Condenser(subcooling=subcooling), 1)


def wet_ammonia():
    return _fed(c.Evaporator(T=0), c.AmmoniaWater, quality=0.1, w=0.999)


CASES = [
    warning("to boil off its last drops", wet_ammonia),
    error("leaves no room for a pinch of 200", sectioned, pinch=200),
    error("too little air to burn the fuel", chamber, air_ratio=0.8),
    warning("cannot enter a chamber at 100 kPa", chamber, fuel_pressure=50),
    warning("would dissociate", chamber, air_ratio=1.05),
    warning("the pressure rises through it", chamber, pressure_ratio=1.1, fuel_pressure=200),
    warning("the pressure rises through it", counterflow, UA=100, hot_pressure_drop=-5),
    warning("the pressure rises through it", sectioned, pinch=10, cold_pressure_ratio=1.1),
    error("the temperatures cross by", sectioned, Q="200 kW", UA=None),
    error("cross inside, by 1.9", gas_cooler, kind=c.HeatExchanger, effectiveness=0.95),
    warning("do not run straight", gas_cooler, kind=c.CounterflowExchanger, Q="240 kW"),
    warning("above its critical point, and is rated for liquid", supercritical_pump),
    error("the gas in its clearance fills it", piston),
    warning("Give it sections=20", cooling_oil),
    error("it cannot carry 0.1 kg/s", air_line, length=60),
    warning("it breaks the second law", demon),
    error("what enters is subcooled", separator, T=50),
    error("already above the 0.9 that is asked for", rectifier, w=0.9),
    warning("hotter than the 10 degC of what heats it", evaporator, superheat=10),
    warning("colder than the 10 degC of what cools it", condenser, subcooling=10),
]
