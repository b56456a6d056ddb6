"""Heat exchangers between two streams."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Limit, Param, Var, minimum, quantity, require, warn_if, where
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._heat.port import driving_difference
from eqsys.components._streams.base import enthalpy_rise, entropy_rise, mass_balance
from eqsys.components._streams.part_load import Curve, design_flow, factor, read_curve
from eqsys.components._streams.ports import KELVIN_PER_QUALITY, FluidPort, Inlet, Outlet
from eqsys.components._streams.pressure import (
    declare_pressure_change,
    no_pressure_rise,
    pressure_change,
    pressure_guesses,
)
from eqsys.components._streams.profiles import Profiles, ends_of, profiles

_ROUNDING = quantity(1e-5, "K")
_CROSSING = (
    "heat flows from cold to hot: one side goes from {hot_in.T} to {hot_out.T}, the other from "
    "{cold_in.T} to {cold_out.T}, so they cross by {overlap}. Pass less heat, or raise the flow "
    "of the stream whose temperature changes more"
)


def _heat_to_reach(inlet: FluidPort, T: Any) -> Any:
    """The heat that would bring a stream to the temperature `T`."""
    fluid = inlet.medium
    return inlet.m * (
        fluid.enthalpy_at(inlet.p, fluid.quality_at(inlet.p, T, inlet.w), inlet.w) - inlet.h
    )


class TwoStreamExchanger(Component):
    """Base of heat exchangers. It balances both streams, and checks for crossed temperatures.

    A subclass adds one equation that sets `Q`, and makes it 0 when either stream is stopped. Each
    side takes a loss as a `Passage` does, as in `hot_pressure_ratio=0.98`.
    """

    hot_in, hot_out = Inlet(circuit="hot"), Outlet(circuit="hot")
    cold_in, cold_out = Inlet(circuit="cold"), Outlet(circuit="cold")
    Q = Var("W", nominal=1000, doc="heat from the hot side to the cold")
    hot_end_difference = Var("delta_degC", nominal=10, doc="where the hot stream enters")
    cold_end_difference = Var("delta_degC", nominal=10, doc="where the hot stream leaves")
    entropy_generation = Var("W/K")
    _lossy_sides: tuple[str, ...] = ()

    def __init__(
        self, *, hot_fluid: Fluid | None = None, cold_fluid: Fluid | None = None, **values: Any
    ) -> None:
        self.hot_in.carry(hot_fluid)
        self.cold_in.carry(cold_fluid)
        sides = ("hot_", "cold_")
        self._lossy_sides = tuple(s for s in sides if declare_pressure_change(self, values, s))
        super().__init__(**values)

    def pressure_equations(self) -> Iterator[Eq]:
        """Yields one equation for each stream's outlet pressure. By default none is lost."""
        for side in ("hot_", "cold_"):
            if side not in self._lossy_sides:
                inlet, outlet = self._ports(side)
                yield Eq(outlet.p, inlet.p)

    def equations(self) -> Iterator[Eq]:
        hot, cold = (self.hot_in, self.hot_out), (self.cold_in, self.cold_out)
        yield from self.pressure_equations()
        for (inlet, outlet), heat in ((hot, -self.Q), (cold, self.Q)):
            yield from mass_balance(inlet, outlet)
            yield Eq(enthalpy_rise(inlet, outlet), heat)
        yield Eq(self.entropy_generation, entropy_rise(*hot) + entropy_rise(*cold))
        for side in self._lossy_sides:
            yield from pressure_change(self, *self._ports(side), side)
        hot_end, cold_end = self._terminal_differences()
        yield Eq(self.hot_end_difference, hot_end)
        yield Eq(self.cold_end_difference, cold_end)

    def guesses(self) -> Iterator[Eq]:
        difference = self.hot_in.T - self.cold_in.T
        yield Eq(self.hot_out.T, self.hot_in.T - 0.45 * difference)
        yield Eq(self.cold_out.T, self.cold_in.T + 0.4 * difference)
        yield Eq(self.Q, self.hot_in.m * (self.hot_in.h - self.hot_out.h))
        hot, cold = (self.hot_in, self.hot_out), (self.cold_in, self.cold_out)
        yield Eq(self.Q, enthalpy_rise(*cold))
        for inlet, outlet in (hot, cold):
            yield Eq(inlet.m, abs(self.Q / (outlet.h - inlet.h)))
        for side in self._lossy_sides:
            yield from pressure_guesses(self, *self._ports(side), side)

    def limits(self) -> Iterator[Limit]:
        ends = self._terminal_differences()
        a, b = (self.Q * end for end in ends)
        slack = -(abs(self.Q) + quantity(1, "W")) * _ROUNDING
        overlap = -minimum(*(where(self.Q < 0, -end, end) for end in ends))
        yield self._crossing_limit((a < slack) | (b < slack), overlap=(overlap, "K"))
        yield from self._pinch_limits()
        yield from self._pressure_limits()

    def _ports(self, side: str) -> tuple[FluidPort, FluidPort]:
        return getattr(self, f"{side}in"), getattr(self, f"{side}out")

    def _pressure_limits(self) -> Iterator[Limit]:
        for side in self._lossy_sides:
            yield no_pressure_rise(*self._ports(side), "Check the sign of the loss")

    @property
    def _both_flow(self) -> Any:
        return self.hot_in.is_flowing & self.cold_in.is_flowing

    def _profiles(self) -> tuple[Profiles, tuple[Any, ...]]:
        """The correlations for its two fluids, and their arguments."""
        ends = (*ends_of(self.hot_in, self.hot_out), *ends_of(*self._facing()))
        return profiles(self.hot_in.medium, self.cold_in.medium), ends

    def _facing(self) -> tuple[FluidPort, FluidPort]:
        """The cold ports where the hot stream enters and where it leaves: here, in counterflow."""
        return self.cold_out, self.cold_in

    def _crossing_limit(self, crossed: Any, **shown: Any) -> Limit:
        return warn_if(crossed, _CROSSING, **shown)

    def _pinch_limits(self, remedy: str = "pass less heat") -> Iterator[Limit]:
        """In counterflow the temperatures may cross inside, most often where a stream boils."""
        hot, cold = (self.hot_in, self.hot_out), (self.cold_in, self.cold_out)
        for (inlet, outlet), (other_in, other_out) in ((hot, cold), (cold, hot)):
            for quality in (0, 1):
                T = inlet.medium.temperature_at(inlet.p, quality, inlet.w)
                h = inlet.medium.enthalpy_at(inlet.p, quality, inlet.w)
                so_far = inlet.m * (h - inlet.h)
                # What the other stream holds there, beyond what it would at the same temperature.
                excess = enthalpy_rise(other_in, other_out) + so_far - _heat_to_reach(other_in, T)
                is_inside = (so_far * (outlet.h - h) > 0) & inlet._can_boil
                yield require(
                    ~(is_inside & (so_far * excess < -1e-6 * self.Q**2)),
                    "the temperatures cross inside, where a stream changes phase at {T}: " + remedy,
                    T=(T, "degC"),
                )
        profiles, ends = self._profiles()
        overlap = where(self.Q < 0, 1, -1) * profiles.pinch_if_bent(*ends)
        at_ends = minimum(*(where(self.Q < 0, -end, end) for end in self._terminal_differences()))
        yield require(
            (overlap < quantity(0.02, "K"))
            | (overlap > quantity(1e8, "K"))
            | (at_ends < -_ROUNDING),
            "the temperatures cross inside, by {overlap}: " + remedy,
            overlap=(overlap, "K"),
        )

    def _terminal_differences(self) -> tuple[Any, Any]:
        first, last = self._facing()
        return self.hot_in.T - first.T, self.hot_out.T - last.T


