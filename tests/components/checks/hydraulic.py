"""Cases for the checks on pipes, tanks, pumps and water turbines."""

import tempfile
from pathlib import Path

from eqsys import Eq, quantity
from eqsys import components as c
from tests.components.checks.case import error, model, warning, zeros


def _between(part, rise):
    return model(
        "low.port part.inlet",
        "part.outlet high.port",
        low=c.Reservoir(),
        part=part,
        high=c.Reservoir(level=rise),
    )


def _driven(pump, head, voltage):
    m = _between(pump, head)
    m.supply = c.DCSource(voltage=voltage)
    m.connect(m.supply.dc, m.part.dc)
    return m


def pipe(**values):
    return _between(c.Pipe(**{"length": 100, "diameter": 50} | values), -5)


def tank(start):
    return model(tank=c.Tank(volume=10, **{"stored.start": start}), hours=2)


def turbine(head=20, **values):
    return _between(c.WaterTurbine(efficiency=0.7, flow=10, **values), -head)


def gauge(**values):
    return model(
        gauge=c.PressureBoundary(**{"gauge_pressure": 1, "diameter": 50, "flow": 5} | values)
    )


class _StraightPump(c.Pump):
    """A user's own pump, whose flow takes no account of the head."""

    def equations(self):
        yield from super().equations()
        yield Eq(self.dc.i, quantity(2, "A"))
        yield Eq(self.flow, self.power * quantity(0.02, "m^3/h/W"))
        yield Eq(self.unused_power, 0)


def own_pump(head):
    return _driven(_StraightPump(), head, 24)


def efficiency_pump(head):
    return _between(c.EfficiencyPump(efficiency=0.4, power=100), head)


def shaft_pump(head=10, **values):
    drive = {"shaft.speed": 1500, "shaft.torque": 1}
    return _between(c.ShaftPump(**{"efficiency": 0.6} | drive | values), head)


def centrifugal(head=10, **values):
    rating = {"rated_flow": 5, "rated_head": 20, "efficiency": 0.6, "shaft.speed": 3000}
    return _between(c.CentrifugalPump(**rating | values), head)


def motor_pump(voltage):
    pump = c.MotorPump(rated_voltage=24, rated_power=300, rated_flow=2, rated_head=20)
    return _driven(pump, 20, voltage)


def table_pump(head=10, power=250, powers=(200, 250, 300), **values):
    table = c.PumpTable(
        head=[10] * len(powers), flow=[2, 2.5, 3, 2, 3][: len(powers)], power=powers
    )
    return _between(c.TablePump(table, power=power, **values), head)


def voltage_pump(head=10, voltage=24, middle=0.5, **values):
    """`middle` is the flow at half the shut-off head, as a share of the largest."""
    table = c.VoltageTable(
        voltage=[12, 12, 12, 24, 24, 24],
        head=[5, 10, 15, 5, 20, 35],
        current=[4, 4, 4, 8, 8, 8],
        flow=[0.5, 0.5 * middle, 0, 1, middle, 0],
    )
    return _driven(c.VoltagePump(table, **values), head, voltage)


def _read(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pump.csv")
        path.write_text(text)
        return c.read_pump(path)


def daily_flows_by_power():
    rows = "head [m],flow [m^3/day],power [W]\n10,48,200\n10,60,250\n10,72,300\n"
    m = _between(_read(rows), 10)
    m.fix("part.power", 250)
    return m


def daily_flows_by_voltage():
    rows = "12,5,4,12\n12,15,4,0\n24,5,8,24\n24,35,8,0\n"
    return _driven(_read("voltage [V],head [m],current [A],flow [m^3/day]\n" + rows), 10, 24)


_RATINGS = "rated_speed", "rated_flow", "rated_head", "efficiency"
_DOWNHILL = "the head is -2 m; the pump is taken to work against 0.1 m"

CASES = [
    *zeros(pipe, "diameter"),
    *zeros(pipe, "density", "viscosity", phrase="density and viscosity must be above 0"),
    warning("roughness 5 mm is over 5 % of diameter 50 mm", pipe, roughness=5),
    error("it starts with 12 m^3, more than its volume 10 m^3", tank, start=12),
    *zeros(turbine, "speed"),
    error("the net head is -5 m, so it would have to pump", turbine, head=-5),
    *zeros(gauge, "diameter", "density", phrase="diameter and density must be above 0"),
    error("gauge_pressure of -2 bar is below a vacuum", gauge, gauge_pressure=-2),
    warning("from only 48 W, which no pump can", own_pump, head=30),
    warning(_DOWNHILL, efficiency_pump, head=-2),
    *zeros(shaft_pump, "efficiency", "density", phrase="efficiency and density must be above 0"),
    warning(_DOWNHILL, shaft_pump, head=-2),
    *zeros(centrifugal, *_RATINGS, phrase="rated_head and efficiency must be above 0"),
    error("shutoff_head, 15 m, must be above rated_head, 20 m", centrifugal, shutoff_head=15),
    warning("it is driven although the head is -2 m", centrifugal, head=-2),
    warning("30 V is above the rated 24 V", motor_pump, voltage=30),
    warning("over 15 % above the rated 300 W", motor_pump, voltage=30),
    warning("a head of 12 m is extrapolated", table_pump, head=12),
    warning("a flow of 4 m^3/h is extrapolated", table_pump, power=400, max_flow=5),
    warning("a flow of 1 m^3/h is extrapolated", table_pump, power=100),
    warning("the fit misses the table's power", table_pump, powers=(170, 250, 300, 230, 300)),
    warning("a head of 2 m is extrapolated", voltage_pump, head=2),
    warning("running at 5 V is extrapolated", voltage_pump, head=1, voltage=5, min_voltage=4),
    warning("30 V is above the rated 24 V", voltage_pump, voltage=30),
    warning("a head of 40 m is beyond its shut-off head, 35 m", voltage_pump, head=40),
    warning("the table is coarse", voltage_pump, middle=0.9),
    warning("a steady flow for 24 hours", daily_flows_by_power),
    warning("a steady flow for 24 hours", daily_flows_by_voltage),
]
