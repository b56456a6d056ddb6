"""What components with one stream share."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Var, maximum
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._streams.ports import MIN_FLOW, FluidPort, Inlet, Outlet
from eqsys.components._streams.pressure import (
    declare_pressure_change,
    pressure_change,
    pressure_guesses,
)


def same_composition(inlet: FluidPort, outlet: FluidPort) -> Iterator[Eq]:
    if inlet.medium.is_solution:
        yield Eq(outlet.w, inlet.w)


def mass_balance(inlet: FluidPort, outlet: FluidPort) -> Iterator[Eq]:
    yield Eq(outlet.m, inlet.m)
    yield from same_composition(inlet, outlet)


def enthalpy_rise(inlet: FluidPort, outlet: FluidPort) -> Any:
    """m (h_out - h_in). The floor on m lets a stopped, unheated stream keep its enthalpy."""
    return maximum(abs(inlet.m), MIN_FLOW) * (outlet.h - inlet.h)


def leaving_at(outlet: FluidPort, T: Any) -> Eq:
    """A single phase at `T`, written so that the state follows with no iteration."""
    return Eq(outlet.quality, outlet.medium.quality_at(outlet.p, T))


def entropy_rise(inlet: FluidPort, outlet: FluidPort) -> Any:
    return inlet.m * (outlet.s - inlet.s)


class Passage(Component):
    """Base of components with one inlet and one outlet. Give `fluid` once on each stream.

    It balances mass and salt. A subclass adds one equation each for energy, pressure and
    `entropy_generation`. Given a `pressure_ratio`, a `pressure_drop` or a `resistance`, it has all
    three as variables.
    """

    inlet, outlet = Inlet(), Outlet()
    entropy_generation = Var("W/K")
    _has_pressure_change = False

    def __init__(self, fluid: Fluid | None = None, **values: Any) -> None:
        self.inlet.carry(fluid)
        self._has_pressure_change = declare_pressure_change(self, values)
        super().__init__(**values)

    def equations(self) -> Iterator[Eq]:
        yield from mass_balance(self.inlet, self.outlet)
        if self._has_pressure_change:
            yield from pressure_change(self, self.inlet, self.outlet)

    def guesses(self) -> Iterator[Eq]:
        if self._has_pressure_change:
            yield from pressure_guesses(self, self.inlet, self.outlet)

    def _same_pressure(self) -> Iterator[Eq]:
        """Unless a loss was given."""
        if not self._has_pressure_change:
            yield Eq(self.outlet.p, self.inlet.p)
