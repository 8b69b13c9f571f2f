//! The search for the causes of a difference.
//!
//! Each setting is changed by itself, and then the one that helps most together with each other. All are judged on
//! the smooth modes, where the time step does not matter. The step is fitted last, and alone.

use super::candidate::MOST_UNKNOWNS;
use super::change::{Cause, Change};
use super::choices::{other_readings, other_settings, rival_fluxes};
use super::fits::{Fits, short_times};
use super::flux_fit::FluxFit;
use super::guess::Guess;
use super::spectrum::{Propagation, Spectrum};
use super::work::{Prices, Work};
use crate::evolve::unknowns;
use crate::parallel;
use crate::problem::budget::SECOND;
use crate::problem::pi_multiple::PiMultiple;
use crate::problem::{Flux, Initial, Integrator};
use crate::report::outcome::Outcome;
use crate::verdict::agreement::{Measurement, Tolerance, USUAL_SHARE, size};
use crate::verdict::submission::Submission;

/// So many of the best guesses are put to the full check.
const TRIALS: usize = 5;
/// The fit of an end time takes about so many trials.
const TRIALS_OF_A_TIME: f64 = 12.0;
/// The seconds for the fit of a flux: with the stated initial data, and with each other kind.
const SECONDS_OF_A_FIT: [f64; 2] = [1.0, 0.2];
/// Other settings have other errors, and so allow other distances. This many times the stated one passes the screen.
const SCREEN_MARGIN: f64 = 10.0;
/// The round-off of the search in `f64`, as a share of the solution, beside ε‖S‖T.
const ROUND_OFF: f64 = 1e-13;
/// A further cause must gain as much as so many fitted digits.
const DIGITS_OF_A_CAUSE: usize = 2;
/// An end time within this share of the stated one must leave less than the second share of the distance in smooth modes. The
/// error of a method in time is mostly a phase too, but not wholly.
const SLIGHT_DELAY: f64 = 0.01;
const REST_OF_A_DELAY: f64 = 1.0 / 30.0;

pub(super) struct Search<'a> {
    tolerance: &'a Tolerance,
    submission: &'a Submission,
    /// The file against its stated settings.
    found: &'a Measurement,
    /// Guesses that are farther off than the screen are dropped, and all that are nearer than the floor are as good.
    screen: f64,
    floor: f64,
    /// Whether time acts on each eigenmode by itself, as for the free equation. Then a guess costs no run of its own.
    is_diagonal: bool,
    work: &'a Work,
    prices: Prices,
}

/// What one list of changes comes to.
#[derive(Default)]
struct Trial {
    guesses: Vec<Guess>,
    /// The least distance with nothing fitted, however large.
    distance: Option<f64>,
}

impl<'a> Search<'a> {
    pub fn new(tolerance: &'a Tolerance, submission: &'a Submission, found: &'a Measurement, work: &'a Work) -> Self {
        let allowance = &found.allowance;
        let floor = allowance.rounding.to_f64() / SCREEN_MARGIN + found.unit.to_f64() * ROUND_OFF;
        let tolerated = (allowance.own_error.to_f64() * USUAL_SHARE).max(allowance.allowed().to_f64());
        // A change that does not halve the distance explains nothing.
        let screen = (SCREEN_MARGIN * (tolerated + floor)).min(size(&found.distance).to_f64() / 2.0);
        let is_diagonal = !submission.case().is_stepped();
        Self { tolerance, submission, found, screen, floor, is_diagonal, work, prices: Prices::of(submission, work) }
    }

    /// Whether so much work is left for guessing, beside that of the comparison which must confirm a guess.
    fn pays_for_guesses(&self, work: f64) -> bool {
        self.work.pay_for_some(1, work, self.prices.comparison) == 1
    }

    /// The trials of the first lists of changes, as far as the work allows.
    fn trials(&self, lists: &[Vec<Change>]) -> Vec<Trial> {
        let paid = self.work.pay_for_some(lists.len(), self.prices.trial, self.prices.comparison);
        parallel::each(&lists[..paid], |changes| self.trial(changes))
    }

