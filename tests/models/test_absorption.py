"""Published figures are from Herold, Radermacher and Klein, and from the Malonguete dissertation.

Recomputed ones are from an independent SciPy solution of the same equations.
"""

import numpy as np
import pytest
from balances import assert_conserved, assert_cycle_conserved
from cycles import half_effect, heat_transformer, series_flow

from eqsys import SolveError, StructureError
from eqsys.components import HeatTransfer
from eqsys.models import absorption_chiller, absorption_fridge, double_effect_chiller, rankine

approx = pytest.approx


@pytest.fixture(scope="module")
def fridge():
    return absorption_fridge.build()


def solve_with(model, **changes):
    base = model.solve()
    try:
        for name, value in changes.items():
            model.fix(name, value)
        return model.solve()
    finally:
        for name in changes:
            model.fix(name, base[name])


@pytest.mark.parametrize(
    ("change", "COP", "T_evaporator", "T_cabinet"),
    [
        ({}, 0.763, 3.198, 5.943),
        ({"shx_effectiveness": 0}, 0.699, None, 6.378),
        ({"shx_effectiveness": 0.3}, 0.729, None, 6.174),
        ({"shx_effectiveness": 1}, 0.815, None, 5.577),
        ({"ambient": 15}, 0.798, 0.744, 3.615),
        ({"ambient": 42}, 0.751, 4.141, 6.844),
        ({"generator_heat": 50}, 0.803, 8.696, 9.499),
        ({"generator_heat": 130}, 0.778, 5.265, 7.287),
        ({"generator_heat": 230}, 0.748, 1.193, 4.636),
    ],
)
def test_fridge_meets_the_published_table(fridge, change, COP, T_evaporator, T_cabinet):
    result = solve_with(fridge, **change)
    assert result["COP"] == approx(COP, abs=0.005)
    assert result["T_cabinet"] == approx(T_cabinet, abs=0.3)
    assert T_evaporator is None or result["T_evaporator"] == approx(T_evaporator, abs=0.3)
    assert_cycle_conserved(result, second_law=False)


def test_fridge_meets_the_recomputed_base_case(fridge):
    result = fridge.solve()
    assert result["COP"] == approx(0.761, abs=0.001)
    names = ("T_condenser", "T_evaporator", "T_cabinet", "T_absorber", "T_generator")
    assert [result[name] for name in names] == approx([53.70, 3.195, 5.935, 19.4, 105.8], abs=0.1)
    assert result["pump_flow"] == approx(0.893, rel=0.003)
    assert result["butane_use"] == approx(180 / 0.7 / 45e6 * 86400)
    assert list(result.states().index) == [str(k) for k in range(1, 11)]


def test_both_flaws_of_the_published_fridge_are_pointed_out(fridge):
    (warning,) = [w for w in fridge.solve().warnings if "cold to hot" in w]
    assert warning.startswith("absorber_surface")
    assert "19.4" in warning
    warnings = solve_with(fridge, shx_effectiveness=1).warnings
    assert any(w.startswith("shx.hot_out: the solution crystallises") for w in warnings)


@pytest.mark.parametrize("ambient", [25, 35, 40])
def test_the_fridge_works_with_an_air_cooled_absorber(ambient):
    m = absorption_fridge.build(ambient=ambient, shx_effectiveness=0.4, condenser_length=3)
    m.replace("absorber_surface", HeatTransfer(UA=50))
    m.free("w_weak")
    result = m.solve()
    assert result.warnings == []
    assert result["T_absorber"] > ambient


@pytest.mark.parametrize("method", ["newton", "ipopt"])
def test_chiller(method):
    result = absorption_chiller.build().solve(method=method)
    states = result.states()
    figures = [
        result["COP"],
        result["cooling"],
        result["generator_heat"],
        *states.p[["1", "4"]],
        *states.w[["1", "4"]],
    ]
    assert figures == approx([0.7186, 10.569, 14.708, 0.6800, 7.356, 0.5625, 0.6184], rel=0.003)
    assert figures == approx([0.724, 10.67, 14.73, 0.676, 7.406, 0.5648, 0.6216], rel=0.02)
    assert list(states["T"][["1", "4"]]) == approx([32.84, 89.24], abs=0.1)
    assert list(states["T"][["1", "4"]]) == approx([32.72, 89.36], abs=1)
    assert result.warnings == []
    assert_cycle_conserved(result)


def test_double_effect():
    result = double_effect_chiller.build().solve()
    figures = [
        result[n] for n in ("COP", "cooling", "generator_heat", "p_low", "p_middle", "p_high")
    ]
    assert figures == approx([1.3446, 355.7, 264.5, 0.894, 4.150, 65.40], rel=0.005)
    assert figures == approx([1.359, 360.6, 265.4, 0.888, 4.167, 65.54], rel=0.02)
    assert_cycle_conserved(result)


