"""Curves and charts of solved components. Each takes `ax`, and returns Matplotlib axes.

Of several components of one kind, a chart shows the one at `path`, or else the first.
"""

from eqsys.components._plots import reports as _reports  # noqa: F401  (registers the charts)
from eqsys.components._plots.cycles import ph_diagram, ts_diagram
from eqsys.components._plots.duhring import duhring_chart
from eqsys.components._plots.exchangers import qt_diagram
from eqsys.components._plots.iv import iv_curves
from eqsys.components._plots.pressure_map import pressure_map
from eqsys.components._plots.psychrometric import psychrometric_chart
from eqsys.components._plots.pumps import pump_curves
from eqsys.components._plots.storage import battery_charge, store_temperatures, tank_level
from eqsys.components._plots.wind import power_curve

__all__ = [
    "battery_charge",
    "duhring_chart",
    "iv_curves",
    "ph_diagram",
    "power_curve",
    "pressure_map",
    "psychrometric_chart",
    "pump_curves",
    "qt_diagram",
    "store_temperatures",
    "tank_level",
    "ts_diagram",
]
