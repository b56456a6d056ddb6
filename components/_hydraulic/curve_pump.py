"""A centrifugal pump that is known by one curve, and runs at any speed up to that curve's."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    Limit,
    Param,
    Var,
    clip,
    correlation,
    maximum,
    minimum,
    quantity,
    sqrt,
    warn,
    warn_if,
    where,
)
from eqsys.components._hydraulic.ports import seepage
from eqsys.components._hydraulic.pump_curve import PumpCurve
from eqsys.components._hydraulic.pumps import Pump

_START_BAND = 0.005  # of min_speed: the flow sets in over this much below it, not in one jump


class CurvePump(Pump):
    """A three-phase pump on a variable-frequency drive, from its curve at full speed.

    `flow`, `head` and electrical `power` are lists, by default in m³/h, m and W. Flow goes with
    the speed, head with its square and power with its cube. The port `dc` stands for the three
    wires, at the voltage for which a two-core `Cable` loses what the three-core one does.
    """

    min_speed = Param(default=0.6, bounds=(0, 1), doc="share of full speed, below which it stops")
    max_flow = Param("m^3/h", bounds=(0, None), doc="at full speed; the curve's last unless given")
    voltage = Param("V", default=400, bounds=(0, None), doc="between phases, at full speed")
    power_factor = Param(default=0.8, bounds=(0, 1))
    bus_voltage = Var("V", doc="that the drive needs from its array for full speed")
    shutoff_head = Var("m", doc="at full speed; of a humped curve, its peak")
    speed = Var(doc="share of full speed that the power allows")
    curve_flow = Var("m^3/h", bounds=(0, None), doc="at the like point of the full-speed curve")
    needed_power = Var("W", nominal=100, doc="at this speed and flow")

    def __init__(self, *, flow: Any, head: Any, power: Any, **values: Any) -> None:
        self.table = PumpCurve(flow=flow, head=head, power=power)
        super().__init__(**{"max_flow": self.table.max_flow, **values})

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        table, n, q = self.table, self.speed, self.curve_flow

        @correlation("m^3/s", returns="m")
        def curve_head(flow: Any) -> Any:
            return table.head_at(3600 * flow)

        @correlation("m^3/s", returns="W")
        def curve_power(flow: Any) -> Any:
            return table.power_at(3600 * flow)

        end = quantity(table.max_flow, "m^3/h")
        started = clip(1 + (n - self.min_speed) / maximum(_START_BAND * self.min_speed, 1e-6), 0, 1)
        yield Eq(self.bus_voltage, sqrt(2) * self.voltage)
        yield Eq(self.dc.v, self.power_factor * self.bus_voltage)
        yield Eq(self.shutoff_head, quantity(max(table.head_at(0.0), table.head.max()), "m"))
        yield Eq(n, clip(self.power / curve_power(q), 1e-18, 1) ** (1 / 3))
        # One of three holds: the check valve is shut, the heads balance, or the curve has ended.
        head_deficit = (self.head - n**2 * curve_head(q)) / self.shutoff_head
        beyond = (q - minimum(self.max_flow, end)) / end
        yield Eq(maximum(minimum(q / end, head_deficit), beyond), 0)
        yield Eq(self.flow, started * n * q - seepage(self.head))
        yield Eq(self.needed_power, n**3 * curve_power(q))
        used = where(q > 1e-9 * end, started * self.needed_power, 0)
        yield Eq(self.unused_power, maximum(self.power - used, 0))

    def guesses(self) -> Iterator[Eq]:
        share = clip(self.power / quantity(self.table.power.max(), "W"), 0, 1)
        yield Eq(self.curve_flow, 0.6 * share * self.max_flow)
        yield Eq(self.flow, self.curve_flow)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        table = self.table
        yield from map(warn, table._warnings)
        at_full_speed = (self.speed >= 1) & (self.flow > 0)
        yield warn_if(
            (self.flow > 0) & (self.curve_flow >= quantity(table.max_flow * (1 - 1e-9), "m^3/h")),
            f"its curve ends at {table.head[-1]:g} m, and a head of {{head}} is beyond that end at "
            "this speed. The pump is taken as throttled to stay on its curve. Fit a valve, or "
            "choose a pump for a lower head",
        )
        yield warn_if(
            at_full_speed & (self.curve_flow < quantity(table.flow[0], "m^3/h")),
            f"its curve starts at {table.flow[0]:g} m^3/h, so a flow of {{flow}} at full speed is "
            "extrapolated and uncertain. Add the shut-off head, or choose a pump for a higher head",
        )
        yield warn_if(
            (self.head >= self.shutoff_head) & (self.flow <= 0),
            "a head of {head} is beyond its shut-off head, {shutoff_head}, so it gives no water. "
            "Choose a pump for a higher head",
        )
