//! The picture of a convergence table.

use super::report::proved_on_all;
use super::{Entry, ErrorTable};
use crate::error::Result;
use crate::measure::Measure;
use crate::report::plot::{self, Axis, Curve, Panel, decades};

/// Up to this many measures of one degree share a panel.
const FEW_MEASURES: usize = 3;

impl ErrorTable {
    /// A log-log plot as SVG, with a panel for each measure and a curve for each degree. Dashed lines have
    /// the proved slopes. Zeros and values at the round-off floor are left out.
    pub fn plot(&self) -> Result<String> {
        let (measures, degrees) =
            (self.measures(), self.entries.chunk_by(|a, b| a.degree == b.degree).collect::<Vec<_>>());
        let name = |entries: &[Entry]| format!("k = {}", entries[0].degree);
        let panel = |title, curves| Panel { title, axes: [Axis::Logarithmic("h"), Axis::Logarithmic("error")], curves };
        let of_measure = |&measure: &Measure| {
            panel(measure.name().into(), degrees.iter().map(|entries| curve(name(entries), entries, measure)).collect())
        };
        let panels = match degrees[..] {
            [entries] if measures.len() <= FEW_MEASURES => {
                vec![panel(
                    name(entries),
                    measures.iter().map(|&measure| curve(measure.name().into(), entries, measure)).collect(),
                )]
            }
            _ => measures.iter().map(of_measure).collect(),
        };
        let key = "Solid: the errors, with the order measured on the last two meshes. Dashed: the slope that the paper proves.";
        plot::render([&self.study.problem.describe(), key], &panels)
    }
}

fn curve(name: String, entries: &[Entry], measure: Measure) -> Curve {
    let own = || entries.iter().filter(|e| e.measure == measure);
    let (measured, proved) = (own().rev().find_map(|e| e.order), proved_on_all(entries, measure));
    let orders: Vec<String> = measured
        .map(|order| format!("measured {order}"))
        .into_iter()
        .chain(proved.map(|order| format!("proved {order}")))
        .collect();
    let label = if orders.is_empty() { name } else { format!("{name}: {}", orders.join(", ")) };
    let curve = Curve::through(label, own().filter_map(|e| Some(decades(&e.h, e.error.number()?))).collect());
    match (proved, curve.marks.first().copied()) {
        (Some(order), Some(finest)) => curve.with_slope(order as f64, finest),
        _ => curve,
    }
}
