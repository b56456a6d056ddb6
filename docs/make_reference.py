"""Write reference.md from the declarations of `eqsys.components`."""

import inspect
import re
import textwrap
from functools import cache
from pathlib import Path
from typing import is_typeddict

from eqsys import Component, Flow, Param, Port, Timeline, Var, components
from eqsys._declare.printing import show

PAGE = Path(__file__).with_name("reference.md")

# By folder of components/: the heading, and the pages that explain the domain.
DOMAINS = {
    "_solar": ("Sun and PV", "solar"),
    "_weather": ("Weather data", "weather"),
    "_electrical": ("Electricity", "batteries models/solar_pump"),
    "_hydraulic": ("Pumps, pipes and tanks", "tutorial models/solar_pump tables networks"),
    "_networks": ("EPANET files", "networks size_a_network"),
    "_pumping": ("Checking and buying a solar pump", "models/solar_pump size_a_pump"),
    "_fluids": ("Fluid properties", "fluids"),
    "_streams": ("Streams and cycles", "streams"),
    "_heat": ("Heat transfer", "heat"),
    "_air": ("Moist air", "air"),
    "_solar_heat": ("Solar heat", "collectors solar_heat"),
    "_cooling": ("Chillers and heat rejection", "chillers"),
    "_wind": ("Wind power", "wind"),
    "_biogas": ("Biogas and engines", "biogas"),
    "_economics": ("Economics", "studies"),
}

# Names from outside those folders.
PLACES = {"GRAVITY": "_hydraulic", "OnOffController": "_solar_heat", "SKIES": "_solar"}

# Constructors make members too, so each class is read from an instance. These need arguments.
_GRID = {"head": [5, 5, 5, 10, 10, 10], "flow": [1, 2, 3, 1, 2, 3]}
_VOLTS = {"voltage": [12, 12, 24, 24], "head": [5, 10, 5, 10], "current": [1, 2, 1.5, 2.5]}
ARGUMENTS = {
    "Cabinet": {"layers": [(50, 0.03)]},
    "Wall": {"layers": [(50, 0.03)]},
    "PVArray": {"module": components.ISOFOTON_ISO160},
    "FourParameterPVArray": {"module": components.ISOFOTON_ISO160},
    "TablePump": {"table": components.PumpTable(**_GRID, power=[40, 80, 130, 70, 130, 200])},
    "VoltagePump": {"table": components.VoltageTable(**_VOLTS, flow=[0.3, 0.2, 0.6, 0.5])},
    "CurvePump": {"flow": [0, 2, 4], "head": [50, 40, 20], "power": [400, 550, 600]},
    "HeadCurvePump": {"flow": [5], "head": [30]},
    "AbsorptionCycle": {"design": components.ChillerDesign(rated_cooling=10)},
    "AbsorptionChiller": {"design": components.ChillerDesign(rated_cooling=10)},
    "Horizon": {"profile": [5, 10]},
    "UnmetByYear": {"timeline": Timeline.typical_days()},
    "TableWindTurbine": {"speeds": [3, 10, 20], "powers": [0, 1000, 1000]},
}

# A value has no docstring of its own.
DATA = {
    "GRAVITY": "Standard gravity, 9.80665 m/s², with its unit: for use in equations.",
    "ISOFOTON_ISO160": "The datasheet of the Isofotón ISO160, a module of 160 W.",
    "SKIES": 'The skies by name, for `choose`: "isotropic", "hay_davies" and "perez".',
    "SQFLEX_HELICAL": "The Grundfos SQFlex 2.5-2, a helical rotor pump, from 5 to 15 m.",
    "SQFLEX_CENTRIFUGAL": "The Grundfos SQFlex 5A-3, a centrifugal pump, from 5 to 15 m.",
}

INTRODUCTION = """\
# Component reference

This page lists every public name of `eqsys.components`. `python docs/make_reference.py` writes it
from the declarations, so change those and not this page. `eqsys.components.plot` is described in
[plots](plots.md).

- Give an **input** as a keyword of the constructor. A bare number is in the unit shown. An input
  with no default must be given or determined by the model, and `None` means "solve for it".
- A **result** is normally solved for. It can be given in the same way, in exchange for an input.
- Joined **ports** share their variables, except the flows, which sum to zero.
- A default "from the data" comes from the module, table or curve that the constructor is given.
- An **attribute** is a method or property, which [a subclass](base_classes.md) may use or override.
- `[k]` stands for each element of an array. An inner part has paths such as `top.covers[0].T`.
"""

COLUMNS = {
    "port": ("kind", "description"),
    "input": ("unit", "default", "bounds", "description"),
    "result": ("unit", "description"),
    "variable": ("unit", "at a junction", "description"),
    "inner part": ("what it is",),
    "attribute": ("description",),
}
COMMON = {"equations", "connections", "guesses", "limits", "carry"}
PUBLIC = {name: getattr(components, name) for name in components.__all__ if name != "plot"}


def class_of(thing):
    return thing if inspect.isclass(thing) else type(thing)


def is_public(cls):
    return PUBLIC.get(cls.__name__) is cls


def ancestors(cls):
    return [base for base in cls.__mro__ if base.__module__.startswith("eqsys.components.")]


