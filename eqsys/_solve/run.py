"""One solve from start to finish."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eqsys._compile.program import Program
from eqsys._declare.values import Array
from eqsys._errors import SolveError
from eqsys._flatten.system import Reduction
from eqsys._guard import Exclusive
from eqsys._solve.explain import SearchError
from eqsys._solve.inputs import Inputs, check_size
from eqsys._solve.limits import check_limits
from eqsys._solve.loops import solve_loop
from eqsys._solve.periodic import solve_recurrence
from eqsys._solve.reductions import reduce
from eqsys._solve.stages import Starts, solve_points, solve_within_limits, starts_by_ipopt
from eqsys._solve.step_error import step_warnings
from eqsys._solve.values import Values
from eqsys._structure.plan import Loop, Plan, Stage, Step

StageMethod = Callable[[Program, Stage, Values, Starts], None]


@dataclass(frozen=True, eq=False)
class Solution:
    program: Program
    values: Values
    warnings: tuple[str, ...]


def solve(
    program: Program, inputs: Inputs, near: Values | None = None, ipopt: bool = False
) -> Solution:
    """`near` is a solution to start from, in place of the guesses."""
    plan, freed = program.plan, inputs.freed
    check_size(plan)
    values = Values(plan)
    values.update(inputs.values)
    starts = starts_of_freed(plan, inputs)
    if near is not None:
        starts.update(starts_from(near, plan))
    notes: dict[str, None] = dict.fromkeys(
        [*plan.system.notes, *inputs.notes, *_year_warnings(plan)]
    )
    with Exclusive(), np.errstate(all="ignore"):
        is_solved = False
        try:
            _run(program, plan.steps, values, starts, _by_ipopt(notes) if ipopt else solve_points)
            is_solved = True
            warnings = check_limits(program, values)
        except SolveError as invalid:
            if not is_solved and (isinstance(invalid, SearchError) or plan.system.timeline):
                raise
            # Equations often have a second, unphysical root, and Newton may have found that one.
            try:
                _run(program, plan.steps, values, starts, solve_within_limits)
                warnings = check_limits(program, values)
            except SolveError:
                raise invalid from None
        warnings += step_warnings(program, values)
    return Solution(program, values, (*notes, *_parameter_warnings(values, freed), *warnings))


def starts_of_freed(plan: Plan, inputs: Inputs) -> dict[int, Array]:
    aliases = plan.aliases
    return {aliases.leader[i]: np.array([aliases.sign[i] * x]) for i, x in inputs.freed.items()}


def starts_from(near: Values, plan: Plan) -> Starts:
    """The values of another solution, matched by name where it is of another model."""
    if near.plan is plan:
        return {leader: near[leader] for leader in plan.rank}
    starts, sizes = {}, Values(plan)
    for name, i in plan.system.by_name.items():
        leader = plan.aliases.leader[i]
        if leader in plan.rank and name in near.plan.system.by_name:
            value = near.of(near.plan.system.by_name[name])
            if len(value) in (1, sizes.size(plan.grids[leader])):
                starts[leader] = plan.aliases.sign[i] * value
    return starts


def _run(
    program: Program, steps: Sequence[Step], values: Values, starts: Starts, method: StageMethod
) -> None:
    for step in steps:
        if isinstance(step, Reduction):
            values[step.result] = reduce(step, values)
        elif isinstance(step, Loop):
            # IPOPT is too slow for every pass of the outer iteration; it gets the last.
            inner = solve_within_limits if method is solve_within_limits else solve_points
            run_steps = functools.partial(_run, program, step.steps, values, starts)
            solve_loop(program, step, values, starts, functools.partial(run_steps, inner))
            if method is not inner:
                run_steps(method)
        elif step.memories:
            solve_recurrence(program, step, values, starts)
        else:
            method(program, step, values, starts)


def _by_ipopt(notes: dict[str, None]) -> StageMethod:
    def method(program: Program, stage: Stage, values: Values, starts: Starts) -> None:
        answers, misses = starts_by_ipopt(program, stage, values, starts)
        if misses:
            where = f" at {misses} of {values.size(stage.grid)} steps" if stage.grid else ""
            notes[f"IPOPT did not converge{where}; the block solver took over."] = None
        solve_points(program, stage, values, answers)

    return method


def _year_warnings(plan: Plan) -> list[str]:
    timeline = plan.system.timeline
    is_annual = any(r.operation == "annual" and not r.by_month for r in plan.system.reductions)
    if (
        timeline is None
        or not is_annual
        or abs(timeline._years - round(timeline._years)) < 0.01 < timeline._years
    ):
        return []
    days = len(timeline) * timeline._step / 86400
    return [
        f"The timeline is {days:.4g} days, not whole years, so annual figures are scaled from it, "
        "and miss the other seasons. Run a whole year for those."
    ]


def _parameter_warnings(values: Values, freed: Mapping[int, float]) -> list[str]:
    plan, warnings = values.plan, []
    for i in freed:
        variable, solved = plan.system.variables[i], values.of(i)
        if variable.is_parameter and np.ptp(solved) > 0:
            warnings.append(
                f"{variable.name} was solved for at each point in time, so it varies. For one "
                "value, fix a total or an extreme in exchange, not a series."
            )
        elif variable.declared.integer and abs(solved[0] - round(solved[0])) > 1e-6:
            warnings.append(
                f"{variable.name} = {solved[0]:.6g} is a count; round it and solve again."
            )
    return warnings
