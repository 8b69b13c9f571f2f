//! The views of the measured rates.

use serde_json::json;

use super::{Rate, RateTable, Theorems, Verdict};
use crate::measure::claims::OUR_THEOREM;
use crate::report::document::{Cell, Document, Table};
use crate::report::outcome::Outcome;
use crate::report::records::{Records, string};
use crate::report::{Views, reports, tally};
use crate::scalar::{estimate, readable};

/// The order, and its uncertainty rounded up.
fn fit(rate: &Rate, decimals: usize) -> [Option<String>; 2] {
    let uncertainty = rate.uncertainty.map(|uncertainty| rounded_up(uncertainty, decimals));
    [rate.measured, uncertainty].map(|value| value.map(|value| format!("{value:.decimals$}")))
}

/// To so many decimals, and never to zero.
fn rounded_up(uncertainty: f64, decimals: usize) -> f64 {
    let unit = 10f64.powi(decimals as i32);
    (uncertainty * unit).ceil().max(1.0) / unit
}

reports!(RateTable);

/// Up to this many rates are shown in full without being asked for.
const FEW_RATES: usize = 40;
const VERDICTS: [Verdict; 4] = [Verdict::Sharp, Verdict::Better, Verdict::Fails, Verdict::Inconclusive];

/// The rates that are counted apart.
const KINDS: [&str; 3] = ["Rates of the paper", "Rates of Theorem A", "Conjectured rates"];

fn kind_of(rate: &Rate) -> &'static str {
    KINDS[if rate.is_conjecture { 2 } else { usize::from(rate.source == OUR_THEOREM) }]
}

impl RateTable {
    /// A table for each scheme.
    fn add_rates(&self, document: &mut Document, rates: &[&Rate]) {
        let row = |rate: &&Rate| {
            let [measured, uncertainty] = fit(rate, 2).map(Cell::optional);
            let name = if rate.verdict == Verdict::Better { "better" } else { rate.verdict.name() };
            let verdict = Cell::Verdict(
                rate.reason.map_or(name.into(), |reason| format!("{name}: {reason}")),
                rate.verdict.outcome(),
            );
            let initial = rate.initial.map_or("-".into(), |initial| initial.to_string());
            let range = [rate.cells.0, rate.cells.1]
                .map(|cells| readable(&estimate(cells), if cells < 1000 { 3 } else { 2 }))
                .join(" to ");
            let words = [rate.source, &rate.quantity, &initial, &range].map(Cell::text);
            words
                .into_iter()
                .chain([
                    Cell::figure(format!("{}{}", rate.proved, if rate.is_conjecture { "?" } else { "" })),
                    Cell::optional(rate.exact),
                    measured,
                    uncertainty,
                    verdict,
                ])
                .collect()
        };
        for rates in rates.chunk_by(|a, b| (a.degree, &a.flux, &a.mesh) == (b.degree, &b.flux, &b.mesh)) {
            let Rate { degree, flux, assumption, mesh, .. } = &rates[0];
            let proved = match self.settings.raise {
                0 if rates.iter().all(|rate| rate.is_conjecture) => "conjectured",
                0 => "proved",
                _ => "claimed",
            };
            document.settings(format!("k = {degree}, flux {flux} ({assumption}), mesh {mesh}"));
            document.table(Table::new(
                &["source", "quantity", "initial", "N", proved, "exact", "fit", "±", "verdict"],
                rates.iter().map(row),
            ));
        }
    }

    /// A row for each lemma and theorem.
    fn summary(&self) -> Table {
        let mut rates: Vec<&Rate> = self.rates.iter().collect();
        rates.sort_by_key(|rate| rate.source.split(' ').nth(1));
        let row = |rates: &[&Rate]| {
            let counts = VERDICTS.map(|verdict| rates.iter().filter(|rate| rate.verdict == verdict).count());
            let exact = rates.iter().filter(|rate| rate.exact.is_some()).count();
            let outcome = Outcome::worst(rates.iter().map(|rate| rate.verdict.outcome()));
            let figures = [rates.len(), exact].into_iter().chain(counts).map(Cell::figure);
            [Cell::text(rates[0].source)]
                .into_iter()
                .chain(figures)
                .chain([Cell::Verdict(outcome.name().into(), outcome)])
                .collect()
        };
        Table::new(
            &["source", "rates", "exact", "sharp", "better", "fails", "inconclusive", ""],
            rates.chunk_by(|a, b| a.source == b.source).map(row),
        )
    }
}

impl Views for RateTable {
    fn document(&self, all: bool) -> Document {
        let mut document = Document::default();
        let all = all || self.rates.len() <= FEW_RATES;
        let shown: Vec<&Rate> =
            self.rates.iter().filter(|rate| all || rate.verdict.outcome() != Outcome::Holds).collect();
        self.add_rates(&mut document, &shown);
        document.text(&self.notes);
        if !all {
            document.table(self.summary());
            document.text(["exact: how many also have their order from power series. --all lists every rate."]);
        }
        let count = |kind: &str| {
            let verdicts = self.rates.iter().filter(|rate| kind_of(rate) == kind).map(|rate| rate.verdict.name());
            verdicts.clone().next().map(|_| tally(kind, &VERDICTS.map(Verdict::name), verdicts))
        };
        document.text(KINDS.into_iter().filter_map(count));
        document
    }

    fn records(&self) -> Records {
        let row = |rate: &Rate| {
            let [measured, uncertainty] = fit(rate, 3).map(string);
            vec![
                rate.flux.to_string().into(),
                rate.degree.into(),
                rate.mesh.to_string().into(),
                rate.quantity.clone().into(),
                rate.proved.into(),
                measured,
                rate.verdict.name().into(),
                uncertainty,
                rate.source.into(),
                rate.assumption.to_string().into(),
                string(rate.initial),
                rate.cells.0.into(),
                rate.cells.1.into(),
                rate.reason.into(),
                rate.exact.into(),
                if rate.is_conjecture { "conjecture" } else { "theorem" }.into(),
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
            "exact",
            "claim",
        ];
        Records { columns, rows: self.rates.iter().map(row).collect() }
    }

    fn json(&self) -> serde_json::Value {
        let Theorems { precision, raise, waves, data, domain, .. } = &self.settings;
        let mut settings = json!({ "precision": precision.to_string(), "raise": raise, "domain": domain.to_string() });
        match (data, waves) {
            (Some(data), _) => settings["data"] = data.to_string().into(),
            (None, Some(waves)) => settings["waves"] = waves.to_string().into(),
            (None, None) => {}
        }
        let others = ["flux", "mesh", "domain", "waves", "data", "time", "initial", "integrator"];
        for (name, value) in self.settings.problem().settings_without(&others) {
            settings[name] = value.into();
        }
        self.records().with_notes(settings, &self.notes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_uncertainty_is_never_shown_smaller_than_it_is() {
        assert_eq!([0.0, 0.019, 0.021].map(|uncertainty| rounded_up(uncertainty, 2)), [0.01, 0.02, 0.03]);
    }
}
