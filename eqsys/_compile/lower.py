"""SymPy forms as CasADi functions. Each form is lowered once."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import casadi
import sympy
from casadi import SX
from sympy.codegen import cfunctions

from eqsys._compile.leaks import leaked
from eqsys._declare import functions, operators
from eqsys._declare.correlation import Call
from eqsys._declare.symbols import Constant, Expr
from eqsys._errors import ModelError
from eqsys._flatten.system import Form
from eqsys._guard import Exclusive, check_interrupt


def _fold(pair: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *args: functools.reduce(pair, args)


_SAME_NAME = "exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf"
_SMOOTH: dict[type, Callable[..., Any]] = {
    cfunctions.expm1: casadi.expm1,
    cfunctions.log1p: casadi.log1p,
    **{getattr(sympy, name): getattr(casadi, name) for name in _SAME_NAME.split()},
    sympy.cot: lambda x: 1 / casadi.tan(x),
    sympy.coth: lambda x: 1 / casadi.tanh(x),
    sympy.atan2: casadi.atan2,
}
_EXTREMES: dict[type, Callable[..., Any]] = {
    functions.Maximum: functions.maximum,
    functions.Minimum: functions.minimum,
    sympy.Max: functions.maximum,
    sympy.Min: functions.minimum,
}
_OPERATIONS: dict[type, Callable[..., Any]] = {
    **_SMOOTH,
    **_EXTREMES,
    sympy.Add: _fold(operator.add),
    sympy.Abs: casadi.fabs,
    sympy.sign: casadi.sign,
    sympy.floor: casadi.floor,
    sympy.ceiling: casadi.ceil,
    sympy.Mod: lambda a, b: a - b * casadi.floor(a / b),
    sympy.Heaviside: lambda x, at_zero=0.5: casadi.if_else(x == 0, at_zero, x > 0),
    sympy.DiracDelta: lambda *_: SX(0),
    sympy.re: lambda x: x,
    sympy.im: lambda _: SX(0),
    functions.Where: casadi.if_else,
    operators.Leaking: leaked,
    sympy.ITE: casadi.if_else,
    sympy.And: _fold(casadi.logic_and),
    sympy.Or: _fold(casadi.logic_or),
    sympy.Not: casadi.logic_not,
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
    sympy.Equality: operator.eq,
    sympy.Ne: operator.ne,
}


class _Lowering:
    def __init__(self, form: Form) -> None:
        self.arguments = SX.sym("x", len(form.symbols))
        self.floors = SX.sym("floor", len(form.symbols))
        self.values = dict(zip(form.symbols, self.arguments.elements(), strict=True))
        self.keys = {symbol: f"x{k}" for k, symbol in enumerate(form.symbols)}
        self.sizes = {
            symbol: casadi.fabs(self.arguments[k]) + self.floors[k]
            for k, symbol in enumerate(form.symbols)
        }

    def args(self, e: Expr) -> list[Expr]:
        """SymPy orders terms by the age of their symbols, which must not reach the rounding."""
        return sorted(e.args, key=self._key) if e.is_Add or e.is_Mul else list(e.args)

    def _key(self, e: Expr) -> str:
        if e not in self.keys:
            inner = ",".join(map(self._key, self.args(e))) if e.args else str(e)
            self.keys[e] = f"{type(e).__name__}({inner})"
        return self.keys[e]

    def value(self, expression: Expr) -> Any:
        if expression not in self.values:
            self.values[expression] = self._value(expression)
        return self.values[expression]

    def _value(self, e: Expr) -> Any:
        if isinstance(e, Constant):
            return SX(e.value)
        if not e.args:
            return SX(float(e) if e.is_number else float(bool(e)))
        if e.is_Mul:
            above = [self.value(f) for f in self.args(e) if not _is_divisor(f)]
            below = [self.value(f.base**-f.exp) for f in self.args(e) if _is_divisor(f)]
            product = _fold(operator.mul)
            return product(SX(1), *above) / product(SX(1), *below)
        if e.is_Pow:
            base = self.value(e.base)
            return casadi.sqrt(base) if e.exp == sympy.S.Half else base ** self.value(e.exp)
        if isinstance(e, Call):
            return e.args[0].traced(*map(self.value, e.args[1:]))
        if isinstance(e, sympy.Piecewise):
            return self.value(_as_where(e))
        if type(e) not in _OPERATIONS:
            raise ModelError(f"eqsys cannot compile the function {type(e).__name__} in {e}.")
        return _OPERATIONS[type(e)](*map(self.value, self.args(e)))

    def size(self, expression: Expr) -> Any:
        """The size of the terms behind a value: rounding moves it by about 1e-16 of this.

        Amplification is capped, or the steep side of a pole would pass for a root.
        """
        if expression not in self.sizes:
            self.sizes[expression] = self._size(expression)
        return self.sizes[expression]

    def _size(self, e: Expr) -> Any:
        own = casadi.fabs(self.value(e))
        if e.is_Add or isinstance(e, sympy.Abs):
            return sum(map(self.size, e.args))
        if e.is_Mul:
            factors = [casadi.fabs(self.value(f)) for f in e.args]
            return own + sum(
                functools.reduce(operator.mul, factors[:k] + factors[k + 1 :], self.size(f))
                for k, f in enumerate(e.args)
                if f.args or f in self.sizes
            )
        if e.is_Pow and e.exp.is_number:
            power, base, size = float(e.exp), casadi.fabs(self.value(e.base)), self.size(e.base)
            spread = base ** (power - 1) * size
            if power < 1:
                spread = casadi.fmin(spread, 10 * size**power if power > 0 else 1e3 * own)
            return own + spread
        if isinstance(e, sympy.Piecewise):
            return self.size(_as_where(e))
        if isinstance(e, functions.Where):
            return casadi.if_else(self.value(e.args[0]), *map(self.size, e.args[1:]))
        if isinstance(e, operators.Leaking):
            return casadi.fmax(self.value(e.args[0]), 0) * self.size(e.args[1])
        if type(e) in _EXTREMES:
            taken = (
                casadi.if_else(self.value(a) == self.value(e), self.size(a), 0) for a in e.args
            )
            return sum(taken)
        if isinstance(e, Call):
            spread = self._spread(e.args[0].traced, e.args[1:])
            return own + casadi.if_else(spread < casadi.inf, spread, 0)
        if type(e) in _SMOOTH or e.is_Pow:
            spread = self._spread(_SMOOTH.get(type(e), operator.pow), e.args)
            return own + casadi.fmin(spread, 10 * (own + 1))
        return own

    def _spread(self, function: Callable[..., Any], args: tuple[Expr, ...]) -> Any:
        inputs = SX.sym("a", len(args))
        slopes = casadi.gradient(function(*inputs.elements()), inputs)
        at = casadi.Function("slopes", [inputs], [slopes])(casadi.vcat([*map(self.value, args)]))
        return casadi.dot(casadi.fabs(at), casadi.vcat([*map(self.size, args)]))


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Number and factor.exp < 0)


def _as_where(piecewise: Expr) -> Expr:
    result = sympy.nan
    for value, condition in reversed(piecewise.args):
        result = value if condition == sympy.true else functions.Where(condition, value, result)
    return result


def _kept(build: Callable[..., casadi.Function]) -> Callable[..., casadi.Function]:
    @functools.wraps(build)
    def cached(form: Form, *args: int) -> casadi.Function:
        key = (build.__name__, *args)
        check_interrupt()
        if key not in form.lowered:
            with Exclusive():
                function = build(form, *args)
            form.lowered[key] = function
        return form.lowered[key]

    return cached


@_kept
def value_of(form: Form) -> casadi.Function:
    """arguments -> value"""
    lowering = _Lowering(form)
    return casadi.Function("value", [lowering.arguments], [lowering.value(form.expression)])


@_kept
def size_of(form: Form) -> casadi.Function:
    """arguments, floors -> the size of the terms, with each argument at least its floor"""
    lowering = _Lowering(form)
    size = lowering.size(form.expression)
    return casadi.Function("size", [lowering.arguments, lowering.floors], [size])


@_kept
def gradient_of(form: Form) -> casadi.Function:
    """arguments -> the derivative by each"""
    arguments = SX.sym("x", len(form.symbols))
    value = value_of(form)(arguments)
    # One forward pass an argument: in reverse mode a NaN slope leaks out of a branch not taken.
    slopes = [casadi.jtimes(value, x, SX(1)) for x in arguments.elements()]
    return casadi.Function("gradient", [arguments], [casadi.densify(casadi.vcat(slopes))], _SHARE)


@_kept
def solution_of(form: Form, place: int) -> casadi.Function:
    """arguments -> the value at `place` that makes a form, linear in it, zero"""
    lowering = _Lowering(form)
    arguments = lowering.arguments
    elements = arguments.elements()
    rest = casadi.vcat([*elements[:place], SX(0), *elements[place + 1 :]])
    # CasADi's own derivative would call for second derivatives of externals in other terms.
    coefficient = lowering.value(form.expression.diff(form.symbols[place]))
    return casadi.Function("solution", [arguments], [-value_of(form)(rest) / coefficient])


@_kept
def divisible(form: Form, place: int) -> casadi.Function:
    """arguments -> whether the coefficient at `place` is more than zero or its own rounding"""
    lowering = _Lowering(form)
    coefficient = form.expression.diff(form.symbols[place])
    size = casadi.substitute(SX(lowering.size(coefficient)), lowering.floors, 0 * lowering.floors)
    magnitude = casadi.fabs(lowering.value(coefficient))
    lost = casadi.logic_or(
        magnitude == 0, casadi.logic_and(magnitude < 1e-14 * size, size < casadi.inf)
    )
    return casadi.Function("divisible", [lowering.arguments], [casadi.logic_not(lost)])


_SHARE = {"cse": True}
