"""Walk a model and number everything in it.

Variables and equations are ordered by name, so the order of declaration cannot affect a result.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from eqsys._declare.component import Component
from eqsys._declare.equations import Eq, Limit, as_statement
from eqsys._declare.parts import Part
from eqsys._declare.ports import Port, check_joinable
from eqsys._declare.streams import Stream
from eqsys._declare.symbols import advice_on_slip
from eqsys._declare.timeline import Timeline
from eqsys._declare.variables import Var
from eqsys._declare.wiring import wired_as
from eqsys._errors import ModelError, SymbolError
from eqsys._flatten import system as flat
from eqsys._flatten.builder import Builder
from eqsys._flatten.state_points import state_points
from eqsys._flatten.templates import Template
from eqsys._flatten.wiring import Wire, junction_equations, junctions

_RETURNED = "{} has `return` where it needs `yield`. Put `yield` before each item."


def flatten(
    model: Part,
    statements: Sequence[Eq | Limit],
    wires: Sequence[Wire],
    labels: Mapping[str, str],
    timeline: Timeline | None,
) -> flat.System:
    """`labels` names state points, by the path of one of their ports."""
    members = list(model._walk())
    builder = Builder(timeline, [(n, m) for n, m in members if isinstance(m, Var)])
    components = sorted(((n, m) for n, m in members if isinstance(m, Component)), key=_name_first)
    scopes = [(model, wires), *((c, _inner_wires(c, name)) for name, c in components)]
    joints = [
        (ports, scope) for scope, group in scopes if group for ports in junctions(group, scope)
    ]
    streams = [member for _, member in members if isinstance(member, Stream)]
    points = state_points(streams, (ports for ports, _ in joints)) if streams else []

    templates: dict[Hashable, tuple[Template, list[Var]]] = {}
    blocks: list[tuple[str, Component | Stream]] = [
        *components,
        *((p[0]._name, p[0]) for p in points),
    ]
    with wired_as(ports for ports, _ in joints) as wiring:
        for name, block in blocks:
            is_stream = isinstance(block, Stream)
            key = (type(block), _hashable(block.medium)) if is_stream else _shape(block)
            own = [member for _, member in block._walk() if isinstance(member, Var)]
            asked = wiring.questions
            template, originals = templates.get(key) or (_template_of(block, name, timeline), own)
            if wiring.questions == asked:
                templates[key] = template, originals
            builder.instantiate(template, name, "component", dict(zip(originals, own, strict=True)))

    top = Template(model, timeline)
    for statement in sorted(statements, key=_as_text):
        top.add(statement)
    builder.instantiate(top, "", "model", {})
    builder.add_bindings(model)

    for ports, scope in joints:
        for form, variables in junction_equations(ports, scope):
            builder.add_equation(form, variables, "wire")
    builder.add_state_points(points, labels)
    joined = {id(port) for ports, scope in joints for port in ports if port._owner is not scope}
    paths = {id(member): name for name, member in members if isinstance(member, Part)}
    return builder.finish(
        {n: m for n, m in members if isinstance(m, Port) and id(m) not in joined},
        {n: m for n, m in members if isinstance(m, Component)},
        tuple(
            (paths.get(id(scope), ""), tuple(paths[id(port)] for port in ports))
            for ports, scope in joints
        ),
    )


def _template_of(component: Component | Stream, name: str, timeline: Timeline | None) -> Template:
    template = Template(component, timeline)
    for method in ("equations", "limits"):
        for item in _yielded(component, name, method):
            template.add(as_statement(item, f"{name}: {type(component).__name__}.{method}"))
    streams = (member for member in component._members.values() if isinstance(member, Stream))
    for laws in dict.fromkeys(port._limits_of_owner for port in streams):
        for limit in laws(component):
            template.add(limit)
    for item in _yielded(component, name, "guesses"):
        if not isinstance(item, Eq):
            raise ModelError(f"{name}: a guess is Eq(variable, expression), not {item!r}.")
        template.add_guess(item)
    return template


def _inner_wires(component: Component, name: str) -> list[Wire]:
    groups = _yielded(component, name, "connections")
    if not all(isinstance(group, Iterable) for group in groups):
        raise ModelError(
            f"{name}: {type(component).__name__}.connections gives a port by itself. Write "
            "`yield a, b` for each group of ports to join."
        )
    wires = [tuple(group) for group in groups]
    for wire in wires:
        check_joinable(wire)
    return wires


def _yielded(component: Part, name: str, method: str) -> list[Any]:
    place = f"{name}: {type(component).__name__}.{method}"
    try:
        items = getattr(component, method)()
        if items is None:
            raise ModelError(f"{place} returns nothing. Put `yield` before each item.")
        if isinstance(items, Eq | Limit):
            raise ModelError(_RETURNED.format(place))
        return list(_all_of(items, place)) if isinstance(items, Iterable) else [items]
    except TypeError as error:
        if advice := advice_on_slip(error):
            raise SymbolError(f"{place}: {advice}") from error
        raise


def _all_of(items: Any, place: str) -> Iterator[Any]:
    if (yield from items) is not None:
        raise ModelError(_RETURNED.format(place))


def _shape(part: Part) -> Hashable:
    """Equal for parts whose equations are the same but for the variables in them."""
    settings = tuple((name, _hashable(value)) for name, value in part._settings().items())
    members = tuple(
        (key, member._unit.text if isinstance(member, Var) else _shape(member))
        for key, member in part._members.items()
    )
    return type(part), settings, members


def _hashable(value: Any) -> Any:
    try:
        hash(value)
    except TypeError:
        return id(value)
    return type(value), value


def _as_text(statement: Eq | Limit) -> str:
    if isinstance(statement, Limit):
        return statement.message
    return " ".join(sorted(s.name for s in (statement.lhs - statement.rhs).free_symbols))


def _name_first(pair: tuple[str, Any]) -> str:
    return pair[0]
