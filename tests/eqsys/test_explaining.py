"""What a broken model says."""

import math

import numpy as np
import pytest
import sympy

from eqsys import (
    Component,
    Eq,
    EqsysError,
    Model,
    ModelError,
    Param,
    SolveError,
    Timeline,
    Var,
    leak,
    log,
    minimum,
    quantity,
    require,
    slope,
    sqrt,
    total,
    where,
)
from eqsys.components import (
    MPPT,
    Demand,
    Ground,
    Pin,
    Pipe,
    ResistiveLoad,
    Resistor,
    Supply,
    VoltageSource,
)
from eqsys.models import rankine


def failure(m):
    """The message on one line, once it is known to fit a screen and to hide the engine's names."""
    with pytest.raises(EqsysError) as caught:
        m.solve()
    lines = str(caught.value).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 160
    return " ".join(str(caught.value).split())


def plain(*names):
    m = Model()
    for name in names:
        setattr(m, name, Var())
    return m


def test_the_newest_specification_comes_first_among_many():
    m = plain(*(f"x{k:02}" for k in range(30)))
    m.z = Var(equals=sum(getattr(m, f"x{k:02}") for k in range(30)))
    for k in range(30):
        m.fix(f"x{k:02}", k)
    m.fix("z", 1)
    m.fix("x03", 5)  # a new value is not a new specification
    assert "Free 1 of: z, x00" in failure(m)


def test_a_variable_fixed_to_another_is_a_candidate():
    m = rankine.build()
    m.fix(m.boiler.inlet.T, m.turbine.outlet.T)
    assert m.check().to_free[0] == "boiler.inlet.T"


def test_an_added_equation_is_shown_first_and_offered_for_removal():
    m = rankine.build()
    m.add(Eq(m.turbine_power, 50 * m.pump_power))
    assert m.check().conflicting_equations[0].startswith("turbine_power = 50*pump_power")
    assert "remove the equation added at test_explaining.py:" in failure(m)


def test_a_state_point_is_offered_under_one_name():
    m = rankine.build()
    m.free("turbine.inlet.T")
    to_fix = m.check().to_fix
    assert to_fix[0] == "turbine.inlet.T"
    assert "boiler.outlet.T" not in to_fix
    assert len({"boiler.outlet.h", "turbine.inlet.h"}.intersection(to_fix)) == 1


def metered():
    m = Model(Timeline.typical_days())
    m.rate, m.price = Param("W", default=3), Param(default=2)
    m.power = Var("W", equals=2 * m.rate)
    m.energy = Var("J", equals=total(m.power))
    m.bill = Var("J", equals=m.price * m.energy)
    return m


def test_a_total_with_a_freed_parameter_that_it_does_not_depend_on():
    m = metered()
    m.fix("energy", 5)
    m.free("price")
    assert m.check().to_free == ("energy", "rate")
    assert "energy does not depend on price" in failure(m)


def test_a_total_cannot_determine_a_series():
    m = Model(Timeline.typical_days())
    m.power = Var("W")
    m.energy = Var("J", equals=total(m.power))
    m.fix("energy", 5)
    assert "energy is specified, but that cannot determine power at every step" in failure(m)


def test_an_unwired_tracker_does_not_hide_the_other_faults():
    m = plain("y")
    m.mppt, m.load = MPPT(), ResistiveLoad()
    m.connect(m.mppt.load, m.load.dc)
    m.length = Var("m", equals=quantity(1, "s"))
    m.add(Eq(m.y, 1))
    m.fix("y", 2)
    diagnosis = m.check()
    assert (diagnosis.to_free, diagnosis.to_fix[0]) == (("y",), "load.resistance")
    assert diagnosis.open_ports == ("mppt.source",)
    text = failure(m)
    assert "Connect the port mppt.source" in text
    assert "length is in m" in text
    assert "slope(" not in text


def test_a_floating_circuit_asks_for_a_ground():
    m = Model()
    m.source, m.load = VoltageSource(voltage=12), Resistor(R=3)
    m.connect(m.source.p, m.load.p)
    m.connect(m.source.n, m.load.n)
    assert "Connect a ground" in failure(m)
    assert m.check().to_fix[:2] == ("load.n.v", "load.p.v")


