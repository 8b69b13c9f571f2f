//! Fitting the flux parameters.
//!
//! The phases of the stiff modes turn wildly with the flux, but their sizes do not. So the fit matches the
//! size of every mode, and with several parameters also the phase of the largest.

use nalgebra::DVector;
use rug::Rational;

use super::least_squares::minimum;
use super::model::{Clock, Data, OnRings, Scheme};
use super::simple::{nearest_fraction, to_decimals};
use crate::problem::{Flux, Initial};
use crate::scheme::case::Case;

/// α₁, hβ₁ and β₂/h.
type Parameters = [f64; 3];
/// Parameters, and the norm of their residual.
type Fit = (Parameters, f64);

/// Fits whose parameters all lie this close are one.
const SAME_FIT: f64 = 1e-4;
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

    /// The residual of a fit of these parameters. One alone is fixed by the sizes.
    fn residual_of_fit(&self, parameters: &Parameters, free: &[usize]) -> Option<DVector<f64>> {
        self.residual(parameters, free.len() > 1)
    }

    /// The shortest flux near a fitted one that fits about as well, and the fitted one itself.
    fn shortened(&self, (fitted, misfit): Fit, free: &[usize]) -> Vec<Flux> {
        let with = |short: &dyn Fn(f64) -> Rational| {
            let [alpha1, beta1, beta2] = [0, 1, 2].map(|which| {
                if free.contains(&which) { short(fitted[which]) } else { self.case.flux.parameters()[which].clone() }
            });
            Flux::new(alpha1, beta1, beta2)
        };
        let decimal = |digits: usize| move |x: f64| to_decimals(x, digits);
        let choices = (1..=3)
            .map(|digits| with(&decimal(digits)))
            .chain([with(&nearest_fraction)])
            .chain((4..=8).map(|digits| with(&decimal(digits))));
        let fits = |flux: &Flux| {
            self.residual_of_fit(&flux.parameters().map(Rational::to_f64), free)
                .is_some_and(|residual| residual.norm() <= (30.0 * misfit).max(self.floor))
        };
        choices.into_iter().find(fits).into_iter().chain([with(&decimal(13))]).collect()
    }

    fn fluxes_from(&self, starts: impl IntoIterator<Item = Parameters>, free: &[usize]) -> Vec<Flux> {
        let fits =
            starts.into_iter().filter_map(|start| minimum(start, free, |point| self.residual_of_fit(point, free)));
        let passing = fits.filter(|(_, misfit)| *misfit <= self.screen);
        best_distinct(passing).into_iter().take(4).flat_map(|fit| self.shortened(fit, free)).collect()
    }

    pub fn fluxes(&self) -> Vec<Flux> {
        if self.freedom == Freedom::AllParameters { self.all_parameters() } else { self.one_parameter() }
    }

    /// Fluxes that differ from the stated one in a single parameter.
    fn one_parameter(&self) -> Vec<Flux> {
        let stated = self.case.flux.parameters().map(Rational::to_f64);
        let scan = |which: usize| {
            let tried = |value: f64| {
                let mut point = stated;
                point[which] = value;
                Some((point, self.residual(&point, false)?.norm()))
            };
            let scanned: Vec<Fit> = scanned_values(which, self.case.degree).filter_map(tried).collect();
            self.fluxes_from(deepest_dips(&scanned).take(STARTS_PER_SCAN), &[which])
        };
        (0..3).flat_map(scan).collect()
    }

    /// Fluxes that differ in α₁ and β₁, or in all three.
    fn all_parameters(&self) -> Vec<Flux> {
        let starts = |beta2: f64| spread_starts(self.case.degree, beta2);
        let with_stated_beta2 = self.fluxes_from(starts(self.case.flux.beta2.to_f64()), &[0, 1]);
        [with_stated_beta2, self.fluxes_from(starts(0.3).chain(starts(0.01)), &[0, 1, 2])].concat()
    }
}

/// Values of one parameter, even near 0 and geometric far from it. hβ₁ scales with k², and β₂/h with 1/k².
/// The offset avoids the singular fluxes, which are short fractions.
fn scanned_values(which: usize, degree: usize) -> impl Iterator<Item = f64> {
    let penalty = (degree as f64).powi(2);
    let scale = [0.25, 0.25 * penalty, 0.2 / penalty][which];
    (-15..=24).map(move |i| scale * (0.2 * f64::from(i) + 0.013).sinh())
}

