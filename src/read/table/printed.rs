//! Columns of rates that the table prints. They hold no errors, and they are a checksum: they tell the
//! dimension of a count, or the ratio of meshes that are not given.

use super::column::Column;
use super::words::Hint;

/// So many rows, and so many columns on each side, are compared.
const SAMPLE: usize = 200;
const REACH: usize = 16;
/// A printed rate may be this far from the true one, besides what rounding explains, or this share of it.
const TOLERANCE: f64 = 0.06;
const RELATIVE_TOLERANCE: f64 = 0.02;
/// Errors that change by less than this, as a logarithm, say nothing of their rate.
const LEAST_CHANGE: f64 = 0.1;
/// No rate is larger, and a plain ratio seldom is.
const LARGEST_RATE: f64 = 100.0;
/// The ratios by which meshes are refined, the likeliest first.
pub(super) const RATIOS: [f64; 6] = [2.0, 4.0, 3.0, std::f64::consts::SQRT_2, 1.5, 10.0];

/// ln(h₁/h₂) from a row to the next, given the later row.
pub(super) type Refinement<'a> = &'a dyn Fn(usize) -> Option<f64>;

/// A column of rates, and the column of errors that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Printed {
    pub rates: usize,
    pub errors: usize,
    /// 1 if each rate stands in the row of the coarser mesh.
    lead: usize,
}

impl Printed {
    /// A column that only its name shows to be rates.
    pub fn by_name(rates: usize) -> Self {
        Self { rates, errors: rates, lead: 0 }
    }

    /// Whether `predict` gives most of the printed values, from the row and the logarithm of the errors'
    /// ratio. `None` if no pair of rows can tell.
    fn follows(self, columns: &[Column], predict: impl Fn(usize, f64) -> Option<f64>) -> Option<bool> {
        let errors = &columns[self.errors].numbers;
        let rates = &columns[self.rates].numbers;
        let agrees = |row: usize| {
            let coarse = errors[row - 1]?;
            let fine = errors[row]?;
            let printed = rates[row - self.lead]?;
            let change = coarse.log - fine.log;
            let blur = coarse.rounding + fine.rounding;
            let expected = predict(row, change)
                .filter(|rate| change.abs() > LEAST_CHANGE && change.is_finite() && rate.is_finite())?
                .abs();
            let slack = (predict(row, change + blur.min(0.2))?.abs() - expected).abs()
                + (printed.rounding * printed.value).abs().min(0.05);
            Some(
                (printed.value.abs() - expected).abs()
                    <= slack + (RELATIVE_TOLERANCE * expected).max(TOLERANCE.min(0.1 * expected)),
            )
        };
        let votes: Vec<bool> = (1..errors.len().min(SAMPLE)).filter_map(agrees).collect();
        (!votes.is_empty()).then(|| 2 * votes.iter().filter(|&&vote| vote).count() > votes.len())
    }

    /// Whether the rates are the orders for this refinement.
    pub fn are_orders(self, columns: &[Column], refinement: Refinement) -> Option<bool> {
        self.follows(columns, |row, change| Some(change / refinement(row)?))
    }

    /// Whether they are plain ratios of the errors, either way round.
    pub fn are_ratios(self, columns: &[Column]) -> bool {
        [1.0, -1.0]
            .into_iter()
            .any(|sign: f64| self.follows(columns, |_, change| Some((sign * change).exp())) == Some(true))
    }
}

