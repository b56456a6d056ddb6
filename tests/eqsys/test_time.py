import math
import re

import numpy as np
import pytest

from eqsys import (
    Component,
    Eq,
    InputError,
    Model,
    ModelError,
    Param,
    SolveError,
    StructureError,
    Timeline,
    Var,
    annual,
    clip,
    clock,
    der,
    exp,
    final,
    highest,
    lowest,
    mean,
    optimize,
    pi,
    previous,
    quantity,
    sin,
    total,
)

MONTH_LENGTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def monthly_supply():
    m = Model(Timeline.typical_days())
    m.rate = Param("m^3/day", default=list(range(1, 13)))
    m.shape = Param(default=[0] * 12 + [2] * 12)
    m.size = Param(default=1, bounds=(0, None))
    m.flow = Var("m^3/day", equals=m.rate * m.shape * m.size**2)
    m.volume = Var("m^3", equals=total(m.flow))
    m.daily = Var("m^3/day", equals=mean(m.flow, by="month"))
    m.worst = Var("m^3/day", equals=lowest(m.daily))
    m.peak = Var("m^3/day", equals=highest(m.flow))
    return m


def test_typical_days_are_weighted_by_their_months():
    result = monthly_supply().solve()
    assert result["volume"] == pytest.approx(MONTH_LENGTHS @ np.arange(1, 13))
    assert result["daily"].to_dict() == pytest.approx({k: k for k in range(1, 13)})
    assert (result["worst"], result["peak"]) == pytest.approx((1, 24))
    assert len(result["flow"]) == 8760
    assert result["flow"]["2001-03-20 15:00"] == pytest.approx(6)
    assert list(result.monthly()) == ["rate", "daily"]
    assert list(result.series()) == ["shape", "flow"]


@pytest.mark.parametrize("method", ["newton", "ipopt"])
@pytest.mark.parametrize(("name", "value"), [("volume", 9 * 2382), ("worst", 9), ("peak", 216)])
def test_a_total_or_an_extreme_can_be_fixed(name, value, method):
    m = monthly_supply()
    m.fix(name, value)
    m.free("size")
    assert m.solve(method=method)["size"] == pytest.approx(3, rel=1e-10)


def test_monthly_targets_give_a_parameter_for_each_month():
    m = monthly_supply()
    m.fix("daily", 4)
    m.free("size")
    result = m.solve()
    assert result["size"].tolist() == pytest.approx([2 / math.sqrt(k) for k in range(1, 13)])
    assert "size was solved for at each point" in result.warnings[0]


def test_two_totals_fix_two_parameters():
    m = Model(Timeline.span(4))
    m.t = Param(default=[0, 1, 2, 3])
    m.a, m.b = Param(), Param()
    m.y = Var(equals=m.a + m.b * m.t)
    m.add(Eq(mean(m.y), 4), Eq(final(m.y), 7))
    result = m.solve()
    assert (result["a"], result["b"]) == pytest.approx((1, 2))


def test_a_total_may_feed_back_into_each_step():
    m = Model(Timeline.span(3))
    m.u = Param(default=[1, 2, 6])
    m.y = Var()
    m.add(Eq(m.y, m.u + mean(m.y) / 2))
    assert m.solve()["y"].tolist() == pytest.approx([4, 5, 9])


def test_a_total_out_of_reach_says_how_near_it_got():
    m = monthly_supply()
    m.size.bounds = (0, 2)
    m.fix("worst", 9)
    m.free("size")
    with pytest.raises(
        SolveError, match=r"worst = 9 m\^3/day. The nearest is 4 m\^3/day, at size = 2"
    ):
        m.solve()


def test_a_total_cannot_determine_every_step():
    m = Model(Timeline.span(3))
    m.y = Var()
    m.add(Eq(mean(m.y), 1))
    with pytest.raises(StructureError, match="Param"):
        m.solve()


def cooling(step):
    m = Model(Timeline.span("1 h", step=step))
    m.tau = Param("h", default=1, bounds=(0, None))
    m.x = Var(start=1)
    m.add(Eq(der(m.x), -m.x / m.tau))
    m.end = Var(equals=final(m.x))
    return m


