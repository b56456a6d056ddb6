"""Equations, and the limits within which they hold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy

from eqsys._declare.source import caller
from eqsys._declare.symbols import Expr, as_condition, as_expression
from eqsys._display import Displayed
from eqsys._errors import ModelError


class Eq(Displayed):
    """The equation `lhs = rhs`. Neither side is the input."""

    __slots__ = ("_source", "lhs", "rhs")

    def __init__(self, lhs: Any, rhs: Any = None) -> None:
        self._source = caller()
        if rhs is None:
            slip = ", not Eq(a == b)" if isinstance(lhs, bool) else ""
            raise ModelError(f"Eq at {self._source} has no right side. Write Eq(a, b){slip}.")
        try:
            self.lhs: Expr = as_expression(lhs)
            self.rhs: Expr = as_expression(rhs)
        except ModelError as error:
            raise ModelError(f"Eq at {self._source}: {error}") from None

    def _expressions(self) -> list[Expr]:
        return [self.lhs, self.rhs]

    def __repr__(self) -> str:
        return f"{self.lhs} = {self.rhs}"


@dataclass(frozen=True)
class Limit:
    """A condition that makes a solution invalid or doubtful."""

    broken: Expr
    message: str
    is_error: bool
    shown: Mapping[str, Any]
    source: str
    is_rating: bool = False
    _if_fixed: Any = None

    def if_fixed(self, variable: Any) -> Limit:
        """The same limit, only where `variable` is fixed or set by a plain formula of inputs."""
        return replace(self, _if_fixed=variable)

    def _expressions(self) -> list[Expr]:
        return [self.broken, *(v[0] if isinstance(v, tuple) else v for v in self.shown.values())]


def require(condition: Any, message: str, **shown: Any) -> Limit:
    """A solution that breaks `condition` is an error.

    `{name}` in the message shows the value of that variable of the component. Keywords add other
    values, each a variable or a pair `(expression, unit)`.
    """
    return Limit(sympy.Not(as_condition(condition)), message, True, shown, caller())


def warn_if(condition: Any, message: str, **shown: Any) -> Limit:
    """A solution that meets `condition` gets a warning. The message works as in `require`."""
    return Limit(as_condition(condition), message, False, shown, caller())


def rating(condition: Any, message: str, **shown: Any) -> Limit:
    """A solution that breaks `condition` gets a warning, and no optimum breaks it.

    It is for what the equipment is rated for. The message works as in `require`.
    """
    return Limit(sympy.Not(as_condition(condition)), message, False, shown, caller(), True)


def warn(message: str) -> Limit:
    """A warning that every solution gets, word for word: for doubts about a component's data."""
    return Limit(sympy.true, message.replace("{", "{{").replace("}", "}}"), False, {}, caller())


def as_statement(item: Any, place: str) -> Eq | Limit:
    if isinstance(item, Eq | Limit):
        return item
    if isinstance(item, sympy.Equality):
        return Eq(item.lhs, item.rhs)
    if isinstance(item, bool):
        raise ModelError(f"{place} got {item} in place of an equation. Write Eq(a, b), not a == b.")
    if isinstance(item, sympy.Rel):
        raise ModelError(
            f"{place} got the inequality {item}. Give the variable bounds, or use "
            "require(condition, message) to check it after the solve."
        )
    raise ModelError(f"{place} got {item!r} in place of an equation. Write Eq(left, right).")
