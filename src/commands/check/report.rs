//! The views of a comparison with another solver.

use serde_json::Value as Json;

use super::{Comparison, Distance};
use crate::commands::study::{Entry, describe};
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, settings_json};

/// An order this far below the proved one still counts as reaching it.
const ALLOWANCE: f64 = 0.25;

fn verdict(distance: &Distance) -> &'static str {
    match distance.outcome {
        Outcome::Holds => "agrees",
        Outcome::Fails => "differs",
        Outcome::Inconclusive => "inconclusive",
    }
}

impl Comparison {
    /// The orders on the two finest meshes, beside the reference's and the theorems'.
    fn orders(&self) -> Table {
        let pairs: Vec<(&Entry, &Entry)> = self.errors.entries.iter().zip(&self.reference.entries).collect();
        let row = |&(theirs, ours): &(&Entry, &Entry)| {
            let reaches = |entry: &Entry| Some(entry.order?.value() >= entry.proved? as f64 - ALLOWANCE);
            let remark = match (reaches(theirs), reaches(ours)) {
                (Some(true), _) => "reaches the proved order",
                (Some(false), Some(false)) => "below it, as is the reference on these meshes",
                (Some(false), _) => "below the proved order",
                (None, _) => "",
            };
            let name = [Cell::figure(theirs.degree), Cell::Symbol(theirs.measure.name(), theirs.measure.symbol())];
            let orders = [Cell::optional(theirs.order), Cell::optional(ours.order), Cell::optional(theirs.proved)];
            name.into_iter().chain(orders).chain([Cell::text(remark)]).collect()
        };
        let degrees = pairs.chunk_by(|a, b| a.0.degree == b.0.degree);
        let finest = degrees.flat_map(|all| {
            all.iter().filter(|pair| pair.0.cells == all[all.len() - 1].0.cells && pair.1.order.is_some())
        });
        Table::new(&["k", "quantity", "last order", "reference", "proved", ""], finest.map(row))
    }
}

reports!(Comparison);

impl Views for Comparison {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.text([describe(&self.errors.study.problem)]);
        self.errors.add_tables(&mut document, "* No larger than what the rounding in the file can make.");
        let orders = self.orders();
        if orders.rows().next().is_some() {
            document.table(orders);
        }
        let row = |d: &Distance| {
            let figures = [d.degree.to_string(), d.cells.to_string(), d.distance.to_string(), d.allowed.to_string()]
                .map(Cell::Figure);
            [Cell::text(&d.file)].into_iter().chain(figures).chain([Cell::text(d.reason)]).collect()
        };
        document.text(["The distance to the exact semi-discrete solution, which is a bug, a time error or rounding:"]);
        document
            .table(Table::new(&["file", "k", "N", "distance", "allowed", "verdict"], self.distances.iter().map(row)));
        document
    }

    fn records(&self) -> Records {
        let mut rows = Vec::new();
        let mut entries = self.errors.records().rows.into_iter().zip(&self.reference.entries).peekable();
        for distance in &self.distances {
            let (mut h, about) = (Json::Null, [distance.file.clone().into(), verdict(distance).into()]);
            while let Some((mut row, ours)) =
                entries.next_if(|(_, ours)| (ours.degree, ours.cells) == (distance.degree, distance.cells))
            {
                h = row[2].clone();
                row.extend([string(bare(&ours.error))].into_iter().chain(about.clone()));
                rows.push(row);
            }
            let value = [string(bare(&distance.distance)), Json::Null, distance.distance.status().into(), Json::Null];
            let mesh = [distance.degree.into(), distance.cells.into(), h, "distance".into()];
            rows.push(mesh.into_iter().chain(value).chain([string(Some(&distance.allowed))]).chain(about).collect());
        }
        Records {
            columns: &[
                "degree",
                "cells",
                "h",
                "quantity",
                "error",
                "order",
                "status",
                "proved",
                "reference",
                "file",
                "verdict",
            ],
            rows,
        }
    }

    fn json(&self) -> Json {
        self.records().with_notes(settings_json(self.errors.study.settings()), &self.errors.notes)
    }
}
