"""The time steps of a network, and its patterns on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eqsys import InputError, Timeline, magnitude
from eqsys.components._networks.inp_file import InpFile

_STEPS = (60, 120, 300, 600, 900, 1800, 3600)
_MOST_WORK = 1.5e6  # steps times links, beyond which the default step is longer than a minute


@dataclass(frozen=True)
class Schedule:
    file: InpFile
    timeline: Timeline | None = None
    step: float = 0  # in s
    offset: float = 0  # from the file's start to the timeline's, in s

    def pattern(self, name: str | None) -> Any:
        """Its mean over each step, or its first value."""
        values: Any = self.file.network.get_pattern(name).multipliers if name else ()
        if len(set(values)) < 2:
            return float(values[0]) if len(values) else 1.0
        first = (self.file.pattern_start + self.offset) / self.file.pattern_step
        if self.timeline is None:
            return float(values[int(first) % len(values)])
        edges = first + np.arange(len(self.timeline) + 1) * self.step / self.file.pattern_step
        periods, within = np.divmod(edges, len(values))
        sums = np.concatenate([[0], np.cumsum(values)])
        integral = periods * sums[-1] + np.interp(within, np.arange(len(sums)), sums)
        means = np.diff(integral) / np.diff(edges)
        # A step within one period has that period's value, with no rounding.
        period = np.floor(edges[:-1] + 1e-9).astype(int)
        return np.where(edges[1:] <= period + 1 + 1e-9, np.take(values, period, mode="wrap"), means)


def make_schedule(
    file: InpFile, duration: Any, step: Any, events: Sequence[int], has_states: bool
) -> Schedule:
    """`events` are the times of controls. With tanks or rules, the steps must be short."""
    if isinstance(duration, Timeline):
        if step is not None or len(duration) < 2:
            raise InputError("A timeline needs two steps or more, and no step beside it.")
        first, second = duration.index[:2]
        since_midnight = (first - first.normalize()).total_seconds()
        offset = (since_midnight - file.start_time) % 86400
        return Schedule(file, duration, (second - first).total_seconds(), offset)
    seconds = file.duration if duration is None else 3600 * magnitude(duration, "h", "duration")
    if seconds < 0:
        raise InputError(f"duration must be 0 or more, not {duration!r}.")
    if not seconds:
        return Schedule(file)
    if step is None:
        regular = math.gcd(round(seconds), file.pattern_step, file.pattern_start, 3600)
        work = seconds * file.network.num_links
        longest = next((s for s in _STEPS if work / s <= _MOST_WORK), _STEPS[-1])
        exact = math.gcd(regular, longest) if has_states else math.gcd(regular, *events)
        length = float(exact if exact >= 30 else longest)
        seconds = length * math.ceil(seconds / length - 1e-9)
    else:
        length = 3600 * magnitude(step, "h", "step")
    start = np.datetime64("2001-01-01") + np.timedelta64(file.start_time, "s")
    return Schedule(file, Timeline.span(f"{seconds} s", step=f"{length} s", start=start), length)