@pytest.mark.parametrize("minutes", [4, 2, 1])
def test_the_step_error_is_first_order_as_stated(minutes):
    error = cooling(f"{minutes} min").solve()["end"] - math.exp(-1)
    assert error == pytest.approx(minutes / 60 / (2 * math.e), rel=0.03)


def test_a_state_solves_backwards_for_a_parameter_or_its_start():
    m = cooling("1 min")
    m.fix("end", 0.5)
    m.free("tau")
    assert m.solve()["tau"] == pytest.approx(1 / 60 / (2 ** (1 / 60) - 1))
    m.tau, m.first = 1, Param()
    m.x.start = m.first
    assert m.solve()["first"] == pytest.approx(0.5 * (61 / 60) ** 60)


def test_a_state_with_no_start_is_periodic():
    m = Model(Timeline.span("24 h", step="30 s"))
    m.x = Var()
    omega, tau = 2 * pi / quantity(24, "h"), quantity(100, "h")
    m.add(Eq(tau * der(m.x), 5 + sin(omega * clock.time) - m.x))
    result = m.solve()
    assert result["x.start"] == pytest.approx(result["x"].iloc[-1], abs=1e-9)
    assert result[highest(m.x)] - 5 == pytest.approx(1 / math.hypot(1, 2 * pi * 100 / 24), rel=1e-3)


def test_coupled_nonlinear_states_conserve_their_sum():
    m = Model(Timeline.span(50))
    m.a, m.b = Var(start=3), Var(start=0)
    rate = (exp(m.a - m.b) - 1) / quantity(2, "h")
    m.add(Eq(der(m.a), -rate), Eq(der(m.b), rate))
    result = m.solve()
    assert (result["a"] + result["b"]).to_numpy() == pytest.approx(3)
    assert result["a"].iloc[-1] == pytest.approx(1.5)


@pytest.mark.parametrize("capacity", [1, 5, 1e6])
@pytest.mark.parametrize("net", [0.25, -0.25])
def test_a_periodic_store_of_any_size_fills_or_empties(capacity, net):
    m = Model(Timeline.span(4))
    m.change = Param(default=[2, 2, -2, -2 + net])
    m.level = Var()
    m.add(Eq(m.level, clip(previous(m.level) + m.change, 0, capacity)))
    level = m.solve()["level"]
    assert level.max() == capacity if net > 0 else level.min() == 0


@pytest.mark.parametrize(
    ("change", "words"), [([1, -1], "any level"), ([1, 1], "never comes back")]
)
def test_a_state_that_cannot_be_periodic_asks_for_a_start(change, words):
    m = Model(Timeline.span(2))
    m.change, m.x = Param("1/h", default=change), Var()
    m.add(Eq(der(m.x), m.change))
    with pytest.raises(SolveError, match=f"{words}.*x.start"):
        m.solve()
    m.fix("x.start", 10)
    assert m.solve()["x"].iloc[-1] == pytest.approx(10 + sum(change))


def test_a_step_that_the_compiled_pass_misses_is_rescued_in_its_place():
    m = Model(Timeline.span(600))
    m.x = Var(start=0)
    m.add(Eq(clip(m.x - previous(m.x), -1, 3), 2))
    assert m.solve()["x"].to_numpy() == pytest.approx(2 * np.arange(1, 601))


def test_a_failure_says_when():
    m = Model(Timeline.span(3, start="2024-06-21"))
    m.a, m.x = Param(default=[1, -1, 1]), Var()
    m.add(Eq(m.x**2, m.a))
    with pytest.raises(SolveError, match="on 21 June at 01:00"):
        m.solve()


def test_a_daily_profile_keeps_its_total_at_any_step():
    for step in ("20 min", "90 min", "8 h"):
        m = Model(Timeline.span("2 day", step=step))
        m.power = Param("W", default=list(range(24)))
        assert m.solve().value(total(m.power), "Wh") == pytest.approx(2 * 276)


def test_annual_divides_by_whole_years():
    m = Model(Timeline.span("731 day", step="1 day", start="2023-01-01"))
    m.flow = Param("m^3/day", default=1)
    assert m.solve()[annual(m.flow)] == pytest.approx(365.5)


