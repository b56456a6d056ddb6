"""Cycles beside TESPy, exchangers beside a fine integration over CoolProp, and the second law."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from eqsys import Component, Eq, InputError, Model, ModelError, Param, SolveError, Var, off_design
from eqsys import components as c
from eqsys.components import plot
from eqsys.models import ammonia_chiller, gas_turbine, organic_rankine, rankine
from tests.components import gallery
from tests.components.gallery import wire
from tests.components.swaps import outcome, swaps

slow = pytest.mark.slow


# From TESPy 0.11.3. Its gases are real and its friction factor is another, which moves the
# figures that are given more room.
@pytest.mark.parametrize(
    ("build", "figures"),
    [
        (gallery.heat_pump, {"COP": 3.378378, "valve.inlet.m": 8.058785}),
        (gallery.gas_turbine, {"power": 19.046536, "air.outlet.m": (50.6376, 2e-3)}),
        (
            gallery.district_heating,
            {"efficiency": 0.956938, "feed.UA": 2.785833, "feed.diameter": (17.74484, 3e-3)},
        ),
        (gallery.cgam, {"air.outlet.m": (90.939456, 1.1e-3), "gas.outlet.m": 1.646623}),
        pytest.param(
            gallery.solar_plant, {"power": 31.765466, "field.inlet.m": 406.3177}, marks=slow
        ),
        pytest.param(gallery.two_stage_heat_pump, {"COP": 2.368309}, marks=slow),
    ],
)
def test_tespys_cycles(build, figures):
    result = build().solve()
    for name, figure in figures.items():
        value, rel = figure if isinstance(figure, tuple) else (figure, 1e-3)
        assert result[name] == pytest.approx(value, rel=rel)


@slow
def test_tespys_steam_plant_at_part_load():
    design = gallery.rankine().solve()
    assert [design["power"], design["river.outlet.m"]] == pytest.approx([26.429737, 982.79743])
    built = off_design(
        design,
        hold=["turbine.flow_area", "condenser.UA", "river.outlet.m"],
        release=["turbine.inlet.p", "condenser.terminal_difference", "back.inlet.T"],
    )
    built.fix("turbine.inlet.m", 10)
    found = [built.solve()[name] for name in ("power", "turbine.inlet.p", "turbine.outlet.p")]
    assert found == pytest.approx([13.273275, 7644.8945, 3.636817], rel=1e-5)


def exchanging(exchanger, hot, cold):
    m = Model()
    m.hx = exchanger
    m.hot, m.cold = (
        c.Source(c.CoolPropFluid(f), m=flow, p=100 * bar, T=T) for f, flow, bar, T in (hot, cold)
    )
    return wire(m, "hot hx.hot", "cold hx.cold")


def integrated(result, hot, cold):
    """The least difference and UA, from 2,001 points."""
    share = np.linspace(0, 1, 2001)

    def temperatures(fluid, *ports):
        p, h = (
            np.interp(share, (0, 1), [1e3 * result[f"hx.{port}.{key}"] for port in ports])
            for key in "ph"
        )
        return PropsSI("T", "P", p, "H", h, fluid)

    gap = temperatures(hot[0], "hot_in", "hot_out") - temperatures(cold[0], "cold_out", "cold_in")
    return gap.min(), result["hx.Q"] * np.trapezoid(1 / gap, share)


@pytest.mark.parametrize(
    ("hot", "cold", "values"),
    [
        (("CO2", 1, 80, 110), ("Water", 1.2, 3, 15), {"pinch": 2}),
        pytest.param(("CO2", 1, 75, 90), ("Water", 3, 3, 20), {"pinch": 0.5}, marks=slow),
        pytest.param(("CO2", 1, 78, 180), ("CO2", 0.7, 250, 65), {"UA": 30e3}, marks=slow),
        pytest.param(
            ("Water", 10, 10, 150),
            ("Isopentane", 5, 7, 30),
            {"UA": 2e5, "cold_pressure_ratio": 0.9},
            marks=slow,
        ),
        pytest.param(("R407C", 1, 20, 80), ("Water", 2, 3, 25), {"pinch": 3}, marks=slow),
        pytest.param(("Water", 1, 2, 200), ("R134a", 10, 30, 20), {"pinch": 5}, marks=slow),
    ],
)
def test_pinch_and_conductance(hot, cold, values):
    result = exchanging(c.SectionedExchanger(**values), hot, cold).solve()
    pinch, UA = integrated(result, hot, cold)
    assert result["hx.pinch"] == pytest.approx(pinch, abs=0.1)
    assert result["hx.UA"] == pytest.approx(UA, rel=0.01)
    assert not result.warnings
    assert f"pinch, {pinch:.1f} K" in plot.qt_diagram(result).get_legend_handles_labels()[1]


def between_liquids(exchanger, hot_flow=1.0):
    m, oil = Model(), c.Liquid(density=900, heat_capacity=2000)
    m.hx, m.hot = exchanger, c.Source(oil, m=hot_flow, p=300, T=90)
    m.cold = c.Source(oil, m=2, p=300, T=10)
    return wire(m, "hot hx.hot", "cold hx.cold")


@pytest.mark.parametrize(("hot_flow", "T_hot"), [(1, 90), (1, -30), (0, 90)])
def test_straight_profiles_give_the_closed_form(hot_flow, T_hot):
    m = between_liquids(c.SectionedExchanger(UA=3000), hot_flow)
    m.fix("hot.outlet.T", T_hot)
    decay = np.exp(-1.5 * 0.5)
    most = 2000 * hot_flow * (T_hot - 10)
    assert m.solve()["hx.Q"] == pytest.approx((1 - decay) / (1 - 0.5 * decay) * most, abs=1e-3)


def test_off_design_holds_a_resistance_and_lets_the_conductance_follow_the_flows():
    exchanger = c.CounterflowExchanger(
        cold_end_difference=20, hot_pressure_drop=40, hot_curve=0.8, cold_curve={0.5: 0.6, 1: 1}
    )
    design = between_liquids(exchanger).solve()
    held, released = (
        ["hx.UA", "hx.hot_resistance"],
        ["hx.cold_end_difference", "hx.hot_pressure_drop"],
    )
    built = off_design(design, released, hold=held)
    built.fix("hot.outlet.m", 0.5)
    built.fix("cold.outlet.m", 1.5)
    result = built.solve()
    assert result["hx.hot_pressure_drop"] == pytest.approx(10)
    factor = 2 / (0.5**-0.8 + 1 / 0.8)
    assert result["hx.Q"] / result["hx.mean_difference"] == pytest.approx(factor * design["hx.UA"])
    assert not result.warnings


def test_off_design_stays_on_the_root_of_the_design():
    m = Model()
    m.size, m.load, m.x, m.y = Param(), Param(default=4), Var(guess=-1), Var()
    m.add(Eq(m.x**2, m.load), Eq(m.y, m.size * m.x))
    m.fix(m.y, 6)
    negative = m.solve()
    m.x.guess = 1
    built = off_design(m.solve(start=negative))
    built.fix("load", 9)
    assert built.solve()["y"] == pytest.approx(9)


def fed(part, fluid, **state):
    m = Model()
    m.feed, m.part = c.Source(fluid, **state), part
    return wire(m, "feed part")


def test_an_efficiency_curve_counts_only_off_design():
    pump = c.LiquidPump(
        efficiency=0.8, pressure_drop=-900, efficiency_curve={0: 0, 0.5: 0.75, 1: 1}
    )
    m = fed(pump, c.Liquid(density=900, heat_capacity=2000), m=2, p=100, T=20)
    built = off_design(m.solve())
    for model, efficiency in ((m, 0.8), (built, 0.6)):
        model.fix("feed.outlet.m", 1)
        assert model.solve()["part.power"] == pytest.approx(1000 / efficiency)
    with pytest.raises(InputError, match="at a share of 1 it is 1, not 0.8"):
        c.Turbine(efficiency_curve={0.5: 0.7, 1: 0.8})


def test_a_pump_follows_a_compressible_liquid():
    result = fed(
        c.LiquidPump(**{"outlet.p": 25000}), c.CoolPropFluid("CO2"), m=1, p=6500, T=24
    ).solve()
    h, s = (PropsSI(key, "P", 65e5, "T", 297.15, "CO2") for key in "HS")
    assert result["part.power"] == pytest.approx(PropsSI("H", "P", 250e5, "S", s, "CO2") - h)


def test_a_displacement_compressor_on_an_ideal_gas():
    part = c.DisplacementCompressor(efficiency=1, displacement=100, speed=3000, pressure_ratio=4)
    result = fed(part, c.IdealGas("Ar"), p=100, T=20).solve()
    drawn = (1 - 0.04 * (4 ** (3 / 5) - 1)) * 100e-6 * 50
    assert result["feed.outlet.m"] == pytest.approx(
        drawn * 1e5 * 0.03995 / (8.314463 * 293.15), rel=1e-4
    )


def test_a_laminar_pipe_that_cools():
    oil = c.CoolPropFluid("INCOMP::T66")
    result = fed(c.StreamPipe(length=10, diameter=20, UA=0.5), oil, m=0.02, p=300, T=40).solve()
    viscosity, density, cp = (PropsSI(key, "P", 3e5, "T", 313.0, oil.name) for key in "VDC")
    loss = 128 * viscosity * 10 * 0.02 / density / (np.pi * 0.02**4)
    assert 300 - result["part.outlet.p"] == pytest.approx(loss / 1000, rel=2e-3)
    assert result["part.outlet.T"] == pytest.approx(20 + 20 * np.exp(-0.5 / (0.02 * cp)), abs=0.01)


@pytest.mark.parametrize("m", [0.05, 0])
def test_a_pipe_that_starts_at_the_ambient_temperature(m):
    result = fed(c.StreamPipe(length=60, diameter=20, UA=30), c.Air, m=m, p=500, T=20).solve()
    assert result["part.outlet.T"] == pytest.approx(20)


def marched(fluid, m, p, T, length, diameter, UA, steps=400):
    """The outlet's pressure and the heat lost, in small steps over CoolProp, for a laminar oil."""
    first = h = PropsSI("H", "P", p, "T", T, fluid)
    for _ in range(steps):
        T, viscosity, density = (PropsSI(key, "P", p, "H", h, fluid) for key in "TVD")
        p -= 128 * viscosity * length * m / (density * np.pi * diameter**4 * steps)
        h -= UA * (T - 293.15) / (m * steps)
    return p, m * (first - h)


