"""Plain numbers from whatever a user gives as a value."""

from typing import Any

from eqsys._declare.numeric import numeric
from eqsys._declare.values import read_values
from eqsys._declare.variables import Var
from eqsys._errors import InputError, UnitError
from eqsys._units import parse_unit


def magnitude(value: Any, unit: str, name: str = "The value") -> Any:
    """A number, text with a unit, Pint quantity or list of them, as plain numbers in `unit`.

    A bare number is taken to be in `unit` already. Errors speak of the value as `name`. A variable
    that has been given a value, or follows some that have, stands for that value.
    """
    parsed = parse_unit(unit)
    if isinstance(value, Var):
        if not value._unit.dimension.matches(parsed.dimension):
            raise UnitError(f"{name} is in {value.unit}, which does not convert to {unit}.")
        return parsed.from_si(_given_value(value, name))
    return parsed.from_si(read_values(value, parsed, name))


def _given_value(variable: Any, name: str) -> Any:
    if variable._value is not None:
        return variable._value
    if variable._binding is None:
        raise InputError(f"{name} needs a value here, and cannot be solved for.")
    followed = [s for s in variable._binding.free_symbols if isinstance(s, Var)]
    return numeric(variable._binding, followed)(*(_given_value(s, name) for s in followed))
