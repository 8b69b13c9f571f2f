//! The views of the true solution's values.

use std::fmt;

use super::{Exact, ExactValues, OF_A_SCHEME};
use crate::read::solution::{EXTENDED_FORMAT, SIGNATURE, format_for};
use crate::report::document::{Cell, Document, Table};
use crate::report::records::Records;
use crate::report::{Format, Report, Style, Views, render, settings_json};

impl Exact {
    /// The settings by their command-line names. Listed times stand in the rows.
    pub(super) fn stated(&self) -> Vec<(&'static str, String)> {
        let mut stated = self.problem.settings_without(&OF_A_SCHEME);
        stated.extend(self.times.as_ref().map(super::Times::setting).filter(|(name, _)| *name == "frames"));
        stated.push(("digits", self.digits.to_string()));
        stated
    }
}

impl ExactValues {
    fn columns(&self) -> &'static [&'static str] {
        let with_time: &[&str] =
            if self.settings.problem.is_planar() { &["t", "x", "y", "re", "im"] } else { &["t", "x", "re", "im"] };
        &with_time[usize::from(self.times.is_empty())..]
    }

    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let times = Vec::from_iter(self.times.iter().map(ToString::to_string));
        let points =
            crate::parallel::each_of_many(&self.points, |point| Vec::from_iter(point.iter().map(ToString::to_string)));
        let row = |&(at, value): &(usize, &[_; 2])| {
            let coordinates = times.get(at / points.len()).into_iter().chain(&points[at % points.len()]);
            coordinates.cloned().chain(value.iter().map(ToString::to_string)).collect()
        };
        crate::parallel::each_of_many(&Vec::from_iter(self.values.iter().enumerate()), row).into_iter()
    }
}

impl Views for ExactValues {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.settings.problem.describe_without(&OF_A_SCHEME));
        document.caption(format!("The true solution for {}.", self.settings.problem.in_latex()));
        document.text(
            [format!("The error is below 1e-{} of the largest |u|.", self.settings.digits)].iter().chain(&self.notes),
        );
        document.table(Table::new(self.columns(), self.rows().map(|row| row.into_iter().map(Cell::Figure).collect())));
        document
    }

    fn records(&self) -> Records {
        Records {
            columns: self.columns(),
            rows: self.rows().map(|row| row.into_iter().map(Into::into).collect()).collect(),
        }
    }

    fn json(&self) -> serde_json::Value {
        self.records().with_notes(settings_json(self.settings.stated()), &self.notes)
    }
}

impl Report for ExactValues {
    fn render(&self, format: Format) -> String {
        self.render_with(format, &Style::default())
    }

    /// CSV is a solution file, with the settings in its comments.
    fn render_with(&self, format: Format, style: &Style) -> String {
        if format != Format::Csv {
            return render(self, format, style);
        }
        let heading = [
            format!("# {SIGNATURE} {}", format_for(&self.settings.problem, EXTENDED_FORMAT, !self.times.is_empty())),
            format!("# version: {}", env!("CARGO_PKG_VERSION")),
            "# values: the true solution".into(),
        ];
        let settings = self.settings.stated().into_iter().map(|(name, value)| format!("# {name}: {value}"));
        let lines = heading
            .into_iter()
            .chain(settings)
            .chain([self.columns().join(",")])
            .chain(self.rows().map(|row| row.join(",")));
        lines.map(|line| line + "\n").collect()
    }
}

impl fmt::Display for ExactValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Format::Table))
    }
}
