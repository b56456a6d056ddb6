"""The temperatures of two streams along an exchanger, on SI numbers inside a correlation.

A place on the exchanger is the share of its heat that has passed, from 0 to 1. The places where a
stream starts or stops boiling part it into zones, and in each the temperatures are smooth.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from eqsys import clip, correlation, maximum, minimum, piecewise, where
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._heat.port import log_mean
from eqsys.components._streams.ports import FluidPort

_SECTIONS, _STEPS = 20, 8  # of a zone; of two sections, along the parabola through their ends
# Closer at the ends of a zone, where a mixture's last drop boils off.
_PLACES = [(1 - math.cos(math.pi * k / _SECTIONS)) / 2 for k in range(_SECTIONS + 1)]
_STREAM = ("Pa", "Pa", "J/kg", "J/kg", "")  # at the two ends, and then w


def ends_of(first: FluidPort, last: FluidPort) -> tuple[Any, ...]:
    return first.p, last.p, first.h, last.h, first.w if first.medium.is_solution else 0


class _Stream:
    def __init__(self, fluid: Fluid) -> None:
        self.fluid, self._at = fluid, piecewise(self.temperature_at)  # one piece is built once

    def temperature_at(self, p: Any, h: Any, w: Any) -> Any:
        return self.fluid._pair(("p", "h")).unchecked("T")(p, h, w)

    def temperature(self, x: Any, p0: Any, p1: Any, h0: Any, h1: Any, w: Any) -> Any:
        return self._at(0, p0 + x * (p1 - p0), h0 + x * (h1 - h0), w)

    def corners(self, p0: Any, p1: Any, h0: Any, h1: Any, w: Any) -> list[Any]:
        """The places of the bubble and dew points, or an end where they are not inside."""
        places = []
        for quality in (0, 1) if self.fluid._has_two_phases else ():
            x = 0.5
            for _ in range(2):  # the pressure there depends a little on the place
                p = p0 + x * (p1 - p0)
                rise = self.fluid.enthalpy_at(p, quality, w) - h0
                x = where(rise * (h1 - h0) <= 0, 0, minimum(rise / (h1 - h0), 1))
            places.append(where(p < self.fluid._critical_pressure, x, 0))
        return places

    def ends_and_bend(self, *stream: Any) -> tuple[Any, Any, Any]:
        """The temperatures at the ends, and by how many kelvin it strays from a straight line."""
        first, last = (self.temperature(x, *stream) for x in (0, 1))
        inside = (self.temperature(x, *stream) - first - x * (last - first) for x in (0.25, 0.75))
        boils = sum((x > 1e-6) * (x < 1 - 1e-6) for x in self.corners(*stream))
        return first, last, maximum(*map(abs, inside)) + 1e3 * boils


@functools.cache
def _stream(fluid: Fluid) -> _Stream:
    return _Stream(fluid)


def _in_order(places: list[Any]) -> list[Any]:
    for a, b in itertools.combinations(range(len(places)), 2):
        places[a], places[b] = minimum(places[a], places[b]), maximum(places[a], places[b])
    return places


def _along_parabola(x: Sequence[float], y: Sequence[Any]) -> tuple[Any, Any]:
    """The least of `y` from the first `x` to the third, and the integral of its inverse."""
    slope = (y[1] - y[0]) / (x[1] - x[0])
    bend = ((y[2] - y[1]) / (x[2] - x[1]) - slope) / (x[2] - x[0])

    def at(place: Any) -> Any:
        return y[0] + (place - x[0]) * (slope + bend * (place - x[1]))

    vertex = (x[0] + x[1]) / 2 - slope / (2 * maximum(bend, 1e-9))
    least, step = minimum(y[0], y[2], at(clip(vertex, x[0], x[2]))), (x[2] - x[0]) / _STEPS
    values = [maximum(at(x[0] + k * step), 1e-9) for k in range(_STEPS + 1)]
    return least, sum(step / log_mean(a, b) for a, b in itertools.pairwise(values))


class Profiles:
    """Correlations of both streams' `ends_of`, hot first, at matching ends of the exchanger."""

    def __init__(self, hot: Fluid, cold: Fluid) -> None:
        self._hot, self._cold = _stream(hot), _stream(cold)
        self._zone = piecewise(lambda *_: [1e9, 0], self._in_zone)
        self._if_wanted, checked = (
            piecewise(lambda *_: [1e9, 0], self._differences),
            piecewise(self._checked),
        )
        self.pinch = self._made("pinch", lambda *x: self._if_wanted(1, *x)[0])
        self.mean = self._made("mean_difference", lambda *x: self._if_wanted(1, *x)[1])
        # For checks. Where both temperatures run straight, these give 1e9 K and 0 at little cost.
        self.pinch_if_bent = self._made("pinch", lambda *x: checked(0, *x)[0])
        self.mean_if_bent = self._made("mean_difference", lambda *x: checked(0, *x)[1])

    def __reduce__(self) -> Any:
        return profiles, (self._hot.fluid, self._cold.fluid)

    @staticmethod
    def _made(name: str, body: Callable[..., Any]) -> Callable[..., Any]:
        body.__name__ = name
        return correlation(*_STREAM, *_STREAM, returns="K")(body)

    def _difference(self, x: Any, *ends: Any) -> Any:
        return self._hot.temperature(x, *ends[:5]) - self._cold.temperature(x, *ends[5:])

    def _in_zone(self, start: Any, length: Any, direction: Any, *ends: Any) -> list[Any]:
        y = [direction * self._difference(start + length * x, *ends) for x in _PLACES]
        pairs = (slice(k, k + 3) for k in range(0, _SECTIONS, 2))
        least, integrals = zip(*(_along_parabola(_PLACES[k], y[k]) for k in pairs), strict=True)
        return [minimum(*least), length * sum(integrals)]

    def _differences(self, *ends: Any) -> list[Any]:
        """The least difference and the mean one. Both are negative where heat flows backwards."""
        direction = where(ends[3] > ends[2], -1, 1)
        corners = _in_order(self._hot.corners(*ends[:5]) + self._cold.corners(*ends[5:]))
        zones = [
            self._zone(b > a + 1e-12, a, b - a, direction, *ends)
            for a, b in itertools.pairwise([0, *corners, 1])
        ]
        least = functools.reduce(minimum, (zone[0] for zone in zones))
        # Where the temperatures cross there is no mean, and the overlap leads the solver back.
        mean = where(least > 0, 1 / sum(zone[1] for zone in zones), 0)
        return [direction * least, direction * minimum(mean + minimum(least, 0), 1e6 * abs(least))]

    def _checked(self, *ends: Any) -> Any:
        hot, cold = self._hot.ends_and_bend(*ends[:5]), self._cold.ends_and_bend(*ends[5:])
        nearest = minimum(abs(hot[0] - cold[0]), abs(hot[1] - cold[1]))
        return self._if_wanted(hot[2] + cold[2] > 0.02 * nearest + 0.01, *ends)


@functools.cache
def profiles(hot: Fluid, cold: Fluid) -> Profiles:
    return Profiles(hot, cold)


def sampled(*streams: tuple[Any, ...]) -> list[Any]:
    """For a chart: places, with the corners among them, and each stream's temperatures there.

    A stream is its fluid, and then the numbers of its `ends_of`.
    """
    with np.errstate(all="ignore"):
        corners = [x for fluid, *ends in streams for x in _stream(fluid).corners(*ends)]
    x = np.unique([*np.linspace(0, 1, 201), *corners])
    return [x] + [
        _stream(fluid).temperature_at(p0 + x * (p1 - p0), h0 + x * (h1 - h0), w)
        for fluid, p0, p1, h0, h1, w in streams
    ]
