"""A fluid's properties from its Helmholtz energy, with the terms as CoolProp lists them."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from eqsys import InputError, correlation, exp, implicit, log, maximum, slope

Terms = Mapping[str, Any]


def _rows(terms: Terms, *keys: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(terms[key] for key in keys), strict=True)


def _power(tau: Any, t: float) -> Any:
    """`exp` is quicker than a fractional power, and is its own derivative."""
    return tau ** int(t) if t in (-1, 0, 1, 2, 3, 4) else exp(t * log(tau))


def _separable(terms: Terms, tau: Any) -> Iterator[tuple[Any, float, tuple[float, ...]]]:
    """Each term as its factor in tau, its d, and (g, l, epsilon), for a factor in delta of
    delta^d exp(-g (delta - epsilon)^l)."""
    kind = terms["type"].removeprefix("ResidualHelmholtz")
    for k, (n, d, t) in enumerate(_rows(terms, "n", "d", "t")):
        c = {key: column[k] for key, column in terms.items() if isinstance(column, list)}
        in_tau, decay = n * _power(tau, t), (c.get("g", 1), c.get("l", 0), 0.0)
        if kind == "Lemmon2005" and c["m"]:
            in_tau *= exp(-_power(tau, c["m"]))
        elif kind == "DoubleExponential":
            in_tau, decay = in_tau * exp(-c["gt"] * _power(tau, c["lt"])), (c["gd"], c["ld"], 0)
        elif kind == "Gaussian":
            in_tau *= exp(-c["beta"] * (tau - c["gamma"]) ** 2)
            decay = c["eta"], 2, c["epsilon"]
        elif kind == "GaoB":
            in_tau *= exp(1 / (c["b"] + c["beta"] * (tau - c["gamma"]) ** 2))
            decay = -c["eta"], 2, c["epsilon"]
        elif kind not in ("Power", "Exponential", "Lemmon2005"):
            raise InputError(f"eqsys does not know CoolProp's term {terms['type']}.")
        yield in_tau, d, decay


def _near_critical(terms: Terms, delta: Any, tau: Any) -> Iterator[Any]:
    """The terms of water and CO2 that are singular at the critical point itself."""
    square = (delta - 1) ** 2 + 1e-30
    for n, a, b, beta, A, B, C, D in _rows(terms, "n", "a", "b", "beta", "A", "B", "C", "D"):
        distance = (1 - tau + A * square ** (0.5 / beta)) ** 2 + B * square**a
        yield n * distance**b * delta * exp(-C * square - D * (tau - 1) ** 2)


def _polynomial(factors: Mapping[float, Any], x: Any) -> Any:
    """The sum of factor x^power, by Horner's rule."""
    total, above = 0, max(factors)
    for power in sorted(factors, reverse=True):
        total, above = total * x ** (above - power) + factors[power], power
    return total * x**above


def residual_energy(all_terms: list[Terms], delta: Any, tau: Any) -> Any:
    # Like terms are gathered, so that a search for density repeats as little as it can.
    groups: dict[tuple[float, ...], dict[float, Any]] = {}
    total = 0
    for terms in all_terms:
        if terms["type"] == "ResidualHelmholtzNonAnalytic":
            total += sum(_near_critical(terms, delta, tau))
            continue
        for in_tau, d, decay in _separable(terms, tau):
            group = groups.setdefault(decay, {})
            group[d] = group.get(d, 0) + in_tau
    for (g, power, centre), group in groups.items():
        total += _polynomial(group, delta) * (exp(-g * (delta - centre) ** power) if power else 1)
    return total


def _from_heat_capacity(c: float, t: float, terms: Terms, tau: Any) -> Any:
    """What a heat capacity of c T^t R adds, counted from the terms' T0."""
    T, T0 = terms["Tc"] / tau, terms["T0"]
    rise = log(T / T0) if t == -1 else (_power(T, t + 1) - T0 ** (t + 1)) / (t + 1)
    return c * (rise / T - (log(T / T0) if t == 0 else (_power(T, t) - T0**t) / t))


