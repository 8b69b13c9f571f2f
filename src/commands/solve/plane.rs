//! The values of u_h on a rectangle, and the map of its error.

use num_complex::Complex;
use rug::Rational;

use super::{Solve, basis_at};
use crate::digits::plan::Plan;
use crate::error::Result;
use crate::evolve::plane::{Part, PlaneSolution};
use crate::report::map;
use crate::scalar::{Real, Scoped, dot, log_size};
use crate::scheme::case::Case;

/// The map has about so many patches along each axis. Past that many cells, it shows only the first.
const PATCHES: u64 = 128;

impl Solve {
    /// u_h at these shares of each side of each cell, or without any, its coefficients.
    pub(super) fn in_plane(&self, solution: &PlaneSolution<Scoped>, shares: &[Rational]) -> Vec<Complex<Scoped>> {
        let all = solution.on_cells(Part::Discrete, self.cells, self.numbers_of_a_cell(shares));
        let count = all.nrows() / self.cells as usize;
        let corners =
            (0..self.cells as usize).flat_map(|i| (0..self.cells as usize).map(move |j| (i * count, j * count)));
        corners.flat_map(|corner| all.view(corner, (count, count)).transpose().as_slice().to_vec()).collect()
    }

    /// |u − u_h| over the rectangle.
    pub(super) fn error_map(&self) -> Result<String> {
        let plan = Plan::new(Case::new(&self.problem, self.degree, self.cells)?, 3)?;
        let (cells, grid) = (self.cells.min(PATCHES), &plan.case.grid);
        let per_cell = (PATCHES / cells) as usize;
        let decades = plan.once_in_plane(|solution| {
            let values = |series: Vec<Complex<Scoped>>| {
                (0..per_cell)
                    .map(|at| dot(&series, &basis_at(series.len() - 1, &(2 * at + 1, 2 * per_cell).into())))
                    .collect()
            };
            let error =
                solution.on_cells(Part::Exact, cells, values) - solution.on_cells(Part::Discrete, cells, values);
            Ok(error.map(|c| log_size(&c.norm_sqr().to_float()) / 2.0 / std::f64::consts::LN_10))
        })?;
        let widths = grid
            .widths
            .iter()
            .cycle()
            .take(cells as usize)
            .flat_map(|width| vec![width.clone() / per_cell as u32 / self.cells; per_cell]);
        let ends = widths.scan(Rational::new(), |end, width| {
            *end += width;
            Some(end.clone())
        });
        let shares: Vec<Rational> = std::iter::once(Rational::new()).chain(ends).collect();
        let edges =
            self.problem.domain.sides().map(|side| shares.iter().map(|share| side.point(share, 64).to_f64()).collect());
        let shown = if cells < self.cells { format!(", the first {cells} × {cells} cells") } else { String::new() };
        let title = format!("|u − uₕ|, k = {}, N = {}{shown}", self.degree, self.cells);
        map::render([&self.problem.describe(), "The error at the end time."], &title, &edges, &decades)
    }
}