def test_rankine_agrees_with_tespy():
    result = rankine.build().solve()
    figures = [result[name] for name in ("turbine_power", "pump_power", "boiler_heat")]
    assert figures == approx([10788.7, 107.4, 31969.4], rel=0.001)
    assert_conserved(
        result, {"boiler_heat": 1, "condenser_heat": -1}, {"pump_power": 1, "turbine_power": -1}
    )
    assert "turbine.outlet" in str(result)


def test_rankine_out_of_range_names_the_state_point():
    with pytest.raises(SolveError, match="boiler.outlet: 2100 degC is above the limit"):
        rankine.build(T_steam=2100).solve()


def reachable_by_continuation(m, names, base, start, goal):
    result = base
    for share in np.linspace(0, 1, 21)[1:]:
        for name, value in zip(names, start + share * (goal - start), strict=True):
            m.fix(name, value)
        try:
            result = m.solve(start=result)
        except SolveError:
            return False
    return True


@pytest.mark.slow
def test_chiller_solves_cold_at_every_feasible_point():
    m = absorption_chiller.build()
    names = ("T_hot_water", "T_cooling_water", "T_chilled_water")
    m.T_chilled_water = 14
    base, feasible = m.solve(), 0
    start = np.array([base[name] for name in names])
    for point in np.random.default_rng(0).uniform([65, 18, 7], [115, 38, 20], (500, 3)):
        for name, value in zip(names, point, strict=True):
            m.fix(name, value)
        try:
            result, reason = m.solve(), ""
        except SolveError as error:
            reason = str(error)
        if reason:
            assert "evaporator freezes" in reason or "too cold to boil" in reason, (point, reason)
            assert not reachable_by_continuation(m, names, base, start, point), point
        else:
            feasible += 1
            assert min(result["generator.vapour.m"], result["T_evaporator"], result["cooling"]) > 0
    assert feasible > 400


@pytest.mark.parametrize(
    ("point", "reason"),
    [
        ((60, 38, 7), "too cold to boil"),
        ((40, 38, 7), "too cold to boil"),
        ((115, 18, 7), "evaporator freezes"),
    ],
)
def test_an_infeasible_chiller_says_why(point, reason):
    m = absorption_chiller.build(
        T_hot_water=point[0], T_cooling_water=point[1], T_chilled_water=point[2]
    )
    with pytest.raises(SolveError, match=reason):
        m.solve()


@pytest.mark.parametrize("scale", [1, 0.02, 100])
def test_chiller_as_a_design_problem(scale):
    rated = absorption_chiller.build().solve()
    m = absorption_chiller.build()
    sized = ["generator_UA", "absorber_UA", "condenser_UA", "evaporator_UA", "pump_flow"]
    m.free(*sized)
    m.fix("cooling", scale * rated["cooling"])
    for name in ("T_generator", "T_absorber", "T_condenser", "T_evaporator"):
        m.fix(name, rated[name])
    for circuit in ("hot_water", "absorber_water", "condenser_water", "chilled_water"):
        m.free(f"{circuit}.m")
        m.fix(f"{circuit}.T_out", rated[f"{circuit}.T_out"])
    result = m.solve()
    assert [result[name] / scale for name in sized] == approx([1, 1.8, 1.2, 2.25, 0.05], rel=1e-7)


def test_a_second_flow_on_a_loop_is_reported_not_dropped():
    m = absorption_chiller.build()
    m.fix("generator.inlet.m", 0.06)
    with pytest.raises(StructureError, match="Free 1 of: generator.inlet.m or pump_flow"):
        m.solve()


@pytest.mark.parametrize("size", [1, pytest.param(0.01, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("cycle", "useful", "driving", "COP"),
    [
        # The ranges that textbooks give for each kind of cycle.
        (series_flow, "evaporator", ["generator"], (1.0, 1.45)),
        (heat_transformer, "absorber", ["generator", "evaporator"], (0.35, 0.52)),
        (half_effect, "evaporator", ["generator", "high_generator"], (0.33, 0.47)),
    ],
)
def test_cycles_that_are_not_shipped_start_too(cycle, useful, driving, COP, size):
    result = cycle(size=size).solve()
    assert COP[0] < result[f"{useful}.Q"] / sum(result[f"{name}.Q"] for name in driving) < COP[1]
    assert_cycle_conserved(result)


def test_a_stopped_chiller_takes_the_temperatures_of_its_water():
    result = absorption_chiller.build(pump_flow=0, T_hot_water=80).solve()
    names = ("T_generator", "T_absorber", "T_condenser", "T_evaporator", "cooling")
    assert [result[name] for name in names] == approx([80, 25, 25, 10, 0], abs=1e-6)
