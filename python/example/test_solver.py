"""The three tests that gate a DG code: its right-hand side, its solution and its order."""

import numpy as np
import pytest
from solver import Solver

import uwdg

EQUATION = {"data": "exp(i*x)+cos(2*x)/2", "cubic": 1, "time": 0.1}


def solution(solver, steps):
    return solver.evolve(solver.project(lambda x: np.exp(1j * x) + np.cos(2 * x) / 2), EQUATION["time"], steps)


def test_right_hand_side():
    uwdg.assert_rhs(Solver(degree=3, cells=8).rhs, degree=3, cells=8, cubic=1)


def test_solution():
    c = solution(Solver(degree=2, cells=20), steps=400)
    result = uwdg.check(c, initial="l2", integrator="rk4:dt=1/4000", **EQUATION)
    assert result.verdict == "agrees", result


def test_order():
    solvers = [Solver(degree=2, cells=cells) for cells in (32, 64, 128)]
    misses = [s.values(solution(s, steps=s.cells**2 // 4)) - uwdg.exact(s.x, **EQUATION) for s in solvers]
    errors = [np.sqrt(np.mean(abs(miss) ** 2 @ s.weights) / 2) for s, miss in zip(solvers, misses, strict=True)]
    uwdg.assert_order([s.h for s in solvers], errors, 3)


def test_a_seeded_bug_fails_and_is_named():
    with pytest.raises(AssertionError, match="β₁ is 0.01/h, not 0"):
        uwdg.assert_rhs(Solver(degree=3, cells=8, penalty=0.01).rhs, degree=3, cells=8, cubic=1)
    c = solution(Solver(degree=2, cells=20, cubic=-1), steps=400)
    assert uwdg.check(c, initial="l2", integrator="any", **EQUATION).causes == ["equation"]