    /// The full comparison under some changes, if it can be made and the work allows it.
    fn compared_under(&self, changes: &[Change]) -> Option<Measurement> {
        (self.work.pay_for_some(1, self.prices.comparison, 0.0) == 1).then_some(())?;
        self.submission.compare_under(self.tolerance, changes).ok()
    }

    /// The changes under which the file agrees, if any are found. Those that explained another file are tried first.
    pub fn run(&self, known: Option<&[Change]>) -> Option<Vec<Change>> {
        if let Some(changes) = known.filter(|changes| !changes.is_empty()).and_then(|changes| self.confirmed(changes)) {
            return Some(changes);
        }
        let case = self.submission.case();
        let stated = self.trials(&[Vec::new()]).pop()?;
        let mut choices = other_readings(&self.submission.file, case);
        choices.extend(
            other_settings(case)
                .into_iter()
                .filter(|change| unknowns(case) <= MOST_UNKNOWNS || *change == Change::Backwards),
        );
        let agrees_in_space = self.agrees_in_space(&[]);
        if agrees_in_space {
            // Only a setting with which every mode agrees is a better cause than the time steps.
            let single = choices.iter().filter(|_| self.is_diagonal).map(|choice| vec![choice.clone()]);
            let trials = self.trials(&Vec::from_iter(single));
            let rivals = trials.into_iter().flat_map(|trial| trial.guesses).chain(stated.guesses.clone());
            let rivals = rivals.filter(|guess| guess.digits == 0 && !guess.blames_steps);
            let rival = self.ranked(rivals.collect()).find(|guess| self.agrees(&guess.changes));
            let nearer = || {
                self.pays_for_guesses(rival_fluxes(case).len() as f64 * self.prices.trial).then_some(())?;
                super::rivals::nearest(self.tolerance, self.submission, self.found)
                    .map(|flux| self.confirmed(std::slice::from_ref(&flux)).unwrap_or(vec![flux]))
            };
            if let Some(changes) =
                rival.map(|guess| guess.changes).or_else(nearer).or_else(|| self.with_step(Vec::new()))
            {
                return Some(changes);
            }
        }

        let mut guesses = stated.guesses;
        let mut base = Vec::new();
        let mut nearest = stated.distance.unwrap_or(f64::INFINITY);
        for _ in 0..2 {
            let open = choices.iter().filter(|choice| base.iter().all(|made: &Change| !made.excludes(choice)));
            let lists: Vec<Vec<Change>> =
                open.map(|choice| [&base[..], std::slice::from_ref(choice)].concat()).collect();
            let trials = self.trials(&lists);
            let before = nearest;
            for (changes, trial) in lists.into_iter().zip(trials) {
                if let Some(distance) = trial.distance.filter(|&distance| distance < nearest.min(before / 2.0)) {
                    base = changes;
                    nearest = distance;
                }
                guesses.extend(trial.guesses);
            }
            if nearest == before || self.has_conclusive(&guesses) {
                break;
            }
        }
        let start: Vec<Change> = base.into_iter().filter(|change| change.cause() != Cause::Flux).collect();
        if !self.is_diagonal && !self.has_conclusive(&guesses) {
            guesses.extend(self.stepped_times(&start));
        }
        let fits: [fn(&FluxFit) -> Vec<Flux>; 3] =
            [|fit| fit.one_parameter(), |fit| fit.all_parameters(), |fit| fit.penalty_finely()];
        for fit in fits.into_iter().take(if self.is_diagonal { fits.len() } else { 1 }) {
            if !self.has_conclusive(&guesses) {
                guesses.extend(self.fitted_fluxes(&start, fit));
            }
            if !start.is_empty() && !self.has_conclusive(&guesses) && self.is_diagonal {
                guesses.extend(self.fitted_fluxes(&[], fit));
            }
        }
        // A file that just misses would pass with many a change that leaves it as far off.
        let most =
            stated.distance.filter(|_| !agrees_in_space && !self.is_diagonal).map_or(f64::INFINITY, |own| own / 2.0);
        guesses.retain(|guess| guess.distance <= most);
        self.ranked(guesses).find_map(|guess| self.confirmed(&guess.changes))
    }

