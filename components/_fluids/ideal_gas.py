"""Ideal gases and their mixtures, with enthalpies of formation."""

import difflib
import functools
import math
from collections.abc import Iterator, Mapping
from numbers import Real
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
    warn_if,
    where,
)
from eqsys.components._fluids import if97
from eqsys.components._fluids.polynomials import horner
from eqsys.components._fluids.real import records
from eqsys.components._fluids.single_phase import SinglePhaseFluid

_R = 8.31446261815324  # J/(mol K)
_STANDARD_T, _STANDARD_P = 298.15, 1e5
_COLDEST, _HOTTEST, _HIGHEST = 200.0, 5000.0, 10e6
_DRY_AIR = {"N2": 0.78084, "O2": 0.20946, "Ar": 0.00934, "CO2": 0.00036}
_PRODUCTS = {"C": ("CO2", 1.0), "H": ("H2O", 0.5), "S": ("SO2", 1.0), "N": ("N2", 0.5)}
_WORDS = (
    "nitrogen:N2 oxygen:O2 argon:Ar carbondioxide:CO2 water:H2O steam:H2O carbonmonoxide:CO "
    "hydrogen:H2 helium:He neon:Ne methane:CH4 ethane:C2H6 propane:C3H8 ethylene:C2H4 "
    "acetylene:C2H2 propylene:C3H6 butane:C4H10 nbutane:C4H10 isobutane:iC4H10 pentane:C5H12 "
    "npentane:C5H12 isopentane:iC5H12 heptane:C7H16 octane:C8H18 isooctane:iC8H18 methanol:CH3OH "
    "ethanol:C2H5OH ammonia:NH3 hydrogensulfide:H2S sulfurdioxide:SO2"
)


@functools.cache
def _species() -> Any:
    return records.entry("ideal_gases", "species")


def _parts_of(name: Any) -> Mapping[str, float]:
    """The mole fraction of each species in what goes by `name`."""
    known = {key.lower(): key for key in _species()} | dict(w.split(":") for w in _WORDS.split())
    if (plain := records.plain(str(name))) == "air":
        return _DRY_AIR
    if plain not in known:
        near = difflib.get_close_matches(plain, known, n=1)
        hint = f"Did you mean {known[near[0]]!r}?" if near else f"It has {', '.join(_species())}."
        raise InputError(f"IdealGas has no species {name!r}. {hint}")
    return {known[plain]: 1.0}


def _mass(moles: Mapping[str, Any]) -> Any:
    return sum(n * _species()[name]["molar_mass"] for name, n in moles.items())


def _moles_per_kg(composition: Any, by: str) -> dict[str, float]:
    if by not in ("mole", "mass"):
        raise InputError(f"by is 'mole' (which is by volume too) or 'mass', not {by!r}.")
    shares = {composition: 1.0} if isinstance(composition, str) else composition
    if not isinstance(shares, Mapping) or not all(
        isinstance(share, Real) and float(share) >= 0 for share in shares.values()
    ):
        raise InputError(
            "IdealGas takes a name, or plain fractions as in {'CH4': 0.6, 'CO2': 0.4}, not "
            f"{composition!r}."
        )
    total = sum(shares.values())
    if not (abs(total - 1) < 0.005 or abs(total - 100) < 0.5):
        raise InputError(f"The fractions of an IdealGas add up to 1, or to 100, not to {total:g}.")
    moles: dict[str, float] = {}
    for name, share in shares.items():
        parts = _parts_of(name)
        for part, x in parts.items():
            moles[part] = moles.get(part, 0) + x * share / (_mass(parts) if by == "mass" else 1)
    return {name: n / _mass(moles) for name, n in sorted(moles.items()) if n}


def _burnt(fuel: Mapping[str, float]) -> dict[str, float]:
    """What a fuel becomes when it burns completely, with the oxygen it takes counted negative."""
    products: dict[str, float] = {"O2": 0}
    for name, n in fuel.items():
        for atom, count in _species()[name]["atoms"].items():
            product, each = ("O2", 0.5) if atom == "O" else _PRODUCTS.get(atom, (atom, 1.0))
            products[product] = products.get(product, 0) + n * count * each
            if atom != "O":
                products["O2"] -= n * count * each * _species()[product]["atoms"].get("O", 0) / 2
    return products


