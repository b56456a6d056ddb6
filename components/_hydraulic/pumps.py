"""Variable-speed electric pumps, which turn whatever power they are given into flow."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    InputError,
    Limit,
    Param,
    Var,
    clip,
    correlation,
    maximum,
    minimum,
    quantity,
    rating,
    warn,
    warn_if,
    where,
)
from eqsys.components._constants import GRAVITY, WATER_DENSITY
from eqsys.components._electrical.ports import DCPort
from eqsys.components._hydraulic.ports import Conduit, seepage
from eqsys.components._hydraulic.pump_table import PumpTable

# A pump works against at least this head, so that no power gives no flow, even downhill.
MIN_HEAD = quantity(0.1, "m")

_ABOVE_BOILING = quantity(10, "m")  # the atmosphere at sea level, less water's vapour at 25 °C

# No single pump lifts more. One that is known by its efficiency stalls at twice this.
MAX_HEAD = quantity(1000, "m")

# How far past a table's edge a pump may run with no warning, as a share of the edge's value. With
# the outer rows of makers' tables left out, the flow was off by up to 3 % of the table's largest
# at 10 % above the flows or heads. Below the lowest head the error grows faster.
MARGIN_ABOVE, MARGIN_BELOW = 0.10, 0.05


def low_head_warning(running: Any, head: Any) -> Limit:
    return warn_if(
        running & (head < MIN_HEAD),
        "the head is {head}; the pump is taken to work against 0.1 m, so its flow is unreliable. "
        "Check the levels: the water may need no pump",
    )


def high_head_warning(running: Any, head: Any) -> Limit:
    return warn_if(
        running & (head > MAX_HEAD),
        "the head is {head}, which no pump of this kind gives. Its power has too little water to "
        "work on. Check the power and the flow, or use a pump that is known by its curve",
    )


def overvoltage_warning(voltage: Any, rated: Any) -> Limit:
    return rating(
        voltage <= rated * (1 + 1e-4),
        "{voltage} is above the rated {max_voltage}, which can damage the motor. Lower the supply "
        "voltage, as with fewer modules in series, or limit it with a LimitedMPPT",
        voltage=voltage,
    )


def head_warning(running: Any, head: Any, lowest: float, highest: float) -> Limit:
    """For a table that covers the heads from `lowest` to `highest`, in m."""
    low = quantity(lowest * (1 - MARGIN_BELOW) - 1e-6, "m")
    high = quantity(highest * (1 + MARGIN_ABOVE), "m")
    return warn_if(
        running & ((head < low) | (head > high)),
        f"the table covers {lowest:g} to {highest:g} m, so a head of {{head}} is extrapolated and "
        "the flow is uncertain. Add rows near that head, or choose a pump made for it",
    )


def idle_warning(flow: Any, head: Any) -> Limit:
    return warn_if(
        (flow <= 0) & (head < -MIN_HEAD),
        "it stands still with its inlet {fall} above its outlet, and is taken to let nothing "
        "through. Most pumps then let water run. Model that with a CheckValve beside it",
        fall=(-head, "m"),
    )


class Lift(Conduit):
    """Base of all pumps, which warns of cavitation. A pump with no `elevation` is submerged."""

    elevation = Param("m", default=-10_000, doc="of its inlet; unless given, deep under water")
    npsh_required = Param("m", default=3, bounds=(0, None), doc="suction head that it needs")

    def limits(self) -> Iterator[Limit]:
        available = self.inlet.head - self.elevation + _ABOVE_BOILING
        yield rating(
            (available >= self.npsh_required) | (self.flow <= quantity(1e-6, "L/h")),
            "it has {available} of net suction head and needs {npsh_required}, so it cavitates "
            "and gives less than this. Set it lower, or widen the pipe before it",
            available=(available, "m"),
        )


class Pump(Lift):
    """Base of electric pumps with a check valve.

    A subclass adds three equations: one for the voltage or current at `dc`, its curve between
    `power`, `head` and `flow`, and one for `unused_power`.
    """

    dc = DCPort()
    flow = Var("m^3/h", bounds=(0, None), doc="from inlet to outlet")
    head = Var("m", nominal=10, doc="head at the outlet less head at the inlet")
    density = Param("kg/m^3", default=WATER_DENSITY, bounds=(0, None))
    power = Var("W", nominal=100, doc="electrical power supplied")
    hydraulic_power = Var("W", nominal=100, doc="power given to the water")
    unused_power = Var("W", nominal=100, doc="power below cut-in or beyond the pump's limit")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.head, self.outlet.head - self.inlet.head)
        yield Eq(self.power, self.dc.v * self.dc.i)
        yield Eq(self.hydraulic_power, self.density * GRAVITY * self.flow * self.head)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield idle_warning(self.flow, self.head)
        yield warn_if(
            self.hydraulic_power > maximum(self.power, 0) + quantity(1e-3, "W"),
            "it gives the water {hydraulic_power} from only {power}, which no pump can. Check its "
            "curve and the units",
        )

    def _lifting_power(self) -> Any:
        return self.density * GRAVITY * self.flow * maximum(self.head, MIN_HEAD)


class EfficiencyPump(Pump):
    """A pump with one wire-to-water efficiency at every head and flow."""

    efficiency = Param(bounds=(0, 1), doc="wire to water")
    voltage = Param("V", default=48, bounds=(0, None), doc="at which it takes its power")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.dc.v, self.voltage)
        used = clip(2 - self.head / MAX_HEAD, 0, 1) * maximum(self.power, 0)
        lifted = self.density * GRAVITY * (self.flow + seepage(self.head))
        yield Eq(self.efficiency * used, lifted * maximum(self.head, MIN_HEAD))
        yield Eq(self.unused_power, maximum(self.power, 0) - used)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, self.efficiency * self.power / (self.density * GRAVITY * self.head))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield low_head_warning(self.flow > 0, self.head)
        yield high_head_warning(self.power > 0, self.head)


class TablePump(Pump):
    """A pump whose power follows a `PumpTable`. Below the power for zero flow it stands still.

    Above the table's highest head, it keeps the efficiency that it has at that head. Below the
    lowest head, it needs the same power as at that head. Its efficiency is never more than 1.2
    times the best in the table. The table's outermost points are taken as its curve at full speed,
    and it never passes that curve or `max_power`.

    It warns of a flow or head over 10 % above the table, of a head over 5 % below it, and of a flow
    that is below it by over a quarter of the table's range.
    """

    max_flow = Param("m^3/h", bounds=(0, None), doc="power beyond this flow is left unused")
    max_power = Param("W", bounds=(0, None), nominal=100, doc="that it takes")
    voltage = Param("V", default=48, bounds=(0, None), doc="at which it takes its power")
    needed_power = Var("W", nominal=100, doc="for this flow and head; at rest, the cut-in power")
    shutoff_head = Var("m", doc="the table's highest head, if the flow is 0 there; else 0")

    def __init__(self, table: PumpTable, **values: Any) -> None:
        if not isinstance(table, PumpTable):
            raise InputError(f"TablePump takes a PumpTable(head=, flow=, power=), not {table!r}.")
        self.table = table
        # A pump that is said to give more than its table takes more too, by the affinity laws.
        faster = maximum(self.max_flow / quantity(table.flow.max(), "m^3/h"), 1)
        self.max_power.default_to(table.max_power, quantity(table.power.max(), "W") * faster**3)
        super().__init__(**{"max_flow": table.max_flow, **values})

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        table = self.table
        top_flow, top_power = quantity(table.flow.max(), "m^3/h"), quantity(table.power.max(), "W")
        head = self.head / quantity(table.head.max(), "m")
        fitted = table._power(
            self.flow / top_flow, clip(head, table.head.min() / table.head.max(), 1)
        )
        shuts_off = bool(table.flow[table.head.argmax()] == 0)
        yield Eq(self.shutoff_head, quantity(table.head.max() * shuts_off, "m"))
        best_efficiency = min(1.2 * table._efficiency.max(), 0.99)
        yield Eq(self.dc.v, self.voltage)
        yield Eq(
            self.needed_power,
            maximum(
                fitted * maximum(head, 1) * quantity(1, "W"),
                self._lifting_power() / best_efficiency,
            ),
        )

        @correlation("m")
        def full_speed_share(head: Any) -> Any:
            return table._full_speed_flow(head)

        most = minimum(
            self.max_flow, maximum(self.max_flow, top_flow) * full_speed_share(self.head)
        )
        taken = minimum(self.power, self.max_power)
        # One of three holds: the pump is at rest, the power balances, or the flow is at its limit.
        power_deficit = (self.needed_power - taken) / top_power
        flow = self.flow + seepage(self.head)
        yield Eq(maximum(minimum(flow / top_flow, power_deficit), (flow - most) / top_flow), 0)
        running = self.flow > 1e-12 * top_flow
        used = where(self.flow < most * (1 - 1e-9), taken, self.needed_power)
        yield Eq(self.unused_power, maximum(self.power - where(running, used, 0), 0))

    def guesses(self) -> Iterator[Eq]:
        share = self.power / quantity(self.table.power.max(), "W")
        yield Eq(self.flow, self.max_flow * minimum(share, 1))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        table, flows = self.table, self.table.flow
        yield from map(warn, table._warnings)
        yield head_warning(self.power > 0, self.head, table.head.min(), table.head.max())
        if (error := table.fit_error / table.power.mean()) > 0.05:
            yield warn(
                f"the fit misses the table's power by {table.fit_error:.3g} W (rms), "
                f"{100 * error:.0f} % of its mean, so the flows are uncertain. Check the table for "
                "slips, or keep only the rows near your head"
            )
        # Every start passes through small flows, so allow a quarter of the range below the table.
        low = quantity(max(flows.min() - 0.25 * (flows.max() - flows.min()), 0), "m^3/h")
        high = quantity(flows.max() * (1 + MARGIN_ABOVE), "m^3/h")
        covered = f"the table covers {flows.min():g} to {flows.max():g} m^3/h"
        yield warn_if(
            self.flow > high,
            covered + ", so a flow of {flow} is extrapolated and may be too high. Add rows at "
            "higher flows, or lower max_flow",
        )
        yield warn_if(
            (self.flow > 0) & (self.flow < low),
            covered + ", so a flow of {flow} is extrapolated and uncertain. Add rows at lower "
            "flows, or give the pump more power",
        )
