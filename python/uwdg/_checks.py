"""Verdicts on a user's DG code."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import flat_with_shape
from ._docs import documented
from ._keywords import Field, Formula, Number, Numbers, Waves, as_text, suggesting
from ._results import Verdict


@suggesting
@documented
def check(
    *solutions: ArrayLike,
    degree: Number | None = None,
    cells: Numbers | None = None,
    tolerance: Number = 0.01,
    no_diagnosis: bool = False,
    digits: int = 3,
    measure: str | Iterable[str] | None = None,
    norm: str = "mean",
    basis: str = "legendre",
    reference_cell: Numbers = "-1,1",
    precision: int | str = "auto",
    time: Number = 1,
    data: Field | None = None,
    waves: Waves | None = None,
    domain: Numbers | None = None,
    ends: str = "periodic",
    images: str = "auto",
    potential: Field | None = None,
    nonlinearity: Formula | None = None,
    cubic: Number = 0,
    quintic: Number = 0,
    kinetic: Number = 1,
    budget: Number | None = None,
    explain: bool = False,
    flux: Numbers = "alternating",
    flux_h: str = "mean",
    mesh: Numbers = "uniform",
    quadrature: str = "exact",
    mass: str = "exact",
    initial: str = "corrected",
    integrator: str = "exact",
) -> Verdict:
    """Judges the coefficients of your solution at the end time, and names the flaw.

    Parameters
    ----------
    *solutions : array_like
        One array for each mesh, in the shape (N, k + 1) or (N, N, k + 1, k + 1).
    degree : int, optional
        The polynomial degree k. The default is taken from the shape.
    cells : int or list of int, optional
        The numbers of cells N. The default is taken from the shapes.
    tolerance : number, default 0.01
        The distance that counts as agreement, as a share of the scheme's own smallest error.
    no_diagnosis : bool, default False
        Whether to give the verdict alone, and seek no cause.
    digits : int, default 3
        Significant digits.
    $measure
    $layout
    $arithmetic
    $time
    $equation
    $scheme

    Returns
    -------
    Verdict
        It is true if every solution agrees with the scheme.

    Examples
    --------
    >>> uwdg.check(uwdg.solve(degree=2, cells=20, initial="l2"), initial="corrected").causes
    ['initial']
    """
    keywords = as_text(locals(), "solutions")
    return Verdict(_native.check([flat_with_shape(solution, "a solution") for solution in solutions], keywords))


@suggesting
@documented
def rhs(
    state: ArrayLike,
    slope: ArrayLike,
    *,
    degree: Number | None = None,
    cells: Numbers | None = None,
    basis: str = "legendre",
    reference_cell: Numbers = "-1,1",
    precision: int | str = "auto",
    time: Number = 1,
    data: Field | None = None,
    waves: Waves | None = None,
    domain: Numbers | None = None,
    ends: str = "periodic",
    images: str = "auto",
    potential: Field | None = None,
    nonlinearity: Formula | None = None,
    cubic: Number = 0,
    quintic: Number = 0,
    kinetic: Number = 1,
    budget: Number | None = None,
    explain: bool = False,
    flux: Numbers = "alternating",
    flux_h: str = "mean",
    mesh: Numbers = "uniform",
    quadrature: str = "exact",
    mass: str = "exact",
    initial: str = "corrected",
    integrator: str = "exact",
) -> Verdict:
    """Judges your right-hand side to round-off, and names the flaw.

    Parameters
    ----------
    state : array_like
        Coefficients c, in the shape (N, k + 1) or (N, N, k + 1, k + 1). Take random complex ones on a few cells.
    slope : array_like
        The dc/dt that your code gives for them.
    degree : int, optional
        The polynomial degree k. The default is taken from the shape.
    cells : int, optional
        The number of cells N. The default is taken from the shape.
    $layout
    $arithmetic
    time : number or str, default 1
        The time of the state, for a potential or a nonlinearity that holds t.
    $equation
    $scheme

    Returns
    -------
    Verdict
        It is true if the slope is that of the scheme.

    Examples
    --------
    >>> c = np.random.default_rng(1).normal(size=(5, 3))
    >>> uwdg.rhs(c, 0 * c).verdict
    'differs'
    """
    keywords = as_text(locals(), "state", "slope")
    return Verdict(_native.rhs([flat_with_shape(state, "the state"), flat_with_shape(slope, "the slope")], keywords))


@suggesting
@documented
def assert_rhs(
    function: Callable[[NDArray[np.complex128]], ArrayLike],
    *,
    degree: Number | None = None,
    cells: Number | None = None,
    basis: str = "legendre",
    precision: int | str = "auto",
    time: Number = 1,
    data: Field | None = None,
    waves: Waves | None = None,
    domain: Numbers | None = None,
    ends: str = "periodic",
    images: str = "auto",
    potential: Field | None = None,
    nonlinearity: Formula | None = None,
    cubic: Number = 0,
    quintic: Number = 0,
    kinetic: Number = 1,
    budget: Number | None = None,
    explain: bool = False,
    flux: Numbers = "alternating",
    flux_h: str = "mean",
    mesh: Numbers = "uniform",
    quadrature: str = "exact",
    mass: str = "exact",
    initial: str = "corrected",
    integrator: str = "exact",
) -> None:
    """Asserts that your function is the right-hand side of the scheme, on seeded random states.

    Parameters
    ----------
    function : callable
        Maps coefficients c, in the shape (N, k + 1) or (N, N, k + 1, k + 1), to dc/dt in the same shape.
    degree : int
        The polynomial degree k. It is needed.
    cells : int
        The number of cells N. It is needed, unless `mesh` gives the nodes.
    $basis
    $arithmetic
    time : number or str, default 1
        The time of the states, for a potential or a nonlinearity that holds t.
    $equation
    $scheme

    Raises
    ------
    AssertionError
        With the whole finding, unless the function agrees.

    Examples
    --------
    >>> uwdg.assert_rhs(lambda c: 0 * c, degree=2, cells=4)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: the right-hand side differs...
    """
    keywords = as_text(locals(), "function")
    __tracebackhide__ = True

    def slope_of(state: NDArray[np.complex128], shape: list[int]) -> NDArray[np.complex128]:
        slope, found = flat_with_shape(function(state.reshape(shape)), "the slope")
        if list(found) != shape:
            raise ValueError(f"the function returns the shape {found} for coefficients of the shape {tuple(shape)}")
        return slope

    verdict = Verdict(_native.rhs_of_function(slope_of, keywords))
    if not verdict:
        raise AssertionError(f"the right-hand side {verdict.finding}\n\n{verdict}")
