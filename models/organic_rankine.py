"""Organic Rankine cycle on hot water, such as a geothermal well's."""

from typing import Any

from eqsys import Input, Model, Var, model_inputs, quantity
from eqsys.components import CoolPropFluid, Fluid, Water
from eqsys.components import FeedwaterHeater, LiquidPump, SectionedExchanger, Sink, Source, Turbine

__all__ = ["build"]

POSITIVE, SHARE = (0, None), (0, 1)


@model_inputs
def build(
    *,
    fluid: str | Fluid = "Isopentane",
    T_source: Any = Input("degC", 150, guess=150, doc="of the hot water"),
    source_flow: Any = Input("kg/s", 10, bounds=POSITIVE, doc="of the hot water"),
    p_source: Any = Input("bar", 10, bounds=POSITIVE, doc="of the hot water"),
    T_evaporator: Any = Input("degC", 95, guess=95, doc="dew point"),
    superheat: Any = Input("delta_degC", 2, bounds=POSITIVE, doc="into the turbine"),
    evaporator_pinch: Any = Input("delta_degC", 8, bounds=POSITIVE),
    T_cooling: Any = Input("degC", 20, guess=20, doc="of the cooling water that enters"),
    cooling_rise: Any = Input("delta_degC", 10, bounds=POSITIVE, doc="of the cooling water"),
    condenser_pinch: Any = Input("delta_degC", 5, bounds=POSITIVE),
    turbine_efficiency: Any = Input("", 0.8, bounds=SHARE, doc="isentropic"),
    pump_efficiency: Any = Input("", 0.7, bounds=SHARE, doc="isentropic"),
) -> Model:
    """`fluid` is a name that CoolProp knows, or a `Fluid`."""
    medium = fluid if isinstance(fluid, Fluid) else CoolPropFluid(fluid)
    m = Model()
    m.pump = LiquidPump(medium, efficiency=pump_efficiency)
    m.evaporator = SectionedExchanger(pinch=evaporator_pinch)
    m.turbine = Turbine(efficiency=turbine_efficiency)
    m.condenser = FeedwaterHeater(pinch=condenser_pinch)
    m.well, m.injection = Source(Water, m=source_flow, p=p_source, T=T_source), Sink()
    m.cooling, m.drain = Source(Water, p="2 bar", T=T_cooling), Sink(T=T_cooling + cooling_rise)

    m.connect(m.condenser.hot_out, m.pump.inlet, label=1)
    m.connect(m.pump.outlet, m.evaporator.cold_in, label=2)
    m.connect(m.evaporator.cold_out, m.turbine.inlet, label=3)
    m.connect(m.turbine.outlet, m.condenser.hot_in, label=4)
    m.connect(m.well.outlet, m.evaporator.hot_in)
    m.connect(m.evaporator.hot_out, m.injection.inlet)
    m.connect(m.cooling.outlet, m.condenser.cold_in)
    m.connect(m.condenser.cold_out, m.drain.inlet)

    m.fix(m.turbine.inlet.p, medium.state(T=T_evaporator, quality=1).p)
    m.fix(m.turbine.inlet.quality, 1 + superheat / quantity(1000, "delta_degC"))

    m.net_power = Var("kW", equals=m.turbine.power - m.pump.power)
    m.heat_input = Var("kW", equals=m.evaporator.Q)
    m.efficiency = Var(equals=m.net_power / m.heat_input, doc="net, thermal")
    m.fluid_flow = Var("kg/s", equals=m.pump.inlet.m, doc="round the loop")
    m.T_injection = Var("degC", equals=m.injection.inlet.T, doc="of the hot water that leaves")
    m.T_condenser = Var("degC", equals=m.pump.inlet.T, doc="of the liquid")
    return m
