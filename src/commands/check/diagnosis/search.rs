//! The search over the common causes, alone, in pairs and in threes.

use std::cell::OnceCell;

use super::change::{self, Cause, Change};
use super::choices::{other_fluxes, other_readings};
use super::data::other_data;
use super::fit::Fits;
use super::flux_fit::{FluxFit, Freedom};
use super::guess::Guess;
use super::model::{Clock, Coordinates, Data, Function, OnRings, Scheme};
use super::ranking::{Agrees, Ranking};
use crate::commands::check::agreement::size;
use crate::commands::check::job::{Found, Job};
use crate::evolve::unknowns;
use crate::parallel;
use crate::problem::{Flux, Initial};
use crate::scheme::case::Case;

const MOST_CAUSES: usize = 3;
/// Larger rings take too long to decompose for every flux.
const MOST_UNKNOWNS_FOR_FLUXES: usize = 2_500;
/// The work for fitting a flux from one kind of initial data, in rings times their unknowns squared.
const FLUX_FIT_WORK: usize = 4_000_000;
const MOST_FLUX_EVALUATIONS: usize = 3_000;

/// One way to read the file.
struct View {
    change: Option<Change>,
    function: OnceCell<Option<Function>>,
}

/// One scheme with one set of waves, and all that has been worked out for it.
struct System {
    changes: Vec<Change>,
    model: OnceCell<Option<(Data, Scheme)>>,
    starts: [OnceCell<Option<Coordinates>>; Initial::ALL.len()],
    files: Vec<OnceCell<Option<(OnRings, Coordinates)>>>,
}

pub(super) struct Search<'a> {
    job: &'a Job,
    views: Vec<View>,
    systems: Vec<System>,
    ranking: Ranking,
}

impl<'a> Search<'a> {
    /// `hints` explained another file. `None` if the samples are no polynomials, which no setting changes.
    pub fn new(job: &'a Job, found: &Found, hints: &[Change]) -> Option<Self> {
        let allowance = &found.allowance;
        if job.foreign.misfit > allowance.allowed() {
            return None;
        }
        let (noise, amplitude) = (job.foreign.noise.to_f64(), job.plan.scales.amplitude.to_f64());
        let ranking = Ranking::new(size(&found.distance).to_f64(), allowance, noise, amplitude);
        let views = std::iter::once(None)
            .chain(other_readings(job).into_iter().map(Some))
            .map(|change| View { change, function: OnceCell::new() })
            .collect();
        let mut search = Self { job, views, systems: Vec::new(), ranking };
        search.add_system(Vec::new());
        if unknowns(&job.plan.case) <= MOST_UNKNOWNS_FOR_FLUXES {
            let hinted = hints.iter().filter(|change| matches!(change, Change::Flux(_))).cloned();
            let (fluxes, data): (Vec<_>, _) =
                (other_fluxes(&job.plan.case).into_iter().chain(hinted).collect(), other_data(&job.plan.case.problem));
            fluxes.iter().chain(&data).for_each(|change| search.add_system(vec![change.clone()]));
            fluxes
                .iter()
                .for_each(|flux| data.iter().for_each(|data| search.add_system(vec![flux.clone(), data.clone()])));
        }
        Some(search)
    }

    fn add_system(&mut self, changes: Vec<Change>) {
        if self.systems.iter().all(|system| system.changes != changes) {
            let files = self.views.iter().map(|_| OnceCell::new()).collect();
            self.systems.push(System { changes, model: OnceCell::new(), starts: Default::default(), files });
        }
    }

    /// The fewest changes under which the file agrees. A fit that could be luck stands only if no later
    /// one does better.
    pub fn run(mut self, fits_fluxes: bool, agrees: Agrees) -> Option<Vec<Change>> {
        let mut best = None;
        let mut is_settled = |search: &Self, count: usize, from: usize| {
            best = search.with_causes(count, from, best.as_ref(), agrees).or(best.take());
            best.as_ref().is_some_and(|guess| search.ranking.is_conclusive(guess))
        };
        let mut is_done = (1..=2).any(|count| is_settled(&self, count, 0));
        for freedom in [Freedom::OneParameter, Freedom::AllParameters, Freedom::OneWithDamping] {
            if fits_fluxes && !is_done {
                let known = self.systems.len();
                self.fitted_fluxes(freedom).into_iter().for_each(|flux| self.add_system(vec![Change::Flux(flux)]));
                is_done = (1..=2).any(|count| is_settled(&self, count, known));
            }
        }
        best.or_else(|| self.with_causes(MOST_CAUSES, 0, None, agrees)).map(|guess| guess.changes)
    }

    /// The best guess with this many causes that agrees, among the systems from `from` on. It must beat
    /// the `rival`, and not merely add to it.
    fn with_causes(&self, count: usize, from: usize, rival: Option<&Guess>, agrees: Agrees) -> Option<Guess> {
        let mut guesses = Vec::new();
        for system in &self.systems[from..] {
            for (view, initial, backwards) in (0..self.views.len()).flat_map(|view| {
                (0..Initial::ALL.len()).flat_map(move |initial| [(view, initial, false), (view, initial, true)])
            }) {
                guesses.extend(self.guesses(system, view, initial, backwards, count).unwrap_or_default());
            }
        }
        self.ranking.best(guesses, rival, agrees)
    }

