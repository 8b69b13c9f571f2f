//! The views of a convergence table.

use super::table::ErrorTable;
use crate::commands::study::Entry;
use crate::digits::precision::Precision;
use crate::error::Result;
use crate::measure::Measure;
use crate::problem::Problem;
use crate::report::document::{Cell, Document, Table};
use crate::report::plot::{self, Curve, Panel};
use crate::report::records::{Records, bare, number, string};
use crate::report::{Views, reports, settings_json};

/// Measures are set side by side up to this many characters.
const LINE_WIDTH: usize = 96;

/// The settings of a problem in one line.
pub(crate) fn describe(problem: &Problem) -> String {
    const LONGEST: usize = 60;
    let part = |(name, value): (&str, String)| match value.char_indices().nth(LONGEST) {
        Some((at, _)) => format!("{name} {}…", &value[..at]),
        None => format!("{name} {value}"),
    };
    problem.settings().into_iter().map(part).collect::<Vec<_>>().join("; ")
}

impl ErrorTable {
    /// A log-log plot as SVG, with a panel for each degree. Dashed lines have the proved slopes.
    /// Zeros and values at the round-off floor are left out.
    pub fn plot(&self) -> Result<String> {
        let measures = self.measures();
        let panel = |entries: &[Entry]| {
            let curve = |&measure: &Measure| {
                let own = || entries.iter().filter(|e| e.measure == measure);
                let points = own().filter_map(|e| Some((e.h.ln(), e.error.number()?.ln()))).collect();
                Curve {
                    label: measure.name().into(),
                    points,
                    anchor: None,
                    slope: own().filter_map(|e| e.proved).min().map(|order| order as f64),
                }
            };
            let title =
                format!("k = {}, flux {}; dashed: the proved slopes", entries[0].degree, self.study.problem.flux);
            Panel { title, curves: measures.iter().map(curve).collect() }
        };
        plot::render(&self.entries.chunk_by(|a, b| a.degree == b.degree).map(panel).collect::<Vec<_>>())
    }

    /// The measures that have an entry, in the order asked for.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        let asked = self.study.measures.as_deref().unwrap_or(Measure::ALL);
        asked.iter().copied().filter(|&measure| self.entries.iter().any(|e| e.measure == measure)).collect()
    }

    /// The errors and orders, a few measures to a table.
    pub(crate) fn add_tables(&self, document: &mut Document, floor: &str) {
        let measures = self.measures();
        let fitting = (LINE_WIDTH / (self.study.digits + 16)).max(1);
        let per_table = measures.len().div_ceil(measures.len().div_ceil(fitting).max(1)).max(1);
        for measures in measures.chunks(per_table) {
            let mut header = vec![Cell::Symbol("k", "k"), Cell::Symbol("N", "N")];
            header.extend(measures.iter().flat_map(|m| [Cell::Symbol(m.name(), m.symbol()), Cell::text("order")]));
            let row = |entries: &[Entry]| {
                let pair = |measure: &Measure| {
                    let entry = entries.iter().find(|e| e.measure == *measure);
                    [Cell::optional(entry.map(|e| &e.error)), Cell::optional(entry.and_then(|e| e.order))]
                };
                let mesh = [Cell::figure(entries[0].degree), Cell::figure(entries[0].cells)];
                mesh.into_iter().chain(measures.iter().flat_map(pair)).collect()
            };
            let group = |entries: &[Entry]| entries.chunk_by(|a, b| a.cells == b.cells).map(row).collect();
            let groups = self.entries.chunk_by(|a, b| a.degree == b.degree).map(group).collect();
            document.table(Table { header, groups });
        }
        let legend = [
            ("floor", floor),
            ("empty", "empty: there are no special points of this kind."),
            ("unconfirmed", "unconfirmed: no digit could be confirmed within the limits."),
        ];
        let occurs = |(status, _): &(&str, &str)| self.entries.iter().any(|e| e.error.status() == *status);
        document
            .text(legend.into_iter().filter(occurs).map(|(_, text)| text).chain(self.notes.iter().map(String::as_str)));
    }
}

reports!(ErrorTable);

impl Views for ErrorTable {
    fn document(&self) -> Document {
        let arithmetic = match self.study.precision {
            Precision::Auto => "Every digit shown is confirmed.".into(),
            Precision::Bits(bits) => {
                format!("Computed with {bits} bits; only digits that are right are shown unmarked.")
            }
            fixed => format!("Computed in {fixed}; only digits that are right are shown unmarked."),
        };
        let mut document = Document::default();
        document.text([describe(&self.study.problem), arithmetic]);
        self.add_tables(&mut document, "* At the round-off floor: more than 1% from the true value.");
        document
    }

    fn records(&self) -> Records {
        let row = |e: &Entry| {
            let order = number(e.order.map(|order| format!("{order:.*}", self.study.digits.clamp(2, 10))));
            let (h, error) = (string(Some(&e.h)), string(bare(&e.error)));
            vec![
                e.degree.into(),
                e.cells.into(),
                h,
                e.measure.name().into(),
                error,
                order,
                e.error.status().into(),
                e.proved.into(),
            ]
        };
        let columns = &["degree", "cells", "h", "quantity", "error", "order", "status", "proved"];
        Records { columns, rows: self.entries.iter().map(row).collect() }
    }

    fn json(&self) -> serde_json::Value {
        self.records().with_notes(settings_json(self.study.settings()), &self.notes)
    }
}
