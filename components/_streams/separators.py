"""Vessels in which vapour and liquid part."""

from collections.abc import Iterator, Sequence
from typing import Any

from eqsys import Component, Eq, InputError, Limit, ModelError, Var, require
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._fluids.libr import LiBr
from eqsys.components._heat.port import HeatedStream, HeatPort, crossing_temperature
from eqsys.components._streams.ports import MIN_FLOW, FluidPort, Inlet, Outlet


def _vapour_over(liquid: FluidPort) -> Any:
    """The composition of the vapour that is in equilibrium with a liquid's."""
    return liquid.medium._unchecked("w_vapour")(liquid.p, 0, liquid.w)


class _Parting(Component):
    """Boiling liquid and dry vapour leave, at the pressure at which everything enters."""

    liquid, vapour = Outlet(), Outlet()
    entropy_generation = Var("W/K")

    def __init__(self, fluid: Fluid | None = None, **values: Any) -> None:
        self.liquid.carry(fluid)
        super().__init__(**values)

    def _rise(self, name: str, inlets: Sequence[FluidPort]) -> Any:
        """What leaves of a property that the mass carries, less what enters."""
        leaving = sum(port.m * getattr(port, name) for port in (self.liquid, self.vapour))
        return leaving - sum(port.m * getattr(port, name) for port in inlets)

    def _balances(self, inlets: Sequence[FluidPort]) -> Iterator[Eq]:
        liquid, vapour, fluid = self.liquid, self.vapour, self.liquid.medium
        if fluid is LiBr or not fluid._has_two_phases:
            remedy = "Use a Generator" if fluid is LiBr else "It never boils"
            raise ModelError(f"{self._name} cannot part {fluid} into liquid and vapour. {remedy}.")
        yield from (Eq(port.p, liquid.p) for port in (*inlets, vapour))
        yield Eq(liquid.quality, 0)
        yield Eq(vapour.quality, 1)
        yield Eq(liquid.m + vapour.m, sum(port.m for port in inlets))
        if fluid.is_solution:
            yield Eq(self._rise("w", inlets), 0 * MIN_FLOW)


class Separator(_Parting):
    """Parts its `inlets` into `liquid` and `vapour`, in equilibrium.

    After a valve it is a flash drum. With two inlets it is the drum of a boiler or an evaporator.
    """

    def __init__(self, inlets: int = 1, fluid: Fluid | None = None, **values: Any) -> None:
        if not isinstance(inlets, int) or inlets < 1:
            raise InputError(f"inlets is how many there are, at least 1; got {inlets!r}.")
        self.inlets = [Inlet() for _ in range(inlets)]
        super().__init__(fluid, **values)

    def equations(self) -> Iterator[Eq]:
        yield from self._balances(self.inlets)
        yield Eq(self._rise("h", self.inlets), 0)
        yield Eq(self.entropy_generation, self._rise("s", self.inlets))
        if self.liquid.medium.is_solution:
            yield Eq(self.vapour.w, _vapour_over(self.liquid))

    def guesses(self) -> Iterator[Eq]:
        first = self.inlets[0]
        yield Eq(self.vapour.m, first.m / (2 if len(self.inlets) == 1 else 1))
        yield Eq(self.liquid.m, first.m * (0.5 if len(self.inlets) == 1 else 3))
        yield Eq(first.m, self.vapour.m)
        yield Eq(self.liquid.w, 0.8 * first.w)
        yield Eq(self.vapour.w, _vapour_over(self.liquid))

    def limits(self) -> Iterator[Limit]:
        for port, other in ((self.liquid, "superheated"), (self.vapour, "subcooled")):
            yield require(
                port.m >= -1000 * MIN_FLOW,
                f"what enters is {other} at {{liquid.p}}, so it does not part into two phases",
            )


class _Column(_Parting, HeatedStream):
    inlet = Inlet()
    heat = HeatPort()

    def _heated(self, inlets: Sequence[FluidPort]) -> Iterator[Eq]:
        if not self.inlet.medium.is_solution:
            raise ModelError(f"{self._name} is for AmmoniaWater, not for {self.inlet.medium}.")
        yield from self._balances(inlets)
        yield Eq(self.heat.Q, self._rise("h", inlets))
        yield from self.heat.ends_at(self.liquid.T, self.vapour.T)
        passed = self.heat.Q / self._crossing_temperature()
        yield Eq(self.entropy_generation, self._rise("s", inlets) - passed)

    def _crossing_temperature(self) -> Any:
        inlets = [port for port in vars(self).values() if isinstance(port, Inlet)]
        return crossing_temperature(self.heat, self.heat.Q, self._rise("s", inlets))


class Desorber(_Column):
    """The generator of an ammonia-water machine. It takes rich solution and the `reflux`.

    Poor solution leaves boiling. The vapour leaves in equilibrium with the rich solution.
    """

    reflux = Inlet()
    Q = Var("W", nominal=1000, doc="heat taken in")

    def equations(self) -> Iterator[Eq]:
        yield from self._heated([self.inlet, self.reflux])
        yield Eq(self.vapour.w, _vapour_over(self.inlet))
        yield Eq(self.Q, self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.liquid.w, 0.75 * self.inlet.w)
        yield Eq(self.vapour.w, _vapour_over(self.inlet))
        yield Eq(self.liquid.m, 0.85 * self.inlet.m)
        yield Eq(self.vapour.m, 0.16 * self.inlet.m)
        yield Eq(self.inlet.m, self.vapour.m / 0.16)


class Rectifier(_Column):
    """Cools ammonia vapour, so that most of its water runs back as `liquid`. Fix `vapour.w`.

    The liquid leaves in equilibrium with the vapour that enters.
    """

    Q = Var("W", nominal=1000, doc="heat given out")

    def equations(self) -> Iterator[Eq]:
        yield from self._heated([self.inlet])
        inlet = self.inlet
        yield Eq(self.liquid.w, inlet.medium._unchecked("w_liquid")(inlet.p, 1, inlet.w))
        yield Eq(self.Q, -self.heat.Q)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.liquid.m, 0.07 * self.inlet.m)
        yield Eq(self.vapour.m, 0.93 * self.inlet.m)
        yield Eq(self.inlet.m, self.vapour.m / 0.93)
        yield Eq(self.liquid.w, 0.4)
        yield Eq(self.vapour.w, 0.999)

    def limits(self) -> Iterator[Limit]:
        yield require(
            self.liquid.m >= -1000 * MIN_FLOW,
            "the vapour enters with an ammonia fraction of {inlet.w}, already above the "
            "{vapour.w} that is asked for. Ask for purer vapour",
        )
