"""An ultra-weak DG solver for i u_t + u_xx + g |u|^2 u = 0 on [0, 2 pi], written from docs/scheme.md."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Coefficients = NDArray[np.complex128]  # a row for each cell, and a column for each Legendre mode


@dataclass
class Solver:
    degree: int
    cells: int
    cubic: float = 1.0
    penalty: float = 0.0  # h times beta_1, beside the alternating flux

    def __post_init__(self) -> None:
        self.h = 2 * np.pi / self.cells
        self.modes = np.arange(self.degree + 1)
        # So many Gauss points are exact for the cubic term, and ample for smooth data.
        xi, self.weights = legendre.leggauss(2 * self.degree + 4)
        self.x = self.h * (np.arange(self.cells)[:, None] + (xi + 1) / 2)
        self.basis = legendre.legvander(xi, self.degree)
        self.curvatures = legendre.legval(xi, legendre.legder(np.eye(self.degree + 1), 2)).T * (2 / self.h) ** 2

    def values(self, c: Coefficients) -> Coefficients:
        """u_h at the points x."""
        return c @ self.basis.T

    def project(self, function: Callable[[NDArray[np.float64]], Coefficients]) -> Coefficients:
        """The L2 projection."""
        return (function(self.x) * self.weights) @ self.basis * (self.modes + 0.5)

    def rhs(self, c: Coefficients) -> Coefficients:
        """dc/dt, by the weak form."""
        signs, slopes = (-1.0) ** self.modes, self.modes * (self.modes + 1) / self.h
        # At the right end of each cell, u comes from the left and u_x from the right.
        u_minus, u_plus = c.sum(axis=1), np.roll(c @ signs, -1)
        u_hat, ux_hat = u_minus, np.roll(c @ (-signs * slopes), -1) + self.penalty / self.h * (u_plus - u_minus)
        right = ux_hat[:, None] - np.outer(u_hat, slopes)
        left = signs * (np.roll(ux_hat, 1)[:, None] + np.outer(np.roll(u_hat, 1), slopes))
        u = self.values(c)
        volume = (u * self.weights) @ self.curvatures + (self.cubic * abs(u) ** 2 * u * self.weights) @ self.basis
        slope: Coefficients = 1j * (2 * self.modes + 1) / self.h * (self.h / 2 * volume + right - left)
        return slope

    def evolve(self, c: Coefficients, time: float, steps: int) -> Coefficients:
        """The classical Runge-Kutta method."""
        dt = time / steps
        for _ in range(steps):
            k1 = self.rhs(c)
            k2 = self.rhs(c + dt / 2 * k1)
            k3 = self.rhs(c + dt / 2 * k2)
            c = c + dt / 6 * (k1 + 2 * k2 + 2 * k3 + self.rhs(c + dt * k3))
        return c
