"""A file's controls and rules as equations.

What a link is set to is a state. It is decided at the end of each step, and holds over the next.
"""

import functools
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from eqsys import (
    Component,
    Eq,
    Limit,
    Model,
    Param,
    Var,
    clock,
    floor,
    previous,
    quantity,
    require,
    warn_if,
    where,
)
from eqsys.components._hydraulic.nodes import Junction
from eqsys.components._networks.inp_file import InpFile, Line
from eqsys.components._networks.parts import NetworkReservoir

_DAY = 86400
_SECOND = quantity(1, "s")
_OVERSHOOT = quantity(0.1, "m")
_RELATIONS = {"IS": "=", "NOT": "<>", "BELOW": "<", "ABOVE": ">"}


@dataclass(frozen=True)
class Action:
    link: str
    changes: dict[str, float]  # by the link's parameter
    line: Line


@dataclass(frozen=True)
class Control:
    action: Action
    time: int | None = None  # since the start
    is_daily: bool = False
    node: str = ""
    is_above: bool = False
    mark: float = 0  # a level or a pressure, in m


@dataclass(frozen=True)
class Rule:
    premises: list[Line]
    actions: dict[bool, list[Action]]  # by whether the premises hold
    priority: float


class Settings(Component):
    """What the controls and rules set each link to."""

    def __init__(self, links: dict[str, dict[str, Var]]) -> None:
        self.links = links
        self.obeys = {
            link: Param(default=0, optional=True, doc="above 0 until the link is replaced")
            for link in links
        }
        super().__init__()


def read_action(file: InpFile, line: Line, name_at: int, value_at: int) -> Action:
    name, word = "".join(line.words[name_at : name_at + 1]), line.word(value_at)
    if name not in file.network.link_name_list:
        raise line.fault(f"there is no link {name}")
    link = file.network.get_link(name)
    kind = getattr(link, "valve_type", link.link_type)
    if getattr(link, "check_valve", False):
        raise line.fault("a pipe with a check valve cannot be opened or closed")
    if word == "CLOSED":
        changes = {"open": 0.0}
    elif word in ("OPEN", "ACTIVE"):
        wide = {"Pump": {"speed": 1.0}, "Pipe": {}}.get(kind, {"bypassed": float(word == "OPEN")})
        changes = {"open": 1.0, **wide}
    elif ((value := line.number_at(value_at)) < 0 and kind not in ("PRV", "PSV")) or kind == "GPV":
        raise line.fault(f"{name} cannot take that setting")
    elif kind in ("Pipe", "Pump"):
        changes = {"open": float(value > 0)} | (
            {"speed": value} if value and kind == "Pump" else {}
        )
    else:
        changes = {"open": 1.0, "bypassed": 0.0, "setting": value * _setting_unit(file, kind)}
    return Action(name, changes, line)


def _setting_unit(file: InpFile, kind: str) -> float:
    return float({"FCV": file.flow_unit, "TCV": 1}.get(kind, file.pressure_unit))


def read_controls(file: InpFile) -> Iterator[Control]:
    for line in file.sections["CONTROLS"]:
        action = read_action(file, line, 1, 2)
        if line.words[-1].upper() == "DISABLED":
            continue
        if line.word(4) == "TIME":
            yield Control(action, line.seconds_at(5))
        elif line.word(4) == "CLOCKTIME":
            yield Control(action, (line.seconds_at(5) - file.start_time) % _DAY, is_daily=True)
        elif line.word(3) == "IF" and line.word(6) in ("ABOVE", "BELOW"):
            kind = _node(file, line, 5).node_type
            if kind == "Reservoir":
                raise line.fault("a control can watch a tank or a junction, not a reservoir")
            mark = line.number_at(7) * (file.length_unit if kind == "Tank" else file.pressure_unit)
            yield Control(action, node=line.words[5], is_above=line.word(6) == "ABOVE", mark=mark)
        else:
            raise line.fault("a control goes on with IF NODE, AT TIME or AT CLOCKTIME")


def _node(file: InpFile, line: Line, k: int) -> Any:
    if (name := "".join(line.words[k : k + 1])) not in file.network.node_name_list:
        raise line.fault(f"there is no node {name}")
    return file.network.get_node(name)


def read_rules(file: InpFile) -> Iterator[Rule]:
    groups: list[list[Line]] = []
    for line in file.sections["RULES"]:
        if line.word(0) == "RULE":
            groups.append([])
        elif not groups:
            raise line.fault("a rule starts with RULE and its name")
        groups[-1].append(line)
    for first, *lines in groups:
        parts: dict[str, list[Line]] = {
            "IF": [],
            "THEN": [],
            "ELSE": [],
            "PRIORITY": [],
            "DISABLED": [],
        }
        part = ""
        for line in lines:
            part = line.word(0) if line.word(0) in parts else part
            if not part or line.word(0) not in (part, "AND", "OR" if part == "IF" else ""):
                raise line.fault("a rule has IF, AND or OR, then THEN, ELSE and PRIORITY")
            parts[part].append(line)
        if not (parts["IF"] and parts["THEN"]):
            raise first.fault("the rule needs an IF and a THEN")
        actions = {
            holds: [read_action(file, line, 2, 5) for line in parts[key]]
            for holds, key in ((True, "THEN"), (False, "ELSE"))
        }
        if not parts["DISABLED"]:
            yield Rule(parts["IF"], actions, sum(line.number_at(1) for line in parts["PRIORITY"]))


