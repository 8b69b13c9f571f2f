//! The picture of superconvergence: the error along x.

use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use super::{Solve, at_shares};
use crate::algebra::legendre;
use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::error::{Error, Result};
use crate::limits;
use crate::measure::{Errors, Measure, Quantity, Sketch};
use crate::report::map;
use crate::report::plot::{self, Axis, Curve, Panel, Point};
use crate::scalar::{Real, dot, log_size};
use crate::scheme::case::Case;
use crate::scheme::special_points::SpecialPoints;

/// More cells than this would blur, so only those around the peak of |u| are drawn.
const MOST_CELLS: u64 = 64;
/// The points drawn in each cell, for each mode of its error.
const POINTS_PER_MODE: usize = 12;
/// Where an error passes through zero, it is drawn down to this share of its largest value.
const DEPTH: f64 = 1e-9;

impl Solve {
    /// |u − u_h| along x as SVG, with the special points marked, and on a uniform mesh |u − u*|. It shows
    /// the 64 cells where u is largest, from a single run with the bits of three confirmed digits. In two dimensions it is a map of
    /// |u − u_h| over the rectangle.
    ///
    /// ```
    /// let svg = uwdg::Solve::new(uwdg::Problem::default(), 3, 40).plot()?;
    /// assert!(svg.starts_with("<svg") && svg.contains("special points"));
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn plot(&self) -> Result<String> {
        match self.problem.sides()[..] {
            [_] => self.error_along_x(),
            _ => self.error_map(),
        }
    }

    /// |u − u_h| over the rectangle.
    fn error_map(&self) -> Result<String> {
        let plan = Plan::new(Case::new(&self.problem, self.degree, self.cells)?, Goal::errors(3))?;
        let cells = self.cells.min(map::PATCHES);
        let grid = &plan.case.grid;
        let per_cell = map::PATCHES / cells;
        let periods = 0..cells.div_ceil(grid.widths.len() as u64);
        let shares: Vec<Rational> = (0..per_cell).map(|at| (2 * at + 1, 2 * per_cell).into()).collect();
        let decades = plan.once(|run| {
            let exact = run.exact.mapped(&mut |_, waves| {
                Ok(waves.iter().map(|wave| at_shares(&wave.exact.function.modes, &shares)).collect())
            })?;
            let discrete = run.solution.mapped(grid, &|_, series| at_shares(&series, &shares));
            let error = exact.on_periods(grid, periods.clone()) - discrete.on_periods(grid, periods.clone());
            let shown = (cells * per_cell) as usize;
            Ok(error
                .view((0, 0), (shown, shown))
                .map(|c| log_size(&c.norm_sqr().to_float()) / 2.0 / std::f64::consts::LN_10))
        })?;
        let edges =
            self.problem.domain.sides().map(|side| {
                grid.parts_of_cells(cells, per_cell).map(|share| side.point(&share, 64).to_f64()).collect()
            });
        let shown = if cells < self.cells { format!(", the first {cells} × {cells} cells") } else { String::new() };
        let title = format!("|u − uₕ|, k = {}, N = {}{shown}", self.degree, self.cells);
        map::render([&self.problem.describe(), "The error at the end time."], &title, &edges, &decades)
    }

    fn error_along_x(&self) -> Result<String> {
        let shown = if self.cells > MOST_CELLS { format!(", {MOST_CELLS} of the cells") } else { String::new() };
        let title = format!("k = {}, N = {}{shown}", self.degree, self.cells);
        let panel =
            Panel { title, axes: [Axis::Linear("x"), Axis::Logarithmic("error")], curves: self.error_curves()? };
        plot::render([&self.problem.describe(), "The error along x at the end time."], &[panel])
    }

