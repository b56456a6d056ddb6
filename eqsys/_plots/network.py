"""The parts of a model and what joins them, as a flow diagram shows them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx

from eqsys._declare.equations import Eq
from eqsys._declare.parts import Part, is_top_level, keys_of
from eqsys._declare.ports import Port, kind_of
from eqsys._declare.streams import Stream
from eqsys._declare.variables import Var
from eqsys._errors import InputError
from eqsys._model import Model
from eqsys._output.result import Result

FOLLOWS = "input follows"
EQUATION = "shared equation"
_MOST_BOXES = 40
_LONGEST_ARRAY = 10


@dataclass(frozen=True)
class Net:
    """A wire or link between boxes. If it is directed, it runs from the first to the others."""

    kind: str
    ends: tuple[str, ...]
    is_directed: bool = False
    label: str = ""

    @property
    def is_wire(self) -> bool:
        return self.kind not in (FOLLOWS, EQUATION)


@dataclass(frozen=True)
class Network:
    boxes: dict[str, str]  # the class of each part, by name
    nets: list[Net]
    left_out: int = 0


def network_of(subject: Model | Result) -> Network:
    if isinstance(subject, Result):
        network = _of_result(subject)
    elif isinstance(subject, Model):
        network = _of_model(subject)
    else:
        raise InputError(f"Expected a model or a result, not {type(subject).__name__}.")
    stems = {name: re.sub(r"\[.*\]|\d+", "[]", name) for name in network.boxes}
    sizes = Counter(stems.values())
    if large := {stem for stem, size in sizes.items() if size > _LONGEST_ARRAY}:
        network = _merged(network, lambda name, _: stems[name] if stems[name] in large else name)
    if len(network.boxes) > _MOST_BOXES:
        network = _merged(network, lambda _, kind: kind.rpartition(" ")[2])
    return _busiest(network) if len(network.boxes) > _MOST_BOXES else network


def _of_model(model: Model) -> Network:
    """Read without flattening, which a model that is half built may not survive."""
    graph = nx.Graph()
    for wire in model._wires:
        nx.add_star(graph, wire)
    junctions = [{port._name: port for port in group} for group in nx.connected_components(graph)]
    variables = [member for _, member in model._walk() if isinstance(member, Var)]
    follows = {
        v.name: _names_in(source)
        for v in variables
        if (source := v._definition if v._binding is None else v._binding) is not None
    }
    equations = [_names_in(s.lhs, s.rhs) for s in model._statements if isinstance(s, Eq)]
    parts = {name: part for name, part in model._members.items() if isinstance(part, Part)}
    return _assemble(parts, junctions, model._labels, follows, equations)


def _of_result(result: Result) -> Network:
    """Read from the flat system, as the model may have changed since it was solved."""
    system = result._system
    parts = {name: part for name, part in system.components.items() if is_top_level(name)}
    junctions = [
        {
            path: parts[_top(path)]._find(".".join(keys_of(path)[1:]))
            for path in paths
            if _top(path) in parts
        }
        for scope, paths in system.junctions
        if not scope
    ]
    labels = {port: point.label for point in system.state_points for port in point.ports}
    follows, equations = {}, []
    for equation in system.equations:
        if equation.kind not in ("binding", "model"):
            continue
        named = dict(
            (*zip(equation.form.symbols, equation.variables, strict=True), *equation.written)
        )
        lhs, rhs = equation.form.sides or (equation.form.expression, 0)
        if lhs == rhs:  # the argument of a total or the like
            continue
        left, right = (
            [system.variables[named[s]] for s in getattr(side, "free_symbols", ()) if s in named]
            for side in (lhs, rhs)
        )
        source = left[0].source if len(left) == 1 else None
        if source is not None and (equation.kind == "binding" or source._definition is not None):
            follows[left[0].name] = [v.name for v in right]
        else:
            equations.append([v.name for v in (*left, *right)])
    return _assemble(parts, junctions, labels, follows, equations)


def _names_in(*expressions: Any) -> list[str]:
    return [v.name for e in expressions if hasattr(e, "atoms") for v in e.atoms(Var)]


def _top(path: str) -> str:
    return keys_of(path)[0]


def _assemble(
    parts: dict[str, Part],
    junctions: list[dict[str, Port]],
    labels: dict[str, str],
    follows: dict[str, list[str]],
    equations: list[list[str]],
) -> Network:
    order = {name: k for k, name in enumerate(parts)}
    nets = []
    for ports in sorted((j for j in junctions if len(j) > 1), key=min):
        paths = sorted(ports, key=lambda p: (getattr(ports[p], "is_inlet", 0), order[_top(p)]))
        first = ports[paths[0]]
        label = next((labels[path] for path in paths if labels.get(path)), "")
        ends = tuple(map(_top, paths))
        nets.append(Net(kind_of(first).__name__, ends, isinstance(first, Stream), label))

    def origins(names: Iterable[str]) -> Iterator[str]:
        """The parts behind these variables, seen through the model's own."""
        waiting, seen = list(names), set()
        while waiting:
            if (name := waiting.pop()) not in seen:
                seen.add(name)
                if _top(name) in parts:
                    yield _top(name)
                else:
                    waiting += follows.get(name, ())

    followers: dict[str, set[str]] = {}
    for name, sources in follows.items():
        if _top(name) in parts:
            for source in set(origins(sources)) - {_top(name)}:
                followers.setdefault(source, set()).add(_top(name))
    for source in sorted(followers, key=order.__getitem__):
        nets.append(Net(FOLLOWS, (source, *sorted(followers[source], key=order.__getitem__)), True))

    # An equation is drawn only where nothing else shows that two parts belong together.
    joined = nx.utils.UnionFind(parts)
    for net in nets:
        joined.union(*net.ends)
    groups = {tuple(sorted(set(origins(names)), key=order.__getitem__)) for names in equations}
    for ends in sorted(groups, key=lambda ends: (len(ends), ends)):
        if len({joined[end] for end in ends}) > 1:
            joined.union(*ends)
            nets.append(Net(EQUATION, ends))
    return Network({name: type(part).__name__ for name, part in parts.items()}, nets)


