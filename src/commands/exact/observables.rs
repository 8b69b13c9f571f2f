//! The mass, the momentum and the energy of the true solution, and the centre and the width of |u|².

use super::{Exact, OF_A_SCHEME, rounding};
use crate::commands::study::time_cell;
use crate::digits::value::Value;
use crate::error::Result;
use crate::evolve::stepped::Frame;
use crate::report::arrays::{Array, Arrays, Numbers};
use crate::report::document::{Cell, Document, Table};
use crate::report::plot::{self, Axis, Curve, Panel};
use crate::report::records::Records;
use crate::report::{Views, reports, settings_json};
use crate::scalar::{Number, largest};

const COLUMNS: [&str; 9] = ["t", "mass", "momentum", "energy", "centre", "width", "momentum_y", "centre_y", "width_y"];

/// Integrals of the true solution over time: ∫|u|², Im ∫ ū uₓ, ∫ D|∇u|² − G, and the mean and the standard deviation of x
/// under |u|². G is the integral of Re(F/u) over |u|², from 0.
///
/// ```
/// use uwdg::{Exact, Problem, Times};
///
/// let mut exact = Exact::new(Problem::default());
/// for (name, value) in [("data", "sech(x)*exp(i*x)"), ("cubic", "2"), ("ends", "open")] {
///     exact.problem.set(name, value)?;
/// }
/// exact.digits = 6;
/// exact.times = Some(Times::frames(3)?);
/// let centres = exact.observe()?.column("centre").expect("a column");
/// assert!((centres[2] - 2.0).abs() < 1e-5);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observables {
    /// The settings that gave them, with the digits that are confirmed. Those count against the natural size of each: the
    /// mass, or for a length the side of the domain.
    pub settings: Exact,
    /// The times.
    pub times: Vec<Number>,
    /// For each time, the values in the order of [`names`](Self::names).
    pub values: Vec<Vec<Value>>,
    /// As in [`TrueSolution::notes`](super::TrueSolution::notes).
    pub notes: Vec<String>,
    unrounded: Vec<Vec<f64>>,
}

impl Exact {
    /// Computes the observables, at the end time or at each of the [`times`](Self::times).
    pub fn observe(&self) -> Result<Observables> {
        let times = self.times.clone().map_or_else(|| super::Times::listed(vec![self.problem.end_time()]), Ok)?;
        let truth = Self { times: Some(times), ..self.clone() }.solve(true)?;
        let frames = truth.frames();
        let natural_size = |column: usize| largest(frames.iter().map(|frame| frame.observed[column].1.clone()));
        let roundings =
            Vec::from_iter((0..frames[0].observed.len()).map(|column| rounding(&natural_size(column), truth.digits)));
        let row = |frame: &&Frame| {
            frame.observed.iter().zip(&roundings).map(|((value, _), rounded)| rounded(value)).collect()
        };
        Ok(Observables {
            settings: Self { digits: truth.digits, ..truth.settings.clone() },
            times: truth.times(),
            values: frames.iter().map(row).collect(),
            unrounded: frames
                .iter()
                .map(|frame| frame.observed.iter().map(|(value, _)| value.to_f64()).collect())
                .collect(),
            notes: truth.notes.clone(),
        })
    }
}

impl Observables {
    /// `mass`, `momentum`, `energy`, `centre` and `width`; and in two dimensions also `momentum_y`, `centre_y` and `width_y`.
    pub fn names(&self) -> &'static [&'static str] {
        &self.columns()[1..]
    }

    fn columns(&self) -> &'static [&'static str] {
        &COLUMNS[..=self.values[0].len()]
    }

    /// One of them at each time, as plain numbers that are not rounded to decimals.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let column = self.names().iter().position(|known| *known == name)?;
        Some(self.unrounded.iter().map(|row| row[column]).collect())
    }

    /// The table `observables`, whose first column is t; and beside it each column by its name.
    pub fn arrays(&self) -> Arrays {
        let rows = Vec::from_iter(
            self.times.iter().zip(&self.unrounded).map(|(time, row)| [&[time.to_f64()], &row[..]].concat()),
        );
        let list =
            |(column, name): (usize, &&'static str)| Array::list(name, rows.iter().map(|row| row[column]).collect());
        let shape = vec![rows.len(), self.columns().len()];
        let values = Array { name: "observables", shape, numbers: Numbers::Real(rows.concat()) };
        Arrays { values, beside: self.columns().iter().enumerate().map(list).collect() }
    }

    /// Each against t, as SVG. The rounded values are drawn, so that what is conserved is level.
    pub fn plot(&self) -> Result<String> {
        let panel = |(column, name): (usize, &&'static str)| {
            let point = |(time, row): (&Number, &Vec<Value>)| (time.to_f64(), row[column].to_f64().unwrap_or(0.0));
            let points = self.times.iter().zip(&self.values).map(point).collect();
            let curves = vec![Curve::over_time((*name).into(), points)];
            Panel { title: (*name).into(), axes: [Axis::Linear("t"), Axis::Linear("")], curves }
        };
        let panels = Vec::from_iter(self.names().iter().enumerate().map(panel));
        plot::render(
            [&self.settings.problem.describe_without(&OF_A_SCHEME), "The observables of the true solution."],
            &panels,
        )
    }

    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let row = |(time, values): (&Number, &Vec<Value>)| {
            std::iter::once(time.to_string()).chain(values.iter().map(Value::to_string)).collect()
        };
        self.times.iter().zip(&self.values).map(row)
    }
}

reports!(Observables);

impl Views for Observables {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.settings.problem.describe_without(&OF_A_SCHEME));
        document.caption(format!("Mass, momentum, energy, centre and width for {}.", self.settings.problem.in_latex()));
        let accuracy =
            format!("Each error is below 1e-{} of the mass, or for a length of the domain.", self.settings.digits);
        document.text([accuracy].iter().chain(&self.notes));
        let row = |(time, values): (&Number, &Vec<Value>)| {
            std::iter::once(time_cell(time)).chain(values.iter().map(Cell::figure)).collect()
        };
        let table = Table::new(self.columns(), self.times.iter().zip(&self.values).map(row));
        document.table(Table { split: Some((1, 1)), ..table });
        document
    }

    fn records(&self) -> Records {
        Records {
            columns: self.columns(),
            rows: self.rows().map(|row| row.into_iter().map(Into::into).collect()).collect(),
        }
    }

    fn comments(&self) -> Vec<(&'static str, String)> {
        self.settings.stated()
    }

    fn json(&self) -> serde_json::Value {
        self.records().with_notes(settings_json(self.settings.stated()), &self.notes)
    }
}
