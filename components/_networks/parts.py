"""The parts of an EPANET network, where they differ from the public components."""

from collections.abc import Iterator, Sequence
from typing import Any

from eqsys import (
    Component,
    Eq,
    Limit,
    Param,
    Var,
    correlation,
    log,
    log10,
    maximum,
    minimum,
    quantity,
    warn_if,
    where,
)
from eqsys.components._hydraulic.boundaries import Reservoir
from eqsys.components._hydraulic.nodes import Emitter, Tap
from eqsys.components._hydraulic.pipe import HazenWilliamsPipe
from eqsys.components._hydraulic.ports import METRE, HydraulicPort, polyline, seepage, signed_power
from eqsys.components._hydraulic.pumps import MAX_HEAD, Lift, high_head_warning
from eqsys.components._hydraulic.tank import MOST_HELD, Tank, gate
from eqsys.components._hydraulic.valves import (
    CREEPING,
    USUAL_VELOCITY,
    Bore,
    CheckValve,
    FlowControlValve,
    PressureReducingValve,
    PressureSustainingValve,
    ThrottleValve,
)

Points = Sequence[tuple[float, float]]

# EPANET's own rounded constants, which its users' figures rest on.
_FRICTION_GRAVITY = quantity(32.2, "ft/s^2")
_WATER_WEIGHT = quantity(550 / 8.814, "lbf/ft^3")


class Mapped(Component):
    x, y = Param(default=0, doc="on the map"), Param(default=0, doc="on the map")


class NetworkReservoir(Reservoir, Mapped):
    """A free surface at a given level."""

    head = Var("m", doc="above the datum")

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        yield Eq(self.head, self.level)


class NetworkTank(Tank, Mapped):
    """A tank with any number of pipes. `volume` and `height` count from `min_level`."""

    min_level = Param("m", default=0, doc="at which it counts as empty")

    _has_level = True

    def __init__(self, pipes: int, spills: bool, shape: Points = (), **values: Any) -> None:
        """`shape` gives shares of the height at shares of the volume."""
        self._shuts_inlet, self._shape = not spills, tuple(shape)
        if pipes > 2:
            self.others = [HydraulicPort() for _ in range(pipes - 2)]
        super().__init__(**values)

    def _ports(self) -> list[Any]:
        return [self.outlet, self.inlet, *vars(self).get("others", ())]

    def _level(self) -> Any:
        share = self.stored / maximum(self.volume, quantity(1e-9, "L"))
        return self.min_level + self.height * (
            polyline(share, self._shape) if self._shape else share
        )


class TankAtAnInstant(Mapped):
    """A tank at a given level. Empty, it gives nothing, and full, it takes nothing."""

    elevation = Param("m", doc="of its floor, above the datum")
    level = Param("m", bounds=(0, None), doc="above its floor")
    head = Var("m", doc="of the surface, above the datum")
    inflow = Var("m^3/h", doc="net")

    def __init__(
        self, pipes: int, min_level: float, max_level: float, spills: bool, **values: Any
    ) -> None:
        self.ports = [HydraulicPort() for _ in range(pipes)]
        self.min_level = Param("m", default=min_level, doc="at which it counts as empty")
        self.max_level = Param("m", default=max_level, doc="at which it counts as full")
        self._spills = spills
        super().__init__(**values)

    def _ports(self) -> list[Any]:
        return list(self.ports)

    def equations(self) -> Iterator[Eq]:
        suction = where(self.level > self.min_level, 0, MOST_HELD)
        back_head = 0 if self._spills else where(self.level < self.max_level, 0, MOST_HELD)
        yield Eq(self.head, self.elevation + self.level)
        yield Eq(self.inflow, sum(port.flow for port in self.ports))
        for port in self.ports:
            yield gate(port, self.head, suction, back_head, quantity(100, "m^3"))

    def limits(self) -> Iterator[Limit]:
        for port in self.ports:
            yield warn_if(
                abs(port.head - self.head) > 0.999 * MOST_HELD,
                "it is empty or full, and the fixed demands around it have no other source or "
                "outlet, so the heads there are not real. Change its level, or open another path",
            )


class NetworkEmitter(Emitter):
    """A junction with an emitter, which draws water back while the pressure is below zero."""

    def __init__(self, draws_back: bool, **values: Any) -> None:
        self._draws_back = draws_back
        super().__init__(**values)


class TapWithEmitter(NetworkEmitter, Tap):
    """A junction whose demand and emitter both follow the pressure."""

    demand = Param("m^3/h", bounds=(0, None), doc="at full_pressure or more")


class NetworkBore(Bore):
    _gravity = quantity(8 / 3.14159265**2 / 0.02517, "ft/s^2")


@correlation("", "")
def _swamee_jain(reynolds: Any, relative_roughness: Any) -> Any:
    """Darcy's friction factor times Re, with Dunlop's cubic between laminar and turbulent flow."""

    def inner(re: Any) -> Any:
        return relative_roughness / 3.7 + 5.74 / re**0.9

    def turbulent(re: Any) -> Any:
        return 0.25 / log10(inner(re)) ** 2

    # Hermite's cubic in t, from Re = 2000 to 4000, meets both laws with their slopes.
    t, start, end = reynolds / 2000 - 1, 0.032, turbulent(4000)
    end_slope = 0.9 * end * (5.74 / 4000**0.9) / (inner(4000) * log(inner(4000)))
    between = (1 - t) ** 2 * start * (1 + t) + t**2 * (end * (3 - 2 * t) - end_slope * (1 - t))
    factor = where(reynolds < 4000, between, turbulent(maximum(reynolds, 4000)))
    return where(reynolds < 2000, 64, factor * reynolds)


