"""A switch that follows the level in a tank."""

from collections.abc import Iterator

from eqsys import Component, Eq, Limit, Param, Var, maximum, previous, require, warn_if, where
from eqsys.components._hydraulic.ports import METRE


class LevelSwitch(Component):
    """Goes on when `level` falls to `on_below`, and off when it rises to `off_above`.

    Give its `on` to a pump or a valve as their `open`. It starts on, acts from the next step, and
    warns if the steps are too long for that.
    """

    level = Param("m", doc="such as a tank's")
    on_below, off_above = Param("m"), Param("m")
    on = Var(doc="1 or 0, over the step")
    on_next = Var(start=1, doc="for the next step")

    def equations(self) -> Iterator[Eq]:
        held = where(self.level >= self.off_above - 1e-9 * METRE, 0, self.on)
        yield Eq(self.on, previous(self.on_next))
        yield Eq(self.on_next, where(self.level <= self.on_below + 1e-9 * METRE, 1, held))

    def limits(self) -> Iterator[Limit]:
        band = self.off_above - self.on_below
        past = maximum(self.level - self.off_above, self.on_below - self.level)
        yield require(band > 0, "off_above, {off_above}, must be above on_below, {on_below}")
        yield warn_if(
            (abs(self.on_next - self.on) > 0.5) & (past > 0.2 * band),
            "the level is {past} past its mark before it switches. Take a shorter time step",
            past=(past, "m"),
        )
