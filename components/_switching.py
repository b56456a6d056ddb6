"""On-off control with hysteresis, as equations."""

from collections.abc import Iterator
from typing import Any

from eqsys import Component, Eq, ModelError, Var, clip, leak, previous, where


class OnOffController(Component):
    """Base of on-off controls with hysteresis. A subclass gives `switching_function`.

    It may switch part of the way through a time step. `running` is then the share of the step that
    brings the controlled quantity just to its threshold. So no threshold is overshot, and a step of
    any length has a solution. After such a part of a step it counts as stopped, unless its class
    sets `cycles_within_step = True`.
    """

    running = Var(bounds=(0, 1), doc="share of the step for which it is on")
    latched = Var(start=0, doc="its memory: 1 from when it starts until it stops")

    cycles_within_step = False

    def switching_function(self, is_on: bool) -> Any:
        """Returns a pure number that is above 0 when it should run, and 0 at the threshold.

        That is the threshold for stopping if `is_on`, and else the one for starting. Scale it so
        that running for a whole step changes it by about 1 or less.
        """
        raise ModelError(f"{type(self).__name__} needs a method switching_function(self, is_on).")

    def equations(self) -> Iterator[Eq]:
        was_on = previous(self.latched) > 0.5
        signal = where(was_on, self.switching_function(True), self.switching_function(False))
        share_to_stay_on = 1e-9 if self.cycles_within_step else 1 - 1e-9
        # Fully on with a signal above 0, off with one below, and in between only where it is 0.
        yield Eq(self.running, clip(self.running + signal - leak(self.running), 0, 1))
        yield Eq(self.latched, where(self.running > where(was_on, share_to_stay_on, 1e-9), 1, 0))

    def guesses(self) -> Iterator[Eq]:
        # The threshold for stopping, since the other guesses may just miss the one for starting.
        yield Eq(self.running, where(self.switching_function(True) > 0, 1, 0))
