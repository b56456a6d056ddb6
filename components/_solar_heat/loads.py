"""What draws heat from a store."""

from collections.abc import Iterator

from eqsys import Eq, Limit, Param, Port, Var, maximum, require
from eqsys.components._heat.port import HeatPort
from eqsys.components._streams.base import Passage, entropy_rise, leaving_at
from eqsys.components._streams.water_circuit import WaterCircuit


class HotWaterLoad(Passage):
    """Taps behind a mixing valve and a backup heater. The outlet is the mains water that refills.

    A store above `T_tap` is blended with mains water, and one below it is topped up by `backup`.
    """

    flow = Param("kg/h", bounds=(0, None), guess=10, doc="at the taps")
    T_tap = Param("degC", default=55, doc="wanted at the taps")
    T_mains = Param("degC", default=15, doc="of the cold water")
    demand = Var("W", nominal=1000, doc="heat in what the taps give")
    Q = Var("W", nominal=1000, doc="heat taken from the stream")
    backup = Var("W", nominal=1000, doc="heat from the backup heater")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        inlet, outlet = self.inlet, self.outlet
        yield from self._same_pressure()
        yield leaving_at(outlet, self.T_mains)
        needed, offered = inlet.medium.enthalpy(inlet.p, self.T_tap) - outlet.h, inlet.h - outlet.h
        yield Eq(inlet.m, self.flow * needed / maximum(offered, needed))
        yield Eq(self.demand, self.flow * needed)
        yield Eq(self.Q, inlet.m * offered)
        yield Eq(self.backup, self.flow * maximum(needed - offered, 0))
        yield Eq(self.entropy_generation, entropy_rise(inlet, outlet) + self.Q / self.T_mains)

    def limits(self) -> Iterator[Limit]:
        yield require(self.T_tap > self.T_mains, "T_tap, {T_tap}, must be above T_mains, {T_mains}")


class IntermittentCircuit(Passage):
    """A pumped loop from a store along a vessel's surface, for a machine that starts and stops.

    The stream's flow is the mean over the step, and 0 while the machine is stopped. The `heat` port
    and the machine behind it always show their values while running, so multiply their flows by
    `running` to get means. If the stream is colder than `min_temperature`, they show the values
    that they would have at `min_temperature`.
    """

    heat = HeatPort()
    m = Param("kg/s", bounds=(0, None), doc="mass flow while it runs")
    running = Param(bounds=(0, 1), doc="share of the step")
    UA = Param("W/K", bounds=(0, None), nominal=1000, doc="conductance")
    min_temperature = Param("degC", nominal=50, doc="at which the machine still works")
    circuit = WaterCircuit(m=m, UA=UA, T_in=None, heat_capacity=None)
    Q = Var("W", nominal=1000, doc="heat given to the vessel, mean over the step")

    def connections(self) -> Iterator[tuple[Port, ...]]:
        yield self.circuit.heat, self.heat

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        inlet, outlet, circuit = self.inlet, self.outlet, self.circuit
        yield Eq(circuit.T_in, maximum(inlet.T, self.min_temperature))
        yield Eq(circuit.heat_capacity, inlet.medium.heat_capacity(inlet.p, self.min_temperature))
        yield Eq(inlet.m, self.running * self.m)
        yield from self._same_pressure()
        yield Eq(outlet.h, inlet.h - circuit.Q / self.m)
        yield Eq(self.Q, self.running * circuit.Q)
        yield Eq(self.entropy_generation, entropy_rise(inlet, outlet) + self.Q / self.heat.T_mean)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.circuit.T_in, maximum(self.inlet.T, self.min_temperature))
        yield Eq(self.outlet.T, self.inlet.T)

    def limits(self) -> Iterator[Limit]:
        yield require(
            (self.running < 1e-9) | (self.inlet.T >= self.min_temperature * (1 - 1e-9)),
            "it runs on {inlet.T}, below its min_temperature of {min_temperature}. "
            "Stop it sooner, with a Thermostat",
        )
