"""The defaults of every public function, and every member of every public component."""

import dataclasses
import importlib
import inspect
import pkgutil
import re

import numpy as np

import eqsys.models
from eqsys import Component, Param, Port, Var, components
from eqsys._declare.printing import show

MODULES = ("eqsys", "eqsys.plot", "eqsys.components", "eqsys.components.plot")
MODELS = [m.name for m in pkgutil.iter_modules(eqsys.models.__path__) if m.name[0] != "_"]

_GRID = {"head": [5, 5, 5, 10, 10, 10], "flow": [1, 2, 3, 1, 2, 3]}
_VOLTS = {"voltage": [12, 12, 24, 24], "head": [5, 10, 5, 10], "current": [1, 2, 1.5, 2.5]}
# For constructors that need arguments, or that make other members with them.
ARGUMENTS = {
    "Cabinet": {"layers": [(50, 0.03)]},
    "Wall": {"layers": [(50, 0.03)]},
    "PVArray": {"module": components.ISOFOTON_ISO160},
    "FourParameterPVArray": {"module": components.ISOFOTON_ISO160},
    "TablePump": {"table": components.PumpTable(**_GRID, power=[40, 80, 130, 70, 130, 200])},
    "VoltagePump": {"table": components.VoltageTable(**_VOLTS, flow=[0.3, 0.2, 0.6, 0.5])},
    "CurvePump": {"flow": [0, 2, 4], "head": [50, 40, 20], "power": [400, 550, 600]},
    "HeadCurvePump": {"flow": [5], "head": [30]},
    "Horizon": {"profile": [5, 10]},
    "UnmetByYear": {"timeline": eqsys.Timeline.typical_days()},
    "TableWindTurbine": {"speeds": [3, 10, 20], "powers": [0, 1000, 1000]},
}


def written(value):
    """A value as text that stays the same when a class gains a field."""
    if isinstance(value, float):
        return f"{value:.9g}"
    if isinstance(value, tuple | list):
        return f"({', '.join(map(written, value))})"
    if dataclasses.is_dataclass(value):
        pairs = ((getattr(value, f.name), f.default) for f in dataclasses.fields(value))
        return written([given for given, default in pairs if given != default])
    return value.__name__ if inspect.isclass(value) else repr(value)


def described(member):
    """A part's kind of port, or a variable's unit and the number that it is given."""
    if not isinstance(member, Var):
        return "port" if isinstance(member, Port) else "part"
    text = f"[{member.unit}]"
    if member._value is not None:
        values = member._unit.from_si(np.atleast_1d(member._value))
        text += f" given {values.mean():.9g}" + (f" x{len(values)}" if len(values) > 1 else "")
    return text


def of_function(name, function):
    for p in inspect.signature(function).parameters.values():
        if p.default is not p.empty:
            yield f"{name}({p.name})", written(p.default)


def of_part(name, part):
    """Its members, and those of inner parts whose class has no record of its own."""
    for key, member in part._members.items():
        text = described(member)
        if isinstance(member, Var):
            text = ("input " if isinstance(member, Param) else "result ") + text
        if isinstance(member, Var) and member._binding is not None:
            # Sorted, since the order of a formula's terms is not fixed.
            terms = re.findall(r"\w[\w.]*(?![\w.(])", show(member._binding, width=10_000))
            text += f" follows {' '.join(sorted(set(terms)))}"
        elif isinstance(member, Port):
            text += f" {next(filter(is_public, type(member).__mro__)).__name__}"
        yield f"{name}.{key}", text
        if isinstance(member, Component):
            yield from of_part(f"{name}.{key}", member)


def is_public(cls):
    return any(getattr(importlib.import_module(m), cls.__name__, None) is cls for m in MODULES)


def of_class(name, cls):
    if issubclass(cls, Exception):
        return
    yield from of_function(name, cls.__init__)
    for key, method in inspect.getmembers(cls, inspect.isroutine):
        if key[0] != "_" and (getattr(method, "__module__", "") or "").startswith("eqsys"):
            yield from of_function(f"{name}.{key}", method)
    if issubclass(cls, Component | Port):
        arguments = ARGUMENTS.get(name, {})
        if name in ("AbsorptionCycle", "AbsorptionChiller"):  # a design has one place
            arguments = {"design": components.ChillerDesign(rated_cooling=10)}
        yield from of_part(name, cls(**arguments))


def facts():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            name = f"{module.__name__}.{name}" if module.__name__.endswith("plot") else name
            if inspect.isclass(value):
                found.update(of_class(name, value))
            elif inspect.isfunction(value):
                found.update(of_function(name, value))
    for name in MODELS:
        found.update(of_function(name, importlib.import_module(f"eqsys.models.{name}").build))
    return found
