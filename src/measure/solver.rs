//! The solver for one mesh, in a float type of the caller's choice.

use num_complex::Complex;

use super::errors::Errors;
use super::names::Measure;
use super::quantity::Quantity;
use crate::error::{Result, bail};
use crate::evolve::stepped::{InOneArithmetic, projected};
use crate::evolve::{Decomposition, EigenArithmetic, Method};
use crate::problem::waves::modulus;
use crate::problem::{Initial, Problem};
use crate::scalar::{Over, Real, largest, readable, with_bits};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::{WaveRing, unrolled};

/// One problem at one degree on one mesh, with all arithmetic in `T`.
///
/// Its results carry the round-off of `T`, unmarked. For digits that are confirmed, run a
/// [`Study`](crate::Study).
///
/// ```
/// use uwdg::{Measure, Mp, Problem, Solver};
///
/// let solver = Solver::<Mp<256>>::new(&Problem::default(), 4, 160)?;
/// let error = solver.solve()?.error(Measure::Flux)?.expect("interfaces are never an empty set");
/// assert_eq!(format!("{error:.6e}"), "2.05249e-14");
/// # Ok::<(), uwdg::Error>(())
/// ```
pub struct Solver<T> {
    case: Case,
    rings: Vec<WaveRing<T>>,
    /// For an equation that is not free.
    stepped: Option<Box<InOneArithmetic>>,
}

/// A piecewise polynomial on the mesh of a [`Solver`], at the problem's end time.
pub struct Solution<'a, T> {
    solver: &'a Solver<T>,
    parts: Vec<Modes<Complex<T>>>,
}

impl<T: Real> Solver<T> {
    /// Sets up the mesh, the operator and the Legendre series of the waves.
    pub fn new(problem: &Problem, degree: usize, cells: u64) -> Result<Self> {
        Self::of(Case::new(problem, degree, cells)?)
    }

    pub(crate) fn of(case: Case) -> Result<Self> {
        let waves = case.data(T::bits())?.waves;
        let largest = largest(waves.iter().map(|(_, amplitude)| modulus(amplitude)));
        // Every digit of the data must be in range.
        let last_digit = T::from_float(&(largest.clone() >> T::bits()));
        if !largest.is_zero() && (last_digit.is_zero() || !T::from_float(&largest).to_float().is_finite()) {
            let (size, bits) = (readable(&largest, 3), T::bits());
            bail!(
                Numerical,
                "an amplitude of {size} is outside the range of {bits}-bit floats; rescale it, or use --precision auto"
            );
        }
        if case.problem.equation.is_free() {
            return Ok(Self { rings: WaveRing::in_one_arithmetic(&case, &waves), case, stepped: None });
        }
        let stepped = Box::new(InOneArithmetic::new(&case, T::bits())?);
        Ok(Self { rings: stepped.exact[1].rings(&case), case, stepped: Some(stepped) })
    }

    /// A projection of the exact solution at the end time. With T = 0 it is the initial data.
    pub fn project(&self, kind: Initial) -> Result<Solution<'_, T>> {
        self.case.projection_exists(kind)?;
        self.each_ring(|ring| ring.projections.project(&ring.exact, kind))
    }

    /// u_h(T).
    pub fn solve(&self) -> Result<Solution<'_, T>> {
        self.case.initial_exists()?;
        self.solve_by(&Method::of(&self.case)?)
    }

    pub(crate) fn solve_by(&self, method: &Method) -> Result<Solution<'_, T>> {
        if let Some(stepped) = &self.stepped {
            let start = projected(&stepped.exact[0].rings(&self.case), self.case.problem.initial)?;
            // Eigenvalues that need MPFR get the width of the type.
            return self.finite(with_bits(T::bits(), || stepped.evolve(method, start))?);
        }
        if method.decomposes() {
            EigenArithmetic::Working.admits(&self.case, T::bits())?;
        }
        self.each_ring(|ring| Ok(method.evolve(&self.case, ring, Decomposition::PLAIN)?.modes))
    }

    fn each_ring(&self, part: impl Fn(&WaveRing<T>) -> Result<Modes<Complex<T>>>) -> Result<Solution<'_, T>> {
        self.finite(self.rings.iter().map(part).collect::<Result<_>>()?)
    }

    fn finite(&self, parts: Vec<Modes<Complex<T>>>) -> Result<Solution<'_, T>> {
        if !parts.iter().flatten().all(|c| c.re.to_float().is_finite() && c.im.to_float().is_finite()) {
            bail!(Numerical, "the solution overflows {}-bit floats; use more precision", T::bits());
        }
        Ok(Solution { solver: self, parts })
    }
}

impl<T: Real> Solution<'_, T> {
    /// One error against the exact solution. `None` means an empty set of special points.
    pub fn error(&self, measure: Measure) -> Result<Option<T>> {
        measure.exists(&self.solver.case)?;
        let Some(size) = self.errors().size(Quantity::Error(measure))? else { return Ok(None) };
        let error = T::from_float(&size);
        if !error.to_float().is_finite() || error.is_zero() != size.is_zero() {
            bail!(
                Numerical,
                "the error {} is outside the range of {}-bit floats; use a wider type",
                readable(&size, 3),
                T::bits()
            );
        }
        Ok(Some(error))
    }

    /// The L² norm, divided by √(b − a).
    pub fn norm(&self) -> T {
        T::from_float(&self.errors().norm())
    }

    /// The coefficients of L_0, …, L_k on a cell, counted from 0 and taken periodically.
    pub fn coefficients(&self, cell: u64) -> Vec<Complex<T>> {
        unrolled(&self.solver.case.grid, self.solver.rings.iter().map(|ring| ring.class), &self.parts, cell)
    }

    /// The scheme's second derivative of this function: for the free equation, the scheme is uₜ = i · this.
    pub fn second_derivative(&self) -> Self {
        let per_area = T::from_float(&self.solver.case.mesh_size(T::bits()).square().recip());
        let apply =
            |(waves, part): (&WaveRing<T>, _)| waves.ring().second_derivative(part).map(|c| c.scaled(&per_area));
        Self { solver: self.solver, parts: self.solver.rings.iter().zip(&self.parts).map(apply).collect() }
    }

    pub(crate) fn errors(&self) -> Errors<'_, T> {
        Errors { case: &self.solver.case, rings: &self.solver.rings, solution: &self.parts }
    }
}
