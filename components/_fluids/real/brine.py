"""CoolProp's incompressible liquids: brines, glycols and heat-transfer oils."""

import difflib
import functools
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from eqsys import InputError, Limit, clip, correlation, exp, log, quantity, require, where
from eqsys.components._fluids import if97
from eqsys.components._fluids.polynomials import horner, surface
from eqsys.components._fluids.real import records
from eqsys.components._fluids.single_phase import SinglePhaseFluid

_ZERO_T, _ZERO_P = 293.15, 101325.0  # where CoolProp puts enthalpy and entropy at 0
_NAME = re.compile(
    r"\s*INCOMP::\s*(\w+)\s*(?:-\s*(\d+\.?\d*)\s*%|\[(\d*\.?\d+)\])?\s*", re.IGNORECASE
)


def liquid_transport(name: str, record: Mapping[str, Any], T: Any, share: Any) -> Any:
    T = clip(T, record["T_min"], record["T_max"])
    if name == "viscosity":
        return exp(surface(record["log_viscosity"], T, share))
    return surface(record["conductivity"], T, share)


def _read_name(text: str) -> tuple[Mapping[str, Any], float]:
    """The liquid's record, and its strength."""
    if not (match := _NAME.fullmatch(text)):
        raise InputError(
            f"{text!r} is not the name of a liquid. Write it as 'INCOMP::MPG-38%', as "
            "'INCOMP::MPG[0.38]', or for an oil as 'INCOMP::T66'."
        )
    known = {name.lower(): name for name in records.liquid_names()}
    if match[1].lower() not in known:
        near = difflib.get_close_matches(match[1].lower(), known, n=3, cutoff=0.5)
        hint = f" Did you mean {' or '.join(repr(f'INCOMP::{known[n]}') for n in near)}?"
        raise InputError(f"CoolProp has no liquid {match[1]!r}.{hint * bool(near)}")
    record = records.liquid(known[match[1].lower()])
    share = float(match[2]) / 100 if match[2] else float(match[3] or 1)
    if not record["shares"]:
        if share != 1:
            raise InputError(f"{record['name']} is no solution. Write 'INCOMP::{record['name']}'.")
        return record, share
    least, most = record["shares"]
    if not (match[2] or match[3]) or not least - 1e-12 <= share <= most + 1e-12:
        raise InputError(
            f"{text!r} needs a strength from {100 * least:g} to {100 * most:g} % by "
            f"{record['basis']}, as in 'INCOMP::{record['name']}-{50 * (least + most):.0f}%'."
        )
    return record, share


class Brine(SinglePhaseFluid):
    """What `CoolPropFluid` gives for a name such as "INCOMP::MPG-38%"."""

    _boiling_quality = 0.0

    def __init__(self, name: str) -> None:
        record, share = self._record, self._share = _read_name(name)
        self.freezing_point: float | None = None
        """In K, where CoolProp has one."""
        if "freezing" in record:
            self.freezing_point = float(surface(record["freezing"], 0.0, share))
        self._T_range = max(record["T_min"], self.freezing_point or 0), record["T_max"]
        self._boiling_point = max(1500.0, record["T_max"] + 100)
        absent = (key for key in ("log_viscosity", "conductivity") if key not in record)
        self._lacks = ("speed_of_sound", *(key.removeprefix("log_") for key in absent))
        strength = f"-{100 * share:.10g}%" if record["shares"] else ""
        super().__init__(f"INCOMP::{record['name']}{strength}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Brine) and self.name == other.name

    def __hash__(self) -> int:
        return hash((Brine, self.name))

    def __reduce__(self) -> tuple[Any, ...]:
        return Brine, (self.name,)

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        (coldest, hottest), shown = self._T_range, {"T": (T, "degC"), "p": (p, "kPa")}
        is_warm = T >= quantity(coldest - 1e-6, "K")
        if coldest == self.freezing_point:
            frozen = f"{self.name} freezes at {coldest - 273.15:.4g} degC, and this is {{T}}"
            yield require(is_warm, frozen, **shown)
        is_cool = T <= quantity(hottest + 1e-6, "K")
        yield require(
            is_cool if coldest == self.freezing_point else is_warm & is_cool,
            f"{{T}} is outside the range for {self.name}, {coldest - 273.15:.5g} to "
            f"{hottest - 273.15:.5g} degC",
            **shown,
        )
        yield require(p > 0, "the pressure of a liquid must be above 0, not {p}", **shown)
        if self._record["shares"] or "log_vapour_pressure" in self._record:
            boiling = self._kept("vapour pressure", self._vapour_pressure)(T)
            yield require(
                p >= boiling,
                f"{self.name} would boil: at {{T}} it needs at least {{boiling}}, and has {{p}}",
                boiling=(boiling, "kPa"),
                **shown,
            )

    def _vapour_pressure(self) -> Any:
        def vapour_pressure(T: Any) -> Any:
            if (table := self._record.get("log_vapour_pressure")) is None:
                return if97.saturation_pressure(T) / 2  # none of them boils lower
            known = exp(surface(table, clip(T, *table["spans"][0]), self._share))
            return where(T < table["spans"][0][0], 0, known)

        return correlation("K", returns="Pa")(vapour_pressure)

    def _in_temperature(self, key: str) -> Polynomial:
        """A property at this strength, in powers of the temperature centred on its range."""
        table = self._record[key]
        (low, high), series = table["spans"][1], np.array(table["series"])
        share = (2 * self._share - low - high) / (high - low) if high > low else 0
        curve = Chebyshev(chebyshev.chebval(share, series.T), domain=table["spans"][0])
        return curve.convert(kind=Polynomial, domain=curve.domain)  # type: ignore[no-any-return]

    @functools.cached_property
    def _curves(self) -> dict[str, Polynomial]:
        density, cp = map(self._in_temperature, ("density", "heat_capacity"))
        # cp/T is a polynomial, and a remainder over T.
        quotient, remainder = divmod(cp, Polynomial.identity(domain=cp.domain))
        parts = {"h": cp.integ(), "s": quotient.integ(), "log": remainder}
        return {"density": density, "expansion": density.deriv(), "cp": cp, **parts}

    def _at(self, key: str, T: Any) -> Any:
        offset, scale = map(float, self._curves[key].mapparms())
        return horner(self._curves[key].coef.tolist(), offset + scale * T)

    def _caloric(self, name: str, p: Any, T: Any) -> Any:
        density, expansion = self._at("density", T), self._at("expansion", T)
        if name == "h":
            return self._at("h", T) + p * (1 + T * expansion / density) / density
        return self._at("s", T) + self._at("log", T) * log(T) + p * expansion / density**2

    def _property(self, name: str, p: Any, T: Any, w: Any = 0) -> Any:
        edge = clip(T, *self._T_range)
        if name in ("v", "cp"):
            return 1 / self._at("density", edge) if name == "v" else self._at("cp", edge)
        beyond = self._at("cp", edge) * (T - edge) / (1 if name == "h" else edge)
        return self._caloric(name, p, edge) - self._caloric(name, _ZERO_P, _ZERO_T) + beyond

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        return liquid_transport(name, self._record, clip(T, *self._T_range), self._share)
