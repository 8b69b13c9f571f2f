//! The errors of the files, with their orders.

use rug::Float;

use super::Compare;
use super::found::{Measured, MeasuredFrame};
use crate::commands::rates::{Orders, Rates};
use crate::commands::study::TIME_DIGITS;
use crate::digits::value::{Order, Value};
use crate::error::{Result, bail};
use crate::measure::Measure;
use crate::problem::Problem;
use crate::read::table::{Certainty, Content, ErrorSeries, MeshError};
use crate::report::outcome::Outcome;
use crate::scalar::{Literal, Number, estimate, log_size, readable};

/// Last times that are closer than this share are the same, up to their rounding.
const SAME_TIME: f64 = 1e-6;

/// One error of one file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The file's name.
    pub file: String,
    /// k, for a DG solution.
    pub degree: Option<usize>,
    /// Its cells along x, or the intervals that its points make of the domain.
    pub cells: u64,
    /// The spacing of its points or cells, or its time step.
    pub h: Number,
    /// The time, if some file has several.
    pub time: Option<Number>,
    /// What is measured. Of values at points, [`Measure::L2`] is the root mean square and [`Measure::Linf`] the largest.
    pub measure: Measure,
    /// The error. It is a [`Value::Floor`] if the file's own digits can make it, and [`Value::Unconfirmed`] if those of the
    /// reference can.
    pub error: Value,
    /// What an unconfirmed error is below.
    pub bound: Option<Number>,
    /// The order against the file before, at the last time.
    pub order: Option<Order>,
}

/// How far the mass of a file has moved from that at its first time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drift {
    /// The file's name.
    pub file: String,
    /// The time.
    pub time: Number,
    /// The size of the change, as a share of the first mass. Values at points are summed by the trapezoidal rule.
    pub share: Value,
}

/// The result of a [`Compare`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// The settings that gave it.
    pub settings: Compare,
    /// The equation and its data, until the last time.
    pub problem: Problem,
    /// The errors, from the coarsest file to the finest; and then by time, and by measure.
    pub entries: Vec<Entry>,
    /// One for each file and time, in the same order, if some file has several times.
    pub drifts: Vec<Drift>,
    /// Their fitted orders at the last time, and the verdict on each if an order was expected.
    pub orders: Orders,
    /// How the files were read, what most of an error is, and why any digits are missing.
    pub notes: Vec<String>,
    pub(super) measures: Vec<Measure>,
}

/// The files with their h, which decreases.
fn by_decreasing_h(settings: &Compare, files: Vec<Measured>) -> Result<Vec<(Float, Measured)>> {
    let with_h = |(at, file): (usize, Measured)| {
        (
            settings
                .steps
                .as_ref()
                .map_or(file.spacing.clone(), |steps| Float::with_val(file.spacing.prec(), &steps[at])),
            file,
        )
    };
    let mut files = Vec::from_iter(files.into_iter().enumerate().map(with_h));
    files.sort_by(|a, b| b.0.total_cmp(&a.0));
    let end = |file: &Measured| file.frames[file.frames.len() - 1].time.value(64).to_f64();
    for [(first_h, first), (second_h, second)] in files.array_windows() {
        if (end(first) - end(second)).abs() > SAME_TIME * end(first) {
            bail!(Invalid, "{} and {} have different settings: they end at different times", first.name, second.name);
        }
        if estimate(first_h) == estimate(second_h) {
            let cure = if settings.steps.is_some() {
                "time step; give each once"
            } else {
                "spacing; for an order in time, give --steps"
            };
            bail!(Invalid, "{} and {} have the same {cure}", first.name, second.name);
        }
    }
    Ok(files)
}

fn time_of(frame: &MeasuredFrame) -> Number {
    Number::exact(frame.time.value(128), TIME_DIGITS)
}

fn drifts(file: &Measured, digits: usize) -> impl Iterator<Item = Drift> {
    let first = &file.frames[0].mass;
    file.frames.iter().map(move |frame| {
        let share = match (frame.mass.clone() / first - 1u32).abs() {
            share if share.is_normal() => Value::Confirmed(Number::exact(share, digits)),
            share if share.is_zero() => Value::Zero,
            _ => Value::Empty,
        };
        Drift { file: file.name.clone(), time: time_of(frame), share }
    })
}

