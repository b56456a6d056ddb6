"""A second look at roots that the compiled test accepts, where that test cannot see enough.

It counts a variable as at least a share of its nominal value, so it cannot vouch for a trace. And
it trusts the slope at the root, which at a kink says nothing of the other side.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from eqsys._compile.lower import size_of, value_of
from eqsys._compile.mapped import Mapped, column, mapped
from eqsys._compile.newton import FLOOR, RESIDUAL_TOLERANCE
from eqsys._compile.program import Program
from eqsys._compile.scope import Scope
from eqsys._declare.functions import Maximum, Minimum, Where
from eqsys._declare.values import Array
from eqsys._solve.problem import perturbation
from eqsys._structure.plan import Block

_ROUNDING = 1e-6  # of the floor
_KINKS = (Maximum, Minimum, Where, sympy.Abs, sympy.Piecewise, sympy.Max, sympy.Min)


def doubtful(program: Program, blocks: tuple[Block, ...], inputs: Array, outputs: Array) -> Any:
    """For each row of the blocks' kernel, whether the Python solvers must judge it."""
    screen = program.kept(("screen", blocks), lambda: _screen(program, blocks))
    found = np.zeros(len(outputs), bool)
    if not screen.blocks:
        return found
    small = np.abs(outputs[:, screen.columns]) < screen.floors
    if not (screen.has_kinks or small.any()):
        return found
    for block, part in screen.blocks:
        rows = np.flatnonzero(small[:, part].any(axis=1) | _has_kink(program, block))
        if len(rows):
            places, function = _test(program, blocks, block)
            table = np.hstack([inputs[rows], outputs[rows]])
            failed = ~function(table[:, places])[0].all(axis=1)
            if failed.any():  # what is tiny may be rounding around a true zero
                own = inputs.shape[1] + screen.columns[part]
                table[:, own] *= np.abs(table[:, own]) > _ROUNDING * screen.floors[part]
                found[rows[failed]] |= ~function(table[failed][:, places])[0].all(axis=1)
    return found


@dataclass(frozen=True)
class _Screen:
    blocks: Sequence[tuple[Block, slice]]  # the iterated ones, each with its part of `columns`
    columns: Any
    floors: Array
    has_kinks: bool


def _screen(program: Program, blocks: tuple[Block, ...]) -> _Screen:
    place = {unknown: j for j, unknown in enumerate(program.kernel(blocks).writes)}
    unknowns: list[int] = []
    parts = []
    for block in blocks:
        if block.tears and block not in program.kernel(blocks).leaking:
            parts.append((block, slice(len(unknowns), len(unknowns) + len(block.unknowns))))
            unknowns += block.unknowns
    return _Screen(
        parts,
        np.array([place[unknown] for unknown in unknowns], int),
        np.array([FLOOR * program.plan.aliases.profile(u).nominal for u in unknowns]),
        any(_has_kink(program, block) for block, _ in parts),
    )


def _has_kink(program: Program, block: Block) -> bool:
    expression = block.equations[0].form.expression
    return len(block.unknowns) == 1 and program.kept(
        ("kink", block), lambda: bool(expression.has(*_KINKS))
    )


def _test(program: Program, blocks: tuple[Block, ...], block: Block) -> tuple[list[int], Mapped]:
    """Which of the kernel's inputs and outputs the block's test reads, and the test."""

    def make() -> tuple[list[int], Mapped]:
        scope, conditions = Scope(program.plan), []
        for equation in block.equations:
            arguments = scope.arguments(equation)
            residual = value_of(equation.form)(arguments)
            size = size_of(equation.form)(arguments, 0)
            conditions.append((residual == 0) + (residual.fabs() <= RESIDUAL_TOLERANCE * size))
        if _has_kink(program, block):
            (unknown,), (equation,) = block.unknowns, block.equations
            x = scope[unknown]
            step = perturbation(x.fabs(), scope.aliases.profile(unknown).nominal)
            signs = []
            for beside in (x - step, x + step):
                scope.known[unknown] = beside
                signs.append(scope.value(equation).sign())
            conditions.append(signs[0] * signs[1] < 0)
        kernel = program.kernel(blocks)
        place = {leader: j for j, leader in enumerate(kernel.reads + kernel.writes)}
        function = mapped([column(scope.inputs.values())], [column(conditions)])
        return [place[leader] for leader in scope.inputs], function

    return program.kept(("audit", blocks, block), make)
