"""The vapour-compression cycle in TESPy."""

from tespy.components import Compressor, CycleCloser, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network


def build():
    network = Network(iterinfo=False)
    compressor = Compressor("compressor", eta_s=0.7)
    condenser = SimpleHeatExchanger("condenser", pr=1)
    evaporator = SimpleHeatExchanger("evaporator", pr=1, Q=1000)
    ring = [CycleCloser("closer"), evaporator, compressor, condenser, Valve("valve")]
    wires = [
        Connection(a, "out1", b, "in1") for a, b in zip(ring, [*ring[1:], ring[0]], strict=True)
    ]
    network.add_conns(*wires)
    wires[1].set_attr(fluid={"R134a": 1}, T_dew=273.15, td_dew=5)

    def compressor_power(celsius):
        wires[3].set_attr(T=celsius + 273.15, x=0)
        network.solve("design")
        return compressor.P.val

    return compressor_power