impl Compared {
    pub(super) fn new(
        settings: &Compare,
        problem: &Problem,
        measures: &[Measure],
        files: Vec<Measured>,
        all_notes: Vec<String>,
    ) -> Result<Self> {
        let files = by_decreasing_h(settings, files)?;
        let has_times = files.iter().any(|(_, file)| file.frames.len() > 1);
        let mut entries: Vec<Entry> = Vec::new();
        let mut at_the_end: Vec<Entry> = Vec::new();
        for (h, file) in &files {
            let entry = |frame: &MeasuredFrame, measure: Measure, error: &Value| {
                let (error, bound) = match error.clone().scaled(settings.norm.factor(measure, problem), settings.digits)
                {
                    Value::Below(bound) => (Value::Unconfirmed, Some(bound)),
                    error => (error, None),
                };
                let h = Number::exact(h.clone(), settings.digits);
                let time = has_times.then(|| time_of(frame));
                Entry {
                    file: file.name.clone(),
                    degree: file.degree,
                    cells: file.cells,
                    h,
                    time,
                    measure,
                    error,
                    bound,
                    order: None,
                }
            };
            for frame in &file.frames {
                entries
                    .extend(measures.iter().zip(&frame.errors).map(|(&measure, error)| entry(frame, measure, error)));
            }
            let last = entries.len() - measures.len();
            for (entry, earlier) in
                entries[last..].iter_mut().zip(&at_the_end[at_the_end.len().saturating_sub(measures.len())..])
            {
                let refinement = log_size(&(earlier.h.value().clone() / h));
                entry.order = earlier
                    .error
                    .number()
                    .zip(entry.error.number())
                    .and_then(|(a, b)| Order::between(a, b, refinement));
            }
            at_the_end.extend_from_slice(&entries[last..]);
        }
        let mut notes = Vec::new();
        for note in all_notes {
            notes.extend((!notes.contains(&note)).then_some(note));
        }
        let frames = &files[0].1.frames;
        Ok(Self {
            orders: orders(settings, measures, &at_the_end)?,
            settings: settings.clone(),
            problem: problem.until(&frames[frames.len() - 1].time),
            drifts: files.iter().filter(|_| has_times).flat_map(|(_, file)| drifts(file, settings.digits)).collect(),
            entries,
            notes,
            measures: measures.to_vec(),
        })
    }

    /// The verdict on the expected order. Without one, it is inconclusive if some error is not resolved.
    pub fn outcome(&self) -> Outcome {
        let is_open =
            self.settings.expect.is_none() && self.entries.iter().any(|entry| entry.error == Value::Unconfirmed);
        if is_open { Outcome::Inconclusive } else { self.orders.outcome() }
    }
}

/// The errors as a table for `rates`.
fn orders(settings: &Compare, measures: &[Measure], entries: &[Entry]) -> Result<Orders> {
    let sample = |(line, entry): (usize, &Entry)| {
        let content = match &entry.error {
            Value::Confirmed(number) => Content::Number(Literal::parse(&number.to_string())?),
            Value::Floor(number) => Content::AtFloor(Literal::parse(&number.to_string())?),
            Value::Empty => Content::Word("empty".into(), false),
            _ => Content::Word("unresolved".into(), true),
        };
        Ok(MeshError {
            line,
            mesh: readable(entry.h.value(), 4),
            h: estimate(entry.h.value()),
            scale: estimate(entry.h.value()),
            content,
        })
    };
    let (mesh_name, against) = match settings.steps {
        Some(_) => ("dt", "time step"),
        None if settings.has_cells() => ("h", "width of the cells"),
        None => ("h", "spacing of the points"),
    };
    let series = |measure: Measure| {
        let samples =
            (1..).zip(entries.iter().filter(|entry| entry.measure == measure)).map(sample).collect::<Result<_>>()?;
        Ok(ErrorSeries {
            name: measure.name().into(),
            mesh_name: mesh_name.into(),
            samples,
            certainty: Certainty::Sure,
        })
    };
    let series = measures.iter().copied().map(series).collect::<Result<_>>()?;
    Rates { expect: settings.expect, ..Rates::default() }.orders(
        series,
        format!("The orders are against the {against}."),
        Vec::new(),
    )
}
