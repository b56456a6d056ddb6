"""Water is conserved in any chain of tanks, pumps and taps."""

import numpy as np
import pytest

from eqsys import Eq, Model, Timeline, clock, previous
from eqsys.components import (
    ISOFOTON_ISO160,
    MPPT,
    SQFLEX_CENTRIFUGAL,
    CheckValve,
    CurvePump,
    DCSource,
    Demand,
    EfficiencyPump,
    Emitter,
    FloatSwitchTank,
    FloatValveTank,
    HazenWilliamsPipe,
    HeadCurvePump,
    MotorPump,
    Pipe,
    PVArray,
    Supply,
    TablePump,
    Tank,
    Tap,
    VoltagePump,
    VoltageTable,
    Well,
)

HOURS = 24


def random_tank(rng, elevation):
    kind = rng.choice([Tank, Tank, FloatValveTank, FloatSwitchTank])
    height = {"height": rng.uniform(0.5, 4)} if rng.random() < 0.6 else {}
    volume = 10 ** rng.uniform(-0.5, 1.3)
    tank = kind(volume=volume, elevation=elevation, **height)
    tank.stored.start = volume * rng.choice([0, 1, rng.random()])
    return tank


def random_pump(rng, m, name):
    on = (rng.random(HOURS) < 0.6) * rng.uniform(0.6, 1, HOURS)
    kind = rng.integers(5)
    if kind == 0:
        return HeadCurvePump(flow=[rng.uniform(1, 5)], head=[25], speed=on)
    if kind == 1:
        pump = MotorPump(rated_voltage=48, rated_power=500, rated_flow=3, rated_head=25)
    elif kind == 2:
        pump = EfficiencyPump(efficiency=0.4, voltage=None, power=300 * on)
    elif kind == 3:
        pump = TablePump(SQFLEX_CENTRIFUGAL, voltage=None, power=300 * on)
    else:
        curve = {"flow": [0, 2, 4], "head": [40, 32, 10], "power": [400, 550, 600]}
        pump = CurvePump(**curve, voltage=None)
        pump.power = 600 * on
    setattr(m, name, DCSource(voltage=48 * on if kind == 1 else 48))
    return pump


def random_chain(seed):
    """The model, its tanks, the ports through which water enters, and those where it leaves."""
    rng = np.random.default_rng(seed)
    m, tanks, taps, elevation = Model(Timeline.span(HOURS)), [], [], 0.0

    def add(part):
        setattr(m, f"part{len(dir(m))}", part)
        return part

    def pump_after(port):
        name = f"dc{len(dir(m))}"
        pump = add(random_pump(rng, m, name))
        if hasattr(pump, "dc"):
            m.connect(getattr(m, name).dc, pump.dc)
        m.connect(port, pump.inlet)
        return pump.outlet

    def pipe_after(port):
        pipe = add(rng.choice([Pipe, HazenWilliamsPipe])(length=rng.uniform(20, 300), diameter=40))
        m.connect(port, pipe.inlet)
        return pipe.outlet

    def tap_at(port, height):
        flow = rng.uniform(0, 2, HOURS) * (rng.random(HOURS) < 0.7)
        is_tap = rng.random() < 0.7
        tap = (
            Tap(demand=flow, elevation=height)
            if is_tap
            else Emitter(rated_flow=0.3, elevation=height)
        )
        taps.append(add(tap))
        m.connect(port, tap.port)

    if rng.random() < 0.5:
        source = add(Supply(daily_flow=rng.uniform(0, 40)))
        port = source.port
    else:
        source = add(Well(depth=10, aquifer_loss=1))
        port = pipe_after(pump_after(source.port))
    for k in range(rng.integers(2, 5)):
        if k:
            rise = rng.choice([-1, 1]) * rng.uniform(6, 14)
            for _ in range(rng.choice([1, 1, 2]) if rise > 0 else 0):
                port = pump_after(port)
            if rise < 0 and rng.random() < 0.5:
                valve = add(CheckValve(diameter=40))
                m.connect(port, valve.inlet)
                port = valve.outlet
            port = pipe_after(port)
            if rng.random() < 0.4:
                tap_at(port, min(elevation, elevation + rise) - 3)
            elevation += rise
        tanks.append(add(random_tank(rng, elevation)))
        m.connect(port, tanks[-1].inlet)
        port = tanks[-1].outlet
    tap_at(pipe_after(port), elevation - 10)
    return m, tanks, source, taps


def imbalance(seed):
    """What is made or lost over a day, and the water that there is, in m³."""
    m, tanks, source, taps = random_chain(seed)
    result = m.solve()

    def total(flow):
        return np.broadcast_to(result[flow], HOURS).sum()

    first = tanks[0]
    # A float switch on the first tank stops its supply for a share of the step.
    share = result[first.running] if isinstance(first, FloatSwitchTank) else 1
    entered = np.broadcast_to(-result[source.port.flow] * share, HOURS).sum()
    left = sum(total(tap.flow) for tap in taps) + sum(total(tank.overflow) for tank in tanks)
    before = sum(result[tank.stored.start] for tank in tanks)
    after = sum(result[tank.stored].iloc[-1] for tank in tanks)
    for tank in tanks[1:]:
        assert type(tank) is Tank or total(tank.overflow) < 1e-9
    assert min(np.min(result[tap.flow]) for tap in taps) > -1e-9
    return before + entered - left - after, before + entered


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 100))]
)
def test_water_is_conserved_in_random_chains(seed):
    lost, water = imbalance(seed)
    assert abs(lost) <= 1e-9 * max(water, 1)


