"""Parameters from measurements, by least squares."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.linalg import norm

from eqsys._declare.timeline import Grid
from eqsys._declare.values import Array, is_pint, read_number
from eqsys._declare.variables import Param, Var
from eqsys._display import Displayed
from eqsys._errors import InputError, SolveError, listing, unknown_name
from eqsys._guard import Interruptible
from eqsys._model import Model
from eqsys._solve.run import Solution
from eqsys._solve.values import Changes
from eqsys._studies.progress import leave_partial
from eqsys._studies.subject import Subject, name_of, named
from eqsys._tables.table import read_table

if TYPE_CHECKING:
    import pandas as pd

_REWEIGHTINGS = 10
_NARROWED = 0.7  # of its prior's spread: a standard error above this owes little to the data
_UNFINISHED = "The fit was interrupted. These are the best values so far, with no standard errors."


@dataclass(frozen=True, repr=False)
class Fit(Displayed):
    """What `fit` found. `fit[name]` is a parameter's value."""

    table: pd.DataFrame
    """A row for each parameter: value, standard error and unit."""
    correlation: pd.DataFrame
    residuals: pd.DataFrame
    """Measured less predicted, in the declared units; a column for each measured variable."""
    predicted: pd.DataFrame
    warnings: list[str]
    undetermined: tuple[str, ...] = ()
    """The parameters of which the data say little or nothing."""

    def __getitem__(self, parameter: Any) -> float:
        if (name := name_of(parameter)) not in self.table.index:
            raise unknown_name(name, self.table.index, "The fit")
        return float(self.table.loc[name, "value"])

    @property
    def rms(self) -> pd.Series:
        """Root-mean-square residual of each measured variable."""
        return (self.residuals**2).mean() ** 0.5

    def __repr__(self) -> str:
        misfit = f"Root-mean-square residuals\n{self.rms.to_string()}"
        return "\n\n".join([self.table.to_string(), misfit, *self.warnings])


class _Experiment:
    """The measurements, and what the model predicts for them, in SI."""

    def __init__(self, model: Model, columns: dict[str, Array], parameters: list[str]) -> None:
        self.parameters = parameters
        self.inputs = {n: c for n, c in columns.items() if _is_input(model._variable(n))}
        self.measured = {n: c for n, c in columns.items() if n not in self.inputs}
        for name in (name for name in parameters if name in columns):
            raise InputError(f"{name} is both a column of the data and a parameter to fit.")
        for name, column in self.inputs.items():
            if np.isnan(column).any():
                raise InputError(
                    f"The input {name} has no value in row {np.isnan(column).argmax() + 1}."
                )
        if not self.measured:
            raise InputError(
                "Every column is an input of the model. Add one with a measured result."
            )
        self.rows = len(next(iter(columns.values())))
        self.variant = Subject(model, {}).variant({}, [*self.inputs, *parameters])
        self.is_timed = model._timeline is not None
        self._latest: tuple[bytes, list[Solution]] = (b"", [])

    def solutions(self, x: Array) -> list[Solution]:
        if self._latest[0] != x.tobytes():
            fitted = dict(zip(self.parameters, x.tolist(), strict=True))
            cases: list[dict[str, Any]] = [self.inputs]
            if not self.is_timed:
                cases = [{n: float(c[k]) for n, c in self.inputs.items()} for k in range(self.rows)]
            solutions = []
            for k, case in enumerate(cases):
                try:
                    solutions.append(self.variant.solve({**case, **fitted}))
                except SolveError as error:
                    raise (
                        error if self.is_timed else SolveError(f"Row {k + 1} of the data: {error}")
                    ) from None
            self._latest = x.tobytes(), solutions
        return self._latest[1]

    def predict(self, x: Array, by: str | None = None) -> Array:
        """A row for each measured variable: its values, or their derivatives `by` a parameter."""
        parts = []
        for solution in self.solutions(x):
            changes = None if by is None else self.variant.changes(solution, by)
            parts.append([self._column(name, solution, changes) for name in self.measured])
        return np.concatenate(parts, axis=1)

    def _column(self, name: str, solution: Solution, changes: Changes | None) -> Array:
        grid, values = self.variant.read(name, solution.values, changes)
        if grid == Grid.STEP and len(values) != self.rows:
            values = values[solution.values.timeline._parents(Grid.CALENDAR, grid)]
        if self.is_timed and len(values) != self.rows:
            raise InputError(
                f"The data has {self.rows} rows, but {name} has {len(values)} values in the model."
            )
        return values


