"""The numerical section of a paper about the solver in solver.py. Run it as `python paper.py FOLDER`.

It writes four tables in LaTeX, each with its plot: the orders in space, the orders in time, superconvergence, and the
errors and the mass over time.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from solver import Coefficients, Solver

import uwdg

PROBLEM: dict[str, Any] = {"data": "exp(i*x)+cos(2*x)/2", "cubic": 1}
DEGREE = 3
END = 0.1


def stable_steps(cells: int) -> int:
    """The steps of RK4 until END. `uwdg inspect -k 3` gives the largest stable one as 0.0114 h^2."""
    return int(END / (0.005 * (2 * np.pi / cells) ** 2)) + 1


def projected(solver: Solver) -> Coefficients:
    return solver.project(lambda x: np.exp(1j * x) + np.cos(2 * x) / 2)


def in_space() -> uwdg.Table:
    """From the L2 projection, the error has order k + 1."""
    solvers = [Solver(DEGREE, cells) for cells in (16, 32, 64)]
    solutions = [solver.evolve(projected(solver), END, stable_steps(solver.cells)) for solver in solvers]
    return uwdg.compare(solutions, degree=DEGREE, measure="l2", time=END, expect=DEGREE + 1, **PROBLEM)


def in_time() -> uwdg.Table:
    """Against the scheme's own solution, only the error of the steps is left. So one coarse mesh will do."""
    solver = Solver(DEGREE, 8)
    counts = [200, 400, 800]
    solutions = [solver.evolve(projected(solver), END, count) for count in counts]
    steps = [END / count for count in counts]
    return uwdg.compare(
        solutions, degree=DEGREE, steps=steps, against="scheme", initial="l2", time=END, expect=4, **PROBLEM
    )


def superconvergence() -> uwdg.Table:
    """From the corrected initial data, the fluxes and the cell averages have order 2k."""
    solutions = []
    for cells in (16, 32, 64):
        start = uwdg.solve(degree=DEGREE, cells=cells, time=0, initial="corrected", **PROBLEM)
        solutions.append(Solver(DEGREE, cells).evolve(start, END, stable_steps(cells)))
    return uwdg.compare(solutions, degree=DEGREE, measure=["flux", "cell_avg"], time=END, **PROBLEM)


def over_time() -> uwdg.Table:
    """The error and the drift of the mass. With the degree given, both are integrated over the cells."""
    solver = Solver(DEGREE, 16)
    states = [projected(solver)]
    for _ in range(10):
        states.append(solver.evolve(states[-1], END, stable_steps(solver.cells)))
    values = np.array([solver.values(state) for state in states])
    return uwdg.compare(values, x=solver.x, degree=DEGREE, measure="l2", time=np.arange(11) / 10, **PROBLEM)


def main(folder: Path) -> dict[str, uwdg.Table]:
    folder.mkdir(parents=True, exist_ok=True)
    tables = {section.__name__: section() for section in (in_space, in_time, superconvergence, over_time)}
    for name, table in tables.items():
        print(table, end="\n\n")
        table.to_latex(folder / f"{name}.tex")
        table.plot(folder / f"{name}.svg")
    return tables


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "figures"))