    /// |u − u_h|, the same at the special points, and on a uniform mesh |u − u*|.
    pub(super) fn error_curves(&self) -> Result<Vec<Curve>> {
        let plan = Plan::new(Case::new(&self.problem, self.degree, self.cells)?.for_errors(), Goal::errors(3))?;
        let case = &plan.case;
        plan.once(|run| {
            let rings = &run.exact.axes[0].waves;
            let solution = run.solution.parts(&case.grid);
            let classes: Vec<u64> = rings.iter().map(|ring| ring.class).collect();
            let of_u = Vec::from_iter(rings.iter().map(|ring| ring.exact.function.modes.clone()));
            let first = first_cell(case.grid.cells(), &Sketch::new(&case.grid, &classes, &of_u));
            let profile = |measure| {
                let functions = Errors { case, rings, solution: &solution }.functions(Quantity::Error(measure))?;
                Ok::<_, Error>(Profile::new(case, first, &Sketch::new(&case.grid, &classes, &functions)))
            };
            let special = |cell: u64| {
                let of_cell = |points: &SpecialPoints| {
                    points.sets[points.set_of_cell[(first + cell) as usize % points.set_of_cell.len()]][0]
                        .values::<f64>()
                };
                case.special_points().map_or(Vec::new(), of_cell)
            };
            let before = profile(Measure::L2)?;
            let marks = (0..before.cells()).flat_map(|cell| special(cell).into_iter().map(move |xi| (cell, xi)));
            let mut curves = vec![
                Curve { label: "|u − uₕ|".into(), lines: before.lines(0, special), ..Curve::default() },
                Curve {
                    label: "|u − uₕ| at the special points".into(),
                    marks: marks.filter_map(|(cell, xi)| before.point(cell, xi, 0)).collect(),
                    ..Curve::default()
                },
            ];
            if Measure::Post.exists(case).is_ok() {
                let lines = profile(Measure::Post)?.lines(self.degree as i64 + 1, |_| Vec::new());
                curves.push(Curve { label: "|u − u*|, after post-processing".into(), lines, ..Curve::default() });
            }
            Ok(curves)
        })
    }
}

/// The first cell that is drawn. It is that of the mesh, unless u is much larger elsewhere.
fn first_cell(cells: u64, u: &Sketch) -> u64 {
    const MOST_PROBES: u64 = 2048;
    let size = |cell: u64| u.series(cell)[0].norm();
    let probes = (0..cells).step_by(cells.div_ceil(MOST_PROBES) as usize);
    let peak = probes.max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
    let is_elsewhere = size(peak) > 2.0 * size(MOST_CELLS.min(cells) / 2);
    if is_elsewhere { peak.saturating_sub(MOST_CELLS / 2).min(cells.saturating_sub(MOST_CELLS)) } else { 0 }
}

/// One error on the cells that are drawn.
struct Profile<'a> {
    case: &'a Case,
    /// The series on each piece, counted from `-REACH`.
    pieces: Vec<Vec<Complex<f64>>>,
    nodes: Vec<f64>,
    /// log₁₀ of the unit of the series.
    decades: f64,
}

/// The pieces of u* lie at most this many cells to the right of their own.
const REACH: i64 = limits::DEGREE as i64;

impl<'a> Profile<'a> {
    fn new(case: &'a Case, first: u64, sketch: &Sketch) -> Self {
        let count = case.grid.cells();
        let cells = count.min(MOST_CELLS);
        let piece = |piece: i64| sketch.series((first as i64 + piece).rem_euclid(count as i64) as u64);
        let pieces = (-REACH..cells as i64).map(piece).collect();
        let nodes = case.grid.nodes();
        let node = |cell: u64| {
            let within = (first + cell) % case.grid.widths.len() as u64;
            let share = (nodes[within as usize].clone() + (first + cell - within)) / count;
            case.problem.domain.point(&share, 64).to_f64()
        };
        Self {
            case,
            pieces,
            nodes: (0..=cells).map(node).collect(),
            decades: f64::from(sketch.exponent) * std::f64::consts::LOG10_2,
        }
    }

    fn cells(&self) -> u64 {
        self.nodes.len() as u64 - 1
    }

    /// (x, log₁₀ error) at ξ in a cell, for pieces that lie `halves`/2 cells to the right of their own.
    fn point(&self, cell: u64, xi: f64, halves: i64) -> Option<Point> {
        let (piece, within) = match (cell as i64 - halves / 2, halves % 2) {
            (piece, 0) => (piece, xi),
            (piece, _) if xi < 0.0 => (piece - 1, xi + 1.0),
            (piece, _) => (piece, xi - 1.0),
        };
        let series = &self.pieces[(piece + REACH) as usize];
        let size = dot(series, &legendre::values(series.len() - 1, &within)).norm();
        let (left, right) = (self.nodes[cell as usize], self.nodes[cell as usize + 1]);
        let is_zero = series.iter().all(Complex::is_zero);
        (!is_zero).then(|| (left + (right - left) * (xi + 1.0) / 2.0, size.max(DEPTH).log10() + self.decades))
    }

    /// A line for each cell, which also passes through the given points of it.
    fn lines(&self, halves: i64, through: impl Fn(u64) -> Vec<f64>) -> Vec<Vec<Point>> {
        let intervals = POINTS_PER_MODE * (self.case.degree + 2);
        let line = |cell: u64| {
            let mut points: Vec<f64> =
                (0..=intervals).map(|i| 2.0 * i as f64 / intervals as f64 - 1.0).chain(through(cell)).collect();
            points.sort_by(f64::total_cmp);
            points.into_iter().filter_map(|xi| self.point(cell, xi, halves)).collect()
        };
        (0..self.cells()).map(line).collect()
    }
}
