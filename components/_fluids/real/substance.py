"""One fluid's equation of state, saturation lines and melting line, on SI numbers."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from eqsys import clip, exp, log, maximum, minimum, sqrt, where
from eqsys.components._fluids.helmholtz import from_terms
from eqsys.components._fluids.polynomials import curves_of
from eqsys.components._fluids.real import records

_MARGIN = 1e-5  # of a saturated density: the fitted line and the equation's own may differ a little


class Substance:
    """A blend has a bubble line and a dew line. For a pure fluid they are the same."""

    def __init__(self, record: Mapping[str, Any]) -> None:
        self.record = record
        self.name, self.is_blend = record["name"], record["is_blend"]
        self.T_min, self.T_max, self.p_max = record["T_min"], record["T_max"], record["p_max"]
        self.T_critical, self.p_critical = record["T_critical"], record["p_critical"]
        # The ends of the bubble line. It stops short of the critical point, where slopes are 0/0.
        self.T_top, self.p_min, self.p_top = record["T_top"], record["p_min"], record["p_top"]
        self.energy = from_terms(record)
        self._curves = functools.cache(lambda table, *columns: curves_of(record[table], columns))

    def _along(self, T: Any, is_dew: bool, *columns: int) -> Any:
        """Columns 0 and 1 are the logarithms of pressure and of density over the critical ones."""
        table = "dew" if is_dew else "bubble"
        x = sqrt(1 - minimum(T, self.record[table]["T_top"]) / self.T_critical)
        return self._curves(table, *columns)(x)

    def boiling_pressure(self, T: Any) -> Any:
        return self.p_critical * exp(self._along(T, False, 0))

    def boiling_temperature(self, p: Any, is_dew: bool = False) -> Any:
        column = int(is_dew and self.is_blend)
        return self.T_critical * self._curves("inverse", column)(sqrt(log(self.p_critical / p)))

    def saturated_density(self, T: Any, is_dew: bool) -> Any:
        return self.record["density_critical"] * exp(self._along(T, is_dew, 1))

    def density(self, is_liquid: bool, p: Any, T: Any) -> Any:
        """The saturated density bounds the search, since the equation has false roots within."""
        densest, ideal = self.record["densest"], p / (self.energy.gas_constant * T)
        if is_liquid:
            saturated = self.saturated_density(T, False)
            return self.energy.density(p, T, saturated * (1 - _MARGIN), densest, saturated)
        pressure, density = self._along(T, True, 0, 1)
        saturated = self.record["density_critical"] * exp(density)
        boiling = self.p_critical * exp(pressure)
        # To start, the compressibility factor is linear in pressure, from 1 to the dry vapour's.
        dry = boiling / (saturated * self.energy.gas_constant * minimum(T, self.T_top))
        start = ideal / (1 - (1 - dry) * minimum(p / boiling, 1) * minimum(self.T_top / T, 1) ** 6)
        upper = where(p > self.p_top, densest, saturated * (1.05 if self.is_blend else 1 + _MARGIN))
        return self.energy.density(p, T, 0, upper, start)

    def melting_pressure(self, T: Any) -> Any:
        """Above it the fluid is solid. It is infinite where no melting line is known."""
        found: Any = math.inf
        for part in reversed(self.record["melting"]):
            t = clip(T + 1e-3, part["T_min"], part["T_max"]) / part["T_0"]  # CoolProp's allowance
            if part["type"] == "Simon":
                p = part["p_0"] + part["a"] * (t ** part["c"] - 1)
            else:
                in_theta, terms = "Theta" in part["type"], zip(part["a"], part["t"], strict=True)
                rise = sum(a * (maximum(t - 1, 0) ** k if in_theta else t**k - 1) for a, k in terms)
                p = part["p_0"] * (1 + rise)
            found = where(T < part["T_max"], p, found)
        return found


@functools.cache
def shipped(name: str) -> Substance:
    """By its name or an alias."""
    own = records.names()[records.plain(name)][1]
    return Substance(records.fluid(own)) if name == own else shipped(own)
