"""Solve a block with switches by shrinking their leak, as `_compile.leaks` does, at any size."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from eqsys._compile import leaks
from eqsys._compile.equation_set import EquationSet
from eqsys._compile.newton import RESIDUAL_TOLERANCE
from eqsys._declare.values import Array
from eqsys._solve import search
from eqsys._solve.problem import Linearisation, Problem, Verdict, judge, newton, polish
from eqsys._structure.plan import Plan

# Where the usual search goes round in circles, one with other leaks and steps seldom does.
_SEARCHES: tuple[tuple[tuple[float, ...], float], ...] = (
    (leaks.SIZES, leaks.LONGEST_STEP),
    ((1.0, 1e-1, 1e-3, 1e-5, 1e-7), 0.3),
    ((1e-1, 1e-7), 2.0),
    ((1e-3, 1e-7), 0.15),
)


def by_leaking(
    plan: Plan, equations: EquationSet, reads: Array, guess: Array, near: Array | None
) -> tuple[Array | None, Array | None]:
    """The solution, if one is found, and the point at which the smallest leak met the equations.

    `near` is a solution of a similar case, from which the large leaks can be skipped.
    """
    is_leak = np.array([i == plan.system.leak for i in equations.reads])
    lower, upper = map(np.array, leaks.bounds(plan, equations.unknowns))

    def with_leak(size: float) -> Problem:
        problem = search.block_problem(equations, np.where(is_leak, size, reads))
        return replace(problem, lower=lower, upper=upper)

    exact = with_leak(leaks.SLOPE_ONLY)

    def shrunk(x: Array, sizes: tuple[float, ...], widest: float) -> Array | None:
        for size in sizes:
            x, is_settled = _iterate(with_leak(size), x, leaks.last_step(size), widest)
        return x if is_settled else None

    def closed(leaking: Array) -> Array | None:
        x, _ = _iterate(exact, leaking, leaks.last_step(leaks.SLOPE_ONLY), leaks.LONGEST_STEP)
        x = np.where(np.abs(x) < leaks.NEGLIGIBLE * exact.nominal, 0, x)
        x = np.clip(x, equations.lower, equations.upper)
        is_met = exact.misfits(x).max() <= RESIDUAL_TOLERANCE
        return x if is_met and _is_unique(with_leak(-leaks.SIZES[0]), x) else None

    leaking = None if near is None else shrunk(near, leaks.SIZES[-1:], leaks.LONGEST_STEP)
    if leaking is not None and (x := closed(leaking)) is not None:
        return x, leaking
    for sizes, widest in _SEARCHES:
        if (leaking := shrunk(guess, sizes, widest)) is not None:
            return closed(leaking), leaking
    return None, None


def _is_unique(problem: Problem, x: Array) -> bool:
    """Apart from what a leak would determine."""
    if not Linearisation(problem, x).is_singular():
        return True
    return judge(problem, polish(problem, newton(problem, x))) is Verdict.SOLVED


def _iterate(problem: Problem, start: Array, enough: float, widest: float) -> tuple[Array, bool]:
    x, before, radius = problem.clip(start), np.zeros(len(start)), widest
    for _ in range(leaks.MOST_STEPS):
        linear, residuals = Linearisation(problem, x), problem.residuals(x)
        if (np.abs(linear.weights * residuals) <= leaks.EXACT).all():
            return x, True
        step = linear.newton_step(residuals)
        if not np.isfinite(step).all():
            break
        move = (problem.clip(x + step) - x) / linear.scale
        longest = np.abs(move).max()
        if longest < enough:
            return problem.clip(x + step), True
        turns_back = move @ before < 0 and move @ move > before @ before / 4
        radius = np.abs(before).max() / 2 if turns_back else min(2 * radius, widest)
        share = min(1, radius / longest)
        x, before = problem.clip(x + share * step), share * move
    return x, False
