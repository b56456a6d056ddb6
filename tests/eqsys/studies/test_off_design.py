"""A design's sizes held at other conditions, fits with priors, and flows given by volume."""

import math

import numpy as np
import pytest

from eqsys import InputError, Model, Param, UnitError, Var, exp, fit, off_design, sweep
from eqsys.components import Pipe, Reservoir
from eqsys.models import absorption_chiller


def heater():
    """Water past a wall at 100 °C, sized to warm it from 20 to 60 °C."""
    m = Model()
    m.rate, m.UA = Param("kW/K", default=2), Param("kW/K", guess=1)
    m.T_in, m.T_wall = Param("degC", default=20), Param("degC", default=100)
    m.T_out = Var("degC", equals=m.T_wall - (m.T_wall - m.T_in) * exp(-m.UA / m.rate))
    m.fix(m.T_out, 60)
    return m


def test_sizes_are_held_and_targets_released():
    m = heater()
    built = off_design(m.solve())
    assert built.solve()["UA"] == pytest.approx(2 * math.log(2))
    assert sweep(built, {"rate": [2, 1, 4]})["T_out"].tolist() == pytest.approx(
        [60, 80, 100 - 80 / 2**0.5]
    )
    m.rate = 1
    assert m.solve()["UA"] == pytest.approx(math.log(2))


def test_the_design_is_the_one_that_was_solved():
    m = heater()
    design = m.solve()
    m.T_in = 40
    assert off_design(design).solve()["T_out"] == pytest.approx(60)


def test_a_size_inside_a_component():
    m = Model()
    m.top, m.low, m.pipe = Reservoir(level=25), Reservoir(), Pipe(length=1200, diameter=None)
    m.connect(m.top.port, m.pipe.inlet)
    m.connect(m.pipe.outlet, m.low.port)
    m.fix(m.pipe.flow, 5)
    design = m.solve()
    built = off_design(design)
    built.top.level = 25 / 4
    result = built.solve()
    assert result["pipe.diameter"] == pytest.approx(design["pipe.diameter"])
    assert 2.2 < result["pipe.flow"] < 2.5  # friction goes with the flow to a power just below 2


def test_a_cycle_with_many_given_results_asks_which_to_release():
    m = absorption_chiller.build()
    m.free("hot_water.UA")
    m.fix("evaporator.Q", "9 kW")
    design = m.solve()
    with pytest.raises(InputError, match=r"Name those in release.*evaporator\.Q"):
        off_design(design)
    built = off_design(design, release="evaporator.Q")
    assert built.solve().value("evaporator.Q", "kW") == pytest.approx(9)
    built.T_hot_water = design["T_hot_water"] - 10
    assert built.solve().value("evaporator.Q", "kW") < 8.5


def test_what_is_no_design_is_refused():
    with pytest.raises(InputError, match="takes a result"):
        off_design(heater())
    with pytest.raises(InputError, match="solves for no parameter"):
        off_design(off_design(heater().solve()).solve())


def line():
    m = Model()
    m.x, m.a, m.b = Param(default=1), Param(default=1), Param(default=1)
    m.y = Var(equals=m.a * m.x + m.b * m.x**9)
    return m


def test_a_prior_gives_the_posterior_of_a_linear_model():
    x, y = np.array([0.1, 0.2, 0.3]), np.array([0.21, 0.39, 0.62])
    prior = {"a": 0.5, "b": 0.5}
    found = fit(line(), {"x": x, "y": y}, ["a", "b"], sigma={"y": 0.02}, prior=prior)
    slopes = np.column_stack([x, x**9]) / 0.02
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(2) / 0.25)
    expected = covariance @ (slopes.T @ y / 0.02 + 1 / 0.25)
    assert [found["a"], found["b"]] == pytest.approx(expected, rel=1e-6)
    assert found.undetermined == ("b",)
    assert "leave b undetermined" in found.warnings[0]


def test_a_prior_must_be_of_a_fitted_parameter():
    with pytest.raises(InputError, match="b has a prior"):
        fit(line(), {"x": [1, 2], "y": [2, 3]}, ["a"], prior={"b": 1})


def test_a_density_lets_a_mass_flow_be_given_by_volume():
    m = Model()
    m.water, m.any = Param("kg/s", density=1000), Param("kg/s", default=1)
    m.y = Var("kg/s", equals=m.water)
    m.water = "60 gpm"
    assert m.solve()["y"] == pytest.approx(3.785411784)
    with pytest.raises(UnitError):
        m.any = "60 gpm"
