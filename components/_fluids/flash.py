"""A fluid's pressure and quality from any two properties, on SI numbers inside a correlation.

One property is held, which leaves a line of states, and the other is sought along that line.
"""

import functools
import itertools
from typing import Any

from eqsys import clip, exp, implicit, log, maximum, minimum, piecewise, slope, where

Place = tuple[Any, Any]
"""A pressure and a quality."""

_ROUNDING = 1e-15
_SIZES = {"T": 100.0, "h": 1e5, "u": 1e5, "s": 1e3, "quality": 1.0}
_STOPS = 24  # on a line along which a property may turn back


class Flash:
    """The search for one pair: `held` is the one that comes first in p, T, quality, s, h, u."""

    def __init__(self, fluid: Any, held: str, sought: str) -> None:
        self._fluid, self._held, self._sought = fluid, held, sought
        self._on_isobar = implicit(self._isobar_miss)
        self._log_pressure = implicit(
            lambda z, T, quality, w: fluid._temperature_at(exp(z), quality, w) - T
        )
        self._log_bubble_pressure = implicit(lambda z, s, w: self.miss("s", s, exp(z), 0, w))
        self._on_line = implicit(lambda z, sign, *given: sign * self._line_miss(z, *given))
        # As one piece each, they are built once, however often they are called.
        self._at_stop, self._scanned = piecewise(self._miss_and_slope), piecewise(self._scan)

    def place(self, a: Any, b: Any, w: Any) -> Place:
        """Where the held property is `a` and the other `b`, or else a place near to that."""
        if self._held == "p":
            if self._sought in ("T", "quality"):
                return a, b if self._sought == "quality" else self._fluid._equilibrium(a, b, w)
            return a, self._quality(a, b, w)
        if (self._held, self._sought) == ("T", "quality"):
            return self._pressure(a, b, w), b
        if self._held in ("T", "quality"):
            lower, upper, rises, _ = self._scanned(0, a, b, w)
            sign = where(rises, 1, -1)
            z = self._on_line(sign, a, b, w, between=(lower, upper), start=(lower + upper) / 2)
            return self._line(z, a, w)
        return self._line(self._rising(a, b, w, self._log_pressures()[1] - 4), a, w)

    def _rising(self, a: Any, b: Any, w: Any, start: Any) -> Any:
        """With s, h or u held, the properties after it all rise with pressure."""
        return self._on_line(1, a, b, w, between=self._log_pressures(), start=start)

    def count(self, a: Any, b: Any, w: Any) -> Any:
        """More than 1 where several states have both values."""
        fluid, pair = self._fluid, (self._held, self._sought)
        if pair == ("p", "T"):
            off_line = maximum(*(abs(fluid._temperature_at(a, end, w) - b) for end in (0, 1)))
            return 1 + (off_line < 1e-6) * (a < fluid._critical_pressure) * fluid._has_two_phases
        if pair == ("p", "density"):  # water below 4 °C expands as it cools
            coldest = fluid._quality_span(a, w, fluid._T_range[0])[0]
            is_elsewhere = self._quality(a, b, w) > coldest + 1e-9
            return 1 + is_elsewhere * (self._isobar_miss(coldest, a, b, w) >= 0)
        if self._held in ("T", "quality") and self._sought != "quality":
            return self._scanned(0, a, b, w)[3]
        count = 1
        if pair == ("s", "u"):  # a liquid's u changes so little with p that rounding decides
            p, quality = self.place(a, b, w)
            count += (p < 1e5) * (quality < 1e-7)
        if pair in (("s", "h"), ("s", "u")) and fluid._glides and not fluid.is_solution:
            count += self._folds(a, b, w)
        return count

    def _folds(self, s: Any, target: Any, w: Any) -> Any:
        """A blend's phases are not quite in equilibrium, so h turns back near the liquid."""
        span = tuple(map(log, self._fluid._boiling_pressure_range(w)))
        bubble = exp(self._log_bubble_pressure(s, w, between=span, start=span[1] - 1))
        may_be_liquid = (abs(self.miss("s", s, bubble, 0, w)) < 1e-8) * (
            self.miss(self._sought, target, bubble, 0, w) < -1e-9
        )
        is_wet = self._rising(s, target, w, span[0]) < log(bubble) - 1e-6
        return may_be_liquid * maximum(is_wet, self.place(s, target, w)[1] > 0)

    def miss(self, name: str, target: Any, p: Any, quality: Any, w: Any) -> Any:
        """How far a property exceeds its target, as a share of an ordinary size."""
        value = self._fluid._value_at(name, p, quality, w)
        return (value - target) / _SIZES[name] if name in _SIZES else log(value / target)

    def _isobar_miss(self, quality: Any, p: Any, target: Any, w: Any) -> Any:
        name = self._sought if self._held == "p" else self._held
        if name == "density":  # volume is the one that rises, and in a straight line
            return target / self._fluid._density_at(p, quality, w) - 1
        return self.miss(name, target, p, quality, w)

    def _quality(self, p: Any, target: Any, w: Any) -> Any:
        fluid, is_density = self._fluid, (self._held, self._sought) == ("p", "density")
        # Beyond the range, density hardly changes, but the others lead on to a telling error.
        coldest = fluid._T_range[0] - 1e-3 if is_density else 0.3 * fluid._T_range[0]
        lower, upper = fluid._quality_span(p, w, coldest)
        start = lower + 0.2 * (upper - lower)
        if fluid._has_two_phases:  # the search keeps clear of the kinks at 0 and 1
            bubble, dew = (self._isobar_miss(end, p, target, w) for end in (0, 1))

            def by_phase(liquid: Any, wet: Any, vapour: Any) -> Any:
                return where(bubble > 0, liquid, where(dew < 0, vapour, wet))

            start = by_phase(-0.005, bubble / (bubble - dew), 1.02)
            lower, upper = by_phase(lower, 0, 1 + _ROUNDING), by_phase(-_ROUNDING, 1, upper)
        return self._on_isobar(p, target, w, between=(lower, upper), start=start)

    def _log_pressures(self) -> tuple[Any, Any]:
        lowest, highest = self._fluid._p_range
        return log(lowest), log(highest) + 1e-10

    def _pressure(self, T: Any, quality: Any, w: Any) -> Any:
        start = log(self._fluid._pressure_at(T, w))
        return exp(self._log_pressure(T, quality, w, between=self._log_pressures(), start=start))

    def _boiling_pressure(self, T: Any, quality: Any, w: Any) -> Any:
        """Where nothing boils, it is some low pressure, to count others from."""
        fluid = self._fluid
        if not fluid._has_two_phases:
            return 1234.5
        return where(T < fluid._boiling_range[1], self._pressure(T, quality, w), 1234.5)

    def _line(self, z: Any, a: Any, w: Any) -> Place:
        """The state at `z`, which is log(p) on every line but an isotherm.

        On that, z from 0 to 1 is the share of liquid, and beyond those it goes on as log(p).
        """
        if self._held != "T":
            return exp(z), a if self._held == "quality" else self._quality(exp(z), a, w)
        fluid, wet = self._fluid, 1 - clip(z, 0, 1)
        p = self._boiling_pressure(a, wet, w) * exp(z - clip(z, 0, 1))
        quality = fluid._equilibrium(p, a, w)
        if not fluid._has_two_phases:
            return p, quality
        boiling = where(z < 0, maximum(quality, 1), where(z > 1, minimum(quality, 0), wet))
        return p, where(a < fluid._boiling_range[1], boiling, quality)

    def _line_miss(self, z: Any, a: Any, b: Any, w: Any) -> Any:
        return self.miss(self._sought, b, *self._line(z, a, w), w)

    def _miss_and_slope(self, z: Any, a: Any, b: Any, w: Any) -> list[Any]:
        miss = self._line_miss(z, a, b, w)
        return [miss, slope(miss, z)]

    def _stops(self, a: Any, w: Any) -> list[Any]:
        """They lie closest at high pressure, where properties turn."""
        fluid, shares = self._fluid, [1 - k / _STOPS for k in range(_STOPS + 1)]
        if self._held == "quality":
            lowest, highest = (log(p) for p in fluid._boiling_pressure_range(w))
            shares = [1 - k / (2 * _STOPS) for k in range(2 * _STOPS + 1)]
            return [highest - (highest - lowest) * share**3 for share in shares]
        dew, bubble = (self._boiling_pressure(a, end, w) for end in (1, 0))
        span, driest = maximum(log(fluid._highest_pressure(a) / bubble), 0), fluid._driest(w)
        vapour = (maximum(z, 1 - driest) for z in (log(fluid._p_range[0] / dew), 0))
        return [*vapour, *(1 + span * (1 - share**2) for share in shares)]

    def _scan(self, a: Any, b: Any, w: Any) -> tuple[Any, Any, Any, Any]:
        """Two stops with a root between, whether the miss rises there, and the number of roots."""
        stops = [(z, *self._at_stop(0, z, a, b, w)) for z in self._stops(a, w)]
        count, cells = _is_root(stops[0][1]), []
        for k, (first, second) in enumerate(itertools.pairwise(stops)):
            (lower, below, _), (upper, above, _) = first, second
            crosses = (below * above < 0) * (1 - _is_root(below)) * (1 - _is_root(above))
            count += crosses + _is_root(above) * (upper > lower)
            if self._held != "T" or k > 2:  # an isotherm begins with kinks
                count += 2 * _dips_through_zero(first, second)
            # With no root, the nearest miss leads a solver on.
            distance = where(crosses, 0, minimum(abs(below), abs(above)) + (upper <= lower))
            cells.append((distance, lower, upper, above > below))
        _, lower, upper, rises = functools.reduce(_nearer, cells)
        return lower, upper, rises, count


def _is_root(miss: Any) -> Any:
    return abs(miss) < 1e-13


def _dips_through_zero(first: tuple[Any, ...], second: tuple[Any, ...]) -> Any:
    """Whether a curve that has one sign at two stops has, or all but has, the other between."""
    (lower, below, falling), (upper, above, rising) = first, second
    turns = (below * above > 0) * (below * falling < 0) * (above * rising > 0)
    turn = lower + (upper - lower) * falling / (falling - rising)
    ends = below + falling * (turn - lower) / 2, above + rising * (turn - upper) / 2  # parabolas
    return where(turns, minimum(*(end * below for end in ends)) < 0, 0)


def _nearer(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(where(second[0] < first[0], b, a) for a, b in zip(first, second, strict=True))
