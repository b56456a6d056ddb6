"""Swaps of specifications with a known solution: free a given value, and fix a result instead."""

import copy
import time

import numpy as np

from eqsys import EqsysError, Param

_RESULTS = ("m", "p", "T", "Q", "power", "UA", "COP", "efficiency", "hot_end_difference", "pinch")


def swaps(build, count, seed=0):
    """Yields a name, a model that has not been solved, the freed variable, and its true value.

    The truth is a design a few per cent off the model's own. The freed variable keeps no trace of
    its value, and the fixed result must answer to it clearly.
    """
    random, model = np.random.default_rng(seed), build()
    base = model.solve()
    given = [name for name in base if base._is_given(name) and base[name] and _is_set(model, name)]
    results = [
        n for n in base if n.split(".")[-1] in _RESULTS and not base._is_given(n) and base[n]
    ]
    found = 0
    for _ in range(20 * count):
        freed, share = random.choice(given), random.uniform(0.94, 1.06)
        try:
            truth, nearby = (_solved(model, freed, base[freed] * share * k) for k in (1, 1.001))
        except EqsysError:
            continue
        finally:
            model.fix(freed, base[freed])
        moved = [
            name
            for name in results
            if abs(nearby[name] - truth[name]) > 5e-5 * abs(truth[name]) + 1e-9
        ]
        for fixed in random.permutation(moved)[:1]:
            swapped = copy.copy(model)
            swapped.free(freed)
            swapped._variable(freed)._freed_from = None
            if swapped._variable(fixed)._binding is None:
                swapped.fix(fixed, truth[fixed])
                if swapped.check():
                    found += 1
                    yield f"{fixed} for {freed}", swapped, freed, truth[freed]
        if found == count:
            return


def _is_set(model, name):
    variable = model._variable(name)
    is_choice = variable._is_chosen or variable._is_specification or "." not in name
    return variable._value is not None and (is_choice or not isinstance(variable, Param))


def _solved(model, name, value):
    model.fix(name, value)
    return model.solve()


def outcome(model, freed, truth):
    """ "solved", "another solution", "search failed" or "blamed"; the seconds; and any message."""
    began = time.process_time()
    try:
        value, message = model.solve()[freed], ""
        word = "solved" if abs(value / truth - 1) < 1e-4 else "another solution"
    except EqsysError as error:
        message = str(error)
        word = "search failed" if "The search" in message else "blamed"
    return word, time.process_time() - began, message