    /// A fitted step with which every mode agrees, if nothing else has to change.
    pub fn step_alone(&self) -> Option<Vec<Change>> {
        let guesses = self.is_diagonal.then(|| self.on_spectrum(&[], |fits| Some(fits.steps(false))))??;
        self.ranked(guesses).take(2).map(|guess| guess.changes).find(|changes| self.agrees(changes))
    }

    /// The kinds of initial data that go with some changes. Each costs a run of its own unless the equation is free.
    fn initials(&self, changes: &[Change]) -> Vec<Initial> {
        let problem = &self.submission.case().problem;
        let changed = changes.iter().find_map(Change::initial);
        let own = changed.unwrap_or(problem.initial);
        let others = problem.kinds_of_initial_data().filter(|&kind| kind != own && kind != Initial::Paper);
        std::iter::once(own).chain(others.filter(|_| self.is_diagonal && changed.is_none())).collect()
    }

    fn fits<'s>(&'s self, spectrum: &'s Spectrum, changes: &[Change]) -> Fits<'s> {
        let mut propagation = Propagation::of(self.submission.case());
        propagation.time = changes.iter().find_map(Change::time).unwrap_or(propagation.time);
        Fits { case: self.submission.case(), spectrum, propagation, screen: self.screen }
    }

    /// The guesses that add a kind of initial data, and a fitted number, to these changes.
    fn trial(&self, changes: &[Change]) -> Trial {
        let (Some(candidate), initials) = (self.submission.candidate(changes), self.initials(changes)) else {
            return Trial::default();
        };
        let mut trial = Trial::default();
        let has = |cause| changes.iter().any(|change| change.cause() == cause);
        for (&kind, spectrum) in initials.iter().zip(candidate.spectra(&initials, None)) {
            let Some(spectrum) = spectrum else { continue };
            let chosen: Vec<Change> =
                changes.iter().cloned().chain((kind != initials[0]).then_some(Change::Initial(kind))).collect();
            let stated = self.fits(&spectrum, changes);
            // The stated steps may be the solver's or not.
            let without_steps = Fits { propagation: Propagation { steps: None, ..stated.propagation }, ..stated };
            let mut guesses = Vec::new();
            for fits in [&stated, &without_steps].into_iter().take(1 + usize::from(stated.propagation.steps.is_some()))
            {
                let distance = Fits { screen: f64::INFINITY, ..*fits }.as_it_is().map(|guess| guess.distance);
                trial.distance = trial.distance.into_iter().chain(distance).reduce(f64::min);
                guesses.extend(fits.as_it_is());
                if self.is_diagonal {
                    guesses.extend(fits.times());
                    // On one wave, a free phase would make any direction fit.
                    guesses.extend(
                        (!has(Cause::Data) && !has(Cause::Direction))
                            .then(|| fits.factors(kind == initials[0]))
                            .into_iter()
                            .flatten(),
                    );
                    guesses.extend((!has(Cause::Shift)).then(|| fits.shifts()).into_iter().flatten());
                }
            }
            if self.is_diagonal && chosen.len() <= 1 {
                guesses.extend(stated.steps(chosen.is_empty()));
            }
            let digits = changes.iter().map(Change::digits).sum();
            trial.guesses.extend(guesses.into_iter().map(|guess| guess.after(&chosen, digits)));
        }
        trial
    }

