//! The picture of a comparison.

use super::Compared;
use crate::error::Result;
use crate::measure::Measure;
use crate::report::plot::{self, Axis, Curve, Panel, Point, at_time};

impl Compared {
    /// The log-log plot of [`Orders::plot`](crate::rates::Orders::plot). For files with several times it shows each error
    /// and the drift of the mass over time.
    pub fn plot(&self) -> Result<String> {
        if self.drifts.is_empty() {
            return self.orders.plot();
        }
        let mut files = Vec::from_iter(self.drifts.iter().map(|drift| &drift.file));
        files.dedup();
        let panel = |title: &str, quantity: &'static str, points: &dyn Fn(&String) -> Vec<Point>| Panel {
            title: title.into(),
            axes: [Axis::Linear("t"), Axis::Logarithmic(quantity)],
            curves: files.iter().map(|&file| Curve::over_time(file.clone(), points(file))).collect(),
        };
        let of_measure = |&measure: &Measure| {
            panel(measure.title(), "error", &|file| {
                let own = self.entries.iter().filter(|entry| (&entry.file, entry.measure) == (file, measure));
                own.filter_map(|entry| Some(at_time(entry.time.as_ref()?, entry.error.number()?))).collect()
            })
        };
        let of_mass = panel("the drift of the mass", "relative change", &|file| {
            let own = self.drifts.iter().filter(|drift| drift.file == *file);
            own.filter_map(|drift| Some(at_time(&drift.time, drift.share.number()?))).collect()
        });
        let panels = Vec::from_iter(self.measures.iter().map(of_measure).chain([of_mass]));
        plot::render(
            [&self.problem.describe_without(self.settings.unused()), "The errors and the mass over time."],
            &panels,
        )
    }
}