    /// The guesses that add fitted causes to these choices, up to `count` causes in all.
    fn guesses(
        &self,
        system: &System,
        view: usize,
        initial: usize,
        backwards: bool,
        count: usize,
    ) -> Option<Vec<Guess>> {
        let kind = Initial::ALL[initial];
        let other_initial = (kind != self.job.plan.case.problem.initial).then_some(Change::Initial(kind));
        let chosen: Vec<Change> = system
            .changes
            .iter()
            .cloned()
            .chain(self.views[view].change.clone())
            .chain(other_initial)
            .chain(backwards.then_some(Change::Backwards))
            .collect();
        let to_fit = count.checked_sub(chosen.len())?;
        let (data, scheme) = self.model(system)?;
        let (file, found) = system.files[view]
            .get_or_init(|| {
                let file = OnRings::new(self.function(view)?, &scheme.case.grid, &data.classes);
                (file.outside() <= self.ranking.screen)
                    .then(|| (scheme.coordinates(&file), file))
                    .map(|(found, file)| (file, found))
            })
            .as_ref()?;
        let start = system.starts[initial]
            .get_or_init(|| scheme.case.projection_exists(kind).and_then(|()| scheme.initial_data(data, kind)).ok())
            .as_ref()?;
        let spectrum = scheme.spectrum(start, found, file).largest_first();
        let clock = Clock { direction: if backwards { -1.0 } else { 1.0 }, ..Clock::of(&self.job.plan.case) };
        let fits = Fits { case: &scheme.case, spectrum: &spectrum, clock, screen: self.ranking.screen };
        let is_smoother = chosen.iter().any(|change| matches!(change, Change::Initial(kind) if kind.depends_on_flux()));
        let has = |cause| chosen.iter().any(|change| change.cause() == cause);
        let guesses = match to_fit {
            0 => Vec::from_iter(fits.as_it_is()),
            1 => [
                fits.times(),
                fits.steps(),
                // On one wave, a free phase would make any direction fit.
                if has(Cause::Data) || backwards { Vec::new() } else { fits.factors(is_smoother) },
                if has(Cause::Shift) { Vec::new() } else { fits.shifts() },
            ]
            .concat(),
            2 => fits.times_and_steps(),
            _ => Vec::new(),
        };
        let digits: usize = chosen.iter().map(digits_of_flux).sum();
        Some(guesses.into_iter().map(|guess| guess.after(&chosen, digits)).collect())
    }

    fn model<'s>(&self, system: &'s System) -> Option<&'s (Data, Scheme)> {
        let build = || {
            let stated = &self.job.plan.case;
            let problem = change::changed_problem(&stated.problem, &system.changes)?;
            let case = Case::on_grid(&problem, stated.degree, stated.grid.clone())?
                .with_variant(change::variant(&system.changes));
            let data = Data::of(&case)?;
            Scheme::new(case, &data, false).map(|scheme| (data, scheme))
        };
        system.model.get_or_init(|| build().ok()).as_ref()
    }

    fn function(&self, view: usize) -> Option<&Function> {
        let View { change, function } = &self.views[view];
        let read = || match change {
            None => Some(self.job.foreign.modes()),
            Some(change) => Some(change::reread(self.job, std::slice::from_ref(change)).ok()?.1.modes()),
        };
        function.get_or_init(read).as_ref()
    }

    /// Fluxes that fit the file as it is read, from any initial data.
    fn fitted_fluxes(&self, freedom: Freedom) -> Vec<Flux> {
        let (Some((data, _)), Some(function)) = (self.model(&self.systems[0]), self.function(0)) else {
            return Vec::new();
        };
        let (case, screen, floor) = (&self.job.plan.case, self.ranking.screen, self.ranking.floor);
        let (file, clock) = (OnRings::new(function, &case.grid, &data.classes), Clock::of(case));
        let budget = flux_evaluations(data.classes.len(), unknowns(case));
        if file.outside() > screen {
            return Vec::new();
        }
        let fit = |&initial: &Initial| {
            let Ok(data) = &Data::of(case) else { return Vec::new() };
            FluxFit { case, data, file: &file, initial, freedom, clock, screen, floor, budget: budget.into() }.fluxes()
        };
        parallel::each(&Initial::ALL, fit).concat().into_iter().filter(|flux| *flux != case.flux).collect()
    }
}

/// How many fluxes a fit may try on so many rings of this size. Setting a ring up costs like 20 more unknowns.
fn flux_evaluations(rings: usize, unknowns: usize) -> usize {
    (FLUX_FIT_WORK / (rings * (unknowns + 20).pow(2))).min(MOST_FLUX_EVALUATIONS)
}

/// About the digits that a flux takes to write, beyond those of a common one.
fn digits_of_flux(change: &Change) -> usize {
    let Change::Flux(flux) = change else { return 0 };
    flux.parameters().into_iter().map(|parameter| parameter.denom().to_string().len() - 1).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_on_large_rings_tries_fewer_fluxes() {
        assert_eq!(
            [(1, 5), (2, 80), (1, 1981)].map(|(rings, unknowns)| flux_evaluations(rings, unknowns)),
            [3000, 200, 0]
        );
    }

    #[test]
    fn halves_cost_a_flux_no_digits() {
        let digits = |flux| digits_of_flux(&Change::Flux(flux));
        assert_eq!([Flux::new((1, 2), 40, 0), Flux::new((3, 10), (1, 250), 0)].map(digits), [0, 3]);
    }
}
