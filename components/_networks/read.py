"""An EPANET file as an ordinary model."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from eqsys import EqsysError, InputError, Model, Var, clip, lowest, maximum, minimum, quantity, warn
from eqsys.components._hydraulic.head_curve_pump import HeadCurvePump
from eqsys.components._hydraulic.nodes import Junction, Tap
from eqsys.components._hydraulic.ports import polyline
from eqsys.components._networks import controls as switching
from eqsys.components._networks import parts
from eqsys.components._networks.inp_file import InpFile
from eqsys.components._networks.schedule import Schedule, make_schedule

_VISCOSITY = 1.1e-5 * 0.3048**2  # m²/s: EPANET's, of water at 20 °C
_PIPES = {
    "H-W": (parts.NetworkPipe, parts.ValvedPipe),
    "D-W": (parts.DarcyPipe, parts.ValvedDarcyPipe),
    "C-M": (parts.ManningPipe, parts.ValvedManningPipe),
}


def read_network(path: str | os.PathLike[str], duration: Any = None, *, step: Any = None) -> Model:
    """A water network from an EPANET input file. It needs the extra `networks`.

    Its parts are `m.nodes[ID]` and `m.links[ID]`, in metric units whatever the file's. `duration`
    is the file's unless given: in hours, or with a unit, or a `Timeline`. With 0 the model is
    steady, at the first instant. With tanks, `step` is a minute, or more for a large network.
    """
    file = InpFile(path)
    network = file.network
    _check_connected(file)
    controls, rules = [*switching.read_controls(file)], [*switching.read_rules(file)]
    has_states = bool(network.num_tanks or rules or any(control.node for control in controls))
    events = [control.time for control in controls if control.time is not None]
    events += [time for rule in rules for time in switching.times_in(file, rule)]
    schedule = make_schedule(file, duration, step, events, has_states)
    actions = [control.action for control in controls]
    actions += [a for rule in rules for some in rule.actions.values() for a in some]
    settings = _first_settings(file, schedule, controls, actions)

    m = Model(schedule.timeline)
    pipes = Counter(
        n for _, link in network.links() for n in (link.start_node_name, link.end_node_name)
    )
    switched = {action.link for action in actions}
    m.nodes = {
        name: _made(file.node_line(name), _node, file, schedule, node, pipes[name])
        for name, node in network.nodes()
    }
    m.links = {
        name: _made(
            file.link_line(name), _link, file, m.nodes, link, settings[name], name in switched
        )
        for name, link in network.links()
    }
    _connect(m, network)
    if schedule.timeline is None:
        switching.check_instant(m, controls, settings)
    else:
        switching.add_switching(m, file, controls, rules, settings, schedule.offset)
    _add_lowest_pressure(m, file, is_steady=schedule.timeline is None)
    _add_results(m)
    m.add(map(warn, _left_out(file, schedule, events)))
    return m


def _made(line: Any, make: Any, *arguments: Any) -> Any:
    try:
        return make(*arguments)
    except EqsysError as error:
        raise line.fault(str(error).rstrip(".")) from None


def _check_connected(file: InpFile) -> None:
    network, graph = file.network, nx.Graph()
    graph.add_nodes_from(network.node_name_list)
    graph.add_edges_from((link.start_node_name, link.end_node_name) for _, link in network.links())
    sources = {*network.tank_name_list, *network.reservoir_name_list}
    for group in nx.connected_components(graph):
        if sources.isdisjoint(group) or len(group) == 1:
            first = min(map(file.node_line, group), key=lambda line: line.number)
            ends = "to any other" if len(group) == 1 else "to a tank or a reservoir"
            raise first.fault(f"no pipe leads from node {first.words[0]} {ends}")


def _first_settings(
    file: InpFile,
    schedule: Schedule,
    controls: list[switching.Control],
    actions: list[switching.Action],
) -> dict[str, dict[str, Any]]:
    """The parameters of each link that a control can change, at the start."""
    settings: dict[str, dict[str, Any]] = {}
    for name, link in file.network.links():
        line = file.link_line(name)
        if link.link_type == "Pipe":
            settings[name] = {"open": float(line.word(7) != "CLOSED")}
        elif link.link_type == "Pump":
            settings[name] = {"open": float(link.base_speed > 0), "speed": link.base_speed}
        elif link.valve_type == "GPV":
            settings[name] = {"open": 1.0, "bypassed": 0.0}
        else:
            settings[name] = switching.read_action(file, line, 0, 5).changes
    for line in file.sections["STATUS"]:
        settings[line.words[0]] |= switching.read_action(file, line, 0, 1).changes
    for name, pump in file.network.pumps():
        if pump.speed_pattern_name:
            if clash := next((action for action in actions if action.link == name), None):
                raise clash.line.fault(
                    "a pump with both a speed pattern and a control is not modelled"
                )
            speed = schedule.pattern(pump.speed_pattern_name)
            settings[name] = {"open": 1.0 * (speed > 0), "speed": speed}
    for control in controls:
        if switching.acts_at_once(file, control, schedule.offset, schedule.step):
            settings[control.action.link] |= control.action.changes
    return settings


def _node(file: InpFile, schedule: Schedule, node: Any, pipes: int) -> Any:
    place = dict(zip("xy", node.coordinates, strict=True))
    if node.node_type == "Reservoir":
        level = node.base_head * schedule.pattern(node.head_pattern_name)
        return parts.NetworkReservoir(level=level, **place)
    place["elevation"] = node.elevation
    if node.node_type == "Junction":
        return _junction(file, schedule, node, place)
    low, high, spills = node.min_level, node.max_level, file.node_line(node.name).word(8) == "YES"
    if schedule.timeline is None:
        return parts.TankAtAnInstant(pipes, low, high, spills, level=node.init_level, **place)
    levels = np.array([0.0, max(high, 1)])
    volumes = levels * math.pi * node.diameter**2 / 4
    if node.vol_curve is not None:
        levels, volumes = np.array(node.vol_curve.points).T
    empty, first, full = np.interp([low, node.init_level, high], levels, volumes)
    if not (full > empty and (np.diff(volumes) > 0).all()):
        raise InputError("a tank's volume must grow with its level. Make a fixed level a reservoir")
    shape = np.column_stack([(volumes - empty) / (full - empty), (levels - low) / (high - low)])
    tank = parts.NetworkTank(
        pipes,
        spills,
        [] if node.vol_curve is None else [(v, h) for v, h in shape.tolist()],
        volume=full - empty,
        height=high - low,
        min_level=low,
        **place,
    )
    tank.stored.start = (first - empty) / (full - empty) * tank.volume
    return tank


def _junction(file: InpFile, schedule: Schedule, node: Any, values: dict[str, Any]) -> Junction:
    options = file.network.options.hydraulic
    demand = (3600 * options.demand_multiplier) * sum(
        one.base_value * schedule.pattern(one.pattern_name or options.pattern)
        for one in node.demand_timeseries_list
        if one.base_value
    )
    values["demand"] = demand
    yields = options.demand_model in ("PDA", "PDD") and np.max(demand) > 0
    if yields:
        if np.min(demand) < 0:
            raise InputError("a demand that follows the pressure cannot also be a supply")
        dry, full = (
            file.pressure_unit * (line.number_at(2) if (line := file.option(name)) else 0)
            for name in ("MINIMUM", "REQUIRED")
        )
        full = max(full, dry + 0.1 * file.pressure_unit)  # EPANET's least range
        values |= {
            "dry_pressure": dry,
            "full_pressure": full,
            "exponent": options.pressure_exponent,
        }
    lines = [line for line in file.sections["EMITTERS"] if line.words[0] == node.name]
    if not (lines and lines[-1].number_at(1)):
        return (Tap if yields else Junction)(**values)
    exponent, backflow = options.emitter_exponent, file.option("BACKFLOW")
    at_10_m = lines[-1].number_at(1) * file.flow_unit * (10 / file.pressure_unit) ** exponent
    draws_back = backflow is None or backflow.word(2) != "NO"
    kind = parts.TapWithEmitter if yields else parts.NetworkEmitter
    return kind(draws_back, rated_flow=at_10_m, emitter_exponent=exponent, **values)


def _link(file: InpFile, nodes: Any, link: Any, settings: dict[str, Any], is_switched: bool) -> Any:
    if link.link_type == "Pump":
        if link.pump_type == "POWER":
            return parts.PowerPump(hydraulic_power=link.power, **settings)
        flow, head = np.array(link.get_pump_curve().points).T
        density = 1000 * file.network.options.hydraulic.specific_gravity
        pump = HeadCurvePump(flow=[*3600 * flow], head=[*head], density=density, **settings)
        pump.efficiency.default_to(_efficiency(file, link.name, pump), 0.75)
        return pump
    if link.diameter <= 0:
        raise InputError("its diameter must be above 0")
    values = {"diameter": 1000 * link.diameter, "fittings": link.minor_loss}
    if link.link_type == "Valve":
        if link.valve_type == "GPV":
            if len(points := link.headloss_curve.points) < 2:
                raise InputError("its curve needs two points or more")
            return parts.GPV(points, **values, **settings)
        if link.valve_type in ("PRV", "PSV"):
            held = link.end_node if link.valve_type == "PRV" else link.start_node
            if held.node_type != "Junction":
                raise InputError("it cannot hold the pressure of a tank or a reservoir")
            values["elevation"] = nodes[held.name].elevation
        ignored = settings["setting"] if settings["bypassed"] and not is_switched else None
        return getattr(parts, link.valve_type)(ignored, **values, **settings)
    options = file.network.options.hydraulic
    values["length"] = link.length
    if options.headloss == "D-W":
        # Small values are the viscosity itself, and others are relative to water's.
        scale = _VISCOSITY if options.viscosity > 1e-3 else file.length_unit**2
        values |= {
            "roughness": 1000 * link.roughness,
            "kinematic_viscosity": options.viscosity * scale,
        }
    else:
        values["coefficient"] = link.roughness
    plain, valved = _PIPES[options.headloss]
    if link.check_valve or is_switched or not settings["open"]:
        return valved(link.check_valve, **values, **settings)
    return plain(**values)


def _efficiency(file: InpFile, name: str, pump: HeadCurvePump) -> Any:
    """From [ENERGY]: the pump's own curve, or the one value for all; None if there is neither."""
    found = None
    for line in sorted(file.sections["ENERGY"], key=lambda line: line.word(0) == "PUMP"):
        if line.word(0).startswith("GLOB") and line.word(1).startswith("EFFI"):
            found = line.number_at(2) / 100
        elif line.words[1:2] == (name,) and line.word(2).startswith("EFFI"):
            curve = [row for row in file.sections["CURVES"] if row.words[:1] == line.words[3:4]]
            if not curve:
                raise line.fault("there is no such curve")
            points = [(file.flow_unit * row.number_at(1), row.number_at(2) / 100) for row in curve]
            level = [(points[0][0] - 1, points[0][1]), *points, (points[-1][0] + 1, points[-1][1])]
            speed = maximum(pump.speed, 1e-6)
            at_full_speed = polyline(pump.flow / speed / quantity(1, "m^3/h"), level)
            found = clip(1 - (1 - at_full_speed) / speed**0.1, 0.01, 1)  # Sarbu and Borza's rule
    return found


