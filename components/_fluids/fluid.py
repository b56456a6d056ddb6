"""What every fluid offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from eqsys import (
    InputError,
    Limit,
    clip,
    correlation,
    implicit,
    maximum,
    minimum,
    piecewise,
    quantity,
    require,
    slope,
    sqrt,
    where,
)
from eqsys.components._fluids.state import OF_ONE_PHASE, UNITS, Pair, State

QUALITY_SPAN = 1000.0
"""Kelvin of subcooling or superheat for each unit of quality outside 0 to 1."""


class Fluid(ABC):
    """Properties as functions of variables, or of plain SI numbers and arrays.

    `w` is a mixture's mass fraction, which pure fluids ignore. Pressure and temperature do not fix
    a boiling state, so the methods that end in `_at` take pressure and quality instead. Quality is
    the vapour fraction from 0 to 1. It goes on below 0 with subcooling and above 1 with superheat,
    by 0.001 a kelvin, so every state has one.

    A subclass writes the underscored methods, on SI numbers and with the maths functions of eqsys.
    They must stay finite and monotonic well beyond the valid range, since the solver goes there.
    """

    is_solution = False
    """Whether it is a mixture, whose fraction `w` then gets a balance of its own."""

    _has_two_phases = True
    _glides = False  # whether it warms as it boils
    _entropy_accuracy = 0.2  # J/(kg K): how well its fits of h and s agree with each other
    _critical_pressure = math.inf
    _critical_temperature = math.inf
    # `state` searches these, in K and Pa.
    _T_range = (100.0, 2000.0)
    _p_range = (1e-6, 1e8)
    _boiling_range = (100.0, 2000.0)
    _usual_pressure: float | None = None  # for a guess, where nothing else suggests one
    _lacks: tuple[str, ...] = ("viscosity", "conductivity")

    def __init__(self, name: str) -> None:
        self.name = name

        def checked(body: Any, returns: str) -> Any:
            return self._opaque(body, ("Pa", "K", ""), returns, self.range_limits)

        def by_quality(body: Any, returns: str) -> Any:
            return self._opaque(body, ("Pa", "", ""), returns)

        self._functions: dict[Any, Any] = {
            "enthalpy": checked(self._enthalpy, "J/kg"),
            "entropy": checked(self._entropy, "J/(kg K)"),
            "density": checked(self._density, "kg/m^3"),
            "heat_capacity": checked(self._heat_capacity, "J/(kg K)"),
            "saturation_temperature": self._opaque(
                self._saturation_temperature, ("Pa", ""), "K", self._boiling_pressure_limits
            ),
            "saturation_pressure": self._opaque(
                self._saturation_pressure, ("K", ""), "Pa", self._boiling_temperature_limits
            ),
            "temperature_at": by_quality(self._temperature_at, "K"),
            "enthalpy_at": by_quality(self._enthalpy_at, "J/kg"),
            "entropy_at": by_quality(self._entropy_at, "J/(kg K)"),
            "density_at": by_quality(self._density_at, "kg/m^3"),
            "quality_at": self._opaque(self._quality_at, ("Pa", "K", ""), ""),
            "pressure_at": self._opaque(self._pressure_at, ("K", ""), "Pa"),
        }

    def _opaque(
        self, method: Any, units: tuple[str, ...], returns: str, limits: Any = None, name: str = ""
    ) -> Any:
        def body(*args: Any) -> Any:
            return method(*args)

        body.__name__ = f"{self.name}.{name or method.__name__[1:]}"
        return correlation(*units, returns=returns, limits=limits)(body)

    def _kept(self, key: Any, make: Callable[[], Any]) -> Any:
        return self._functions.get(key) or self._functions.setdefault(key, make())

    def __repr__(self) -> str:
        return self.name

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_functions"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Fluid.__init__(self, self.name)

    def __deepcopy__(self, memo: Any) -> "Fluid":
        return self

    def enthalpy(self, p: Any, T: Any, w: Any = 0) -> Any:
        """Specific enthalpy of the single phase at `p` and `T`."""
        return self._functions["enthalpy"](p, T, w)

    def entropy(self, p: Any, T: Any, w: Any = 0) -> Any:
        """Specific entropy of the single phase at `p` and `T`."""
        return self._functions["entropy"](p, T, w)

    def density(self, p: Any, T: Any, w: Any = 0) -> Any:
        """Density of the single phase at `p` and `T`."""
        return self._functions["density"](p, T, w)

    def heat_capacity(self, p: Any, T: Any, w: Any = 0) -> Any:
        """At constant pressure."""
        return self._functions["heat_capacity"](p, T, w)

    def viscosity(self, p: Any, T: Any, w: Any = 0) -> Any:
        """Dynamic viscosity of the single phase at `p` and `T`."""
        return self._by_temperature("viscosity")(p, T, w)

    def conductivity(self, p: Any, T: Any, w: Any = 0) -> Any:
        """Thermal conductivity of the single phase at `p` and `T`."""
        return self._by_temperature("conductivity")(p, T, w)

    def prandtl(self, p: Any, T: Any, w: Any = 0) -> Any:
        """The Prandtl number: viscosity times heat capacity, over conductivity."""
        return self._by_temperature("prandtl")(p, T, w)

    def speed_of_sound(self, p: Any, T: Any, w: Any = 0) -> Any:
        """In the single phase at `p` and `T`."""
        return self._by_temperature("speed_of_sound")(p, T, w)

    def state(
        self,
        *,
        p: Any = None,
        T: Any = None,
        h: Any = None,
        s: Any = None,
        u: Any = None,
        density: Any = None,
        quality: Any = None,
        w: Any = None,
    ) -> State:
        """Every property from any two, as in `Water.state(p=p, s=s).T`. A mixture needs `w`."""
        given = {"p": p, "T": T, "h": h, "s": s, "u": u, "density": density, "quality": quality}
        return State(self, given, w)

    def saturation_temperature(self, p: Any, w: Any = 0) -> Any:
        """The boiling point at `p`."""
        return self._functions["saturation_temperature"](p, w)

    def saturation_pressure(self, T: Any, w: Any = 0) -> Any:
        """The pressure at which it boils at `T`."""
        return self._functions["saturation_pressure"](T, w)

    def temperature_at(self, p: Any, quality: Any, w: Any = 0) -> Any:
        """Temperature at `p` and `quality`."""
        return self._functions["temperature_at"](p, quality, w)

    def enthalpy_at(self, p: Any, quality: Any, w: Any = 0) -> Any:
        """Specific enthalpy at `p` and `quality`."""
        return self._functions["enthalpy_at"](p, quality, w)

    def entropy_at(self, p: Any, quality: Any, w: Any = 0) -> Any:
        """Specific entropy at `p` and `quality`."""
        return self._functions["entropy_at"](p, quality, w)

    def density_at(self, p: Any, quality: Any, w: Any = 0) -> Any:
        """Density at `p` and `quality`."""
        return self._functions["density_at"](p, quality, w)

    def quality_at(self, p: Any, T: Any, w: Any = 0) -> Any:
        """The quality of the single phase at `p` and `T`; 0 at the boiling point itself."""
        return self._functions["quality_at"](p, T, w)

    def pressure_at(self, T: Any, w: Any = 0) -> Any:
        """`saturation_pressure` with no check of range, for guesses."""
        return self._functions["pressure_at"](T, w)

    @abstractmethod
    def range_limits(self, p: Any, T: Any, w: Any) -> Iterable[Limit]:
        """Where the properties hold. Values in messages are given as `(expression, unit)`."""

    def state_limits(self, p: Any, T: Any, w: Any, quality: Any) -> Iterable[Limit]:
        """What a state point of a stream must meet."""
        return self.range_limits(p, T, w)

    def _boiling_pressure_limits(self, p: Any, w: Any) -> Iterable[Limit]:
        return self._boiling_limits(p, self.temperature_at(p, 0, w), w)

    def _boiling_temperature_limits(self, T: Any, w: Any) -> Iterable[Limit]:
        return self._boiling_limits(self.pressure_at(T, w), T, w)

    def _boiling_limits(self, p: Any, T: Any, w: Any) -> Iterable[Limit]:
        """Where the fluid has a boiling point."""
        return self.range_limits(p, T, w)

    def _quality_limits(self, p: Any) -> Iterable[Limit]:
        """Where a quality means a share of vapour."""
        if (critical := self._critical_pressure) < math.inf:
            yield require(
                p <= quantity(critical * (1 + 1e-9), "Pa"),
                f"{self.name} has no quality above its critical point, {critical / 1e3:.6g} kPa "
                f"and {self._critical_temperature - 273.15:.5g} degC, since nothing boils there. "
                "Give its temperature or enthalpy, or lower the pressure",
            )

    def _vessel_limits(self, T: Any) -> Iterable[Limit]:
        """What the dew point in a condenser or an evaporator must meet."""
        return ()

    def _one_phase_limits(self, name: str, p: Any, quality: Any, w: Any) -> Iterable[Limit]:
        is_single = (quality < 1e-9) | (quality > 1 - 1e-9)
        if self._critical_pressure < math.inf:
            is_single |= p > quantity(self._critical_pressure, "Pa")
        yield require(
            is_single,
            f"{self.name} is boiling, at a quality of {{quality}}, and only a single phase has a "
            f"{name.replace('prandtl', 'Prandtl number').replace('_', ' ')}. Ask at quality 0 for "
            "the liquid's, or 1 for the vapour's",
            quality=(quality, ""),
        )

    def _refuse_if_missing(self, name: str) -> None:
        needed = ("viscosity", "conductivity") if name == "prandtl" else (name,)
        if lacking := [key.replace("_", " ") for key in needed if key in self._lacks]:
            raise InputError(f"eqsys has no correlation for the {lacking[0]} of {self.name}.")

    def _pair(self, names: tuple[str, ...]) -> Any:
        return self._kept(names, lambda: Pair(self, names))

    def _unchecked(self, name: str) -> Any:
        """An attribute of a `State`, as a function of `p`, `quality` and `w`."""
        made = partial(self._value_at, name), ("Pa", "", ""), UNITS[name], None, name
        return self._kept(f"{name}, unchecked", lambda: self._opaque(*made))

    def _by_quality(self, name: str) -> Any:
        limits = partial(self._one_phase_limits, name) if name in OF_ONE_PHASE else None
        made = self._unchecked(name), ("Pa", "", ""), UNITS[name], limits, name
        return self._kept(f"{name}, by quality", lambda: self._opaque(*made))

    def _by_temperature(self, name: str) -> Any:
        def body(p: Any, T: Any, w: Any) -> Any:
            return self._unchecked(name)(p, self._quality_at(p, T, w), w)

        def limits(p: Any, T: Any, w: Any) -> Iterable[Limit]:
            yield from self.range_limits(p, T, w)
            yield from self._one_phase_limits(name, p, self.quality_at(p, T, w), w)

        self._refuse_if_missing(name)
        made = body, ("Pa", "K", ""), UNITS[name], limits, name
        return self._kept(name, lambda: self._opaque(*made))

    def _value_at(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        """Any attribute of a `State`."""

        def value(other: str) -> Any:
            return self._value_at(other, p, quality, w)

        match name:
            case "p" | "quality":
                return p if name == "p" else quality
            case "u":
                return value("h") - p / value("density")
            case "w_liquid" | "w_vapour":
                return self._compositions(p, quality, w)[name == "w_vapour"]
            case "heat_capacity":
                return self._mixed("cp", p, quality, w)
            case "viscosity" | "conductivity":
                long = self._kept(
                    f"{name}, once", lambda: piecewise(partial(self._transport, name))
                )
                return long(0, p, value("T"), value("density"), w)
            case "prandtl":
                return value("viscosity") * value("heat_capacity") / value("conductivity")
            case "speed_of_sound":
                return self._speed_of_sound(p, quality, w)
        words = {"T": "temperature", "h": "enthalpy", "s": "entropy", "density": "density"}
        return self._functions[f"{words[name]}_at"](p, quality, w)

    def _pump_work(self, p: Any, quality: Any, w: Any, p_out: Any) -> Any:
        """The least that it takes, in J/kg, to bring the liquid at `p` to `p_out`."""
        made = self._least_work, ("Pa", "", "", "Pa"), "J/kg", None, "pump_work"
        return self._kept("pump work", lambda: self._opaque(*made))(p, quality, w, p_out)

    def _excess_entropy(self, quality: Any, p: Any, s: Any) -> Any:
        return self.entropy_at(p, quality) - s

    def _least_work(self, p: Any, quality: Any, w: Any, p_out: Any) -> Any:
        if self._critical_pressure < math.inf:
            ideal = self._kept("isentrope", lambda: implicit(self._excess_entropy))(
                p_out,
                self.entropy_at(p, quality, w),
                between=self._quality_span(p_out, w, 0.3 * self._T_range[0]),
                start=self._quality_at(p_out, self.temperature_at(p, quality, w), w) - 1e-9,
            )
            return self.enthalpy_at(p_out, ideal, w) - self.enthalpy_at(p, quality, w)
        halfway, T = (p + p_out) / 2, self.temperature_at(p, quality, w)
        subcooled = (T - self.temperature_at(halfway, 0, w)) / QUALITY_SPAN
        return (p_out - p) / self.density_at(halfway, minimum(subcooled, 0), w)

    def _compositions(self, p: Any, quality: Any, w: Any) -> tuple[Any, Any]:
        """`w` of the liquid, and of the vapour."""
        return w, w

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        """The "viscosity" or the "conductivity", unless it is in `_lacks`."""
        raise NotImplementedError

    def _speed_of_sound(self, p: Any, quality: Any, w: Any) -> Any:
        def from_slopes(p: Any, quality: Any, w: Any) -> Any:
            density, s = self.density_at(p, quality, w), self.entropy_at(p, quality, w)
            by_entropy = slope(density, quality) / slope(s, quality)
            return 1 / sqrt(slope(density, p) - by_entropy * slope(s, p))

        # At 0 and 1 themselves, the slopes would be those of boiling.
        nudged = where(quality < 0.5, minimum(quality, -1e-12), maximum(quality, 1 + 1e-12))
        boils = self._has_two_phases * (p < self._critical_pressure)
        return correlation("", "", "")(from_slopes)(p, where(boils, nudged, quality), w)

    def _equilibrium(self, p: Any, T: Any, w: Any) -> Any:
        """The quality, for a fluid whose `quality_at` is not exact everywhere."""
        return self._quality_at(p, T, w)

    def _quality_span(self, p: Any, w: Any, coldest: float) -> tuple[Any, Any]:
        """From the quality at the temperature `coldest` to one beyond the range."""
        subcooled = (coldest - self._saturation_temperature(p, w)) / QUALITY_SPAN
        return minimum(subcooled, -1e-12), 1 + 1.5 * self._T_range[1] / QUALITY_SPAN

    def _boiling_pressure_range(self, w: Any) -> tuple[Any, ...]:
        return tuple(self._pressure_at(T, w) for T in self._boiling_range)

    def _highest_pressure(self, T: Any) -> Any:
        return self._p_range[1]

    def _driest(self, w: Any) -> Any:
        """The highest quality that there can be."""
        return math.inf

    @abstractmethod
    def _saturation_temperature(self, p: Any, w: Any) -> Any: ...

    @abstractmethod
    def _saturation_pressure(self, T: Any, w: Any) -> Any: ...

    @abstractmethod
    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        """The property "h", "s", "cp" or "v" (specific volume) of the liquid."""

    @abstractmethod
    def _vapour(self, name: str, p: Any, T: Any) -> Any:
        """The same, of the vapour."""

    def _pressure_at(self, T: Any, w: Any) -> Any:
        return self._saturation_pressure(T, w)

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        boiling = self._saturation_temperature(p, w)
        liquid = self._liquid(name, p, minimum(T, boiling), w)
        return where(T > boiling, self._vapour(name, p, maximum(T, boiling)), liquid)

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        boiling, share = self._saturation_temperature(p, w), clip(quality, 0, 1)
        liquid = self._liquid(name, p, boiling + QUALITY_SPAN * where(quality < 0, quality, 0), w)
        vapour = self._vapour(name, p, boiling + QUALITY_SPAN * where(quality > 1, quality - 1, 0))
        return where(
            quality < 0, liquid, where(quality > 1, vapour, liquid + share * (vapour - liquid))
        )

    def _enthalpy(self, p: Any, T: Any, w: Any) -> Any:
        return self._single_phase("h", p, T, w)

    def _entropy(self, p: Any, T: Any, w: Any) -> Any:
        return self._single_phase("s", p, T, w)

    def _heat_capacity(self, p: Any, T: Any, w: Any) -> Any:
        return self._single_phase("cp", p, T, w)

    def _density(self, p: Any, T: Any, w: Any) -> Any:
        return 1 / self._single_phase("v", p, T, w)

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        return self._saturation_temperature(p, w) + QUALITY_SPAN * (quality - clip(quality, 0, 1))

    def _enthalpy_at(self, p: Any, quality: Any, w: Any) -> Any:
        return self._mixed("h", p, quality, w)

    def _entropy_at(self, p: Any, quality: Any, w: Any) -> Any:
        return self._mixed("s", p, quality, w)

    def _density_at(self, p: Any, quality: Any, w: Any) -> Any:
        return 1 / self._mixed("v", p, quality, w)

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        excess = (T - self._saturation_temperature(p, w)) / QUALITY_SPAN
        return where(excess > 0, 1 + excess, excess)
