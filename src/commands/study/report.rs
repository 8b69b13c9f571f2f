//! The views of a convergence table.

use serde_json::Value as Json;

use super::table::ErrorTable;
use crate::commands::study::Entry;
use crate::digits::precision::Precision;
use crate::digits::value::Value;
use crate::measure::Measure;
use crate::measure::claims::{ABOUT_OUR_THEOREM, OUR_THEOREM};
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, settings_json};
use crate::scalar::{Number, readable};

impl ErrorTable {
    /// The measures that have an entry, in the order asked for.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        let asked = self.study.measures.as_deref().unwrap_or(Measure::ALL);
        asked.iter().copied().filter(|&measure| self.entries.iter().any(|e| e.measure == measure)).collect()
    }

    /// The errors and orders of one degree, above the orders that are proved. Those of Theorem A are marked.
    fn rows_of_degree(entries: &[Entry], measures: &[Measure]) -> Vec<Vec<Cell>> {
        let row = |entries: &[Entry]| {
            let pair = |measure: &Measure| {
                let entry = entries.iter().find(|e| e.measure == *measure);
                [Cell::optional(entry.map(|e| &e.error)), Cell::optional(entry.and_then(|e| e.order))]
            };
            let mesh = [Cell::figure(entries[0].degree), Cell::figure(entries[0].cells)];
            mesh.into_iter()
                .chain(entries[0].time.as_ref().map(time_cell))
                .chain(measures.iter().flat_map(pair))
                .collect()
        };
        let proved = measures.iter().flat_map(|&measure| {
            let is_ours = entries.iter().any(|e| e.measure == measure && e.source == Some(OUR_THEOREM));
            [Cell::figure(if is_ours { "(A)" } else { "" }), Cell::optional(proved_on_all(entries, measure))]
        });
        let closing = [Cell::figure(""), Cell::figure("proved")]
            .into_iter()
            .chain(entries[0].time.as_ref().map(|_| Cell::figure("")))
            .chain(proved)
            .collect();
        let has_proved = entries.iter().any(|e| e.proved.is_some());
        entries
            .chunk_by(|a, b| a.cells == b.cells && a.time == b.time)
            .map(row)
            .chain(has_proved.then_some(closing))
            .collect()
    }

    fn caption(&self) -> String {
        let problem = &self.study.problem;
        let when =
            self.study.times.as_ref().map_or_else(|| format!("at {}", problem.time_in_latex()), |_| "over time".into());
        let has = |holds: fn(&Entry) -> bool, sentence| self.entries.iter().any(holds).then_some(sentence);
        let marks = [
            has(|e| e.source == Some(OUR_THEOREM), " (A) marks an order that Theorem~A of uwdg proves."),
            has(|e| matches!(e.error, Value::Floor(_)), " A star marks round-off."),
        ];
        let marks: String = marks.into_iter().flatten().collect();
        format!(
            "Errors and orders {when} for {}. {} {}{marks}",
            problem.in_latex(),
            problem.scheme_in_latex(),
            self.study.norm.sentence()
        )
    }

    /// The table of errors and orders, and its notes.
    pub(crate) fn add_tables(&self, document: &mut Document, floor: &str) {
        let measures = self.measures();
        let mut header = vec![Cell::Symbol("k", "k"), Cell::Symbol("N", "N")];
        header.extend(self.study.times.as_ref().map(|_| Cell::Symbol("time", "t")));
        let keys = header.len();
        header.extend(measures.iter().flat_map(|m| [Cell::Symbol(m.name(), m.symbol()), Cell::text("order")]));
        let groups = self
            .entries
            .chunk_by(|a, b| a.degree == b.degree)
            .map(|entries| Self::rows_of_degree(entries, &measures))
            .collect();
        document.caption(self.caption());
        document.table(Table { header, groups, split: Some((keys, 2)) });
        let legend = [
            ("floor", floor),
            ("empty", "empty: there are no special points of this kind."),
            ("unconfirmed", "unconfirmed: no digit could be confirmed within the limits."),
        ];
        let occurs = |(status, _): &(&str, &str)| self.entries.iter().any(|e| e.error.status() == *status);
        let ours =
            self.entries.iter().any(|e| e.source == Some(OUR_THEOREM)).then(|| format!("(A): {ABOUT_OUR_THEOREM}"));
        let legend = legend.into_iter().filter(occurs).map(|(_, text)| text);
        document.text(legend.chain(ours.iter().chain(&self.notes).map(String::as_str)));
    }
}

/// A time in a table for people.
pub(crate) fn time_cell(time: &Number) -> Cell {
    Cell::figure(readable(time.value(), 6))
}

reports!(ErrorTable);

impl Views for ErrorTable {
    fn document(&self, _all: bool) -> Document {
        let arithmetic = match self.study.precision {
            _ if self.study.certify => {
                "Every digit shown is certified by ball arithmetic. CSV and JSON have the bounds.".into()
            }
            Precision::Auto => "Every digit shown is confirmed.".into(),
            Precision::Bits(bits) => {
                format!("Computed with {bits} bits; only digits that are right are shown unmarked.")
            }
            fixed => format!("Computed in {fixed}; only digits that are right are shown unmarked."),
        };
        let mut document = Document::default();
        document.settings(self.study.problem.describe());
        document.text([format!("{arithmetic} {}", self.study.norm.sentence())]);
        self.add_tables(&mut document, "* At the round-off floor: more than 1% from the true value.");
        document
    }

    fn records(&self) -> Records {
        let with_time: &[&str] = match self.study.certify {
            true => &[
                "degree", "cells", "h", "quantity", "error", "order", "status", "proved", "lower", "upper", "source",
                "time",
            ],
            false => &["degree", "cells", "h", "quantity", "error", "order", "status", "proved", "source", "time"],
        };
        let columns = &with_time[..with_time.len() - usize::from(self.study.times.is_none())];
        let row = |e: &Entry| {
            let order = string(e.order.map(|order| format!("{order:.*}", self.study.digits.clamp(2, 10))));
            let h = string(Some(&e.h));
            let error = string(bare(&e.error));
            let bounds = match &e.error {
                Value::Certified(enclosure) => enclosure.texts().map(Json::from),
                _ => [Json::Null, Json::Null],
            };
            let row = [
                e.degree.into(),
                e.cells.into(),
                h,
                e.measure.name().into(),
                error,
                order,
                e.error.status().into(),
                e.proved.into(),
            ];
            row.into_iter()
                .chain(bounds)
                .take(with_time.len() - 2)
                .chain([e.source.into(), string(e.time.as_ref())])
                .take(columns.len())
                .collect()
        };
        Records { columns, rows: self.entries.iter().map(row).collect() }
    }

    fn json(&self) -> serde_json::Value {
        self.records().with_notes(settings_json(self.study.settings()), &self.notes)
    }
}

/// The order that is proved for a measure on all of these meshes.
pub(super) fn proved_on_all(entries: &[Entry], measure: Measure) -> Option<i64> {
    let own = || entries.iter().filter(|e| e.measure == measure);
    // The coarsest mesh of a pattern may be one period, which alone is no family of meshes.
    own().max_by_key(|e| e.cells)?.proved.and(own().filter_map(|e| e.proved).min())
}
