"""Seeded states from CoolProp, and what `state` makes of each pair of their properties."""

import functools
import itertools

import numpy as np
from CoolProp import CoolProp

from eqsys import InputError
from eqsys.components import CoolPropFluid

KEYS = {"p": "p", "T": "T", "quality": "Q", "s": "smass", "h": "hmass", "u": "umass"}
KEYS |= {"density": "rhomass"}
PAIRS = [pair for pair in itertools.combinations(KEYS, 2) if pair != ("h", "u")]
TRANSPORT = ("viscosity", "conductivity", "speed_of_sound")


def seeded_states(name, count, nearest=1e-3):
    """A third boil. None is within `nearest` of the critical temperature, as a share of it."""
    state, random, rows = CoolProp.AbstractState("HEOS", name), np.random.default_rng(0), []
    T_critical, p_critical = state.T_critical(), state.p_critical()
    is_blend = CoolProp.get_fluid_param_string(name, "pure") != "true"
    top = T_critical - 3.1 if is_blend else T_critical * (1 - nearest)
    state.update(CoolProp.QT_INPUTS, 0, top)
    p_top, p_max = state.p(), state.p() if is_blend else state.pmax()
    state.update(CoolProp.QT_INPUTS, 0, state.Tmin())
    p_min = max(1.01 * state.p(), 100)
    while len(rows) < count:
        a, b = random.random(2)
        try:
            if len(rows) % 3 == 0:
                T = state.Tmin() + a * (top - state.Tmin())
                state.update(CoolProp.QT_INPUTS, 0, T)
                state.update(CoolProp.PQ_INPUTS, min(max(state.p(), p_min), p_top), b)
            else:
                hottest = (
                    state.Tmax() if len(rows) % 3 == 1 else min(state.Tmax(), 1.2 * T_critical)
                )
                lowest = 1e-3 * p_critical if len(rows) % 2 else 100
                T = state.Tmin() + a * (hottest - state.Tmin())
                state.update(CoolProp.PT_INPUTS, lowest * (p_max / lowest) ** b, T)
                if abs(T / T_critical - 1) < nearest:
                    continue
        except ValueError:  # a solid, or a blend that boils there
            continue
        row = {key: getattr(state, method)() for key, method in KEYS.items()}
        row["quality"] = row["quality"] if 0 <= row["quality"] <= 1 else np.nan
        rows.append(row | {key: _or_nan(state, key) for key in TRANSPORT})
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _or_nan(state, method):
    try:
        return np.nan if 0 <= state.Q() <= 1 else getattr(state, method.replace("_of", ""))()
    except ValueError:
        return np.nan


def _error(found, states, picked):
    """The largest over the properties. Each counts as at least 0.1 of an ordinary size."""
    floors = {"p": 1e4, "T": 0, "s": 100, "h": 1e4, "u": 1e4, "density": 0}
    errors = (
        abs(getattr(found, key) - states[key][picked]) / np.maximum(abs(states[key][picked]), floor)
        for key, floor in floors.items()
    )
    return np.max(list(errors), axis=0)


def outcomes(name, pair, states, tolerance=1e-6):
    """For each state: "agrees", "not single", "failed", or "false" if another state is returned."""
    fluid, is_wet = CoolPropFluid(name), np.isfinite(states["quality"])

    def judge(picked):
        try:
            found = fluid.state(**{key: states[key][picked] for key in pair})
        except InputError as error:
            if len(picked) > 1:
                return [word for half in np.array_split(picked, 2) for word in judge(half)]
            told = "more than one" in str(error) or "boils there" in str(error)
            return ["not single" if told else "failed"]
        return ["agrees" if e < tolerance else "false" for e in _error(found, states, picked)]

    return judge(np.flatnonzero(is_wet if "quality" in pair else np.isfinite(states["p"])))


def transport_errors(name, states):
    """The largest relative error of each property, where both libraries give it."""
    fluid, errors = CoolPropFluid(name), {}

    def error(key, k):
        try:
            return abs(getattr(fluid, key)(states["p"][k], states["T"][k]) / states[key][k] - 1)
        except InputError:
            return 0

    for key in TRANSPORT:
        if key not in fluid._lacks:
            errors[key] = max(map(functools.partial(error, key), np.flatnonzero(states[key] > 0)))
    return errors
