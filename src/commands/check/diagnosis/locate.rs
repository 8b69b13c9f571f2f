//! Where the distance lies, for a file that nothing explains.

use super::model::{Data, Function, OnRings, Scheme};
use crate::algebra::legendre::mean_square;
use crate::commands::check::job::{Found, Job};
use crate::scalar::{converted, largest_exponent};
use crate::scheme::case::Case;
use crate::scheme::ring::{from_series, series};

/// Cells that hold this share of the squared distance hold the distance,
const MOST: f64 = 0.9;
/// if they are no more than this many, and a third of all at most.
const FEW_CELLS: usize = 4;
/// A mode is smooth if it turns no more than this many times as fast as the shortest wave.
const SMOOTH: f64 = 2.0;

/// The rest of a sentence that starts with the file's name.
pub(super) fn finding(job: &Job, found: &Found) -> String {
    if job.foreign.misfit > found.allowance.allowed() {
        return format!(
            "has samples that are no polynomial of degree {} on each cell; check --degree",
            job.plan.case.degree
        );
    }
    let difference = job.plan.once(|run| {
        let all: Vec<_> = job.differences(run).collect();
        let shift = largest_exponent(all.iter().flatten());
        Ok(from_series(all.len(), |j| all[j].iter().map(|c| converted(c, -shift)).collect()))
    });
    let place = difference
        .ok()
        .and_then(|difference| in_cells(job, &difference).or_else(|| in_modes(&job.plan.case, &difference)));
    format!("agrees with none of the common causes; its distance {}", place.unwrap_or("could not be placed".into()))
}

/// The fewest cells that hold most of the sum of `squares`, if they are few.
fn few_cells(squares: &[f64]) -> Option<Vec<usize>> {
    let mut cells: Vec<usize> = (0..squares.len()).collect();
    cells.sort_by(|&a, &b| squares[b].total_cmp(&squares[a]));
    let holds_most =
        |&count: &usize| cells[..count].iter().map(|&j| squares[j]).sum::<f64>() >= MOST * squares.iter().sum::<f64>();
    cells.truncate((1..=FEW_CELLS.min(squares.len() / 3)).find(holds_most)?);
    cells.sort_unstable();
    Some(cells)
}

fn in_cells(job: &Job, difference: &Function) -> Option<String> {
    let widths = job.plan.case.grid.widths.iter().cycle();
    let cells = few_cells(
        &(0..difference.ncols())
            .zip(widths)
            .map(|(j, width)| mean_square(series(difference, j)) * width.to_f64())
            .collect::<Vec<_>>(),
    )?;
    let name = |&j: &usize| match &job.foreign.labels[j] {
        (Some(number), line) => format!("cell {number} (line {line})"),
        (None, line) => format!("cell {j} (counted from 0; line {line})"),
    };
    Some(format!("lies in {}", cells.iter().map(name).collect::<Vec<_>>().join(" and ")))
}

fn in_modes(case: &Case, difference: &Function) -> Option<String> {
    let data = Data::of(case).ok()?;
    let (scheme, difference) =
        (Scheme::new(case.clone(), &data, true).ok()?, OnRings::new(difference, &case.grid, &data.classes));
    let coordinates = scheme.coordinates(&difference);
    let spectrum = scheme.spectrum(&coordinates, &coordinates, &difference);
    let fastest = SMOOTH * (case.largest_phase_step() / case.mesh_size(64)).square().to_f64();
    let square = |is_smooth: bool| {
        spectrum
            .modes
            .iter()
            .filter(|mode| (mode.eigenvalue.abs() <= fastest) == is_smooth)
            .map(|mode| mode.start.powi(2))
            .sum::<f64>()
    };
    let parts = [
        (square(true), "smooth modes, as an error in phase or amplitude does"),
        (square(false), "stiff modes, as an error in the initial data or the flux does"),
        (spectrum.outside, "waves that the data does not have, as noise or an instability does"),
    ];
    let largest = parts.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!("is spread over the cells, and lies mostly in {}", largest.1))
}

#[cfg(test)]
mod tests {

    #[test]
    fn few_cells_must_hold_nine_tenths() {
        let with = |first: f64, second: f64, count: usize| {
            super::few_cells(&[vec![second, 1.0, first], vec![0.0; count - 3]].concat())
        };
        assert_eq!(
            [with(18.1, 1.0, 6), with(17.9, 1.1, 6), with(17.9, 1.1, 5)],
            [Some(vec![2]), Some(vec![0, 2]), None]
        );
    }
}
