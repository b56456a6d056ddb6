"""A fluid's state, given by any two of its properties."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from eqsys import InputError, Limit, correlation, require
from eqsys.components._fluids.flash import Flash

# The first seven may be given. Their order is the one in which `Flash` takes them.
UNITS = {
    "p": "Pa",
    "T": "K",
    "quality": "",
    "s": "J/(kg K)",
    "h": "J/kg",
    "u": "J/kg",
    "density": "kg/m^3",
    "w_liquid": "",
    "w_vapour": "",
    "heat_capacity": "J/(kg K)",
    "viscosity": "Pa s",
    "conductivity": "W/(m K)",
    "prandtl": "",
    "speed_of_sound": "m/s",
}
OF_ONE_PHASE = tuple(UNITS)[9:]
_SHOWN = {"p": "kPa", "T": "degC", "s": "kJ/(kg K)", "h": "kJ/kg", "u": "kJ/kg"}


class Pair:
    """The correlations of one fluid that take one pair of properties, and `w`."""

    def __init__(self, fluid: Any, names: tuple[str, ...]) -> None:
        self.fluid, self.names = fluid, names
        self._flash = Flash(fluid, *names)
        self._units = (*(UNITS[name] for name in names), "")
        self._made: dict[str, Callable[..., Any]] = {}

    def __reduce__(self) -> Any:
        return self.fluid._pair, (self.names,)

    def _function(self, label: str, body: Any, units: Any, returns: str, limits: Any = None) -> Any:
        if label not in self._made:
            body = functools.partial(body)
            body.__name__ = f"{self.fluid.name}.{label}"
            self._made[label] = correlation(*units, returns=returns, limits=limits)(body)
        return self._made[label]

    def _value(self, name: str, a: Any, b: Any, w: Any) -> Any:
        if name in self.names:
            return (a, b)[self.names.index(name)]
        if name == "count":
            return self._flash.count(a, b, w)
        return self.fluid._value_at(name, *self._flash.place(a, b, w), w)

    def _miss(self, a: Any, b: Any, w: Any, p: Any, quality: Any) -> Any:
        given = zip(self.names, (a, b), strict=True)
        return sum(abs(self._flash.miss(name, value, p, quality, w)) for name, value in given)

    def unchecked(self, name: str) -> Any:
        body = functools.partial(self._value, name)
        return self._function(f"state.{name}", body, self._units, UNITS.get(name, ""))

    def found(self, *given: Any) -> tuple[Any, ...]:
        """The pressure, the quality, and how many states there are."""
        return tuple(self.unchecked(name)(*given) for name in ("p", "quality", "count"))

    def check(self, *given_and_found: Any) -> None:
        units = (*self._units, "Pa", "", "")
        self._function("state", lambda *_: 0, units, "", self._limits)(*given_and_found)

    def checked(self, name: str) -> Any:
        """For equations, where the checks wait for the solution."""

        def limits(a: Any, b: Any, w: Any) -> Iterator[Limit]:
            p, quality, count = self.found(a, b, w)
            yield from self._limits(a, b, w, p, quality, count)
            if name == "quality":
                yield from self.fluid._quality_limits(p)
            if name in OF_ONE_PHASE:
                yield from self.fluid._one_phase_limits(name, p, quality, w)

        label, body = f"{name}_of_{'_'.join(self.names)}", functools.partial(self._value, name)
        return self._function(label, body, self._units, UNITS[name], limits)

    def _limits(self, a: Any, b: Any, w: Any, p: Any, quality: Any, count: Any) -> Iterator[Limit]:
        fluid, (first, second) = self.fluid, self.names
        given = dict(zip(self.names, (a, b), strict=True))
        shown = {name: (value, _SHOWN.get(name, UNITS[name])) for name, value in given.items()}
        both = f"{first} = {{{first}}} and {second} = {{{second}}}"
        if "quality" in given:
            yield from fluid._quality_limits(p)
        miss = self._function("state.miss", self._miss, (*self._units, "Pa", ""), "")
        # Where a property turns back, a small miss can mean a state far away.
        can_turn = first in ("T", "quality") and second in ("s", "h", "u")
        is_met = miss(a, b, w, p, quality) < (1e-9 if can_turn else 1e-6)
        T = given.get("T", fluid.temperature_at(p, quality, w))
        # Where the search missed, the place that it reached says nothing about the range.
        for limit in fluid.state_limits(given.get("p", p), T, w, quality):
            is_found = limit.broken.has(p, quality)
            yield replace(limit, broken=limit.broken & is_met) if is_found else limit
        remedy = "Give its quality, h or s" if self.names == ("p", "T") else "Give another pair"
        yield require(
            count < 1.5,
            f"{both} fix no single state of {fluid.name}: "
            + ("it boils there" if self.names == ("p", "T") else "more than one has both")
            + f". {remedy}",
            **shown,
        )
        is_told = is_met | (count > 1.5)
        yield require(is_told, f"{both} fix no single state of {fluid.name} in its range", **shown)


class State:
    """What `Fluid.state` gives. Each property is an attribute, in SI.

    They are `p`, `T`, `h`, `s`, `u`, `density` and `quality`; `w_liquid` and `w_vapour`, the
    compositions of the two phases; and, unless it is boiling, `heat_capacity`, `viscosity`,
    `conductivity`, `prandtl` and `speed_of_sound`.
    """

    def __init__(self, fluid: Any, given: Mapping[str, Any], w: Any) -> None:
        names = tuple(name for name in UNITS if given.get(name) is not None)
        _refuse_what_fixes_no_state(fluid, names, w)
        self._pair: Pair = fluid._pair(names)
        self.w = 0 if w is None else w
        self._given = (*(given[name] for name in names), self.w)
        found = self._pair.found(*self._given)
        self._place = found[:2] if isinstance(found[0], float | np.ndarray) else None
        if self._place:
            self._pair.check(*self._given, *found)

    def __getattr__(self, name: str) -> Any:
        if name not in UNITS:
            raise AttributeError(f"A state has no {name!r}. It has {', '.join(UNITS)}.")
        pair, fluid = self._pair, self._pair.fluid
        fluid._refuse_if_missing(name)
        if not self._place:
            return pair.checked(name)(*self._given)
        if name in pair.names:
            return pair.unchecked(name)(*self._given)
        value = fluid._by_quality(name)(*self._place, self.w)
        if name == "quality":
            value = np.where(self._place[0] > fluid._critical_pressure, np.nan, value)
        return value if np.ndim(value) else float(value)

    def __dir__(self) -> list[str]:
        return [*UNITS, "w"]

    def __repr__(self) -> str:
        names = ("p", "T", "h", "s", "u", "density", "quality") if self._place else ()
        values = (f"{n}={np.round(getattr(self, n), 6)} {UNITS[n]}".strip() for n in names)
        return f"State({', '.join([self._pair.fluid.name, *values])})"


def _refuse_what_fixes_no_state(fluid: Any, names: tuple[str, ...], w: Any) -> None:
    if len(names) != 2:
        raise InputError(
            f"{fluid.name}.state takes two of p, T, h, s, u, density and quality, and got "
            f"{', '.join(names) or 'none'}."
        )
    if names == ("h", "u"):
        raise InputError(
            "h and u fix no single state: they differ only by p/density, which is the same at "
            "more than one pressure. Give another pair."
        )
    if "quality" in names and not fluid._has_two_phases:
        raise InputError(f"{fluid.name} has a single phase, so a quality fixes no state of it.")
    if w is None and fluid.is_solution:
        raise InputError(f"{fluid.name} is a mixture, so its state needs the mass fraction w too.")
