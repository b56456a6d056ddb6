"""CoolProp's small language for transport correlations, as in `let t = T/Tc; sum(i: a[i]*t^i)`."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from eqsys import exp, log, sin, sqrt

_FUNCTIONS = {"exp": exp, "ln": log, "sqrt": sqrt, "sin": sin}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def evaluate(model: Mapping[str, Any], **state: Any) -> Any:
    names = {**model.get("constants", {}), **model.get("arrays", {}), **state}
    for line in model["formula"].splitlines():
        name, _, text = line.removeprefix("let ").rpartition("=")
        text = text.replace("^", "**").replace(":", ",")
        # The underscore keeps a name such as `lambda` from being taken for one of Python's.
        text = re.sub(r"(?<![\w.])[A-Za-z]\w*", r"_\g<0>", text)
        names[name.strip()] = _value(ast.parse(text.strip(), mode="eval").body, names)
    return names[""]


def _value(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return names[name[1:]]
        case ast.Subscript(array, index):
            return _value(array, names)[_value(index, names)]
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, names))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, names), _value(right, names))
        case ast.Call(ast.Name("_sum"), [ast.Name(index), term]):
            array = next(part.value for part in ast.walk(term) if isinstance(part, ast.Subscript))
            count = len(_value(array, names))
            return sum(_value(term, {**names, index[1:]: k}) for k in range(count))
        case ast.Call(ast.Name(name), [argument]):
            return _FUNCTIONS[name[1:]](_value(argument, names))
    raise ValueError(f"{ast.unparse(node)} is not part of CoolProp's formulas")
