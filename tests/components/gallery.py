"""The cycles of TESPy's tutorials and model tests, wired from the manual with no guesses."""

import itertools

from eqsys import Eq, Model, Var
from eqsys import components as c

AIR = c.IdealGas({"Ar": 0.0129, "N2": 0.7553, "CO2": 0.0004, "O2": 0.2314}, by="mass")
BRINE = "INCOMP::Water"


def wire(m, *chains):
    """In a chain, `x.hot` is that side of an exchanger, and `x:a:b` goes in at a and out at b."""

    def ports(word):
        name, _, side = word.partition(".")
        name, *own = name.split(":")
        inlet, outlet = (f"{side}_in", f"{side}_out") if side else own or ("inlet", "outlet")
        return f"{name}.{inlet}", f"{name}.{outlet}"

    for chain in chains:
        for a, b in itertools.pairwise(map(ports, chain.split())):
            m.connect(a[1], b[0])
    return m


def give(m, **values):
    for name, value in values.items():
        m.fix(name.replace("__", "."), value)
    return m


def heat_pump():
    m = Model()
    m.evaporator = c.Evaporator(c.CoolPropFluid("R134a"), T=20, pressure_ratio=0.98)
    m.condenser = c.Condenser(T=80, Q="1000 kW", pressure_ratio=0.98)
    m.compressor, m.valve = c.Compressor(efficiency=0.85), c.Valve()
    m.COP = Var(equals=m.condenser.Q / m.compressor.power)
    return wire(m, "evaporator compressor condenser valve evaporator")


def rankine():
    m = Model()
    m.turbine = c.StodolaTurbine(c.CoolPropFluid("Water"), efficiency=0.9)
    m.condenser = c.FeedwaterHeater(terminal_difference=4, cold_pressure_ratio=0.98)
    m.pump, m.boiler = c.LiquidPump(efficiency=0.75), c.Heater(pressure_ratio=0.9)
    m.river, m.back = c.Source(c.CoolPropFluid("Water"), T=20, p="1.2 bar"), c.Sink(T=30)
    m.power = Var("MW", equals=0.97 * m.turbine.power - m.pump.power / 0.97)
    m.efficiency = Var(equals=m.power / m.boiler.Q)
    wire(m, "turbine condenser.hot pump boiler turbine", "river condenser.cold back")
    return give(m, turbine__inlet__T=600, turbine__inlet__p="150 bar", turbine__inlet__m=20)


def gas_turbine():
    m = Model()
    fuel = c.IdealGas({"CO2": 0.03, "CH4": 0.92, "H2": 0.05}, by="mass")
    m.air, m.gas, m.stack = c.Source(p=100, T=20), c.Source(m=1, T=20), c.Sink(p=100)
    m.compressor = c.Compressor(efficiency=0.85, pressure_ratio=15)
    m.chamber = c.CombustionChamber(fuel, AIR, pressure_ratio=0.97, efficiency=0.98)
    m.turbine = c.Turbine(efficiency=0.9)
    m.power = Var("MW", equals=0.98 * (m.turbine.power - m.compressor.power))
    m.add(Eq(m.gas.outlet.p, 1.05 * m.chamber.inlet.p))
    wire(m, "air compressor chamber turbine stack", "gas chamber:fuel:")
    return give(m, turbine__inlet__T=1200)


def district_heating():
    """The pipes are sized for their losses of pressure and heat."""
    m = Model()
    m.plant, m.pump = c.Heater(c.CoolPropFluid(BRINE)), c.LiquidPump(efficiency=0.75)
    m.houses, m.valve = c.Heater(Q="-10 kW", pressure_ratio=0.98), c.Valve()
    pipe = {"length": 100, "roughness": 0.5, "pressure_ratio": 0.98, "T_ambient": 0, "UA": None}
    m.feed, m.back = c.StreamPipe(heat_loss=250, **pipe), c.StreamPipe(heat_loss=200, **pipe)
    m.efficiency = Var(equals=-m.houses.Q / (m.plant.Q + m.pump.power))
    wire(m, "plant pump feed houses valve back plant")
    give(m, plant__outlet__T=90, plant__outlet__p="10 bar", pump__outlet__p="13 bar")
    return give(m, houses__outlet__T=65)


