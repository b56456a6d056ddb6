"""The heat port."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Flow, Port, Var, correlation, log, maximum, minimum, where

_MIN_RATIO = 1e-6  # ratio of the ends below which the log-mean falls to zero in a straight line


class HeatPort(Port):
    """A surface, with a temperature at each end. An isothermal part has the two equal.

    `skew` says how unevenly the heat enters along the surface. It lets paths in series find the
    temperatures between them. A component either gives both temperatures, with `ends_at`, and has
    no equation for `skew`; or it gives `Q` and `skew`, which is 0 for even heating.
    """

    T_hot = Var("degC", nominal=30, doc="at the warmer end of the surface")
    T_cold = Var("degC", nominal=30, doc="at the cooler end")
    Q = Flow("W", nominal=1000, doc="heat into the component")
    skew = Flow(
        "W", idle=True, nominal=1000, doc="how much more enters at the warmer end; 0 if even"
    )

    @property
    def T_mean(self) -> Any:
        """The temperature at which the heat crosses, for entropy."""
        return log_mean(self.T_hot, self.T_cold)

    def ends_at(self, hot: Any, cold: Any) -> Iterator[Eq]:
        """Yields the two equations that set `T_hot` and `T_cold`."""
        yield Eq(self.T_hot, hot)
        yield Eq(self.T_cold, cold)


@correlation("K", "K", returns="K")
def log_mean(a: Any, b: Any) -> Any:
    """The log-mean of two temperature differences: defined for equal, zero and negative ends."""
    larger, smaller = where(a * a >= b * b, a, b), where(a * a >= b * b, b, a)
    ratio = where(larger == 0, 1, smaller / larger)
    gap, held = 1 - ratio, maximum(ratio, _MIN_RATIO)
    series = 1 - gap / 2 - gap**2 / 12 - gap**3 / 24
    share = where(gap < 1e-3, series, (held - 1) / log(held) * ratio / held)
    # Ends of opposite sign have no log-mean. A slight slope there leads the solver back.
    crossed = 1e-10 * (1 + ratio)
    share += where(ratio < _MIN_RATIO, 1e-10 * (1 - ratio / _MIN_RATIO), 0)  # meets `crossed` at 0
    return where(larger == 0, (a + b) / 2, larger * where(ratio < 0, crossed, share))


@correlation("K", "K", "W", returns="K")
def driving_difference(a: Any, b: Any, heat: Any) -> Any:
    """The log-mean wherever both ends can drive `heat`, and so in every solution.

    While the solver searches, an end of the wrong sign gives a negative value, to lead it back.
    """
    direction = where(heat < 0, -1, 1)
    a, b = direction * a, direction * b
    against = (where(a > 0, 0, a) + where(b > 0, 0, b)) / 2
    return direction * where(a > 0, where(b > 0, log_mean(a, b), against), against)


class HeatedStream:
    """Marks a component whose stream takes heat at another temperature than its surface's mean.

    That is so where the stream boils on part of its way. The paths that are wired to it count their
    entropy up to that temperature, so the parts still add up to the whole.
    """

    @abstractmethod
    def _crossing_temperature(self) -> Any: ...


@correlation("K", "W", "W/K", returns="K")
def _reversible_at_most(T_surface: Any, heat: Any, entropy: Any) -> Any:
    own = where(heat * entropy > 0, heat / entropy, T_surface)
    held = minimum(maximum(own, T_surface / 3), 3 * T_surface)
    return where(heat > 0, maximum(T_surface, held), minimum(T_surface, held))


def crossing_temperature(port: HeatPort, heat: Any, entropy: Any) -> Any:
    """The surface's mean, unless at that the `heat` brings more than the `entropy` gained."""
    return _reversible_at_most(port.T_mean, heat, entropy)
