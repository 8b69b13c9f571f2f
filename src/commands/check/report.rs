//! The views of a comparison with another solver.

use serde_json::Value as Json;

use super::{Comparison, Distance};
use crate::commands::study::{Entry, Study};
use crate::digits::value::Order;

use crate::report::document::{Cell, Document, Table};

use crate::report::records::{Records, bare, string};
use crate::report::{Views, reports, settings_json};

/// An order this far below the proved one still counts as reaching it.
const ALLOWANCE: f64 = 0.25;

/// How a file's order stands to the proved one. The reference excuses only an order that is as high as its own.
fn remark(theirs: Option<f64>, reference: Option<f64>, proved: Option<i64>) -> &'static str {
    let Some((theirs, proved)) = theirs.zip(proved.map(|order| order as f64)) else { return "" };
    match reference {
        _ if theirs >= proved - ALLOWANCE => "reaches the proved order",
        Some(reference) if theirs < reference - ALLOWANCE => "below the proved order and the reference's",
        Some(reference) if reference < proved - ALLOWANCE => "below it, as is the reference on these meshes",
        _ => "below the proved order",
    }
}

impl Comparison {
    /// A sentence for each diagnosis, with the files that have it.
    fn diagnoses(&self) -> Vec<String> {
        let differing: Vec<(&str, &str)> = self
            .distances
            .iter()
            .filter_map(|d| Some((d.file.as_str(), d.diagnosis.as_ref()?.finding.as_str())))
            .collect();
        let sentence = |alike: &[(&str, &str)]| match alike {
            [(file, finding)] => format!("{file} {finding}."),
            _ if alike.len() == self.distances.len() => format!("Each file {}.", alike[0].1),
            _ => format!(
                "Each of {} {}.",
                alike.iter().map(|(file, _)| *file).collect::<Vec<_>>().join(", "),
                alike[0].1
            ),
        };
        differing.chunk_by(|a, b| a.1 == b.1).map(sentence).collect()
    }

    /// The orders on the two finest meshes, beside the reference's and the theorems'.
    fn orders(&self) -> Table {
        let pairs: Vec<(&Entry, &Entry)> = self.errors.entries.iter().zip(&self.reference.entries).collect();
        let row = |&(theirs, ours): &(&Entry, &Entry)| {
            let remark = remark(theirs.order.map(Order::value), ours.order.map(Order::value), theirs.proved);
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
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        document.settings(self.errors.study.problem.describe());
        let row = |d: &Distance| {
            let figures = [
                d.degree.to_string(),
                d.cells.to_string(),
                d.distance.to_string(),
                d.smooth_distance.to_string(),
                d.allowed.to_string(),
            ]
            .map(Cell::Figure);
            [Cell::text(&d.file)]
                .into_iter()
                .chain(figures)
                .chain([Cell::Verdict(d.reason.into(), d.outcome)])
                .collect()
        };
        let Study { problem, norm, .. } = &self.errors.study;
        document.text([norm.sentence(), "The distance to the exact semi-discrete solution:"]);
        let setting = format!("at {} for {}", problem.time_in_latex(), problem.in_latex());
        document.caption(format!("The distance to the exact semi-discrete solution {setting}. {}", norm.sentence()));
        document.table(Table::new(
            &["file", "k", "N", "distance", "in smooth modes", "allowed", "verdict"],
            self.distances.iter().map(row),
        ));
        document.text(self.diagnoses());
        document.text(["The errors against the exact solution:"]);
        self.errors.add_tables(&mut document, "* No larger than what the rounding in the file can make.");
        let orders = self.orders();
        if orders.rows().next().is_some() {
            document.caption(format!("The orders on the two finest meshes {setting}."));
            document.table(orders);
        }
        document
    }

    fn records(&self) -> Records {
        let mut rows = Vec::new();
        let mut entries = self.errors.records().rows.into_iter().zip(&self.reference.entries).peekable();
        for distance in &self.distances {
            let mut h = Json::Null;
            let about = [distance.file.clone().into(), distance.outcome.agreement().into()];
            while let Some((mut row, ours)) =
                entries.next_if(|(_, ours)| (ours.degree, ours.cells) == (distance.degree, distance.cells))
            {
                h = row[2].clone();
                let source = row.pop();
                row.extend(
                    [string(bare(&ours.error))]
                        .into_iter()
                        .chain(about.clone())
                        .chain(vec![Json::Null; 5])
                        .chain(source),
                );
                rows.push(row);
            }
            let value = [string(bare(&distance.distance)), Json::Null, distance.distance.status().into(), Json::Null];
            let mesh = [distance.degree.into(), distance.cells.into(), h, "distance".into()];
            let diagnosis = distance.diagnosis.as_ref();
            let causes =
                diagnosis.map(|found| found.causes.iter().map(|cause| cause.name()).collect::<Vec<_>>().join(" "));
            let diagnosis = [
                causes.unwrap_or_default().into(),
                string(diagnosis.and_then(|found| found.agrees_with.as_ref())),
                string(diagnosis.map(|found| &found.finding)),
            ];
            rows.push(
                mesh.into_iter()
                    .chain(value)
                    .chain([string(Some(&distance.allowed))])
                    .chain(about)
                    .chain(diagnosis)
                    .chain([
                        string(bare(&distance.smooth_distance)),
                        distance.smooth_distance.status().into(),
                        Json::Null,
                    ])
                    .collect(),
            );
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
                "cause",
                "agrees_with",
                "finding",
                "smooth_distance",
                "smooth_status",
                "source",
            ],
            rows,
        }
    }

