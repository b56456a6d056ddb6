"""How switches are solved: let them leak, then shrink the leak to nothing.

`leak(x)` is x times a hidden variable, the leak's size, which is 0 in every solution. While it is
above 0, no branch is cut off, and equations have a slope on each side of a switch. A size below 0
gives that slope with no value: the equations are then exact, and Newton's method leaves in place
whatever they do not determine.
"""

from __future__ import annotations

from typing import Any

import casadi

from eqsys._structure.plan import Block, Plan

SIZES = (1.0, 1e-2, 1e-4, 1e-7)
SLOPE_ONLY = -1e-7
TANGENT = -1e-12  # enough for derivatives to exist, and too little to bend them
_SHIFT = 2.0**300


def leaked(size: Any, x: Any) -> Any:
    # Shifted, every float is a whole number. So this is exactly 0, and yet has a slope of 1.
    nothing = x - casadi.floor(x * _SHIFT) / _SHIFT
    return casadi.if_else(size > 0, size * x, casadi.if_else(size < 0, -size * nothing, 0))


def count_leaks(plan: Plan, block: Block) -> int:
    """How many of the block's equations may leak."""
    if plan.system.leak is None or not block.tears:
        return 0
    if len(block.unknowns) == 1 and plan.has_free_parameter:
        return 0  # that parameter may follow from it, and must not pass for determined
    return sum(plan.system.leak in equation.variables for equation in block.equations)