def _is_input(variable: Var) -> bool:
    if variable._binding is not None:
        return isinstance(variable, Param) or isinstance(variable._binding, Param)
    return variable._value is not None or (
        isinstance(variable, Param) and variable._freed_from is None
    )


def fit(
    model: Model,
    data: Any,
    parameters: Any,
    *,
    sigma: Mapping[Any, Any] | None = None,
    prior: Mapping[Any, Any] | None = None,
) -> Fit:
    """Find the `parameters` for which the model best meets `data`: a table, dict or file.

    Columns are named after variables, with an optional unit: "flow [gpm]". Those that the model
    takes as given are inputs, and the others measurements, which may have gaps. A row is one steady
    case, or one step or month of the timeline. `parameters` is a list, or a dict of start values.
    `sigma` gives the standard deviation of each measured variable; without it, each is weighted by
    its own scatter. `prior` gives how far a parameter may be expected to lie from its start, as a
    standard deviation, which holds it there unless the data say otherwise. After Ctrl-C, the
    KeyboardInterrupt's `partial` is the best fit so far, or None.
    """
    problem = None
    try:
        with Interruptible():
            problem = _read_problem(model, data, parameters, prior or {})
            measured = list(problem.experiment.measured)
            problem.solve(None if sigma is None else _read_sigma(model, sigma, measured))
            return _finished(model, problem, has_sigma=sigma is not None)
    except KeyboardInterrupt as interrupt:
        leave_partial(interrupt, None)
        if problem is not None and problem.best is not None:
            unknown = np.full((len(problem.x),) * 2, np.nan)
            partial = _as_fit(model, problem, *problem.best, unknown[0], unknown, [_UNFINISHED])
            leave_partial(interrupt, partial, f"{partial.table}\n{_UNFINISHED}")
        raise


def _read_problem(
    model: Model, data: Any, parameters: Any, prior: Mapping[Any, Any]
) -> _LeastSquares:
    if not isinstance(model, Model):
        raise InputError(f"fit takes a Model, not {model!r}.")
    starts = (
        {name_of(k): v for k, v in parameters.items()}
        if isinstance(parameters, Mapping)
        else dict.fromkeys(named(parameters))
    )
    if not starts:
        raise InputError("Name at least one parameter to fit.")
    names, variables = list(starts), [model._variable(name) for name in starts]
    if isinstance(data, str | os.PathLike):
        data = read_table(data)
        data = data.rename(columns={n: f"{n} [{unit}]" for n, unit in data.attrs["units"].items()})
    experiment = _Experiment(model, _read_columns(model, data), names)
    held = [name_of(name) for name in prior]
    for name in (name for name in held if name not in names):
        raise InputError(f"{name} has a prior, but is not among the parameters to fit.")
    spreads = dict(zip(held, _read_sigma(model, prior, held), strict=True)) if held else {}
    spread = np.array([spreads.get(name, np.inf) for name in names])
    return _LeastSquares(
        experiment, variables, list(starts.values()), getattr(data, "index", None), spread
    )


def _finished(model: Model, problem: _LeastSquares, has_sigma: bool) -> Fit:
    experiment = problem.experiment
    covariance = _inverse_normal(problem.jacobian(problem.x / problem.scale), experiment.parameters)
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(errors, errors)
    errors = errors * problem.scale * (1 if has_sigma else problem.misfit())
    notes = problem.warnings()
    if not has_sigma and not problem.spare:
        notes.append(
            "There are as many parameters as measurements, so no standard errors. "
            "Add measurements, or give sigma."
        )
    size = np.maximum(np.abs(problem.x), np.abs(problem.start))
    is_loose = errors > np.where(problem.held, _NARROWED * problem.spread, size)
    loose = tuple(itertools.compress(experiment.parameters, is_loose))
    if loose:
        notes.append(
            f"The data leave {listing(loose)} undetermined: very different values fit as well. "
            "Fit fewer parameters, or measure something that tells them apart."
        )
    predicted = experiment.predict(problem.x)
    found = _as_fit(model, problem, problem.x, predicted, errors, correlation, notes)
    return replace(found, undetermined=loose)


