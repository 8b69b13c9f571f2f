//! The views of a verdict on a right-hand side.

use serde_json::Value as Json;

use super::Verdict;
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, string};
use crate::report::{Views, reports, settings_json};

/// The settings that a right-hand side does not have.
const UNUSED: [&str; 6] = ["waves", "data", "time", "initial", "integrator", "images"];

impl Verdict {
    /// The time counts only where a formula holds it.
    fn unused(&self) -> Vec<&'static str> {
        let holds_time = self.problem.equation.formulas().any(|formula| formula.holds_time());
        UNUSED.into_iter().filter(|name| !(holds_time && *name == "time")).collect()
    }
}

reports!(Verdict);

impl Views for Verdict {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.problem.describe_without(&self.unused()));
        document.text(&self.notes);
        document.caption(format!(
            "The distance of a right-hand side from the reference. {}",
            self.problem.scheme_in_latex()
        ));
        let figures =
            [self.degree.to_string(), self.cells.to_string(), self.distance.to_string(), self.allowed.to_string()];
        let row =
            figures.map(Cell::Figure).into_iter().chain([Cell::Verdict(self.outcome.agreement().into(), self.outcome)]);
        document.table(Table::new(&["k", "N", "relative distance", "allowed", "verdict"], [row.collect()]));
        document.text([format!("The right-hand side {}.", self.finding)]);
        document
    }

    fn records(&self) -> Records {
        let causes = self.causes.iter().map(|cause| cause.name()).collect::<Vec<_>>().join(" ");
        let row = vec![
            self.degree.into(),
            self.cells.into(),
            string(Some(&self.distance)),
            string(Some(&self.allowed)),
            self.outcome.agreement().into(),
            causes.into(),
            string(self.agrees_with.as_ref()),
            self.finding.clone().into(),
        ];
        Records {
            columns: &["degree", "cells", "distance", "allowed", "verdict", "cause", "agrees_with", "finding"],
            rows: vec![row],
        }
    }

    fn json(&self) -> Json {
        self.records().with_notes(settings_json(self.problem.settings_without(&self.unused())), &self.notes)
    }
}
