//! The views of the orders of a user's table.

use super::{Column, Orders, Row, Status};
use crate::error::{Result, shortened};
use crate::read::table::is_time_step;
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::plot::{self, Axis, Curve, Panel, decades};
use crate::report::records::{Records, string};
use crate::report::{Views, reports};
use crate::scalar::Number;

/// The digits that a table for people shows of an error, and of a computed value.
const DIGITS: [usize; 2] = [4, 12];

impl Orders {
    /// A log-log plot as SVG. Dashed lines have the expected slope, or else the fitted one. Computed values
    /// are drawn by their distance to their last limit.
    pub fn plot(&self) -> Result<String> {
        let key = format!(
            "Solid: the table. Dashed: the {} slopes.",
            if self.expect.is_some() { "expected" } else { "fitted" }
        );
        let title = if self.of_values { "the distance to the Richardson limit" } else { "" };
        let axes = [Axis::Logarithmic(self.abscissa()), Axis::Logarithmic("error")];
        plot::render(
            [&self.reading.replace('`', ""), &key],
            &[Panel {
                title: title.into(),
                axes,
                curves: self.columns.iter().map(|column| self.curve(column)).collect(),
            }],
        )
    }

    /// What the h of the rows is.
    fn abscissa(&self) -> &'static str {
        let first = &self.columns[0];
        let is_count = |power: i32| {
            first.rows.iter().all(|row| {
                row.mesh.parse::<f64>().is_ok_and(|count| (count * row.h.to_f64().powi(power) - 1.0).abs() < 1e-3)
            })
        };
        match () {
            () if is_time_step(&first.mesh_name) => "time step",
            () if is_count(1) => "1/N",
            () if is_count(2) => "1/√N",
            () if is_count(3) => "1/∛N",
            () => "h",
        }
    }

    /// The columns side by side, with a row for each mesh.
    fn side_by_side(&self) -> Table {
        let mut meshes = Vec::from_iter(self.columns.iter().flat_map(|column| &column.rows));
        meshes.sort_by(|a, b| b.h.value().total_cmp(a.h.value()));
        meshes.dedup_by(|a, b| a.mesh == b.mesh);
        let digits = DIGITS[usize::from(self.of_values)];
        let row = |mesh: &Row| {
            let of_column = |column: &Column| {
                let own = column.rows.iter().find(|row| row.mesh == mesh.mesh);
                let limit = self.of_values.then(|| {
                    Cell::optional(own.and_then(|row| row.limit.as_ref()).map(|limit| format!("{limit:.digits$}")))
                });
                [own.map(|row| format!("{:.digits$}", row.error)), own.and_then(|row| order(row, 2))]
                    .map(Cell::optional)
                    .into_iter()
                    .chain(limit)
            };
            std::iter::once(Cell::figure(&mesh.mesh)).chain(self.columns.iter().flat_map(of_column)).collect()
        };
        let beside: &[&str] = if self.of_values { &["order", "limit"] } else { &["order"] };
        let headers = self
            .columns
            .iter()
            .flat_map(|column| std::iter::once(symbol(&column.name)).chain(beside.iter().map(Cell::text)));
        let header = std::iter::once(symbol(&self.columns[0].mesh_name)).chain(headers).collect();
        Table { header, groups: vec![meshes.into_iter().map(row).collect()], split: Some((1, 1 + beside.len())) }
    }

    /// The same as the [summary](Self::summary), in lines.
    pub(crate) fn summary_lines(&self) -> Vec<String> {
        let line = |row: &Vec<Cell>| Vec::from_iter(row.iter().map(Cell::plain)).join("  ").trim_end().to_owned();
        let summary = self.summary();
        std::iter::once(&summary.header).chain(summary.rows()).map(line).collect()
    }

    /// The fitted order of each column, with its verdict.
    pub(crate) fn summary(&self) -> Table {
        let expected = self.expect.map(|order| format!("at least {order}"));
        let header: Vec<&str> = ["quantity", if self.of_values { "last order" } else { "fitted order" }]
            .into_iter()
            .chain(expected.as_deref())
            .chain([""])
            .collect();
        let summary = |column: &Column| {
            let fitted = [Cell::text(&column.name), Cell::optional(column.fitted.map(|order| format!("{order:.2}")))];
            fitted
                .into_iter()
                .chain(column.outcome.map(|outcome| Cell::Verdict(outcome.name().into(), outcome)))
                .chain([Cell::text(column.remarks.join("; "))])
                .collect()
        };
        Table::new(&header, self.columns.iter().map(summary))
    }

    /// One column, with a dashed line from the finest row of its fit.
    fn curve(&self, column: &Column) -> Curve {
        let limit = column.rows.iter().rev().find_map(|row| row.limit.as_ref());
        let point = |row: &Row| {
            let error = if self.of_values {
                Number::exact(row.error.value().clone() - limit?.value(), 1)
            } else {
                row.error.clone()
            };
            error.value().is_normal().then(|| decades(&row.h, &error))
        };
        let name = shortened(&column.name, 50);
        let label = match (column.fitted.map(|order| (order * 100.0).round() / 100.0), self.expect) {
            (Some(fitted), Some(expected)) => format!("{name} (slope {fitted}, expected {expected})"),
            (Some(fitted), None) => format!("{name} (slope {fitted})"),
            (None, _) => name,
        };
        let curve = Curve::through(label, column.rows.iter().filter_map(point).collect());
        match (
            self.expect.or(column.fitted),
            column.rows.iter().rfind(|row| row.status == Status::Fitted).and_then(point),
        ) {
            (Some(slope), Some(anchor)) => curve.with_slope(slope, anchor),
            _ => curve,
        }
    }

    fn rows_of(&self, column: &Column) -> Vec<Vec<Cell>> {
        let digits = DIGITS[usize::from(self.of_values)];
        let row = |row: &Row| {
            let remark = if matches!(row.status, Status::Fitted | Status::Exact) { "" } else { row.status.name() };
            let figures = [
                Cell::figure(&row.mesh),
                Cell::figure(format!("{:.digits$}", row.error)),
                Cell::optional(order(row, 2)),
            ];
            let limit =
                self.of_values.then(|| Cell::optional(row.limit.as_ref().map(|limit| format!("{limit:.digits$}"))));
            [Cell::text(&column.name)].into_iter().chain(figures).chain(limit).chain([Cell::text(remark)]).collect()
        };
        column.rows.iter().map(row).collect()
    }
}

