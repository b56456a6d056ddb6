"""Cases for the checks on taps, valves, tanks in chains and networks from files."""

import tempfile
from pathlib import Path

from eqsys import Eq
from eqsys import components as c
from tests.components.checks.case import error, model, warning
from tests.components.checks.hydraulic import _between, _driven, shaft_pump


def fed(kind, level=30, **values):
    return model(
        "top.port part.port", top=c.Reservoir(level=level), part=getattr(c, kind)(**values)
    )


def valve(**values):
    return _between(c.ThrottleValve(**{"diameter": 50, "fittings": 5} | values), -5)


def head_curve(head, **values):
    return _between(c.HeadCurvePump(flow=[5], head=[30], **values), head)


def blocked_pump():
    pump = c.EfficiencyPump(efficiency=1, power="50 kW")
    wires = "low.port pump.inlet", "pump.outlet tap.port"
    return model(*wires, low=c.Reservoir(), pump=pump, tap=c.Demand(daily_flow=1))


def idle_pump():
    return _driven(c.EfficiencyPump(efficiency=0.4, voltage=None, power=0), -5, 48)


def idle_shaft_pump():
    return shaft_pump(-5, **{"shaft.torque": 0})


def drained(user, kind="Tank", **values):
    tank = getattr(c, kind)(**{"volume": 1, "elevation": 9, "stored.start": 0} | values)
    return model("tank.outlet user.port", tank=tank, user=getattr(c, user)(demand=1), hours=2)


class _HalfOpenTank(c.Tank):
    def inlet_equations(self):
        yield Eq(self.running, 0.5)
        yield Eq(self.inflow, self.running * self.inlet.flow)


def own_tank_after_a_tank():
    return model(
        "high.outlet pipe.inlet",
        "pipe.outlet low.inlet",
        high=c.Tank(volume=50, elevation=5, **{"stored.start": 50}),
        pipe=c.Pipe(length=100, diameter=25),
        low=_HalfOpenTank(volume=50, **{"stored.start": 0}),
        hours=2,
    )


def switch(**values):
    return model(switch=c.LevelSwitch(**{"on_below": 1, "off_above": 2} | values), hours=2)


def network(text, hours=0, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "net.inp")
        path.write_text("[OPTIONS]\nUNITS CMH\n[JUNCTIONS]\nJ 0 10\n" + text)
        return c.read_network(path, hours, **options)


_PIPE = "[RESERVOIRS]\nR 30\n[PIPES]\nP R J 100 100 120\n"


def empty_at_an_instant():
    return network("[TANKS]\nT 20 0 0 3 5\n[PIPES]\nP T J 100 100 120\n")


def stalled_power_pump():
    return network("[RESERVOIRS]\nR 0\n[PUMPS]\nP R J POWER 50\n")


def switched_by_pressure():
    return network(_PIPE + "Q R J 100 100 120\n[CONTROLS]\nLINK Q CLOSED IF NODE J ABOVE 20\n")


def switched_late():
    tank = "[TANKS]\nT 20 1 0 5 5\n[CONTROLS]\nLINK P CLOSED IF NODE T ABOVE 1.5\n"
    return network(_PIPE + "Q J T 100 100 120\n" + tank, 2, step=1)


def held_open():
    m = network(_PIPE + "[JUNCTIONS]\nK 0 1\n[VALVES]\nV J K 50 PRV 9\n[STATUS]\nV OPEN\n")
    m.links["V"].setting = 5
    return m


def with_quality():
    return network(_PIPE + "[OPTIONS]\nQUALITY AGE\n")


CASES = [
    warning("would be -5 m at an elevation of 0 m", fed, kind="Demand", level=-5, daily_flow=1),
    warning("is -2 m, and it needs 0 m", fed, kind="Junction", elevation=32, demand=1),
    warning("is 3 m, and it needs 5 m", fed, kind="Tap", elevation=27, demand=1),
    warning("would be -15 m, and water boils", fed, kind="Junction", elevation=45),
    warning(
        "is 7.82 bar, above the pipe's class, 6 bar", fed, kind="Junction", level=80, pipe_class=6
    ),
    error("must be above dry_pressure", fed, kind="Tap", demand=1, dry_pressure=6),
    warning("its emitter sucks in air", fed, kind="Emitter", level=-1, rated_flow=1),
    error("diameter must be above 0", valve, diameter=0),
    error("open is 0.5, and must be 0 or 1", valve, open=0.5),
    warning("has 2 m of net suction head and needs 3 m", head_curve, head=30, elevation=8),
    warning("beyond the end of its curve", head_curve, head=-5),
    warning("against 50 m it gives no water", head_curve, head=50),
    warning("which no pump of this kind gives", blocked_pump),
    warning("which no pump of this kind gives", shaft_pump, head=1500),
    warning("which no pump of this kind gives", stalled_power_pump),
    warning("stands still with its inlet 5 m above", idle_pump),
    warning("stands still with its inlet 5 m above", idle_shaft_pump),
    warning("1 m^3/h of what is drawn from it does not exist", drained, user="Junction"),
    warning("passes on only what it gets", drained, user="Tap"),
    error("volume must be above 0", drained, user="Junction", kind="FloatValveTank", volume=0),
    warning("and the rest is lost", own_tank_after_a_tank),
    error("must be above on_below", switch, level=1, off_above=0.5),
    warning("is 1 m past its mark", switch, level=3),
    warning("the fixed demands around it have no other source", empty_at_an_instant),
    error("would switch link Q at once", switched_by_pressure),
    warning("in a step, so levels may be off", switched_late),
    warning("so its setting has no effect", held_open),
    warning("asks for water quality", with_quality),
]
