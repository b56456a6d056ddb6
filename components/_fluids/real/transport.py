"""Viscosity and thermal conductivity, by the kinds of correlation that CoolProp's records name."""

import functools
from collections.abc import Mapping
from typing import Any

from eqsys import atan, exp, implicit, log, pi, sqrt, where
from eqsys.components._fluids.polynomials import horner, surface
from eqsys.components._fluids.real import formulas
from eqsys.components._fluids.real.named_transport import NAMED, WATER_CRITICAL, Point
from eqsys.components._fluids.real.substance import Substance, shipped

Terms = Mapping[str, Any]

_AVOGADRO, _BOLTZMANN = 6.02214129e23, 1.3806488e-23  # as the correlations were fitted
_KINDS = (
    "expression kinetic_theory collision_integral powers_of_T powers_of_Tr Rainwater-Friend "
    "modified_Batschinski_Hildebrand friction_theory ratio_of_polynomials eta0_and_poly polynomial "
    "polynomial_and_exponential simplified_Olchowy_Sengers ECS rhosr-CS"
).split()


def is_carried_over(model: Terms, path: str) -> bool:
    """Whether this module knows every part of a correlation of "viscosity" or "conductivity"."""
    if "hardcoded" in model:
        return (path, model["hardcoded"]) in NAMED
    if "type" in model:
        known = set(model.get("state_variables", ())) <= {"T", "Dmolar", "Dmass"}
        return known and model["type"] in _KINDS and "Arrr" not in model
    parts = ((key, part) for key, part in model.items() if isinstance(part, dict))
    return all(is_carried_over(part, f"{path}.{key}") for key, part in parts)


def _series(terms: Terms, factors: str, *powers: tuple[Any, str]) -> Any:
    """The sum over k of factors[k] times each base to its own kth power."""
    total = 0
    for k, term in enumerate(terms[factors]):
        for base, key in powers:
            term = term * base ** terms[key][k]
        total += term
    return total


def _molecule(x: Point) -> tuple[Any, float]:
    """The temperature over that of the Lennard-Jones well, and the diameter in m."""
    record, model = x.substance.record, x.substance.record["viscosity"]
    if "sigma_eta" in model and "epsilon_over_k" in model:
        return x.T / model["epsilon_over_k"], model["sigma_eta"]
    litres = 1000 * record["molar_mass"] / record["density_scale"]  # Chung and others (1988)
    return 1.2593 * x.T / record["T_scale"], 0.809e-9 * litres ** (1 / 3)


def _kinetic_theory(x: Point) -> Any:
    """Chapman and Enskog's dilute gas, with Neufeld's collision integral."""
    t, diameter = _molecule(x)
    omega = 1.16145 * t**-0.14874 + 0.52487 * exp(-0.7732 * t) + 2.16178 * exp(-2.43787 * t)
    return 26.692e-27 * sqrt(1000 * x.substance.record["molar_mass"] * x.T) / (diameter**2 * omega)


def _free_volume(x: Point, c: Terms) -> Any:
    delta, tau = x.molar_density / c["rhomolar_reduce"], c["T_reduce"] / x.T
    rows = zip(c["a"], c["d1"], c["t1"], c["gamma"], c["l"], strict=True)
    series = sum(a * delta**d * tau**t * exp(g * delta**k) for a, d, t, g, k in rows)
    packed = _series(c, "g", (tau, "h")) / _series(c, "p", (tau, "q"))
    return series + _series(c, "f", (delta, "d2"), (tau, "t2")) * (
        1 / (packed - delta) - 1 / packed
    )


