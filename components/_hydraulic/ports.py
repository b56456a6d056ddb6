"""The hydraulic port, and what the parts that have one share."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from eqsys import Component, Eq, Flow, Port, Var, leak, quantity, where

METRE = quantity(1, "m")


class HydraulicPort(Port):
    """A pipe end. Head is elevation plus pressure, in metres of the liquid."""

    head = Var("m", nominal=10, doc="head above the datum")
    flow = Flow("m^3/h", doc="flow into the component")


class Conduit(Component):
    """Base of components that pass one flow from inlet to outlet."""

    inlet, outlet = HydraulicPort(), HydraulicPort()
    flow = Var("m^3/h", doc="from inlet to outlet")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.flow, self.inlet.flow)
        yield Eq(self.inlet.flow + self.outlet.flow, 0)


def signed_power(x: Any, exponent: Any, linear_below: float) -> Any:
    """x to a power, with the sign of x. Near 0 it turns into a line, so that it has a slope."""
    return x * (x**2 + linear_below**2) ** ((exponent - 1) / 2)


def seepage(head_difference: Any) -> Any:
    """The flow through something that is shut: none, but enough to set the head behind it."""
    return leak(quantity(1, "L/s") * head_difference / METRE)


def polyline(x: Any, points: Sequence[tuple[float, float]]) -> Any:
    """Straight lines through the points, with the first and the last extended."""
    y = None
    for (x0, y0), (x1, y1) in pairwise(points):
        line = y0 + (y1 - y0) / (x1 - x0) * (x - x0)
        y = line if y is None else where(x > x0, line, y)
    return y
