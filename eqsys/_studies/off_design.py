"""From a solved design to the same equipment at other conditions."""

from __future__ import annotations

import copy
from typing import Any

from eqsys._declare.parts import root_of
from eqsys._declare.timeline import Grid
from eqsys._errors import InputError, StructureError, listing
from eqsys._model import Model
from eqsys._output.result import Result
from eqsys._studies.subject import named


def off_design(design: Result, release: Any = None, *, hold: Any = None) -> Model:
    """A copy of the solved model, with its sizes held at their values in `design`.

    `hold` names the sizes, by default every parameter that was solved for. `release` names the
    design's targets, which are solved for in their place. By default those are all the results
    that were given a value, if there are as many of them as sizes. Solves start at the design.
    """
    if not isinstance(design, Result):
        raise InputError(f"off_design takes a result, which model.solve() returns, not {design!r}.")
    plan, values = design._solution.program.plan, design._solution.values
    system = plan.system
    declared = {name: system.variables[i] for name, i in system.by_name.items()}
    original = next((root_of(variable.source) for variable in declared.values()), None)
    if not isinstance(original, Model) or {n for n in declared if not n.endswith(".start")} != {
        name for name, member in original._walk() if hasattr(member, "_value")
    }:
        raise InputError("The model's parts have changed since this result. Solve it again first.")
    model, sizes, targets, rated = copy.copy(original), [], [], []
    for name, i in system.by_name.items():
        variable, solved, is_given = model._variable(name), values.of(i), plan.given[i] is not None
        is_number = plan.grids[plan.aliases.leader[i]] == Grid.SCALAR
        is_input = declared[name].is_parameter
        if is_given and is_number and variable._value is not None:
            variable._value = float(solved[0])  # it may have been changed since
        if variable._is_at_design and declared[name].is_bound:
            rated.append(name)
        elif is_input and not (is_given or declared[name].is_bound or name.endswith(".start")):
            # An inner part's parameter that is left open is one that its owner's equations set.
            if variable._is_specification or variable._owner in (model, *model._members.values()):
                sizes.append(name)
        elif not is_input and (variable._value is not None or variable._binding is not None):
            targets.append(name)

    sizes = sizes if hold is None else list(named(hold))
    if not sizes and not rated:
        raise InputError(
            "The design solves for no parameter. Leave its sizes open with None or free, or name "
            "them in hold."
        )
    targets = targets if sizes else []
    if release is None and len(targets) != len(sizes):
        raise InputError(
            f"Holding {listing(sizes)} takes the place of {len(sizes)} of the design's targets. "
            f"Name those in release. The results that were given are {listing(targets, limit=20)}."
        )
    for name in (*sizes, *rated):
        if not isinstance(size := design.value(name), float):
            raise InputError(f"{name} varies in time, so it is no size to hold.")
        model.fix(name, size)
        model._variable(name)._unbound_from = ""
    for name in targets if release is None else named(release):
        model.free(name)
    for name in declared:  # the design is the best start for all that is solved for
        variable = model._variable(name)
        if variable._value is None and isinstance(value := design[name], float):
            variable._freed_from = variable._unit.to_si(value)
    if not (diagnosis := model.check()):
        raise StructureError(f"With {listing(sizes)} held: {diagnosis!r}")
    return model
