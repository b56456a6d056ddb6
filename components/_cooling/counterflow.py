"""Counterflow as a resistance, which stays smooth where a log-mean's ends meet or cross."""

from typing import Any

from eqsys import correlation, tanh, where


@correlation("")
def _x_coth_x(x: Any) -> Any:
    return where(x * x < 1e-8, 1 + x * x / 3, x / tanh(x))


def resistance(conductance: Any, rate: Any, other_rise: Any = 0) -> Any:
    """From where a stream enters to the mean of the other side, for each unit of heat.

    `rate` is the stream's capacity rate, and `other_rise` the other side's change for each unit of
    heat: 0 if it boils at one temperature. This is the log-mean law, rearranged.
    """
    return 1 / (2 * rate) + _x_coth_x(conductance * (1 / rate - other_rise) / 2) / conductance