def _friction(x: Point, c: Terms) -> Any:
    tau, ideal = c["T_reduce"] / x.T, x.density * x.substance.energy.gas_constant * x.T / 1e5
    repulsion = x.density * x.value("thermal_pressure") / 1e5  # in bar, as are the others
    attraction, excess = ideal * x.value("z") - repulsion, repulsion - ideal
    factors = {
        "Ai": ideal * tau,
        "Aa": attraction * tau ** c["Na"],
        "Ar": excess * tau ** c["Nr"],
        "Aii": ideal**2 * tau ** c.get("Nii", 0),
        "Aaa": attraction**2 * tau ** c["Naa"],
        "Arr": repulsion**2 * tau ** c["Nrr"],
        "Adrdr": excess**2 * tau ** c["Nrr"],
    }
    first, second = exp(tau) - c["c1"], exp(tau**2) - c["c2"]
    used = ((c[key], factor) for key, factor in factors.items() if key in c)
    return sum((a[0] + a[1] * first + a[2] * second) * factor for a, factor in used)


def _critical_rise(x: Point, c: Terms) -> Any:
    """Of conductivity, after Olchowy and Sengers."""
    length, cp, cv = x.correlation_length(c), x.value("cp"), x.value("cv")
    y, delta = length * c.get("qD", 2e9), x.density / x.substance.energy.density_scale
    crossover = (1 - cv / cp) * atan(y) + cv / cp * y - 1 + exp(-1 / (1 / y + (y / delta) ** 2 / 3))
    mobility = c.get("R0", 1.03) * _BOLTZMANN * x.T / (3 * pi**2 * viscosity(x) * length)
    return x.density * cp * mobility * crossover


def _part(x: Point, key: str, name: str) -> Any:
    """One of the terms that add up to a correlation."""
    if (c := x.substance.record[key].get(name)) is None:
        return 0
    if "hardcoded" in c:
        return NAMED[f"{key}.{name}", c["hardcoded"]](x)
    t = x.T / c.get("T_reducing", x.substance.energy.T_scale)
    delta = x.density / c.get("rhomass_reducing", x.substance.energy.density_scale)
    match c["type"]:
        case "expression":
            return formulas.evaluate(c, T=x.T, Dmass=x.density, Dmolar=x.molar_density)
        case "kinetic_theory":
            return _kinetic_theory(x)
        case "collision_integral":
            t, diameter = _molecule(x)
            section = (1e9 * diameter) ** 2 * exp(_series(c, "a", (log(t), "t")))
            return c["C"] * sqrt(1000 * c["molar_mass"] * x.T) / section
        case "powers_of_T" | "powers_of_Tr":
            return _series(c, "a", (t if "T_reducing" in c else x.T, "t"))
        case "Rainwater-Friend":
            t, diameter = _molecule(x)
            filled = _AVOGADRO * diameter**3 * x.molar_density
            return _part(x, key, "dilute") * filled * _series(c, "b", (t, "t"))
        case "modified_Batschinski_Hildebrand":
            return _free_volume(x, c)
        case "friction_theory":
            return _friction(x, c)
        case "ratio_of_polynomials":
            return _series(c, "A", (t, "n")) / _series(c, "B", (t, "m"))
        case "eta0_and_poly":
            rest = _series({"A": c["A"][1:], "t": c["t"][1:]}, "A", (1 / t, "t"))
            return c["A"][0] * 1e6 * _part(x, "viscosity", "dilute") + rest
        case "polynomial":
            return _series(c, "B", (1 / t, "t"), (delta, "d"))
        case "polynomial_and_exponential":
            rows = zip(c["A"], c["t"], c["d"], c["gamma"], c["l"], strict=True)
            return sum(a * t**-n * delta**d * exp(-g * delta**k) for a, n, d, g, k in rows)
    return _critical_rise(x, c)