def _as_fit(
    model: Model,
    problem: _LeastSquares,
    x: Array,
    predicted: Array,
    errors: Array,
    correlation: Array,
    notes: list[str],
) -> Fit:
    """From figures in SI."""
    import pandas as pd

    names, measured = problem.experiment.parameters, problem.experiment.measured
    rows = [
        (v._unit.from_si(value), error / v._unit.factor, v.unit)
        for v, value, error in zip(map(model._variable, names), x, errors, strict=True)
    ]

    def frame(values: Array) -> pd.DataFrame:
        columns = {
            n: model._variable(n)._unit.from_si(v) for n, v in zip(measured, values, strict=True)
        }
        return pd.DataFrame(columns, index=problem.index)

    fitted = frame(predicted)
    residuals = frame(problem.measured) - fitted
    for values in (fitted, residuals):
        values.attrs["units"] = {n: model._variable(n).unit for n in measured}
    table = pd.DataFrame(rows, names, ["value", "standard_error", "unit"])
    return Fit(table, pd.DataFrame(correlation, names, names), residuals, fitted, notes)


class _LeastSquares:
    """The weighted misfit. `x` holds the parameters in SI, and the solver sees `x / scale`."""

    def __init__(
        self,
        experiment: _Experiment,
        variables: list[Var],
        starts: list[Any],
        index: Any,
        spread: Array,
    ) -> None:
        self.experiment, self.index = experiment, index
        self.best: tuple[Array, Array] | None = None  # parameters, and what they predict
        self.x = np.array([_start(v, start) for v, start in zip(variables, starts, strict=True)])
        self.start, self.spread, self.held = self.x, spread, np.isfinite(spread)
        self.lower = np.array([v._declared.lower for v in variables])
        self.upper = np.array([v._declared.upper for v in variables])
        typical = [v._declared.nominal or v._unit.factor for v in variables]
        self.scale = np.where(self.x != 0, np.abs(self.x), typical)
        self.measured = np.array(list(experiment.measured.values()))
        self.seen = ~np.isnan(self.measured)
        self.spare = int(self.seen.sum() + self.held.sum()) - len(self.x)
        if self.spare < 0:
            raise InputError(
                f"{self.seen.sum()} measurements cannot determine {len(self.x)} parameters."
            )
        size = np.nanmax(np.abs(self.measured), axis=1)
        spread = np.maximum(np.nanstd(self.measured, axis=1), 1e-3 * size)
        self.noise: Array = np.where(spread > 0, spread, 1.0)

    def residuals(self, z: Array) -> Array:
        try:
            predicted = self.experiment.predict(z * self.scale)
        except SolveError:
            return np.full(self.seen.sum() + self.held.sum(), np.inf)
        misfit = self._weighted(predicted - self.measured)
        least = np.inf if self.best is None else norm(self._weighted(self.best[1] - self.measured))
        if norm(misfit) < least:
            self.best = z * self.scale, predicted
        return np.append(misfit, ((z * self.scale - self.start) / self.spread)[self.held])

    def jacobian(self, z: Array) -> Array:
        slopes = (self.experiment.predict(z * self.scale, n) for n in self.experiment.parameters)
        by_data = np.array([self._weighted(slope) for slope in slopes]).T
        return np.asarray(np.vstack([by_data, np.diag(1 / self.spread)[self.held]]) * self.scale)

    def _weighted(self, values: Array) -> Array:
        return np.asarray((values / self.noise[:, None])[self.seen])

    def solve(self, sigma: Array | None) -> None:
        """Without `sigma`, several variables are reweighted by their scatter until that settles."""
        self.experiment.solutions(self.x)  # a start that fails is the user's to hear of
        if sigma is not None:
            self.noise = sigma
        least = 1e-6 * self.noise
        self._descend()
        for _ in range(_REWEIGHTINGS if sigma is None and len(self.measured) > 1 else 0):
            squares = (self.experiment.predict(self.x) - self.measured) ** 2
            scatter = np.maximum(np.sqrt(np.nanmean(squares, axis=1)), least)
            if np.allclose(scatter, self.noise, rtol=1e-6, atol=0):
                break
            self.noise = scatter
            self._descend()

    def _descend(self) -> None:
        from scipy.optimize import least_squares

        found = least_squares(
            self.residuals,
            self.x / self.scale,
            self.jacobian,
            (self.lower / self.scale, self.upper / self.scale),
            x_scale="jac",
            ftol=1e-8 if self.held.any() else 1e-14,  # a prior is never known so closely
            xtol=1e-14,
            gtol=1e-14,
        )
        if not found.success:
            _inverse_normal(found.jac, self.experiment.parameters)  # the likelier cause
            raise SolveError(
                f"The fit did not settle in {found.nfev} solves. Give closer start values."
            )
        self.x = found.x * self.scale

    def misfit(self) -> float:
        """The root of the reduced chi-square."""
        if not self.spare:
            return np.nan
        return float(norm(self.residuals(self.x / self.scale)) / np.sqrt(self.spare))

    def warnings(self) -> list[str]:
        solutions = self.experiment.solutions(self.x)
        notes = list(dict.fromkeys(w for solution in solutions for w in solution.warnings))[:10]
        at_bound = np.minimum(self.x - self.lower, self.upper - self.x) < 1e-8 * self.scale
        return notes + [
            f"{name} is at a bound, so its standard error means little."
            for name in itertools.compress(self.experiment.parameters, at_bound)
        ]


