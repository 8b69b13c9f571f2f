//! Orders of convergence for anyone's table of errors.

mod column;
mod orders;
mod point;
mod report;
mod richardson;
mod trend;

pub use orders::{Column, Orders, Row, Status};

pub use crate::read::table::Spacing;
use std::collections::BTreeSet;

use crate::error::{Result, bail, quoted};
use crate::read::table::{self, Certainty, Content, ErrorSeries, Hints, MeshError};
use crate::report::outcome::Outcome;
use crate::scalar::{Literal, estimate, readable};

/// How to read and judge a table of errors.
///
/// ```
/// use uwdg::rates::Rates;
///
/// let mut rates = Rates::default();
/// rates.expect = Some(2.0);
/// let orders = rates.read(b"N  error\n10  9e-400\n15  4e-400\n30  1e-400\n")?;
/// assert!((orders.columns[0].fitted.unwrap() - 2.0).abs() < 1e-9);
/// assert_eq!(orders.outcome(), uwdg::Outcome::Holds);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// What the column of the meshes holds, in place of what its name says.
    pub first_column: Option<Spacing>,
    /// Keeps only the columns with these names. Empty keeps all.
    pub columns: Vec<String>,
    /// The order that every column should at least have.
    pub expect: Option<f64>,
    /// The counts are totals in this many dimensions.
    pub dimension: Option<u32>,
    /// Each row, or each level, refines h by this ratio.
    pub ratio: Option<f64>,
    /// The name of the column of the meshes, or its number from 1.
    pub mesh_column: Option<String>,
    /// The columns are computed values, and no exact one is known. Each three meshes give an order and a limit.
    pub values: bool,
}

/// Asserts that pairs of h and error converge with at least this order, by the rule of [`Rates::expect`].
///
/// ```
/// let error = |h: f64| ((1.0 + h).sin() - (1.0 - h).sin()) / (2.0 * h) - 1f64.cos();
/// uwdg::rates::assert_order([0.1, 0.05, 0.025].map(|h| (h, error(h).abs())), 2.0);
/// ```
///
/// # Panics
///
/// With the table of orders, unless the order is reached.
///
/// ```should_panic
/// uwdg::rates::assert_order([(0.1, 1e-2), (0.05, 5e-3), (0.025, 2.5e-3)], 2.0);
/// ```
#[track_caller]
pub fn assert_order(pairs: impl IntoIterator<Item = (f64, f64)>, order: f64) {
    match (Rates { expect: Some(order), ..Rates::default() }).of_pairs(pairs) {
        Ok(orders) => assert!(orders.outcome() == Outcome::Holds, "the errors do not show order {order}\n\n{orders}"),
        Err(error) => panic!("the errors have no order: {error}"),
    }
}

/// A column of numbers in memory, from the coarsest mesh to the finest.
fn series_of(name: &str, h: &[f64], errors: &[f64]) -> Result<ErrorSeries> {
    if errors.len() != h.len() {
        bail!(Invalid, "{} has {} numbers, and h has {}", quoted(name), errors.len(), h.len());
    }
    let sample = |(line, (&h, &error)): (usize, (&f64, &f64))| {
        if !(h > 0.0 && h.is_finite()) {
            bail!(Invalid, "h must be positive and finite, not {h}");
        }
        let content = if error.is_finite() {
            Content::Number(Literal::parse(&format!("{error:.16e}"))?)
        } else {
            Content::NotFinite(error)
        };
        Ok(MeshError { line, mesh: readable(&estimate(h), 4), h: estimate(h), scale: estimate(h), content })
    };
    let mut samples: Vec<MeshError> = (1..).zip(h.iter().zip(errors)).map(sample).collect::<Result<_>>()?;
    samples.sort_by(|a, b| b.h.total_cmp(&a.h));
    if let Some([repeated, _]) = samples.array_windows().find(|[a, b]| a.h == b.h) {
        bail!(Invalid, "h = {} is repeated; give each mesh once", repeated.mesh);
    }
    Ok(ErrorSeries { name: name.into(), mesh_name: "h".into(), samples, certainty: Certainty::Sure })
}

