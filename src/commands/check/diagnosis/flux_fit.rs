//! Fitting the flux parameters.
//!
//! The phases of the stiff modes turn wildly with the flux, but their sizes do not. So the fit matches the
//! size of every mode, and with several parameters also the phase of the largest.

use nalgebra::{DMatrix, DVector};
use rug::Rational;

use super::model::{Clock, Data, OnRings, Scheme};
use super::simple::{fractions, roundings};
use crate::problem::{Flux, Initial};
use crate::scheme::case::Case;

/// α₁, hβ₁ and β₂/h.
type Parameters = [f64; 3];

const MOST_ITERATIONS: usize = 25;
/// So many of the best points of a scan are refined.
const STARTS_PER_SCAN: usize = 3;

/// What a fit may change, from the likeliest.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    OneParameter,
    AllParameters,
    /// One parameter, beside time steps that damp the stiff modes. Then only the phase tells.
    OneWithDamping,
}

/// The fit of one file, from one kind of initial data.
pub(super) struct FluxFit<'a> {
    pub case: &'a Case,
    pub data: &'a Data,
    pub file: &'a OnRings,
    pub initial: Initial,
    pub freedom: Freedom,
    pub clock: Clock,
    /// The residual below which a flux is worth trying, and that below which nothing can be gained.
    pub screen: f64,
    pub floor: f64,
    /// How many more decompositions may be made.
    pub budget: std::cell::Cell<usize>,
}

