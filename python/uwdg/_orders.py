"""The errors and the orders of any solver."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._docs import documented
from ._keywords import Field, Formula, Number, Numbers, Waves, as_text, is_list, suggesting
from ._results import Table


def _lists_arrays(value: Any) -> bool:
    """Whether this is a list of arrays, and not itself an array of numbers."""
    return isinstance(value, list | tuple) and all(is_list(item) for item in value)


def _for_each(value: Any, name: str, count: int) -> list[Any]:
    """The points or the times of each solution, from those of all or from a list."""
    if not _lists_arrays(value):
        return [value] * count
    if len(value) != count:
        raise ValueError(f"{name} lists {len(value)} arrays, and there are {count} solutions")
    return list(value)


@suggesting
@documented
def compare(
    solutions: ArrayLike | Sequence[ArrayLike],
    *,
    x: ArrayLike | Sequence[ArrayLike] | None = None,
    y: ArrayLike | Sequence[ArrayLike] | None = None,
    time: Numbers | Sequence[Numbers] = 1,
    steps: Numbers | None = None,
    expect: Number | None = None,
    degree: Number | None = None,
    cells: Numbers | None = None,
    against: str = "exact",
    digits: int = 3,
    measure: str | Iterable[str] | None = None,
    norm: str = "mean",
    basis: str = "legendre",
    reference_cell: Numbers = "-1,1",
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
) -> Table:
    """The errors of your solutions, and their orders.

    Parameters
    ----------
    solutions : array_like or list of array_like
        One solution, or a list of them. Each holds values in the shape of the times followed by that of the points.
        With `degree` and no `x`, each holds DG coefficients in the shape (N, k + 1) or (N, N, k + 1, k + 1).
    x : array_like or list of array_like, optional
        The points of all solutions, or a list with those of each. The default is a + j(b - a)/M, as for samples.
    y : array_like or list of array_like, optional
        In two dimensions, their second coordinates. Two lists x and y may also span a grid with a row for each x.
    time : number, str, array_like or list of array_like, default 1
        The time of the solutions, or their times. With several, each gets its errors and the drift of the mass.
    steps : list of numbers, optional
        The time step of each solution, to take the orders against. The default is the spacing of the points.
    expect : number, optional
        The order that all errors should at least have. The table's `verdict` says whether they do.
    degree : int, optional
        The polynomial degree k of DG solutions, whose errors are then integrated over the cells.
    cells : int, optional
        Their number of cells N, where the arrays do not show it.
    against : str, default "exact"
        "exact" measures against the true solution. "scheme" measures against the scheme's own solution with no error in
        time, which leaves the error of your time steps alone.
    digits : int, default 3
        Significant digits.
    $measure
    $layout
    $equation
    $scheme

    Returns
    -------
    Table
        A row for each solution, measure and time.

    Examples
    --------
    These solutions have an error in their phase, of order 2 in the time step.

    >>> x = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    >>> solutions = [np.exp(1j * (x - 1 + step**2)) for step in (0.02, 0.01)]
    >>> table = uwdg.compare(solutions, x=x, steps=[0.02, 0.01], data="exp(i*x)", measure="l2", expect=2)
    >>> table["error"], table.verdict
    (array([0.0004, 0.0001]), 'holds')
    """
    parameters = dict(locals())
    keywords = as_text(parameters, "solutions", "x", "y", *(["time"] if is_list(time) else []))
    listed: list[Any] = list(solutions) if _lists_arrays(solutions) else [solutions]  # type: ignore[arg-type]
    if x is None and y is None and not is_list(time) and (degree is not None or against == "scheme"):
        coefficients = [_arrays.flat_with_shape(solution, "a solution") for solution in listed]
        return Table(_native.compare(coefficients, [], keywords))
    places = [_for_each(parameters[name], name, len(listed)) for name in ("x", "y", "time")]
    archives = [
        _arrays.archive(values, xs, ys, _arrays.numbers(times, "time", float) if is_list(times) else None)
        for values, xs, ys, times in zip(listed, *places, strict=True)
    ]
    return Table(_native.compare([], archives, keywords))


@suggesting
def rates(
    h: ArrayLike, errors: ArrayLike | Mapping[str, ArrayLike], *, expect: Number | None = None, values: bool = False
) -> Table:
    """The orders of convergence in your own errors.

    Parameters
    ----------
    h : array_like
        The sizes of the meshes, or the time steps, in any order.
    errors : array_like or dict of array_like
        One error for each h, or several such lists by their names.
    expect : number, optional
        The order that every list should at least have. The table's `verdict` says whether it does.
    values : bool, default False
        Whether the lists are computed values with no exact one known. Each three then give an order and a limit.

    Returns
    -------
    Table
        A row for each list and each h.

    Examples
    --------
    >>> uwdg.rates([0.2, 0.1, 0.05], {"l2": [8e-3, 1e-3, 1.25e-4]})["order"]
    array([nan,  3.,  3.])
    """
    keywords = as_text(locals(), "h", "errors")
    sizes = _arrays.doubles(h, "h", float)
    named = errors if isinstance(errors, Mapping) else {"value" if values else "error": errors}
    columns = {str(name): _arrays.doubles(column, str(name), float) for name, column in named.items()}
    for column in columns.values():
        if sizes.ndim != 1 or sizes.shape != column.shape:
            shapes = f"{sizes.shape}, {column.shape}"
            raise ValueError(f"h and errors must be lists of one length, not of the shapes {shapes}")
    return Table(_native.rates(sizes.tolist(), [(name, column.tolist()) for name, column in columns.items()], keywords))


@suggesting
def assert_order(h: ArrayLike, errors: ArrayLike | Mapping[str, ArrayLike], order: float) -> None:
    """Asserts that your errors fall at least like h to this power.

    Parameters
    ----------
    h : array_like
        The sizes of the meshes, or the time steps, in any order.
    errors : array_like or dict of array_like
        One error for each h, or several such lists by their names.
    order : float
        The order to reach.

    Raises
    ------
    AssertionError
        With the table of orders, unless the order is reached.

    Examples
    --------
    >>> uwdg.assert_order([0.2, 0.1, 0.05], [8e-3, 1e-3, 1.25e-4], 3)
    """
    __tracebackhide__ = True
    table = rates(h, errors, expect=float(order))
    if table.verdict != "holds":
        raise AssertionError(f"the errors do not show order {order}\n\n{table}")
