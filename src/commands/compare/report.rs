//! The views of a comparison.

use serde_json::Value as Json;

use super::{Against, Compared, Entry};
use crate::commands::study::time_cell;
use crate::digits::value::Value;
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, settings_json};

const COLUMNS: [&str; 13] = [
    "degree", "cells", "h", "quantity", "error", "order", "status", "proved", "source", "file", "verdict", "bound",
    "time",
];

impl Compared {
    /// The entries of each file at each time.
    fn rows(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunks(self.measures.len())
    }

    fn key_cells(&self, entry: &Entry, names_files: bool) -> Vec<Cell> {
        let file = names_files.then(|| Cell::text(&entry.file));
        file.into_iter().chain([Cell::figure(entry.cells), Cell::figure(&entry.h)]).collect()
    }

    fn key_headers(&self, names_files: bool) -> Vec<Cell> {
        let h = if self.settings.steps.is_some() { Cell::Symbol("dt", r"\Delta t") } else { Cell::Symbol("h", "h") };
        names_files.then(|| Cell::text("file")).into_iter().chain([Cell::Symbol("N", "N"), h]).collect()
    }

    /// The errors at the last time, with their orders.
    fn at_the_end(&self, names_files: bool) -> Table {
        let mut rows = Vec::from_iter(self.rows());
        rows.reverse();
        rows.dedup_by_key(|row| (&row[0].file, &row[0].h));
        let row = |entries: &[Entry]| {
            let errors = entries.iter().flat_map(|entry| [error_cell(entry), Cell::optional(entry.order)]);
            self.key_cells(&entries[0], names_files).into_iter().chain(errors).collect()
        };
        let mut header = self.key_headers(names_files);
        let keys = header.len();
        header.extend(self.measures.iter().flat_map(|m| [Cell::Symbol(m.name(), m.symbol()), Cell::text("order")]));
        Table { header, groups: vec![rows.into_iter().rev().map(row).collect()], split: Some((keys, 2)) }
    }

    /// The errors and the drift of the mass at each time.
    fn over_time(&self, names_files: bool) -> Table {
        let rows = Vec::from_iter(self.rows().zip(&self.drifts));
        let row = |(entries, drift): &(&[Entry], &super::Drift)| {
            let values = entries.iter().map(error_cell).chain([Cell::figure(&drift.share)]);
            self.key_cells(&entries[0], names_files).into_iter().chain([time_cell(&drift.time)]).chain(values).collect()
        };
        let mut header = self.key_headers(names_files);
        header.push(Cell::Symbol("time", "t"));
        let keys = header.len();
        header.extend(self.measures.iter().map(|m| Cell::Symbol(m.name(), m.symbol())));
        header.push(Cell::Symbol("mass_drift", "|M/M_0-1|"));
        let groups = rows.chunk_by(|a, b| a.0[0].h == b.0[0].h).map(|rows| rows.iter().map(row).collect()).collect();
        Table { header, groups, split: Some((keys, 1)) }
    }

    fn caption(&self, what: &str) -> String {
        let reference =
            if self.settings.against == Against::Scheme { " The reference is the semi-discrete solution." } else { "" };
        let degree = self.entries[0].degree.map_or(String::new(), |degree| format!(" The degree is $k={degree}$."));
        format!("{what} for {}.{degree}{reference} {}", self.problem.in_latex(), self.settings.norm.sentence())
    }

    /// A table for a paper names no files.
    fn page(&self, is_for_a_paper: bool) -> Document {
        let mut document = Document::default();
        let has_orders = self.orders.columns.iter().any(|column| column.rows.len() > 1);
        document.settings(self.problem.describe_without(self.settings.unused()));
        let reference =
            if self.settings.against == Against::Scheme { " The reference is the semi-discrete solution." } else { "" };
        document.text([format!("{} {}{reference}", self.orders.reading, self.settings.norm.sentence())]);
        if !self.drifts.is_empty() {
            document.caption(self.caption("Errors, and the drift of the mass $M$, over time"));
            document.table(self.over_time(!is_for_a_paper));
        }
        if self.drifts.is_empty() || has_orders {
            document.caption(self.caption(&format!("Errors and orders at {}", self.problem.time_in_latex())));
            document.table(self.at_the_end(!is_for_a_paper));
        }
        match self.entries.len() > self.measures.len() && (self.drifts.is_empty() || has_orders)
            || self.settings.expect.is_some()
        {
            true if is_for_a_paper => document.text(self.orders.summary_lines()),
            true => document.table(self.orders.summary()),
            false => {}
        }
        let has_floor = self.entries.iter().any(|entry| matches!(entry.error, Value::Floor(_)));
        let legend = has_floor.then_some("* No larger than what the rounding in the file can make.");
        document.text(legend.into_iter().chain(self.notes.iter().map(String::as_str)));
        document
    }
}

/// An error, or what it is below.
fn error_cell(entry: &Entry) -> Cell {
    entry.bound.as_ref().map_or_else(|| Cell::figure(&entry.error), |bound| Cell::figure(format!("<{bound}")))
}

reports!(Compared);

impl Views for Compared {
    fn document(&self, _all: bool) -> Document {
        self.page(false)
    }

    fn typeset(&self) -> Document {
        self.page(true)
    }

    fn records(&self) -> Records {
        let columns = &COLUMNS[..COLUMNS.len() - usize::from(self.drifts.is_empty())];
        let row = |entry: &Entry, quantity: &str| {
            let column = self.orders.columns.iter().find(|column| column.name == quantity);
            let all = [
                entry.degree.into(),
                entry.cells.into(),
                string(Some(&entry.h)),
                quantity.into(),
                string(bare(&entry.error)),
                string(entry.order.map(|order| format!("{order:.*}", self.settings.digits.clamp(2, 10)))),
                entry.error.status().into(),
                Json::Null,
                Json::Null,
                entry.file.clone().into(),
                column.and_then(|column| column.outcome).map(|outcome| outcome.name()).into(),
                string(entry.bound.as_ref()),
                string(entry.time.as_ref()),
            ];
            all[..columns.len()].to_vec()
        };
        let mut rows = Vec::new();
        for (at, entries) in self.rows().enumerate() {
            rows.extend(entries.iter().map(|entry| row(entry, entry.measure.name())));
            let of_mass = |drift: &super::Drift| Entry {
                error: drift.share.clone(),
                bound: None,
                order: None,
                ..entries[0].clone()
            };
            rows.extend(self.drifts.get(at).map(|drift| row(&of_mass(drift), "mass_drift")));
        }
        Records { columns, rows }
    }

    fn json(&self) -> Json {
        let mut settings = self.problem.settings_without(self.settings.unused());
        settings.extend(self.settings.norm.setting());
        settings
            .extend((self.settings.against == Against::Scheme).then(|| ("against", self.settings.against.to_string())));
        self.records().with_notes(settings_json(settings), &self.notes)
    }
}
