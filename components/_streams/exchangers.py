"""Heat exchangers between two streams."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Limit, Param, Var, minimum, quantity, require, warn_if, where
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._heat.port import driving_difference
from eqsys.components._streams.base import enthalpy_rise, entropy_rise, mass_balance
from eqsys.components._streams.ports import KELVIN_PER_QUALITY, FluidPort, Inlet, Outlet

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

    A subclass adds one equation that sets `Q`, and makes it 0 when either stream is stopped.
    """

    hot_in, hot_out = Inlet(circuit="hot"), Outlet(circuit="hot")
    cold_in, cold_out = Inlet(circuit="cold"), Outlet(circuit="cold")
    Q = Var("W", nominal=1000, doc="heat from the hot side to the cold")
    entropy_generation = Var("W/K")

    def __init__(
        self, *, hot_fluid: Fluid | None = None, cold_fluid: Fluid | None = None, **values: Any
    ) -> None:
        self.hot_in.carry(hot_fluid)
        self.cold_in.carry(cold_fluid)
        super().__init__(**values)

    def pressure_equations(self) -> Iterator[Eq]:
        """Yields one equation for each stream's outlet pressure. By default none is lost."""
        yield Eq(self.hot_out.p, self.hot_in.p)
        yield Eq(self.cold_out.p, self.cold_in.p)

    def equations(self) -> Iterator[Eq]:
        hot, cold = (self.hot_in, self.hot_out), (self.cold_in, self.cold_out)
        yield from self.pressure_equations()
        for (inlet, outlet), heat in ((hot, -self.Q), (cold, self.Q)):
            yield from mass_balance(inlet, outlet)
            yield Eq(enthalpy_rise(inlet, outlet), heat)
        yield Eq(self.entropy_generation, entropy_rise(*hot) + entropy_rise(*cold))

    def guesses(self) -> Iterator[Eq]:
        difference = self.hot_in.T - self.cold_in.T
        yield Eq(self.hot_out.T, self.hot_in.T - 0.45 * difference)
        yield Eq(self.cold_out.T, self.cold_in.T + 0.4 * difference)
        yield Eq(self.Q, self.hot_in.m * (self.hot_in.h - self.hot_out.h))

    def limits(self) -> Iterator[Limit]:
        ends = self._terminal_differences()
        a, b = (self.Q * end for end in ends)
        slack = -(abs(self.Q) + quantity(1, "W")) * _ROUNDING
        overlap = -minimum(*(where(self.Q < 0, -end, end) for end in ends))
        yield self._crossing_limit((a < slack) | (b < slack), overlap=(overlap, "K"))
        yield from self._pinch_limits()

    def _crossing_limit(self, crossed: Any, **shown: Any) -> Limit:
        return warn_if(crossed, _CROSSING, **shown)

    def _pinch_limits(self, remedy: str = "pass less heat") -> Iterator[Limit]:
        """In counterflow the temperatures may cross inside, at a bubble point or a dew point."""
        hot, cold = (self.hot_in, self.hot_out), (self.cold_in, self.cold_out)
        for (inlet, outlet), (other_in, other_out) in ((hot, cold), (cold, hot)):
            for quality in (0, 1):
                T = inlet.medium.temperature_at(inlet.p, quality, inlet.w)
                h = inlet.medium.enthalpy_at(inlet.p, quality, inlet.w)
                so_far = inlet.m * (h - inlet.h)
                # What the other stream holds there, beyond what it would at the same temperature.
                excess = enthalpy_rise(other_in, other_out) + so_far - _heat_to_reach(other_in, T)
                is_inside = so_far * (outlet.h - h) > 0
                yield require(
                    ~(is_inside & (so_far * excess < -1e-6 * self.Q**2)),
                    "the temperatures cross inside, where a stream changes phase at {T}: " + remedy,
                    T=(T, "degC"),
                )

    def _terminal_differences(self) -> tuple[Any, Any]:
        """Hot less cold at the two ends, in counterflow."""
        return self.hot_in.T - self.cold_out.T, self.hot_out.T - self.cold_in.T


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
        both_flow = self.hot_in.is_flowing & self.cold_in.is_flowing
        drop = self.effectiveness * (self.hot_in.T - self.cold_in.T)
        yield Eq(self.hot_out.T, self.hot_in.T - where(both_flow, drop, 0))

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        """Only its ends are checked."""
        yield from ()


class CounterflowExchanger(TwoStreamExchanger):
    """Q = UA times the log-mean temperature difference, with the streams in opposite directions."""

    UA = Param("W/K", bounds=(0, None), nominal=1000, doc="conductance")
    mean_difference = Var("delta_degC", nominal=10, doc="log-mean of hot less cold")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        both_flow = self.hot_in.is_flowing & self.cold_in.is_flowing
        yield Eq(self.mean_difference, driving_difference(*self._terminal_differences(), self.Q))
        yield Eq(self.Q, where(both_flow, self.UA * self.mean_difference, 0))

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        for inlet, outlet in ((self.hot_in, self.hot_out), (self.cold_in, self.cold_out)):
            boiled = abs(outlet.vapour_fraction - inlet.vapour_fraction)
            outside = sum(abs(port.quality - port.vapour_fraction) for port in (inlet, outlet))
            # Up to 10 K of superheat and subcooling pass, as in an ordinary evaporator.
            yield warn_if(
                (boiled > 0.05) & (outside > 0.01) & inlet._can_boil,
                "a stream changes both phase and temperature: {boiled} of it boils or condenses, "
                "with {sensible} of superheat and subcooling. One log-mean difference does not "
                "describe that, so Q or UA is off. Use an exchanger for each part",
                boiled=(boiled, "%"),
                sensible=(outside * KELVIN_PER_QUALITY, "K"),
            )

    def _crossing_limit(self, crossed: Any, **shown: Any) -> Limit:
        return require(~crossed, _CROSSING, **shown)

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        return super()._pinch_limits(
            "pass less heat, or, if UA is given, use an exchanger for each part"
        )


class ParallelFlowExchanger(CounterflowExchanger):
    """Q = UA times the log-mean temperature difference, with the streams in the same direction."""

    def _terminal_differences(self) -> tuple[Any, Any]:
        return self.hot_in.T - self.cold_in.T, self.hot_out.T - self.cold_out.T

    def _pinch_limits(self, remedy: str = "") -> Iterator[Limit]:
        """In parallel flow the temperatures only draw closer, so the ends are enough to check."""
        yield from ()
