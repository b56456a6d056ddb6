"""A centrifugal pump by the affinity laws, alone and with its motor."""

from collections.abc import Iterator
from typing import Any

from eqsys import (
    Eq,
    Limit,
    Param,
    Var,
    clip,
    maximum,
    minimum,
    quantity,
    rating,
    require,
    warn_if,
    where,
)
from eqsys.components._constants import GRAVITY, WATER_DENSITY
from eqsys.components._electrical.motor import DCMotor, Shaft
from eqsys.components._hydraulic.ports import seepage
from eqsys.components._hydraulic.pumps import Lift, Pump, overvoltage_warning

_OVERLOAD = 1.15  # of the rated power, that a motor is assumed to bear
_CRACKING = quantity(1, "mm")  # the fall that opens the check valve of a pump at rest


class CentrifugalPump(Lift):
    """A pump with a check valve, whose flow goes with speed, and head with speed squared.

    At one speed the head falls with the square of the flow, and the torque is linear in the flow,
    with the slope that makes the rated point the most efficient. At rest, the same curve lets
    water run forwards.
    """

    shaft = Shaft()
    rated_speed = Param("rpm", default=3000, bounds=(0, None))
    rated_flow = Param("m^3/h", bounds=(0, None))
    rated_head = Param("m", bounds=(0, None), nominal=10)
    shutoff_head = Param("m", default=1.25 * rated_head, bounds=(0, None), doc="at rated speed")
    efficiency = Param(bounds=(0, 1), doc="shaft to water, at the rated point")
    density = Param("kg/m^3", default=WATER_DENSITY, bounds=(0, None))
    flow = Var("m^3/h", bounds=(0, None), doc="from inlet to outlet")
    head = Var("m", nominal=10, doc="head at the outlet less head at the inlet")
    shaft_power = Var("W", nominal=100, doc="taken from the shaft")
    hydraulic_power = Var("W", nominal=100, doc="power given to the water")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        n, q = maximum(self.shaft.speed, 0) / self.rated_speed, self.flow / self.rated_flow
        weight, droop = self.density * GRAVITY, self.shutoff_head / self.rated_head - 1
        rated_power = weight * self.rated_flow * self.rated_head / self.efficiency
        head_ratio = (1 + droop) * n**2 - droop * q * abs(q)
        yield Eq(self.head, self.outlet.head - self.inlet.head)
        # Either the check valve is shut, or the pump gives the head that it works against.
        against = self.head + clip(_CRACKING - self.head, 0, _CRACKING)
        shut = q + seepage(self.head) / self.rated_flow
        yield Eq(minimum(shut, against / self.rated_head - head_ratio), 0)
        yield Eq(self.shaft.torque, rated_power / self.rated_speed * n * (q + 2 * droop * (n - q)))
        yield Eq(self.shaft_power, self.shaft.torque * self.shaft.speed)
        yield Eq(self.hydraulic_power, weight * self.flow * self.head)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, self.rated_flow)
        yield Eq(self.shaft.speed, self.rated_speed)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield require(
            self.rated_speed * self.rated_flow * self.rated_head * self.efficiency > 0,
            "rated_speed, rated_flow, rated_head and efficiency must be above 0",
        )
        yield require(
            self.shutoff_head > self.rated_head,
            "shutoff_head, {shutoff_head}, must be above rated_head, {rated_head}",
        )
        yield warn_if(
            (self.head < 0) & (self.shaft_power > quantity(1e-3, "W")),
            "it is driven although the head is {head}, which is beyond the end of its curve, so "
            "its flow is uncertain. Check the levels: the water may need no pump",
        )


class MotorPump(Pump):
    """A `DCMotor` on a `CentrifugalPump`, which together meet the nameplate's rated point.

    Unless given, the armature drops a tenth of the rated voltage, and friction takes a tenth of
    the rated current. Both are assumptions. The other losses are the pump's.
    """

    rated_voltage = Param("V", bounds=(0, None), nominal=24)
    rated_power = Param("W", bounds=(0, None), nominal=100, doc="electrical")
    rated_flow = Param("m^3/h", bounds=(0, None))
    rated_head = Param("m", bounds=(0, None), nominal=10)
    rated_speed = Param("rpm", default=3000, bounds=(0, None))
    shutoff_head = Param("m", default=1.25 * rated_head, bounds=(0, None), doc="at rated speed")
    resistance = Param(
        "ohm", default=0.1 * rated_voltage**2 / rated_power, bounds=(0, None), doc="of the armature"
    )
    starting_current = Param(
        "A", default=0.1 * rated_power / rated_voltage, bounds=(0, None), doc="taken by friction"
    )
    max_voltage = Param("V", bounds=(0, None), doc="rating; rated_voltage unless given")
    terminal_voltage = Var("V", bounds=(0, None), nominal=24)

    def __init__(self, **values: Any) -> None:
        current = self.rated_power / self.rated_voltage
        k = (self.rated_voltage - self.resistance * current) / self.rated_speed
        shaft_power = k * (current - self.starting_current) * self.rated_speed
        self.motor = DCMotor(
            resistance=self.resistance, motor_constant=k, friction_torque=k * self.starting_current
        )
        self.impeller = CentrifugalPump(
            rated_speed=self.rated_speed,
            rated_flow=self.rated_flow,
            rated_head=self.rated_head,
            shutoff_head=self.shutoff_head,
            density=self.density,
            efficiency=self.density * GRAVITY * self.rated_flow * self.rated_head / shaft_power,
        )
        super().__init__(**{"max_voltage": self.rated_voltage, **values})

    def connections(self) -> Iterator[tuple[Any, ...]]:
        yield self.dc, self.motor.dc
        yield self.motor.shaft, self.impeller.shaft
        yield self.inlet, self.impeller.inlet
        yield self.impeller.outlet, self.outlet

    def equations(self) -> Iterator[Eq]:
        # The parts hold the balances, so those of `Pump` are left out.
        yield Eq(self.terminal_voltage, self.dc.v)
        yield Eq(self.power, self.motor.power)
        yield Eq(self.flow, self.impeller.flow)
        yield Eq(self.head, self.impeller.head)
        yield Eq(self.hydraulic_power, self.impeller.hydraulic_power)
        yield Eq(self.unused_power, where(self.flow > 1e-9 * self.rated_flow, 0, self.power))

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.terminal_voltage, self.rated_voltage)
        yield Eq(self.motor.dc.i, self.rated_power / self.rated_voltage)

    def limits(self) -> Iterator[Limit]:
        yield from Lift.limits(self)
        yield overvoltage_warning(self.terminal_voltage, self.max_voltage)
        yield rating(
            self.power <= _OVERLOAD * self.rated_power,
            "it takes {power}, over 15 % above the rated {rated_power}, which overheats the motor. "
            "Throttle it, or choose a pump for a lower head",
        )
