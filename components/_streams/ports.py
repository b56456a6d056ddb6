"""The ports of fluid streams."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from eqsys import Eq, InputError, Limit, Stream, Var, clip, quantity, require, warn_if, where
from eqsys.components._fluids.fluid import QUALITY_SPAN, Fluid

KELVIN_PER_QUALITY = quantity(QUALITY_SPAN, "delta_degC")
"""The superheat or subcooling that takes `quality` one unit beyond 1 or 0."""
MIN_FLOW = quantity(1e-12, "kg/s")
"""A stream slower than this counts as stopped."""


class FluidPort(Stream):
    """A state point. Two of `p`, `T`, `h`, `s` and `quality` fix it, with `w` for a solution."""

    m = Var("kg/s", nominal=0.01, doc="mass flow")
    p = Var("kPa", bounds=(1e-6, None), nominal=1, doc="pressure")
    T = Var("degC", nominal=30, doc="temperature")
    h = Var("kJ/kg", nominal=100, doc="specific enthalpy")
    s = Var("kJ/(kg K)", doc="specific entropy")
    w = Var(nominal=0.1, doc="mass fraction of salt, or of a mixture's own part")
    quality = Var(
        nominal=0.05,
        doc="0 for saturated liquid and 1 for saturated vapour; each kelvin of subcooling takes "
        "0.001 off, and each of superheat adds 0.001",
    )
    vapour_fraction = Var(doc="quality, held between 0 and 1")

    balanced = ("m", "p", "w")
    tabulated = ("T", "p", "h", "s", "m", "w", "vapour_fraction")

    @property
    def is_flowing(self) -> Any:
        """A condition for `where` and limits: the mass flow is above 1e-12 kg/s."""
        return abs(self.m) > MIN_FLOW

    def carry(self, medium: Any) -> None:
        if medium is not None and not isinstance(medium, Fluid):
            hint = f" Write CoolPropFluid({medium!r})." if isinstance(medium, str) else ""
            raise InputError(f"fluid is a Fluid, such as Water or Air, not {medium!r}.{hint}")
        super().carry(medium)

    def equations(self) -> Iterator[Eq]:
        fluid, state = self.medium, self._coordinates()
        yield Eq(self.T, fluid.temperature_at(*state))
        yield Eq(self.h, fluid.enthalpy_at(*state))
        yield Eq(self.s, fluid.entropy_at(*state))
        yield Eq(self.vapour_fraction, clip(self.quality, 0, 1))
        if not fluid.is_solution:
            yield Eq(self.w, 0)

    def guesses(self) -> Iterator[Eq]:
        fluid, state = self.medium, self._coordinates()
        yield Eq(self.quality, fluid.quality_at(self.p, self.T, state[2]))
        yield Eq(self.T, fluid.temperature_at(*state))
        yield Eq(self.h, fluid.enthalpy_at(*state))
        yield Eq(self.s, fluid.entropy_at(*state))
        if (usual := fluid._usual_pressure) is not None:
            yield Eq(self.p, quantity(usual, "Pa"))

    def limits(self) -> Iterator[Limit]:
        yield require(self.m >= -1000 * MIN_FLOW, "the stream would run backwards, at {m}")
        yield from self.medium.state_limits(self.p, self.T, self._coordinates()[2], self.quality)
        yield from (one.if_fixed(self.quality) for one in self.medium._quality_limits(self.p))

    @property
    def _can_boil(self) -> Any:
        """A condition: the pressure is below the critical one, where a quality has a meaning."""
        return self.p < quantity(min(self.medium._critical_pressure, 1e30), "Pa")

    @property
    def _volume(self) -> Any:
        return 1 / self.medium.density_at(*self._coordinates())

    @staticmethod
    def _limits_of_owner(component: Any) -> Iterator[Limit]:
        """The second law."""
        members = component._members
        ports = [port for port in members.values() if isinstance(port, FluidPort)]
        if len({port.is_inlet for port in ports}) < 2:
            return

        def rise(name: str) -> Any:
            return sum((-1 if p.is_inlet else 1) * p.m * getattr(p, name) for p in ports)

        generated = members.get("entropy_generation")
        if not isinstance(generated, Var):  # then it is known only if no heat or work passes
            is_closed = abs(rise("h")) <= 1e-10 * sum(abs(port.m * port.h) for port in ports)
            generated = where(is_closed, rise("s"), 0)
        accuracy = sum(
            abs(port.m) * quantity(port.medium._entropy_accuracy, "J/(kg K)")
            for port in ports
            if port.is_inlet
        )
        yield warn_if(
            generated < -accuracy - quantity(1e-6, "W/K"),
            "it breaks the second law: its entropy generation is {generated}, and no real part's "
            "is below 0. Check its efficiency, and that its heat flows from hot to cold",
            generated=(generated, "W/K"),
        )

    @staticmethod
    def _meaningless(medium: Any, row: Mapping[str, float]) -> Iterable[str]:
        return ("vapour_fraction",) * bool(1000 * row.get("p", 0) > medium._critical_pressure)

    def _coordinates(self) -> tuple[Any, Any, Any]:
        return self.p, self.quality, self.w if self.medium.is_solution else 0


class Inlet(FluidPort):
    """Where a stream enters a component."""

    is_inlet = True


class Outlet(FluidPort):
    """Where a stream leaves a component."""

    is_inlet = False
