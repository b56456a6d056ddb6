"""Turn a failed block into an error that an engineer can act on."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy

from eqsys._compile.equation_set import EquationSet
from eqsys._compile.lower import divisible, solution_of, value_of
from eqsys._declare.functions import Maximum, Minimum, Where
from eqsys._declare.ports import Flow, Port
from eqsys._declare.printing import show
from eqsys._declare.symbols import Expr
from eqsys._declare.timeline import Grid
from eqsys._errors import SolveError, listing
from eqsys._flatten.log_means import find_log_mean
from eqsys._flatten.system import Applied, Check, Equation, Form
from eqsys._solve.problem import Problem, Verdict, dependency
from eqsys._solve.search import Outcome
from eqsys._structure.aliases import prominence
from eqsys._structure.diagnosis import level_advice, levels_of, paragraphs
from eqsys._structure.plan import Block, Plan, Stage
from eqsys._structure.tearing import place_of

_LARGEST_RANK_TEST = 500
_RUNAWAY = 1e3  # times its nominal value


class SearchError(SolveError):
    """No root of a block was found, and nothing before it is known to be wrong."""

    def __reduce__(self) -> Any:
        return SolveError, self.args


def _has_steady_loop(plan: Plan) -> bool:
    stages = (step for step in plan.steps if isinstance(step, Stage))
    is_steady = plan.system.timeline is None
    return is_steady and any(len(b.unknowns) > 1 for stage in stages for b in stage.blocks)


def doubt_about(plan: Plan, checks: Iterable[Check]) -> list[str]:
    """If broken requirements rest on a root that was searched for, that there may be another."""
    if not _has_steady_loop(plan):
        return []
    blocks = [block for step in plan.steps if isinstance(step, Stage) for block in step.blocks]
    aliases = plan.aliases
    behind = {aliases.leader[i] for check in checks for i in check.broken.variables}
    for block in reversed(blocks):
        if not behind.isdisjoint(block.unknowns):
            if len(block.tears) > 1:
                return [
                    f"The search for {_names(plan, block.tears)} found no better solution, but "
                    "there may be one. If so, give one of those a guess, or solve an easier case "
                    "and pass it as start."
                ]
            behind.update(i for equation in block.equations for i in aliases.leaders_in(equation))
    return []


@dataclass(frozen=True)
class Snapshot:
    """What is known at one point in time."""

    plan: Plan
    values: dict[int, float]  # by leader
    grid: Grid = Grid.SCALAR
    point: int = 0

    @property
    def when(self) -> str:
        timeline = self.plan.system.timeline
        return " " + timeline._describe(self.grid, self.point) if timeline and self.grid else ""

    def value(self, variable: int) -> float:
        aliases = self.plan.aliases
        return aliases.sign[variable] * self.values.get(aliases.leader[variable], math.nan)

    def evaluate(self, applied: Applied) -> float:
        return float(value_of(applied.form)([self.value(i) for i in applied.variables]))

    def show(self, leaders: Iterable[int], limit: int = 8) -> str:
        """`name = value unit` for each unknown that the user can look up, by its best name."""
        return self.show_variables(_known_names(self.plan, leaders), limit)

    def show_variables(self, indices: Iterable[int], limit: int = 8) -> str:
        variables = self.plan.system.variables
        shown = (f"{variables[i].name} = {variables[i].unit.show(self.value(i))}" for i in indices)
        return listing(shown, limit=limit)

    def message(self, check: Check) -> str:
        values = {name: (self.evaluate(value), unit) for name, value, unit in check.shown}
        shown = {name: unit.show(x) for name, (x, unit) in values.items()}
        short = {name: unit.show(x, digits=3) for name, (x, unit) in values.items()}
        if not check.is_error and len(set(short.values())) == len(set(shown.values())):
            shown = short  # enough for a warning, unless that makes a value look like its limit
        text = check.message.replace("{{", "\0").replace("}}", "\1")
        for name, value in shown.items():
            text = text.replace(f"{{{name}}}", value)
        text = text.replace("\0", "{").replace("\1", "}").rstrip(".")
        return f"{check.owner}: {text}" if check.owner else text

    def broken_requirements(self, checks: Iterable[Check]) -> list[str]:
        """The first broken requirement of each component; its others tend to say the same."""
        leader = self.plan.aliases.leader
        messages: dict[str, str] = {}
        for check in checks:
            component = check.owner.partition(".")[0] or check.message
            values = (self.values.get(leader[i], math.nan) for i in check.broken.variables)
            if (
                check.is_error
                and component not in messages
                and all(map(math.isfinite, values))
                and self.evaluate(check.broken)
            ):
                messages[component] = self.message(check)
        # A stream that is out of range at one port is often so at the next, in the same words.
        by_words = {text.split(": ", 1)[-1]: text for text in reversed(messages.values())}
        return [text for text in dict.fromkeys(messages.values()) if text in by_words.values()]

    def request(self) -> list[str]:
        """If results were fixed and parameters freed, that this may ask too much."""
        fixed, freed = swapped(self.plan)
        fixed = [i for i in fixed if math.isfinite(self.value(i))]
        if not (fixed and freed):
            return []
        names = listing((self.plan.system.variables[i].name for i in freed), limit=3)
        wanted = self.show_variables(fixed[: len(freed)], 3)
        return [
            f"It may be that no value of {names} gives {wanted}. "
            f"Fix {names} again and sweep, to see what is within reach."
        ]

    def undefined_part(self, equation: Equation) -> str:
        """The innermost part of an equation that has no value, and why; or nothing."""
        variable_of = dict(zip(equation.form.symbols, equation.variables, strict=True))
        names = self.plan.system.names_in(equation)

        def value(part: Expr) -> float:
            form = Form.of(part)
            return self.evaluate(Applied(form, tuple(variable_of[s] for s in form.symbols)))

        def innermost(part: Expr) -> Expr:
            inner = part.args
            if isinstance(part, Where):
                inner = [inner[1] if value(inner[0]) else inner[2]]
            for argument in inner:
                is_compound = isinstance(argument, sympy.Expr) and argument.args
                if is_compound and not math.isfinite(value(argument)):
                    return innermost(argument)
            return part

        if equation.kind == "slope" or math.isfinite(self.evaluate(equation)):
            return ""
        part = innermost(equation.form.expression)
        text = show(part, names, 50)
        if part.is_Pow or isinstance(part, sympy.log):
            argument, number = show(part.args[0], names, 50), value(part.args[0])
            if number <= 0:
                return f"{text} is undefined, as {argument} is {'negative' if number else 'zero'}"
        return f"{text} is undefined or overflows"


def swapped(plan: Plan) -> tuple[list[int], list[int]]:
    """The results that the user fixed and the parameters that the user freed, newest first."""
    variables = plan.system.variables
    changed = [i for i, variable in enumerate(variables) if variable.changed_at]
    changed.sort(key=lambda i: -variables[i].changed_at)
    own = [(i, variables[i].is_parameter) for i in changed if not variables[i].is_bound]
    return (
        [i for i, is_parameter in own if not is_parameter and plan.given[i] is not None],
        [i for i, is_parameter in own if is_parameter and plan.given[i] is None],
    )


def direct_failure(snapshot: Snapshot, block: Block) -> SolveError:
    if cause := earlier_cause(snapshot):
        return cause
    ((equation, unknown),) = block.assignments
    system, aliases = snapshot.plan.system, snapshot.plan.aliases
    place = place_of(equation, unknown, aliases)
    assert place is not None
    snapshot = replace(snapshot, values={**snapshot.values, unknown: 0.0})
    arguments = [snapshot.value(i) for i in equation.variables]
    value = (
        float(solution_of(equation.form, place)(arguments))
        * aliases.sign[equation.variables[place]]
    )
    name = _names(snapshot.plan, [unknown])
    advice = "Change what goes in, or guard the expression with where(condition, a, b)."
    if math.isfinite(value) and divisible(equation.form, place)(arguments):
        headline = _beyond_bound(snapshot.plan, unknown, value)
        advice = "Change what goes in, or widen the bound."
    elif snapshot.evaluate(equation) == 0:
        headline = f"The solution is not unique: {name} is multiplied by zero, so any value fits"
    elif reason := snapshot.undefined_part(equation):
        headline = f"{name} has no finite value: {reason}"
    else:
        headline = f"{name} has no finite value: solving for it divides by zero, or overflows"
    others = [i for i in aliases.leaders_in(equation) if i != unknown]
    lines = [f"{headline}{snapshot.when}. It comes from", f"  {system.describe(equation)}"]
    if inputs := snapshot.show(others):
        lines.append(f"with {inputs}.")
    closing = _log_mean_advice(snapshot.plan, [equation]) or snapshot.request() or [advice]
    return SolveError(paragraphs([*lines, *closing]))


def _beyond_bound(plan: Plan, leader: int, value: float) -> str:
    aliases = plan.aliases
    for i in aliases.members(leader):
        variable, own = plan.system.variables[i], aliases.sign[i] * value
        declared, text = variable.declared, variable.unit.show
        if own < declared.lower:
            return f"{variable.name} would be {text(own)}, below its bound {text(declared.lower)}"
        if own > declared.upper:
            return f"{variable.name} would be {text(own)}, above its bound {text(declared.upper)}"
    return f"{aliases.name(leader)} is out of bounds"


def block_failure(
    snapshot: Snapshot, block: EquationSet, problem: Problem, outcome: Outcome
) -> SolveError:
    if cause := earlier_cause(snapshot):
        return cause
    reached = dict(zip(block.unknowns, outcome.x.tolist(), strict=True))
    snapshot = replace(snapshot, values={**snapshot.values, **reached})
    rows, moves = dependency(problem, outcome.x)
    dependent = [block.equations[r] for r in _prominent(rows)]
    if _contradict(snapshot, dependent, block.unknowns):
        lines = _contradictory(snapshot, dependent, block)
    elif outcome.verdict is Verdict.NOT_UNIQUE:
        loose = [block.unknowns[j] for j in _prominent(moves)]
        lines = _not_unique(snapshot, dependent, loose)
    else:
        lines = _unsolved(snapshot, block, problem, outcome.x)
    return SearchError(paragraphs([*lines, *_log_mean_advice(snapshot.plan, block.equations)]))


def leak_failure(
    snapshot: Snapshot, block: EquationSet, problem: Problem, x: np.ndarray
) -> SolveError | None:
    """`x` meets the equations with a tiny leak. Where much gets through, the cause is there."""
    if cause := earlier_cause(snapshot):
        return cause
    plan = snapshot.plan
    runaway = np.abs(x) / problem.nominal
    if runaway.max() < _RUNAWAY:
        return None
    residuals = np.abs(problem.residuals(x))
    switches = [r for r, e in enumerate(block.equations) if plan.system.leak in e.variables]
    most = max(residuals[r] for r in switches)
    owners = [
        block.equations[r].owner or "a switch" for r in switches if residuals[r] > 1e-3 * most
    ]
    beyond = [block.unknowns[j] for j in np.flatnonzero(runaway > 1e-2 * runaway.max())]
    lines = [
        f"No solution was found{snapshot.when}: more would have to pass "
        f"{listing(dict.fromkeys(owners), 'or', limit=5)} than is let through.",
        f"Forcing it drives {_names(plan, beyond)} beyond all bounds.",
        "A flow that is fixed there has no other path. Open one, lower that flow, or let it "
        "depend on what drives it, as a tap's does on its pressure.",
    ]
    return SolveError(paragraphs([*lines, *snapshot.request()]))


def _log_mean_advice(plan: Plan, equations: Sequence[Equation]) -> list[str]:
    for equation in {equation.form: equation for equation in equations}.values():
        if (found := find_log_mean(equation.form.expression)) is not None:
            a, b = (show(end, plan.system.names_in(equation), 40) for end in (found.a, found.b))
            return [
                "A log-mean that is written out is 0/0 where its two ends are equal, and is lost "
                f"in rounding where one is tiny. Write log_mean({a}, {b}) in its place, from "
                "eqsys.components."
            ]
    return []


def _not_unique(
    snapshot: Snapshot, dependent: Sequence[Equation], loose: Sequence[int]
) -> list[str]:
    plan = snapshot.plan
    if levels := levels_of(plan.aliases, dependent):
        return [
            f"The solution is not unique{snapshot.when}. These flow balances repeat each other:",
            *_described(plan, dependent),
            level_advice(plan.system, levels),
        ]
    lines = [
        f"The solution is not unique{snapshot.when}: other values of {_names(plan, loose)} fit "
        "just as well.",
        "These equations repeat each other, or do not depend on those variables here:",
        *_described(plan, dependent),
    ]
    others = {i for equation in dependent for i in plan.aliases.leaders_in(equation)} - {*loose}
    if inputs := snapshot.show(sorted(others), 6):
        lines.append(f"There, {inputs}.")
    lines.append("Fix one of those variables, in place of a specification that adds nothing.")
    if any(equation.form.expression.has(Where, Maximum, Minimum) for equation in dependent):
        lines.append(
            "If it lies between parts that are switched off, such as two stopped pumps, nothing "
            "sets it then. Let those parts pass a leak(), or add a thin bypass."
        )
    elif any(_is_potential(plan, leader) for leader in loose):
        lines.append("A network needs one potential given, such as a ground or a water level.")
    return lines


def _contradictory(
    snapshot: Snapshot, dependent: Sequence[Equation], block: EquationSet
) -> list[str]:
    plan = snapshot.plan
    inputs = {i for e in dependent for i in plan.aliases.leaders_in(e)} - {*block.unknowns}
    levels = levels_of(plan.aliases, dependent)
    shown = snapshot.show(sorted(inputs))
    return [
        f"No solution was found for {_names(plan, block.unknowns)}{snapshot.when}.",
        "These equations contradict each other:",
        *_described(plan, dependent),
        *([f"Going in: {shown}."] if shown else []),
        level_advice(plan.system, levels)
        if levels
        else "Replace one of them, or free a value that goes in and fix one of the unknowns.",
    ]


def _unsolved(snapshot: Snapshot, block: EquationSet, problem: Problem, x: np.ndarray) -> list[str]:
    plan, misfits = snapshot.plan, problem.misfits(x)
    lines = [f"No solution was found for {_names(plan, block.unknowns)}{snapshot.when}."]
    if causes := snapshot.broken_requirements(c for c in plan.checks if c.shown):
        lines += ["At the nearest point reached:", *(f"  {cause}." for cause in causes[:2])]
    lines.append("Furthest from being met:")
    worst = [r for r in np.argsort(-misfits, kind="stable") if misfits[r] >= 1e-3 * misfits.max()]
    for r in sorted(worst, key=lambda r: block.equations[r].kind == "slope")[:3]:
        lines.append(f"  {plan.system.describe(block.equations[r])}")
        if np.isfinite(misfits[r]):
            lines.append(f"    off by {100 * misfits[r]:.2g} % of its terms")
        else:
            lines.append(f"    {snapshot.undefined_part(block.equations[r]) or 'undefined'}")
    if ended := snapshot.show(block.unknowns, 5):
        lines.append(f"The search ended at {ended}.")
    margin = 1e-8 * problem.nominal
    at_bound = np.flatnonzero((x <= problem.lower + margin) | (x >= problem.upper - margin))
    if pinned := snapshot.show((block.unknowns[j] for j in at_bound), 4):
        lines.append(f"Held at a bound: {pinned}.")
    if inputs := snapshot.show(block.reads, 6):
        lines.append(f"Going in: {inputs}.")
    within = " within those bounds" if pinned else ""
    return [
        *lines,
        *(snapshot.request() or [f"Check that these values can be met at all{within}."]),
        "The search failed, which does not show that there is no solution. If there is one, give "
        "one of the unknowns a closer guess, or solve an easier case and pass it as start.",
    ]


def earlier_cause(snapshot: Snapshot) -> SolveError | None:
    causes = snapshot.broken_requirements(snapshot.plan.checks)
    lines = [f"{cause}{snapshot.when}." for cause in causes[:3]]
    if not lines:
        return None
    errors = [check for check in snapshot.plan.checks if snapshot.broken_requirements([check])]
    advice = [*doubt_about(snapshot.plan, errors), *snapshot.request()]
    return SolveError("\n".join([*lines, paragraphs(advice)]).rstrip())


def _contradict(snapshot: Snapshot, equations: Sequence[Equation], unknowns: Sequence[int]) -> bool:
    """Whether these are linear in the unknowns, and no values at all can meet them."""
    if not 1 < len(equations) <= _LARGEST_RANK_TEST:
        return False
    aliases, inside = snapshot.plan.aliases, set(unknowns)
    used = {aliases.leader[i] for equation in equations for i in equation.variables} & inside
    column = {leader: j for j, leader in enumerate(used)}
    matrix = np.zeros((len(equations), len(column)))
    for r, equation in enumerate(equations):
        symbols = zip(equation.form.symbols, equation.variables, strict=True)
        for symbol, i in symbols:
            if aliases.leader[i] in column:
                if not (weight := equation.form.expression.diff(symbol)).is_Number:
                    return False
                matrix[r, column[aliases.leader[i]]] += aliases.sign[i] * float(weight)
    origin = replace(snapshot, values={**snapshot.values, **dict.fromkeys(unknowns, 0.0)})
    sizes = np.abs(matrix).max(axis=1, initial=1e-300)
    matrix, constants = (
        matrix / sizes[:, None],
        np.array([*map(origin.evaluate, equations)]) / sizes,
    )
    if not np.isfinite(constants).all():
        return False
    left = constants - matrix @ np.linalg.lstsq(matrix, constants, rcond=None)[0]
    return bool(np.abs(left).max() > 1e-9 * np.abs(constants).max())


def _is_potential(plan: Plan, leader: int) -> bool:
    sources = (plan.system.variables[i].source for i in plan.aliases.members(leader))
    return any(
        source is not None and isinstance(source._owner, Port) and not isinstance(source, Flow)
        for source in sources
    )


def _prominent(weights: np.ndarray) -> list[int]:
    return [int(j) for j in np.argsort(-weights, kind="stable") if weights[j] > 1e-4]


def _known_names(plan: Plan, leaders: Iterable[int]) -> list[int]:
    """One declared variable for each leader: what the user changed first, then the best known."""
    variables = plan.system.variables

    def rank(i: int) -> tuple[object, ...]:
        variable = variables[i]
        return variable.is_bound or not variable.changed_at, prominence(variable)

    named = (min(plan.aliases.members(leader), key=rank) for leader in leaders)
    return sorted((i for i in named if variables[i].source is not None), key=rank)


def _names(plan: Plan, leaders: Sequence[int]) -> str:
    """Failing a declared name, the expression that the engine made a variable for."""
    names = [plan.system.variables[i].name for i in _known_names(plan, leaders)]
    made = ("a slope" if n.startswith("slope(") else n for n in map(plan.aliases.name, leaders))
    return listing(names or dict.fromkeys(made), limit=5)


def _described(plan: Plan, equations: Sequence[Equation]) -> list[str]:
    written = [equation for equation in equations if equation.kind != "slope"] or equations
    more = [f"  and {len(written) - 6} more"] if len(written) > 6 else []
    return [f"  {plan.system.describe(equation)}" for equation in written[:6]] + more
