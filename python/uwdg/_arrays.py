"""A user's arrays, as the native half takes them."""

import io
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Shaped = tuple[NDArray[np.complex128], tuple[int, ...]]
Archive = tuple[bytes, list[str]]


def numbers(value: ArrayLike, name: str, kind: type) -> NDArray[Any]:
    """An array of real or complex numbers in the precision that it has, unless an entry is masked."""
    if np.ma.is_masked(value) or isinstance(value, (list, tuple)) and any(map(np.ma.is_masked, value)):
        raise ValueError(f"{name} has masked entries, which have no value; leave them out, or fill them")
    array = np.asarray(value)
    if not np.can_cast(array.dtype, kind, "same_kind"):
        raise ValueError(f"{name} must hold {'real ' if kind is float else ''}numbers, and not {array.dtype}")
    return array


def doubles(value: ArrayLike, name: str, kind: type) -> NDArray[Any]:
    """The same in double precision, and in the layout of C."""
    return np.require(numbers(value, name, kind), kind, ["C", "A"])


def flat_with_shape(value: ArrayLike, name: str) -> Shaped:
    array = doubles(value, name, complex)
    return array.ravel(), array.shape


def _as_stored(value: ArrayLike, name: str, kind: type) -> NDArray[Any]:
    """Single precision stays single, since it shows how far the numbers can be trusted."""
    array = numbers(value, name, kind)
    is_single = array.dtype.name in ("float32", "complex64")
    return array.astype((np.float32 if kind is float else np.complex64) if is_single else kind)


def archive(values: ArrayLike, x: ArrayLike | None, y: ArrayLike | None, times: NDArray[Any] | None) -> Archive:
    """Values at points as the bytes of a file, and the names of the arrays in it."""
    u = _as_stored(values, "a solution", complex)
    file = io.BytesIO()
    if x is None:
        if y is not None or times is not None:
            raise ValueError("with y or with several times, give the points x too")
        np.save(file, u)
        return file.getvalue(), []
    of_times = () if times is None else times.shape
    if u.shape[: len(of_times)] != of_times:
        raise ValueError(f"a solution has the shape {u.shape}, which must start with that of the times, {of_times}")
    of_points = u.shape[len(of_times) :]
    axes = {name: _as_stored(axis, name, float) for name, axis in [("x", x), ("y", y)] if axis is not None}
    if y is not None and axes["x"].shape + axes["y"].shape == of_points and axes["x"].ndim == 1:
        axes["x"] = axes["x"][:, None]
    shapes = [axis.shape for axis in axes.values()]
    if _broadcast(shapes) != of_points:
        raise ValueError(f"a solution has the shape {u.shape}, and its points have {' and '.join(map(str, shapes))}")
    arrays: dict[str, NDArray[Any]] = {name: np.broadcast_to(axis, of_points).ravel() for name, axis in axes.items()}
    if times is None:
        arrays["u"] = u.ravel()
    else:
        arrays["t"] = _as_stored(times, "time", float).ravel()
        arrays["u"] = u.reshape(times.size, -1)
    np.savez(file, **arrays)  # type: ignore[arg-type, unused-ignore]
    return file.getvalue(), [f"{name}={name}" for name in arrays]


def _broadcast(shapes: list[tuple[int, ...]]) -> tuple[int, ...] | None:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        return None
