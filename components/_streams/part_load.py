"""Factors that follow the flow, once a design is run at other conditions."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from eqsys import InputError, Param, lookup, maximum
from eqsys.components._streams.ports import MIN_FLOW, FluidPort

Curve = float | tuple[tuple[float, ...], ...] | None


def read_curve(curve: Any, name: str) -> Curve:
    """An exponent, or a table from shares of the design's flow to factors."""
    if curve is None or isinstance(curve, Real):
        return None if curve is None else float(curve)
    is_table = isinstance(curve, Mapping) and len(curve) > 1
    if not is_table or not all(isinstance(x, Real) for pair in curve.items() for x in pair):
        raise InputError(
            f"{name} is an exponent, or a table from shares of the design's flow to factors, such "
            f"as {{0.5: 0.9, 1: 1}}. It is not {curve!r}."
        )
    shares, factors = (tuple(map(float, column)) for column in zip(*curve.items(), strict=True))
    if abs((at_design := lookup(1.0, shares, factors)) - 1) > 0.01:
        raise InputError(
            f"{name} holds factors on the design's value, so at a share of 1 it is 1, not "
            f"{at_design:.3g}."
        )
    return shares, factors


def design_flow(inlet: FluidPort) -> Param:
    return Param("kg/s", default=inlet.m, at_design=True, nominal=0.01, doc="where its curve is 1")


def factor(curve: Curve, inlet: FluidPort, flow: Any) -> Any:
    share = maximum(inlet.m, MIN_FLOW) / maximum(flow, MIN_FLOW)
    return share**curve if isinstance(curve, float) else lookup(share, *curve or ())
