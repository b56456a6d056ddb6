"""The CasADi expression of each variable, while a function is being put together."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import casadi
from casadi import SX

from eqsys._compile.guessing import guess_order
from eqsys._compile.lower import divisible, size_of, solution_of, value_of
from eqsys._compile.mapped import column
from eqsys._compile.newton import clipped, is_finite
from eqsys._flatten.system import Applied, Equation
from eqsys._structure.plan import Block, Plan
from eqsys._structure.tearing import place_of

Varied = Callable[[int, Any, bool], Any]


class Scope:
    """A leader that is asked for before it has an expression becomes an input."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.aliases = plan.aliases
        self.known: dict[int, Any] = {}
        self.inputs: dict[int, Any] = {}

    def __getitem__(self, variable: int) -> Any:
        leader = self.aliases.leader[variable]
        if leader not in self.known:
            self.known[leader] = self.inputs[leader] = SX.sym("input")
        return self.known[leader] if self.aliases.sign[variable] > 0 else -self.known[leader]

    def arguments(self, applied: Applied) -> Any:
        return column(self[i] for i in applied.variables)

    def value(self, applied: Applied) -> Any:
        return value_of(applied.form)(self.arguments(applied))

    def size(self, equation: Equation, floors: Mapping[int, Any]) -> Any:
        own = column(floors.get(self.aliases.leader[i], 0) for i in equation.variables)
        return size_of(equation.form)(self.arguments(equation), own)

    def assign(self, equation: Equation, unknown: int) -> None:
        """Solve an equation that is linear in `unknown` for it."""
        place = place_of(equation, unknown, self.aliases)
        assert place is not None
        self.known[unknown] = SX(0)
        value = solution_of(equation.form, place)(self.arguments(equation))
        self.known[unknown] = value if self.aliases.sign[equation.variables[place]] > 0 else -value

    def can_assign(self, equation: Equation, unknown: int) -> Any:
        """Whether the unknown's coefficient is there to divide by."""
        place = place_of(equation, unknown, self.aliases)
        assert place is not None
        if not equation.form.multipliers[place]:
            return SX(1)
        return divisible(equation.form, place)(self.arguments(equation))

    def guesses(self, block: Block, vary: Varied | None = None) -> dict[int, Any]:
        """Where to start each unknown: from the components' formulas, over what is known by now.

        `vary(leader, guess, is_constant)` may change a guess before others follow from it.
        """
        aliases, plan = self.aliases, self.plan

        def is_ready(leader: int) -> bool:
            solved = plan.rank.get(leader, -1) < plan.rank[block.unknowns[0]]
            return solved and plan.grids[leader] <= block.grid

        guesses: dict[int, Any] = {}
        for leader, choice in guess_order(block.unknowns, aliases, is_ready).items():
            profile = aliases.profile(leader)
            if choice is None:
                value = SX(profile.guess)
            else:
                sign, formula = choice
                arguments = column(
                    aliases.sign[i] * guesses[aliases.leader[i]]
                    if aliases.leader[i] in guesses
                    else self[i]
                    for i in formula.variables
                )
                value = sign * value_of(formula.form)(arguments)
            if vary is not None:
                value = vary(leader, value, choice is None or not choice[1].variables)
            inside = clipped(value, profile.lower, profile.upper)
            guesses[leader] = casadi.if_else(is_finite(value), inside, profile.guess)
        return {unknown: guesses[unknown] for unknown in block.unknowns}