def _connect(m: Model, network: Any) -> None:
    ends = defaultdict(list)
    for name, link in network.links():
        ends[link.start_node_name].append(m.links[name].inlet)
        ends[link.end_node_name].append(m.links[name].outlet)
    for name, node in m.nodes.items():
        if isinstance(node, parts.NetworkTank | parts.TankAtAnInstant):
            for port, end in zip(node._ports(), ends[name], strict=False):
                m.connect(port, end)
        else:
            m.connect(node.port, *ends[name])


def _add_lowest_pressure(m: Model, file: InpFile, is_steady: bool) -> None:
    junctions = file.network.junctions()
    served = [
        n for n, node in junctions if any(d.base_value > 0 for d in node.demand_timeseries_list)
    ]
    pressures = [m.nodes[name].pressure for name in served]
    while len(pressures) > 1:  # in pairs, or thousands would nest too deeply
        odd = pressures[len(pressures) // 2 * 2 :]
        pressures = [*map(minimum, pressures[::2], pressures[1::2]), *odd]
    if pressures:
        least = pressures[0] if is_steady else lowest(pressures[0])
        m.lowest_pressure = Var("m", equals=least, doc="of the junctions that have a demand")


def _add_results(m: Model) -> None:
    """What a run prints and exports: the model's own variables."""
    for name, unit, group in (
        ("level", "m", m.nodes),
        ("pressure", "m", m.nodes),
        ("flow", "m^3/h", m.links),
    ):
        if own := {
            key: Var(unit, equals=getattr(part, name))
            for key, part in group.items()
            if name in vars(part) and not isinstance(part, parts.NetworkReservoir)
        }:
            setattr(m, name, own)


def _left_out(file: InpFile, schedule: Schedule, events: list[int]) -> Iterator[str]:
    quality = file.option("QUALITY")
    if quality is not None and quality.word(1) != "NONE":
        yield f"{file.name} asks for water quality, which is not modelled. It changes no flow."
    priced = (line for line in file.sections["ENERGY"] if "PRICE" in (line.word(1), line.word(2)))
    if any(line.number_at(len(line.words) - 1) for line in priced):
        yield f"{file.name} gives prices of energy, which are left out. They change no flow."
    if schedule.step > 60 and any((time - schedule.offset) % schedule.step for time in events):
        yield (
            f"{file.name} has controls or rules at times between the steps of "
            f"{schedule.step / 60:g} min. Each acts at the nearest step. Give a shorter step for "
            "them to be on time."
        )
