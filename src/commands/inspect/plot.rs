//! The dispersion curves.

use std::f64::consts::{LN_10, PI};

use super::Inspection;
use crate::error::{Result, bail};
use crate::evolve::eigenvalues;
use crate::limits;
use crate::problem::{Mesh, Problem, Waves};
use crate::report::plot::{self, Axis, Curve, Panel, Point};
use crate::scalar::{Real, Scoped, estimate, log_size, with_bits};
use crate::scheme::case::Case;

/// The twists drawn between 1 and −1.
const TWISTS: u64 = 64;
/// The phase error is drawn for θ = 2π/N, with this many N that grow by √2 from 2 periods.
const PHASE_POINTS: i32 = 14;

impl Inspection {
    /// The scheme's dispersion curves against the exact one, and its phase error, as SVG.
    pub fn plot(&self) -> Result<String> {
        let stated = self.problem.clone().unwrap_or_else(|| Problem { flux: self.flux.clone(), ..Problem::default() });
        let problem = Problem { data: None, waves: Waves::single(0), ..stated };
        let Some(period) = drawn_period(&problem.mesh, self.degree) else {
            bail!(
                Invalid,
                "dispersion curves need a uniform mesh, or a pattern of at most {} unknowns",
                limits::ASYMPTOTIC_UNKNOWNS
            );
        };
        let case = |periods: u64| Case::new(&problem, self.degree, period * periods);
        let heading = format!("k = {}; flux {}; mesh {}", self.degree, problem.flux, problem.mesh);
        let key = "λ is an eigenvalue of the scheme's second derivative, and −ω² the exact one.";
        plot::render([&heading, key], &[branches(&case(2 * TWISTS)?)?, self.phase_error(case)?])
    }

    fn phase_error(&self, case: impl Fn(u64) -> Result<Case>) -> Result<Panel> {
        let point = |step: i32| {
            let case = case((2.0 * 2f64.sqrt().powi(step + 1)).round() as u64)?;
            // Enough for θ^(2k+4) at the finest mesh, beside any ‖S‖.
            let bits = 40 * self.degree as u32 + 128 + case.operator_size().get_exp().unwrap_or(0).unsigned_abs();
            let step = case.phase_step(1, bits);
            let errors = with_bits(bits, || eigenvalues::<Scoped>(&case, 1))?
                .into_iter()
                .map(|value| log_size(&(value.to_float() / &step / &step + 1u32)));
            Ok((step.to_f64().log10(), errors.fold(f64::INFINITY, f64::min) / LN_10))
        };
        let points: Vec<Point> = (0..PHASE_POINTS).map(point).collect::<Result<_>>()?;
        let is_uniform = case(1)?.grid.is_uniform();
        let constant = self.dispersion_constant.as_ref().filter(|constant| is_uniform && !constant.is_zero());
        let on_the_line =
            |&(x, _): &Point| Some((x, log_size(&estimate(constant?)) / LN_10 + 2.0 * self.degree as f64 * x));
        let dashed = [&points[0], &points[points.len() - 1]].into_iter().filter_map(on_the_line).collect();
        let leading = Curve { label: format!("proved: |C| (ωh)^{}", 2 * self.degree), dashed, ..Curve::default() };
        let curves = vec![Curve::through("the scheme".into(), points), leading];
        Ok(Panel {
            title: "The phase error |λ/ω² + 1|".into(),
            axes: [Axis::Logarithmic("ωh"), Axis::Logarithmic("")],
            curves,
        })
    }
}

/// The period of a mesh, if it has one that is short enough.
fn drawn_period(mesh: &Mesh, degree: usize) -> Option<u64> {
    mesh.period().filter(|&period| period as usize <= limits::ASYMPTOTIC_UNKNOWNS / (degree + 1))
}

/// h√(−λ) against ωh. The branches are set side by side by size, as the waves of one twist are.
fn branches(case: &Case) -> Result<Panel> {
    let period = case.grid.widths.len();
    let half_turn = case.grid.repeats / 2;
    let mut heights = vec![Vec::new(); period * (case.degree + 1)];
    for class in 0..=half_turn {
        let mut values = eigenvalues::<f64>(case, class)?;
        values.sort_by(f64::total_cmp);
        // A complex twist gives each eigenvalue twice.
        let copies = values.len() / heights.len();
        heights
            .iter_mut()
            .zip(values.into_iter().step_by(copies))
            .for_each(|(branch, value)| branch.push(value.abs().sqrt().copysign(-value)));
    }
    let size = |branch: &[f64]| branch.iter().map(|height| height.abs()).sum::<f64>();
    heights.sort_by(|a, b| size(a).total_cmp(&size(b)));
    let line = |(branch, heights): (usize, Vec<f64>)| {
        let point = |(class, height): (usize, f64)| {
            let share = class as f64 / half_turn as f64;
            (PI * (branch as f64 + if branch % 2 == 0 { share } else { 1.0 - share }) / period as f64, height)
        };
        heights.into_iter().enumerate().map(point).collect()
    };
    let lines = heights.into_iter().enumerate().map(line).collect();
    let end = PI * (case.degree + 1) as f64;
    let exact = Curve { label: "exact".into(), dashed: vec![(0.0, 0.0), (end, end)], ..Curve::default() };
    let curves = vec![Curve { label: "the scheme (below 0 where λ > 0)".into(), lines, ..Curve::default() }, exact];
    Ok(Panel {
        title: "The dispersion curves h√(−λ)".into(), axes: [Axis::Linear("ωh"), Axis::Linear("")], curves
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_of_up_to_48_unknowns_is_drawn() {
        let period = |cells: u32| drawn_period(&Mesh::Pattern((1..=cells).map(Into::into).collect()), 2);
        assert_eq!([16, 17].map(period), [Some(16), None]);
        assert_eq!(drawn_period(&Mesh::Uniform, limits::DEGREE), Some(1));
    }

    #[test]
    fn the_phase_error_ends_on_its_proved_line_which_only_a_uniform_mesh_has() {
        let curves = |mesh, degree, period: u64| {
            let case = |periods| Ok(Case::with(&[("mesh", mesh)], degree, period * periods));
            Inspection::new(&Problem::default().flux, degree, None).unwrap().phase_error(case).unwrap().curves
        };
        let [scheme, proved] = &curves("uniform", 8, 1)[..] else { panic!() };
        let finest = scheme.marks[0];
        let end = proved.dashed[1];
        assert!((10f64.powf(finest.0) * 256.0 - std::f64::consts::TAU).abs() < 1e-9 && (finest.1 - end.1).abs() < 1e-3);
        assert_eq!(proved.label, "proved: |C| (ωh)^16");
        assert!(curves("pattern:1,2", 1, 2)[1].dashed.is_empty());
    }
}
