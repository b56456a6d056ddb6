"""Long formulas and tables as single opaque functions, which keeps SymPy away from them."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import casadi
import numpy as np
import sympy

from eqsys._declare.equations import Limit, warn_if
from eqsys._declare.functions import clip
from eqsys._declare.numeric import numeric
from eqsys._declare.symbols import Constant, Expr, Named, as_expression
from eqsys._declare.values import read_values
from eqsys._errors import InputError, ModelError
from eqsys._guard import Exclusive
from eqsys._loops import shared
from eqsys._pickling import ByValue
from eqsys._units import NO_UNIT, Unit, parse_unit

LimitRule = Callable[..., Iterable[Limit]]


class Correlation(Named):
    """A function of SI numbers with declared units."""

    def __init__(
        self,
        label: str,
        body: Callable[..., Any],
        inputs: Sequence[Unit],
        output: Unit,
        limits: LimitRule | None = None,
    ) -> None:
        super().__init__(label, output)
        self.body = body
        self.inputs = tuple(inputs)
        self.limits = limits
        self._traced: casadi.Function | None = None

    @property
    def traced(self) -> casadi.Function:
        # Not a cached_property, whose own lock could deadlock with ours.
        if self._traced is None:
            with Exclusive():
                function = self._trace()
            self._traced = function
        return self._traced

    def _trace(self) -> casadi.Function:
        args = [casadi.SX.sym(f"arg{i}") for i in range(len(self.inputs))]
        try:
            value = casadi.SX(self.body(*args))
        except RuntimeError as error:
            raise ModelError(
                f"The correlation {self.label} cannot be traced. Branch with where, not with `if`."
            ) from error
        function = shared("correlation", args, [value])
        constants = (
            function.instruction_constant(i)
            for i in range(function.n_instructions())
            if function.instruction_id(i) == casadi.OP_CONST
        )
        if any(map(np.isnan, constants)):
            raise ModelError(
                f"The correlation {self.label} holds a NaN. Use the functions of eqsys in it, "
                "not those of math."
            )
        return function

    def partial(self, position: int) -> Correlation:
        def derivative(*args: Any) -> Any:
            return casadi.jacobian(self.traced(*args), args[position])

        return Correlation(f"d{position + 1}_{self.label}", derivative, self.inputs, NO_UNIT)

    def __reduce_ex__(self, protocol: Any) -> Any:
        body, limits = ByValue(self.body), self.limits and ByValue(self.limits)
        return Correlation, (self.label, body, self.inputs, self._unit, limits)

    def apply(self, *args: Any) -> Any:
        if len(args) != len(self.inputs):
            raise ModelError(f"{self.label} takes {len(self.inputs)} arguments, not {len(args)}.")
        if any(isinstance(arg, casadi.SX) for arg in args):
            return self.traced(*(a.value if isinstance(a, Constant) else a for a in args))
        if any(isinstance(arg, sympy.Basic) for arg in args):
            return Call(self, *map(as_expression, args))
        columns = np.broadcast_arrays(
            *(
                read_values(arg, _si(unit), f"argument {i + 1} of {self.label}")
                for i, (arg, unit) in enumerate(zip(args, self.inputs, strict=True))
            )
        )
        with Exclusive():
            self._check_range(columns)
            values = self.evaluate(*columns)
        return values if columns[0].ndim else float(values)

    def evaluate(self, *args: Any) -> Any:
        columns = np.broadcast_arrays(*(np.asarray(arg, dtype=float) for arg in args))
        values = self.traced(*(np.reshape(column, (1, -1)) for column in columns))
        return values.full().reshape(columns[0].shape)

    @functools.cached_property
    def _requirements(self) -> tuple[list[Named], list[tuple[Limit, Callable[..., Any]]]]:
        symbols = [Named(f"argument {k + 1}", unit) for k, unit in enumerate(self.inputs)]
        limits = self.limits(*symbols) if self.limits else ()
        return symbols, [(one, numeric(one.broken, symbols)) for one in limits if one.is_error]

    def _check_range(self, columns: Sequence[Any]) -> None:
        symbols, requirements = self._requirements
        for limit, is_broken in requirements:
            if (points := np.flatnonzero(is_broken(*columns))).size:
                at = [column.flat[points[0]] for column in columns]
                shown = {
                    name: parse_unit(unit).show(float(numeric(as_expression(value), symbols)(*at)))
                    for name, (value, unit) in limit.shown.items()
                }
                raise InputError(
                    f"{self.label} (bare numbers are SI): {limit.message.format(**shown)}."
                )


class Call(sympy.Function):  # type: ignore[misc]
    """A correlation, the first argument, applied to the others."""

    is_real = True

    @property
    def free_symbols(self) -> set[Expr]:
        return set().union(*(arg.free_symbols for arg in self.args[1:]))

    def _eval_derivative(self, symbol: Expr) -> Expr:
        correlation, *args = self.args
        slopes = [arg.diff(symbol) for arg in args]
        return sympy.Add(
            *(Call(correlation.partial(i), *args) * s for i, s in enumerate(slopes) if s != 0)
        )


def correlation(
    *input_units: str, returns: str = "", limits: LimitRule | None = None
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turn a Python function of SI numbers into one that equations can call.

    The arguments and the result are checked against the dimensions given here, and the body is
    not, so it suits empirical formulas. `limits` takes the same arguments and yields `require`
    and `warn_if` conditions, which are checked wherever an equation calls the function.
    """

    def decorate(body: Callable[..., Any]) -> Callable[..., Any]:
        units = [parse_unit(unit) for unit in input_units]
        for unit in (*units, parse_unit(returns)):
            if abs(unit.factor - 1) > 1e-12 or unit.offset:
                raise ModelError(
                    f"The correlation {body.__name__} works on SI numbers, so it cannot declare "
                    f"{unit.text!r}. Declare {_si(unit).text!r} and convert inside it."
                )
        opaque = Correlation(body.__name__, body, units, parse_unit(returns), limits)
        signature = inspect.signature(body)

        @functools.wraps(body)
        def call(*args: Any, **keywords: Any) -> Any:
            return opaque.apply(*(signature.bind(*args, **keywords).args if keywords else args))

        return call

    return decorate


