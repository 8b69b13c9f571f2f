//! Where the distance lies, for a file that nothing explains.

use crate::problem::Problem;
use crate::scalar::{estimate, readable};
use crate::verdict::agreement::Measurement;
use crate::verdict::submission::Submission;

/// Cells that hold this share of the squared distance hold the distance,
const MOST: f64 = 0.9;
/// if they are no more than this many, and a third of all at most.
const FEW_CELLS: usize = 4;
/// A stiff part this many times the size of u has blown up.
const BLOWN_UP: f64 = 5.0;

/// A method in time that is of any use errs by less than this share of u.
const SLIGHT: f64 = 0.05;

const ADVICE: &str = "Use uwdg rhs, which tests the scheme without its time steps";

const CUT_SHORT: &str = " The search for a cause was cut short; a larger --budget or a coarser mesh lets it go on.";

/// The rest of a sentence that starts with the file's name. The search for a cause may have been cut short.
pub(super) fn finding(submission: &Submission, found: &Measurement, was_cut: bool) -> String {
    let case = submission.case();
    let split = &found.split;
    if found.misfit > found.allowance.allowed() {
        return format!("has samples that are no polynomial of degree {} on each cell; check --degree", case.degree);
    }
    if has_blown_up(found) {
        let size = Some(split.stiff.sizes()[0] / split.reference).filter(|size| size.is_finite());
        let size = size.map_or("many".into(), |size| readable(&estimate(size), 2));
        return format!(
            "has blown up: its stiff modes are {size} times as large as u. Its time steps are too long for its method, or the method is unstable"
        );
    }
    let place = match few_cells(&found.squares_by_cell) {
        Some(cells) => format!(
            "lies in {}",
            cells.into_iter().map(|cell| submission.theirs.cell_name(cell)).collect::<Vec<_>>().join(" and ")
        ),
        None if split.in_smooth_modes > split.in_stiff_modes => {
            "is spread over the cells, and lies mostly in smooth modes".into()
        }
        None if found.unit.clone() * split.in_smooth_modes <= found.allowance.allowed() => {
            "lies in stiff modes, which have grown".into()
        }
        None => "is spread over the cells, and lies mostly in stiff modes, but the smooth ones differ too".into(),
    };
    let [tried, cut] = if was_cut { [" that were tried", CUT_SHORT] } else { [""; 2] };
    let defaults = flags_at_their_defaults(&case.problem);
    if !defaults.is_empty() && 2.0 * split.in_smooth_modes > split.reference {
        return format!(
            "is as far from the reference as u is large, so first check {defaults}, left at the default here. None of the common causes{tried} explains it.{cut} {ADVICE}. The distance {place}"
        );
    }
    let may_be_steps = !case.problem.integrator.states_a_step()
        && few_cells(&found.squares_by_cell).is_none()
        && split.in_smooth_modes < SLIGHT * split.reference;
    let steps =
        if may_be_steps { " Its time step may be too long, so see whether a shorter one comes nearer." } else { "" };
    format!("agrees with none of the common causes{tried}.{cut}{steps} {ADVICE}. The distance {place}")
}

pub(super) fn has_blown_up(found: &Measurement) -> bool {
    let stiff = found.split.stiff.sizes()[0];
    !stiff.is_finite() || stiff > BLOWN_UP * found.split.reference && stiff > found.split.in_smooth_modes
}

/// Those of `--data` and `-T` that the problem has left alone.
fn flags_at_their_defaults(problem: &Problem) -> String {
    let default = Problem::default();
    let flags = [
        ("--data", problem.data.is_none() && problem.waves == default.waves),
        ("-T", problem.end_time() == default.end_time()),
    ];
    flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0).collect::<Vec<_>>().join(" and ")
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
