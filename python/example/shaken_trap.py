"""A split-step code for the Gross-Pitaevskii equation, validated. Run it as `python shaken_trap.py FOLDER`.

The equation is i u_t = -u_xx/2 + V u + g |u|^2 u. A condensate starts in the ground state of the trap V = x^2/2, and
the trap is then shaken. The ground state has no formula, so uwdg gets it as an array.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import uwdg

Wave = NDArray[np.complex128]

G = 10
X = np.linspace(-12, 12, 256, endpoint=False)
DX = X[1] - X[0]
K = 2 * np.pi * np.fft.fftfreq(X.size, DX)
TIMES = np.arange(21) / 10


def trap(t: float) -> NDArray[np.float64]:
    potential: NDArray[np.float64] = (X - np.sin(2 * t) / 2) ** 2 / 2
    return potential


def strang_step(u: Wave, potential: NDArray[np.float64], dt: complex) -> Wave:
    u = u * np.exp(-0.5j * dt * (potential + G * abs(u) ** 2))
    u = np.fft.ifft(np.exp(-0.5j * dt * K**2) * np.fft.fft(u))
    u *= np.exp(-0.5j * dt * (potential + G * abs(u) ** 2))
    return u


def ground_state() -> Wave:
    """Steps in imaginary time damp every other state."""
    u = np.exp(-(X**2) / 2).astype(complex)
    for _ in range(2000):
        u = strang_step(u, trap(0), -0.005j)
        u /= np.sqrt(np.sum(abs(u) ** 2) * DX)
    return u


def evolve(u: Wave, dt: float) -> Wave:
    """u at each of TIMES. Each step takes the trap at its middle."""
    frames = [u]
    for start, stop in zip(TIMES, TIMES[1:], strict=False):
        for step in range(round((stop - start) / dt)):
            u = strang_step(u, trap(start + (step + 0.5) * dt), dt)
        frames.append(u)
    return np.array(frames)


def main(folder: Path) -> tuple[uwdg.Table, uwdg.Table]:
    folder.mkdir(parents=True, exist_ok=True)
    start = ground_state()
    # A repulsive g is a negative cubic term.
    equation: dict[str, Any] = {"kinetic": 0.5, "cubic": -G, "potential": "(x-sin(2*t)/2)^2/2", "domain": (-12, 12)}
    steps = [0.004, 0.002, 0.001]
    solutions = [evolve(start, dt) for dt in steps]
    errors = uwdg.compare(solutions, x=X, time=TIMES, steps=steps, expect=2, data=start, **equation)
    observables = uwdg.observe(time=TIMES, digits=6, data=start, **equation)
    for name, table in {"errors": errors, "observables": observables}.items():
        print(table, end="\n\n")
        table.to_latex(folder / f"{name}.tex")
        table.plot(folder / f"{name}.svg")
    return errors, observables


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "figures"))
