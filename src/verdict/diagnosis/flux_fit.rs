//! Fitting the flux parameters, by least squares on the smooth modes and on the sizes of the stiff ones.
//!
//! The phases of the stiff modes turn wildly with the flux, and are of no use.

use std::cell::Cell;

use nalgebra::DVector;
use rug::Rational;

use super::candidate::Candidate;
use super::least_squares::minimum;
use super::simple::{nearest_fraction, to_decimals};
use super::spectrum::{Propagation, Spectrum};
use crate::problem::{Flux, Initial};
use crate::scheme::case::Case;

/// α₁, hβ₁ and β₂/h.
type Parameters = [f64; 3];

/// So many of the best points of a scan are refined.
const STARTS_PER_SCAN: usize = 2;
/// A residual this far below the screen needs no more digits.
const NEGLIGIBLE: f64 = 1e-6;

/// The fit of one file, from one kind of initial data.
pub(super) struct FluxFit<'a> {
    pub case: &'a Case,
    pub candidate: &'a Candidate,
    pub initial: Initial,
    /// The residual below which a flux is worth trying.
    pub screen: f64,
    /// How many more fluxes may be tried.
    pub budget: Cell<usize>,
}

impl FluxFit<'_> {
    /// With `may_shrink`, a stiff mode counts only if it has grown.
    fn residual(&self, parameters: &Parameters, may_shrink: bool) -> Option<DVector<f64>> {
        self.budget.set(self.budget.get().checked_sub(1)?);
        let [alpha1, beta1, beta2] =
            parameters.map(|parameter| Rational::from_f64(parameter).filter(|_| parameter.abs() < 1e9));
        let spectrum: Spectrum =
            self.candidate.spectra(&[self.initial], Some(&Flux::new(alpha1?, beta1?, beta2?))).pop()??;
        let propagation = Propagation::of(self.case);
        let misses = spectrum.modes.iter().flat_map(|mode| match mode.found.norm() - mode.start {
            _ if mode.is_smooth() => {
                let found = mode.found / propagation.factor(mode);
                [found.norm() - mode.start, found.arg() * mode.start]
            }
            // With terms in the equation, single stiff modes trade their sizes.
            _ if self.case.is_stepped() => [0.0; 2],
            growth => [if may_shrink { growth.max(0.0) } else { growth }, 0.0],
        });

        Some(DVector::from_iterator(2 * spectrum.modes.len(), misses)).filter(|misses| misses.norm().is_finite())
    }

    /// The fluxes that these starts lead to: for each, the shortest that fits about as well as the best.
    fn fluxes_from(&self, starts: impl Iterator<Item = Parameters>, free: &[usize], may_shrink: bool) -> Vec<Flux> {
        let residual = |point: &Parameters| self.residual(point, may_shrink);
        let shortened = |(fitted, misfit): (Parameters, f64)| {
            let with = |short: &dyn Fn(f64) -> Rational| {
                let stated = self.case.flux.on_uniform_mesh(self.case.degree);
                let [alpha1, beta1, beta2] = [0, 1, 2]
                    .map(|at| if free.contains(&at) { short(fitted[at]) } else { stated.parameters()[at].clone() });
                Flux::new(alpha1, beta1, beta2)
            };
            let decimals = |digits: usize| with(&|x| to_decimals(x, digits));
            let choices: Vec<Flux> =
                (1..=3).map(decimals).chain([with(&nearest_fraction)]).chain((4..=8).map(decimals)).collect();
            self.budget.set(self.budget.get() + choices.len());
            let enough = (3.0 * misfit).max(self.screen * NEGLIGIBLE);
            let fits = |flux: &Flux| {
                residual(&flux.parameters().map(Rational::to_f64)).is_some_and(|misses| misses.norm() <= enough)
            };
            choices.into_iter().find(fits).unwrap_or_else(|| decimals(12))
        };
        starts
            .filter_map(|start| minimum(start, free, residual))
            .filter(|fit| fit.1 <= self.screen)
            .map(shortened)
            .collect()
    }

    /// Fluxes that differ from the stated one in a single parameter. The penalty is the likeliest.
    pub fn one_parameter(&self) -> Vec<Flux> {
        [1, 0, 2].into_iter().flat_map(|which| self.scan(which, 1)).collect()
    }

    /// Near a penalty at which an eigenvalue passes through zero, the dip at the right value is narrow.
    pub fn penalty_finely(&self) -> Vec<Flux> {
        self.scan(1, (self.budget.get() / 80).clamp(1, 8))
    }

    /// The fluxes from the deepest dips of the residual along one parameter.
    fn scan(&self, which: usize, refinement: usize) -> Vec<Flux> {
        let stated = self.case.flux.on_uniform_mesh(self.case.degree).parameters().map(Rational::to_f64);
        let tried = |value: f64| {
            let mut point = stated;
            point[which] = value;
            Some((point, self.residual(&point, true)?.norm()))
        };
        // A small budget gets a coarse scan.
        let values = scanned_values(which, self.case.degree, refinement).step_by(1 + 100 / (self.budget.get() + 1));
        let scanned: Vec<_> = values.filter_map(tried).collect();
        let mut dips: Vec<_> =
            scanned.array_windows().filter(|[before, dip, after]| dip.1 <= before.1.min(after.1)).collect();
        dips.sort_by(|a, b| a[1].1.total_cmp(&b[1].1));
        self.fluxes_from(dips.into_iter().map(|[_, dip, _]| dip.0).take(STARTS_PER_SCAN), &[which], true)
    }

    /// Fluxes that differ in α₁ and β₁, or in all three, from starts on both sides of the central flux with a weak, a
    /// middling and a strong penalty. So many numbers need the sizes of stiff modes that the steps have left alone.
    pub fn all_parameters(&self) -> Vec<Flux> {
        let penalty = (self.case.degree as f64).powi(2);
        let starts = |beta2: f64| {
            [0.27, -0.27, 0.6, -0.6]
                .into_iter()
                .flat_map(move |alpha1| [0.03, 0.55, 2.5].map(|share| [alpha1, share * penalty, beta2]))
        };
        let with_stated_beta2 = self.fluxes_from(starts(self.case.flux.beta2.to_f64()), &[0, 1], false);
        [with_stated_beta2, self.fluxes_from(starts(0.3).chain(starts(0.01)), &[0, 1, 2], false)].concat()
    }
}

/// Values of one parameter, even near 0 and geometric far from it. hβ₁ scales with k², and β₂/h with 1/k².
/// The offset avoids the singular fluxes, which are short fractions.
fn scanned_values(which: usize, degree: usize, refinement: usize) -> impl Iterator<Item = f64> {
    let penalty = (degree as f64).powi(2);
    let scale = [0.25, 0.25 * penalty, 0.2 / penalty][which];
    (0..40 * refinement).map(move |i| scale * (0.2 * i as f64 / refinement as f64 - 2.987).sinh())
}