def link(name):
    return f"[`{name}`](#{name.lower()})"


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def paragraph(text):
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def call(name, function):
    """The signature without its annotations."""
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"`{name}{inspect.Signature(plain)}`"


def bounds(variable):
    lower, upper = variable.bounds
    if lower is None:
        text = "" if upper is None else f"≤ {upper:g}"
    else:
        text = f"≥ {lower:g}" if upper is None else f"{lower:g} to {upper:g}"
    return f"{text}, a count".lstrip(", ") if variable._declared.integer else text


def default(variable, part):
    declared = type(part)._declarations.get(variable._key, variable)
    is_changed = variable._value != declared._value or (
        variable._binding is not None and declared._binding is None
    )
    if is_changed and type(part).__name__ in ARGUMENTS:
        return "from the data"
    if variable._binding is not None:
        formula = show(variable._binding)
        return f"`{formula}`" if len(formula) <= 50 else "follows other values"
    return "" if variable._value is None else f"{variable._unit.from_si(variable._value):g}"


def row(member, part):
    """The table that a member belongs in, and its cells."""
    if isinstance(member, Var):
        unit = member.unit and f"`{member.unit}`"
        if isinstance(part, Port):
            joined = "sums to zero" if isinstance(member, Flow) else "shared"
            return "variable", unit, joined, member.doc
        if isinstance(member, Param):
            return "input", unit, default(member, part), bounds(member), member.doc
        return "result", unit, member.doc
    cls = type(member)
    if isinstance(member, Port):
        return "port", link(next(filter(is_public, cls.__mro__)).__name__), member._doc
    if is_public(cls):
        return "inner part", link(cls.__name__)
    return "inner part", f"{inspect.getdoc(cls).splitlines()[0]} It has {code(rows_of(member))}."


def rows_of(part):
    rows = {}
    for key, member in part._members.items():
        rows.setdefault(re.sub(r"\[\d+\]", "[k]", key), row(member, part))
    return rows


def attributes(cls):
    """The properties and methods of a class, but for those that every component or port has."""
    rows = {}
    for base in reversed(ancestors(cls)):
        for name, value in vars(base).items():
            if name[0] != "_" and name not in COMMON and hasattr(value, "__get__"):
                found = getattr(cls, name)
                key = call(name, found).strip("`") if callable(found) else name
                rows[key] = ("attribute", " ".join((inspect.getdoc(found) or "").split()))
    return rows


@cache
def members(cls):
    if issubclass(cls, Component | Port):
        return rows_of(cls(**ARGUMENTS.get(cls.__name__, {}))) | attributes(cls)
    return attributes(cls)


def tables(rows):
    for kind, columns in COLUMNS.items():
        body = [(f"`{key}`", *cells) for key, (its, *cells) in rows.items() if its == kind]
        if body:
            lines = ["| " + " | ".join(c.replace("|", r"\|") for c in r) + " |" for r in body]
            header = "| " + " | ".join((kind, *columns)) + " |"
            yield "\n".join([header, "|---" * (len(columns) + 1) + "|", *lines])


def entry(name, thing):
    yield f"### {name}"
    if inspect.isfunction(thing):
        yield call(name, thing)
        yield inspect.getdoc(thing)
        return
    cls = class_of(thing)
    if name in DATA:
        yield DATA[name] + (f" It is a {link(cls.__name__)}." if is_public(cls) else "")
        return
    if is_typeddict(cls):
        summary, _, options = inspect.cleandoc(cls.__doc__).partition("\n\n")
        yield from (summary, f"```text\n{options}\n```")
        return
    if thing is cls:
        yield call(name, cls.__init__)
    yield inspect.cleandoc(cls.__doc__)
    base = next(filter(is_public, ancestors(cls)[1:]), None)
    own = members(cls)
    if base is not None:
        same = [key for key, cells in own.items() if members(base).get(key) == cells]
        own = {key: cells for key, cells in own.items() if key not in same}
        listed = code(same) if issubclass(cls, Component) else "the same members"
        yield paragraph(f"It is a kind of {link(base.__name__)}, with {listed}.")
    yield from tables(own)


def domain_of(name):
    if name in PLACES:
        return PLACES[name]
    thing = PUBLIC[name]
    return (thing if inspect.isfunction(thing) else class_of(thing)).__module__.split(".")[2]


def page():
    names = {folder: [] for folder in DOMAINS}
    for name in sorted(PUBLIC, key=str.lower):
        names[domain_of(name)].append(name)
    index, sections = ["| domain | names |", "|---|---|"], []
    for folder, (title, guides) in DOMAINS.items():
        anchor = title.lower().replace(",", "").replace(" ", "-")
        index.append(f"| [{title}](#{anchor}) | {', '.join(map(link, names[folder]))} |")
        see = ", ".join(f"[{guide}.md]({guide}.md)" for guide in guides.split())
        sections += [f"## {title}", f"For examples and assumptions, see {see}."]
        sections += [block for name in names[folder] for block in entry(name, PUBLIC[name])]
    return "\n\n".join([INTRODUCTION.rstrip(), "\n".join(index), *sections]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
