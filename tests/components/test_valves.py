"""Taps, valves and pumps in networks wired by hand, against closed forms."""

import math

import numpy as np
import pytest

from eqsys import Model, SolveError, Timeline, clock, optimize, quantity, where
from eqsys.components import (
    SQFLEX_HELICAL,
    CheckValve,
    CurvePump,
    DCSource,
    Demand,
    EfficiencyPump,
    Emitter,
    FlowControlValve,
    HazenWilliamsPipe,
    HeadCurvePump,
    Junction,
    LevelSwitch,
    MotorPump,
    PressureReducingValve,
    PressureSustainingValve,
    Reservoir,
    TablePump,
    Tank,
    Tap,
    ThrottleValve,
    VoltagePump,
    VoltageTable,
)

AREA = math.pi * 0.05**2 / 4


def line(first, *parts, timeline=None):
    """The parts one after another, as `parts[k]`, from `first` to the last."""
    m = Model(timeline)
    m.first, m.parts = first, parts
    port = first.port
    for part in parts:
        m.connect(port, part.port if hasattr(part, "port") else part.inlet)
        port = getattr(part, "outlet", port) if hasattr(part, "inlet") else port
    return m


def throttle(**values):
    return ThrottleValve(diameter=50, fittings=200, **values)


def throttled(drop):
    """The flow of `throttle`, in m³/h."""
    return math.copysign(3600 * AREA * math.sqrt(2 * 9.80665 * abs(drop) / 200), drop)


def test_hazen_williams_in_its_usual_metric_form():
    pipe = HazenWilliamsPipe(length=1000, diameter=100, coefficient=130)
    result = line(Reservoir(level=50), pipe, Junction(demand=36)).solve()
    loss = 10.67 * 1000 * 0.01**1.852 / (130**1.852 * 0.1**4.871)
    assert result[pipe.head_loss] == pytest.approx(loss, rel=5e-4)


@pytest.mark.parametrize(
    ("valve", "low", "flow"),
    [
        (lambda: CheckValve(diameter=50), 10, throttled(30)),
        (lambda: CheckValve(diameter=50), 50, 0),
        (lambda: PressureReducingValve(diameter=50, setting=15, elevation=5), 10, throttled(10)),
        (lambda: PressureReducingValve(diameter=50, setting=60), 10, throttled(30)),
        (lambda: PressureReducingValve(diameter=50, setting=5), 10, 0),
        (lambda: PressureReducingValve(diameter=50, setting=60), 50, 0),
        (lambda: FlowControlValve(diameter=50, setting=3), 10, 3),
        (lambda: FlowControlValve(diameter=50, setting=30), 10, throttled(30)),
        (lambda: FlowControlValve(diameter=50, setting=3), 50, throttled(-10)),
        (lambda: FlowControlValve(diameter=50, setting=3, open=0), 10, 0),
    ],
)
def test_a_valve_before_a_throttle(valve, low, flow):
    m = line(Reservoir(level=40), valve(), throttle(), Reservoir(level=low))
    assert m.solve()["parts[0].flow"] == pytest.approx(flow, rel=1e-5, abs=1e-12)


@pytest.mark.parametrize(("setting", "drop"), [(32, 8), (5, 30), (45, 0)])
def test_a_sustaining_valve_after_a_throttle(setting, drop):
    valve = PressureSustainingValve(diameter=50, setting=setting)
    m = line(Reservoir(level=40), throttle(), valve, Reservoir(level=10))
    assert m.solve()[valve.flow] == pytest.approx(throttled(drop), rel=1e-5, abs=1e-12)


def test_a_reducing_valve_holds_its_setting_with_nothing_drawn():
    tap = Junction(demand=[0, 1])
    valve = PressureReducingValve(diameter=50, setting=20)
    result = line(Reservoir(level=90), valve, tap, timeline=Timeline.span(2)).solve()
    assert list(result[tap.pressure]) == pytest.approx([20, 20])


def test_the_head_between_shut_valves_is_no_error():
    m = line(Reservoir(level=40), throttle(open=0), throttle(open=0), Reservoir(level=10))
    result = m.solve()
    assert result["parts[0].flow"] == 0
    assert result["parts[0].outlet.head"] == pytest.approx(25, abs=1e-3)


def test_a_demand_behind_a_shut_valve_names_the_valve():
    with pytest.raises(SolveError, match=r"more would have to pass parts\[0\]"):
        line(Reservoir(level=40), throttle(open=0), Demand(daily_flow=5)).solve()


@pytest.mark.parametrize(("level", "share"), [(-3, 0), (1.25, 0.5), (5, 1), (30, 1)])
def test_a_tap_follows_wagner(level, share):
    result = line(Reservoir(level=level), Tap(demand=2)).solve()
    assert result["parts[0].flow"] == pytest.approx(2 * share, abs=1e-5)
    assert result["parts[0].shortfall"] == pytest.approx(2 - 2 * share, abs=1e-5)


@pytest.mark.parametrize(("level", "exponent", "flow"), [(40, 0.5, 2), (40, 1, 4), (-1, 0.5, 0)])
def test_an_emitter(level, exponent, flow):
    m = line(Reservoir(level=level), Emitter(rated_flow=1, emitter_exponent=exponent))
    assert m.solve()["parts[0].flow"] == pytest.approx(flow, abs=1e-6)


