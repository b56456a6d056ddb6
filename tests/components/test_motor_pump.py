"""The DC motor and the centrifugal pump, against closed forms and SciPy."""

import functools

import numpy as np
import pvlib
import pytest
from scipy.optimize import brentq

from eqsys import Component, Eq, EqsysError, Model, Param, Timeline
from eqsys.components import (
    MPPT,
    DCSource,
    EfficiencyPump,
    IsotropicSky,
    MonthlySun,
    Pipe,
    PVArray,
    Reservoir,
)
from eqsys.components._electrical.motor import DCMotor, Shaft
from eqsys.components._hydraulic.centrifugal import CentrifugalPump, MotorPump

WEIGHT = 997.05 * 9.80665 / 3600
NAMEPLATE = {"rated_voltage": 90, "rated_power": 450, "rated_flow": 3, "rated_head": 24}


class Drive(Component):
    shaft = Shaft()
    speed = Param("rpm")

    def equations(self):
        yield Eq(self.shaft.speed, self.speed)


class Brake(Component):
    shaft = Shaft()
    torque = Param("N m")

    def equations(self):
        yield Eq(self.shaft.torque, self.torque)


def lifting(pump, lift, timeline=None, pipe=False):
    m = Model(timeline)
    m.low, m.pump, m.high = Reservoir(), pump, Reservoir(level=lift)
    m.connect(m.low.port, m.pump.inlet)
    if pipe:
        m.pipe = Pipe(length=100, diameter=30)
        m.connect(m.pump.outlet, m.pipe.inlet)
    m.connect(m.pipe.outlet if pipe else m.pump.outlet, m.high.port)
    return m


def driven(speed, lift):
    m = lifting(CentrifugalPump(rated_flow=3, rated_head=24, shutoff_head=32, efficiency=0.6), lift)
    m.drive = Drive(speed=speed)
    m.connect(m.drive.shaft, m.pump.shaft)
    return m.solve()


def supplied(voltage, **changes):
    m = lifting(MotorPump(**{**NAMEPLATE, **changes}), 24)
    m.supply = DCSource(voltage=voltage)
    m.connect(m.supply.dc, m.pump.dc)
    return m.solve()


@pytest.mark.parametrize(
    ("voltage", "current", "radians"), [(24, 6, 210), (2, 4, 0), (0, 0, 0), (-12, -24, 0)]
)
def test_motor(voltage, current, radians):
    m = Model()
    m.supply, m.brake = DCSource(voltage=voltage), Brake(torque=0.5)
    m.motor = DCMotor(resistance=0.5, motor_constant=0.1, friction_torque=0.1)
    m.connect(m.supply.dc, m.motor.dc)
    m.connect(m.motor.shaft, m.brake.shaft)
    result = m.solve()
    assert result["motor.dc.i"] == pytest.approx(current)
    assert result["motor.speed"] == pytest.approx(radians * 30 / np.pi)


@pytest.mark.parametrize("n", [0.3, 1, 1.2])
def test_affinity_laws(n):
    result = driven(3000 * n, 24 * n**2)
    assert result["pump.flow"] == pytest.approx(3 * n)
    assert result["pump.shaft_power"] == pytest.approx(WEIGHT * 3 * 24 / 0.6 * n**3)


@pytest.mark.parametrize("lift", [5, 23.5, 24.5, 31])
def test_the_rated_point_is_the_most_efficient(lift):
    result = driven(3000, lift)
    assert result["pump.flow"] == pytest.approx(3 * np.sqrt((32 - lift) / 8))
    assert result["pump.hydraulic_power"] < 0.6 * result["pump.shaft_power"]


@pytest.mark.parametrize(("speed", "lift"), [(0, 10), (0, 0), (3000, 33), (1500, 8.1)])
def test_no_flow_at_rest_or_beyond_shut_off(speed, lift):
    assert driven(speed, lift)["pump.flow"] == pytest.approx(0, abs=1e-12)