impl Rates {
    /// Reads a table from the bytes of a file, and finds its orders.
    pub fn read(&self, file: &[u8]) -> Result<Orders> {
        self.check()?;
        let first_column = self.first_column;
        let mesh_column = self.mesh_column.clone();
        let hints =
            Hints { first_column, mesh_column, dimension: self.dimension, ratio: self.ratio, values: self.values };
        let table::Reading { mut series, summary, notes } = table::read(file, &hints)?;
        let is_named = |series: &ErrorSeries, name: &String| {
            series.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("))
        };
        if let Some(name) = self.columns.iter().find(|name| !series.iter().any(|series| is_named(series, name))) {
            let known: BTreeSet<String> = series.iter().take(20).map(|series| quoted(&series.name)).collect();
            bail!(
                Invalid,
                "the table has no column {}; --column takes {}",
                quoted(name),
                Vec::from_iter(known).join(", ")
            );
        }
        series.retain(|series| self.columns.is_empty() || self.columns.iter().any(|name| is_named(series, name)));
        self.orders(series, summary, notes)
    }

    /// The orders of pairs of h and error, or with [`values`](Self::values) of h and value, in any order.
    ///
    /// ```
    /// let orders = uwdg::rates::Rates::default().of_pairs([(0.1, 8e-3), (0.05, 1e-3)])?;
    /// assert_eq!(orders.columns[0].rows[1].order.unwrap().to_string(), "3.00");
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn of_pairs(&self, pairs: impl IntoIterator<Item = (f64, f64)>) -> Result<Orders> {
        let (h, errors): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        self.of_columns(&h, &[(if self.values { "value" } else { "error" }, &errors)])
    }

    /// The same for several named columns, each with one number for each h.
    ///
    /// ```
    /// let columns = [("l2", &[8e-3, 1e-3][..]), ("flux", &[16e-5, 1e-5])];
    /// let orders = uwdg::rates::Rates::default().of_columns(&[0.1, 0.05], &columns)?;
    /// assert_eq!(orders.columns[1].rows[1].order.unwrap().to_string(), "4.00");
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn of_columns(&self, h: &[f64], columns: &[(&str, &[f64])]) -> Result<Orders> {
        self.check()?;
        let series = columns.iter().map(|(name, errors)| series_of(name, h, errors)).collect::<Result<_>>()?;
        self.orders(series, format!("Given {} pairs.", h.len()), Vec::new())
    }

    fn check(&self) -> Result<()> {
        match self {
            Self { expect: Some(order), .. } if !order.is_finite() => {
                bail!(Invalid, "the expected order must be a finite number")
            }
            Self { dimension: Some(dimension), .. } if !(1..=9).contains(dimension) => {
                bail!(Invalid, "--dimension must be from 1 to 9, not {dimension}")
            }
            Self { ratio: Some(ratio), .. } if !(*ratio > 1.0 && *ratio <= 1e6) => {
                bail!(Invalid, "--ratio must be above 1 and at most 1e6, not {ratio}; give 2 if each row halves h")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn orders(&self, series: Vec<ErrorSeries>, reading: String, mut notes: Vec<String>) -> Result<Orders> {
        self.check()?;
        let (empty, series): (Vec<_>, Vec<_>) = series.into_iter().partition(|series| series.samples.is_empty());
        if series.is_empty() {
            bail!(Invalid, "the table holds no errors: every value is missing");
        }
        notes.extend(empty.iter().map(|series| format!("The column {} has no values.", quoted(&series.name))));
        let columns = series.into_iter().map(|series| column::of(series, self.expect, self.values)).collect();
        Ok(Orders { expect: self.expect, columns, notes, reading, of_values: self.values })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The column of these numbers on meshes that halve, where order 3 is expected.
    fn judged(values: bool, numbers: &[f64]) -> (Outcome, String) {
        let pairs = (0..).map(|level| 0.5f64.powi(level)).zip(numbers.iter().copied());
        let orders = Rates { values, expect: Some(3.0), ..Rates::default() }.of_pairs(pairs).unwrap();
        (orders.outcome(), orders.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn only_a_column_of_zeros_is_exact() {
        assert_eq!([judged(false, &[0.0; 3]).0, judged(false, &[4.0, 1.0, 0.0]).0], [Outcome::Holds, Outcome::Fails]);
    }

    #[test]
    fn ignoring_a_sign_is_said() {
        assert_eq!([1.0, -1.0].map(|last| judged(false, &[8.0, last]).1.contains("signs ignored")), [false, true]);
    }

    #[test]
    fn values_need_three_rows_and_more_than_one_good_order() {
        let has_too_few = |numbers: &[f64]| judged(true, numbers).1.contains("fewer than three");
        assert_eq!([has_too_few(&[2.0, 1.0]), has_too_few(&[1.0; 4])], [true, false]);
        // The orders are 3 and 3, and then 2 and 3.
        assert_eq!(
            [74.0, 42.0].map(|first| judged(true, &[first, 10.0, 2.0, 1.0]).0),
            [Outcome::Holds, Outcome::Inconclusive]
        );
    }

    #[test]
    fn the_rounding_of_the_numbers_decides_what_they_can_show() {
        let read = |values, numbers: &str| {
            let rows: String =
                numbers.split(' ').zip([10, 20, 40]).map(|(number, cells)| format!("{cells},{number}\n")).collect();
            Rates { values, expect: Some(3.0), ..Rates::default() }.read(format!("N,e\n{rows}").as_bytes()).unwrap()
        };
        // Both have the order 2.81, which two digits can move by 0.08 and one by 0.5.
        assert_eq!(
            ["7.0e-3 1.0e-3", "7e-3 1e-3"].map(|errors| read(false, errors).outcome()),
            [Outcome::Fails, Outcome::Inconclusive]
        );
        // A difference counts from twice the two half units on.
        let status = |numbers| read(true, numbers).columns[0].rows[2].status;
        assert_eq!(["1.29 1.05 1.02", "1.29 1.05 1.04"].map(status), [Status::Fitted, Status::RoundOff]);
    }
}