    fn json(&self) -> Json {
        self.records().with_notes(settings_json(self.errors.study.settings()), &self.errors.notes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::check::{Check, Diagnosis, SolutionFile};
    use crate::commands::solve::Solve;
    use crate::measure::Measure;
    use crate::problem::Problem;

    #[test]
    fn the_reference_excuses_only_an_order_as_high_as_its_own() {
        for (theirs, reference, expected) in [
            (4.76, 6.0, "reaches the proved order"),
            (4.74, 4.8, "below the proved order"),
            (4.36, 4.6, "below it, as is the reference on these meshes"),
            (4.34, 4.6, "below the proved order and the reference's"),
            (-3.4, 4.6, "below the proved order and the reference's"),
        ] {
            assert_eq!(super::remark(Some(theirs), Some(reference), Some(5)), expected);
        }
    }

    /// The solver's own files at k = 2 on three meshes and at k = 3 on two, with the L² error alone.
    fn comparison() -> Comparison {
        let file = |(degree, cells)| {
            let text = Solve::new(Problem::default(), degree, cells).run().unwrap().to_string();
            SolutionFile::read(&format!("{degree}-{cells}"), text.as_bytes()).unwrap()
        };
        let check = Check { measures: Some(vec![Measure::L2]), ..Check::default() };
        check.run(&[(2, 8), (2, 12), (2, 16), (3, 8), (3, 12)].map(file)).unwrap()
    }

    #[test]
    fn each_degree_has_the_order_of_its_finest_mesh() {
        let comparison = comparison();
        let [second, third] = [2, 4].map(|at| comparison.errors.entries[at].order.unwrap().to_string());
        let figures = |row: &Vec<Cell>| match (&row[0], &row[2]) {
            (Cell::Figure(degree), Cell::Figure(order)) => format!("{degree}: {order}"),
            _ => String::new(),
        };
        assert_eq!(
            comparison.orders().rows().map(figures).collect::<Vec<_>>(),
            [format!("2: {second}"), format!("3: {third}")]
        );
    }

    #[test]
    fn neighbours_with_one_finding_share_a_sentence() {
        let mut comparison = comparison();
        let mut sentences = |findings: [&str; 5]| {
            for (distance, finding) in comparison.distances.iter_mut().zip(findings) {
                distance.diagnosis = Some(Diagnosis { causes: Vec::new(), agrees_with: None, finding: finding.into() });
            }
            comparison.diagnoses().join(" ")
        };
        assert_eq!(sentences(["lags"; 5]), "Each file lags.");
        let mixed = sentences(["lags", "lags", "grows", "lags", "lags"]);
        assert_eq!(mixed, "Each of 2-8, 2-12 lags. 2-16 grows. Each of 3-8, 3-12 lags.");
    }
}