    /// End times for an equation that is not free, by Newton's method on the phases of the smooth modes, from T, T/2 and 2T.
    fn stepped_times(&self, start: &[Change]) -> Vec<Guess> {
        let with = |time: PiMultiple| [start, &[Change::Time(time)]].concat();
        let misses = |time: f64| {
            let changes =
                with(PiMultiple { factor: rug::Rational::from_f64(time).filter(|_| time >= 0.0)?, times_pi: false });
            let spectrum = self.submission.candidate(&changes)?.spectra(&self.initials(start), None).pop()??;
            let propagation = Propagation { time, steps: None };
            let misses = spectrum
                .modes
                .iter()
                .filter(|mode| mode.is_smooth())
                .map(|mode| mode.found / propagation.factor(mode) - mode.start);
            Some(nalgebra::DVector::from_vec(misses.flat_map(|miss| [miss.re, miss.im]).collect()))
        };
        let stated = self.submission.case().problem.end_time().value(64).to_f64();
        let fit = |&share: &f64| {
            let is_promising = share == 1.0 || misses(share * stated)?.norm() <= self.screen;
            let ([time], misfit) =
                super::least_squares::minimum([share * stated], &[0], |[time]| misses(*time).filter(|_| is_promising))?;
            let mut times = short_times(self.submission.case(), time);
            times.sort_by_key(|short| short.1);
            let fits = |short: &&(PiMultiple, usize)| {
                (short.0.value(64).to_f64() - time).abs() * self.found.unit.to_f64()
                    <= (3.0 * misfit).max(self.screen / 1e3)
            };
            let (time, digits) = times.iter().find(fits).filter(|_| misfit <= self.screen)?.clone();
            Some(Guess { changes: with(time), distance: misfit, digits, blames_steps: false })
        };
        if !self.pays_for_guesses(TRIALS_OF_A_TIME * self.prices.trial) {
            return Vec::new();
        }
        parallel::each(&[1.0, 0.5, 2.0], fit).into_iter().flatten().collect()
    }

    /// The guesses with a fitted flux beside these changes.
    fn fitted_fluxes(&self, start: &[Change], fit: fn(&FluxFit) -> Vec<Flux>) -> Vec<Guess> {
        let case = self.submission.case();
        let initials = self.initials(start);
        let seconds = |initial: Initial| SECONDS_OF_A_FIT[usize::from(initial != initials[0])];
        // Most fits end long before their time is up.
        if !self.pays_for_guesses(SECONDS_OF_A_FIT[0] * SECOND) {
            return Vec::new();
        }
        let from = |&initial: &Initial| {
            let Some(candidate) = self.submission.candidate(start) else { return Vec::new() };
            let budget = ((candidate.trials_per_second() as f64 * seconds(initial)) as usize).into();
            fit(&FluxFit { case, candidate: &candidate, initial, screen: self.screen, budget })
        };
        let mut lists: Vec<Vec<Change>> = Vec::new();
        for flux in parallel::each(&initials, from).concat().into_iter().filter(|flux| *flux != case.flux) {
            let changes = [start, &[Change::Flux(flux)]].concat();
            lists.extend((!lists.contains(&changes)).then_some(changes));
        }
        self.trials(&lists).into_iter().flat_map(|trial| trial.guesses).collect()
    }

    /// In digits: twice those of the distance, and those that were fitted to get it. Fitting a digit can
    /// remove a digit of one number's miss, but only the right cause removes it from every mode.
    fn cost(&self, guess: &Guess) -> f64 {
        let without_flags = guess.changes.iter().filter(|change| change.flags().is_none()).count();
        let is_allowed = guess.distance <= self.found.allowance.allowed();
        2.0 * guess.distance.max(self.floor).log10()
            + 1.1 * (guess.digits + DIGITS_OF_A_CAUSE * (guess.changes.len() + usize::from(guess.blames_steps))) as f64
            + 0.5 * without_flags as f64
            + if is_allowed { 0.0 } else { 2.0 }
    }

    /// Whether a guess shows anything. With enough digits to choose, some setting comes near any file, so each three
    /// digits beyond the first two must buy a factor of ten in the distance.
    fn is_evidence(&self, guess: &Guess) -> bool {
        let stated = self.submission.case().problem.end_time().value(64).to_f64();
        let is_delayed =
            guess.changes.iter().filter_map(Change::time).any(|time| (time - stated).abs() < SLIGHT_DELAY * stated);
        if is_delayed
            && guess.distance
                > (REST_OF_A_DELAY * self.found.split.in_smooth_modes * self.found.unit.to_f64())
                    .max(SCREEN_MARGIN * self.floor)
        {
            return false;
        }
        let gain = (size(&self.found.distance).to_f64() / guess.distance).log10();
        guess.digits <= 2 || guess.distance <= self.found.allowance.allowed() && guess.digits as f64 <= 2.0 + 3.0 * gain
    }

