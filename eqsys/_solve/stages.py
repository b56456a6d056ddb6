"""Run a stage at every point of its grid."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import numpy as np

from eqsys._compile.leaks import count_leaks
from eqsys._compile.program import Program
from eqsys._declare.timeline import Grid
from eqsys._declare.values import Array
from eqsys._solve.audit import doubtful
from eqsys._solve.rescue import Points, Rescue
from eqsys._solve.search import block_problem, by_ipopt, scattered
from eqsys._solve.stepping import is_sparse, step_through
from eqsys._solve.values import Values
from eqsys._structure.plan import Stage
from eqsys._structure.tearing import LARGEST_COMPILED_BLOCK

Starts = Mapping[int, Array]  # by leader: one value, or one for each point of its grid

_STEPS_AFTER_A_RESCUE = 64
_RESCUES_BEFORE_LEAKING = 300  # by then they have cost as much as compiling again
_MANY_IN_TURN = 2  # switches: in a recurrence, each step that fails costs a rescue of its own


def is_compiled(stage: Stage) -> bool:
    return bool(stage.memories) or len(stage.blocks[0].unknowns) <= LARGEST_COMPILED_BLOCK


def start_table(tears: list[int], starts: Starts, rows: int) -> Array:
    table = np.full((rows, len(tears)), np.nan)
    for j, tear in enumerate(tears if starts else ()):
        if tear in starts:
            table[:, j] = starts[tear]
    return table


def solve_points(program: Program, stage: Stage, values: Values, starts: Starts) -> None:
    """A stage whose points do not depend on each other."""
    rows = values.size(stage.grid)
    if is_compiled(stage):
        kernel = program.kernel(stage.blocks)
        writes = kernel.writes
        inputs = values.table(kernel.reads, stage.grid)
        outputs, verified = kernel.solve(inputs, start_table(kernel.tears, starts, rows))
        verified[doubtful(program, stage.blocks, inputs, outputs)] = 0
    else:
        writes = list(stage.blocks[0].unknowns)
        outputs, verified = np.empty((rows, len(writes))), np.zeros(rows)
    if not verified.all():
        at = Points(values, stage.grid, np.flatnonzero(verified == 0))
        _forget(values, writes)
        Rescue(program, at, starts).solve(stage.blocks)
        outputs[at.points] = at.table(writes)
    values.store(writes, outputs)


def march(program: Program, stage: Stage, values: Values, starts: Starts, state: Array) -> Array:
    """A stage with memories, step by step from `state`. Returns the state after the last step."""
    if any(is_sparse(program.plan, block) for block in stage.blocks):
        return step_through(program, stage, values, state)
    kernel = program.kernel(stage.blocks, stage.memories, _MANY_IN_TURN)
    stage_leaks = any(count_leaks(program.plan, block) == 1 for block in stage.blocks)
    _forget(values, kernel.writes)
    inputs = values.table(kernel.reads, Grid.CALENDAR)
    rows = len(inputs)
    first_tries = start_table(kernel.tears, starts, rows)
    outputs = np.empty((rows, len(kernel.writes)))
    carried = np.concatenate([state, np.full(len(kernel.tears), np.nan)])
    row = rescues = 0
    while row < rows:
        # The last chunk is padded with repeats, so that one compiled length serves all.
        chunk = (
            np.minimum(np.arange(row, row + _STEPS_AFTER_A_RESCUE), rows - 1)
            if row
            else slice(None)
        )
        states, solved, verified = kernel.solve(carried, inputs[chunk], first_tries[chunk])
        failed = np.flatnonzero(verified == 0)
        good = min(int(failed[0]) if len(failed) else len(verified), rows - row)
        outputs[row : row + good] = solved[:good]
        carried = states[good - 1] if good else carried
        row += good
        if len(failed) and row < rows:
            at = Points(values, Grid.CALENDAR, np.array([row]))
            at.store([memory.result for memory in stage.memories], carried[None, : len(state)])
            Rescue(program, at, starts).solve(stage.blocks)
            outputs[row] = at.table(kernel.writes)[0]
            carried = at.table([*(m.argument for m in stage.memories), *kernel.tears])[0]
            row, rescues = row + 1, rescues + 1
            if rescues == _RESCUES_BEFORE_LEAKING and stage_leaks:
                kernel = program.kernel(stage.blocks, stage.memories, least_leaks=1)
                inputs = values.table(kernel.reads, Grid.CALENDAR)
    values.store(kernel.writes, outputs)
    return carried[: len(state)]


def solve_within_limits(program: Program, stage: Stage, values: Values, starts: Starts) -> None:
    """Like `solve_points`, but look for other roots where the first breaks a requirement."""
    writes = [unknown for block in stage.blocks for unknown in block.unknowns]
    _forget(values, writes)
    at = Points(values, stage.grid, np.arange(values.size(stage.grid)))
    Rescue(program, at, starts, within_limits=True).solve(stage.blocks)
    values.store(writes, at.table(writes))


def starts_by_ipopt(
    program: Program, stage: Stage, values: Values, starts: Starts
) -> tuple[Starts, int]:
    """IPOPT's answer to all the stage's equations at once, and at how many points it gave up."""
    if len(stage.blocks) == 1 and not stage.blocks[0].tears:
        return {}, 0  # one linear equation has no guess, and needs none
    at = Points(values, stage.grid, np.arange(values.size(stage.grid)))
    equations = program.equation_set(stage.blocks)
    reads, guesses = at.table(equations.reads), Rescue(program, at, starts).guesses(stage.blocks)
    _, firsts, copies = np.unique(reads, axis=0, return_index=True, return_inverse=True)
    answers = np.full((len(firsts), len(equations.unknowns)), np.nan)
    for k, row in enumerate(firsts):
        problem = block_problem(equations, reads[row])
        around = scattered(guesses[row], problem.lower, problem.upper, problem.nominal)
        for start in itertools.chain([guesses[row]], itertools.islice(around, 3)):
            x = by_ipopt(equations, reads[row], start)
            if problem.misfits(x).max() < 1e-3:
                answers[k] = x
                break
    answers = answers[copies.ravel()]
    return dict(zip(equations.unknowns, answers.T, strict=True)), int(np.isnan(answers[:, 0]).sum())


def _forget(values: Values, leaders: list[int]) -> None:
    """Values of an earlier pass must not be taken for this one's."""
    for leader in leaders:
        values.pop(leader, None)
