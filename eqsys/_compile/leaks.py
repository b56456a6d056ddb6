"""How switches are solved: let them leak, then shrink the leak to nothing.

`leak(x)` is x times a hidden variable, the leak's size, which is 0 in every solution. While it is
above 0, no branch is cut off, and equations have a slope on each side of a switch. A size below 0
gives that slope with no value: the equations are then exact, and Newton's method leaves in place
whatever they do not determine.

At a switch, a step that must lower the residuals shrinks to nothing, and full steps go round in
circles. So every step is taken, but within a radius that shrinks when the steps turn back.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import casadi
from casadi import SX, fabs, if_else, logic_and, logic_not, logic_or

from eqsys._compile import newton
from eqsys._declare.ports import Flow
from eqsys._loops import repeat
from eqsys._structure.plan import Block, Plan

MANY = 3  # with fewer switches, the usual search is tried first: it is the quicker
SIZES = (1e-2, 1e-4, 1e-7)
SLOPE_ONLY = -1e-9
TANGENT = -1e-12  # enough for derivatives to exist, and too little to bend them
MOST_STEPS, CLOSING_STEPS = 90, 12  # with a leak of one size, and with none
LONGEST_STEP = 0.7  # of the size of an unknown
EXACT = 3e-15  # a residual beside its terms. Steps cannot tell: they may be all rounding
NEGLIGIBLE = 1e-14  # of its nominal value: what is left of a leak

_SHIFT = 2.0**300


def last_step(size: float) -> float:
    """How short a step ends the search with a leak of this size."""
    return 1e-12 if size < 0 else 1e-7 if size <= SIZES[-1] else 1e-4


def leaked(size: Any, x: Any) -> Any:
    # Shifted, every float is a whole number. So this is exactly 0, and yet has a slope of 1.
    nothing = x - casadi.floor(x * _SHIFT) / _SHIFT
    return if_else(size > 0, size * x, if_else(size < 0, -size * nothing, 0))


def count_leaks(plan: Plan, block: Block) -> int:
    """How many of the block's equations may leak."""
    if plan.system.leak is None or not block.tears:
        return 0
    if len(block.unknowns) == 1 and plan.has_free_parameter:
        return 0  # that parameter may follow from it, and must not pass for determined
    return sum(plan.system.leak in equation.variables for equation in block.equations)


def bounds(plan: Plan, unknowns: Sequence[int]) -> tuple[list[float], list[float]]:
    """Those of the search. A leak may run backwards, so the flow of a port has none."""
    lower, upper = [], []
    for unknown in unknowns:
        profile, members = plan.aliases.profile(unknown), plan.aliases.members(unknown)
        is_flow = any(isinstance(plan.system.variables[i].source, Flow) for i in members)
        lower.append(-math.inf if is_flow else profile.lower)
        upper.append(math.inf if is_flow else profile.upper)
    return lower, upper


def find_root(
    unknowns: Any, residuals: Any, size: Any, data: Any, near: Any, guess: Any, *limits: Any
) -> Any:
    """Like `newton.find_root`, for residuals that also depend on the leak's `size`.

    It tries the smallest leak from `near`, unless that is NaN, and then each leak from `guess`.
    """
    lower, upper, nominal = limits
    linearise, constants, hoisted = newton.linearised(unknowns, residuals, data, size)
    phases = (SIZES[-1], SLOPE_ONLY, *SIZES, SLOPE_ONLY)
    afresh, finished = 2, len(phases)
    x, before, restart = (SX.sym(name, unknowns.numel()) for name in ("x", "before", "guess"))
    reach, count, phase = (SX.sym(name) for name in ("reach", "count", "phase"))
    size_now = sum(value * (phase == k) for k, value in enumerate(phases))

    scale = fabs(x) + nominal
    values, matrix = linearise(x, constants, size_now)
    step = -newton.solve_linear(matrix, values, scale)
    move = (newton.clipped(x + step, lower, upper) - x) / scale
    longest, is_defined = casadi.mmax(fabs(move)), newton.every(newton.is_finite(step))
    turns_back = logic_and(
        casadi.dot(move, before) < 0, casadi.sumsqr(move) > casadi.sumsqr(before) / 4
    )
    radius = if_else(
        turns_back, casadi.mmax(fabs(before)) / 2, casadi.fmin(2 * reach, LONGEST_STEP)
    )
    enough = sum(last_step(value) * (phase == k) for k, value in enumerate(phases))
    is_exact = newton.every(fabs(values) <= EXACT * casadi.mtimes(fabs(matrix), scale))
    is_settled = logic_or(is_exact, logic_and(is_defined, longest < enough))
    share = if_else(is_settled, 1, casadi.fmin(1, radius / longest))
    moves = logic_and(is_defined, logic_not(is_exact))
    moved = if_else(moves, newton.clipped(x + share * step, lower, upper), x)

    gives_up = logic_and(
        logic_not(is_settled),
        logic_or(logic_not(is_defined), count >= if_else(size_now < 0, CLOSING_STEPS, MOST_STEPS)),
    )
    is_stray = logic_or(phase == 0, logic_not(logic_and(is_defined, longest < 1e-8)))
    restarts = logic_and(logic_and(gives_up, phase < afresh), is_stray)
    # Closed from anywhere else, it would leave a head that is valid, but not the leak's.
    fails = logic_and(gives_up, phase == finished - 2)
    moved = if_else(fails, casadi.DM.nan(x.numel()), moved)
    next_phase = if_else(restarts, afresh, if_else(phase == afresh - 1, finished, phase + 1))
    following = if_else(
        logic_or(is_settled, gives_up),
        casadi.vertcat(if_else(restarts, restart, moved), SX.zeros(x.numel()), 1, 0, next_phase),
        casadi.vertcat(moved, share * move, radius, count + 1, phase),
    )
    state = casadi.vertcat(x, before, reach, count, phase)
    loop = repeat(
        state,
        casadi.vertcat(constants, restart),
        if_else(phase >= finished, 0, state - following),
        SX.eye(state.numel()),
        finished * (MOST_STEPS + 1),
    )
    is_near = newton.every(newton.is_finite(near))
    start = newton.clipped(if_else(is_near, near, guess), lower, upper)
    first = casadi.vertcat(start, SX.zeros(x.numel()), 1, 0, if_else(is_near, 0, afresh))
    found = loop(first, casadi.vertcat(hoisted, guess))[: x.numel()]
    return if_else(fabs(found) < NEGLIGIBLE * nominal, 0, found)