    /// Whether some guess cannot be luck, so that the search may end.
    fn has_conclusive(&self, guesses: &[Guess]) -> bool {
        let near = (self.found.allowance.allowed().to_f64() / 100.0).max(SCREEN_MARGIN * self.floor);
        guesses.iter().any(|guess| guess.digits <= 1 && guess.distance <= near && !guess.changes.is_empty())
    }

    /// The best few guesses, the best first.
    fn ranked(&self, mut guesses: Vec<Guess>) -> impl Iterator<Item = Guess> {
        guesses.retain(|guess| self.is_evidence(guess) && !guess.changes.is_empty());
        guesses.sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
        guesses.dedup_by(|a, b| a.changes == b.changes);
        guesses.into_iter().take(TRIALS)
    }

    /// The changes, with another integrator if they need one, if the file then agrees by the full check.
    pub fn confirmed(&self, changes: &[Change]) -> Option<Vec<Change>> {
        let in_space: Vec<Change> =
            changes.iter().filter(|change| **change != Change::Integrator(Integrator::Any)).cloned().collect();
        let has_step = in_space.iter().any(|change| change.cause() == Cause::Integrator);
        let problem = &self.submission.case().problem;
        // Under `any`, a fitted step is a cause only if the file needs it.
        let stepless: Vec<Change> =
            in_space.iter().filter(|change| change.cause() != Cause::Integrator).cloned().collect();
        if has_step && problem.integrator == Integrator::Any && !stepless.is_empty() && self.agrees_in_space(&stepless)
        {
            return Some(stepless);
        }
        let found = self.compared_under(&in_space)?;
        let is_exact = !problem.integrator.states_a_step();
        match found.verdict().0 {
            Outcome::Holds => Some(in_space),
            _ if has_step => None,
            _ if is_exact && found.verdict_in_space(self.submission.case()).0 == Outcome::Holds => {
                self.with_step(in_space)
            }
            _ => (!is_exact && self.agrees_in_space(&in_space)).then(|| self.with_step(in_space))?,
        }
    }

    fn agrees(&self, changes: &[Change]) -> bool {
        self.compared_under(changes).is_some_and(|found| found.verdict().0 == Outcome::Holds)
    }

    fn on_spectrum<R>(&self, changes: &[Change], work: impl FnOnce(&Fits) -> Option<R>) -> Option<R> {
        let spectrum = self.submission.candidate(changes)?.spectra(&self.initials(changes)[..1], None).pop()??;
        work(&self.fits(&spectrum, changes))
    }

    fn agrees_in_space(&self, changes: &[Change]) -> bool {
        let problem = &self.submission.case().problem;
        let holds = |found: &Measurement| found.verdict_in_space(self.submission.case()).0 == Outcome::Holds;
        if changes.is_empty() && !problem.integrator.states_a_step() {
            return holds(self.found);
        }
        let exact = [changes, &[Change::Integrator(Integrator::Exact)]].concat();
        self.compared_under(&exact).as_ref().is_some_and(holds)
    }

    /// For changes under which the file agrees in space: the same with a fitted step, or else with any. Steps that are stated are
    /// blamed only if others fit.
    fn with_step(&self, changes: Vec<Change>) -> Option<Vec<Change>> {
        let with = |step: &[Change]| [&changes[..], step].concat();
        let problem = &self.submission.case().problem;
        // The fit takes the stated end time, and a step that nobody asked about needs none.
        let is_wanted = self.is_diagonal
            && problem.integrator != Integrator::Any
            && changes.iter().all(|change| change.time().is_none());
        let guesses = is_wanted.then(|| self.on_spectrum(&changes, |fits| Some(fits.steps(false)))).flatten();
        let fitted = self
            .ranked(guesses.unwrap_or_default())
            .take(2)
            .map(|guess| with(&guess.changes))
            .find(|all| self.agrees(all));
        fitted.or_else(|| (!problem.integrator.states_a_step()).then(|| with(&[Change::Integrator(Integrator::Any)])))
    }
}
