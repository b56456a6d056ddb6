"""Exchangers that follow both temperatures along their length."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, quantity, require, where
from eqsys.components._streams.exchangers import ConductanceExchanger
from eqsys.components._streams.ports import KELVIN_PER_QUALITY


class SectionedExchanger(ConductanceExchanger):
    """A counterflow exchanger for streams that boil, glide or are near their critical point.

    Give `pinch` or `UA`, or anything else that sets the heat. The pinch is found wherever it lies,
    and Q = UA times the mean difference along the real profiles.
    """

    pinch = Var("delta_degC", guess=5, nominal=10, doc="the least difference, hot less cold")
    mean_difference = Var("delta_degC", nominal=10, doc="of hot less cold, over the surface")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        profiles, ends = self._profiles()
        yield Eq(self.pinch, profiles.pinch(*ends))
        yield Eq(self.mean_difference, profiles.mean(*ends))
        yield Eq(self.Q, where(self._both_flow, self._conductance * self.mean_difference, 0))

    def limits(self) -> Iterator[Limit]:
        yield from self._pressure_limits()
        is_crossed = self.Q * self.pinch < -abs(self.Q) * quantity(1e-5, "K")
        yield require(
            ~is_crossed | (self.Q > 0),
            "its inlets are at {hot_in.T} and {cold_in.T}, which leaves no room for a pinch of "
            "{pinch}",
        )
        yield require(
            ~is_crossed | (self.Q < 0),
            "the temperatures cross by {overlap}, so heat would flow from cold to hot: one side "
            "goes from {hot_in.T} to {hot_out.T}, the other from {cold_in.T} to {cold_out.T}. Pass "
            "less heat, or change a flow",
            overlap=(abs(self.pinch), "K"),
        )


class FeedwaterHeater(SectionedExchanger):
    """Condenses the hot stream: a closed feedwater heater, or a condenser with cooling water.

    Give one of `terminal_difference`, `pinch` and `UA`, and either the hot flow or its pressure.
    """

    terminal_difference = Var(
        "delta_degC", guess=5, nominal=10, doc="the hot side's dew point, less the cold outlet"
    )
    subcooling = Param("delta_degC", default=0, bounds=(0, None), doc="of the drain")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.hot_out.quality, -self.subcooling / KELVIN_PER_QUALITY)
        yield Eq(self.terminal_difference, self._dew_point - self.cold_out.T)

    def guesses(self) -> Iterator[Eq]:
        hot = self.hot_in
        yield Eq(self.cold_out.T, self._dew_point - self.terminal_difference)
        yield Eq(hot.p, hot.medium.pressure_at(self.cold_out.T + self.terminal_difference, hot.w))
        yield from super().guesses()

    @property
    def _dew_point(self) -> Any:
        return self.hot_in.medium.temperature_at(self.hot_in.p, 1, self.hot_in.w)
