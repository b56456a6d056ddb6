"""Loops inside CasADi expressions, and the sharing of work between their parts.

CasADi has no `while`. But `fast_newton`, given the identity as its Jacobian, repeats
`state -= change` until the change is zero. That is a compiled loop.
"""

from __future__ import annotations

from typing import Any

import casadi

_MOST_TO_COMPARE = 15e6  # characters


def shared(name: str, inputs: list[Any], outputs: list[Any]) -> casadi.Function:
    """A function that works out its repeated parts once, unless it makes many large calls.

    To compare calls, CasADi writes out all that each one holds, which can take seconds.
    """
    plain = casadi.Function(name, inputs, outputs)
    if len(plain.find_functions()) > 20 and _length_of_calls(plain) > _MOST_TO_COMPARE:
        return plain
    return casadi.Function(name, inputs, outputs, {"cse": True})


def _length_of_calls(function: casadi.Function) -> int:
    nodes, places = function.instructions_sx(), range(function.n_instructions())
    calls = (k for k in places if function.instruction_id(k) == casadi.OP_CALL)
    called = [nodes[k].which_function() for k in calls]
    lengths = {key: len(one.serialize()) for key, one in {hash(f): f for f in called}.items()}
    return sum(lengths[hash(one)] for one in called)


def repeat(
    state: Any, data: Any, change: Any, matrix: Any, times: int, least_change: float = 0
) -> casadi.Function:
    """`first state, data -> last state`. A change below `least_change` is the last one made."""
    change = casadi.densify(change)
    step = shared("step", [state, data], [matrix, change])
    options = {
        "jacobian_function": step,
        "abstol": 1e-300,
        "abstolStep": least_change,
        "max_iter": times,
        "error_on_fail": False,
        "show_eval_warnings": False,
    }
    # This one only tells CasADi what depends on what, and a short one is quicker to build on.
    oracle = casadi.Function("change", [state, data], [state - casadi.sum1(data)])
    return casadi.rootfinder("loop", "fast_newton", oracle, options)


def hoist(expressions: Any, data: Any) -> tuple[Any, Any, Any]:
    """Take out what depends on `data` alone, to work it out once before a loop.

    It gives the expressions in terms of new symbols, those symbols, and their values.
    """
    inner, names, parts = casadi.extract_parametric(expressions, data, {"extract_trivial": True})
    if not names:
        return expressions, data, data
    symbols, values = casadi.vcat(names), casadi.vcat(parts)
    if not casadi.depends_on(values, symbols):
        return inner, symbols, values
    # Once CasADi has named an argument of a call, it uses that name in later parts, and may name
    # it again.
    while casadi.depends_on(values, symbols):
        values = casadi.substitute(values, symbols, values)
    parts = casadi.cse(values).elements()
    first: dict[int, tuple[Any, Any]] = {}
    same = [first.setdefault(hash(p), (n, p))[0] for n, p in zip(names, parts, strict=True)]
    names, parts = zip(*first.values(), strict=True)
    if len(names) < len(same):
        inner = casadi.cse(casadi.substitute(inner, symbols, casadi.vcat(same)))
    return inner, casadi.vcat(names), casadi.vcat(parts)
