"""Single-effect ammonia-water absorption chiller, with a rectifier.

The defaults are those of Example 9.2 in Herold, Radermacher and Klein, Absorption Chillers and Heat
Pumps, second edition. As there, the pump is ideal, and no heat or pressure is lost.
"""

from typing import Any

from eqsys import Eq, Input, Model, Var, model_inputs, require
from eqsys.components import AmmoniaWater, Desorber, Heater, LiquidPump, Mixer, Rectifier
from eqsys.components import SolutionHeatExchanger, Valve

__all__ = ["build"]

POSITIVE, SHARE = (0, None), (0, 1)


@model_inputs
def build(
    *,
    T_evaporator: Any = Input("degC", -10, guess=-10, doc="at the outlet"),
    T_sink: Any = Input("degC", 40, guess=40, doc="out of the condenser and the absorber"),
    solution_flow: Any = Input("kg/s", 1, bounds=POSITIVE, doc="through the pump"),
    degassing: Any = Input("", 0.1, bounds=SHARE, doc="ammonia fraction, rich less poor"),
    purity: Any = Input("", 0.9996, bounds=SHARE, doc="ammonia fraction of the refrigerant"),
    evaporated: Any = Input("", 0.975, bounds=SHARE, doc="quality out of the evaporator"),
    effectiveness: Any = Input("", 0.8, bounds=SHARE, doc="of the solution heat exchanger"),
    pump_efficiency: Any = Input("", 1, bounds=SHARE),
) -> Model:
    m = Model()
    m.pump = LiquidPump(AmmoniaWater, efficiency=pump_efficiency)
    m.exchanger = SolutionHeatExchanger(effectiveness=effectiveness)
    m.generator, m.rectifier = Desorber(), Rectifier()
    m.solution_valve, m.valve, m.mixer = Valve(), Valve(), Mixer()
    m.condenser, m.evaporator, m.absorber = Heater(), Heater(), Heater()

    m.connect(m.absorber.outlet, m.pump.inlet, label=1)
    m.connect(m.pump.outlet, m.exchanger.cold_in, label=2)
    m.connect(m.exchanger.cold_out, m.generator.inlet, label=3)
    m.connect(m.generator.liquid, m.exchanger.hot_in, label=4)
    m.connect(m.exchanger.hot_out, m.solution_valve.inlet, label=5)
    m.connect(m.solution_valve.outlet, m.mixer.inlets[0], label=6)
    m.connect(m.generator.vapour, m.rectifier.inlet, label=7)
    m.connect(m.rectifier.liquid, m.generator.reflux, label=8)
    m.connect(m.rectifier.vapour, m.condenser.inlet, label=9)
    m.connect(m.condenser.outlet, m.valve.inlet, label=10)
    m.connect(m.valve.outlet, m.evaporator.inlet, label=12)
    m.connect(m.evaporator.outlet, m.mixer.inlets[1], label=13)
    m.connect(m.mixer.outlet, m.absorber.inlet)

    for outlet in (m.condenser.outlet, m.absorber.outlet):
        m.fix(outlet.T, T_sink)
        m.fix(outlet.quality, 0)
    m.fix(m.evaporator.outlet.T, T_evaporator)
    m.fix(m.evaporator.outlet.quality, evaporated)
    m.fix(m.rectifier.vapour.w, purity)
    m.fix(m.pump.inlet.m, solution_flow)
    rich, poor = m.pump.inlet, m.generator.liquid
    m.add(Eq(poor.w, rich.w - degassing))

    m.cooling = Var("kW", equals=m.evaporator.Q)
    m.generator_heat = Var("kW", equals=m.generator.Q)
    m.pump_power = Var("kW", equals=m.pump.power)
    m.COP = Var(equals=m.cooling / (m.generator_heat + m.pump_power), doc="with the pump's work")
    m.T_generator = Var("degC", equals=poor.T, doc="of the poor solution")
    m.p_high, m.p_low = Var("kPa", equals=poor.p), Var("kPa", equals=rich.p)
    m.add(
        require(
            m.evaporator.outlet.T < m.condenser.outlet.T,
            "T_evaporator, {evaporator.outlet.T}, must be below T_sink, {condenser.outlet.T}",
        ),
        require(
            poor.w >= 0,
            "The absorber takes the solution only to an ammonia fraction of {pump.inlet.w}, less "
            "than the degassing. Lower that, or bring T_sink and T_evaporator closer",
        ),
    )
    return m
