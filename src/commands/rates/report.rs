//! The views of the orders of a user's table.

use super::{Column, Orders, Row, Status};
use crate::error::Result;
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::plot::{self, Curve, Panel};
use crate::report::records::{Records, number, string};
use crate::report::{Views, reports};
use crate::scalar::scientific;

impl Orders {
    /// A log-log plot as SVG. Dashed lines have the expected slope, or else the fitted one.
    pub fn plot(&self) -> Result<String> {
        let curve = |column: &Column| Curve {
            label: column.name.clone(),
            points: column
                .rows
                .iter()
                .filter(|row| !row.error.value().is_zero())
                .map(|row| (row.h.ln(), row.error.ln()))
                .collect(),
            slope: self.expect.or(column.fitted),
            anchor: column
                .rows
                .iter()
                .rfind(|row| row.status == Status::Fitted)
                .map(|row| (row.h.ln(), row.error.ln())),
        };
        let title = format!("dashed: the {} slopes", if self.expect.is_some() { "expected" } else { "fitted" });
        plot::render(&[Panel { title, curves: self.columns.iter().map(curve).collect() }])
    }
}

fn order(row: &Row, decimals: usize) -> Option<String> {
    if row.status == Status::Exact {
        Some("exact".into())
    } else {
        row.order.map(|order| format!("{order:.decimals$}"))
    }
}

reports!(Orders);

impl Views for Orders {
    fn document(&self) -> Document {
        let mut document = Document::default();
        let rows = |column: &Column| {
            let row = |row: &Row| {
                let remark = if matches!(row.status, Status::Fitted | Status::Exact) { "" } else { row.status.name() };
                let figures = [
                    Cell::figure(scientific(row.h.value(), 3)),
                    Cell::figure(&row.error),
                    Cell::optional(order(row, 2)),
                ];
                [Cell::text(&column.name)].into_iter().chain(figures).chain([Cell::text(remark)]).collect()
            };
            column.rows.iter().map(row).collect()
        };
        let mut values = Table::new(&["quantity", "h", "error", "order", ""], []);
        values.groups = self.columns.iter().filter(|column| !column.rows.is_empty()).map(rows).collect();
        document.table(values);

        let expected = self.expect.map(|order| format!("at least {order}"));
        let header: Vec<&str> =
            ["quantity", "fitted order"].into_iter().chain(expected.as_deref()).chain([""]).collect();
        let summary = |column: &Column| {
            let fitted = [Cell::text(&column.name), Cell::optional(column.fitted.map(|order| format!("{order:.2}")))];
            fitted
                .into_iter()
                .chain(column.outcome.map(|outcome| Cell::text(outcome.name())))
                .chain([Cell::text(column.remarks.join("; "))])
                .collect()
        };
        document.table(Table::new(&header, self.columns.iter().map(summary)));
        document.text(&self.notes);
        document
    }

    fn records(&self) -> Records {
        let mut rows = Vec::new();
        for column in &self.columns {
            let (fitted, verdict) =
                (number(column.fitted.map(|order| format!("{order:.6}"))), column.outcome.map(Outcome::name));
            rows.extend(column.rows.iter().map(|row| {
                let order = if row.status == Status::Exact { string(order(row, 0)) } else { number(order(row, 10)) };
                let value = [column.name.clone(), row.h.to_string(), row.error.to_string()].map(Into::into);
                value.into_iter().chain([order, row.status.name().into(), fitted.clone(), verdict.into()]).collect()
            }));
        }
        Records { columns: &["quantity", "h", "error", "order", "status", "fitted", "verdict"], rows }
    }

    fn json(&self) -> serde_json::Value {
        let remarks = self
            .columns
            .iter()
            .flat_map(|column| column.remarks.iter().map(|remark| format!("{}: {remark}", column.name)));
        self.records().with_notes(
            serde_json::json!({ "expect": self.expect }),
            &self.notes.iter().cloned().chain(remarks).collect::<Vec<_>>(),
        )
    }
}
