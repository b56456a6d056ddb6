"""Aqueous lithium bromide."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from eqsys import (
    Limit,
    clip,
    correlation,
    implicit,
    maximum,
    minimum,
    quantity,
    require,
    warn_if,
    where,
)
from eqsys.components._fluids import if97, patek_klomfar
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid
from eqsys.components._fluids.real import records
from eqsys.components._fluids.real.brine import liquid_transport

_POINTS = patek_klomfar.DATA["crystallisation"]


@correlation("", returns="K")
def crystallisation_temperature(w: Any) -> Any:
    """A smooth rising line through Boryta's points, which scatter and are not monotonic."""
    fractions, kelvin = np.array(_POINTS["w"]), np.array(_POINTS["celsius"]) + 273.15

    # A straight line, bent at the changes of hydrate by hinges with rounded corners.
    def terms(x: Any) -> list[Any]:
        bends = (0.495, 0.52, 0.55, 0.585, 0.645)
        return [x**0, x, *(((x - bend) ** 2 + 0.004**2) ** 0.5 for bend in bends)]

    weights = np.linalg.lstsq(np.array(terms(fractions)).T, kelvin, rcond=None)[0]
    return sum(weight * term for weight, term in zip(weights.tolist(), terms(w), strict=True))


def _liquid_fraction(quality: Any, w: Any) -> Any:
    """The salt stays in the liquid."""
    share = clip(quality, 0, 0.999)
    return w + maximum(w, 0) * share / (1 - share)


def _flashed(quality: Any, w: Any) -> Any:
    """The vapour fraction, held where the liquid left over is as strong as the fit goes."""
    return clip(quality, 0, clip(1 - w / patek_klomfar.STRONGEST, 0, 0.999))


def _overshoot(quality: Any, w: Any) -> Any:
    """Quality past `_flashed`, along which properties go on in a straight line."""
    return where(quality < 0, 0, quality - _flashed(quality, w))


class _LiBr(Fluid):
    """Pátek and Klomfar's solution, from 273 to 500 K and up to 75 % salt by mass.

    Functions of `T` are those of the liquid. A quality above 0 is solution that has flashed: steam
    and stronger liquid in equilibrium, with `w` the salt fraction of the whole.
    """

    is_solution = True
    _T_range = _boiling_range = (273.0, 500.000001)
    _entropy_accuracy = 5.0
    _lacks = ("speed_of_sound",)

    def crystallisation_temperature(self, w: Any) -> Any:
        """Below this, salt comes out of liquid of strength `w`. Measured from 45 to 70 % salt."""
        return crystallisation_temperature(w)

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        yield require(
            (T >= quantity(272.999999, "K")) & (T <= quantity(500.000001, "K")),
            "{T} is outside the range for LiBr solution, -0.15 to 226.85 degC",
            T=(T, "degC"),
        )
        yield require(
            (w >= -1e-12) & (w <= patek_klomfar.STRONGEST),
            "a salt fraction of {w} is outside the range for LiBr solution, 0 to 0.75",
            w=(w, ""),
        )

    def state_limits(self, p: Any, T: Any, w: Any, quality: Any) -> Iterator[Limit]:
        liquid = _liquid_fraction(quality, w)
        superheated = quality > 1 + 1e-9
        yield require(~superheated, "a solution cannot be superheated; carry its steam as Water")
        yield from self.range_limits(p, T, w)
        yield require(
            (liquid <= 0.75) | superheated | (w > patek_klomfar.STRONGEST),  # those two are told
            "its liquid would have a salt fraction of {w}, above the limit of 0.75",
            w=(minimum(liquid, 1), ""),
        )
        yield warn_if(
            T < crystallisation_temperature(liquid),
            "the solution crystallises: it is at {T}, and at a salt fraction of {w} the "
            "crystallisation line is at {line}. Keep it warmer or weaker there, as with a less "
            "effective solution heat exchanger or a cooler generator",
            T=(T, "degC"),
            w=(liquid, ""),
            line=(crystallisation_temperature(liquid), "degC"),
        )

    def _saturation_temperature(self, p: Any, w: Any) -> Any:
        return patek_klomfar.boiling_temperature(p, w)

    def _saturation_pressure(self, T: Any, w: Any) -> Any:
        return patek_klomfar.vapour_pressure(T, w)

    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return patek_klomfar.liquid(name, T, w)

    def _vapour(self, name: str, p: Any, T: Any) -> Any:
        return if97.vapour(name, p, T)

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return self._liquid(name, p, T, w)

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        return self._equilibrium_temperature(p, quality, w) + 500 * maximum(w, 0) * _overshoot(
            quality, w
        )

    def _equilibrium_temperature(self, p: Any, quality: Any, w: Any) -> Any:
        boiling = self._saturation_temperature(p, _liquid_fraction(_flashed(quality, w), w))
        return boiling + QUALITY_SPAN * where(quality < 0, quality, 0)

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        T, share = self._equilibrium_temperature(p, quality, w), _flashed(quality, w)
        liquid, vapour = (
            self._liquid(name, p, T, _liquid_fraction(share, w)),
            self._vapour(name, p, T),
        )
        slope = {"h": 2.5e6, "s": 7e3, "v": vapour}[name]
        mixed = liquid + share * (vapour - liquid) + slope * _overshoot(quality, w)
        return where(quality < 0, liquid, mixed)

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        """Exact below the boiling point; above it, near enough for a guess."""
        excess = (T - self._saturation_temperature(p, w)) / QUALITY_SPAN
        return minimum(excess, 0) + minimum(maximum(excess, 0), 0.2)

    def _equilibrium(self, p: Any, T: Any, w: Any) -> Any:
        return _flashed_at(p, T, w, between=(-1, 1), start=self._quality_at(p, T, w))

    def _compositions(self, p: Any, quality: Any, w: Any) -> tuple[Any, Any]:
        return _liquid_fraction(quality, w), 0

    def _driest(self, w: Any) -> Any:
        return 1 - w / 0.75

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        return liquid_transport(name, records.liquid("LiBr"), T, clip(w, 0, 0.75))

    def __reduce__(self) -> str:
        return "LiBr"


LiBr = _LiBr("LiBr")
_flashed_at = implicit(lambda quality, p, T, w: LiBr._temperature_at(p, quality, w) - T)