def cgam():
    m = Model()
    air = c.IdealGas({"O2": 0.2059, "N2": 0.7748, "CO2": 0.0003, "H2O": 0.019})
    m.air, m.gas, m.stack = c.Source(p=101.3, T=25), c.Source(p=1200, T=25), c.Sink(p=101.3)
    m.water, m.steam = c.Source(c.Water, m=14, p="20 bar", T=25), c.Sink()
    m.compressor = c.Compressor(efficiency=0.86, pressure_ratio=10)
    m.preheater = c.CounterflowExchanger(hot_pressure_ratio=0.97, cold_pressure_ratio=0.95)
    m.chamber = c.CombustionChamber("CH4", air, efficiency=0.98, pressure_ratio=0.95)
    m.turbine, m.drum = c.Turbine(efficiency=0.86), c.Separator(2)
    m.evaporator = c.CounterflowExchanger(hot_pressure_ratio=0.95**0.5)
    m.economiser = c.CounterflowExchanger(hot_pressure_ratio=0.95**0.5)
    m.power = Var("MW", equals=m.turbine.power - m.compressor.power)
    wire(
        m,
        "air compressor preheater.cold chamber turbine preheater.hot evaporator.hot",
        "evaporator.hot economiser.hot stack",
        "gas chamber:fuel:",
        "water economiser.cold drum:inlets[0]:liquid evaporator.cold drum:inlets[1]:vapour steam",
    )
    give(m, chamber__inlet__T="850 K", chamber__outlet__T="1520 K", power=30)
    return give(m, economiser__cold_out__quality=-0.015, evaporator__cold_out__quality=0.5)


def solar_plant(water=c.Water):
    """SEGS VI: seven turbine stages, six feedwater heaters and a loop of oil."""
    m, free = Model(), {"hot_pressure_drop": None, "cold_pressure_drop": None}
    stages = (0.8376, 0.8463, 0.8623, 0.917, 0.9352, 0.88, 0.6445)
    m.turbines = [c.Turbine(efficiency=efficiency) for efficiency in stages]
    m.bleeds, m.valves = [c.Splitter() for _ in range(6)], [c.Valve() for _ in range(5)]
    # From the highest pressure down.
    m.heaters = [
        c.FeedwaterHeater(terminal_difference=5, cold_pressure_drop=None) for _ in range(5)
    ]
    m.coolers = [c.CounterflowExchanger(cold_end_difference=10) for _ in range(5)]
    m.drains, m.tank, m.drum = [c.Mixer() for _ in range(5)], c.Mixer(3), c.Separator(2, water)
    m.condenser = c.FeedwaterHeater(terminal_difference=5, cold_pressure_ratio=0.9)
    m.pumps = [c.LiquidPump(efficiency=efficiency) for efficiency in (0.7, 0.7, 0.7, 0.6)]
    m.economiser, m.superheater, m.reheater = (c.CounterflowExchanger(**free) for _ in range(3))
    m.evaporator = c.CounterflowExchanger(cold_end_difference=5, hot_pressure_drop=None)
    m.field = c.Heater(c.CoolPropFluid("INCOMP::TVP1"), pressure_drop=None)
    m.oil = c.Splitter(**{"shares[1]": 0.1284})
    m.tower = c.CounterflowExchanger(
        hot_fluid=c.CoolPropFluid(BRINE), hot_pressure_ratio=0.95, cold_pressure_drop=0.05
    )
    m.air, m.plume = c.Source(c.Air, p=101.3, T=25), c.Sink(p=101.3, T=30)
    m.fan = c.Compressor(efficiency=0.6)
    on = [f"turbines[{k}] bleeds[{k}]:inlet:outlets[0]" for k in range(6)]
    feed = [f"coolers[{k}].cold heaters[{k}].cold" for k in range(5)]
    drain = [f"heaters[{k}].hot coolers[{k}].hot valves[{k}]" for k in range(5)]
    wire(
        m,
        f"superheater.cold {on[0]} {on[1]} reheater.cold {' '.join(on[2:])} turbines[6] "
        f"drains[3]:inlets[0]:outlet condenser.hot pumps[0] {feed[4]} {feed[3]} {feed[2]} "
        f"tank:inlets[0]:outlet pumps[1] {feed[1]} {feed[0]} economiser.cold "
        "drum:inlets[0]:liquid evaporator.cold drum:inlets[1]:vapour superheater.cold",
        f"bleeds[0]::outlets[1] {drain[0]} drains[0]:inlets[0]:outlet {drain[1]} tank:inlets[1]:",
        f"bleeds[3]::outlets[1] {drain[2]} drains[1]:inlets[0]:outlet {drain[3]} "
        f"drains[2]:inlets[0]:outlet {drain[4]} drains[3]:inlets[1]:",
        "bleeds[1]::outlets[1] drains[0]:inlets[1]:",
        "bleeds[2]::outlets[1] tank:inlets[2]:",
        "bleeds[4]::outlets[1] drains[1]:inlets[1]:",
        "bleeds[5]::outlets[1] drains[2]:inlets[1]:",
        "field oil:inlet:outlets[0] superheater.hot evaporator.hot economiser.hot "
        "drains[4]:inlets[0]:outlet pumps[3] field",
        "oil::outlets[1] reheater.hot drains[4]:inlets[1]:",
        "condenser.cold tower.hot pumps[2] condenser.cold",
        "air fan tower.cold plume",
    )
    bars = {
        f"turbines[{k}].outlet": p
        for k, p in enumerate((33.61, 18.58, 7.98, 2.73, 0.96, 0.29, 0.08))
    }
    bars |= {"turbines[0].inlet": 100, "turbines[2].inlet": 17.1, "drum.vapour": 103.42}
    bars |= {"pumps[0].outlet": 14.755, "pumps[1].outlet": 125, "pumps[3].outlet": 41.024}
    bars |= {
        f"heaters[{k}].cold_out": p for k, p in ((0, 103.56), (1, 112), (3, 8.7012), (4, 9.9975))
    }
    bars |= {"field.outlet": 23.304, "superheater.hot_out": 22.753, "evaporator.hot_out": 21.167}
    for port, p in (bars | {"pumps[3].inlet": 20.34, "tower.hot_out": 1.013}).items():
        m.fix(f"{port}.p", 100 * p)
    for port, T in {
        "turbines[0].inlet": 371,
        "turbines[2].inlet": 371,
        "field.outlet": 390,
    }.items():
        m.fix(f"{port}.T", T)
    m.fix("turbines[0].inlet.m", 38.969)
    own = sum(part.power for part in (*m.pumps, m.fan)) / 0.95
    m.power = Var("MW", equals=0.97 * sum(turbine.power for turbine in m.turbines) - own)
    give(m, tower__hot_out__T=30, tank__outlet__quality=0, evaporator__cold_out__quality=0.5)
    return give(m, economiser__cold_out__quality=-0.002)