class HeatExchanger(TwoStreamExchanger):
    """Q is `effectiveness` times the most heat that could pass.

    That most is the heat that brings one stream to the inlet temperature of the other.
    """

    effectiveness = Param(bounds=(0, 1), doc="share of the most heat that could pass")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        given = -_heat_to_reach(self.hot_in, self.cold_in.T)
        taken = _heat_to_reach(self.cold_in, self.hot_in.T)
        yield Eq(self.Q, self.effectiveness * where(abs(given) <= abs(taken), given, taken))

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        return super()._pinch_limits("no exchanger has an effectiveness of {effectiveness} here")


class SolutionHeatExchanger(TwoStreamExchanger):
    """Cools the hot side by a share of the difference between the inlet temperatures."""

    effectiveness = Param(
        bounds=(0, 1), doc="fall of the hot side's temperature, over the inlets' difference"
    )

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        drop = self.effectiveness * (self.hot_in.T - self.cold_in.T)
        yield Eq(self.hot_out.T, self.hot_in.T - where(self._both_flow, drop, 0))

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        """Only its ends are checked."""
        yield from ()


class ConductanceExchanger(TwoStreamExchanger):
    """Base of exchangers with a `UA`. Off design it follows the flows, if a side has a curve.

    Each side is taken to hold half of the resistance in the design.
    """

    UA = Param("W/K", bounds=(0, None), nominal=1000, doc="conductance")
    _curves: tuple[Curve, ...] = (None, None)

    def __init__(
        self,
        *,
        hot_fluid: Fluid | None = None,
        cold_fluid: Fluid | None = None,
        hot_curve: Any = None,
        cold_curve: Any = None,
        **values: Any,
    ) -> None:
        curves = read_curve(hot_curve, "hot_curve"), read_curve(cold_curve, "cold_curve")
        if curves != self._curves:
            self._curves = curves
            self.design_flows = [design_flow(self.hot_in), design_flow(self.cold_in)]
        super().__init__(hot_fluid=hot_fluid, cold_fluid=cold_fluid, **values)

    @property
    def _conductance(self) -> Any:
        if self._curves == (None, None):
            return self.UA
        sides = zip(self._curves, (self.hot_in, self.cold_in), self.design_flows, strict=True)
        return self.UA * 2 / sum(1 if side[0] is None else 1 / factor(*side) for side in sides)