def _ideal_terms(terms: Terms, tau: Any) -> Iterator[Any]:
    match terms["type"].removeprefix("IdealGasHelmholtz"):
        case "Lead" | "EnthalpyEntropyOffset":
            yield terms["a1"] + terms["a2"] * tau
        case "LogTau":
            yield terms["a"] * log(tau)
        case "Power":
            yield from (n * _power(tau, t) for n, t in _rows(terms, "n", "t"))
        case "PlanckEinstein":
            yield from (n * log(1 - exp(-t * tau)) for n, t in _rows(terms, "n", "t"))
        case "PlanckEinsteinFunctionT":
            for n, v in _rows(terms, "n", "v"):
                yield n * log(1 - exp(-v / terms["Tcrit"] * tau))
        case "PlanckEinsteinGeneralized":
            for n, t, c, d in _rows(terms, "n", "t", "c", "d"):
                yield n * log(c + d * exp(t * tau))
        case "CP0Constant":
            yield _from_heat_capacity(terms["cp_over_R"], 0, terms, tau)
        case "CP0PolyT":
            yield from (_from_heat_capacity(c, t, terms, tau) for c, t in _rows(terms, "c", "t"))
        case "CP0AlyLee":
            a, b, c, d, e = terms["c"]
            yield _from_heat_capacity(a, 0, terms, tau)
            yield b * log(1 - exp(-2 * c / terms["Tc"] * tau)) if b else 0
            yield -d * log(1 + exp(-2 * e / terms["Tc"] * tau))
        case _:
            raise InputError(f"eqsys does not know CoolProp's term {terms['type']}.")


def ideal_energy(all_terms: list[Terms], tau: Any) -> Any:
    """Less its log(delta)."""
    return sum(part for terms in all_terms for part in _ideal_terms(terms, tau))


class Helmholtz:
    """Properties at a density and a temperature, in SI and for use inside a correlation.

    The energy over R T is `log(delta) + ideal(tau) + residual(delta, tau)`, where delta is the
    density over `density_scale` and tau is `T_scale` over the temperature.
    """

    def __init__(
        self,
        ideal: Callable[[Any], Any],
        residual: Callable[[Any, Any], Any],
        gas_constant: float,
        density_scale: float,
        T_scale: float,
    ) -> None:
        self._ideal, self._residual = ideal, residual
        self.gas_constant, self.density_scale, self.T_scale = gas_constant, density_scale, T_scale
        self._delta = implicit(self._excess_pressure)
        self._traced = functools.cache(self._trace)

    def _trace(self, name: str) -> Callable[..., Any]:
        return correlation("", "")(lambda delta, tau: self._reduced(name, delta, tau))

    def _reduced(self, name: str, delta: Any, tau: Any) -> Any:
        residual = self._residual(delta, tau)
        energy = self._ideal(tau) + residual
        z, u = 1 + delta * slope(residual, delta), tau * slope(energy, tau)
        stiffness, cv = z + delta * slope(z, delta), u - tau * slope(u, tau)
        thermal_pressure = z - tau * slope(z, tau)
        return {
            "z": z,
            "h": u + z,
            "s": u - energy - log(delta),
            "cv": cv,
            "cp": cv + thermal_pressure**2 / maximum(stiffness, 1e-30),
            "stiffness": stiffness,
            "thermal_pressure": thermal_pressure,
            "residual": residual,
            "residual_entropy": tau * slope(residual, tau) - residual,
        }[name]

    def _excess_pressure(self, delta: Any, tau: Any, ideal_delta: Any) -> Any:
        return delta * self._traced("z")(delta, tau) - ideal_delta

    def value(self, name: str, density: Any, T: Any) -> Any:
        """The property "v", "h", "s", "cp" or "cv", or one of these.

        "z" is the compressibility factor, "stiffness" dp/d(density), and "thermal_pressure"
        T dp/dT over the density. "residual" is that part of the energy, over R T.
        """
        if name == "v":
            return 1 / density
        reduced = self._traced(name)(density / self.density_scale, self.T_scale / T)
        if name in ("z", "residual"):
            return reduced
        is_energy = name in ("h", "stiffness", "thermal_pressure")
        return self.gas_constant * reduced * (T if is_energy else 1)

    def density(self, p: Any, T: Any, lower: Any, upper: Any, start: Any) -> Any:
        """The one at `p` and `T` that lies between `lower` and `upper`."""
        scale = self.density_scale
        return scale * self._delta(
            self.T_scale / T,
            p / (scale * self.gas_constant * T),
            between=(lower / scale, upper / scale),
            start=start / scale,
        )


def from_terms(record: Mapping[str, Any]) -> Helmholtz:
    return Helmholtz(
        functools.partial(ideal_energy, record["ideal"]),
        functools.partial(residual_energy, record["residual"]),
        *(record[key] for key in ("gas_constant", "density_scale", "T_scale")),
    )
