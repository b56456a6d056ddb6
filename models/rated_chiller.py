"""A lithium bromide chiller from its datasheet, at any temperatures of its water.

The defaults are the rating of the Yazaki WFC-SC5.
"""

from typing import Any, Literal

from eqsys import Input, Model, Var, minimum, model_inputs, quantity, require
from eqsys.components import AbsorptionCycle, ChillerDesign
from eqsys.components import Absorber, Condenser, Evaporator, Generator, LiBr, LiquidPump, Valve
from eqsys.components import Mixer, SolutionHeatExchanger, Splitter

__all__ = ["build"]

POSITIVE = (0, None)
WATER = quantity(4.19, "kJ/(kg K)")


@model_inputs
def build(
    *,
    rated_cooling: Any = Input("kW", 17.6, bounds=POSITIVE, doc="at the rating point"),
    rated_heat: Any = Input("kW", bounds=POSITIVE, doc="from the hot water, at the rating point"),
    rated_T_hot_water: Any = Input("degC", 88, bounds=(40, 180), doc="entering"),
    rated_T_cooling_water: Any = Input("degC", 31, bounds=(5, 60), doc="entering"),
    rated_T_chilled_out: Any = Input("degC", 7, bounds=(-10, 40), doc="leaving"),
    hot_flow: Any = Input("kg/s", bounds=POSITIVE, density=1000, doc="of water"),
    cooling_flow: Any = Input("kg/s", bounds=POSITIVE, density=1000, doc="of water"),
    chilled_flow: Any = Input("kg/s", bounds=POSITIVE, density=1000, doc="of water"),
    cooling_circuit: Literal["parallel", "series"] = "parallel",
    table: Any = None,
    T_hot_water: Any = Input("degC", bounds=(0, 180), doc="entering, where it runs"),
    T_cooling_water: Any = Input("degC", bounds=(0, 60), doc="entering, where it runs"),
    T_chilled_out: Any = Input("degC", bounds=(0, 40), doc="leaving, where it runs"),
) -> Model:
    """`table` is the maker's, as a file or a DataFrame, with columns named as inputs and results.

    The rated heat and the flows that are not given are the default machine's, scaled to its size.
    """
    size = rated_cooling / quantity(17.6, "kW")
    rated_heat.default_to(size * quantity(25.1, "kW"))
    hot_flow.default_to(size * quantity(1.2, "kg/s"))
    cooling_flow.default_to(size * quantity(2.55, "kg/s"))
    chilled_flow.default_to(size * quantity(0.77, "kg/s"))
    T_hot_water.default_to(rated_T_hot_water)
    T_cooling_water.default_to(rated_T_cooling_water)
    T_chilled_out.default_to(rated_T_chilled_out)

    m = Model()
    design = ChillerDesign(
        cooling_circuit,
        table=table,
        rated_cooling=rated_cooling,
        rated_heat=rated_heat,
        T_hot_water=rated_T_hot_water,
        T_cooling_water=rated_T_cooling_water,
        T_chilled_out=rated_T_chilled_out,
        hot_flow=hot_flow,
        cooling_flow=cooling_flow,
        chilled_flow=chilled_flow,
    )
    m.cycle = cycle = AbsorptionCycle(
        design,
        T_hot_water=T_hot_water,
        T_cooling_water=T_cooling_water,
        T_chilled_out=T_chilled_out,
    )

    # The cycle's pressures, strengths and flow fix every state point of its vessels.
    m.absorber, m.generator = Absorber(), Generator()
    m.condenser, m.evaporator = Condenser(T=cycle.T_condenser), Evaporator(T=cycle.T_evaporator)
    m.pump, m.solution_valve, m.refrigerant_valve = LiquidPump(), Valve(), Valve()
    m.shx = SolutionHeatExchanger(effectiveness=cycle.effectiveness)
    m.tray, m.sump = Splitter(), Mixer()
    m.connect(m.absorber.outlet, m.pump.inlet, label=1)
    m.connect(m.pump.outlet, m.shx.cold_in, label=2)
    m.connect(m.shx.cold_out, m.generator.inlet, label=3)
    m.connect(m.generator.outlet, m.shx.hot_in, label=4)
    m.connect(m.shx.hot_out, m.solution_valve.inlet, label=5)
    m.connect(m.solution_valve.outlet, m.absorber.inlet, label=6)
    m.connect(m.generator.vapour, m.condenser.inlet, label=7)
    m.connect(m.condenser.outlet, m.refrigerant_valve.inlet, label=8)
    m.connect(m.refrigerant_valve.outlet, m.tray.inlet, label=9)
    m.connect(m.tray.outlets[0], m.evaporator.inlet, label="9a")
    m.connect(m.tray.outlets[1], m.sump.inlets[1], label="9b")
    m.connect(m.evaporator.outlet, m.sump.inlets[0], label=10)
    m.connect(m.sump.outlet, m.absorber.vapour, label=11)
    m.fix(m.pump.inlet.m, cycle.solution_flow)
    m.fix(m.absorber.outlet.w, cycle.weak)
    m.fix(m.generator.outlet.w, cycle.strong)
    m.fix(m.tray.shares[1], cycle.spill)

    m.cooling = Var("kW", equals=cycle.cooling, doc="at full capacity")
    m.generator_heat = Var("kW", equals=cycle.generator_heat, doc="from the hot water")
    m.COP = Var(equals=m.cooling / m.generator_heat, doc="cooling over heat")
    m.cooling_error = Var("kW", equals=design.cooling_error, doc=design.cooling_error.doc)
    m.COP_error = Var(equals=design.COP_error, doc=design.COP_error.doc)
    m.rejected_heat = Var("kW", equals=cycle.absorber_heat + cycle.condenser_heat)
    m.heat_loss = Var("kW", equals=cycle.heat_loss, doc="to the room")
    m.spill = Var(equals=cycle.spill, doc="share of the refrigerant that does not evaporate")
    m.T_hot_out = Var("degC", equals=T_hot_water - m.generator_heat / (WATER * hot_flow))
    warming = m.rejected_heat / (WATER * cooling_flow)
    m.T_cooling_out = Var("degC", equals=T_cooling_water + warming)
    m.T_chilled_in = Var("degC", equals=T_chilled_out + m.cooling / (WATER * chilled_flow))
    m.T_generator = Var("degC", equals=cycle.T_generator)
    m.T_condenser = Var("degC", equals=cycle.T_condenser)
    m.T_absorber = Var("degC", equals=cycle.T_absorber)
    m.T_evaporator = Var("degC", equals=cycle.T_evaporator)
    margins = [
        point.T - LiBr.crystallisation_temperature(point.w / (1 - point.vapour_fraction))
        for point in (m.solution_valve.inlet, m.solution_valve.outlet)
    ]
    m.crystallisation_margin = Var("delta_degC", equals=minimum(*margins), doc="at points 5 and 6")
    m.add(
        require(
            cycle.T_needed <= T_hot_water + quantity(1e-6, "delta_degC"),
            "The hot water, at {T_hot_water}, is too cool to drive it. With this cooling and "
            "chilled water it needs {needed} for even 5 % of its rated cooling",
            needed=cycle.T_needed,
        )
    )
    return m