def lookup(x: Any, xs: Any, ys: Any, *, x_unit: str = "", y_unit: str = "") -> Any:
    """Linear interpolation in a table whose columns are in `x_unit` and `y_unit`.

    Beyond the table the end value holds, and a solution that lies there gets a warning.
    """
    along, across = parse_unit(x_unit), parse_unit(y_unit)
    grid = np.atleast_1d(read_values(xs, along, "xs of lookup"))
    values = np.atleast_1d(read_values(ys, across, "ys of lookup"))
    if len(grid) != len(values) or len(grid) < 2:
        raise InputError(
            f"lookup needs two or more points, as many xs as ys; got {len(grid)} and {len(values)}."
        )
    order = np.argsort(grid)
    grid, values = grid[order], values[order]
    if not np.diff(grid).all():
        twice = along.show(grid[np.argmin(np.diff(grid))])
        raise InputError(f"lookup: the table has x = {twice} twice.")

    def interpolate(at: Any) -> Any:
        table = casadi.interpolant("table", "linear", [grid.tolist()], values.tolist())
        return table(clip(at, grid[0], grid[-1]))

    def inside(at: Expr) -> Iterable[Limit]:
        slack = 1e-9 * (grid[-1] - grid[0])
        yield warn_if(
            (at < Constant(grid[0] - slack, along)) | (at > Constant(grid[-1] + slack, along)),
            f"{{x}} is outside the look-up table, {along.show(grid[0])} to "
            f"{along.show(grid[-1])}; its end value is used. Extend the table",
            x=(at, x_unit),
        )

    if not isinstance(x, sympy.Basic | casadi.SX):
        return across.from_si(np.interp(read_values(x, along, "x of lookup"), grid, values))
    return Correlation("lookup", interpolate, [along], across, inside).apply(x)


def _si(unit: Unit) -> Unit:
    return Unit(str(unit.dimension), unit.dimension, angle=unit.angle)
