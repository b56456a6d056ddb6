"""Adiabatic components that change the pressure of a stream."""

from collections.abc import Iterator
from typing import Any

from eqsys import Eq, Limit, Param, Var, correlation, pi, require, sqrt, warn_if
from eqsys.components._fluids.fluid import Fluid
from eqsys.components._streams.base import Passage, entropy_rise
from eqsys.components._streams.part_load import Curve, design_flow, factor, read_curve

# A fraction of a kelvin of superheat would evaporate this much liquid, so it counts as dry.
_DRY_QUALITY = 0.999


def _pressure_falls(part: Passage) -> Limit:
    return require(
        part.outlet.p <= part.inlet.p * (1 + 1e-9),
        "the pressure would have to rise through it, from {inlet.p} to {outlet.p}",
    )


def _pressure_rises(part: Passage) -> Limit:
    return require(
        part.outlet.p >= part.inlet.p * (1 - 1e-9),
        "the pressure would have to fall through it, from {inlet.p} to {outlet.p}",
    )


class Valve(Passage):
    """A throttle. The rest of the model sets the pressures, and a liquid may flash."""

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        yield Eq(self.outlet.h, self.inlet.h)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        out = self.outlet
        liquid, vapour = (out.medium.enthalpy_at(out.p, x, out.w) for x in (0, 0.05))
        yield Eq(out.quality, 0.05 * (out.h - liquid) / (vapour - liquid))

    def limits(self) -> Iterator[Limit]:
        yield _pressure_falls(self)


class _Driven(Passage):
    """A machine with an efficiency, which `efficiency_curve` lets follow the flow off design."""

    _curve: Curve = None

    def __init__(
        self, fluid: Fluid | None = None, *, efficiency_curve: Any = None, **values: Any
    ) -> None:
        if efficiency_curve is not None:
            self._curve = read_curve(efficiency_curve, "efficiency_curve")
            self.design_flow = design_flow(self.inlet)
        super().__init__(fluid, **values)

    @property
    def _efficiency(self) -> Any:
        if self._curve is None:
            return self.efficiency
        return self.efficiency * factor(self._curve, self.inlet, self.design_flow)

    def _pressure_guesses(self, ratio: float) -> Iterator[Eq]:
        """A solution's pressures follow from its vessels, which know better."""
        if not self._has_pressure_change and not self.inlet.medium.is_solution:
            yield Eq(self.outlet.p, ratio * self.inlet.p)
            yield Eq(self.inlet.p, self.outlet.p / ratio)


class LiquidPump(_Driven):
    """A pump for a solution or any other liquid.

    Its ideal work is the volume times the rise in pressure. For a liquid that can be compressed,
    as that of a `CoolPropFluid` can, the volume is followed at constant entropy.
    """

    efficiency = Param(default=1, bounds=(0, 1))
    power = Var("W", nominal=100, doc="taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        inlet, outlet = self.inlet, self.outlet
        work = inlet.medium._pump_work(inlet.p, inlet.quality, inlet.w, outlet.p)
        yield Eq(outlet.h, inlet.h + work / self._efficiency)
        yield Eq(self.power, inlet.m * (outlet.h - inlet.h))

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield from self._pressure_guesses(4)
        yield Eq(self.outlet.T, self.inlet.T)
        yield Eq(self.inlet.T, self.outlet.T)

    def limits(self) -> Iterator[Limit]:
        yield _pressure_rises(self)
        # No margin: at low pressure a trace of vapour by mass fills much of the volume.
        yield warn_if(
            (self.inlet.quality > 1e-6) & self.inlet._can_boil,
            "it takes in a vapour fraction of {inlet.vapour_fraction}, and is rated for liquid, so "
            "it would cavitate. Subcool the inlet, or use a Compressor for a gas",
        )
        yield warn_if(
            (self.inlet.quality > 1e-6) & ~self.inlet._can_boil,
            "at {inlet.T} it takes in fluid above its critical point, and is rated for liquid. "
            "Use a Compressor",
        )


class _Machine(_Driven):
    """What a compressor and a turbine share: the ideal outlet state, at the inlet's entropy."""

    efficiency = Param(bounds=(0, 1), doc="isentropic")
    ideal_quality = Var(nominal=0.05, doc="quality at outlet pressure and inlet entropy")
    ideal_change = Var("kJ/kg", nominal=100, doc="isentropic change of enthalpy")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.entropy_generation, entropy_rise(self.inlet, self.outlet))
        fluid = self.inlet.medium
        ideal: tuple[Any, ...] = (self.outlet.p, self.ideal_quality, self.outlet.w)
        yield Eq(self.inlet.s, fluid.entropy_at(*ideal))
        yield Eq(self.ideal_change, fluid.enthalpy_at(*ideal) - self.inlet.h)

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield Eq(self.ideal_quality, self.inlet.quality)
        yield Eq(self.outlet.quality, self.ideal_quality)


