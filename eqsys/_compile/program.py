"""A plan with its compiled functions, each made when it is first needed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import casadi

from eqsys._compile.equation_set import EquationSet
from eqsys._compile.kernel import Kernel, Tangent
from eqsys._compile.leaks import MANY
from eqsys._compile.mapped import Mapped, column, mapped
from eqsys._compile.scope import Scope
from eqsys._declare.timeline import Grid
from eqsys._flatten.system import Applied, Check, Memory
from eqsys._guard import Exclusive
from eqsys._structure.plan import Block, Plan, Stage
from eqsys._units import TEMPERATURE

T = TypeVar("T")


@dataclass(frozen=True)
class Formulas:
    """`function(values of reads) -> one column for each formula`, over rows."""

    reads: list[int]
    function: Mapped


class Program:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._made: dict[Hashable, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_made": {}}

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._made:
            with Exclusive():  # what Ctrl-C may have spoilt is not kept
                new = make()
            self._made.setdefault(key, new)
        made: T = self._made[key]
        return made

    def kernel(
        self,
        blocks: tuple[Block, ...],
        memories: tuple[Memory, ...] = (),
        least_leaks: float = MANY,
    ) -> Kernel:
        return self.kept(
            ("kernel", blocks, memories, least_leaks),
            lambda: Kernel(self.plan, blocks, memories, least_leaks),
        )

    def tangent(self, blocks: tuple[Block, ...], memories: tuple[Memory, ...] = ()) -> Tangent:
        return self.kept(
            ("tangent", blocks, memories), lambda: Tangent(self.plan, blocks, memories)
        )

    def error_growth(self, stage: Stage) -> Mapped:
        """`function(errors, values as for the tangent, changes of the states) -> errors`, by step.

        With F the derivative of a step's states by those before, implicit Euler errs by F - 1 times
        half the change. The factor F (3 - 2 F) keeps that within a third of a decay's true error,
        at any length of step. A state that only adds up its inputs has F = 1, and no error.
        """

        def make() -> Mapped:
            tangent = self.tangent(stage.blocks, stage.memories).function.function
            errors, at, _ = tangent.sx_in()
            change = casadi.SX.sym("change", errors.numel())

            def step(x: Any) -> Any:
                return tangent(x, at, 0)[0]

            once = step(change)
            following = step(errors + (5 * once - 2 * step(once) - 3 * change) / 2)
            return mapped([errors, at, change], [following], carries=True)

        return self.kept(("error growth", stage), make)

    def equation_set(self, blocks: tuple[Block, ...]) -> EquationSet:
        def make() -> EquationSet:
            equations = [equation for block in blocks for equation in block.equations]
            return EquationSet(self.plan, equations, [u for b in blocks for u in b.unknowns])

        return self.kept(("equations", blocks), make)

    def guesses(self, blocks: tuple[Block, ...]) -> Formulas:
        """The guess of every unknown of the blocks, from what is known before the first."""

        def make() -> Formulas:
            scope = Scope(self.plan)
            for block in blocks:
                if block.tears:
                    scope.known.update(scope.guesses(block))
                if len(blocks) > 1 or not block.tears:
                    for assignment in block.assignments:
                        scope.assign(*assignment)
            return _formulas(scope, [scope[u] for block in blocks for u in block.unknowns])

        return self.kept(("guesses", blocks), make)

    def varied_guesses(self, block: Block) -> tuple[Formulas, int]:
        """`function(values of reads, noise) -> starts of the tears`, and the length of the noise.

        The noise moves the guesses that rest on nothing, and the sizes. The others follow from
        those, so each start is as consistent as the components' formulas can make it.
        """

        def make() -> tuple[Formulas, int]:
            scope, noise = Scope(self.plan), list[Any]()

            def vary(leader: int, guess: Any, is_constant: bool) -> Any:
                profile = self.plan.aliases.profile(leader)
                unit = self.plan.system.variables[leader].unit
                is_temperature = unit.dimension == TEMPERATURE and not unit.is_difference
                if not is_constant and (profile.lower < 0 or is_temperature):
                    return guess
                noise.append(casadi.SX.sym("noise"))
                if is_temperature or profile.upper < casadi.inf:
                    return guess * casadi.exp((0.05 if is_temperature else 0.2) * noise[-1])
                return guess * casadi.exp((1 if profile.guess_rank else 3) * noise[-1])

            guesses = scope.guesses(block, vary)
            inputs = [column(scope.inputs.values()), column(noise)]
            function = mapped(inputs, [column(guesses[tear] for tear in block.tears)])
            return Formulas(list(scope.inputs), function), len(noise)

        return self.kept(("varied guesses", block), make)

    def formulas(self, applied: Sequence[Applied]) -> Formulas:
        def make() -> Formulas:
            scope = Scope(self.plan)
            return _formulas(scope, [scope.value(one) for one in applied])

        return self.kept(("formulas", *applied), make)

    def requirements(self, block: Block) -> Formulas:
        """Whether each requirement that the block decides is broken."""
        plan = self.plan

        def make() -> Formulas:
            decided = []
            for check in plan.checks:
                leaders = [plan.aliases.leader[i] for i in check.broken.variables]
                last = max(leaders, key=lambda i: plan.rank.get(i, -1), default=None)
                if (
                    check.is_error
                    and last in block.unknowns
                    and self.grid_of(leaders) <= block.grid
                ):
                    decided.append(check.broken)
            return self.formulas(decided)

        return self.kept(("requirements", block), make)

    def grid_of(self, variables: Sequence[int]) -> Grid:
        grids = (self.plan.grids[self.plan.aliases.leader[i]] for i in variables)
        return max(grids, default=Grid.SCALAR)

    def checks(self) -> list[tuple[Grid, list[Check], Formulas]]:
        def make() -> list[tuple[Grid, list[Check], Formulas]]:
            by_grid: dict[Grid, list[Check]] = {}
            for check in self.plan.checks:
                by_grid.setdefault(self.grid_of(check.broken.variables), []).append(check)
            return [
                (grid, checks, self.formulas([check.broken for check in checks]))
                for grid, checks in sorted(by_grid.items())
            ]

        return self.kept("checks", make)


def _formulas(scope: Scope, expressions: list[Any]) -> Formulas:
    return Formulas(
        list(scope.inputs), mapped([column(scope.inputs.values())], [column(expressions)])
    )
