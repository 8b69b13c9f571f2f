//! The views of the recomputed tables.

use super::{Entry, Reproduction, Verdict};
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, tally};

impl Reproduction {
    fn verdict_names() -> Vec<&'static str> {
        Verdict::ALL.iter().map(|verdict| verdict.name()).collect()
    }

    fn summary(tables: &[&[Entry]]) -> Table {
        let row = |entries: &&[Entry]| {
            let count = |verdict: &Verdict| entries.iter().filter(|entry| entry.verdict == *verdict).count();
            [entries[0].table as usize, entries.len()]
                .into_iter()
                .chain(Verdict::ALL.iter().map(count))
                .map(Cell::figure)
                .collect()
        };
        Table::new(&[&["table", "entries"][..], &Self::verdict_names()].concat(), tables.iter().map(row))
    }

    /// The entries of one flux.
    fn side_by_side(entries: &[&Entry]) -> Table {
        let row = |entry: &&Entry| {
            let ratio = entry.published.parse::<f64>().ok().zip(entry.computed.number());
            vec![
                Cell::figure(entry.degree),
                Cell::figure(entry.cells),
                Cell::Symbol(entry.measure.name(), entry.measure.symbol()),
                Cell::figure(&entry.published),
                Cell::figure(&entry.computed),
                Cell::optional(ratio.map(|(printed, computed)| format!("{:.3}", printed / computed.to_f64()))),
                Cell::Verdict(entry.verdict.name().into(), colour(entry)),
                Cell::text(&entry.evidence),
            ]
        };
        let mut table = Table::new(&["k", "N", "quantity", "printed", "computed", "ratio", "verdict", "evidence"], []);
        table.groups =
            entries.chunk_by(|a, b| a.degree == b.degree).map(|block| block.iter().map(row).collect()).collect();
        table
    }
}

fn colour(entry: &Entry) -> Outcome {
    match entry.verdict {
        _ if entry.is_worse() => Outcome::Fails,
        Verdict::Floor | Verdict::Unexplained => Outcome::Inconclusive,
        _ => Outcome::Holds,
    }
}

const LEGEND: [&str; 4] = [
    "match          within 1% of the true value, with the tables' factors 2 and √2",
    "other_setting  the same, under a setting named below",
    "consistent     within the spread over random meshes; the authors' is unpublished",
    "floor          set by the authors' time-stepping or round-off",
];

reports!(Reproduction);

impl Views for Reproduction {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        let tables: Vec<_> = self.entries.chunk_by(|a, b| a.table == b.table).collect();
        if tables.len() < 8 {
            for entries in &tables {
                let mut by_flux: Vec<&Entry> = entries.iter().collect();
                by_flux.sort_by_key(|entry| entries.iter().position(|first| first.flux == entry.flux));
                for entries in by_flux.chunk_by(|a, b| a.flux == b.flux) {
                    document.settings(format!("Table {}, flux {}", entries[0].table, entries[0].flux));
                    document.table(Self::side_by_side(entries));
                }
            }
        } else {
            document.table(Self::summary(&tables));
        }
        document.text(LEGEND);
        document.text(&self.notes);
        let worse = self.entries.iter().filter(|entry| entry.is_worse()).map(|e| {
            let recorded = e.recorded.map_or("", Verdict::name);
            let place = format!("Table {}, flux {}, k = {}, N = {}, {}", e.table, e.flux, e.degree, e.cells, e.measure);
            format!("Worse than recorded: {place} is {}, and was {recorded}.", e.verdict.name())
        });
        document.text(worse.chain([tally(
            "Entries",
            &Self::verdict_names(),
            self.entries.iter().map(|e| e.verdict.name()),
        )]));
        document
    }

    fn records(&self) -> Records {
        let row = |e: &Entry| {
            let [alpha1, beta1, beta2] = e.flux.parameters().map(|parameter| string(Some(parameter)));
            vec![
                e.table.into(),
                alpha1,
                beta1,
                beta2,
                e.degree.into(),
                e.cells.into(),
                e.measure.name().into(),
                e.published.clone().into(),
                string(bare(&e.computed)),
                e.verdict.name().into(),
                e.recorded.map(Verdict::name).into(),
                string(bare(&e.at_caption)),
                e.evidence.clone().into(),
            ]
        };
        let columns = &[
            "table",
            "alpha1",
            "beta1",
            "beta2",
            "degree",
            "cells",
            "quantity",
            "published",
            "computed",
            "verdict",
            "recorded",
            "at_caption",
            "evidence",
        ];
        Records { columns, rows: self.entries.iter().map(row).collect() }
    }

    fn json(&self) -> serde_json::Value {
        let mut tables: Vec<u32> = self.entries.iter().map(|entry| entry.table).collect();
        tables.dedup();
        self.records().with_notes(serde_json::json!({ "table": tables }), &self.notes)
    }
}
