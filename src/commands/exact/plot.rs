//! The picture of |u|.

use nalgebra::DMatrix;

use super::{OF_A_SCHEME, Points, TrueSolution};
use crate::error::Result;
use crate::report::map::{self, PATCHES};
use crate::report::plot::{self, Axis, Curve, Panel};
use crate::scalar::Number;

/// The points of a curve.
const POINTS_OF_A_CURVE: u64 = 600;

/// Up to so many times are drawn as curves, and more as a map.
const FEW_TIMES: usize = 3;

/// The ends of the patches around increasing places: halfway between them, and the first and the last themselves.
fn edges(places: &[f64]) -> Vec<f64> {
    let between = places.array_windows().map(|[a, b]| a.midpoint(*b));
    places.first().copied().into_iter().chain(between).chain(places.last().copied()).collect()
}

impl TrueSolution {
    /// |u| over the domain as SVG: a curve at one time, a map over x and t for many, or a map over the plane at the last.
    pub fn plot(&self) -> Result<String> {
        let problem = &self.settings.problem;
        let mut times = Vec::from_iter(self.times().iter().map(Number::to_f64).enumerate());
        times.extend(times.is_empty().then(|| (0, problem.end_time().value(64).to_f64())));
        times.sort_by(|a, b| a.1.total_cmp(&b.1));
        times.dedup_by_key(|(_, time)| *time);
        let is_map = problem.is_planar() || times.len() > FEW_TIMES;
        let points = Points::grid(if is_map { PATCHES } else { POINTS_OF_A_CURVE });
        let shares = self.shares(&points)?;
        let (axes, _) = points.axes(problem)?;
        let frames = self.frames();
        let moduli =
            |at: usize| frames[at].waves.plain_at(&shares, self.error_of_sums().to_f64()).into_iter().map(|u| u.norm());
        let heading = [&problem.describe_without(&OF_A_SCHEME), "The modulus of the true solution."];
        let map = |title: &str, upwards, places: [&[f64]; 2], values: DMatrix<f64>| {
            let scale = 0.0..values.max().max(f64::MIN_POSITIVE);
            let axes = [Axis::Linear("x"), Axis::Linear(upwards), Axis::Linear("|u|")];
            map::with_scale(heading, title, axes, &places.map(edges), &values, scale)
        };
        if let ([xs, ys], Some(&(last, time))) = (&axes[..], times.last()) {
            let values = DMatrix::from_row_iterator(xs.len(), ys.len(), moduli(last));
            return Ok(map(&format!("at t = {time:.4}"), "y", [xs, ys], values));
        }
        if is_map {
            let every = times.len().div_ceil(PATCHES as usize);
            let (shown, times): (Vec<usize>, Vec<f64>) = times.into_iter().rev().step_by(every).rev().unzip();
            let values = DMatrix::from_iterator(axes[0].len(), times.len(), shown.into_iter().flat_map(moduli));
            return Ok(map("", "t", [&axes[0], &times], values));
        }
        let curve = |(at, time): (usize, f64)| Curve {
            label: format!("t = {time:.4}"),
            lines: vec![axes[0].iter().copied().zip(moduli(at)).collect()],
            ..Curve::default()
        };
        let curves = times.into_iter().map(curve).collect();
        plot::render(heading, &[Panel { title: String::new(), axes: [Axis::Linear("x"), Axis::Linear("|u|")], curves }])
    }
}
