"""Paths that heat takes from one port to another."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, Limit, Param, Var, quantity, reached_from, require, warn_if
from eqsys.components._heat.port import HeatedStream, HeatPort, driving_difference

_ROUNDING = quantity(1e-6, "K")


def _reached(port: HeatPort) -> Any:
    """The temperature at which the heat crosses into what is wired to `port`."""

    def holds_the_path(part: Component) -> bool:
        return bool(port._name.startswith(f"{part._name}."))

    stream = next(reached_from(port, holds_the_path, HeatedStream), None)
    return port.T_mean if stream is None else stream._crossing_temperature()


class HeatPath(Component):
    """Base of everything that passes heat from `a` to `b` and stores none."""

    a, b = HeatPort(), HeatPort()
    Q = Var("W", nominal=1000, doc="heat from a to b")
    entropy_generation = Var("W/K")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.Q, self.a.Q)
        yield Eq(self.a.Q + self.b.Q, 0)
        yield Eq(self.a.skew + self.b.skew, 0)
        yield Eq(self.entropy_generation, self.Q * (1 / _reached(self.b) - 1 / _reached(self.a)))


class HeatLink(HeatPath):
    """Passes whatever heat the rest of the model asks for, and warns if that is cold to hot."""

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.a.skew, 0)

    def limits(self) -> Iterator[Limit]:
        for source, sink, heat in ((self.a, self.b, self.Q), (self.b, self.a, -self.Q)):
            for end in ("T_cold", "T_hot"):
                cold, hot = getattr(source, end), getattr(sink, end)
                # One warning is enough where both ends are crossed.
                first = True if end == "T_cold" else source.T_cold >= sink.T_cold - _ROUNDING
                yield warn_if(
                    (heat > quantity(1e-6, "W")) & (cold < hot - _ROUNDING) & first,
                    "heat flows from cold to hot: {heat} from {cold} to {hot}. No real surface "
                    "does that, so make the side that gives heat warmer, or the other colder",
                    heat=(heat, "W"),
                    cold=cold,
                    hot=hot,
                )


class HeatTransfer(HeatPath):
    """A surface of conductance `UA`, in counterflow: Q = UA times the log-mean difference."""

    UA = Param("W/K", bounds=(0, None), nominal=1000, doc="conductance")
    mean_difference = Var("delta_degC", nominal=10, doc="log-mean of a less b")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        at_hot, at_cold = self.a.T_hot - self.b.T_hot, self.a.T_cold - self.b.T_cold
        yield Eq(self.mean_difference, driving_difference(at_hot, at_cold, self.Q))
        yield Eq(self.Q, self.UA * self.mean_difference)
        yield Eq(self.a.skew, self.UA * (at_hot - at_cold))

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.Q, self.UA * (self.a.T_mean - self.b.T_mean))

    def limits(self) -> Iterator[Limit]:
        at_hot, at_cold = self.a.T_hot - self.b.T_hot, self.a.T_cold - self.b.T_cold
        uncrossed = at_hot * at_cold >= -_ROUNDING * (abs(at_hot) + abs(at_cold))
        message = (
            "the temperatures cross, so heat would flow from cold to hot at one end: one side "
            "runs from {a.T_cold} to {a.T_hot}, the other from {b.T_cold} to {b.T_hot}"
        )
        # Crossed ends have no solution, so only the one of UA and Q that is given has a value.
        yield require(uncrossed | (self.UA <= 0), message)
        yield require(uncrossed | (abs(self.Q) <= quantity(1e-6, "W")), message)
