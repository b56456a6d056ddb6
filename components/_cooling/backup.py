"""A boiler that stands in for a heat store."""

from collections.abc import Iterator

from eqsys import Component, Eq, Param, Var, clip, maximum, quantity
from eqsys.components._streams.base import leaving_at
from eqsys.components._streams.ports import Inlet, Outlet


class BackupHeater(Component):
    """Tops up the water from a store to `T_supply`, for a load that sets the flow.

    A valve takes the load's return round the store while that is the colder of the two. So the
    heater never warms the store.
    """

    from_store, to_store = Inlet(), Outlet()
    supply, back = Outlet("to the load"), Inlet("from the load")
    T_supply = Param("degC", nominal=50, doc="that it keeps at least")
    share = Var(doc="of the flow that passes the store")
    power = Var("kW", doc="heat that it adds")

    def equations(self) -> Iterator[Eq]:
        store, back, supply = self.from_store, self.back, self.supply
        yield Eq(self.share, clip((store.h - back.h) / quantity(2, "kJ/kg"), 0, 1))
        mixed = back.h + self.share * (store.h - back.h)
        yield Eq(supply.m, back.m)
        yield Eq(supply.p, store.p)
        yield leaving_at(supply, maximum(store.T, self.T_supply))
        yield Eq(self.power, back.m * (supply.h - mixed))
        yield Eq(store.m, self.share * back.m)
        yield Eq(self.to_store.m, store.m)
        yield Eq(self.to_store.p, back.p)
        yield Eq(self.to_store.h, back.h)

    def guesses(self) -> Iterator[Eq]:
        yield Eq(self.supply.T, maximum(self.from_store.T, self.T_supply))