def test_at_rest_it_lets_water_run_forwards():
    # Its head falls by 8 m at 3 m³/h, at any speed.
    assert driven(0, -10)["pump.flow"] == pytest.approx(3 * np.sqrt(10 / 8), rel=1e-4)


def test_meets_its_nameplate():
    result = supplied(90)
    assert (result["pump.flow"], result["pump.power"]) == pytest.approx((3, 450))
    assert result["pump.motor.speed"] == pytest.approx(3000)
    assert not result.warnings


def test_warns_above_its_rating():
    assert "above the rated" in str(supplied(100).warnings)
    (warning,) = supplied(100, max_voltage=110).warnings
    assert "overheats the motor" in warning


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"rated_power": 150}, "efficiency"), ({"shutoff_head": 20}, "shutoff_head")],
)
def test_an_impossible_nameplate(changes, message):
    with pytest.raises(EqsysError, match=message):
        supplied(90, **changes)


def by_speed(n, lift):
    """Voltage, current and flow of the nameplate's pump at a share of its rated speed."""
    q = np.sqrt(max(30 * n**2 - lift, 0) / 6)
    current = 0.5 + 4.5 * n * (n + q) / 2
    return 1.8 * current + 81 * n, current, 3 * q


@functools.cache  # a month repeats its day
def expected_flow(sun, cells, lift, tracked):
    if sun == 0:
        return 0
    cec = (0.004539, 2.635926, 5.11426, 8.102508e-10, 381.254425, 1.066023, 8.619516)
    diode = pvlib.pvsystem.calcparams_cec(sun, cells, *cec)
    peak = 2 * pvlib.pvsystem.max_power_point(*diode)["p_mp"] if tracked else None

    def surplus(n):
        v, i, _ = by_speed(n, lift)
        return peak - v * i if tracked else pvlib.pvsystem.i_from_v(v / 2, *diode) - i

    return by_speed(brentq(surplus, 0, 2), lift)[2] if surplus(0) > 0 else 0


def solar(pump, lift, tracked, pipe=False):
    m = lifting(pump, lift, Timeline.typical_days(), pipe)
    m.sun, m.sky = MonthlySun(latitude=-25, daily_irradiation=5), IsotropicSky(tilt=25)
    m.pv = PVArray("Canadian Solar Inc. CS5P-220M", series=2, irradiance=m.sky.irradiance)
    m.connect(m.sun.light, m.sky.light)
    if tracked:
        m.mppt = MPPT()
        m.connect(m.pv.dc, m.mppt.source)
    m.connect(m.mppt.load if tracked else m.pv.dc, m.pump.dc)
    return m


@pytest.mark.parametrize("tracked", [False, True])
@pytest.mark.parametrize("lift", [3, 15])
def test_every_hour_agrees_with_scipy(lift, tracked):
    result = solar(MotorPump(**NAMEPLATE), lift, tracked).solve()
    hours = zip(result["sky.irradiance"], result["pv.cell_temperature"], strict=True)
    expected = [expected_flow(sun, cells, lift, tracked) for sun, cells in hours]
    assert max(expected) > 2
    np.testing.assert_allclose(result["pump.flow"], expected, rtol=1e-6, atol=1e-9)
    idle = np.equal(expected, 0)
    np.testing.assert_allclose(result["pump.unused_power"], idle * result["pump.power"], atol=1e-9)


@pytest.mark.parametrize("lift", [-2, 15])
def test_swaps_in_and_tracking_never_yields_less(lift):
    m = solar(EfficiencyPump(efficiency=0.4), lift, tracked=True, pipe=True)
    m.replace("pump", MotorPump(**NAMEPLATE))
    direct = solar(MotorPump(**NAMEPLATE), lift, tracked=False, pipe=True).solve()
    assert (m.solve()["pump.flow"] >= direct["pump.flow"] - 1e-9).all()
    assert (direct["pump.flow"][direct["sky.irradiance"] == 0].max() < 1e-12) == (lift > 0)
