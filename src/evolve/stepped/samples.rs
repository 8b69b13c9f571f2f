//! Functions on a mesh that repeats, by their parts on rings or by their values on sample cells.
//!
//! The Legendre coefficients of a cell are a smooth function of its position. So M evenly spaced periods of the
//! mesh stand for all of them, and a Fourier transform over those gives the parts on M rings. If the waves
//! have no more than M classes, the samples are the mesh itself. The carrier's phase is left out of the samples,
//! which changes nothing, as F(exp(iφ)u) = exp(iφ)F(u).
//!
//! Either way a function is a matrix with a row for each mode, and a column for each cell of each of M periods.

use num_complex::Complex;

use rug::Float;

use super::lattice::{indices, place};
use super::model::{Model, Resolution};
use crate::algebra::fourier::Transform;
use crate::algebra::gauss::GaussRule;
use crate::error::{Result, bail};
use crate::scalar::{Real, Scoped, converted, estimate, largest, with_bits};
use crate::scheme::ring::Modes;
use crate::scheme::solution::{Coefficients, as_column};
use crate::scheme::wave_ring::centres;

/// Gauss's rule for V may double its points up to this many.
const MOST_POINTS: usize = 1024;

pub(super) type Function<T> = Modes<Complex<T>>;

/// The rings of a run, and its sample cells.
pub(super) struct Samples<T> {
    pub classes: Vec<u64>,
    /// The cells of one period.
    pub period: usize,
    pub transform: Transform<T>,
    /// The Legendre series of V on the sample cells.
    pub potential: Option<Function<T>>,
}

impl<T: Real> Samples<T> {
    pub fn new(model: &Model, resolution: &Resolution) -> Result<Self> {
        let grid = &model.case.grid;
        let classes = model.lattice.classes(resolution.waves, grid.repeats);
        let series = || with_bits(resolution.bits, || potential_series(model, classes.len(), resolution));
        let potential = model.potential.as_ref().map(|_| series()).transpose()?;
        let potential = potential.map(|series| series.map(|c| converted(&c, 0)));
        Ok(Self { period: grid.widths.len(), transform: Transform::new(classes.len()), classes, potential })
    }

    pub fn columns(&self) -> usize {
        self.classes.len() * self.period
    }

    pub fn on_cells(&mut self, mut on_rings: Function<T>) -> Function<T> {
        self.transform.synthesize(on_rings.as_mut_slice());
        on_rings
    }

    pub fn on_rings(&mut self, mut on_cells: Function<T>) -> Function<T> {
        self.transform.analyze(on_cells.as_mut_slice());
        on_cells
    }

    /// A function on the rings as a solution.
    pub fn coefficients<U: Real>(&self, on_rings: &Function<T>) -> Coefficients<U> {
        let part = |ring: usize| as_column(on_rings.columns(ring * self.period, self.period).map(|c| converted(&c, 0)));
        Coefficients::new(1, self.classes.iter().enumerate().map(|(ring, &class)| ([class, 0], part(ring))))
    }

    /// The parts of a solution on the rings, side by side.
    pub fn joined<U: Real>(&self, function: &Coefficients<U>) -> Function<T> {
        let entries: Vec<_> =
            self.classes.iter().flat_map(|&class| &function.blocks[&[class, 0]]).map(|c| converted(c, 0)).collect();
        Function::from_vec(entries.len() / self.columns(), self.columns(), entries)
    }

    /// Σ aⱼ · `table[j]` on the rings, where the table has a function on one period for each wave of a series.
    pub fn sum_of_waves(&self, table: &[Function<T>], amplitudes: &[Complex<T>]) -> Function<T> {
        let (mut sum, size) = (Function::zeros(table[0].nrows(), self.columns()), table[0].len());
        for ((index, wave), amplitude) in indices(table.len()).zip(table).zip(amplitudes) {
            let ring = &mut sum.as_mut_slice()[place(index, self.classes.len()) * size..][..size];
            ring.iter_mut().zip(wave.as_slice()).for_each(|(total, c)| *total += c * amplitude);
        }
        sum
    }
}

/// V on the cells of so many sample periods. In many bits, each mode keeps its own relative accuracy however
/// small the cell is. The points of the rule double until the series has died away within them.
fn potential_series(model: &Model, periods: usize, resolution: &Resolution) -> Result<Function<Scoped>> {
    let (grid, bits) = (&model.case.grid, resolution.bits);
    let terms = resolution.terms.max(2 * model.case.degree + 1);
    let accuracy = resolution.cell_width.bits(bits).min(bits / 2) / 2;
    let size = estimate(model.potential.as_ref().map_or(0.0, |potential| potential.size));
    let mut count = terms + 2;
    'rules: while count <= MOST_POINTS {
        let (rule, mut series) =
            (GaussRule::<Scoped>::new(count, count), Function::zeros(terms, periods * grid.widths.len()));
        for (cell, (centre, width)) in centres(grid).iter().zip(&grid.widths).enumerate() {
            let samples_at = |xi: &Scoped| {
                let share: Float = xi.to_float() * width / 2u32 / grid.cells() + centre;
                model.potential_samples(&share, periods, bits).collect::<Vec<_>>()
            };
            let by_point: Vec<Vec<Float>> = rule.points.iter().map(samples_at).collect();
            for sample in 0..periods {
                let values: Vec<Complex<Scoped>> =
                    by_point.iter().map(|v| Scoped::from_float(&v[sample]).into()).collect();
                let all: Vec<_> = rule.series(&values).collect();
                // What aliases into the modes that are kept is about the square of what is left at the end.
                if largest(all[count - 2..].iter().map(|c| c.re.to_float().abs())) > size.clone() >> accuracy {
                    count *= 2;
                    continue 'rules;
                }
                series
                    .column_mut(sample * grid.widths.len() + cell)
                    .iter_mut()
                    .zip(all)
                    .for_each(|(kept, c)| *kept = c);
            }
        }
        return Ok(series);
    }
    bail!(Limit, "the potential is not smooth on the cells at N = {}; take more cells, or a smoother one", grid.cells())
}