/// Starts on both sides of the central flux, with a weak, a middling and a strong penalty.
fn spread_starts(degree: usize, beta2: f64) -> impl Iterator<Item = Parameters> {
    let penalty = (degree as f64).powi(2);
    [0.27, -0.27, 0.6, -0.6]
        .into_iter()
        .flat_map(move |alpha1| [0.03, 0.55, 2.5].map(|share| [alpha1, share * penalty, beta2]))
}

/// The points of a scan that fit no worse than both their neighbours, the best first.
fn deepest_dips(scanned: &[Fit]) -> impl Iterator<Item = Parameters> {
    let dips = scanned.array_windows().filter(|[before, dip, after]| dip.1 <= before.1.min(after.1));
    best_distinct(dips.map(|[_, dip, _]| *dip)).into_iter().map(|(parameters, _)| parameters)
}

/// The first of each set of fits that are one, the best first.
fn best_distinct(fits: impl Iterator<Item = Fit>) -> Vec<Fit> {
    let mut found: Vec<Fit> = Vec::new();
    for fit in fits {
        if !found.iter().any(|known| known.0.iter().zip(&fit.0).all(|(a, b)| (a - b).abs() < SAME_FIT)) {
            found.push(fit);
        }
    }
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::check::foreign::Foreign;
    use crate::commands::solve::Solve;
    use crate::problem::Problem;
    use crate::read::solution::SolutionFile;

    /// What `look` sees of the fit of a file with this flux and end time, which states the alternating flux and T = 1.
    fn with_fit<R>(flux: &Flux, time: &str, freedom: Freedom, look: impl Fn(&FluxFit) -> R) -> R {
        let stated = Problem { initial: Initial::L2, ..Problem::default() };
        let mut problem = Problem { flux: flux.clone(), ..stated.clone() };
        problem.set("time", time).unwrap();
        let text = Solve::new(problem, 2, 8).run().unwrap().to_string();
        let function = Foreign::new(&SolutionFile::read("", text.as_bytes()).unwrap()).unwrap().modes();
        let case = &Case::new(&stated, 2, 8).unwrap();
        let data = &Data::of(case).unwrap();
        let (file, clock) = (&OnRings::new(&function, &case.grid, &data.classes), Clock::of(case));
        look(&FluxFit {
            case,
            data,
            file,
            initial: Initial::L2,
            freedom,
            clock,
            screen: 1e-8,
            floor: 1e-12,
            budget: 3000.into(),
        })
    }

    #[test]
    fn each_freedom_finds_its_own_fluxes() {
        let finds = |flux: &Flux| {
            [Freedom::OneParameter, Freedom::AllParameters]
                .map(|freedom| with_fit(flux, "1", freedom, |fit| fit.fluxes().contains(flux)))
        };
        assert!(finds(&Flux::new((1, 2), 0, (1, 7)))[0]);
        assert_eq!(finds(&Flux::new((3, 10), (2, 5), 0)), [false, true]);
    }

    #[test]
    fn the_phase_counts_with_several_parameters_or_with_damping() {
        // A later end time changes no size. The largest mode has λ ≈ −9 and a size near 1.
        let misfit = |freedom, free: &[usize]| {
            with_fit(&Flux::alternating(), "1.01", freedom, |fit| {
                fit.residual_of_fit(&[0.5, 0.0, 0.0], free).unwrap().norm()
            })
        };
        assert!(misfit(Freedom::OneParameter, &[0]) < 1e-12);
        for found in [misfit(Freedom::AllParameters, &[0, 1]), misfit(Freedom::OneWithDamping, &[0])] {
            assert!((0.08..0.1).contains(&found), "{found}");
        }
    }

    #[test]
    fn the_scans_cover_the_fluxes_in_use_and_miss_the_central_one() {
        let reach = |which| {
            let values: Vec<f64> = scanned_values(which, 3).collect();
            format!("{:.3} {:.5} {:.2}", values[0], values[15], values[39])
        };
        assert_eq!([0, 1, 2].map(reach), ["-2.472 0.00325 15.39", "-22.248 0.02925 138.48", "-0.220 0.00029 1.37"]);
        assert!(spread_starts(2, 0.3).any(|start| start == [-0.6, 10.0, 0.3]));
    }

    #[test]
    fn the_dips_of_a_scan_are_refined_from_the_deepest_and_each_once() {
        let scan = [(1.0, 0.5), (2.0, 4.0), (3.0, 3.0), (4.0, 5.0), (5.0, 1.0), (5.00009, 1.0), (6.0, 2.0), (7.0, 0.1)];
        let dips: Vec<f64> =
            deepest_dips(&scan.map(|(value, misfit)| ([value, 1.0, 1.0], misfit))).map(|dip| dip[0]).collect();
        assert_eq!(dips, [5.0, 3.0]);
    }
}
