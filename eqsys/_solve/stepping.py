"""A recurrence with switches in a block too large to compile, such as a town's water network."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from eqsys._compile.equation_set import EquationSet
from eqsys._compile.leaks import count_leaks
from eqsys._compile.program import Program
from eqsys._declare.timeline import Grid
from eqsys._declare.values import Array
from eqsys._guard import check_interrupt
from eqsys._solve.leaking import by_leaking
from eqsys._solve.rescue import Points, Rescue
from eqsys._solve.values import Values
from eqsys._structure.plan import Block, Plan, Stage
from eqsys._structure.tearing import LARGEST_COMPILED_BLOCK


def is_sparse(plan: Plan, block: Block) -> bool:
    return len(block.unknowns) > LARGEST_COMPILED_BLOCK and count_leaks(plan, block) > 0


def step_through(program: Program, stage: Stage, values: Values, state: Array) -> Array:
    """Each step starts from the one before. Returns the state after the last."""
    plan = program.plan
    writes = [m.result for m in stage.memories] + [u for b in stage.blocks for u in b.unknowns]
    for unknown in writes:
        values.pop(unknown, None)
    groups: list[tuple[Any, list[int]]] = []  # each one's solver and unknowns
    for sparse, group in itertools.groupby(stage.blocks, lambda block: is_sparse(plan, block)):
        for blocks in [(block,) for block in group] if sparse else [tuple(group)]:
            solver = program.equation_set(blocks) if sparse else program.kernel(blocks)
            groups.append((solver, [unknown for block in blocks for unknown in block.unknowns]))
    reads = sorted({i for solver, _ in groups for i in solver.reads} - {*writes})
    place = {i: j for j, i in enumerate([*writes, *reads])}
    unsolved = np.full((values.size(Grid.CALENDAR), len(writes)), np.nan)
    table = np.hstack([unsolved, values.table(reads, Grid.CALENDAR)])

    def columns(leaders: list[int]) -> Any:
        return np.array([place[i] for i in leaders], int)

    runs = [(solver, columns(solver.reads), columns(found)) for solver, found in groups]

    def follows(row: Array, before: Array) -> bool:
        for solver, given, found in runs:
            if isinstance(solver, EquationSet):
                x, _ = by_leaking(plan, solver, row[given], before[found], before[found])
            else:
                starts = before[columns(solver.tears)]
                x, verified = solver.solve(row[given][None], starts[None])
                x = x[0] if verified.all() else None
            if x is None:
                return False
            row[found] = x
        return True

    kept = columns([memory.argument for memory in stage.memories])
    for k, row in enumerate(table):
        check_interrupt()
        row[: len(state)] = state
        if not (k and follows(row, table[k - 1])):
            at = Points(values, Grid.CALENDAR, np.array([k]))
            at.store(writes[: len(state)], state[None])
            Rescue(program, at, {}).solve(stage.blocks)
            row[: len(writes)] = at.table(writes)[0]
        state = row[kept]
    values.store(writes, table[:, : len(writes)])
    return state