def _standard(name: str, moles: Mapping[str, float], T: Any) -> Any:
    """The "cp", "h" or "s" of unmixed gases at 1 bar, by NASA's polynomials."""

    def in_range(is_hot: bool, T: Any) -> Any:
        rows = ((n, _species()[gas]["polynomials"][-is_hot]) for gas, n in moles.items())
        *a, h, s = map(sum, zip(*([_R * n * c for c in row] for n, row in rows), strict=True))
        if name == "h":
            return horner([h, *(c / (k + 1) for k, c in enumerate(a))], T)
        if name == "s":
            return a[0] * log(T) + horner([s, *(c / k for k, c in enumerate(a) if k)], T)
        return horner(a, T)

    # The two fits miss each other by a hair, which would leave some enthalpies with no state.
    gap = 0 if name == "cp" else in_range(False, 1000.0) - in_range(True, 1000.0)
    return where(T > 1000, in_range(True, T) + gap, in_range(False, T))


class IdealGas(SinglePhaseFluid):
    """A gas such as `IdealGas("CH4")`, or a mixture such as `IdealGas({"CH4": 0.6, "CO2": 0.4})`.

    The fractions are `by` "mole" or "mass". Enthalpy includes that of formation, so the elements
    have none at 25 °C, and entropy is absolute. With `burning=fuel` it is flue gas, and `w` is the
    share of its mass that came from that fuel.
    """

    _boiling_point, _boiling_quality = 80.0, 1.0
    _T_range, _p_range = (_COLDEST, _HOTTEST), (1e-6, _HIGHEST)

    def __init__(
        self,
        composition: str | Mapping[str, float],
        *,
        by: str = "mole",
        burning: "IdealGas | None" = None,
    ) -> None:
        if burning is not None and (not isinstance(burning, IdealGas) or burning.is_solution):
            raise InputError(f"burning is a fuel, such as IdealGas('CH4'), not {burning!r}.")
        self._moles, self._fuel = _moles_per_kg(composition, by), burning
        self._products = _burnt(burning._moles) if burning else {}
        self.is_solution = burning is not None
        gases = (_species()[name] for name in {**self._moles, **self._products})
        self._lacks = () if all("viscosity" in g for g in gases) else ("viscosity", "conductivity")
        shares = (f"{100 * x:.3g} % {name}" for name, x in self._mole_fractions.items())
        name = composition if isinstance(composition, str) else ", ".join(shares)
        name = "IdealGas('air')" if name.lower() == "air" else name  # `Air` is another fluid
        super().__init__(f"flue gas of {burning}" if burning else name)

    @property
    def molar_mass(self) -> float:
        """In kg/mol. That of flue gas is the air's, before any fuel burns."""
        return 1 / sum(self._moles.values())

    @property
    def _mole_fractions(self) -> dict[str, float]:
        return {name: n * self.molar_mass for name, n in self._moles.items()}

    @property
    def heating_value(self) -> float:
        """The lower one in J/kg: the heat of burning at 25 °C, with the water left as vapour."""
        fuel, burnt = (_standard("h", n, _STANDARD_T) for n in (self._moles, _burnt(self._moles)))
        return float(fuel - burnt)

    def _key(self) -> tuple[Any, ...]:
        return *((name, float(f"{n:.10g}")) for name, n in self._moles.items()), self._fuel

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IdealGas) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _mixture(self, w: Any) -> dict[str, Any]:
        """Moles in a kilogram."""
        if not self.is_solution:
            return self._moles
        names = {**self._moles, **self._products}
        return {n: (1 - w) * self._moles.get(n, 0) + w * self._products.get(n, 0) for n in names}

    @property
    def _richest(self) -> float:
        """The `w` of flue gas with no oxygen to spare."""
        supply = self._moles.get("O2", 0)
        return supply / (supply - self._products["O2"]) if self._products["O2"] < 0 else 1

    def range_limits(self, p: Any, T: Any, w: Any) -> Iterator[Limit]:
        shown = {"T": (T, "degC"), "p": (p, "kPa"), "w": (w, "")}
        yield require(
            (T >= quantity(_COLDEST - 1e-6, "K")) & (T <= quantity(_HOTTEST + 1e-6, "K")),
            "{T} is outside the range for an IdealGas, 200 to 5000 K",
            T=(T, "K"),
        )
        yield require(
            (p > 0) & (p <= quantity(_HIGHEST + 1, "Pa")),
            "{p} is outside the range for an IdealGas, above 0 and up to 10 MPa",
            **shown,
        )
        if self.is_solution:
            yield require(
                (w >= -1e-12) & (w <= self._richest + 1e-9),
                f"a fuel fraction of {{w}} is outside the range for {self.name}: the oxygen lasts "
                f"from 0 to {self._richest:.4g}",
                **shown,
            )
        departure = self._kept("departure", self._departure_function)(p, T, w)
        unlike = f"at {{p}} and {{T}}, {self.name} is not an ideal gas: its density is {{off}} off"
        off = (minimum(abs(departure), 1), "%")
        yield require(
            abs(departure) < 0.3, f"{unlike} or more. Use a CoolPropFluid", off=off, **shown
        )
        yield warn_if(abs(departure) > 0.1, f"{unlike}. Use a CoolPropFluid", off=off, **shown)
        if "H2O" in (moles := self._mixture(w)):
            dew = self._kept("dew", self._dew_point)(p * moles["H2O"] / sum(moles.values()))
            yield warn_if(
                T < dew - quantity(1e-3, "K"),
                "at {T} the gas is below its dew point, {dew}. Its water would condense, and an "
                "IdealGas leaves that heat out. Keep it warmer",
                dew=(dew, "degC"),
                **shown,
            )

    def _departure_function(self) -> Any:
        def departure(p: Any, T: Any, w: Any) -> Any:
            """Z - 1, by Abbott's second virial coefficient, counting only like molecules."""
            moles, found = self._mixture(w), 0 * p
            for name, n in moles.items():
                if critical := _species()[name].get("critical"):
                    t, share = maximum(T, _COLDEST) / critical[0], n / sum(moles.values())
                    found += share**2 * p / (critical[1] * t) * (0.083 - 0.422 / t**1.6)
            return found

        return self._opaque(departure, ("Pa", "K", ""), "", name="departure")

    def _dew_point(self) -> Any:
        return self._opaque(if97.saturation_temperature, ("Pa",), "K", name="dew_point")

    def _one_phase_limits(self, name: str, p: Any, quality: Any, w: Any) -> Iterator[Limit]:
        if name in ("viscosity", "conductivity", "prandtl"):
            ranges = [_species()[gas]["transport_range"] for gas in self._mixture(0)]
            hottest = min(high for _, high in ranges)
            yield warn_if(
                self.temperature_at(p, quality, w) > quantity(1.1 * hottest, "K"),
                f"the viscosity and conductivity of {self.name} are known only up to "
                f"{hottest:.0f} K, and are extrapolated",
            )

    def _property(self, name: str, p: Any, T: Any, w: Any = 0) -> Any:
        moles, p, edge = self._mixture(w), maximum(p, 1e-6), clip(T, _COLDEST, _HOTTEST)
        total = sum(moles.values())

        def standard(name: str) -> Any:
            own = _standard(name, self._moles, edge)
            return own + w * (_standard(name, self._products, edge) - own) if self._fuel else own

        if name in ("v", "cp"):
            return total * _R * maximum(T, 1) / p if name == "v" else standard("cp")
        if name == "h":
            return standard("h") + standard("cp") * (T - edge)
        mixing = sum(n * log(maximum(n / total, 1e-30) * p / _STANDARD_P) for n in moles.values())
        return standard("s") + standard("cp") * (T - edge) / edge - _R * mixing

    def _transport(self, name: str, p: Any, T: Any, density: Any, w: Any) -> Any:
        moles = self._mixture(w)
        total, pure = sum(moles.values()), {gas: _dilute(name, gas, T) for gas in moles}
        if name == "conductivity":  # Mathur, Tondon and Saxena's mean of two means
            parallel = sum(n * pure[gas] for gas, n in moles.items()) / total
            return (parallel + total / sum(n / pure[gas] for gas, n in moles.items())) / 2

        def hindrance(a: str, b: str) -> Any:  # Wilke's rule
            masses = _species()[a]["molar_mass"] / _species()[b]["molar_mass"]
            return (1 + sqrt(pure[a] / pure[b]) / masses**0.25) ** 2 / math.sqrt(8 + 8 * masses)

        return sum(
            n * pure[a] / sum(other * hindrance(a, b) for b, other in moles.items())
            for a, n in moles.items()
        )


def _dilute(name: str, gas: str, T: Any) -> Any:
    """Beyond its fit, it goes on as the power 0.7 of temperature."""
    T, record = maximum(T, _COLDEST), _species()[gas]
    edge = clip(T, *record["transport_range"])
    return exp(horner(record[name], log(edge / 1000))) * (T / edge) ** 0.7
