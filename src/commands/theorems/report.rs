//! The views of the measured rates.

use serde_json::json;

use super::{Rate, RateTable, Verdict};
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, number, string};
use crate::report::{Views, reports, tally};

/// The order, and its uncertainty rounded up.
fn fit(rate: &Rate, decimals: usize) -> [Option<String>; 2] {
    let unit = 10f64.powi(decimals as i32);
    let rounded_up = |doubt: f64| (doubt * unit).ceil().max(1.0) / unit;
    [rate.measured, rate.uncertainty.map(rounded_up)].map(|value| value.map(|value| format!("{value:.decimals$}")))
}

reports!(RateTable);

impl Views for RateTable {
    fn document(&self) -> Document {
        let mut document = Document::default();
        let row = |rate: &Rate| {
            let [measured, doubt] = fit(rate, 2).map(Cell::optional);
            let verdict = rate.reason.map_or(rate.verdict.name().into(), |reason| format!("inconclusive: {reason}"));
            let initial = rate.initial.map_or("-".into(), |initial| initial.to_string());
            let words = [rate.source, &rate.quantity, &initial, &format!("{} to {}", rate.cells.0, rate.cells.1)]
                .map(Cell::text);
            words.into_iter().chain([Cell::figure(rate.proved), measured, doubt, Cell::text(verdict)]).collect()
        };
        let proved = if self.settings.raise == 0 { "proved" } else { "claimed" };
        for rates in self.rates.chunk_by(|a, b| (a.degree, &a.flux, &a.mesh) == (b.degree, &b.flux, &b.mesh)) {
            let Rate { degree, flux, assumption, mesh, .. } = &rates[0];
            document.text([format!("k = {degree}, flux {flux} ({assumption}), mesh {mesh}")]);
            document.table(Table::new(
                &["source", "quantity", "initial", "N", proved, "measured", "±", "verdict"],
                rates.iter().map(row),
            ));
        }
        let verdicts = [Verdict::Sharp, Verdict::Better, Verdict::Fails, Verdict::Inconclusive].map(Verdict::name);
        document.text(self.notes.iter().cloned().chain([tally(
            "Rates",
            &verdicts,
            self.rates.iter().map(|rate| rate.verdict.name()),
        )]));
        document
    }

    fn records(&self) -> Records {
        let row = |rate: &Rate| {
            let [measured, doubt] = fit(rate, 3).map(number);
            vec![
                rate.flux.to_string().into(),
                rate.degree.into(),
                rate.mesh.to_string().into(),
                rate.quantity.clone().into(),
                rate.proved.into(),
                measured,
                rate.verdict.name().into(),
                doubt,
                rate.source.into(),
                rate.assumption.to_string().into(),
                string(rate.initial),
                rate.cells.0.into(),
                rate.cells.1.into(),
                rate.reason.into(),
            ]
        };
        let columns = &[
            "flux",
            "degree",
            "mesh",
            "quantity",
            "proved",
            "measured",
            "verdict",
            "uncertainty",
            "source",
            "assumption",
            "initial",
            "first_cells",
            "last_cells",
            "reason",
        ];
        Records { columns, rows: self.rates.iter().map(row).collect() }
    }

    fn json(&self) -> serde_json::Value {
        let settings = json!({ "precision": self.settings.precision.to_string(), "raise": self.settings.raise });
        self.records().with_notes(settings, &self.notes)
    }
}
