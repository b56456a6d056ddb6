"""Polynomials that stand in for another library's curves: how each is fitted, and worked out."""

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from eqsys import piecewise

Table = Mapping[str, Any]

_DEGREE = 12
_MOST_HALVINGS = 9


def horner(coefficients: Sequence[Any], x: Any) -> Any:
    """The lowest power comes first."""
    return functools.reduce(lambda total, c: total * x + c, reversed(coefficients))


def _centred(x: Any, low: float, high: float) -> Any:
    return (x - (low + high) / 2) * (2 / (high - low)) if high > low else 0 * x


def fit_pieces(
    curves: Callable[[float], Sequence[float]], low: float, high: float, tolerance: Any
) -> Table:
    """Chebyshev interpolants that meet at their ends, on intervals halved until they are exact."""
    nodes, between = chebyshev.chebpts2(_DEGREE + 1), chebyshev.chebpts1(_DEGREE)

    def pieces(a: float, b: float, halvings: int) -> list[tuple[float, Any]]:
        def at(shares: Any) -> Any:
            return np.array([curves(a + (b - a) * (x + 1) / 2) for x in shares])

        series = chebyshev.chebfit(nodes, at(nodes), _DEGREE)
        error = abs(chebyshev.chebval(between, series).T - at(between))
        if (error < tolerance).all() or halvings == _MOST_HALVINGS:
            return [(b, [chebyshev.cheb2poly(column).round(14).tolist() for column in series.T])]
        return pieces(a, (a + b) / 2, halvings + 1) + pieces((a + b) / 2, b, halvings + 1)

    ends, rows = zip(*pieces(low, high, 0), strict=True)
    return {"edges": [low, *ends], "pieces": list(rows)}


def curves_of(table: Table, columns: Sequence[int]) -> Callable[[Any], Any]:
    """Some curves of a table from `fit_pieces`, as one function for use inside a correlation."""

    def piece(rows: Any, low: float, high: float, x: Any) -> list[Any]:
        return [horner(rows[k], _centred(x, low, high)) for k in columns]

    spans = zip(table["pieces"], itertools.pairwise(table["edges"]), strict=True)
    chosen = piecewise(*(functools.partial(piece, rows, *span) for rows, span in spans))
    return lambda x: chosen(sum(x > edge for edge in table["edges"][1:-1]), x)


def fit_surface(
    x: Any, y: Any, values: Any, degrees: Sequence[tuple[int, int]], tolerance: float
) -> Table:
    """Least squares in Chebyshev polynomials, of the first `degrees` that meet the tolerance."""
    spans = [[float(axis.min()), float(axis.max())] for axis in (x, y)]
    centred = _centred(x, *spans[0]), _centred(y, *spans[1])
    fits = []
    for degree in degrees:
        basis = chebyshev.chebvander2d(*centred, degree)
        series = np.linalg.lstsq(basis, values, rcond=1e-10)[0]
        fits.append((abs(basis @ series - values).max(), series.reshape(np.add(degree, 1))))
        if fits[-1][0] < tolerance:
            break
    return {"spans": spans, "series": min(fits, key=lambda fit: fit[0])[1].round(13).tolist()}


def _chebyshev_values(x: Any, count: int) -> list[Any]:
    values = [1, x]
    while len(values) < count:
        values.append(2 * x * values[-1] - values[-2])
    return values[:count]


def surface(table: Table, x: Any, y: Any) -> Any:
    """The value of a table from `fit_surface`."""
    series = table["series"]
    along = _chebyshev_values(_centred(x, *table["spans"][0]), len(series))
    across = _chebyshev_values(_centred(y, *table["spans"][1]), len(series[0]))
    rows = (sum(c * term for c, term in zip(row, across, strict=True)) for row in series)
    return sum(row * term for row, term in zip(rows, along, strict=True))