def cistern_and_header(header):
    """A cistern with 2 m³ gets 2.5 m³ more, and a pump that could lift 26 m³ draws on it."""
    m = Model(Timeline.span("12 h"))
    m.spring, m.cistern = Supply(daily_flow=5), Tank(volume=5)
    m.dc, m.pump = DCSource(voltage=48), EfficiencyPump(efficiency=0.4, voltage=None, power=300)
    m.header = header
    m.cistern.stored.start, m.header.stored.start = 2, 0
    m.connect(m.dc.dc, m.pump.dc)
    m.connect(m.spring.port, m.cistern.inlet)
    m.connect(m.cistern.outlet, m.pump.inlet)
    m.connect(m.pump.outlet, m.header.inlet)
    return m


def test_an_empty_tank_gives_no_more_than_it_gets():
    m = cistern_and_header(Tank(volume=50, elevation=20))
    m.houses = Demand(daily_flow=24)
    m.connect(m.header.outlet, m.houses.port)
    result = m.solve()
    assert result["header.delivered"].sum() == pytest.approx(4.5, abs=1e-9)
    assert result["header.shortfall"].sum() == pytest.approx(7.5, abs=1e-9)
    assert [text.partition(":")[0] for text in result.warnings] == ["cistern"]


def test_a_float_switch_leaves_the_water_in_the_tank_before_it():
    result = cistern_and_header(FloatSwitchTank(volume=1, elevation=20)).solve()
    assert result["header.stored"].iloc[-1] == pytest.approx(1)
    assert result["cistern.stored"].iloc[-1] == pytest.approx(3.5)


def test_a_tank_drains_through_a_nozzle_as_torricelli_says():
    m = Model(Timeline.span("1 h", step="5 s"))
    m.tank, m.nozzle = Tank(volume=4, height=2), Emitter(rated_flow=4, rated_pressure=2)
    m.tank.stored.start = 4
    m.connect(m.tank.outlet, m.nozzle.port)
    # At 4 m³/h when full, it is empty after 2 h, and its level goes with the time left squared.
    assert m.solve()["tank.level"].iloc[-1] == pytest.approx(2 * 0.5**2, abs=1e-3)


def test_two_tanks_come_to_one_level():
    m = Model(Timeline.span(48))
    m.a, m.b = Tank(volume=6, height=3), Tank(volume=2, height=2, elevation=0.5)
    m.pipe = HazenWilliamsPipe(length=10, diameter=50)
    m.a.stored.start, m.b.stored.start = 4, 0
    m.connect(m.a.outlet, m.pipe.inlet)
    m.connect(m.pipe.outlet, m.b.inlet)
    result = m.solve()
    # Floors of 2 and 1 m²: 2 h + (h - 0.5) = 4.
    assert [result[f"{name}.head"].iloc[-1] for name in "ab"] == pytest.approx([1.5, 1.5])


@pytest.mark.parametrize("stages", [1, 2])
def test_tracked_dc_pumps_start_in_the_dark_under_an_empty_tank(stages):
    table = VoltageTable(
        voltage=[24, 24, 48, 48], head=[2, 6, 2, 20], current=[2, 2.5, 4, 6], flow=[2, 0.5, 4, 1]
    )
    m = Model(Timeline.span(3))
    m.pumps = [VoltagePump(table) for _ in range(stages)]
    m.arrays = [PVArray(ISOFOTON_ISO160, irradiance=[0, 900, 0]) for _ in range(stages)]
    m.trackers = [MPPT() for _ in range(stages)]
    m.well, m.tank, m.tap = Well(depth=2), Tank(volume=9, height=2, elevation=5), Tap(demand=0.5)
    m.tank.stored.start, port = 0, m.well.port
    for pump, array, tracker in zip(m.pumps, m.arrays, m.trackers, strict=True):
        m.connect(array.dc, tracker.source)
        m.connect(tracker.load, pump.dc)
        m.connect(port, pump.inlet)
        port = pump.outlet
    m.connect(port, m.tank.inlet)
    m.connect(m.tank.outlet, m.tap.port)
    result = m.solve()
    assert list(result["tap.flow"]) == pytest.approx([0, 0.5, 0.5])
    assert result["well.flow"].sum() == pytest.approx(1 + result["tank.stored"].iloc[-1])


def test_a_tank_of_ones_own_needs_no_new_equations():
    class Bottomless(Tank):
        def equations(self):
            yield from (Eq(port.head, self.elevation) for port in (self.inlet, self.outlet))
            yield from self.inlet_equations()
            yield Eq(self.stored, previous(self.stored) + self.inflow * clock.step)
            yield from (Eq(flow, 0) for flow in (self.overflow, self.shortfall, self.delivered))

    m = Model(Timeline.span(24))
    m.spring, m.tank = Supply(daily_flow=5), Bottomless(volume=1)
    m.tank.stored.start = 0
    m.connect(m.spring.port, m.tank.inlet)
    assert m.solve()["tank.stored"].iloc[-1] == pytest.approx(5)