@pytest.mark.parametrize(
    ("curve", "speed", "lift", "flow"),
    [
        ({"flow": [6], "head": [30]}, 1, 30, 6),
        ({"flow": [6], "head": [30]}, 0.5, 7.5, 3),
        ({"flow": [6], "head": [30]}, 0, -10, 6),
        ({"flow": [6], "head": [30]}, 0, 10, 0),
        ({"flow": [0, 4, 7], "head": [50, 44, 20]}, 1, 20, 7),
        ({"flow": [0, 2, 4, 6], "head": [50, 48, 40, 20]}, 1, 30, 5),
    ],
)
def test_a_head_curve_pump(curve, speed, lift, flow):
    m = line(Reservoir(), HeadCurvePump(**curve, speed=speed), Reservoir(level=lift))
    assert m.solve()["parts[0].flow"] == pytest.approx(flow, abs=1e-6)


def by_power(kind, *data, **curve):
    pump = kind(*data, **curve, voltage=None)
    pump.power = [0, 0, 300, 0]
    return pump, 48


_VOLTS = VoltageTable(
    voltage=[24, 24, 48, 48], head=[2, 6, 2, 20], current=[2, 2.5, 4, 6], flow=[2, 0.5, 4, 1]
)
PUMPS = {
    "efficiency": lambda: by_power(EfficiencyPump, efficiency=0.4),
    "table": lambda: by_power(TablePump, SQFLEX_HELICAL),
    "curve": lambda: by_power(CurvePump, flow=[0, 2, 4], head=[20, 16, 5], power=[200, 270, 300]),
    "voltage": lambda: (VoltagePump(_VOLTS), [0, 0, 48, 0]),
    "motor": lambda: (
        MotorPump(rated_voltage=48, rated_power=300, rated_flow=4, rated_head=10),
        [0, 0, 48, 0],
    ),
}


@pytest.mark.parametrize("kind", PUMPS)
def test_pumps_in_series_and_in_parallel_also_at_rest(kind):
    def flows(rows, stages):
        m = Model(Timeline.span(4))
        made = [PUMPS[kind]() for _ in range(rows * stages)]
        m.pumps, m.supplies = [p for p, _ in made], [DCSource(voltage=v) for _, v in made]
        m.low, m.high = Reservoir(), Reservoir(level=10 * stages)
        for k, (pump, supply) in enumerate(zip(m.pumps, m.supplies, strict=True)):
            m.connect(pump.dc, supply.dc)
            m.connect(m.pumps[k - 1].outlet if k % stages else m.low.port, pump.inlet)
            if k % stages == stages - 1:
                m.connect(pump.outlet, m.high.port)
        result = m.solve()
        assert not any("stands still" in text for text in result.warnings)
        return result[m.low.flow].to_numpy()

    one = flows(1, 1)
    assert list(one > 0) == [False, False, True, False]
    assert flows(1, 2) == pytest.approx(one, rel=1e-6, abs=1e-12)
    assert flows(2, 3) == pytest.approx(2 * one, rel=1e-6, abs=1e-12)


def test_a_level_switch_and_a_clock():
    m = Model(Timeline.span(12, step="1 min"))
    m.well, m.pump = Reservoir(), HeadCurvePump(flow=[4], head=[20])
    m.tank, m.users = Tank(volume=4, height=2, elevation=19), Demand(daily_flow=24)
    m.switch = LevelSwitch(level=m.tank.level, on_below=0.5, off_above=1.5)
    m.pump.open = m.switch.on * where(clock.time_of_day < quantity(9, "h"), 1, 0)
    m.tank.stored.start = 2
    m.connect(m.well.port, m.pump.inlet)
    m.connect(m.pump.outlet, m.tank.inlet)
    m.connect(m.tank.outlet, m.users.port)
    result = m.solve()
    level = result[m.tank.level].to_numpy()[: 9 * 60]
    assert (level.min(), level.max()) == pytest.approx((0.5, 1.5), abs=0.025)
    # From mark to mark 2 m³ are drawn, at 1 m³/h.
    stops, starts = (np.flatnonzero(np.diff(result[m.switch.on]) == sign) for sign in (-1, 1))
    assert starts[0] - stops[0] == pytest.approx(120, abs=4)
    assert not result[m.pump.flow].iloc[9 * 60 :].any()


def test_a_network_is_solved_backwards_and_sized():
    pipe, tap = HazenWilliamsPipe(length=1000, diameter=80, coefficient=130), Tap(demand=36)
    m = line(Reservoir(level=25), CheckValve(diameter=100), pipe, tap)
    bore = 1000 * (10.667 * 1000 * 0.01**1.852 / (130**1.852 * 20)) ** (1 / 4.871)
    least = optimize(m, minimize=pipe.diameter, over={pipe.diameter: (40, 200)})
    assert least.objective == pytest.approx(bore, rel=1e-4)
    m.free(pipe.diameter)
    m.fix(tap.pressure, 5.001)
    assert m.solve()[pipe.diameter] == pytest.approx(bore, rel=1e-4)


def test_a_freed_input_does_not_pass_for_determined_by_a_leak():
    m = line(Reservoir(), HeadCurvePump(flow=[6], head=[30]), Reservoir(level=None))
    m.fix("parts[0].flow", 0)
    with pytest.raises(SolveError, match="not unique"):
        m.solve()


def test_many_warnings_of_one_kind_are_summed_up():
    m = line(Reservoir(level=-1), *(Junction(demand=1) for _ in range(30)))
    warnings = m.solve().warnings
    assert len(warnings) == 6
    assert warnings[-1].startswith("25 more have that warning: parts[")
