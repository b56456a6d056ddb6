"""Stream ports: one outlet feeds one inlet, and the two share a state."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from eqsys._declare.equations import Eq, Limit
from eqsys._declare.ports import Port
from eqsys._errors import ModelError


class Stream(Port):
    """A port that a medium passes in one direction. Joined ports are one state point.

    `equations`, `guesses` and `limits` work as a component's do, once for each state point. The
    medium is given to one port and reaches the others along wires, and through each component
    between ports of the same `circuit`.
    """

    balanced: ClassVar[tuple[str, ...]] = ()
    """The variables whose balances become redundant on a closed loop."""
    tabulated: ClassVar[tuple[str, ...]] = ()
    """The variables that a table of state points shows."""
    is_inlet: ClassVar[bool]

    _medium: Any = None
    _given_medium: Any = None
    _inherited_medium: Any = None  # from the port that it replaced; any given one comes first

    def __init__(
        self,
        doc: str = "",
        *,
        circuit: str = "",
        medium: Any = None,
        when_open: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(doc, when_open=when_open)
        self._circuit = circuit
        self._given_medium = medium

    @property
    def medium(self) -> Any:
        """What flows here. It is known by the time equations are asked for."""
        return self._given_medium if self._medium is None else self._medium

    def carry(self, medium: Any) -> None:
        """Give the medium, from a component's constructor."""
        self._given_medium = medium

    @staticmethod
    def _meaningless(medium: Any, row: Mapping[str, float]) -> Iterable[str]:
        """The columns to leave empty in a row of the table of states, which is in its own units."""
        return ()

    @staticmethod
    def _limits_of_owner(component: Any) -> Iterable[Limit]:
        """What every component with such ports must meet, whatever its own `limits` say."""
        return ()

    def equations(self) -> Iterable[Eq]:
        return ()

    def guesses(self) -> Iterable[Eq]:
        return ()

    def limits(self) -> Iterable[Limit]:
        return ()


def check_stream_junction(ports: list[Any], scope: Any) -> None:
    names = " and ".join(port._name for port in ports)
    if len(ports) > 2:
        raise ModelError(
            f"{names} meet at one point. A stream has two ends: use a splitter or mixer."
        )
    takes = [port.is_inlet != (port._owner is scope) for port in ports]
    if takes[0] == takes[1]:
        kind = "inlets" if takes[0] else "outlets"
        raise ModelError(f"{names} are both {kind}. A stream runs from an outlet to an inlet.")