def test_sections_follow_an_oil_that_thickens():
    pipe = c.StreamPipe(length=200, diameter=40, UA=400, sections=20)
    result = fed(pipe, c.CoolPropFluid("INCOMP::T66"), m=0.05, p=500, T=150).solve()
    p, lost = marched("INCOMP::T66", 0.05, 5e5, 423.15, 200, 0.04, 400)
    assert [500 - result["part.outlet.p"], result["part.heat_loss"]] == pytest.approx(
        [500 - p / 1000, lost], rel=0.015
    )
    assert not result.warnings


def test_a_flash_drum():
    m = fed(c.Valve(**{"outlet.p": 200}), c.Water, m=2, p=1000, quality=0)
    m.drum = c.Separator()
    result = wire(m, "part drum:inlets[0]:").solve()
    quality = PropsSI("Q", "P", 2e5, "H", PropsSI("H", "P", 1e6, "Q", 0, "Water"), "Water")
    assert result["drum.vapour.m"] == pytest.approx(2 * quality, rel=1e-3)


def test_an_open_boiler_generates_no_entropy_and_the_exergy_adds_up():
    result = rankine.build().solve()
    assert result["boiler.entropy_generation"] == pytest.approx(0, abs=1e-6)
    lost = c.exergy_destroyed(result, T_ambient=result["condenser.T"])
    rise = {
        key: 1e4 * (result[f"turbine.inlet.{key}"] - result[f"boiler.inlet.{key}"]) for key in "hs"
    }
    supplied = rise["h"] - (result["condenser.T"] + 273.15) * rise["s"]
    work = 1e3 * (result["turbine_power"] - result["pump_power"])
    # IF97's boiling point fits its h and s only to some 1e-6 of the condenser's heat.
    assert lost.sum() == pytest.approx(supplied - work, abs=1e-5 * rise["h"])
    assert lost.index[0] == "turbine"