def times_in(file: InpFile, rule: Rule) -> Iterator[int]:
    """Since the start, of its premises on the time."""
    for line in rule.premises:
        if line.word(2) in ("TIME", "CLOCKTIME") and line.word(1) == "SYSTEM":
            is_daily = line.word(2) == "CLOCKTIME"
            yield (line.seconds_at(4) - file.start_time) % _DAY if is_daily else line.seconds_at(4)


def acts_at_once(file: InpFile, control: Control, offset: float, step: float) -> bool:
    """Whether it is due at the start, which is `offset` seconds after the file's."""
    if control.time is not None:
        wait = control.time - offset
        return bool(0 <= (wait % _DAY if control.is_daily else wait) <= step / 2)
    node = file.network.get_node(control.node)
    if node.node_type != "Tank":
        return False
    return bool((node.init_level - control.mark) * (1 if control.is_above else -1) >= -1e-9)


def check_instant(m: Model, controls: list[Control], settings: dict[str, dict[str, float]]) -> None:
    """A control by pressure acts on a solution, so one instant cannot hold both its states."""
    for control in controls:
        action = control.action
        changes = any(settings[action.link][key] != x for key, x in action.changes.items())
        if changes and isinstance(m.nodes.get(control.node), Junction):
            text = (
                f"The control in line {action.line.number} would switch link {action.link} at "
                "once. Give the link that state under [STATUS], or run it with a duration"
            )
            m.add(require(~_is_reached(m, control), _as_message(text)))


