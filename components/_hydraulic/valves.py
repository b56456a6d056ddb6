"""Valves in a water main. Each state, such as shut or regulating, is a branch of one equation."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, leak, maximum, minimum, pi, quantity, require, where
from eqsys.components._constants import GRAVITY
from eqsys.components._hydraulic.ports import METRE, Conduit, seepage, signed_power

USUAL_VELOCITY = quantity(1, "m/s")
CREEPING = 3e-3  # of the usual velocity: below it a loss is linear in the flow


class Bore(Conduit):
    """Base of pipes and valves whose loss grows with the velocity in a round bore."""

    diameter = Param("mm", bounds=(0, None), guess=50, doc="bore")
    fittings = Param(default=0, bounds=(0, None), doc="sum of the loss coefficients K")
    flow = Var("m^3/h", nominal=100, doc="from inlet to outlet")
    velocity = Var("m/s", doc="mean, from inlet to outlet")
    head_loss = Var("m", doc="head at the inlet less head at the outlet")

    _gravity = GRAVITY

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.velocity, self.flow / self._area())
        yield Eq(self.head_loss, self._drop())
        yield Eq(self._imbalance(), 0)

    def _area(self) -> Any:
        return pi * self.diameter**2 / 4

    def _drop(self) -> Any:
        return self.inlet.head - self.outlet.head

    def _pace(self) -> Any:
        return self.flow / (self._area() * USUAL_VELOCITY)

    def _velocity_head(self) -> Any:
        return signed_power(self._pace(), 2, CREEPING) * USUAL_VELOCITY**2 / (2 * self._gravity)

    def _loss(self) -> Any:
        return self.fittings * self._velocity_head()

    def _imbalance(self) -> Any:
        """A head that is 0 in the solution, and rises with the flow."""
        return self._loss() - self._drop()

    def _flow_above(self, flow: Any, drop: Any = None) -> Any:
        """The imbalance while it holds the flow at a value, against `drop` or else its own."""
        excess = self.flow - flow - seepage(self._drop() if drop is None else drop)
        return METRE * excess / (self._area() * USUAL_VELOCITY)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, 0.3 * USUAL_VELOCITY * self._area())

    def limits(self) -> Iterator[Limit]:
        yield require(self.diameter > 0, "diameter must be above 0")


class ThrottleValve(Bore):
    """A valve with a fixed loss coefficient, `fittings`. Set `open` to 0 to shut it.

    `open` may be a series, an expression of the `clock`, or a `LevelSwitch`'s `on`.
    """

    open = Param(default=1, bounds=(0, 1), doc="1 or 0")

    def _imbalance(self) -> Any:
        return where(self.open > 0, self._regulating(), self._flow_above(0))

    def _wide_open(self) -> Any:
        return self._loss() - self._drop() + self._drag()

    def _drag(self) -> Any:
        # Of two valves side by side that lose nothing, each then takes its share.
        return leak(METRE * self._pace())

    def _regulating(self) -> Any:
        return self._wide_open()

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield require(
            self.open * (1 - self.open) < 1e-9,
            "open is {open}, and must be 0 or 1. To throttle it, raise fittings",
        )


class CheckValve(ThrottleValve):
    """Lets water through forwards only."""

    def _regulating(self) -> Any:
        return minimum(self._flow_above(0), self._wide_open())


class PressureReducingValve(ThrottleValve):
    """Throttles so that the pressure after it stays down at `setting`. It lets nothing back."""

    setting = Param("m", doc="pressure at the outlet")
    elevation = Param("m", default=0, nominal=10, doc="above the datum")

    def _regulating(self) -> Any:
        too_high = self.outlet.head - self.elevation - self.setting
        # With nothing drawn after it, it locks at its setting and does not creep up.
        shut = self._flow_above(0, minimum(self._drop(), -minimum(too_high, 1e-3 * too_high)))
        return minimum(shut, maximum(self._wide_open(), too_high + self._drag()))


class PressureSustainingValve(ThrottleValve):
    """Throttles so that the pressure before it stays up at `setting`. It lets nothing back."""

    setting = Param("m", doc="pressure at the inlet")
    elevation = Param("m", default=0, nominal=10, doc="above the datum")

    def _regulating(self) -> Any:
        too_low = self.elevation + self.setting - self.inlet.head + self._drag()
        return minimum(self._flow_above(0), maximum(self._wide_open(), too_low))


class FlowControlValve(ThrottleValve):
    """Throttles so that the flow stays down at `setting`. Backwards it is wide open."""

    setting = Param("m^3/h", bounds=(0, None), doc="the most that it passes")

    def _regulating(self) -> Any:
        return maximum(self._flow_above(self.setting), self._wide_open())