class NetworkPipe(HazenWilliamsPipe, NetworkBore):
    """A pipe with the Hazen-Williams loss."""


class DarcyPipe(NetworkBore):
    """A pipe with the Darcy-Weisbach loss, and Swamee and Jain's friction factor."""

    length = Param("m", bounds=(0, None), nominal=100)
    roughness = Param("mm", bounds=(0, None))
    kinematic_viscosity = Param("m^2/s", bounds=(0, None))

    def _loss(self) -> Any:
        v, d, nu = self.flow / self._area(), self.diameter, self.kinematic_viscosity
        friction = _swamee_jain(abs(v) * d / nu, self.roughness / d) * nu * self.length / d**2
        return friction * v / (2 * _FRICTION_GRAVITY) + super()._loss()


class ManningPipe(NetworkBore):
    """A pipe with the Chezy-Manning loss."""

    length = Param("m", bounds=(0, None), nominal=100)
    coefficient = Param(bounds=(0, None), doc="Manning's n")

    def _loss(self) -> Any:
        radius = self.diameter / 4 / quantity(1, "ft")
        at_usual = (self.coefficient * USUAL_VELOCITY / quantity(1.49, "ft/s")) ** 2 / radius**1.333
        return self.length * at_usual * signed_power(self._pace(), 2, CREEPING) + super()._loss()


class Shutting(CheckValve):
    def __init__(self, has_check_valve: bool, **values: Any) -> None:
        self._has_check_valve = has_check_valve
        super().__init__(**values)

    def _regulating(self) -> Any:
        return super()._regulating() if self._has_check_valve else self._wide_open()


class ValvedPipe(Shutting, NetworkPipe):
    """A pipe with the Hazen-Williams loss, and a valve."""


class ValvedDarcyPipe(Shutting, DarcyPipe):
    """A pipe with the Darcy-Weisbach loss, and a valve."""


class ValvedManningPipe(Shutting, ManningPipe):
    """A pipe with the Chezy-Manning loss, and a valve."""


class Bypassed(ThrottleValve, NetworkBore):
    bypassed = Param(default=0, bounds=(0, 1), doc="1 holds it wide open, whatever its setting")

    def __init__(self, ignored_setting: float | None = None, **values: Any) -> None:
        self._ignored_setting = ignored_setting
        super().__init__(**values)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        if self._ignored_setting is not None:
            unit = quantity(1, self.setting.unit) if self.setting.unit else 1
            yield warn_if(
                (self.bypassed > 0) & (abs(self.setting / unit - self._ignored_setting) > 1e-6),
                "the file holds it wide open, so its setting has no effect. Set bypassed to 0",
            )

    def _imbalance(self) -> Any:
        is_bypassed = (self.bypassed > 0) & (self.open > 0)
        return where(is_bypassed, self._wide_open(), super()._imbalance())


class PRV(Bypassed, PressureReducingValve):
    """A pressure-reducing valve."""


class PSV(Bypassed, PressureSustainingValve):
    """A pressure-sustaining valve."""


class FCV(Bypassed, FlowControlValve):
    """A flow-control valve."""


class TCV(Bypassed):
    """A throttle valve."""

    setting = Param(bounds=(0, None), doc="its loss coefficient K, in place of fittings")

    def _regulating(self) -> Any:
        return self.setting * self._velocity_head() - self._drop() + self._drag()


class PBV(Bypassed):
    """A pressure-breaking valve, which loses a set head."""

    setting = Param("m", bounds=(0, None), doc="head lost")

    def _regulating(self) -> Any:
        loss = where(abs(self._loss()) > self.setting, self._loss(), self.setting)
        return loss - self._drop() + self._drag()


class GPV(Bypassed):
    """A valve whose loss follows a curve."""

    def __init__(self, curve: Points, **values: Any) -> None:
        self._curve = tuple(curve)
        super().__init__(**values)

    def _loss(self) -> Any:
        direction = signed_power(self._pace(), 0, 1e-5)
        return METRE * direction * polyline(abs(self.flow) / quantity(1, "m^3/s"), self._curve)


class PowerPump(Lift):
    """A pump that gives the water a fixed power."""

    hydraulic_power = Param("W", bounds=(0, None), doc="at full speed")
    speed = Param(default=1, bounds=(0, None), doc="share of full speed")
    open = Param(default=1, bounds=(0, 1), doc="0 stops it and shuts its valve")
    flow = Var("m^3/h", nominal=100, doc="from inlet to outlet")
    head = Var("m", nominal=10, doc="head at the outlet less head at the inlet")

    def _least_flow(self) -> Any:
        return self.hydraulic_power / (_WATER_WEIGHT * MAX_HEAD)

    def equations(self) -> Iterator[Eq]:
        yield from super().equations()
        lift = self.outlet.head - self.inlet.head
        flow = self.flow / self._least_flow()
        shut = flow + seepage(lift) / self._least_flow()
        # Beyond any real head the hyperbola goes on as its tangent, to a stall at twice that head.
        gain = self.speed**3 * where(flow > 1, 1 / flow, 2 - flow)
        is_on = self.open * self.speed > 0
        yield Eq(where(is_on, minimum(shut, lift / MAX_HEAD - gain), shut), 0)
        yield Eq(self.head, lift)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.flow, 10 * self._least_flow() * self.open)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        yield high_head_warning(self.open * self.speed > 0, self.head)
