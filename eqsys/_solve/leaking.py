"""Solve a block with switches by shrinking their leak, as `_compile.leaks` does, at any size."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from eqsys._compile import leaks
from eqsys._compile.equation_set import EquationSet
from eqsys._compile.newton import RESIDUAL_TOLERANCE
from eqsys._declare.values import Array
from eqsys._solve import search
from eqsys._solve.problem import Linearisation, Problem, Verdict, judge, newton, polish

# Where the usual search goes round in circles, one with other leaks and steps seldom does.
_RETRIES = (((1.0, 1e-1, 1e-3, 1e-5, 1e-7), 0.3), ((1e-1, 1e-7), 2.0), ((1e-3, 1e-7), 0.15))


def by_leaking(
    equations: EquationSet, reads: Array, leak: int, guess: Array, near: Array | None
) -> tuple[Array | None, Array | None]:
    """The solution, if one is found, and the point at which the smallest leak met the equations.

    `near` is a solution of a similar case, from which the large leaks can be skipped.
    """
    is_leak = np.equal(equations.reads, leak)

    def with_leak(size: float) -> Problem:
        return search.block_problem(equations, np.where(is_leak, size, reads))

    exact, leaking = with_leak(leaks.SLOPE_ONLY), None
    tries = [(near, leaks.SIZES[-1:], leaks.LONGEST_STEP), (guess, leaks.SIZES, leaks.LONGEST_STEP)]
    for x, sizes, longest in (*tries, *((guess, *retry) for retry in _RETRIES)):
        if x is None:
            continue
        for size in sizes:
            x, is_settled = _iterate(with_leak(size), x, leaks.last_step(size), longest)
        if not is_settled:
            continue
        leaking = x
        x, _ = _iterate(exact, x, leaks.last_step(leaks.SLOPE_ONLY), longest)
        x = np.where(np.abs(x) < leaks.NEGLIGIBLE * exact.nominal, 0, x)
        if exact.misfits(x).max() <= RESIDUAL_TOLERANCE and _is_unique(with_leak, x):
            return x, leaking
        if sizes != leaks.SIZES[-1:]:
            break
    return None, leaking


def _is_unique(with_leak: Callable[[float], Problem], x: Array) -> bool:
    """Apart from what a leak would determine."""
    problem = with_leak(-leaks.SIZES[0])
    if not Linearisation(problem, x).is_singular():
        return True
    return judge(problem, polish(problem, newton(problem, x))) is Verdict.SOLVED


def _iterate(problem: Problem, start: Array, enough: float, widest: float) -> tuple[Array, bool]:
    x, before, radius = problem.clip(start), np.zeros(len(start)), widest
    for count in range(leaks.MOST_STEPS):
        linear = Linearisation(problem, x)
        step = linear.newton_step(problem.residuals(x))
        if not np.isfinite(step).all():
            break
        move = (problem.clip(x + step) - x) / linear.scale
        if (longest := np.abs(move).max()) < max(enough, leaks.NOISE * (count >= 4)):
            return problem.clip(x + step), True
        turns_back = move @ before < 0 and move @ move > before @ before / 4
        radius = np.abs(before).max() / 2 if turns_back else min(2 * radius, widest)
        share = min(1, radius / longest)
        x, before = problem.clip(x + share * step), share * move
    return x, False