def test_annual_figures_from_part_of_a_year_are_pointed_out():
    m = Model(Timeline.span("10 day"))
    m.flow = Param("m^3/day", default=1)
    m.volume = Var("m^3", equals=annual(m.flow))
    assert m.solve()["volume"] == pytest.approx(365)
    assert "10 days, not whole years" in m.solve().warnings[0]


def test_with_no_timeline_der_is_zero_and_totals_are_an_error():
    m = Model()
    m.x = Var()
    m.add(Eq(der(m.x) * quantity(1, "s"), 3 - m.x))
    assert m.solve()["x"] == 3
    assert "steady state" in m.solve().warnings[0]
    m.y = Var(equals=mean(m.x))
    with pytest.raises(ModelError, match="needs a timeline"):
        m.solve()


def test_a_series_of_the_wrong_length_is_named():
    m = monthly_supply()
    m.rate = [1, 2, 3]
    with pytest.raises(InputError, match="rate has 3 values"):
        m.solve()


def test_a_guess_reaches_a_variable_through_a_state_whose_peak_is_taken():
    class Pair(Component):
        x, y, top = Var(start=-5), Var(), Var()

        def equations(self):
            yield Eq(self.x, previous(self.x) + 1e-3 * sin(self.y))
            yield Eq(self.y**2, self.top**2)

        def guesses(self):
            yield Eq(self.x, previous(self.x))
            yield Eq(self.y, self.top)

    m = Model(Timeline.span(3))
    m.pair = Pair()
    m.add(Eq(m.pair.top, m.pair.x))
    m.peak = Var(equals=highest(m.pair.top))
    assert (m.solve()["pair.y"] < 0).all()


@pytest.mark.parametrize("name", ["a_demand", "z_demand"])
def test_a_fixed_ratio_of_totals_is_solved_for_the_total_that_can_move(name):
    m = Model(Timeline.span("4 h", step="1 h"))
    setattr(m, name, demand := Param("W", default=[1, 2, 3, 4]))
    m.supply = Param("W", guess=1, bounds=(0, None))
    m.gap = Var("W", equals=demand - m.supply)
    m.share = Var(equals=total(m.gap) / total(demand))
    m.fix("share", 0)
    assert m.solve()["supply"] == pytest.approx(2.5)


def test_too_many_steps_times_variables_are_refused():
    m = Model(Timeline.span("1e6 s", step="1 s"))
    m.x = [Var("s", equals=(k + 2) * clock.time) for k in range(1100)]
    with pytest.raises(
        InputError, match="1,000,000 steps of 1,101 variables.*at most 1,000,000,000"
    ):
        m.solve()


def error_and_warnings(step):
    m = Model(Timeline.span("4 h", step=step))
    m.T = Var("degC", start=90)
    m.add(Eq(der(m.T), (quantity(20, "degC") - m.T) / quantity(1, "h")))
    result = m.solve()
    exact = 20 + 70 * np.exp(-np.linspace(0, 4, len(result["T"]) + 1)[1:])
    return abs(result["T"] - exact).max() / np.ptp([90, *result["T"]]), result.warnings


def test_a_long_step_warns_of_its_error_and_names_one_that_does():
    error, (warning,) = error_and_warnings("1 h")
    assert float(re.search(r"about (\d+) %", warning)[1]) == pytest.approx(100 * error, rel=0.15)
    error, warnings = error_and_warnings(re.search(r"Steps of (.*) should", warning)[1])
    assert error < 0.01
    assert not warnings


def test_adding_up_inputs_is_exact_but_adding_up_a_state_is_not():
    m = Model(Timeline.span("8 h"))
    m.push, m.v = Param("m/h^2", default=[1, 5, 0, 3, 2, 2, 9, 0]), Var("m/h", start=0)
    m.add(Eq(der(m.v), m.push))
    assert not m.solve().warnings
    m.x = Var("m", start=0)
    m.add(Eq(der(m.x), m.v))
    assert m.solve().warnings[0].startswith("x is off by about")


def test_an_optimum_says_that_it_made_a_series_constant():
    m = Model(Timeline.span("24 h"))
    m.bought = Param("kW", default=[1] * 24)
    m.used = Var("kWh", equals=total(m.bought))
    best = optimize(m, minimize="used", over={"bought": (0, 3)})
    assert any("bought was a series" in warning for warning in best.warnings)
