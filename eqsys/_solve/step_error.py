"""Warn where the steps are too long for `der`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from eqsys._compile.newton import FLOOR
from eqsys._compile.program import Program
from eqsys._declare.timeline import Grid
from eqsys._solve.stages import is_compiled
from eqsys._solve.stepping import is_sparse
from eqsys._solve.values import Values
from eqsys._structure.plan import Loop, Plan, Stage, Step

_MATTERS, _AIM = 0.03, 0.01  # of a state's swing, from its lowest value to its highest
_PARTS = (4, 10, 20, 40, 100, 400, 1000)


def _stages(steps: tuple[Step, ...]) -> Iterator[Stage]:
    for step in steps:
        if isinstance(step, Loop):
            yield from _stages(step.steps)
        elif isinstance(step, Stage) and step.grid == Grid.CALENDAR and is_compiled(step):
            yield step


def _all_in_one(plan: Plan) -> Stage:
    """The stages up to the last with a `der`, since one state's change is another's error."""
    stages = [s for s in _stages(plan.steps) if not any(is_sparse(plan, b) for b in s.blocks)]
    while stages and not any(memory.is_integrated for memory in stages[-1].memories):
        stages.pop()
    blocks = tuple(block for stage in stages for block in stage.blocks)
    return Stage(blocks, Grid.CALENDAR, tuple(m for stage in stages for m in stage.memories))


def step_warnings(program: Program, values: Values) -> list[str]:
    plan = program.plan
    if not (stage := program.kept("integrated", lambda: _all_in_one(plan))).memories:
        return []
    now, before = (
        np.column_stack([values.of(getattr(m, name), Grid.CALENDAR) for m in stage.memories])
        for name in ("argument", "result")
    )
    is_integrated = np.array([memory.is_integrated for memory in stage.memories])
    tangent, growth = program.tangent(stage.blocks, stage.memories), program.error_growth(stage)
    at = values.table(tangent.reads + tangent.writes, Grid.CALENDAR)
    (errors,) = growth(np.zeros(len(is_integrated)), at, (now - before) * is_integrated)
    errors = np.abs(np.nan_to_num(errors, posinf=0, neginf=0)) * is_integrated
    nominal = np.array([plan.aliases.profile(m.argument).nominal for m in stage.memories])
    shares = errors / (np.ptp(np.vstack([before, now]), axis=0) + FLOOR * nominal)
    row, worst = np.unravel_index(shares.argmax(), shares.shape)
    if (share := shares[row, worst]) < _MATTERS:
        return []
    state = plan.aliases.best_member(stage.memories[worst].argument)
    variable, timeline = plan.system.variables[state], values.timeline
    # The error falls in proportion only once the steps are short, hence the margin.
    parts = next(n for n in _PARTS if n * _AIM >= 1.3 * share or n == _PARTS[-1])
    return [
        f"{variable.name} is off by about {100 * share:.0f} % of its swing "
        f"{timeline._describe(Grid.CALENDAR, int(row))}, since it changes too fast for steps of "
        f"{_length(timeline._step)}. Steps of {_length(timeline._step / parts)} should bring "
        "that below 1 %."
    ]


def _length(seconds: float) -> str:
    size, unit = (3600, "h") if seconds >= 3600 else (60, "min") if seconds >= 60 else (1, "s")
    return f"{seconds / size:.10g} {unit}"