def _as_message(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _beyond_mark(m: Model, control: Control) -> Any:
    node = m.nodes[control.node]
    above = (node.pressure if isinstance(node, Junction) else node.level) - quantity(
        control.mark, "m"
    )
    return above if control.is_above else -above


def _is_reached(m: Model, control: Control) -> Any:
    return _beyond_mark(m, control) >= quantity(-1e-6, "m")


def _is_due(time: float, is_daily: bool, offset: float) -> Any:
    """Whether the end of this step is the one nearest to the time."""
    wait = (time - offset) - clock.time / _SECOND
    if is_daily:
        wait -= _DAY * floor((wait - 1e-3) / _DAY)
    return (wait > 1e-3) & (wait <= clock.step / _SECOND + 1e-3)


def add_switching(
    m: Model,
    file: InpFile,
    controls: list[Control],
    rules: list[Rule],
    settings: dict[str, dict[str, float]],
    offset: float,
) -> None:
    """`settings` are the links' at the start."""
    ruled = [a for rule in rules for actions in rule.actions.values() for a in actions]
    states: dict[str, dict[str, Var]] = {}
    for action in (*(control.action for control in controls), *ruled):
        for key, value in action.changes.items():
            if value != (first := settings[action.link][key]):
                unit = getattr(m.links[action.link], key).unit
                states.setdefault(action.link, {})[key] = Var(
                    unit, start=first, doc="for the next step"
                )
    if not states:
        return
    m.controls = Settings(states)
    following = {state: previous(state) for own in states.values() for state in own.values()}
    for link, own in states.items():
        m.fix(m.controls.obeys[link], 1 + m.links[link].open)
        for key, state in own.items():
            setattr(m.links[link], key, previous(state))

    def apply(action: Action, condition: Any) -> None:
        for key, state in states.get(action.link, {}).items():
            if key in action.changes:
                value = (
                    quantity(action.changes[key], state.unit) if state.unit else action.changes[key]
                )
                following[state] = where(condition, value, following[state])

    # What is applied last wins: controls over rules, and of rules the first of the top priority.
    for rule in reversed(sorted(rules, key=lambda rule: -rule.priority)):  # noqa: C413
        holds = _premises(m, file, rule.premises, offset)
        for action in reversed(rule.actions[True]):
            apply(action, holds & _takes_effect(m, action))
        for action in reversed(rule.actions[False]):
            apply(action, ~holds & _takes_effect(m, action))
    for control in controls:
        if control.time is not None:
            apply(control.action, _is_due(control.time, control.is_daily, offset))
            continue
        reached, node = _is_reached(m, control), m.nodes[control.node]
        if not isinstance(node, Junction):
            # It acts at the end of the step that is nearest to the mark, so that errors even out.
            node.level.start = file.network.get_node(control.node).init_level
            ahead = (node.level - previous(node.level)) / (2 if control.is_above else -2)
            reached |= _beyond_mark(m, control) + ahead >= 0
        apply(control.action, reached)
        own = states.get(control.action.link, {})
        if "open" in own and not isinstance(m.nodes[control.node], Junction):
            m.add(_overshoot_warning(m, control, own["open"]))
    m.add(Eq(state, value) for state, value in following.items())


def _overshoot_warning(m: Model, control: Control, state: Var) -> Limit:
    past, action = _beyond_mark(m, control), control.action
    level = m.nodes[control.node].level
    is_near = abs(past) <= abs(level - previous(level))
    switches = (abs(state - previous(state)) > 0.5) & (m.controls.obeys[action.link] > 0)
    return warn_if(
        switches & is_near & (abs(level - previous(level)) > 2 * _OVERSHOOT),
        _as_message(
            f"The control in line {action.line.number} acts while tank {control.node} moves by "
        )
        + "{change} in a step, so levels may be off by half that, or more. Give a shorter step",
        change=(abs(level - previous(level)), "m"),
    )


def _takes_effect(m: Model, action: Action) -> Any:
    """A rule opens only what is closed, so it leaves a speed or a setting alone."""
    is_open = m.links[action.link].open
    return is_open < 0.5 if action.line.word(5) == "OPEN" else is_open >= 0


def _premises(m: Model, file: InpFile, lines: list[Line], offset: float) -> Any:
    # In EPANET, OR binds more tightly than AND.
    terms: list[Any] = []
    for line in lines:
        premise = _premise(m, file, line, offset)
        terms.append(terms.pop() | premise if line.word(0) == "OR" else premise)
    return functools.reduce(operator.and_, terms)


def _premise(m: Model, file: InpFile, line: Line, offset: float) -> Any:
    k = 2 if line.word(1) == "SYSTEM" else 3
    what, relation = line.word(k), _RELATIONS.get(line.word(k + 1), line.word(k + 1))
    if relation not in ("=", "<>", "<", "<=", ">", ">="):
        raise line.fault("a premise compares with =, <>, <, >, IS, NOT, BELOW or ABOVE")
    if what in ("TIME", "CLOCKTIME"):
        time, is_daily = line.seconds_at(k + 2), what == "CLOCKTIME"
        offset += file.start_time * is_daily
        now = (clock.time + clock.step / 2) / _SECOND + offset
        if is_daily:
            now -= _DAY * floor((now + 1e-3) / _DAY)
        # The state is for the step that starts now, and that lies after `time` if now is `time`.
        equal, above = _is_due(time, is_daily, offset), now > time - 1e-3
        below = ~above
    elif what == "STATUS" and relation in ("=", "<>"):
        equal = above = below = _has_status(m, line)
    else:
        difference = _measured(m, file, line, what) - line.number_at(k + 2)
        equal, above, below = abs(difference) <= 1e-3, difference >= -1e-3, difference <= 1e-3
    return {"=": equal, "<>": ~equal}.get(relation, below if "<" in relation else above)


def _link(m: Model, line: Line) -> Any:
    if line.words[2] not in m.links:
        raise line.fault(f"there is no link {line.words[2]}")
    return m.links[line.words[2]]


def _has_status(m: Model, line: Line) -> Any:
    link, wanted = _link(m, line), line.word(5)
    if wanted not in ("OPEN", "CLOSED") or hasattr(link, "setting"):
        raise line.fault("a premise on the status of a regulating valve is not modelled")
    is_closed = abs(link.flow) < quantity(1e-6, "L/h")
    if hasattr(link, "diameter") and not getattr(link, "_has_check_valve", False):
        is_closed = link.open < 0.5 if hasattr(link, "open") else link.diameter < 0
    return is_closed if wanted == "CLOSED" else ~is_closed


def _measured(m: Model, file: InpFile, line: Line, what: str) -> Any:
    """In the file's units."""
    flow, length = quantity(file.flow_unit, "m^3/h"), quantity(file.length_unit, "m")
    if line.word(1) in ("LINK", "PIPE", "PUMP", "VALVE"):
        link = _link(m, line)
        if what == "FLOW":
            return abs(link.flow) / flow
        if what == "SETTING" and hasattr(link, "speed"):
            return link.speed * link.open
        if what == "SETTING" and hasattr(link, "setting"):
            unit = _setting_unit(file, file.network.get_link(line.words[2]).valve_type)
            return link.setting / (quantity(unit, link.setting.unit) if link.setting.unit else unit)
    elif line.word(1) != "SYSTEM":
        node = m.nodes[_node(file, line, 2).name]
        if what in ("HEAD", "GRADE"):
            return node.head / length
        if what in ("LEVEL", "PRESSURE") and not isinstance(node, NetworkReservoir):
            unit = length if what == "LEVEL" else quantity(file.pressure_unit, "m")
            return (node.head - node.elevation) / unit
        if what == "DEMAND" and isinstance(node, Junction):
            return node.flow / flow
        if what == "DEMAND" and not isinstance(node, NetworkReservoir):
            return (node.inflow + node.outlet.flow) / flow
    raise line.fault(
        f"a premise on this {what.lower()} is not modelled, and would change the flows"
    )
