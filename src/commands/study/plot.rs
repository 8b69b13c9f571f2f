//! The picture of a convergence table.

use super::report::proved_on_all;
use super::{Entry, ErrorTable};
use crate::error::Result;
use crate::measure::Measure;
use crate::report::plot::{self, Axis, Curve, Panel, Point, decades};

/// Up to this many measures of one degree share a panel.
const FEW_MEASURES: usize = 3;

impl ErrorTable {
    /// A log-log plot as SVG, with a panel for each measure and a curve for each degree. Dashed lines have
    /// the proved slopes. Zeros and values at the round-off floor are left out. With several times it shows the growth of
    /// each error instead, with a curve for each degree and mesh.
    pub fn plot(&self) -> Result<String> {
        if self.study.times.is_some() { self.plot_over_time() } else { self.plot_beside(None) }
    }

    fn plot_over_time(&self) -> Result<String> {
        let meshes = || self.study.degrees.iter().flat_map(|&k| self.study.cells.iter().map(move |&n| (k, n)));
        let panel = |measure: Measure| {
            let curve = |(degree, cells)| {
                let own = self.entries.iter().filter(|e| (e.degree, e.cells, e.measure) == (degree, cells, measure));
                let points = own.filter_map(|e| Some(plot::at_time(e.time.as_ref()?, e.error.number()?)));
                Curve::over_time(format!("k = {degree}, N = {cells}"), points.collect())
            };
            let axes = [Axis::Linear("t"), Axis::Logarithmic("error")];
            Panel { title: measure.title().into(), axes, curves: meshes().map(curve).collect() }
        };
        let panels = Vec::from_iter(self.measures().into_iter().map(panel));
        plot::render([&self.study.problem.describe(), "The errors over time."], &panels)
    }

    /// The same, with the errors of a reference on the same meshes as markers of their own.
    pub(crate) fn plot_beside(&self, reference: Option<&Self>) -> Result<String> {
        let measures = self.measures();
        let degrees: Vec<&[Entry]> = self.entries.chunk_by(|a, b| a.degree == b.degree).collect();
        let name = |entries: &[Entry]| format!("k = {}", entries[0].degree);
        let curves = |name: String, entries: &[Entry], measure: Measure| {
            let marks = |reference: &Self| Curve {
                label: format!("{name}: the reference"),
                marks: points(
                    reference.entries.iter().filter(|e| (e.degree, e.measure) == (entries[0].degree, measure)),
                ),
                ..Curve::default()
            };
            let beside = reference.map(marks);
            [curve(name, entries, measure)].into_iter().chain(beside)
        };
        let panel = |title, curves| Panel { title, axes: [Axis::Logarithmic("h"), Axis::Logarithmic("error")], curves };
        let of_measure = |&measure: &Measure| {
            let all = degrees.iter().flat_map(|entries| curves(name(entries), entries, measure));
            panel(measure.title().into(), all.collect())
        };
        let panels = match degrees[..] {
            [entries] if measures.len() <= FEW_MEASURES => {
                let all = measures.iter().flat_map(|&measure| curves(measure.title().into(), entries, measure));
                vec![panel(name(entries), all.collect())]
            }
            _ => measures.iter().map(of_measure).collect(),
        };
        let key = "Solid: the errors, with the order measured on the last two meshes. Dashed: the proved slope.";
        plot::render([&self.study.problem.describe(), key], &panels)
    }
}

fn points<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<Point> {
    entries.filter_map(|e| Some(decades(&e.h, e.error.number()?))).collect()
}

fn curve(name: String, entries: &[Entry], measure: Measure) -> Curve {
    let own = || entries.iter().filter(|e| e.measure == measure);
    let measured = own().rev().find_map(|e| e.order);
    let proved = proved_on_all(entries, measure);
    let orders: Vec<String> = measured
        .map(|order| format!("measured {order}"))
        .into_iter()
        .chain(proved.map(|order| format!("proved {order}")))
        .collect();
    let label = if orders.is_empty() { name } else { format!("{name}: {}", orders.join(", ")) };
    let curve = Curve::through(label, points(own()));
    match (proved, curve.marks.first().copied()) {
        (Some(order), Some(finest)) => curve.with_slope(order as f64, finest),
        _ => curve,
    }
}
