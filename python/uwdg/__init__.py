"""Reference solutions with confirmed digits for the Schrödinger equation, and checks for your own solver.

The equation is i u_t + D u_xx + (G3 |u|^2 + G5 |u|^4 + f - V) u = 0, in one dimension or two.

For a solver of any kind:

    exact          the true solution, at any points and times
    observe        its mass, momentum, energy, centre and width
    compare        the errors and the orders of your solutions
    rates          the orders in your own lists of errors
    assert_order   a test of such an order

For a discontinuous Galerkin (DG) code:

    study          the errors and the orders that a scheme should have
    solve          the solution that it should give
    check          a verdict on your solution, with the flaw named
    rhs            a verdict on your right-hand side
    assert_rhs     the same as a test

Keywords are the long names of the flags of the `uwdg` command, with `_` for `-`. A number may be an int, a float, a
fraction or a string such as "pi/2". A float means its shortest decimal. Refused input raises ValueError.

Coefficients are those of the Legendre polynomials, unless `basis` says otherwise. Their shape is (N, k + 1), or in two
dimensions (N, N, k + 1, k + 1): cell along x, cell along y, mode along x, mode along y.
"""

from . import _native
from ._checks import assert_rhs, check, rhs
from ._orders import assert_order, compare, rates
from ._results import Note, Table, Verdict
from ._scheme import solve, study
from ._true_solution import exact, observe

__all__ = [
    "Note",
    "Table",
    "Verdict",
    "assert_order",
    "assert_rhs",
    "check",
    "compare",
    "exact",
    "observe",
    "rates",
    "rhs",
    "solve",
    "study",
]
__version__ = _native.VERSION
