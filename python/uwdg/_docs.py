"""The parts of the docstrings that several calls share."""

import inspect
import string
from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_EQUATION = """\
data : str or array_like, optional
    u at t = 0. A formula such as "sech(x)*exp(i*x)" may hold y, which makes the problem two-dimensional. An array holds
    samples at a + j(b - a)/M for j from 0 to M - 1, or between walls to M; a matrix has a row for each x. The default
    is given by `waves`.
waves : str or dict, optional
    u at t = 0 as a sum of plane waves, in place of `data`: {3: 1} is exp(3ix) on the default domain, and {(1, 2): 1}
    is exp(i(x + 2y)). The default is {3: 1}.
domain : str or tuple, optional
    The interval (a, b), or the rectangle (a, b, c, d). The default is "0,2pi". Write a multiple of pi as a string.
ends : str, default "periodic"
    "periodic", "dirichlet" or "neumann". The true solution also takes "open", which is the whole line or plane.
images : str, default "auto"
    "auto" makes data that decays smooth at the ends, by adding its periodic images. "none" takes it as written.
potential : str, number or array_like, optional
    V in i u_t + D u_xx + (G3 |u|^2 + G5 |u|^4 + f - V) u = 0, as a formula in x, y and t that may be complex, or as
    samples. The default is 0.
nonlinearity : str, optional
    f, as a formula in rho = |u|^2 and in x, y and t, such as "rho/(1+rho)". The default is 0.
cubic : number, default 0
    G3. A positive one attracts, so the Gross-Pitaevskii equation has cubic=-g.
quintic : number, default 0
    G5.
kinetic : number, default 1
    D. Physicists often have 0.5.
budget : number, optional
    The most work for one result, in seconds of a usual core. The default is 100, and 10 for a diagnosis.
explain : bool, default False
    Whether to write each attempt to standard error."""

_SCHEME = """\
flux : str or tuple, default "alternating"
    "alternating", "central", "ldg", "ldg-mirror", "ipdg:B1", "ddg:ALPHA,B1", or the three numbers (alpha, B1, B2).
flux_h : str, default "mean"
    The h in the penalties of the flux: "mean" is (b - a)/N, and "max" is the widest cell.
mesh : str or array_like, default "uniform"
    "uniform", "perturbed:AMOUNT:SEED", "pattern:W1,W2,...", "nodes:FILE", or the nodes themselves.
quadrature : str, default "exact"
    The rule for the potential and the nonlinear terms: "exact", "gauss:Q" or "lobatto:Q", with Q such as 4 or k+1.
mass : str, default "exact"
    The mass matrix: "exact", or "lobatto" to lump it.
initial : str, default "corrected"
    How u_h at t = 0 is made: "corrected", "adapted", "paper", "star", "dagger", "l2", "gauss" or "lobatto".
integrator : str, default "exact"
    "exact" has no error in time. "rk3", "rk4" and "cn" take a step, as in "cn:dt=1/1000". `check` also takes "any"."""

_BASIS = """\
basis : str, default "legendre"
    What the coefficients multiply: "legendre", "orthonormal", "physical", "monomial", "gauss" or "lobatto"."""

_PARTS = {
    "equation": _EQUATION,
    "scheme": _SCHEME,
    "basis": _BASIS,
    "time": """\
time : number or str, default 1
    The end time T, such as 0.5 or "pi/2".""",
    "times": """\
time : number, str or array_like, optional
    The end time T, such as 0.5 or "pi/2", or an array of times. The default is 1.
times : array_like, optional
    Several times, as in `time`.
frames : int, optional
    So many evenly spaced times from 0 to T, with both ends.""",
    "layout": f"""\
{_BASIS}
reference_cell : str or tuple, default "-1,1"
    The interval on which the basis is defined.""",
    "measure": """\
measure : str or list of str, optional
    The errors to measure, such as "l2", "flux", "cell_avg" or "post". The default is all that apply.
norm : str, default "mean"
    "mean" gives root mean squares, and "integral" gives norms that are integrals over the domain.""",
    "arithmetic": """\
precision : str or int, default "auto"
    The arithmetic of your code: "f32", "f64" or a number of bits. "auto" goes by the numbers.""",
}


def documented(function: _Function) -> _Function:
    """Fills each `$name` of a docstring with the shared part of that name."""
    function.__doc__ = string.Template(inspect.cleandoc(function.__doc__ or "")).substitute(_PARTS)
    return function
