"""A mains-fed pump that is known by its head against its flow."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from eqsys import (
    Eq,
    InputError,
    Limit,
    Param,
    Var,
    correlation,
    magnitude,
    maximum,
    minimum,
    warn_if,
    where,
)
from eqsys.components._constants import GRAVITY, WATER_DENSITY
from eqsys.components._hydraulic.ports import polyline, seepage, signed_power
from eqsys.components._hydraulic.pumps import Lift


class HeadCurvePump(Lift):
    """A centrifugal pump with a check valve, at a given speed. `flow` and `head` are lists.

    As in EPANET, one point makes a parabola with a third more head at no flow. Three points from no
    flow make a power law, and any others are joined by lines. At rest it lets water run forwards.
    """

    speed = Param(default=1, bounds=(0, None), doc="share of the curve's; 0 stops it")
    open = Param(default=1, bounds=(0, 1), doc="0 stops it and shuts its valve")
    shutoff_head = Param("m", bounds=(0, None), doc="at full speed; scales the whole curve")
    max_flow = Param("m^3/h", bounds=(0, None), doc="where the curve ends; scales it")
    efficiency = Param(default=0.75, bounds=(0.01, 1), doc="wire to water")
    density = Param("kg/m^3", default=WATER_DENSITY, bounds=(0, None))
    flow = Var("m^3/h", nominal=100, doc="from inlet to outlet")
    head = Var("m", nominal=10, doc="head at the outlet less head at the inlet")
    power = Var("W", nominal=1000, doc="electrical")

    def __init__(self, *, flow: Sequence[Any], head: Sequence[Any], **values: Any) -> None:
        flows, heads = _checked_curve(flow, head)
        self._points: tuple[tuple[float, float], ...] = ()
        self._exponent, last = 0.0, flows[-1]
        if len(flows) == 1:
            self._exponent, heads, last = 2.0, [heads[0] * 4 / 3], 2 * last
        elif len(flows) == 3 and flows[0] == 0:
            falls = heads[0] - heads[1], heads[0] - heads[2]
            self._exponent = math.log(falls[1] / falls[0]) / math.log(flows[2] / flows[1])
            last *= (heads[0] / falls[1]) ** (1 / self._exponent)
        else:
            self._points = tuple(
                (q / last, h / heads[0]) for q, h in zip(flows, heads, strict=True)
            )
        super().__init__(**{"shutoff_head": heads[0], "max_flow": last, **values})

    def _curve(self, flow: Any) -> Any:
        """The head as a share of `shutoff_head`, at a share of `max_flow`."""
        if not self._points:
            return 1 - signed_power(flow, self._exponent, 1e-4)
        # Before its first point a curve is all but level.
        points = [(-1.0, 1 + 1e-6), *self._points]
        return polyline(flow, points)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()

        @correlation("", "")
        def curve(flow: Any, speed: Any) -> Any:
            at_rest = -signed_power(flow, 2, 1e-4)
            return where(speed > 1e-6, speed**2 * self._curve(flow / speed), at_rest)

        lift = self.outlet.head - self.inlet.head
        shut = (self.flow + seepage(lift)) / self.max_flow
        deficit = lift / self.shutoff_head - curve(self.flow / self.max_flow, self.speed)
        yield Eq(where(self.open > 0, minimum(shut, deficit), shut), 0)
        yield Eq(self.head, lift)
        weight = self.density * GRAVITY
        yield Eq(self.efficiency * self.power, weight * self.flow * maximum(self.head, 0))

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, 0.5 * self.max_flow * self.speed * self.open)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        first = self._points[0][0] if self._points else 0
        share, running = self.flow / self.max_flow, self.speed * self.open > 0
        yield warn_if(
            running & (share > 1.001 * self.speed),
            "{flow} is beyond the end of its curve, so its head, {head}, is extrapolated. Throttle "
            "it, or choose a pump for more flow",
        )
        yield warn_if(
            running & (share <= maximum(first * self.speed * 0.999, 1e-9)),
            "against {head} it gives no water, or less than its curve starts at. Choose a pump for "
            "a higher head, or stop it while it has nowhere to deliver",
        )


def _checked_curve(flow: Any, head: Any) -> tuple[list[float], list[float]]:
    if np.ndim(flow) != 1 or np.ndim(head) != 1 or not 0 < len(flow) == len(head):
        raise InputError("A head curve takes two lists of one length, flow and head.")
    flows = [magnitude(q, "m^3/h", "flow") for q in flow]
    heads = [magnitude(h, "m", "head") for h in head]
    rises = all(a < b for a, b in pairwise(flows)) and flows[0] >= 0 and flows[-1] > 0
    if not (rises and all(a > b for a, b in pairwise(heads)) and heads[0] > 0):
        raise InputError(
            "Along a head curve the flows must rise from 0 or more, and the heads must fall. Got "
            f"flows of {np.round(flows, 3).tolist()} m^3/h and heads of "
            f"{np.round(heads, 3).tolist()} m. Leave out the points before a hump."
        )
    return flows, heads