def _inverse_normal(jacobian: Array, names: list[str]) -> Array:
    norms = norm(jacobian, axis=0)
    _, strengths, directions = np.linalg.svd(
        jacobian / np.where(norms > 0, norms, 1), full_matrices=False
    )
    if (weak := strengths < 1e-7).any():
        loose = list(itertools.compress(names, np.abs(directions[weak]).max(axis=0) > 1e-3))
        raise SolveError(
            f"The data cannot determine {listing(loose)}: other values fit just as well. Fit fewer "
            "parameters, or measure something that tells them apart."
        )
    return np.asarray((directions.T / strengths**2) @ directions / np.outer(norms, norms))


def _start(variable: Var, start: Any) -> float:
    value = variable._value if start is None else variable._read(start)
    if value is None:
        declared = variable._declared
        value = (
            variable._freed_from or declared.guess or declared.nominal or variable._unit.to_si(1.0)
        )
        if not declared.lower < value < declared.upper and np.isfinite(
            declared.upper - declared.lower
        ):
            value = (declared.lower + declared.upper) / 2
    if not isinstance(value, float):
        raise InputError(f"{variable.name} is a series; only single values can be fitted.")
    return value


def _read_columns(model: Model, data: Any) -> dict[str, Array]:
    import pandas as pd

    if not hasattr(data, "items"):
        raise InputError(f"data is a DataFrame or a dict of columns, not {data!r}.")
    columns = {}
    for header, cells in data.items():
        name, unit = name_of(header).strip(), ""
        if match := re.fullmatch(r"(.*?)\s*\[([^\[\]]*[^\d\[\]][^\[\]]*)\]", name):
            name, unit = match.groups()
        variable = model._variable(name)
        if name in columns:
            raise InputError(f"The data has two columns for {name}.")
        if isinstance(cells, str) or not np.iterable(cells):
            raise InputError(f"The column {name} is a list of values, not {cells!r}.")
        column: list[Any] = []
        for row, cell in enumerate(cells):
            if not cell.strip() if isinstance(cell, str) else pd.isna(cell) is True:
                column.append(np.nan)
                continue
            value = f"{cell} {unit}" if unit and not is_pint(cell) else cell
            place = f"{name} in row {row + 1}"
            column.append(
                variable._read(value, place)
                if _is_input(variable)
                else read_number(value, variable._unit, place)
            )
        columns[name] = np.array(column, dtype=float)
        if np.isnan(columns[name]).all():
            raise InputError(f"The column {name} holds no values.")
    if len({len(column) for column in columns.values()}) != 1:
        raise InputError("The data needs columns of equal length.")
    return columns


def _read_sigma(model: Model, sigma: Mapping[Any, Any], names: list[str]) -> Array:
    given = {name_of(target): value for target, value in sigma.items()}
    if set(given) != set(names):
        raise InputError(
            f"sigma needs a value for each measured variable and no other: {listing(names)}."
        )
    units = (replace(model._variable(name)._unit, offset=0.0, is_difference=True) for name in names)
    noise = np.array(
        [read_number(given[n], u, f"sigma of {n}") for n, u in zip(names, units, strict=True)]
    )
    if noise.min() <= 0:
        raise InputError("Each sigma must be above 0.")
    return noise
