"""The pure fluids of CoolProp, and the blends that it treats as pure."""

import difflib
import functools
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from eqsys import (
    InputError,
    Limit,
    clip,
    exp,
    log,
    maximum,
    minimum,
    quantity,
    require,
    sqrt,
    where,
)
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid
from eqsys.components._fluids.real import extraction, records
from eqsys.components._fluids.real.brine import Brine
from eqsys.components._fluids.real.substance import Substance, shipped
from eqsys.components._fluids.real.transport import transport_of

_GLIDE = 100.0
"""Kelvin between quality 0 and 1 at twice the critical pressure."""

_HEAT_CAPACITY = 2000.0  # J/(kg K), beyond the range of temperature

# The boiling liquid's temperature (None for that at 1 atm), enthalpy and entropy.
_REFERENCES = {"IIR": (273.15, 200e3, 1e3), "ASHRAE": (233.15, 0.0, 0.0), "NBP": (None, 0.0, 0.0)}


@functools.cache
def _substance(name: str) -> Substance:
    known, plain = records.names(), records.plain(name)
    if plain in known and known[plain][1] == "Air":
        raise InputError("'Air' is a mixture that CoolPropFluid does not take. Use Air.")
    if plain in known:
        return shipped(name)
    mixtures = map(str.lower, records.entry("coolprop_fluids", "mixtures"))
    if "&" in name or plain.removesuffix(".mix") + ".mix" in mixtures:
        raise InputError(
            f"{name!r} is a mixture. CoolPropFluid takes pure fluids, and the blends "
            f"{', '.join(records.entry('coolprop_fluids', 'blends'))}."
        )
    try:  # the installed CoolProp may be newer than our records, or hold a user's own fluid
        own = str(extraction.library().AbstractState("HEOS", name).name())
    except ValueError:
        near = difflib.get_close_matches(plain, known, n=3, cutoff=0.5)
        spelt = {known[n][1]: known[n][0] for n in reversed(near)}
        best = dict.fromkeys(repr(spelt[known[n][1]]) for n in near)
        hint = f" Did you mean {' or '.join(best)}?" if near else ""
        if liquids := [n for n in records.liquid_names() if plain.startswith(n.lower())]:
            hint = f" The name of the liquid {max(liquids, key=len)} begins with 'INCOMP::'."
        raise InputError(f"CoolProp has no fluid {name!r}.{hint}") from None
    return shipped(own) if records.plain(own) in known else Substance(extraction.fluid_record(own))


def _shift_in_coolprop(substance: Substance) -> tuple[float, ...]:
    """Of enthalpy and entropy, if this process has called CoolProp's `set_reference_state`."""
    if "CoolProp.CoolProp" not in sys.modules:
        return 0.0, 0.0
    try:
        now = extraction.anchor(extraction.library().AbstractState("HEOS", substance.name))
    except ValueError:  # an older CoolProp
        return 0.0, 0.0
    h, s = (a - b for a, b in zip(now, substance.record["anchor"], strict=True))
    return (h, s) if abs(h) > 1e-3 or abs(s) > 1e-6 else (0.0, 0.0)


def _restored(cls: Any, source: str | Mapping[str, Any], shift: tuple[float, ...]) -> Any:
    fluid = object.__new__(cls)
    fluid._set_up(shipped(source) if isinstance(source, str) else Substance(source), shift)
    return fluid


