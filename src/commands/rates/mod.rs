//! Orders of convergence for anyone's table of errors.

mod orders;
mod report;
mod trend;

use std::collections::BTreeSet;

use crate::algebra::fit::Fit;
use crate::digits::value::Order;
use crate::error::{Result, bail, quoted};
use crate::read::table::{self, Sample, Series};
use crate::report::outcome::Outcome;
use crate::scalar::{Number, estimate, log_size};
pub use orders::{Column, Orders, Row, Status};

pub use crate::read::table::Spacing;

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
}

/// The digits shown of h, and of an error that is given as a fraction.
const DIGITS: usize = 12;

impl Rates {
    /// Reads a table from the bytes of a file, and finds its orders.
    pub fn read(&self, file: &[u8]) -> Result<Orders> {
        if self.expect.is_some_and(|order| !order.is_finite()) {
            bail!(Invalid, "the expected order must be a finite number");
        }
        let (mut series, mut notes) = table::read(file, self.first_column)?;
        let is_named = |series: &Series, name: &String| {
            series.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("))
        };
        if let Some(name) = self.columns.iter().find(|name| !series.iter().any(|series| is_named(series, name))) {
            let known: BTreeSet<String> = series.iter().take(20).map(|series| quoted(&series.name)).collect();
            bail!(Invalid, "the table has no column {}; it has {}", quoted(name), Vec::from_iter(known).join(", "));
        }
        series.retain(|series| self.columns.is_empty() || self.columns.iter().any(|name| is_named(series, name)));
        let (empty, series): (Vec<_>, Vec<_>) =
            series.into_iter().partition(|series| series.samples.is_empty() && !series.blew_up);
        if series.is_empty() {
            bail!(Invalid, "the table holds no errors: every value is missing");
        }
        notes.extend(empty.iter().map(|series| format!("The column {} has no values.", quoted(&series.name))));
        Ok(Orders {
            expect: self.expect,
            columns: series.into_iter().map(|series| self.column(series)).collect(),
            notes,
        })
    }

    fn column(&self, series: Series) -> Column {
        let row = |sample: &Sample| Row {
            h: Number::exact(sample.h.clone(), DIGITS),
            error: Number::exact(sample.error.to_float(), sample.error.digits.unwrap_or(DIGITS).max(1)),
            order: None,
            status: match () {
                () if sample.at_floor => Status::RoundOff,
                () if sample.error.is_zero() => Status::Exact,
                () => Status::Fitted,
            },
        };
        let (samples, mut remarks) = (&series.samples, Vec::new());
        let mut rows: Vec<Row> = samples.iter().map(row).collect();
        let usable: Vec<usize> = (0..rows.len()).filter(|&at| rows[at].status == Status::Fitted).collect();
        let refinement = |from: usize, to: usize| log_size(&(samples[from].scale.clone() / &samples[to].scale));
        let points: Vec<trend::Point> = usable.iter().map(|&at| (refinement(at, 0), rows[at].error.ln())).collect();

        let all_noise =
            trend::is_round_off(&points) || usable.is_empty() && samples.iter().any(|sample| sample.at_floor);
        let end = if all_noise { 0 } else { trend::plateau(&points).unwrap_or(points.len()) };
        usable[end..]
            .iter()
            .for_each(|&at| rows[at].status = if all_noise { Status::RoundOff } else { Status::Plateau });
        for at in 1..rows.len() {
            if rows[at - 1..=at].iter().all(|row| matches!(row.status, Status::Fitted | Status::Plateau)) {
                rows[at].order = Order::between(&rows[at - 1].error, &rows[at].error, refinement(at - 1, at));
            }
        }
        let all_exact = !rows.is_empty() && rows.iter().all(|row| row.status == Status::Exact);
        let signed = rows.iter().any(|row| *row.error.value() < 0);
        let plain = [
            (all_noise, "all round-off"),
            (all_exact, "exact"),
            (series.blew_up, "holds NaN or infinity"),
            (signed, "signs ignored"),
        ];
        remarks.extend(plain.into_iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned()));
        if let Some(&at) = usable.get(end).filter(|_| !all_noise) {
            remarks.push(format!(
                "plateau from h = {} on, kept out of the fit",
                crate::scalar::scientific(&samples[at].h, 3)
            ));
        }

        let judge = |expected| {
            let relative = |at: usize| estimate(samples[at].error.rounding() / rows[at].error.value()).abs().to_f64();
            let doubt = match usable[..end] {
                [.., a, b] => (relative(a) + relative(b)) / refinement(a, b),
                _ => 0.0,
            };
            match trend::reaches(expected, &points[..end], &points[end..], doubt.min(0.5)) {
                (Outcome::Holds, _) if series.blew_up => (Outcome::Inconclusive, ""),
                _ if all_exact && !series.blew_up => (Outcome::Holds, ""),
                _ if all_noise => (Outcome::Inconclusive, ""),
                found => found,
            }
        };
        let (outcome, reason) = self.expect.map(judge).unzip();
        remarks.extend(reason.filter(|reason| !reason.is_empty()).map(String::from));
        Column { name: series.name, rows, fitted: Fit::through(&points[..end]).map(|fit| fit.slope), outcome, remarks }
    }
}
