//! The views of a comparison with the true solution.

use serde_json::Value as Json;

use super::{Compared, Entry, MEASURES};
use crate::commands::exact::OF_A_SCHEME;
use crate::digits::value::Value;
use crate::error::Result;
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, settings_json};

impl Compared {
    /// The log-log plot of [`Orders::plot`](crate::rates::Orders::plot).
    pub fn plot(&self) -> Result<String> {
        self.orders.plot()
    }
}

reports!(Compared);

impl Views for Compared {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.problem.describe_without(&OF_A_SCHEME));
        document.text([&self.orders.reading]);
        let row = |entries: &[Entry]| {
            let errors = entries.iter().flat_map(|entry| [Cell::figure(&entry.error), Cell::optional(entry.order)]);
            [Cell::text(&entries[0].file), Cell::figure(entries[0].cells), Cell::figure(&entries[0].h)]
                .into_iter()
                .chain(errors)
                .collect()
        };
        let header = ["file", "N", &self.orders.columns[0].mesh_name, "l2", "order", "linf", "order"];
        document.table(Table::new(&header, self.entries.chunks(MEASURES.len()).map(row)));
        if self.entries.len() > MEASURES.len() || self.settings.expect.is_some() {
            document.table(self.orders.summary());
        }
        let has_floor = self.entries.iter().any(|entry| matches!(entry.error, Value::Floor(_)));
        let legend = has_floor.then_some("* No larger than what the rounding in the file can make.");
        document.text(legend.into_iter().chain(self.notes.iter().map(String::as_str)));
        document
    }

    fn records(&self) -> Records {
        let row = |(entry, column): (&Entry, &crate::commands::rates::Column)| {
            let order = string(entry.order.map(|order| format!("{order:.*}", self.settings.digits.clamp(2, 10))));
            let error = [
                entry.measure.name().into(),
                string(bare(&entry.error)),
                order,
                entry.error.status().into(),
                Json::Null,
                Json::Null,
            ];
            let about = [entry.file.clone().into(), column.outcome.map(|outcome| outcome.name()).into()];
            [Json::Null, entry.cells.into(), string(Some(&entry.h))].into_iter().chain(error).chain(about).collect()
        };
        Records {
            columns: &[
                "degree", "cells", "h", "quantity", "error", "order", "status", "proved", "source", "file", "verdict",
            ],
            rows: self.entries.iter().zip(self.orders.columns.iter().cycle()).map(row).collect(),
        }
    }

    fn json(&self) -> Json {
        self.records().with_notes(settings_json(self.problem.settings_without(&OF_A_SCHEME)), &self.notes)
    }
}