@pytest.mark.parametrize("pipes", [1, 2])
@pytest.mark.parametrize("demand", [1, 2])
def test_a_pipe_network_with_no_level_asks_for_one(pipes, demand):
    m = Model()
    m.supply, m.demand = Supply(daily_flow=1), Demand(daily_flow=demand)
    m.pipes = [Pipe(length=10, diameter=30) for _ in range(pipes)]
    m.connect(m.supply.port, *(pipe.inlet for pipe in m.pipes))
    m.connect(m.demand.port, *(pipe.outlet for pipe in m.pipes))
    text = failure(m)
    assert "Nothing sets the level" in text
    assert "demand.port.head" in text


def test_what_lies_between_two_shut_switches():
    def between_them(leaking):
        m = Model()
        m.flow, m.middle = Var(), Var()
        for rise in (m.middle - 1, 5 - m.middle):
            m.add(Eq(minimum(m.flow + leaking(rise), rise + m.flow), 0))
        return m

    m = between_them(lambda rise: 0)
    m.middle.guess = 2
    assert all(s in failure(m) for s in ("middle", "leak()", "bypass"))
    result = between_them(leak).solve()
    assert (result["flow"], result["middle"]) == (0, pytest.approx(3))


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        (lambda x, a: Eq(x, 1 + sqrt(a + 1)), "sqrt(1 + a) is undefined, as 1 + a is negative"),
        (lambda x, a: Eq(x, 1 + 1 / (a + 4)), "4 + a is zero"),
        (lambda x, a: Eq(x**3 + x, log(a)), "log(a) is undefined, as a is negative"),
        (lambda x, a: Eq(x, where(a > 0, sqrt(a), log(a))), "log(a) is undefined"),
    ],
)
def test_the_undefined_part_of_an_equation_is_named(equation, words):
    m = plain("x")
    m.a = Param(default=-4)
    m.add(equation(m.x, m.a))
    text = failure(m)
    assert all(s in text for s in (words, "a = -4", "test_explaining.py:"))


def test_no_solution_gives_residuals_bounds_and_inputs():
    m = Model()
    m.x, m.a = Var(bounds=(0, 1)), Param(default=30)
    m.add(Eq(m.x**3 + m.x, m.a))
    text = failure(m)
    assert all(s in text for s in ("% of its terms", "Held at a bound: x = 1", "Going in: a = 30"))


def test_contradictory_sums_are_not_blamed_on_the_guess():
    m = plain("x", "y")
    m.add(Eq(m.x + 2 * m.y, 1), Eq(2 * m.x + 4 * m.y, 3))
    text = failure(m)
    assert "contradict each other" in text
    assert "guess" not in text


def test_a_failure_with_a_slope_shows_no_variable_of_the_engine():
    m = plain("x", "u", "y")
    m.add(Eq(m.u, m.x**3 + m.x), Eq(m.y, m.u**3 + m.u), Eq(slope(m.y, m.x), -1))
    text = failure(m)
    assert "No solution was found for u and x" in text
    assert "slope(u" not in text


def test_a_swap_that_asks_too_much_is_pointed_out():
    m = Model()
    m.size = Param(default=1)
    m.duty = Var(equals=2 * m.size)
    m.add(require(m.size < 5, "{size} is too large"))
    m.size = 6
    with pytest.raises(SolveError, match=r"^6 is too large\.$"):
        m.solve()
    m.fix("duty", 100)
    m.free("size")
    assert "50 is too large. It may be that no value of size gives duty = 100" in failure(m)


SLIPS = [
    (lambda x: 1 if x else 2, "Use where"),
    (lambda x: 1 if x > 0 else 2, "Use where"),
    (lambda x: 0 <= x <= 1, "Use where"),
    (lambda x: max(x, 0), "maximum from eqsys"),
    (lambda x: min(0, x), "maximum from eqsys"),
    (lambda x: np.maximum(x, 0), "maximum from eqsys"),
    (math.exp, "Import exp"),
    (np.exp, "Import exp"),
    (int, "no number"),
    (lambda x: Eq(x == 1), r"not Eq\(a == b\)"),
]
SLIPS_IN_COMPONENTS = [
    (lambda x: 1 if 2 * x > 0 else 2, "Use where"),
    (lambda x: np.exp(2 * x), "Import exp"),
    (range, "plain integer"),
]


