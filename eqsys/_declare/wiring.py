"""What a component may ask about the wires around it, while its equations are read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from eqsys._declare.component import Component
from eqsys._declare.ports import Port, kind_of


@dataclass
class Wiring:
    joined: dict[Port, list[Port]] = field(default_factory=dict)
    kinds: set[type] = field(default_factory=set)  # of the components that have wires
    questions: int = 0  # a component that asks one cannot share its equations with its like


_wiring: ContextVar[Wiring] = ContextVar("wiring")


@contextmanager
def wired_as(junctions: Iterable[list[Port]]) -> Iterator[Wiring]:
    wiring = Wiring()
    for ports in junctions:
        for port in ports:
            wiring.joined.setdefault(port, []).extend(ports)
            wiring.kinds.add(type(port._owner))
    token = _wiring.set(wiring)
    try:
        yield wiring
    finally:
        _wiring.reset(token)


def reached_from(
    port: Port, through: Callable[[Component], bool], kind: type = Component
) -> Iterator[Any]:
    """The components that wires lead to from `port`, nearest first. Call it in `equations()`.

    The search passes through each to its other ports of that kind, if `through` is true of it.
    Only those of the class `kind` are given.
    """
    wiring = _wiring.get(Wiring())
    if not any(issubclass(wired, kind) for wired in wiring.kinds):
        return
    wiring.questions += 1
    ports, seen, found = [port], {port}, set()
    for here in ports:
        for other in wiring.joined.get(here, ()):
            if other in seen:
                continue
            seen.add(other)
            if not isinstance(owner := other._owner, Component) or owner in found:
                continue
            found.add(owner)
            if isinstance(owner, kind):
                yield owner
            if through(owner):
                own = (m for m in owner._members.values() if isinstance(m, Port))
                ports += [p for p in own if kind_of(p) is kind_of(port)]
