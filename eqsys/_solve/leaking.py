"""Solve a block with switches by shrinking their leak, in steps that adapt to how hard it is."""

from __future__ import annotations

import numpy as np

from eqsys._compile.equation_set import EquationSet
from eqsys._compile.leaks import SIZES, SLOPE_ONLY
from eqsys._declare.values import Array
from eqsys._solve import search
from eqsys._solve.problem import Linearisation, Problem, Verdict, newton

_FULL_STEPS = 40
_MET = 1e-8
_MOST_SOLVES = 24


def by_leaking(
    equations: EquationSet, reads: Array, leak: int, guess: Array, near: Array | None
) -> tuple[Array | None, Array | None]:
    """The solution, if one is found, and the point at which the smallest leak met the equations.

    `near` is a solution of a similar case, from which the large leaks can be skipped.
    """

    def with_leak(size: float) -> Problem:
        return search.block_problem(
            equations, np.where(np.equal(equations.reads, leak), size, reads)
        )

    x = None if near is None else _root(with_leak(SIZES[-1]), near)
    if x is None:
        x, size, factor = _root(with_leak(SIZES[0]), guess), SIZES[0], 1e-2
        for _ in range(_MOST_SOLVES):
            if x is None or size <= SIZES[-1] or factor > 0.8:
                break
            smaller = max(size * factor, SIZES[-1])
            if (closer := _root(with_leak(smaller), x)) is None:
                factor = factor**0.5
            else:
                x, size, factor = closer, smaller, max(factor**2, 1e-3)
        if x is None or size > SIZES[-1]:
            return None, None
    exact = with_leak(SLOPE_ONLY)
    if (closed := _root(exact, x)) is None:
        return None, x
    outcome = search.search(exact, [closed])
    return outcome.x if outcome.verdict is Verdict.SOLVED else None, x


def _root(problem: Problem, start: Array) -> Array | None:
    """Full steps come first: at a kink, a step that must lower the residuals shrinks to nothing."""
    x = problem.clip(start)
    for _ in range(_FULL_STEPS):
        if problem.misfits(x).max() < _MET:
            return x
        step = Linearisation(problem, x).newton_step(problem.residuals(x))
        if not np.isfinite(step).all():
            break
        x = problem.clip(x + step)
    x = newton(problem, start, iterations=50)
    return x if problem.misfits(x).max() < _MET else None
