"""Find where periodic states must start for the timeline to end as it began."""

from __future__ import annotations

import numpy as np

from eqsys._compile.newton import FLOOR
from eqsys._compile.program import Program
from eqsys._declare.values import Array
from eqsys._errors import SolveError, listing
from eqsys._solve.stages import Starts, march
from eqsys._solve.tangents import period_map
from eqsys._solve.values import Values
from eqsys._structure.plan import Stage

_MOST_PASSES = 80
_MOST_DRIFTING_PASSES = 14  # each goes four times as far as the last


def solve_recurrence(program: Program, stage: Stage, values: Values, starts: Starts) -> None:
    aliases = program.plan.aliases
    periodic = np.array([memory.periodic for memory in stage.memories])
    free = [memory for memory in stage.memories if memory.periodic]
    profiles = [aliases.profile(memory.argument) for memory in free]
    lower, upper, nominal, first = (
        np.array([getattr(profile, name) for profile in profiles])
        for name in ("lower", "upper", "nominal", "guess")
    )
    state = np.array([np.nan if m.periodic else values[m.start][0] for m in stage.memories])

    def run(first: Array) -> Array:
        state[periodic] = first
        values.store([memory.start for memory in free], first[None])
        return np.compress(periodic, march(program, stage, values, starts, state))

    last = run(first)
    if not free:
        return
    low, high = np.full(len(free), -np.inf), np.full(len(free), np.inf)
    drifting, forgets = 0, False
    for attempt in range(_MOST_PASSES):
        gap = last - first
        swing = np.array([np.ptp(values[memory.argument]) for memory in free]) + FLOOR * nominal
        closed = (np.abs(gap) <= 1e-10 * swing + 1e-14 * np.abs(first)).all()
        if closed and forgets:
            return
        if attempt or closed:
            # Where a derivative does not exist, the next pass simply starts where this one ended.
            slopes = np.nan_to_num(period_map(program, stage, values), posinf=0, neginf=0)
            closure_jacobian = np.eye(len(free)) - slopes
            drifts = (
                np.linalg.svd(closure_jacobian * swing / swing[:, None], compute_uv=False)[-1]
                < 1e-10
            )
            if closed and not drifts:
                return
            drifting = drifting + 1 if drifts else 0
            if closed or drifting > _MOST_DRIFTING_PASSES:
                break
            following = first + np.linalg.solve(
                closure_jacobian + drifts * 0.25**drifting * np.eye(len(free)), gap
            )
        else:
            following = last
        if len(free) == 1:  # a store that fills and empties makes kinks, so keep a bracket
            low, high = (first, high) if gap[0] > 0 else (low, first)
            if np.isfinite(high - low).all() and not low[0] < following[0] < high[0]:
                following = (low + high) / 2
        following = np.clip(following, lower, upper)
        ending = run(following)
        forgets = bool((following != first).all() and (ending == last).all())
        first, last = following, ending

    names = [aliases.name(memory.argument) for memory in free]
    fault = "would repeat from any level" if closed else "never comes back to where it began"
    raise SolveError(
        f"{listing(names, 'or')} has no start, so it is taken as periodic, but it {fault}. "
        f"Give it a first value: fix({names[0] + '.start'!r}, ...)."
    )
