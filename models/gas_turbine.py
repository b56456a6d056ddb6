"""Gas turbine: compressor, combustion chamber and turbine, with or without a recuperator."""

from typing import Any

from eqsys import Input, Model, Var, model_inputs, require
from eqsys.components import CombustionChamber, Compressor, HeatExchanger, Sink, Source, Turbine

__all__ = ["build"]

POSITIVE, SHARE = (0, None), (0, 1)


@model_inputs
def build(
    *,
    fuel: Any = "CH4",
    recuperator: bool = False,
    power: Any = Input("kW", 5000, bounds=POSITIVE, doc="net, at the shaft"),
    pressure_ratio: Any = Input("", 12, bounds=(1, None), doc="of the compressor"),
    T_turbine: Any = Input("degC", 1100, guess=1100, doc="into the turbine"),
    T_ambient: Any = Input("degC", 15, guess=15, doc="of the air and the fuel"),
    p_ambient: Any = Input("kPa", 101.325, bounds=POSITIVE, doc="absolute"),
    compressor_efficiency: Any = Input("", 0.85, bounds=SHARE, doc="isentropic"),
    turbine_efficiency: Any = Input("", 0.88, bounds=SHARE, doc="isentropic"),
    chamber_pressure_ratio: Any = Input("", 0.96, bounds=SHARE, doc="outlet over inlet"),
    effectiveness: Any = Input("", 0.85, bounds=SHARE, doc="of the recuperator, if there is one"),
) -> Model:
    """`fuel` is an `IdealGas`, or what makes one. It is supplied at the chamber's pressure."""
    m = Model()
    m.air, m.gas = Source(p=p_ambient, T=T_ambient), Source(T=T_ambient)
    m.compressor = Compressor(efficiency=compressor_efficiency, pressure_ratio=pressure_ratio)
    m.chamber = CombustionChamber(fuel, pressure_ratio=chamber_pressure_ratio)
    m.turbine = Turbine(efficiency=turbine_efficiency)
    m.stack = Sink(p=p_ambient)

    compressed, exhaust = m.compressor.outlet, m.turbine.outlet
    if recuperator:
        m.exchanger = HeatExchanger(
            effectiveness=effectiveness, hot_pressure_ratio=0.98, cold_pressure_ratio=0.98
        )
        m.connect(compressed, m.exchanger.cold_in)
        m.connect(exhaust, m.exchanger.hot_in)
        compressed, exhaust = m.exchanger.cold_out, m.exchanger.hot_out
    m.connect(m.air.outlet, m.compressor.inlet, label=1)
    m.connect(compressed, m.chamber.inlet, label=2)
    m.connect(m.gas.outlet, m.chamber.fuel)
    m.connect(m.chamber.outlet, m.turbine.inlet, label=3)
    m.connect(exhaust, m.stack.inlet, label=4)

    m.fix(m.gas.outlet.p, m.chamber.inlet.p)
    m.fix(m.turbine.inlet.T, T_turbine)
    m.net_power = Var("kW", equals=m.turbine.power - m.compressor.power, doc="at the shaft")
    m.fix(m.net_power, power)

    m.efficiency = Var(equals=m.net_power / m.chamber.heat_input, doc="by the lower heating value")
    m.air_flow = Var("kg/s", equals=m.air.outlet.m)
    m.fuel_flow = Var("kg/s", equals=m.gas.outlet.m)
    m.T_exhaust = Var("degC", equals=exhaust.T, doc="into the stack")
    m.add(
        require(
            m.turbine.inlet.T > m.chamber.inlet.T,
            "The air reaches the chamber at {chamber.inlet.T}, already above T_turbine. Lower the "
            "pressure_ratio",
        )
    )
    return m
