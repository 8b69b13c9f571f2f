//! u_h(T) with confirmed digits, for another code to start from or to compare with.

mod report;

use num_complex::Complex;
use rug::{Float, Rational};

use crate::algebra::legendre;
use crate::digits::confirm::{Plan, Run};
use crate::digits::judge::Reading;
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::limits;
use crate::measure::{Measure, Quantity, unrolled};
use crate::problem::Problem;
use crate::scalar::{Field, Number, Real, Scoped, dot};
use crate::scheme::case::{Case, check_degree};

/// The settings for writing u_h(T). With T = 0 it is the discrete initial data.
///
/// ```
/// use uwdg::{Problem, Solve};
///
/// let file = Solve::new(Problem::default(), 2, 10).run()?.to_string();
/// assert!(file.starts_with("# uwdg solution, format 1\n"));
/// assert_eq!(file.lines().filter(|line| !line.starts_with('#')).count(), 1 + 10 * 3);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solve {
    /// The equation's data and the scheme.
    pub problem: Problem,
    /// k.
    pub degree: usize,
    /// N.
    pub cells: u64,
    /// This many values in each cell, at the midpoints of its equal parts. `None` gives the
    /// coefficients of the Legendre polynomials.
    pub samples: Option<usize>,
    /// Significant digits. The default, 17, gives the nearest `f64` or its neighbour.
    pub digits: usize,
}

/// u_h(T), cell by cell. It prints as the solution file of `docs/solution-files.md`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The settings that gave it.
    pub settings: Solve,
    /// The N + 1 nodes.
    pub nodes: Vec<Number>,
    /// Where the samples are, cell by cell. Empty for coefficients.
    pub points: Vec<Number>,
    /// The real and imaginary parts of the coefficients or samples, cell by cell.
    pub values: Vec<[Value; 2]>,
}

impl Solve {
    /// Legendre coefficients to 17 digits.
    pub fn new(problem: Problem, degree: usize, cells: u64) -> Self {
        Self { problem, degree, cells, samples: None, digits: 17 }
    }

    /// Computes the solution. It fails rather than return a digit that is not confirmed.
    pub fn run(&self) -> Result<Solved> {
        check_degree(self.degree)?;
        let per_cell = self.samples.unwrap_or(self.degree + 1);
        if per_cell == 0 {
            bail!(Invalid, "at least 1 sample in each cell is needed, not 0");
        }
        if self.cells.saturating_mul(per_cell as u64) > limits::SOLUTION_ROWS {
            bail!(
                Limit,
                "{} cells of {per_cell} values are past the limit of {} rows; take fewer",
                self.cells,
                limits::SOLUTION_ROWS
            );
        }
        let plan = Plan::new(Case::new(&self.problem, self.degree, self.cells)?, self.digits)?;
        // Where the samples are, as shares of a cell.
        let shares: Vec<Rational> =
            (0..self.samples.unwrap_or(0)).map(|i| Rational::from((2 * i + 1, 2 * per_cell))).collect();
        let values = plan.confirm(|run: &Run| {
            let basis = |share: &Rational| {
                legendre::values(self.degree, &Scoped::from_rational(&(share.clone() * 2u32 - 1u32)))
            };
            let bases: Vec<_> = shares.iter().map(basis).collect();
            let cell = |cell| {
                let series = unrolled(&plan.case, &run.rings, &run.parts, cell);
                if bases.is_empty() { series } else { bases.iter().map(|basis| dot(&series, basis)).collect() }
            };
            let reading = |part: Scoped| Some(Reading { value: part.to_float(), like: Quantity::Error(Measure::L2) });
            Ok((0..self.cells).flat_map(cell).flat_map(|c: Complex<Scoped>| [c.re, c.im]).map(reading).collect())
        })?;
        if !values
            .iter()
            .all(|value| *value == Value::Zero || value.number().is_some_and(|n| n.digits() == self.digits))
        {
            bail!(Limit, "{} digits could not be confirmed within the limits; ask for fewer", self.digits);
        }
        let nodes = plan.case.grid.unrolled().nodes();
        let place = |x: Rational| self.position(x / self.cells);
        let points = nodes
            .windows(2)
            .flat_map(|pair| shares.iter().map(|share| (pair[1].clone() - &pair[0]) * share + &pair[0]));
        Ok(Solved {
            settings: self.clone(),
            points: points.map(place).collect(),
            nodes: nodes.into_iter().map(place).collect(),
            values: values.as_chunks().0.to_vec(),
        })
    }

    /// The point at this share of the domain. It has at least 17 digits, so that cells stay apart.
    fn position(&self, share: Rational) -> Number {
        let digits = self.digits.max(17);
        let x: Float = self.problem.domain.point(&share, 4 * digits as u32 + 64);
        Number::exact(x, digits)
    }
}
