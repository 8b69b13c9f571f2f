//! The views of the exact checks.

use super::{Identities, Identity, Status};
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::records::Records;
use crate::report::{Views, reports, tally};

reports!(Identities);

impl Views for Identities {
    fn document(&self, all: bool) -> Document {
        let mut document = Document::default();
        let row = |check: &Identity| {
            let outcome = match check.status {
                Status::Holds => Outcome::Holds,
                Status::Misprinted => Outcome::Inconclusive,
                Status::Fails => Outcome::Fails,
            };
            vec![
                Cell::text(check.name),
                Cell::Verdict(check.status.name().into(), outcome),
                Cell::text(check.source),
                Cell::text(&check.scope),
            ]
        };
        let shown: Vec<&Identity> = self.checks.iter().filter(|check| all || check.status != Status::Holds).collect();
        let mut table = Table::new(&["check", "status", "source", "scope"], []);
        table.groups = shown
            .chunk_by(|a, b| !all || a.topic == b.topic)
            .map(|topic| topic.iter().copied().map(row).collect())
            .collect();
        document.table(table);
        for check in self.checks.iter().filter(|check| check.status != Status::Holds) {
            let labels =
                if check.status == Status::Misprinted { ["printed", "correct"] } else { ["control", "claimed"] };
            document.text([
                format!("{} ({}):", check.name, check.source),
                format!("  {}  {}", labels[0], check.control),
                format!("  {}  {}", labels[1], check.statement),
            ]);
        }
        let statuses = [Status::Holds, Status::Misprinted, Status::Fails].map(Status::name);
        let summary = tally("Checks", &statuses, self.checks.iter().map(|check| check.status.name()));
        document.text((!all).then(|| "--all also lists those that hold.".into()).into_iter().chain([summary]));
        document
    }

    fn records(&self) -> Records {
        let row = |check: &Identity| {
            let printed = (check.status == Status::Misprinted).then_some(&check.control[..]);
            let words = [
                check.name,
                check.source,
                check.status.name(),
                check.topic,
                &check.scope,
                check.statement,
                &check.control,
            ];
            words.into_iter().map(Some).chain([printed]).map(Into::into).collect()
        };
        let columns = &["name", "source", "status", "topic", "scope", "statement", "control", "printed"];
        Records { columns, rows: self.checks.iter().map(row).collect() }
    }
}