def test_a_wired_boiler_and_its_surface_share_the_entropy_of_the_whole():
    m = fed(c.Heater(**{"outlet.T": 400}), c.Water, m=1, p=4000, T=50)
    m.surface, m.flame = c.HeatTransfer(UA=None), c.Ambient(T=900)
    m.connect(m.flame.heat, m.surface.a)
    m.connect(m.surface.b, m.part.heat)
    result = m.solve()
    whole = 1e3 * (result["part.outlet.s"] - result["part.inlet.s"]) - result["part.Q"] / 1173.15
    assert result["part.entropy_generation"] == pytest.approx(0, abs=1e-6)
    assert result["surface.entropy_generation"] == pytest.approx(whole)


class Sorter(Component):
    """Parts a stream into a hotter half and a colder one, for nothing."""

    inlet, hot, cold = c.Inlet(), c.Outlet(), c.Outlet()

    def equations(self):
        for port, share in ((self.hot, 1.5), (self.cold, 0.5)):
            yield Eq(port.m, self.inlet.m / 2)
            yield Eq(port.p, self.inlet.p)
            yield Eq(port.h, share * self.inlet.h)


def test_a_users_part_with_no_entropy_balance_is_held_to_the_second_law():
    (warning,) = fed(Sorter(), c.Air, m=1, p=100, T=100).solve().warnings
    assert warning.startswith("part: it breaks the second law")


