//! The solver for one mesh, in a float type of the caller's choice.

use num_complex::Complex;

use rug::Float;

use super::stepping::fixed::InOneArithmetic;
use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::{Result, bail};
use crate::evolve::{Decomposition, EigenArithmetic, Method, evolve};
use crate::measure::{Measure, Quantity, sizes};
use crate::problem::waves::modulus;
use crate::problem::{Initial, Problem};
use crate::scalar::{Over, Real, estimate, largest, readable, turn, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::{Classes, Coefficients, as_modes, squares};
use crate::scheme::true_solution::{Snapshot, TrueSolution};
use crate::scheme::wave_ring::lumping_in_one_arithmetic;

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
    exact: TrueSolution<T>,
    /// For an equation that is not free.
    stepped: Option<Box<InOneArithmetic>>,
}

/// A piecewise polynomial on the mesh of a [`Solver`], at the problem's end time.
pub struct Solution<'a, T> {
    solver: &'a Solver<T>,
    function: Coefficients<T>,
}

impl<T: Real> Solver<T> {
    /// Sets up the mesh, the operator and the Legendre series of the waves.
    pub fn new(problem: &Problem, degree: usize, cells: u64) -> Result<Self> {
        Self::of(Case::new(problem, degree, cells)?)
    }

    pub(crate) fn of(case: Case) -> Result<Self> {
        let waves = case.data(T::bits())?.waves;
        let largest = largest(waves.values().map(modulus));
        // Every digit of the data must be in range.
        let last_digit = T::from_float(&(largest.clone() >> T::bits()));
        if !largest.is_zero() && (last_digit.is_zero() || !T::from_float(&largest).to_float().is_finite()) {
            let size = readable(&largest, 3);
            let bits = T::bits();
            bail!(
                Numerical,
                "an amplitude of {size} is outside the range of {bits}-bit floats; rescale it, or use --precision auto"
            );
        }
        let stepped = case.is_stepped().then(|| InOneArithmetic::new(&case, T::bits()).map(Box::new)).transpose()?;
        let snapshot =
            stepped.as_ref().map_or_else(|| Snapshot::of_free_waves(waves), |stepped| stepped.exact[1].clone());
        Ok(Self {
            exact: TrueSolution::new(&case, &snapshot, &lumping_in_one_arithmetic(&case.waves, &case.grid)),
            stepped,
        })
    }

    /// A projection of the exact solution at the end time. With T = 0 it is the initial data.
    pub fn project(&self, kind: Initial) -> Result<Solution<'_, T>> {
        self.exact.case.projection_exists(kind)?;
        self.finite(self.exact.project(kind)?)
    }

    /// u_h(T).
    pub fn solve(&self) -> Result<Solution<'_, T>> {
        self.exact.case.initial_exists()?;
        self.solve_by(&Method::of(&self.exact.case)?)
    }

    pub(crate) fn solve_by(&self, method: &Method) -> Result<Solution<'_, T>> {
        let case = &self.exact.case;
        if let Some(stepped) = &self.stepped {
            let start = TrueSolution::new(case, &stepped.exact[0], &estimate(0)).project(case.problem.initial)?;
            // Eigenvalues that need MPFR get the width of the type.
            return self.finite(with_bits(T::bits(), || stepped.evolve(case, method, start))?);
        }
        if method.decomposes() {
            EigenArithmetic::Working.admits(case, T::bits())?;
        }
        self.finite(evolve(&self.exact, method, Decomposition::PLAIN)?.function)
    }

    fn finite(&self, function: Coefficients<T>) -> Result<Solution<'_, T>> {
        let function = function.expanded();
        if !function.blocks.values().flatten().all(|c| c.re.to_float().is_finite() && c.im.to_float().is_finite()) {
            bail!(Numerical, "the solution overflows {}-bit floats; use more precision", T::bits());
        }
        Ok(Solution { solver: self, function })
    }
}

impl<T: Real> Solution<'_, T> {
    /// One error against the exact solution. `None` means an empty set of special points.
    pub fn error(&self, measure: Measure) -> Result<Option<T>> {
        measure.exists(self.case())?;
        let Some(size) = self.sizes(&[Quantity::Error(measure)])?.remove(0) else { return Ok(None) };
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
        T::from_float(
            &self
                .function
                .blocks
                .values()
                .fold(Float::new(T::bits()), |sum, block| sum + squares(self.case(), block))
                .sqrt(),
        )
    }

    /// The coefficients of L_0, …, L_k on a cell, counted from 0 and taken periodically. In two dimensions both cells and
    /// modes are counted along y first.
    pub fn coefficients(&self, cell: u64) -> Vec<Complex<T>> {
        let grid = &self.case().grid;
        let modes = self.case().degree + 1;
        let cells = if self.function.dimension() == 1 { [cell, 0] } else { [cell / grid.cells(), cell] }
            .map(|j| j % grid.cells());
        let period = grid.widths.len() as u64;
        let on_cell = |(classes, block): (&Classes, &Matrix<T>)| {
            let turns: rug::Integer =
                (0..2).map(|axis| rug::Integer::from(classes[axis]) * (cells[axis] / period)).sum();
            let [row, column] = cells.map(|j| (j % period) as usize * modes);
            block.view((row, column), (modes, modes.min(block.ncols()))).transpose()
                * turn::<T>((turns % grid.repeats, grid.repeats).into())
        };
        self.function
            .blocks
            .iter()
            .map(on_cell)
            .reduce(|sum, part| sum + part)
            .map_or(Vec::new(), |sum| sum.data.into())
    }

    /// The scheme's second derivative of this function: for the free equation, the scheme is uₜ = i · this.
    pub fn second_derivative(&self) -> Self {
        let u = &self.solver.exact;
        let dimension = self.function.dimension();
        let along = |axis: usize, classes: &Classes, block: &Matrix<T>| {
            let waves = &u.axes[u.place_of(axis)];
            let ring = waves.on_ring(classes[axis])[0].ring();
            let unit = T::from_float(&waves.case.rate_unit(T::bits()));
            let image = |line: &[Complex<T>]| {
                ring.second_derivative(&as_modes(line, &u.case.grid)).map(|c| c.scaled(&unit)).data.into()
            };
            along_each_axis(block, dimension, |other, line| if other == axis { image(line) } else { line.to_vec() })
        };
        let sum = |(classes, block): (&Classes, _)| {
            (*classes, (1..dimension).fold(along(0, classes, block), |sum, axis| sum + along(axis, classes, block)))
        };
        Self { solver: self.solver, function: Coefficients::new(dimension, self.function.blocks.iter().map(sum)) }
    }

    fn case(&self) -> &Case {
        &self.solver.exact.case
    }

    pub(crate) fn sizes(&self, quantities: &[Quantity]) -> Result<Vec<Option<Float>>> {
        sizes(&self.solver.exact, &self.function, quantities, T::bits())
    }
}
