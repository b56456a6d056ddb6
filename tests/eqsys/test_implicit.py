"""Roots, pieces and slopes inside a correlation, against closed forms."""

import math
import pickle

import numpy as np
import pytest

from eqsys import (
    Eq,
    Model,
    ModelError,
    Param,
    SolveError,
    Var,
    correlation,
    exp,
    implicit,
    log,
    piecewise,
    require,
    slope,
    tanh,
)

_cube_root = implicit(lambda x, a, b: x**3 - a * exp(b))


@correlation("", "")
def cube_root(a, b):
    return _cube_root(a, b, between=(0, 10), start=0)


def test_root_and_its_derivatives():
    a = np.array([1e-3, 8, 900])
    assert cube_root(a, 0) == pytest.approx(a ** (1 / 3), rel=1e-13)
    second = correlation("", "")(lambda a, b: slope(slope(cube_root(a, b), a), b))
    assert second(a, 0) == pytest.approx(a ** (-2 / 3) / 9, rel=1e-12)


def test_with_no_root_it_gives_the_nearer_end():
    assert cube_root([-1, 5000], 0).tolist() == [0, 10]


def test_it_finds_a_root_that_newton_would_leave_and_passes_on_nan():
    root = implicit(lambda x, a: tanh(50 * (x - log(a))))
    found = correlation("")(lambda a: root(a, between=(-9, 9), start=8))
    assert found(math.e) == pytest.approx(1, rel=1e-13)
    assert math.isnan(found(-1))


def test_pieces_and_roots_in_a_model_that_is_solved_backwards():
    pieces = piecewise(lambda x: x, lambda x: x**2, lambda x: 4 * cube_root(x, 0) / 2 ** (1 / 3))
    m = Model()
    m.x, m.y = Var(guess=0.5), Param(default=8)
    m.add(Eq(correlation("")(lambda x: pieces((x > 1) + (x > 2), x))(m.x), m.y))
    assert pickle.loads(pickle.dumps(m)).solve()["x"] == pytest.approx(16)
    with pytest.raises(ModelError, match="only inside a correlation"):
        pieces(0, m.x)


def test_a_limit_for_a_fixed_variable_alone():
    m = Model()
    m.x, m.y = Var(guess=1), Var(guess=1)
    m.add(Eq(exp(m.x), m.y), require(m.x < 1, "x is too large").if_fixed(m.x))
    m.fix(m.y, 10)
    assert m.solve()["x"] == pytest.approx(math.log(10))
    m.free(m.y)
    m.fix(m.x, 2)
    with pytest.raises(SolveError, match="x is too large"):
        m.solve()