class CoolPropFluid(Fluid):
    """A fluid by its name in CoolProp, such as `CoolPropFluid("R134a")` or "INCOMP::MPG-38%".

    `reference` is "IIR", "ASHRAE" or "NBP", the state from which enthalpy and entropy count. By
    default it is CoolProp's.

    The blends that CoolProp treats as pure, such as R407C, boil from a bubble point at quality 0 to
    a dew point at quality 1, and hold only below the critical pressure.

    Above the critical pressure nothing boils. Quality from 0 to 1 there spans a band of temperature
    that starts at the critical one and widens with pressure, so enthalpy still rises with quality.
    """

    def __new__(cls, name: Any = None, *_args: Any, **keywords: Any) -> Any:
        if not isinstance(name, str) or not name.strip().upper().startswith("INCOMP::"):
            return super().__new__(cls)
        if keywords.get("reference") is not None:
            raise InputError(f"{name} never boils, so it takes no reference state.")
        return Brine(name)

    def __init__(self, name: str, *, reference: str | None = None) -> None:
        if not isinstance(name, str):
            raise InputError(f"CoolPropFluid takes the name of a fluid, not {name!r}.")
        substance = _substance(name)
        self._set_up(substance, _shift_in_coolprop(substance) if reference is None else (0.0, 0.0))
        if reference is not None:
            self._set_up(substance, self._shift_to(reference))

    def _set_up(self, eos: Substance, shift: tuple[float, ...]) -> None:
        self._eos, self._shift, self._glides = eos, shift, eos.is_blend
        self._critical_pressure, self._critical_temperature = eos.p_critical, eos.T_critical
        self._entropy_accuracy = 3.0 if eos.is_blend else Fluid._entropy_accuracy
        self._usual_pressure = min(max(0.15 * eos.p_critical, 1.5 * eos.p_min), 0.5 * eos.p_top)
        self._T_range = eos.T_min, eos.T_max
        self._p_range = min(1e-6, eos.p_min), eos.p_top if eos.is_blend else eos.p_max
        self._boiling_range = eos.T_min, eos.record["dew"]["T_top"]
        self._lacks = tuple(key for key in ("viscosity", "conductivity") if key not in eos.record)
        Fluid.__init__(self, eos.name)

    def _shift_to(self, reference: str) -> tuple[float, float]:
        if not isinstance(reference, str) or reference.upper() not in _REFERENCES:
            raise InputError(f"reference is 'IIR', 'ASHRAE' or 'NBP', not {reference!r}.")
        T, h, s = _REFERENCES[reference.upper()]
        try:
            p = self.saturation_pressure(T or self.saturation_temperature(101325.0))
        except InputError:
            place = f"{T - 273.15:g} degC" if T else "1 atm"
            raise InputError(
                f"The reference state {reference} is liquid boiling at {place}, which {self.name} "
                "never is. Choose another."
            ) from None
        return h - self.enthalpy_at(p, 0), s - self.entropy_at(p, 0)

    def __repr__(self) -> str:
        return self.name + f" (h shifted by {self._shift[0] / 1e3:.6g} kJ/kg)" * any(self._shift)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CoolPropFluid) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return self.name, round(self._shift[0], 2), round(self._shift[1], 5)

    def __reduce__(self) -> tuple[Any, ...]:
        is_shipped = records.plain(self.name) in records.names()
        return _restored, (type(self), self.name if is_shipped else self._eos.record, self._shift)

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        eos, p_max = self._eos, self._p_range[1]
        yield require(
            (T >= quantity(eos.T_min - 1e-6, "K")) & (T <= quantity(eos.T_max + 1e-6, "K")),
            f"{{T}} is outside the range for {self.name}, {eos.T_min - 273.15:.5g} to "
            f"{eos.T_max - 273.15:.5g} degC",
            T=(T, "degC"),
        )
        yield require(
            (p > 0) & (p <= quantity(p_max * (1 + 1e-9), "Pa")),
            f"{{p}} is outside the range for {self.name}, above 0 and up to {p_max / 1e6:.5g} MPa",
            p=(p, "kPa"),
        )
        if eos.record["melting"]:
            melting = self._kept("melting", lambda: self._opaque(self._melting, ("K",), "Pa"))(T)
            yield require(
                p <= melting,
                f"{self.name} is solid at {{p}} and {{T}}: at that temperature it freezes above "
                "{melting}",
                p=(p, "kPa"),
                T=(T, "degC"),
                melting=(melting, "kPa"),
            )

    def _melting(self, T: Any) -> Any:
        # At the triple point itself, the two lines may miss each other by a hair.
        return maximum(self._eos.melting_pressure(T), 1.001 * self._saturation_pressure(T, 0))

    def _highest_pressure(self, T: Any) -> Any:
        return minimum(self._melting(T), self._p_range[1])

    def _boiling_pressure_range(self, w: Any) -> tuple[Any, ...]:
        return self._eos.p_min, self._eos.p_top

    def _boiling_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        eos = self._eos
        yield require(
            (T >= quantity(eos.T_min - 1e-6, "K"))
            & (T <= quantity(eos.T_critical + 1e-6, "K"))
            & (p <= quantity(eos.p_critical * (1 + 1e-6), "Pa")),
            f"{self.name} boils only from {eos.T_min - 273.15:.5g} degC to its critical point, "
            f"{eos.T_critical - 273.15:.5g} degC and {eos.p_critical / 1e6:.5g} MPa, and this is "
            "{T} at {p}",
            T=(T, "degC"),
            p=(p, "kPa"),
        )

    def _vessel_limits(self, T: Any) -> Iterator[Limit]:
        """What the dew point in a condenser or an evaporator must meet."""
        eos = self._eos
        lowest = self.temperature_at(eos.p_min, 1) if self._glides else eos.T_min
        highest = self._boiling_range[1]
        yield require(
            T < quantity(highest - 1e-6, "K"),
            f"{self.name} cannot condense or boil at {{T}}: its critical temperature is "
            f"{eos.T_critical - 273.15:.5g} degC"
            + (f", and its properties end at {highest - 273.15:.4g} degC" if self._glides else ""),
            T=(T, "degC"),
        )
        yield require(
            T >= quantity(lowest - 1e-6, "K"),
            f"{self.name} cannot condense or boil at {{T}}: it freezes, or its properties end, at "
            f"{lowest - 273.15:.5g} degC",
            T=(T, "degC"),
        )

    def _one_phase_limits(self, name: str, p: Any, quality: Any, w: Any) -> Iterator[Limit]:
        yield from super()._one_phase_limits(name, p, quality, w)
        if name not in ("viscosity", "conductivity", "prandtl"):
            return
        record = self._eos.record
        keys = ("viscosity",) if name == "viscosity" else ("viscosity", "conductivity")
        if fits := [record[key] for key in keys if record[key].get("type") == "fit"]:
            highest = fits[0]["p_max"]
            yield require(
                p <= quantity(highest * (1 + 1e-9), "Pa"),
                f"the {keys[-1]} of {self.name} is known only up to {highest / 1e6:.4g} MPa",
            )
        if name != "viscosity" and record["conductivity"].get("type") == "fit":
            T, density = self.temperature_at(p, quality), self.density_at(p, quality)
            yield require(
                (abs(T / quantity(self._eos.T_critical, "K") - 1) > 0.2)
                | (abs(density / quantity(record["density_critical"], "kg/m^3") - 1) > 0.6),
                f"the conductivity of {self.name} is not known this near its critical point",
            )
        yield require(
            self._unchecked("viscosity")(p, quality, w) > quantity(0, "Pa s"),
            f"the correlation for the viscosity of {self.name} fails in so dense a liquid",
        )

    def _saturation_temperature(self, p: Any, w: Any) -> Any:
        eos = self._eos
        thinner = log(clip(p / eos.p_min, 1e-30, 1))
        colder = 1 / (1 / eos.T_min - thinner / eos.record["latent_over_R"])
        return where(p < eos.p_min, colder, eos.boiling_temperature(clip(p, eos.p_min, eos.p_top)))

    def _saturation_pressure(self, T: Any, w: Any) -> Any:
        eos = self._eos
        edge = clip(T, eos.T_min, eos.T_top)
        beyond = eos.record["latent_over_R"] * (1 / edge - 1 / maximum(T, eos.T_min / 4))
        return eos.boiling_pressure(edge) * exp(where(T > edge, 7 * (1 - edge / T), beyond))

    def _phase(self, name: str, liquid: bool, p: Any, T: Any) -> Any:
        eos = self._eos
        p, edge = (
            clip(p, eos.p_min if liquid else self._p_range[0], eos.p_max),
            clip(T, *self._T_range),
        )
        value = eos.energy.value(name, eos.density(liquid, p, edge), edge)
        if name == "h":
            return value + _HEAT_CAPACITY * (T - edge) + self._shift[0]
        return value + _HEAT_CAPACITY * (T - edge) / edge + self._shift[1] if name == "s" else value

    def _liquid(self, name: str, p: Any, T: Any, w: Any) -> Any:
        return self._phase(name, True, p, T)

    def _vapour(self, name: str, p: Any, T: Any) -> Any:
        return self._phase(name, False, p, T)

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        return transport_of(name, self._eos, density, clip(T, *self._T_range))

    def _speed_of_sound(self, p: Any, quality: Any, w: Any) -> Any:
        place = self.density_at(p, quality), clip(self.temperature_at(p, quality), *self._T_range)
        stiffness, cp, cv = (self._eos.energy.value(n, *place) for n in ("stiffness", "cp", "cv"))
        return sqrt(stiffness * cp / cv)

    def _glide(self, p: Any) -> Any:
        eos = self._eos
        if self._glides:
            p = clip(p, eos.p_min, eos.p_top)
            return eos.boiling_temperature(p, is_dew=True) - eos.boiling_temperature(p)
        return _GLIDE * clip(p / eos.p_top - 1, 0, 10)

    def _single_phase(self, name: str, p: Any, T: Any, w: Any) -> Any:
        if self._glides:
            return self._mixed(name, p, self._quality_at(p, T, w), w)
        return super()._single_phase(name, p, T, w)

    def _temperature_at(self, p: Any, quality: Any, w: Any) -> Any:
        return super()._temperature_at(p, quality, w) + self._glide(p) * clip(quality, 0, 1)

    def _mixed(self, name: str, p: Any, quality: Any, w: Any) -> Any:
        T, boiling = self._temperature_at(p, quality, w), self._saturation_temperature(p, w)
        dew = boiling
        if self._glides:
            p, dew = minimum(p, self._eos.p_top), boiling + self._glide(p)
            T = where(quality > 1, T, where(quality < 0, T, dew))
        liquid = self._liquid(name, p, where(quality < 0, T, boiling), w)
        vapour = self._vapour(name, p, where(quality < 0, dew, T))
        wet = where(quality > 1, vapour, liquid + quality * (vapour - liquid))
        mixed = where(p > self._eos.p_top, vapour, wet)
        return where(quality < 0, liquid, mixed)

    def _quality_at(self, p: Any, T: Any, w: Any) -> Any:
        excess, glide = T - self._saturation_temperature(p, w), self._glide(p)
        inside = where(excess > 0, excess / glide, excess / QUALITY_SPAN)
        return where(excess > glide, 1 + (excess - glide) / QUALITY_SPAN, inside)
