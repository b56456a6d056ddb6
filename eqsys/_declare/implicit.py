"""Functions for use inside a correlation: the root of an equation, and one formula of several."""

from __future__ import annotations

import abc
from collections.abc import Callable, Sequence
from typing import Any

import casadi
import sympy
from casadi import SX, fabs, if_else, logic_and

from eqsys._errors import ModelError
from eqsys._guard import Exclusive
from eqsys._loops import hoist, repeat, shared
from eqsys._pickling import ByValue

_LAST_STEP = 1e-9  # of the bracket; Newton's method then leaves an error of about its square
_MOST_ITERATIONS = 100


class _Traced(abc.ABC):
    """Python functions that become one CasADi function when first called."""

    def __init__(self, *bodies: Callable[..., Any]) -> None:
        self._bodies = bodies
        self._by_count: dict[int, casadi.Function] = {}

    def __reduce__(self) -> Any:
        return type(self), tuple(map(ByValue, self._bodies))

    def _call(self, args: Sequence[Any]) -> list[Any]:
        if any(isinstance(arg, sympy.Basic) for arg in args):
            name = type(self).__name__[1:].lower()
            raise ModelError(f"A function made by {name} can be called only inside a correlation.")
        with Exclusive():
            if len(args) not in self._by_count:
                self._by_count[len(args)] = self._trace(len(args))
            values = self._by_count[len(args)](casadi.vcat(args)).elements()
        return list(values)

    @abc.abstractmethod
    def _trace(self, count: int) -> casadi.Function: ...


class _Implicit(_Traced):
    def __call__(self, *args: Any, between: tuple[Any, Any], start: Any) -> Any:
        return self._call([*between, start, *args])[0]

    def _trace(self, count: int) -> casadi.Function:
        x, search, data = SX.sym("x"), SX.sym("search", 3), SX.sym("data", count - 3)
        residual = SX(self._bodies[0](x, *data.elements()))
        inner, constants, hoisted = hoist(casadi.cse(residual), data)
        slope = casadi.jtimes(inner, x, SX(1))
        line = casadi.Function("line", [x, constants], [casadi.vertcat(inner, slope)])
        options = {
            "never_inline": True,
            "is_diff_in": [False, True],
            "cache": _derivatives(line, search),
        }
        found = _search(line, casadi.vertcat(search, constants))
        root = casadi.Function("root", [search, constants], [found], options)
        inputs = casadi.vertcat(search, data)
        return casadi.Function("implicit", [inputs], [root(search, hoisted)])


def _search(line: casadi.Function, given: Any) -> Any:
    """Newton's method, which bisects when it strays or stalls. `given` begins with the bracket."""
    lower, width, constants = given[0], given[1] - given[0], given[3:]
    state = SX.sym("state", 4)  # as shares of the bracket
    at, below, above, last_move = state.elements()
    residual, slope = line(lower + at * width, constants).elements()
    below, above = if_else(residual > 0, below, at), if_else(residual > 0, at, above)
    # The ends lie outside the bracket until they have been tried, so that a step may land on one.
    newton = casadi.fmin(casadi.fmax(at - residual / (slope * width), 0), 1)
    is_inside = logic_and(slope > 0, logic_and(newton > below, newton < above))
    is_last = logic_and(slope > 0, fabs(newton - at) < _LAST_STEP) + (residual == 0)
    middle = (casadi.fmax(below, 0) + casadi.fmin(above, 1)) / 2
    following = if_else(logic_and(is_inside, fabs(newton - at) < 0.8 * last_move), newton, middle)
    moved = casadi.vertcat(following, below, above, fabs(following - at))
    last = casadi.vertcat(if_else(residual == 0, 0, at - newton), 0, 0, 0)
    change = if_else(is_last, last, state - moved)
    change[0] += if_else(fabs(residual) <= casadi.inf, 0, residual)  # a NaN is passed on
    loop = repeat(state, given, change, SX.eye(4), _MOST_ITERATIONS, _LAST_STEP)
    first = if_else(width > 0, casadi.fmin(casadi.fmax((given[2] - lower) / width, 0), 1), 0)
    return lower + loop(casadi.vertcat(first, -1, 2, 2), given)[0] * width


def _derivatives(line: casadi.Function, search: Any) -> dict[str, casadi.Function]:
    """By the implicit function theorem, under the names by which CasADi looks for them."""
    x, data = line.sx_in()
    residual, slope = line(x, data).elements()
    # With no entries, the derivatives of the bracket are never worked out.
    change, unused, weight = SX.sym("change", data.numel()), SX(3, 1), SX.sym("weight")
    forward = casadi.densify(-casadi.jtimes(residual, data, change) / slope)
    reverse = casadi.densify(-casadi.gradient(residual, data) * weight / slope)
    functions = (
        ("fwd1_root", [search, data, x, unused, change], [forward]),
        ("adj1_root", [search, data, x, weight], [unused, reverse]),
    )
    return {name: casadi.Function(name, *parts, {"cse": True}) for name, *parts in functions}


def implicit(residual: Callable[..., Any]) -> Callable[..., Any]:
    """For use inside a `correlation`: the `x` at which `residual(x, *args)` is 0.

    The function that it gives is called as `f(*args, between=(lower, upper), start=guess)`. The
    residual must be negative below its root and positive above. If it has no root between the
    two ends, the nearer end is returned. Derivatives are exact.
    """
    return _Implicit(residual)


class _Piecewise(_Traced):
    def __call__(self, index: Any, *args: Any) -> Any:
        values = self._call([index, *args])
        return values if len(values) > 1 else values[0]

    def _trace(self, count: int) -> casadi.Function:
        data = SX.sym("data", count - 1)
        pieces = []
        for body in self._bodies:
            value = body(*data.elements())
            column = casadi.vcat(value) if isinstance(value, Sequence) else value
            outputs = [casadi.densify(SX(column))]
            pieces.append(shared("piece", [data], outputs))
        switch = casadi.Function.conditional("switch", pieces, pieces[-1])
        # Called on SX, a switch would work out every piece.
        index, arguments = casadi.MX.sym("index"), casadi.MX.sym("data", count - 1)
        options = {"never_inline": True, "is_diff_in": [False, True]}
        chosen = casadi.Function("chosen", [index, arguments], [switch(index, arguments)], options)
        which = SX.sym("index")
        return casadi.Function("piecewise", [casadi.vertcat(which, data)], [chosen(which, data)])


def piecewise(*formulas: Callable[..., Any]) -> Callable[..., Any]:
    """For use inside a `correlation`: `f(index, *args)` is `formulas[index](*args)`.

    Unlike `where`, it works out only the formula that is chosen. Each returns a value, or equally
    many in a list. An index out of range chooses the last.
    """
    return _Piecewise(*formulas)