@pytest.mark.parametrize(("slip", "words"), SLIPS)
def test_a_slip_in_a_script(slip, words):
    with pytest.raises(ModelError, match=words):
        slip(plain("x").x)


@pytest.mark.parametrize(("slip", "words"), SLIPS + SLIPS_IN_COMPONENTS)
def test_a_slip_in_a_component(slip, words):
    class Slipping(Component):
        x = Var()

        def equations(self):
            yield Eq(self.x, slip(self.x))

    m = Model()
    m.part = Slipping()
    with pytest.raises(ModelError, match=words):
        m.check()


def test_comparisons_and_numpy_arithmetic_still_build_equations():
    m = plain("y")
    m.a = Param(default=2)
    branch = where((m.a > 1) & ~(np.float64(5) <= m.a), 10, 20)
    pieces = sympy.Piecewise((100, m.a < 1), (200, m.a >= 2), (300, True))
    m.add(Eq(m.y, branch + pieces + np.float64(2) * m.a + (np.array([1, 2]) * m.a).sum()))
    assert m.solve()["y"] == pytest.approx(220)


class Returning(Component):
    x = Var()

    def equations(self):
        return Eq(self.x, 1)


class ReturningLast(Component):
    x, y = Var(), Var()

    def equations(self):
        yield Eq(self.x, 1)
        return Eq(self.y, 1)


class ReturningPorts(Component):
    a, b = Resistor(R=1), Resistor(R=1)

    def connections(self):
        return self.a.n, self.b.p


@pytest.mark.parametrize("kind", [Returning, ReturningLast, ReturningPorts])
def test_return_in_place_of_yield(kind):
    m = Model()
    m.part = kind()
    with pytest.raises(ModelError, match=f"part: {kind.__name__}.*`yield"):
        m.check()


@pytest.mark.parametrize("value", [Pipe, [Pipe, Pipe], {"a": Pipe}])
def test_a_class_in_place_of_an_instance(value):
    with pytest.raises(ModelError, match=r"class Pipe itself.*Pipe\(\.\.\.\)"):
        Model().pipe = value


def with_own_resistor(count):
    class Mine(Component):
        p, n = Pin(), Pin()
        R = Param("ohm", default=2)

        def equations(self):
            ohm = Eq(self.p.v - self.n.v, self.R * self.p.i)
            yield from [ohm, Eq(self.p.i + self.n.i, 0), Eq(self.n.i, -self.p.i)][:count]

    m = Model()
    m.source, m.ground = VoltageSource(voltage=10), Ground()
    m.mine, m.other = Mine(), Resistor(R=3)
    m.connect(m.source.p, m.mine.p)
    m.connect(m.mine.n, m.other.p)
    m.connect(m.other.n, m.source.n, m.ground.p)
    return m


@pytest.mark.parametrize(("count", "has"), [(1, "1 equation"), (3, "3 equations")])
def test_a_miscounted_component_is_named(count, has):
    assert f"mine (Mine) has {has} and would need 2" in str(with_own_resistor(count).check())


def test_a_sound_component_is_not_blamed():
    m = with_own_resistor(2)
    m.fix("mine.p.i", 1)
    assert "over-specified" in str(m.check())
    assert "would need" not in str(m.check())
    m.free("mine.p.i", "mine.R")
    assert "under-specified" in str(m.check())
    assert "would need" not in str(m.check())


def test_a_caret_is_not_a_power():
    class Square(Component):
        x, y = Param(default=3), Var()

        def equations(self):
            yield Eq(self.y, 2 * self.x ^ 2)

    m = Model()
    m.square = Square()
    with pytest.raises(ModelError, match=r"Write x\*\*2"):
        m.solve()
    with pytest.raises(ModelError, match=r"Write x\*\*2"):
        m.square.x ^ 2
