//! Whether a column counts along one side, or is a total in two or three dimensions.

use super::column::Column;
use super::evidence::{Certainty, Evidence};
use super::meshes::{Kind, MeshColumn, Reason};
use super::words::{Hint, key};

/// Counts of cells that grow by more than this could be totals in two dimensions, or by more than that in three.
const TOTAL_GROWTH: [f64; 2] = [3.3, 6.5];
/// No mesh is refined by more than this in three dimensions, so such counts are along one side.
const LARGEST_GROWTH: f64 = 9.5;

impl Evidence<'_> {
    /// In how many dimensions a column counts.
    pub fn dimension(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> (u32, Certainty) {
        if let Some(dimension) = self.hints.dimension {
            return (dimension, Certainty::Sure);
        }
        let column = &self.columns[mesh.at];
        let label = self.label(mesh.at);
        let counts = column.sorted();
        let growth = counts.windows(2).last().map_or(1.0, |pair| pair[1] / pair[0]);
        let by_growth = dimension_by_growth(growth);
        let by_rates = self.dimension_by_rates(mesh);
        let are_powers = are_squares_or_cubes(&counts);
        let is_total = matches!(column.hint, Some(Hint::Cells | Hint::Unknowns));
        let others = |reason: Reason| self.candidates.iter().filter(move |other| is_total && other.reason == reason);
        let has_bent_unknowns = others(Reason::NamedUnknowns).any(|other| is_bent(column, &self.columns[other.at]));
        let has_levels = others(Reason::NamedLevel).next().is_some();
        let is_stated_per_side = key(column.name) == "1/h" || self.hints.first_column.is_some() && !is_total;
        let grows_like_a_total = by_growth > 1 || are_powers || growth > 2.5 && growth.fract() != 0.0;
        let doubles = counts.windows(2).all(|pair| pair[1] == 2.0 * pair[0]);
        let (dimension, certainty) = match by_rates {
            // Some tools take rates for two dimensions unless told otherwise.
            Some(2..) if doubles => (1, Certainty::Guess),
            // Rates that also fit the unknowns as totals show that this column counts along one side.
            Some(1)
                if has_bent_unknowns
                    && !others(Reason::NamedUnknowns).any(|other| {
                        (2..=3).any(|dimension| self.confirms_column(other.at, dimension) == Some(true))
                    }) =>
            {
                (by_growth.max(2), Certainty::Guess)
            }
            Some(dimension) => (dimension, Certainty::Sure),
            None if is_stated_per_side => (1, Certainty::Sure),
            None if has_bent_unknowns => (by_growth.max(2), Certainty::Guess),
            None if has_levels && by_growth > 1 => (by_growth, Certainty::Guess),
            None if is_total && grows_like_a_total => (1, Certainty::Guess),
            None if are_powers && growth <= LARGEST_GROWTH => (1, Certainty::Guess),
            None if by_growth > 1 => (1, Certainty::AtLeast(by_growth)),
            None => (1, Certainty::Sure),
        };
        if certainty != Certainty::Sure {
            notes.push(format!("The table does not show whether {label} counts in 1D or is a total in 2D or 3D. It is read in {dimension}D; --dimension settles it."));
        } else if by_rates.is_none() && self.confirms_column(mesh.at, 1) == Some(false) {
            notes.push(format!("The printed rates are not those against {label} in any dimension; --dimension or --mesh-column changes the reading."));
        }
        (dimension, certainty)
    }

    /// The dimension in which the printed rates are those against some column of counts.
    fn dimension_by_rates(&self, mesh: MeshColumn) -> Option<u32> {
        let counts =
            self.candidates.iter().filter(|other| other.kind == Kind::Count && other.reason <= Reason::Numbers);
        let all = counts.chain([&mesh]);
        (1..=3).find(|&dimension| all.clone().any(|other| self.confirms_column(other.at, dimension) == Some(true)))
    }
}

fn dimension_by_growth(growth: f64) -> u32 {
    1 + TOTAL_GROWTH.iter().filter(|&&least| least < growth && growth <= LARGEST_GROWTH).count() as u32
}

fn are_squares_or_cubes(counts: &[f64]) -> bool {
    let is_power = |count: f64, power: i32| count.powf(1.0 / f64::from(power)).round().powi(power) == count;
    counts.len() > 2 && [2, 3].into_iter().any(|power| counts.iter().all(|&count| is_power(count, power)))
}

/// Whether the unknowns are no straight line in the cells, as they are in one dimension.
fn is_bent(cells: &Column, unknowns: &Column) -> bool {
    let points: Vec<(f64, f64)> =
        cells.figures().zip(unknowns.figures()).map(|(x, y)| (x.value, y.value)).take(3).collect();
    matches!(points[..], [a, b, c] if a.0 < b.0 && b.0 < c.0 && (b.1 - a.1) * (c.0 - b.0) != (c.1 - b.1) * (b.0 - a.0))
}
