"""Correlations of transport that belong to one fluid each, with the coefficients of CoolProp.

Each takes a `Point` and gives Pa s or W/(m K). The keys at the end are CoolProp's names for them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from eqsys import acos, atan, exp, log, maximum, sin, sqrt, tan, where
from eqsys.components._fluids.polynomials import horner
from eqsys.components._fluids.real.substance import Substance


@dataclass(frozen=True)
class Point:
    substance: Substance
    density: Any
    T: Any

    @property
    def molar_density(self) -> Any:
        return self.density / self.substance.record["molar_mass"]

    def value(self, name: str) -> Any:
        return self.substance.energy.value(name, self.density, self.T)

    def ideal_cv(self) -> Any:
        """Over the gas constant."""
        return Point(self.substance, 1e-12, self.T).value("cv") / self.substance.energy.gas_constant

    def correlation_length(self, terms: Any) -> Any:
        """Of the fluctuations near the critical point, in m, after Olchowy and Sengers."""
        record = self.substance.record
        T_far = terms.get("T_ref", 1.5 * record["T_scale"])
        far = Point(self.substance, self.density, T_far).value("stiffness") * self.T / T_far
        excess = 1 / self.value("stiffness") - 1 / far
        excess *= record["p_scale"] * self.density / record["density_scale"] ** 2
        exponent = terms.get("nu", 0.63) / terms.get("gamma", 1.239)
        ratio = maximum(excess, 1e-16) / terms.get("GAMMA", 0.0496)
        return terms.get("zeta0", 1.94e-10) * ratio**exponent


WATER_CRITICAL = {"R0": 1.01, "GAMMA": 0.06, "zeta0": 0.13e-9, "qD": 2.5e9}
_WATER_VISCOSITY = (
    (0.520094, 0.222531, -0.281378, 0.161913, -0.0325372),
    (0.0850895, 0.999115, -0.906851, 0.257399),
    (-1.08374, 1.88797, -0.772479),
    (-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673),
    (0, 0, -0.25704, 0, 0, 0.00872102),
    (0, 0.120573, 0, 0, 0, 0, -0.000593264),
)
_WATER_CONDUCTIVITY = (
    (1.60397357, -0.646013523, 0.111443906, 0.102997357, -0.0504123634, 0.00609859258),
    (2.33771842, -2.78843778, 1.53616167, -0.463045512, 0.0832827019, -0.00719201245),
    (2.19650529, -4.54580785, 3.55777244, -1.40944978, 0.275418278, -0.0205938816),
    (-1.21051378, 1.60812989, -0.621178141, 0.0716373224),
    (-2.7203370, 4.57586331, -3.18369245, 1.1168348, -0.19268305, 0.012913842),
)


def _iapws(x: Point, dilute: Any, dense: Any) -> Any:
    tau, delta = 647.096 / x.T, x.density / 322
    series = horner([horner(row, delta - 1) for row in dense], tau - 1)
    return exp(delta * series) / (sqrt(tau) * horner(dilute, tau))


def water_viscosity(x: Point) -> Any:
    """IAPWS R12-08."""
    length = x.correlation_length(WATER_CRITICAL) * 1e9
    c, d = length / 1.9, length / 1.1
    angle = acos(1 / sqrt(1 + d**2))
    w = sqrt(abs(c - 1) / (c + 1)) * tan(angle / 2)
    arc = where(c > 1, log((1 + w) / (1 - w)), 2 * atan(w))
    near = sin(3 * angle) / 12 - sin(2 * angle) / (4 * c) + (1 / c**2 - 1.25) * sin(angle)
    near -= ((1 - 1.5 * c**2) * angle - abs(c**2 - 1) ** 1.5 * arc) / c**3
    far = 0.2 * c * d**5 * (1 - c + c**2 - 765 / 504 * d**2)
    background = 1e-4 * _iapws(x, (1.67752, 2.20462, 0.6366564, -0.241605), _WATER_VISCOSITY)
    return background * exp(0.068 * where(length < 0.3817016416, far, near))


def water_conductivity(x: Point) -> Any:
    """IAPWS R15-11, less the rise near the critical point."""
    dilute = (2.443221e-3, 1.323095e-2, 6.770357e-3, -3.454586e-3, 4.096266e-4)
    return 1e-3 * _iapws(x, dilute, _WATER_CONDUCTIVITY)


def _co2_dilute_viscosity(x: Point) -> Any:
    """Laesecke and Muzny (2017), as is the next."""
    root = x.T ** (1 / 3)
    below = 1749.35489318835 - 369.069300007128 * sqrt(root) + 5.34368649509278 * sqrt(x.T)
    below += 5423856.34887691 * exp(-2.21283852168356 * root)
    below += (73145.021531826 * root - 269503.247933569) * exp(-root)
    return 0.0010055 * sqrt(x.T) / below


def _co2_dense_viscosity(x: Point) -> Any:
    t, d, molar_mass = x.T / 216.592, x.density / 1178.53, x.substance.record["molar_mass"]
    scale = 1178.53 ** (2 / 3) * (x.substance.energy.gas_constant * 216.592) ** 0.5
    shape = 0.360603235428487 * t * d**3 + (d**2 + d**8.06282737481277) / (t - 0.121550806591497)
    return scale * molar_mass ** (1 / 3) / 84446887.43579945 * shape


def _co2_dilute_conductivity(x: Point) -> Any:
    """Huber and others (2016)."""
    tau = 304.1282 / x.T
    return 1e-3 / (sqrt(tau) * horner((0.0151874307, 0.028067404, 0.022856419, -0.0074162421), tau))


def _friend_dilute(t: Any) -> Any:
    """Friend, Ely and Ingham's for methane (1989) and ethane (1991), as are the next five."""
    terms = (-3.0328138281, 16.918880086, -37.189364917, 41.288861858, -24.61592114)
    terms += (8.9488430959, -1.8739245042, 0.2096610139, -9.6570437074e-3)  # type: ignore[assignment]
    return 1e-6 * horner(terms, t ** (1 / 3)) / sqrt(t)