def test_the_ammonia_chiller():
    """Beside a separate SciPy solution of the same equations."""
    result = ammonia_chiller.build().solve()
    figures = {"p_high": 1554.31, "p_low": 286.10, "pump.inlet.w": 0.40099, "T_generator": 124.68}
    figures |= {"generator.inlet.T": 97.78, "generator.vapour.T": 102.50, "valve.inlet.m": 0.14314}
    figures |= {"cooling": 147.13, "generator_heat": 328.29, "pump_power": 1.490, "COP": 0.44614}
    figures |= {"absorber.Q": -273830, "condenser.Q": -159980, "rectifier.Q": 43100}
    assert {name: result[name] for name in figures} == pytest.approx(figures, rel=1e-3)
    assert not result.warnings


def test_the_ammonia_chiller_starts_cold_over_its_range():
    m, cops = ammonia_chiller.build(), []
    for T_sink, T_evaporator in [(40, -25), (40, 5), (25, -25), (25, 5)]:
        m.fix("T_sink", T_sink)
        m.fix("T_evaporator", T_evaporator)
        cops.append(m.solve()["COP"])
    assert 0 < cops[0] < cops[2] < cops[3] < 1
    assert cops[0] < cops[1] < cops[3]


def test_ammonia_condenses_near_its_own_pressure():
    result = fed(c.Condenser(T=40), c.AmmoniaWater, m=1, quality=1, w=0.9996).solve()
    assert result["part.outlet.p"] == pytest.approx(1554.31, abs=0.01)


def test_a_chamber_takes_either_air():
    def flame(air):
        m = fed(c.CombustionChamber("H2", air_ratio=3), air, m=1, p=100, T=300)
        m.gas = c.Source(p=100, T=20)
        return wire(m, "gas part:fuel:").solve()

    for name in ("part.outlet.T", "part.entropy_generation"):
        assert flame(c.Air)[name] == pytest.approx(flame(None)[name], rel=5e-4)
    with pytest.raises(ModelError, match="Give that gas to the chamber too"):
        flame(c.IdealGas("O2"))


def test_a_solved_exchanger_can_be_pickled():
    result = pickle.loads(pickle.dumps(between_liquids(c.SectionedExchanger(pinch=10)).solve()))
    assert result["hx.Q"] == pytest.approx(2000 * 70)


def test_the_gas_turbine_closes_its_energy_balance():
    result = gas_turbine.build(fuel={"CH4": 0.6, "CO2": 0.4}, T_ambient=25).solve()
    flue, w = result.medium("stack.inlet"), result["stack.inlet.w"]
    exhaust = 1e3 * result["stack.inlet.h"] - flue.enthalpy(1e5, 298.15, w)
    leaving = 1e3 * result["power"] + result["stack.inlet.m"] * exhaust
    assert result["chamber.heat_input"] == pytest.approx(leaving)


@pytest.mark.slow
def test_the_organic_rankine_cycle_pinches_where_it_starts_to_boil():
    result = organic_rankine.build().solve()
    p = PropsSI("P", "T", 368.15, "Q", 1, "Isopentane")
    boiled = 1e3 * result["turbine.inlet.h"] - PropsSI("H", "P", p, "Q", 0, "Isopentane")
    given = 10 * np.diff(PropsSI("H", "P", 1e6, "T", [376.15, 423.15], "IF97::Water"))[0]
    assert result["fluid_flow"] == pytest.approx(given / boiled)


def test_a_cycle_whose_pressure_is_unknown_starts_cold():
    """CoolProp's balances give 579 kPa. A false root has the stream run backwards."""
    assert gallery.geothermal_orc().solve()["turbine.inlet.p"] == pytest.approx(578.96, rel=2e-3)


@pytest.mark.parametrize("build", [gallery.gas_turbine, gallery.district_heating])
def test_swapped_specifications_start_cold(build):
    assert [outcome(*case)[0] for _, *case in swaps(build, 4)] == ["solved"] * 4


def test_an_error_that_rests_on_a_search_says_so():
    m = gas_turbine.build(pressure_ratio=30, T_turbine=500)
    with pytest.raises(SolveError, match="The search"):
        m.solve()
