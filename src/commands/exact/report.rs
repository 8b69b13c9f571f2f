//! The views of the true solution's values.

use std::fmt;

use super::{ExactValues, OF_A_SCHEME};
use crate::read::solution::{EXTENDED_FORMAT, SIGNATURE};
use crate::report::document::{Cell, Document, Table};
use crate::report::records::Records;
use crate::report::{Format, Report, Style, Views, render, settings_json};

impl ExactValues {
    fn columns(&self) -> &'static [&'static str] {
        [&["x", "re", "im"][..], &["x", "y", "re", "im"]][self.settings.problem.dimension() - 1]
    }

    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let row = |&(point, value): &(&Vec<_>, &[_; 2])| {
            point.iter().map(ToString::to_string).chain(value.iter().map(ToString::to_string)).collect()
        };
        crate::parallel::each_of_many(&Vec::from_iter(self.points.iter().zip(&self.values)), row).into_iter()
    }

    fn stated(&self) -> Vec<(&'static str, String)> {
        [self.settings.problem.settings_without(&OF_A_SCHEME), vec![("digits", self.settings.digits.to_string())]]
            .concat()
    }
}

impl Views for ExactValues {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.settings.problem.describe_without(&OF_A_SCHEME));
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
        self.records().with_notes(settings_json(self.stated()), &self.notes)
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
            format!("# {SIGNATURE} {EXTENDED_FORMAT}"),
            format!("# version: {}", env!("CARGO_PKG_VERSION")),
            "# values: the true solution".into(),
        ];
        let settings = self.stated().into_iter().map(|(name, value)| format!("# {name}: {value}"));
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