def two_stage_heat_pump():
    """Ammonia, with a flooded evaporator and an intercooler."""
    m, water, exchanger = Model(), c.CoolPropFluid("Water"), c.CounterflowExchanger
    m.condenser = exchanger(hot_pressure_drop=1, cold_pressure_ratio=0.9998)
    m.evaporator = exchanger(cold_end_difference=5, cold_pressure_ratio=0.999)
    m.superheater = exchanger(hot_pressure_drop=0.1, cold_pressure_drop=5)
    m.intercooler = exchanger(hot_pressure_drop=1, cold_pressure_drop=0.2)
    m.first, m.second = c.Compressor(efficiency=0.8), c.Compressor(efficiency=0.8)
    m.pump, m.circulator = c.LiquidPump(efficiency=0.8), c.LiquidPump(efficiency=0.8)
    m.valve, m.drum, m.houses = c.Valve(c.CoolPropFluid("Ammonia")), c.Separator(2), c.Heater(water)
    m.river, m.tap = c.Source(water, m=20, T=12, p=100), c.Source(water, m=5, T=20, p=100)
    m.back, m.drain = c.Sink(), c.Sink()
    wire(
        m,
        "condenser.hot valve drum:inlets[0]:liquid pump evaporator.cold drum:inlets[1]:vapour "
        "superheater.cold first intercooler.hot second condenser.hot",
        "river superheater.hot evaporator.hot back",
        "tap intercooler.cold drain",
        "houses circulator condenser.cold houses",
    )
    m.COP = Var(equals=m.condenser.Q / (m.first.power + m.second.power))
    m.add(Eq(m.pump.inlet.m, 10 * m.drum.vapour.m))
    give(m, circulator__outlet__T=60, circulator__outlet__p="10 bar", houses__inlet__T=105)
    give(m, second__outlet__p="60 bar", valve__inlet__quality=-0.005, drum__vapour__T=5)
    return give(m, first__inlet__quality=1.005, first__outlet__p="15 bar", second__inlet__T=40)


def geothermal_orc():
    """The evaporating pressure follows from the pinch and the brine's outlet temperature."""
    m = Model()
    m.pump = c.LiquidPump(c.CoolPropFluid("Isopentane"), efficiency=0.75)
    m.preheater, m.boiler = c.CounterflowExchanger(), c.CounterflowExchanger(cold_end_difference=5)
    m.turbine, m.condenser = c.Turbine(efficiency=0.85), c.Condenser(T=35)
    m.well, m.injection = c.Source(c.Water, m=190, p="10.2 bar", T=147), c.Sink(T=70)
    wire(m, "pump preheater.cold boiler.cold turbine condenser pump")
    wire(m, "well boiler.hot preheater.hot injection")
    return give(m, boiler__cold_in__quality=0, boiler__cold_out__quality=1)


def transcritical_heat_pump():
    m = Model()
    m.compressor = c.DisplacementCompressor(c.CoolPropFluid("CO2"), efficiency=0.7, displacement=12)
    m.cooler, m.valve = c.SectionedExchanger(pinch=4), c.Valve()
    m.evaporator = c.Evaporator(T=0, superheat=5)
    m.mains, m.tap = c.Source(c.Water, p=300, T=12), c.Sink(T=65)
    m.COP = Var(equals=m.cooler.Q / m.compressor.power)
    wire(m, "compressor cooler.hot valve evaporator compressor", "mains cooler.cold tap")
    return give(m, compressor__outlet__p="95 bar")
