"""Which charts suit a result."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from eqsys import Result
from eqsys.components._air.moist_air import MoistAir
from eqsys.components._electrical.battery import Battery
from eqsys.components._fluids.libr import LiBr
from eqsys.components._fluids.water import Water
from eqsys.components._hydraulic.nodes import Junction
from eqsys.components._hydraulic.tank import Tank
from eqsys.components._plots.cycles import ph_diagram, pure_fluids, ts_diagram
from eqsys.components._plots.duhring import duhring_chart
from eqsys.components._plots.exchangers import qt_diagram
from eqsys.components._plots.iv import iv_curves
from eqsys.components._plots.network import Network
from eqsys.components._plots.pressure_map import pressure_map
from eqsys.components._plots.psychrometric import psychrometric_chart
from eqsys.components._plots.pump_benches import PUMPS
from eqsys.components._plots.pumps import pump_curves
from eqsys.components._plots.reading import Steps, outermost
from eqsys.components._plots.saturation import has_dome
from eqsys.components._plots.storage import battery_charge, store_temperatures, tank_level
from eqsys.components._plots.wind import power_curve
from eqsys.components._solar.single_diode import SingleDiodeArray
from eqsys.components._solar_heat.stores import StratifiedStore
from eqsys.components._streams.machines import Compressor, Turbine
from eqsys.components._streams.sectioned import SectionedExchanger
from eqsys.components._wind.turbines import WindTurbine
from eqsys.plot import in_reports

_Offers = Iterator[tuple[str, Callable[[Any], Any]]]
_MOST = 3  # charts of one kind


def _offer(plot: Callable[..., Any], *arguments: Any) -> Callable[[Any], Any]:
    draw = partial(plot, *arguments)
    return lambda ax: draw(ax=ax)


def _unlike(steps: Steps, arrays: list[str]) -> list[str]:
    """The first of each set of arrays with the same curves."""
    firsts: dict[bytes, str] = {}
    for path in arrays:
        names = ("photocurrent", "saturation_current", "series", "parallel")
        firsts.setdefault(np.array([steps(f"{path}.{n}") for n in names], "f4").tobytes(), path)
    return list(firsts.values())


@in_reports
def water_network(result: Result) -> _Offers:
    if len(result.components(Junction)) > 1:
        yield "Pressures in the network", _offer(pressure_map, result)


@in_reports
def component_curves(result: Result) -> _Offers:
    steps = Steps(result)
    for kind, plot, title, sign_of_life in (
        (SingleDiodeArray, iv_curves, "I-V curves", "irradiance"),
        (WindTurbine, power_curve, "Power curve", "wind.density"),
        (PUMPS, pump_curves, "Pump and system curves", "flow"),
        (SectionedExchanger, qt_diagram, "Temperatures and heat", "Q"),
    ):
        working = [p for p in outermost(result, kind) if steps(f"{p}.{sign_of_life}").max() > 1e-9]
        for path in (_unlike(steps, working) if plot is iv_curves else working)[:_MOST]:
            yield f"{title}: {path}", _offer(plot, result, path)


@in_reports
def stores(result: Result) -> _Offers:
    if Steps(result).count < 2:
        return
    for kind, plot, title in (
        (Tank, tank_level, "Water stored"),
        (Battery, battery_charge, "State of charge"),
        (StratifiedStore, store_temperatures, "Temperatures"),
    ):
        for path in outermost(result, kind)[:_MOST]:
            yield f"{title}: {path}", _offer(plot, result, path)


@in_reports
def property_charts(result: Result) -> _Offers:
    network = Network(result)
    if absorbs := network.carrying(LiBr):
        yield "Dühring chart", _offer(duhring_chart, result)
    turbines, compressors = (
        [result.medium(f"{path}.inlet") for path in result.components(kind)]
        for kind in (Turbine, Compressor)
    )
    for fluid in pure_fluids(network):
        wetness = [network.steps(f"{p}.vapour_fraction") for p in network.carrying(fluid)]
        boils = has_dome(fluid) and np.ptp(wetness, axis=0).max() > 0.01
        if fluid in compressors and fluid not in turbines:
            yield f"Pressure and enthalpy: {fluid}", _offer(ph_diagram, result, fluid)
        elif fluid in turbines or (boils and not (absorbs and fluid is Water)):
            yield f"Temperature and entropy: {fluid}", _offer(ts_diagram, result, fluid)
    if network.carrying(MoistAir):
        yield "Psychrometric chart", _offer(psychrometric_chart, result)
