"""A machine's design from its datasheet, and how far to trust it."""

from collections.abc import Iterator
from typing import Any

from eqsys import Limit, Var, magnitude, quantity, warn_if
from eqsys.components._cooling.calibration import calibrate
from eqsys.components._cooling.rating import CONDITIONS, RatedCycle

# From the rating point alone, on the worse of two machines: of the rated cooling, and in COP.
_ERRORS = 0.11, 0.05


class ChillerDesign(RatedCycle):
    """The cycle that meets a datasheet's rating point, and its sizes.

    The approaches are the least differences between water and vessel. Where the rated temperatures
    leave too little room for them, they and `strength_rise` all shrink by one factor, `room`. Where
    they leave more, the generator takes it. The rated heat is more than a cycle with no losses
    needs. Of that excess, `spill_share` is put down to spilt refrigerant, `loss_share` of the rest
    to the room, and what is left to the solution heat exchanger.

    `table` is the maker's, as a file or a DataFrame. The assumptions that are not given are then
    fitted to it, and so are the duties at the rating point.
    """

    def __init__(
        self, cooling_circuit: str = "parallel", *, table: Any = None, **values: Any
    ) -> None:
        errors, basis = _ERRORS, "rms to expect away from the rating; a table narrows it"
        self._at_fit: dict[str, float] = {}
        if table is not None:
            numbers = {
                name: magnitude(value, self._find(name).unit, name)
                if isinstance(value, Var)
                else value
                for name, value in values.items()
            }
            rated = RatedCycle(cooling_circuit, **numbers)
            found = calibrate(rated, table, held=values.keys())
            names = ("rated_cooling", "rated_heat", *CONDITIONS, "generator_approach", *values)
            given = {n: magnitude(getattr(rated, n), getattr(rated, n).unit) for n in names}
            self._at_fit = given | found.values
            values, self._covered, errors = found.values | values, found.ranges, found.errors
            basis = "rms on rows of the table that were left out" + found.remark
        self.cooling_error = Var("kW", equals=errors[0] * self.rated_cooling, doc=basis)
        self.COP_error = Var(equals=errors[1] + 0 * self.room, doc="rms, likewise")
        super().__init__(cooling_circuit, **values)

    def limits(self) -> Iterator[Limit]:
        yield from super().limits()
        if self._at_fit:
            is_changed: Any = False
            for name, value in self._at_fit.items():
                now = getattr(self, name)
                low, high = (quantity(value + side * 1e-6, now.unit) for side in (-1, 1))
                is_changed = (now < low) | (now > high) | is_changed
            yield warn_if(
                is_changed,
                "its rating or an assumption has changed since it was fitted to its table, so it "
                "no longer follows the table. Give the new value where the table is given",
            )
        yield warn_if(
            (self.cooling_error > 0.12 * self.rated_cooling) | (self.COP_error > 0.1),
            "it misses its table by {cooling_error} and by {COP_error} in COP (rms). Check that "
            "the table is of this machine, at its rated flows, and in the units of its header",
        )
        yield warn_if(
            (abs(self.cooling_factor - 1) > 0.15) | (abs(self.heat_factor - 1) > 0.15),
            "its table gives {cooling} from {generator_heat} at the rating point, where it is "
            "rated at {rated_cooling} from {rated_heat}. Give the rating of the table's machine",
        )
