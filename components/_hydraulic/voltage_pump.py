"""A DC pump whose speed follows its voltage."""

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
    warn,
    warn_if,
    where,
)
from eqsys.components._constants import GRAVITY
from eqsys.components._hydraulic.ports import seepage
from eqsys.components._hydraulic.pumps import MIN_HEAD, Pump, head_warning, overvoltage_warning
from eqsys.components._hydraulic.voltage_table import VoltageTable

_START_BAND = 0.02  # of min_voltage: the flow sets in over this much below it, not in one jump
_FURTHEST = 0.5  # of the table's lowest voltage: how far its extension has been tested


class VoltagePump(Pump):
    """A pump whose current and flow follow a `VoltageTable`. It can be wired straight to an array.

    Below the table's voltages, head, current and flow follow the power laws of its two lowest
    curves, down to `min_voltage`, where the pump stands still. Above them it gives the flow of the
    highest voltage. It warns of a head over 10 % above the table or 5 % below it.
    """

    min_voltage = Param(
        "V", bounds=(0, None), doc="to start; unless given, 40 % of the table's highest"
    )
    max_voltage = Param("V", bounds=(0, None), doc="rating; unless given, the table's highest")
    shutoff_head = Var("m", doc="at the table's highest voltage; 0 if it does not tell")
    voltage = Var("V", bounds=(0, None), nominal=24)

    def __init__(self, table: VoltageTable, **values: Any) -> None:
        if not isinstance(table, VoltageTable):
            raise InputError(f"VoltagePump takes a VoltageTable, not {table!r}.")
        self.table = table
        lowest, highest = table.voltage.min(), table.voltage.max()
        start = min(max(0.4 * highest, _FURTHEST * lowest), lowest)
        super().__init__(**{"min_voltage": start, "max_voltage": highest, **values})

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        table, v = self.table, self.voltage

        @correlation("V", "m", returns="A")
        def table_current(voltage: Any, head: Any) -> Any:
            return table._interpolate(voltage, head, 1)

        @correlation("V", "m", returns="m^3/s")
        def table_flow(voltage: Any, head: Any) -> Any:
            return maximum(table._interpolate(voltage, head, 2), 0) / 3600

        started = clip(1 + (v / self.min_voltage - 1) / _START_BAND, 0, 1)
        lowest, highest = (quantity(x, "V") for x in (table.voltage.min(), table.voltage.max()))
        of_head, of_current, of_flow = table._exponents()
        # A motor that stands still, or is above the table, is taken as a resistance.
        turning = clip(v, clip(self.min_voltage, 0.01 * lowest, lowest), highest)
        ratio = minimum(turning / lowest, 1)
        like_head = self.head / ratio**of_head
        flow = ratio**of_flow * table_flow(v, like_head)
        max_flow = 0.99 * self.power / (self.density * GRAVITY * maximum(self.head, MIN_HEAD))
        yield Eq(self.dc.v, v)
        yield Eq(self.dc.i, ratio**of_current * table_current(v, like_head) * v / turning)
        yield Eq(self.shutoff_head, quantity(table._top_heads.max() * table._shuts_off, "m"))
        yield Eq(self.flow, started * minimum(flow, max_flow) - seepage(self.head))
        yield Eq(self.unused_power, where(self.flow > 0, 0, self.power))

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.voltage, quantity(self.table.voltage.mean(), "V"))
        speed = clip(2 * self.voltage / self.min_voltage - 1, 0, 1)
        yield Eq(self.flow, speed * quantity(self.table.flow.mean(), "m^3/h"))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        table, running = self.table, self.flow > 0
        yield from map(warn, table._warnings)
        # A curve that ends at its shut-off head leaves nothing to extrapolate above it.
        highest = table.head.max() if table._shuts_off else table._top_heads.min()
        yield head_warning(running, self.head, table.head.min(), highest)
        lowest = table.voltage.min()
        yield warn_if(
            running & (self.voltage < quantity(lowest * _FURTHEST * (1 - _START_BAND), "V")),
            f"the table starts at {lowest:g} V, so running at {{voltage}} is extrapolated and the "
            f"flow is uncertain. Add a curve at a lower voltage, or raise min_voltage",
        )
        yield overvoltage_warning(self.voltage, self.max_voltage)
        yield warn_if(
            (self.head >= quantity(table.head.max(), "m")) & (self.flow <= 0),
            f"a head of {{head}} is beyond its shut-off head, {table.head.max():g} m, so it gives "
            "no water. Choose a pump for a higher head",
        )
        if table.fit_error > 0.1 * table.flow.max():
            yield warn(
                f"the table is coarse: flows may be off by {table.fit_error:.2g} m^3/h. Add rows "
                "at heads in between"
            )
