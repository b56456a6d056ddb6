"""A passage's change of pressure: as a ratio, a difference, or a resistance to the flow."""

from collections.abc import Iterator, Mapping
from typing import Any

from eqsys import Component, Eq, Limit, Var, maximum, warn_if
from eqsys.components._streams.ports import MIN_FLOW, FluidPort

_KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    "pressure_ratio": ("", {"guess": 1, "bounds": (0, None), "doc": "outlet over inlet"}),
    "pressure_drop": ("kPa", {"guess": 0, "nominal": 1, "doc": "inlet less outlet"}),
    "resistance": ("1/m^4", {"nominal": 1e4, "doc": "the drop, times density, over flow squared"}),
}


def declare_pressure_change(part: Component, values: Mapping[str, Any], side: str = "") -> bool:
    """Give `part` the three variables, if its constructor was given one that it does not have."""
    names = [side + kind for kind in _KINDS]
    if not any(name in values for name in names) or any(hasattr(part, name) for name in names):
        return False
    for name, (unit, options) in zip(names, _KINDS.values(), strict=True):
        setattr(part, name, Var(unit, **options))
    return True


def pressure_change(
    part: Component, inlet: FluidPort, outlet: FluidPort, side: str = ""
) -> Iterator[Eq]:
    """What the three variables mean. One of them, once it is given, sets the outlet's pressure."""
    ratio, drop, resistance = (getattr(part, side + kind) for kind in _KINDS)
    volume = (inlet._volume + outlet._volume) / 2
    yield Eq(outlet.p, ratio * inlet.p)
    yield Eq(outlet.p, inlet.p - drop)
    yield Eq(drop, resistance * maximum(inlet.m, MIN_FLOW) ** 2 * volume)


def pressure_guesses(
    part: Component, inlet: FluidPort, outlet: FluidPort, side: str = ""
) -> Iterator[Eq]:
    ratio, drop = (getattr(part, side + kind) for kind in ("pressure_ratio", "pressure_drop"))
    yield Eq(outlet.p, ratio * inlet.p - drop)
    yield Eq(inlet.p, (outlet.p + drop) / ratio)


def no_pressure_rise(inlet: FluidPort, outlet: FluidPort, remedy: str) -> Limit:
    return warn_if(
        outlet.p > inlet.p * (1 + 1e-9),
        f"the pressure rises through it, from {{first}} to {{last}}. {remedy}",
        first=inlet.p,
        last=outlet.p,
    )