class Compressor(_Machine):
    """A compressor with an isentropic efficiency."""

    power = Var("W", nominal=1000, doc="taken in")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.h, self.inlet.h + self.ideal_change / self._efficiency)
        yield Eq(self.power, self.inlet.m * (self.outlet.h - self.inlet.h))

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield from self._pressure_guesses(3)

    def limits(self) -> Iterator[Limit]:
        yield _pressure_rises(self)
        yield warn_if(
            (self.inlet.quality < _DRY_QUALITY) & self.inlet._can_boil,
            "it takes in liquid: the vapour fraction is {inlet.vapour_fraction}, and liquid can "
            "damage a compressor. Evaporate the stream fully, or superheat it",
        )
        yield warn_if(
            (self.inlet.quality >= _DRY_QUALITY)
            & (self.outlet.quality < _DRY_QUALITY)
            & self.outlet._can_boil,
            "the vapour condenses as it is compressed, to a vapour fraction of "
            "{outlet.vapour_fraction}. More superheat would keep it dry",
        )


class Turbine(_Machine):
    """A turbine with an isentropic efficiency."""

    power = Var("W", nominal=1000, doc="given out")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.outlet.h, self.inlet.h + self.ideal_change * self._efficiency)
        yield Eq(self.power, self.inlet.m * (self.inlet.h - self.outlet.h))

    def guesses(self) -> Iterator[Eq]:
        yield from super().guesses()
        yield from self._pressure_guesses(1 / 4)

    def limits(self) -> Iterator[Limit]:
        yield _pressure_falls(self)


class StodolaTurbine(Turbine):
    """A turbine whose pressures set its flow, by Stodola's cone law.

    Leave `flow_area` open in a design, and `off_design` holds it.
    """

    flow_area = Param("m^2", bounds=(0, None), nominal=1e-3, doc="the constant of the law")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        p, ratio = self.inlet.p, self.outlet.p / self.inlet.p
        flux = sqrt(p / self.inlet._volume) * _signed_root(1 - ratio**2)
        yield Eq(self.inlet.m, self.flow_area * flux)


@correlation("")
def _signed_root(x: Any) -> Any:
    """Within 1e-9 of the square root from 0.001 up, with a finite slope at 0."""
    return x / (x**2 + 1e-15) ** 0.25


class DisplacementCompressor(Compressor):
    """A piston, scroll or screw compressor, whose size and speed set its flow.

    The gas left in the `clearance` expands again, and takes the place of fresh gas.
    """

    displacement = Param("cm^3", bounds=(0, None), nominal=50, doc="swept in one turn")
    speed = Param("rpm", default=2900, bounds=(0, None), nominal=1000)
    clearance = Param(default=0.04, bounds=(0, 1), doc="dead volume, over the displacement")
    volumetric_efficiency = Var(guess=0.85, doc="gas drawn in, over the displacement")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        inlet, swept = self.inlet, self.displacement * self.speed / (2 * pi)
        expanded = self.clearance * (inlet._volume / self.outlet._volume - 1)
        yield Eq(self.volumetric_efficiency, 1 - expanded)
        yield Eq(inlet.m, self.volumetric_efficiency * swept / inlet._volume)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield require(
            self.volumetric_efficiency >= 0,
            "from {inlet.p} to {outlet.p}, the gas in its clearance fills it, so it delivers none",
        )