def _friend_dense(g: tuple[float, ...], delta: Any, tau: Any) -> Any:
    second = g[2] + g[3] * tau + g[4] * tau**1.5
    powers = (0, g[0] + g[1] * tau, second, g[5] + g[6] * tau**2, g[7] + g[8] * tau)
    return 1e-6 * horner(powers, delta) / (1 + (g[9] + g[10] * tau) * delta)


def _ethane_dilute_viscosity(x: Point) -> Any:
    return 12.0085 * _friend_dilute(x.T / 245)


def _ethane_dense_viscosity(x: Point) -> Any:
    g = (0.47177003, -0.23950311, 0.39808301, -0.27343335, 0.3519226, -0.21101308, -0.00478579)
    rest = (0.07378129, -0.030435255, -0.30435286, 0.001215675)
    return 15.977 * _friend_dense(g + rest, x.molar_density / 6870, 305.33 / x.T)


def _ethane_dilute_conductivity(x: Point) -> Any:
    internal = (1.7104147 - 0.6936482 * 245 / x.T) * (x.ideal_cv() - 1.5)
    return 276.505 * _ethane_dilute_viscosity(x) * (3.75 + internal)


def _methane_conductivity(x: Point) -> Any:
    """Within 3 % of the critical density and temperature, the paper's scaled form is left out."""
    delta, tau, t, fluid = x.molar_density / 10139, 190.55 / x.T, x.T / 174, x.substance
    g = (0.41250137, -0.14390912, 0.10366993, 0.40287464, -0.24903524, -0.12953131, 0.06575776)
    rest = (0.02566628, -0.03716526, -0.38798341, 0.03533815)
    dilute = 10.5 * _friend_dilute(t)
    viscosity = dilute + 12.149 * _friend_dense(g + rest, delta, tau)
    gas = 518.28 * dilute * (3.75 + (1.45885 - 0.4377162 / t) * (x.ideal_cv() - 1.5))
    is_vapour = (x.T < fluid.T_top) * (delta < 1)
    dry = where(is_vapour, fluid.saturated_density(x.T, True) / fluid.record["density_critical"], 1)
    fourth, fifth = -0.52837734 + 0.073809553 * tau, 0.24465507 - 0.047613626 * tau
    dense = horner((0, 2.4149207, 1.5554612 / dry, 0.55166331, fourth, fifth), delta)
    damping = exp(-2.646 * sqrt(abs(1 - 1 / tau)) - 2.678 * (1 - delta) ** 2 + 0.637 * (1 - delta))
    R = fluid.energy.gas_constant
    softness = 0.28631 * delta * tau * R * x.T / x.value("stiffness")
    critical = (x.value("thermal_pressure") / (R * x.T * tau)) ** 2 * softness**0.4681 * damping
    return gas + 6.29638e-3 * dense + 91.855e-9 * critical / viscosity


def _toluene_dense_viscosity(x: Point) -> Any:
    """Avgeri and others (2015)."""
    t, d = x.T / 591.75, x.density / 291.987
    shape = (19.919216 * d - 2.6557905 * d**4) / t - 10.113817 * d
    shape -= 135.904211 * d**3 / (d**2 - 7.9962719 - 11.014795 * t)
    return 1e-6 * d ** (2 / 3) * sqrt(t) * shape


def _benzene_dense_viscosity(x: Point) -> Any:
    """Avgeri and others (2014)."""
    t, d = x.T / 562.02, x.density / 304.792
    shape = 86.0626 * d / (2.74872 + 1.1113 * t - d) - 9.98945 * d**2
    shape -= (134.133 * d + 352.473 * d**2) / (6.60989 + 88.4174 * d**2)
    return 1e-6 * d ** (2 / 3) * sqrt(t) * shape


def _r123_critical_conductivity(x: Point) -> Any:
    """Laesecke, Perkins and Howley (1996)."""
    energy = x.substance.energy
    tau, delta = energy.T_scale / x.T, x.density / energy.density_scale
    return 0.486742e-2 * exp(-100 * (tau - 1) ** 4 - 7.08535 * (delta - 1) ** 2)


NAMED: dict[tuple[str, str], Callable[[Point], Any]] = {
    ("viscosity", "Water"): water_viscosity,
    ("conductivity", "Water"): water_conductivity,
    ("conductivity", "Methane"): _methane_conductivity,
    ("viscosity.dilute", "CarbonDioxideLaeseckeJPCRD2017"): _co2_dilute_viscosity,
    ("viscosity.higher_order", "CarbonDioxideLaeseckeJPCRD2017"): _co2_dense_viscosity,
    ("conductivity.dilute", "CarbonDioxideHuberJPCRD2016"): _co2_dilute_conductivity,
    ("viscosity.dilute", "Ethane"): _ethane_dilute_viscosity,
    ("viscosity.higher_order", "Ethane"): _ethane_dense_viscosity,
    ("conductivity.dilute", "Ethane"): _ethane_dilute_conductivity,
    ("viscosity.higher_order", "Toluene"): _toluene_dense_viscosity,
    ("viscosity.higher_order", "Benzene"): _benzene_dense_viscosity,
    ("conductivity.critical", "R123"): _r123_critical_conductivity,
    ("conductivity.critical", "None"): lambda x: 0,
}