def _merged(network: Network, group_of: Callable[[str, str], str]) -> Network:
    """One box for each group of parts."""
    members: dict[str, list[str]] = {}
    for name, kind in network.boxes.items():
        members.setdefault(group_of(name, kind), []).append(name)
    boxes, renamed = {}, {}
    for names in members.values():
        kinds: Counter[str] = Counter()
        for name in names:
            count, _, kind = network.boxes[name].rpartition(" \N{MULTIPLICATION SIGN} ")
            kinds[kind] += int(count or 1)
        kind = next(iter(kinds)) if len(kinds) == 1 else "parts"
        title = names[0] if len(names) == 1 else f"{names[0]} … {names[-1]}"
        boxes[title] = (
            f"{kinds.total()} \N{MULTIPLICATION SIGN} {kind}" if kinds.total() > 1 else kind
        )
        renamed.update(dict.fromkeys(names, title))
    return Network(boxes, _renamed(network.nets, renamed))


def _busiest(network: Network) -> Network:
    uses = Counter(end for net in network.nets for end in net.ends)
    kept = set(sorted(network.boxes, key=lambda name: -uses[name])[:_MOST_BOXES])
    boxes = {name: kind for name, kind in network.boxes.items() if name in kept}
    nets = _renamed(network.nets, {name: name for name in boxes})
    return Network(boxes, nets, len(network.boxes) - len(boxes))


def _renamed(nets: list[Net], names: dict[str, str]) -> list[Net]:
    found: dict[Any, Net] = {}
    for net in nets:
        ends = tuple(dict.fromkeys(names[end] for end in net.ends if end in names))
        if len(ends) > 1 and (net.ends[0] in names or not net.is_directed):
            key = net.kind, ends if net.is_directed else frozenset(ends)
            found[key] = replace(net, ends=ends, label="" if key in found else net.label)
    return list(found.values())
