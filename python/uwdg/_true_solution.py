"""The true solution, for the users of any method."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._digits import within_a_double
from ._docs import documented
from ._keywords import Field, Formula, Number, Numbers, Waves, as_text, is_list, suggesting
from ._results import Table, warn


def _with_times(parameters: dict[str, Any]) -> tuple[dict[str, Any], tuple[int, ...]]:
    """The parameters with a list of times under `times`, and the shape of those times."""
    time = parameters["time"]
    times = parameters["times"]
    if times is not None and time is not None:
        raise ValueError("give time or times, and not both")
    if times is None and not is_list(time):
        return parameters, () if parameters["frames"] is None else (-1,)
    times = time if times is None else times
    if not is_list(times):
        return {**parameters, "time": None, "times": times}, (-1,)
    array = times if isinstance(times, np.ndarray) else np.array(list(times), dtype=object)
    return {**parameters, "time": None, "times": array.ravel()}, array.shape


@suggesting
@documented
def exact(
    x: ArrayLike,
    y: ArrayLike | None = None,
    *,
    time: Numbers | None = None,
    times: Numbers | None = None,
    frames: int | None = None,
    digits: int = 12,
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
) -> NDArray[np.complex128]:
    """The true solution u at any points and times.

    Parameters
    ----------
    x : array_like
        The points, in any shape. Where they are masked, the result is too.
    y : array_like, optional
        In two dimensions, their second coordinates. x and y are broadcast against each other.
    $times
    digits : int, default 12
        The error is below 10^-digits times the largest |u| of any of the times.
    $equation

    Returns
    -------
    ndarray
        u, in the shape of the times followed by that of the points.

    Warns
    -----
    Note
        If the data was changed, or if fewer digits are confirmed than were asked for.

    Examples
    --------
    The soliton sech(x) exp(it) keeps its height.

    >>> x = np.linspace(-5, 5, 11)
    >>> u = uwdg.exact(x, data="sech(x)", cubic=2, ends="open", time=[0, 0.5, 1], digits=6)
    >>> u.shape, abs(u[:, 5]).round(5)
    ((3, 11), array([1., 1., 1.]))
    """
    parameters, of_times = _with_times(dict(locals()))
    parameters["digits"], of_digits = within_a_double(digits)
    given = {name: np.asanyarray(axis) for name, axis in [("x", x), ("y", y)] if axis is not None}
    axes = np.broadcast_arrays(*(_arrays.doubles(np.asarray(axis), name, float) for name, axis in given.items()))
    is_hidden = np.zeros(axes[0].shape, bool)
    for axis in given.values():
        is_hidden |= np.ma.getmaskarray(axis)
    values, notes = _native.exact([axis[~is_hidden] for axis in axes], as_text(parameters, "x", "y"))
    warn(of_digits + notes)
    if not any(np.ma.isMaskedArray(axis) for axis in (x, y)):
        return values.reshape(of_times + is_hidden.shape)
    shown = values.reshape(*of_times, np.count_nonzero(~is_hidden))
    masked = np.zeros(shown.shape[:-1] + is_hidden.shape, np.complex128).view(np.ma.MaskedArray)
    masked[...] = np.ma.masked
    masked[..., ~is_hidden] = shown
    return masked


@suggesting
@documented
def observe(
    *,
    time: Numbers | None = None,
    times: Numbers | None = None,
    frames: int | None = None,
    digits: int = 12,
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
) -> Table:
    """The mass, the momentum, the energy, the centre and the width of the true solution.

    Parameters
    ----------
    $times
    digits : int, default 12
        Each error is below 10^-digits times the mass, or for a length times the side of the domain.
    $equation

    Returns
    -------
    Table
        A row for each time, with the columns t, mass, momentum, energy, centre and width. In two dimensions it also
        has momentum_y, centre_y and width_y.

    Examples
    --------
    In a harmonic trap the centre swings like cos(t), whatever the nonlinear term is.

    >>> trap = {"potential": "x^2/2", "kinetic": 0.5, "cubic": -5, "ends": "open"}
    >>> uwdg.observe(data="exp(-(x-1)^2/2)", time=[0, "pi"], digits=6, **trap)["centre"].round(4)
    array([ 1., -1.])
    """
    parameters, _ = _with_times(dict(locals()))
    return Table(_native.observe(as_text(parameters)))
