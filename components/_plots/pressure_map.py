"""A water network on its coordinates, coloured by pressure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from eqsys import InputError, Result
from eqsys.components._hydraulic.boundaries import Reservoir, Well
from eqsys.components._hydraulic.nodes import Junction
from eqsys.components._hydraulic.pumps import Lift
from eqsys.components._hydraulic.tank import Tank
from eqsys.components._hydraulic.valves import ThrottleValve
from eqsys.components._networks.parts import Shutting, TankAtAnInstant
from eqsys.components._plots.reading import Steps, checked, joined
from eqsys.plot import axes, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STORES = {"tank": ((Tank, TankAtAnInstant), "s"), "source": ((Reservoir, Well), "v")}
_MOST_NAMED = 40
_MARK: dict[str, Any] = {"color": "black", "linestyle": "", "zorder": 4, "markerfacecolor": "white"}


def pressure_map(result: Result, at: Any = None, *, ax: Axes | None = None) -> Axes:
    """The network at its junctions' `x` and `y`, or laid out by its pipes if they have none.

    The colour is the pressure at the position or time `at`, or else each junction's lowest. A red
    ring marks a junction with too little for its demand.
    """
    from matplotlib.collections import LineCollection

    if not (junctions := checked(result).components(Junction)):
        raise InputError("This plot needs a Junction or a Tap, and the model has none.")
    steps, ax = Steps(result), axes(ax)
    stores = {name: result.components(kinds) for name, (kinds, _) in _STORES.items()}
    nodes = [*junctions, *(path for paths in stores.values() for path in paths)]
    links = _links(result, nodes)
    place = _places(result, nodes, [*links.values()])
    when = slice(None) if at is None else [steps.position(at, None)]

    def of_junctions(name: str) -> Any:
        return np.array([steps(f"{path}.{name}")[when] for path in junctions])

    pressures = of_junctions("pressure")
    is_low = ((pressures < of_junctions("min_pressure") - 1e-6) & (of_junctions("demand") > 0)).any(
        1
    )
    least, (x, y) = pressures.min(axis=1), np.transpose([place[path] for path in junctions])
    size, is_large = float(np.clip(4000 / len(nodes), 3, 60)), len(nodes) > 500
    pipes = [[place[end] for end in ends] for ends in links.values()]
    ax.add_collection(LineCollection(pipes, colors="0.6", linewidths=0.8, rasterized=is_large))
    # Heads that are far below zero are not real, and would take up the whole scale.
    scale: dict[str, Any] = {
        "vmin": max(least.min(), -10),
        "vmax": max(least.max(), least.min() + 0.1, 0),
    }
    dots = ax.scatter(x, y, size, least, zorder=3, rasterized=is_large, **scale)
    title = "Lowest pressure" if pressures.shape[1] > 1 else "Pressure"
    ax.figure.colorbar(dots, ax=ax, label=label(title, "m"))
    if is_low.any():
        ring: dict[str, Any] = {"facecolors": "none", "edgecolors": "red", "zorder": 3}
        ax.scatter(x[is_low], y[is_low], 2.5 * size, label="too little pressure", **ring)
    for name, paths in stores.items():
        _mark(ax, [place[path] for path in paths], name, _STORES[name][1])
    valves = [*{*result.components(ThrottleValve)} - {*result.components(Shutting)}]
    for name, paths, marker in (("pump", result.components(Lift), "P"), ("valve", valves, "d")):
        middles = [
            np.mean([place[end] for end in links[p]], 0) for p in sorted(paths) if p in links
        ]
        _mark(ax, middles, name, marker)
    for path in nodes if len(nodes) <= _MOST_NAMED else ():
        name = path.removeprefix("nodes[").removesuffix("]") if path.startswith("nodes[") else path
        ax.annotate(
            label(name), place[path], (5, 5), textcoords="offset points", fontsize="x-small"
        )
    ax.margins(0.08)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, fontsize="small", frameon=False)
    return ax


def _mark(ax: Axes, spots: list[Any], name: str, marker: str) -> None:
    if spots:
        ax.plot(*np.transpose(spots), marker=marker, label=name, **_MARK)


def _links(result: Result, nodes: list[str]) -> dict[str, tuple[str, str]]:
    """The two ends of each pipe, pump or valve: a node, or else a name for the bare joint."""
    groups, known = joined(result), set(nodes)

    def end(port: str) -> str:
        owners = {other.rpartition(".")[0] for other in groups[port]}
        return min(owners & known, default=min(groups[port]))

    return {
        path: (end(f"{path}.inlet"), end(f"{path}.outlet"))
        for path in result.components()
        if path not in known and f"{path}.inlet.head" in result
        if f"{path}.inlet" in groups and f"{path}.outlet" in groups
    }


def _places(result: Result, nodes: list[str], links: list[tuple[str, str]]) -> dict[str, Any]:
    graph = nx.Graph(links)
    graph.add_nodes_from(nodes)
    given = {p: np.array([result[f"{p}.x"], result[f"{p}.y"]]) for p in nodes if f"{p}.x" in result}
    # A node with no coordinates is at 0, 0. Only a node alone there is taken to mean it.
    if len(unplaced := [path for path, spot in given.items() if not spot.any()]) > 1:
        given = {path: spot for path, spot in given.items() if path not in unplaced}
    if len(given) < 2:
        return dict((nx.kamada_kawai_layout if len(graph) < 300 else nx.spectral_layout)(graph))
    spots = np.array([*given.values()])
    reach = 0.08 * np.ptp(spots, axis=0).max()
    rest = {path: spots.mean(axis=0) for path in graph if path not in given}
    # Each of the others settles among its neighbours, and a little to one side of them.
    aside = {
        path: reach * np.array([np.cos(2.4 * k + 2), np.sin(2.4 * k + 2)])
        for k, path in enumerate(rest)
    }
    for path in [*rest] * 30:
        around = [given[other] if other in given else rest[other] for other in graph[path]] or [
            spots.mean(axis=0)
        ]
        rest[path] = np.mean(around, axis=0) + aside[path] / len(around)
    return given | rest