/// A name as mathematics, if it is a usual one.
fn symbol(name: &str) -> Cell {
    let key: String =
        name.to_lowercase().replace("error", "").replace("err", "").chars().filter(|c| c.is_alphanumeric()).collect();
    let latex = match &key[..] {
        _ if is_time_step(name) => r"\Delta t",
        "h" => "h",
        "dx" => r"\Delta x",
        "n" | "nx" => "N",
        "l1" => r"\|e\|_1",
        "l2" => r"\|e\|_2",
        "linf" | "linfty" | "max" => r"\|e\|_\infty",
        "h1" => r"\|e\|_{H^1}",
        _ => return Cell::text(name),
    };
    Cell::Formula(name.into(), latex.into())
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
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(&self.reading);
        document.text(&self.notes);
        let first = &self.columns[0].mesh_name;
        let mesh = if self.columns.iter().all(|column| column.mesh_name == *first) { first } else { "mesh" };
        let figures = if self.of_values { &["value", "order", "limit"][..] } else { &["error", "order"] };
        let mut values = Table::new(&[&["quantity", mesh], figures, &[""]].concat(), []);
        values.groups =
            self.columns.iter().filter(|column| !column.rows.is_empty()).map(|column| self.rows_of(column)).collect();
        document.table(values);

        document.table(self.summary());
        document
    }

    fn typeset(&self) -> Document {
        let mut document = Document::default();
        document.text([&self.reading].into_iter().chain(&self.notes).chain(&self.summary_lines()));
        document.caption(format!(
            "{} and their orders of convergence.",
            if self.of_values { "Computed values" } else { "Errors" }
        ));
        document.table(self.side_by_side());
        document
    }

    fn records(&self) -> Records {
        let mut rows = Vec::new();
        for column in &self.columns {
            let fitted = string(column.fitted.map(|order| format!("{order:.6}")));
            let verdict = column.outcome.map(Outcome::name);
            rows.extend(column.rows.iter().map(|row| {
                let order = string(order(row, 10));
                let shown = [row.mesh.clone().into(), string(row.limit.as_ref())];
                let value = [column.name.clone(), row.h.to_string(), row.error.to_string()].map(Into::into);
                value
                    .into_iter()
                    .chain([order, row.status.name().into(), fitted.clone(), verdict.into()])
                    .chain(shown)
                    .collect()
            }));
        }
        Records { columns: &["quantity", "h", "error", "order", "status", "fitted", "verdict", "mesh", "limit"], rows }
    }

    fn json(&self) -> serde_json::Value {
        let remarks = self
            .columns
            .iter()
            .flat_map(|column| column.remarks.iter().map(|remark| format!("{}: {remark}", column.name)));
        self.records().with_notes(
            serde_json::json!({ "expect": self.expect, "values": self.of_values, "reading": self.reading }),
            &self.notes.iter().cloned().chain(remarks).collect::<Vec<_>>(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::rates::Rates;

    fn curve(values: bool, numbers: &[f64]) -> Curve {
        let pairs = (0..).map(|level| 0.1f64.powi(level)).zip(numbers.iter().copied());
        let orders = Rates { values, ..Rates::default() }.of_pairs(pairs).unwrap();
        orders.curve(&orders.columns[0])
    }

    #[test]
    fn values_are_drawn_by_their_distance_to_the_limit() {
        assert_eq!(format!("{:.3?}", curve(true, &[15.0, 5.1, 5.001]).marks[0]), "(-2.000, -3.000)");
    }

    #[test]
    fn the_slope_line_starts_before_a_plateau() {
        assert_eq!(curve(false, &[1.0, 1e-2, 1e-4, 1e-4]).dashed[0].0.round(), -2.0);
    }
}