class _Reference:
    """A fluid that others are mapped onto, at equal residual energy and compressibility factor."""

    def __init__(self, name: str) -> None:
        self.fluid = shipped(name)
        value = self.fluid.energy.value
        self._T = implicit(lambda T, density, energy: value("residual", density, T) - energy)
        self._density = implicit(self._excess_factor)

    def _point(self, density: Any, energy: Any, T: Any, leeway: Any) -> Point:
        found = self._T(density, energy, between=(T / leeway, T * leeway), start=T)
        return Point(self.fluid, density, found)

    def _excess_factor(self, density: Any, z: Any, *rest: Any) -> Any:
        return self._point(density, *rest).value("z") - z

    def like(self, x: Point) -> Point:
        own, other = x.substance.record, self.fluid.record
        T, delta = (
            x.T / own["T_critical"] * other["T_critical"],
            x.density / own["density_critical"],
        )
        near, gas = delta * other["density_critical"], exp(-(delta**2))
        z, rest = x.value("z"), (x.value("residual"), T, 1.4 + gas)
        leeway = 1.25 + 3 * gas
        density = self._density(z, *rest, between=(near / leeway, near * leeway), start=near)
        found = self._point(density, *rest)
        # In a thin gas there may be no such state. It matters little there, and equal reduced
        # temperatures and densities serve.
        miss = abs(found.value("z") - z) + abs(found.value("residual") - rest[0])
        is_found = miss < 1e-9 * delta**2 + 1e-14
        return Point(self.fluid, where(is_found, density, near), where(is_found, found.T, T))


_reference = functools.cache(_Reference)


def _corresponding(x: Point, model: Terms) -> tuple[Point, Any, float]:
    """Extended corresponding states (Huber, Laesecke and Perkins, 2003).

    It gives the reference fluid's state, the factor on its properties, and the ratio of masses.
    """
    like, c = _reference(model["reference_fluid"]).like(x), model["psi"]
    factor = sqrt(x.T / like.T) * (x.molar_density / like.molar_density) ** (2 / 3)
    shape = _series(c, "a", (x.molar_density / c["rhomolar_reducing"], "t"))
    masses = x.substance.record["molar_mass"] / like.substance.record["molar_mass"]
    return Point(like.substance, like.density * shape, like.T), factor, masses


def _dense_viscosity(x: Point) -> Any:
    return _part(x, "viscosity", "initial_density") + _part(x, "viscosity", "higher_order")


def viscosity(x: Point) -> Any:
    record = x.substance.record
    model = record["viscosity"]
    match model.get("type"):
        case "fit":
            return exp(surface(model, log(x.T), x.density))
        case "ECS":
            like, factor, masses = _corresponding(x, model)
            return _kinetic_theory(x) + _dense_viscosity(like) * factor * masses**0.5
        case "rhosr-CS":  # scaling by residual entropy, after Bell and Laesecke (2016)
            y = x.density * x.value("residual_entropy") / model["rhosr_critical"]
            liquid = 1 / (1 + exp(-100 * (y - 2)))
            rise = liquid * horner(model["c_liq"], y) + (1 - liquid) * horner(model["c_vap"], y)
            return _kinetic_theory(x) * (1 + model["C"] * (exp(rise) - 1))
    if "hardcoded" in model:
        return NAMED["viscosity", model["hardcoded"]](x)
    return _part(x, "viscosity", "dilute") + _dense_viscosity(x)


def conductivity(x: Point) -> Any:
    model = x.substance.record["conductivity"]
    match model.get("type"):
        case "fit":
            return exp(surface(model, log(x.T), x.density))
        case "ECS":
            like, factor, masses = _corresponding(x, model)
            share = 1000 * _series(model["f_int"], "a", (x.T / model["f_int"]["T_reducing"], "t"))
            gas = x.substance.energy.gas_constant * (3.75 + share * (x.ideal_cv() - 1.5))
            dense = _part(like, "conductivity", "residual") * factor / masses**0.5
            return gas * _kinetic_theory(x) + dense + _critical_rise(x, {})
    if "hardcoded" in model:
        rise = _critical_rise(x, WATER_CRITICAL) if model["hardcoded"] == "Water" else 0
        return NAMED["conductivity", model["hardcoded"]](x) + rise
    return sum(_part(x, "conductivity", name) for name in ("dilute", "residual", "critical"))


def transport_of(name: str, substance: Substance, density: Any, T: Any) -> Any:
    """The "viscosity" or the "conductivity"."""
    return (viscosity if name == "viscosity" else conductivity)(Point(substance, density, T))
