"""Maximum power point tracker."""

from collections.abc import Iterator

from eqsys import Eq, Limit, Param, Var, leak, maximum, minimum, quantity, rating, slope, where
from eqsys.components._electrical.converters import Converter

_UNRATED = 1e7  # W


class MPPT(Converter):
    """A maximum power point tracker: it holds its source where dP/dV = 0.

    It passes the power on at the voltage of the load. The ratings change nothing in the solution,
    but going outside one gives a warning, and no optimum does so.
    """

    efficiency = Param(default=1, bounds=(0, 1))
    min_voltage = Param("V", default=0, bounds=(0, None), doc="rating, at the source")
    max_voltage = Param("V", default=1500, bounds=(0, None), doc="rating, at the source")
    max_current = Param("A", default=1e4, bounds=(0, None), doc="rating, at the source")
    max_power = Param("W", default=_UNRATED, bounds=(0, None), doc="rating, at the source")
    available_power = Var("W", nominal=100, doc="the source's maximum, less the loss")

    def equations(self) -> Iterator[Eq]:
        v, i = self.source.v, self.source.i
        yield Eq(i + v * slope(i, v), 0)
        yield Eq(self.available_power, self.efficiency * v * i)
        yield from self.output_equations()

    def output_equations(self) -> Iterator[Eq]:
        """Yields two equations that set `power` and the `load` port, from `available_power`."""
        yield Eq(self.power, self.available_power)
        # In the dark, a motor's voltage and current are both 0, and their product has no slope.
        yield Eq(self.load.v * self.load.i, leak(quantity(0.1, "A") * self.load.v) - self.power)

    def limits(self) -> Iterator[Limit]:
        v, i = self.source.v, self.source.i
        # Every dawn passes through low voltage; that matters only once there is power to use.
        # With no rated power to go by, that is from 2 % of the current of a 10 A string.
        unrated = self.max_power >= quantity(_UNRATED, "W")
        working = (v * i > 0.02 * self.max_power) | (unrated & (i > quantity(0.2, "A")))
        yield rating(
            ~working | (v >= self.min_voltage),
            "{source.v} is below the rated {min_voltage}, where a real tracker would not work. "
            "Put more modules in series",
        )
        yield rating(
            v <= self.max_voltage,
            "{source.v} is above the rated {max_voltage}, which can damage it. Put fewer modules "
            "in series",
        )
        yield rating(
            i <= self.max_current,
            "{source.i} is above the rated {max_current}. Put fewer strings in parallel, or choose "
            "a larger tracker",
        )
        yield rating(
            v * i <= self.max_power,
            "{taken} is above the rated {max_power}. Use fewer modules, or a larger tracker",
            taken=(v * i, "W"),
        )


class LimitedMPPT(MPPT):
    """An MPPT whose output stays within limits. What the load cannot take is `curtailed`."""

    max_output_voltage = Param("V", default=1500, bounds=(0, None), optional=True)
    max_output_power = Param("W", default=1e7, bounds=(0, None))
    curtailed = Var("W", nominal=100, doc="available, but not passed on")

    def output_equations(self) -> Iterator[Eq]:
        v, i = self.load.v, -self.load.i
        offered = minimum(self.available_power, self.max_output_power)
        # Either the power or the voltage is at its limit. With no power, no current flows.
        headroom = minimum(1 - v * i / offered, 1 - v / self.max_output_voltage)
        yield Eq(where(offered > quantity(1e-12, "W"), headroom, i / quantity(1, "A")), 0)
        yield Eq(self.power, v * i)
        yield Eq(self.curtailed, self.available_power - self.power)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.load.v, self.source.v)
        offered = minimum(self.available_power, self.max_output_power)
        yield Eq(self.load.i, -offered / maximum(self.load.v, quantity(1, "V")))