/// The columns of rates. `may_be_mesh` says which columns could give the meshes.
pub(super) fn find(columns: &[Column], may_be_mesh: &dyn Fn(usize) -> bool) -> Vec<Printed> {
    let meshes: Vec<Vec<Option<f64>>> =
        (0..columns.len()).filter(|&at| may_be_mesh(at)).take(REACH).map(|at| logs(&columns[at])).collect();
    let mut found: Vec<Printed> = Vec::new();
    for (rates, column) in columns.iter().enumerate() {
        let is_taken = |at: &usize| found.iter().rev().take(2 * REACH).any(|printed| printed.rates == *at);
        let could_be_errors = |at: &usize| {
            columns[*at].is_numeric()
                && !columns[*at].hint.is_some_and(Hint::is_mesh)
                && !columns[*at].is_consecutive()
                && !is_taken(at)
        };
        let before = (rates.saturating_sub(REACH)..rates).rev().filter(could_be_errors);
        let lead = usize::from(
            column.numbers[0].is_some_and(|first| first.value != 0.0)
                && column.numbers[column.numbers.len() - 1].is_none(),
        );
        let has_rate_sizes = column.figures().all(|figure| figure.value.abs() < LARGEST_RATE);
        // Errors that do not fall have no blank start and no rate's name.
        let starts_blank =
            column.texts.len() > 1 && (lead == 1 || column.numbers[0].is_none_or(|first| first.value == 0.0));
        let is_ruled_out = column.hint.is_some_and(Hint::is_mesh)
            || !starts_blank && column.hint != Some(Hint::Rate) && (column.falls_steadily() || column.is_whole());
        let pair = |errors: usize| Printed { rates, errors, lead };
        let is_confirmed = |printed: &Printed| {
            let by_mesh = |logs: &Vec<Option<f64>>| {
                (1..=3).any(|dimension| {
                    printed.are_orders(columns, &|row| Some((logs[row - 1]? - logs[row]?) / f64::from(dimension)))
                        == Some(true)
                })
            };
            let by_ratio = |ratio: &f64| printed.are_orders(columns, &|_| Some(ratio.ln())) == Some(true);
            printed.are_ratios(columns)
                || meshes.iter().any(by_mesh)
                || RATIOS.iter().take(if starts_blank { RATIOS.len() } else { 1 }).any(by_ratio)
        };
        let confirmed = before
            .clone()
            .filter(|_| !is_ruled_out && (starts_blank || column.hint != Some(Hint::Error)))
            .map(pair)
            .find(is_confirmed);
        // A misprinted column is still one of rates, if it has their name or their shape.
        let is_plain = column.texts.iter().all(|text| !text.contains(['e', 'E', 'd', 'D', '^']) && text.len() <= 8);
        let has_shape = starts_blank
            && has_rate_sizes
            && is_plain
            && (column.hint.is_none() && column.figures().any(|figure| figure.value.abs() >= 0.5) && !falls(column)
                || column.name.is_empty() && column.figures().count() == 0);
        let has_name = column.hint == Some(Hint::Rate) && !column.falls_steadily();
        let nearest =
            before.clone().next().filter(|&at| has_name || has_shape && !columns[at].is_whole() && !may_be_mesh(at));
        found.extend(confirmed.or(nearest.map(pair)).or(has_name.then(|| Printed::by_name(rates))));
    }
    found
}

/// Whether the column ends at under a third of its start.
fn falls(column: &Column) -> bool {
    let mut figures = column.figures().filter(|figure| figure.value != 0.0);
    figures.next().zip(figures.next_back()).is_some_and(|(first, last)| first.log - last.log > 3f64.ln())
}

/// The logarithms of a column of meshes.
pub(super) fn logs(column: &Column) -> Vec<Option<f64>> {
    match column.grid_sides() {
        Some(sides) => sides.into_iter().map(|side| Some(side.ln())).collect(),
        None => column.numbers.iter().map(|figure| figure.map(|figure| figure.log)).collect(),
    }
}

/// Whether the printed orders mostly fit this refinement. `None` if none can tell.
pub(super) fn confirm(columns: &[Column], printed: &[Printed], refinement: Refinement) -> Option<bool> {
    let orders = printed.iter().filter(|printed| printed.rates != printed.errors && !printed.are_ratios(columns));
    let votes: Vec<bool> = orders.filter_map(|printed| printed.are_orders(columns, refinement)).collect();
    (!votes.is_empty()).then(|| 2 * votes.iter().filter(|&&vote| vote).count() >= votes.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::table::blocks::Block;

    /// Whether `rate` is the order of these two errors where h halves.
    fn is_order(errors: &str, rate: &str) -> bool {
        let block = Block::of(&[&format!(": {errors}"), &format!(": _ {rate}")]);
        Printed { rates: 1, errors: 0, lead: 0 }.are_orders(&Column::all(&block, false), &|_| Some(2f64.ln())).unwrap()
    }

    #[test]
    fn a_printed_rate_may_be_off_by_its_own_rounding_that_of_the_errors_and_a_tolerance() {
        for (errors, near, far) in [
            ("4.00000 1.00000", "2.0590", "2.0610"),
            ("4.00000 1.00000", "2.1", "2.2"),
            // The errors can move the order by 0.09.
            ("4.0 1.0", "2.1490", "2.1510"),
            // A tenth of the order 0.263, and a fiftieth of 10.
            ("1.20000 1.00000", "0.2890", "0.2900"),
            ("1024.00 1.00000", "10.190", "10.210"),
        ] {
            assert!(is_order(errors, near) && !is_order(errors, far), "{errors}");
        }
    }

    /// Whether the second column is taken for the rates of the first.
    fn are_rates(errors: &str, second: &str) -> bool {
        !find(&Column::all(&Block::of(&[errors, second]), false), &|_| false).is_empty()
    }

    #[test]
    fn what_merely_looks_like_rates_needs_their_name_or_their_shape() {
        let errors = ": 0.64 0.16 0.04";
        let seconds = [": _ 7.1 7.2", ": _ 7.1e0 7.2e0", ": _ 7.1234567 7.2", ": _ _ _", ": _ 0.1 0.2"];
        assert_eq!(seconds.map(|second| are_rates(errors, second)), [true, false, false, true, false]);
        assert_eq!(
            [": 2.0 2.01 2.0", ": 3 2 2", "h: 2.0 2.01 2.0"].map(|second| are_rates(errors, second)),
            [true, false, false]
        );
    }
}