class CounterflowExchanger(ConductanceExchanger):
    """Q = UA times the log-mean temperature difference, with the streams in opposite directions."""

    mean_difference = Var("delta_degC", nominal=10, doc="log-mean of hot less cold")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.mean_difference, driving_difference(*self._terminal_differences(), self.Q))
        yield Eq(self.Q, where(self._both_flow, self._conductance * self.mean_difference, 0))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        told: Any = False
        for inlet, outlet in ((self.hot_in, self.hot_out), (self.cold_in, self.cold_out)):
            boiled = abs(outlet.vapour_fraction - inlet.vapour_fraction)
            outside = sum(abs(port.quality - port.vapour_fraction) for port in (inlet, outlet))
            # Up to 10 K of superheat and subcooling pass, as in an ordinary evaporator.
            is_mixed = (boiled > 0.05) & (outside > 0.01) & inlet._can_boil
            told = is_mixed | told
            yield warn_if(
                is_mixed,
                "a stream changes both phase and temperature: {boiled} of it boils or condenses, "
                "with {sensible} of superheat and subcooling. One log-mean difference does not "
                "describe that, so Q or UA is off. Use a SectionedExchanger",
                boiled=(boiled, "%"),
                sensible=(outside * KELVIN_PER_QUALITY, "K"),
            )
        profiles, ends = self._profiles()
        real = profiles.mean_if_bent(*ends)
        is_off = abs(self.mean_difference - real) > 0.1 * abs(real) + quantity(0.01, "K")
        yield warn_if(
            is_off & (real * self.Q > 0) & self._both_flow & ~told,
            "its temperatures do not run straight, so their mean difference is {real}, not the "
            "log-mean of {mean_difference}, and Q or UA is off. Use a SectionedExchanger",
            real=(real, "K"),
            mean_difference=(self.mean_difference, "K"),
        )

    def _crossing_limit(self, crossed: Any, **shown: Any) -> Limit:
        return require(~crossed, _CROSSING, **shown)

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        return super()._pinch_limits("pass less heat, or, if UA is given, use a SectionedExchanger")


class ParallelFlowExchanger(CounterflowExchanger):
    """Q = UA times the log-mean temperature difference, with the streams in the same direction."""

    def _facing(self) -> tuple[FluidPort, FluidPort]:
        return self.cold_in, self.cold_out

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        """In parallel flow the temperatures only draw closer, so the ends are enough to check."""
        yield from ()