impl FluxFit<'_> {
    /// The misses in size, and if wanted the miss of the largest mode in phase.
    fn residual(&self, parameters: &Parameters, with_phase: bool) -> Option<DVector<f64>> {
        self.budget.set(self.budget.get().checked_sub(1)?);
        let [alpha1, beta1, beta2] =
            parameters.map(|parameter| Rational::from_f64(parameter).filter(|_| parameter.abs() < 1e9));
        let scheme = Scheme::new(self.case.with_flux(Flux::new(alpha1?, beta1?, beta2?)), self.data, true).ok()?;
        let start = scheme.initial_data(self.data, self.initial).ok()?;
        let modes = scheme.spectrum(&start, &scheme.coordinates(self.file), self.file).modes;
        let largest = modes.iter().max_by(|a, b| a.start.total_cmp(&b.start))?;
        let is_damped = self.freedom == Freedom::OneWithDamping;
        let phase = (with_phase || is_damped)
            .then(|| (largest.found / self.clock.growth(largest.eigenvalue)).arg() * largest.start);
        let growths = modes.iter().map(|mode| mode.found.norm() - mode.start);
        let misses: Vec<f64> =
            growths.map(|growth| if is_damped { growth.max(0.0) } else { growth }).chain(phase).collect();
        Some(DVector::from_vec(misses)).filter(|misses| misses.norm().is_finite())
    }

    /// Levenberg and Marquardt's method on the `free` parameters. It gives up where it crawls.
    fn refined(&self, mut parameters: Parameters, free: &[usize]) -> Option<(Parameters, f64)> {
        let residual_at = |parameters: &Parameters| self.residual(parameters, free.len() > 1);
        let (mut residual, mut damping) = (residual_at(&parameters)?, 1e-3);
        for _ in 0..MOST_ITERATIONS {
            let slope = |&which: &usize| {
                let (mut moved, step) = (parameters, 1e-6 * parameters[which].abs().max(0.1));
                moved[which] += step;
                Some((residual_at(&moved)? - &residual) / step)
            };
            let jacobian = DMatrix::from_columns(&free.iter().map(slope).collect::<Option<Vec<_>>>()?);
            let (normal, gradient) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&residual));
            let mut attempt = |_| {
                let step = (&normal + DMatrix::from_diagonal(&normal.diagonal()) * damping).lu().solve(&gradient)?;
                let mut moved = parameters;
                free.iter().zip(&step).for_each(|(&which, step)| moved[which] -= step);
                let better = residual_at(&moved).filter(|next| next.norm() < residual.norm());
                damping *= if better.is_some() { 0.03 } else { 30.0 };
                better.map(|next| (moved, next))
            };
            let Some((moved, next)) = (0..4).find_map(&mut attempt) else { break };
            let crawls = next.norm() > 0.98 * residual.norm();
            (parameters, residual) = (moved, next);
            if crawls {
                break;
            }
        }
        Some((parameters, residual.norm())).filter(|found| found.1 <= self.screen)
    }

    /// The shortest flux near a fitted one that fits about as well, and the fitted one itself.
    fn shortened(&self, (fitted, misfit): (Parameters, f64), free: &[usize]) -> Vec<Flux> {
        let with = |short: &dyn Fn(f64) -> Rational| {
            let [alpha1, beta1, beta2] = [0, 1, 2].map(|which| {
                if free.contains(&which) { short(fitted[which]) } else { self.case.flux.parameters()[which].clone() }
            });
            Flux::new(alpha1, beta1, beta2)
        };
        let decimal = |digits: usize| {
            move |x: f64| {
                roundings(x, 1.0).into_iter().rfind(|short| short.1 <= digits).map(|short| short.0).unwrap_or_default()
            }
        };
        let fraction = |x: f64| {
            fractions(x)
                .map(|short| short.0)
                .chain([decimal(3)(x)])
                .min_by(|a, b| (a.to_f64() - x).abs().total_cmp(&(b.to_f64() - x).abs()))
                .unwrap_or_default()
        };
        let choices = (1..=3)
            .map(|digits| with(&decimal(digits)))
            .chain([with(&fraction)])
            .chain((4..=8).map(|digits| with(&decimal(digits))));
        let fits = |flux: &Flux| {
            self.residual(&flux.parameters().map(Rational::to_f64), free.len() > 1)
                .is_some_and(|residual| residual.norm() <= (30.0 * misfit).max(self.floor))
        };
        choices.into_iter().find(fits).into_iter().chain([with(&decimal(13))]).collect()
    }

    fn fluxes_from(&self, starts: impl IntoIterator<Item = Parameters>, free: &[usize]) -> Vec<Flux> {
        let mut found: Vec<(Parameters, f64)> = Vec::new();
        for fit in starts.into_iter().filter_map(|start| self.refined(start, free)) {
            if !found.iter().any(|known| known.0.iter().zip(&fit.0).all(|(a, b)| (a - b).abs() < 1e-4)) {
                found.push(fit);
            }
        }
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        found.into_iter().take(4).flat_map(|fit| self.shortened(fit, free)).collect()
    }

    pub fn fluxes(&self) -> Vec<Flux> {
        if self.freedom == Freedom::AllParameters { self.all_parameters() } else { self.one_parameter() }
    }

    /// Fluxes that differ from the stated one in a single parameter.
    fn one_parameter(&self) -> Vec<Flux> {
        let (stated, penalty) = (self.case.flux.parameters().map(Rational::to_f64), (self.case.degree as f64).powi(2));
        let scan = |which: usize| {
            // Even near 0 and geometric far from it, on the scale of the parameter. The offset avoids singular fluxes.
            let value = |i: i32| [0.25, 0.25 * penalty, 0.2 / penalty][which] * (0.2 * f64::from(i) + 0.013).sinh();
            let point = |i: i32| std::array::from_fn(|other| if other == which { value(i) } else { stated[other] });
            let scanned: Vec<(Parameters, f64)> =
                (-15..=24).map(point).filter_map(|point| Some((point, self.residual(&point, false)?.norm()))).collect();
            let mut dips: Vec<_> =
                scanned.array_windows().filter(|[a, b, c]| b.1 <= a.1.min(c.1)).map(|[_, dip, _]| *dip).collect();
            dips.sort_by(|a, b| a.1.total_cmp(&b.1));
            self.fluxes_from(dips.into_iter().take(STARTS_PER_SCAN).map(|dip| dip.0), &[which])
        };
        (0..3).flat_map(scan).collect()
    }

    /// Fluxes that differ in α₁ and β₁, or in all three.
    fn all_parameters(&self) -> Vec<Flux> {
        let (stated, penalty) = (self.case.flux.beta2.to_f64(), (self.case.degree as f64).powi(2));
        let starts = |beta2: f64| {
            [0.27, -0.27, 0.6, -0.6]
                .into_iter()
                .flat_map(move |alpha1| [0.03, 0.55, 2.5].map(|share| [alpha1, share * penalty, beta2]))
        };
        [self.fluxes_from(starts(stated), &[0, 1]), self.fluxes_from(starts(0.3).chain(starts(0.01)), &[0, 1, 2])]
            .concat()
    }
}
