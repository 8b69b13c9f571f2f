//! Confirmed digits.
//!
//! Every value is computed twice: at two widths, with two eigendecompositions whose rounding errors
//! differ, and with a formula's series cut at two places. The effort grows until the value's whole
//! [interval](super::radius) rounds to the same digits.

use rug::Float;

use super::effort::{Effort, FINER, Shortfall, WIDER};
use super::radius::{Computed, ErrorModel, RunSizes, Sensitivity};
use super::run::{Exact, Run, Taken};
use super::scales::Scales;
use super::stepping::Stepping;
use super::value::Value;
use crate::error::{Error, Result, bail};
use crate::evolve::plane::PlaneSolution;
use crate::evolve::{Decomposition, Method};
use crate::measure::Quantity;
use crate::measure::plane::PlaneErrors;

use crate::problem::formula::Truncation;
use crate::problem::pi_multiple::height;
use crate::scalar::{Scoped, estimate, with_bits};
use crate::scheme::case::Case;

use crate::scheme::wave_ring::WaveRing;
use crate::{limits, parallel};

/// Refuses a number of digits that is zero or past the limit.
pub(crate) fn check_digits(digits: usize) -> Result<()> {
    match digits {
        0 => bail!(Invalid, "at least 1 digit is needed, not 0"),
        1..=limits::DIGITS => Ok(()),
        _ => bail!(Limit, "{digits} digits are past the limit of {}", limits::DIGITS),
    }
}

/// Gives the values of the run with an effort, whose decomposition may be rescaled.
type Runner<'a> = &'a (dyn Fn(Effort, bool) -> Result<(Vec<Option<Computed>>, RunSizes)> + Sync);

/// A case that has passed every check, and the effort to start it with.
pub(crate) struct Plan {
    pub case: Case,
    pub method: Method,
    pub digits: usize,
    pub scales: Scales,
    pub(super) effort: Effort,
    /// Harmonics below this size are evolved together.
    lump_below: Float,
    /// For an equation that is not free, this takes the place of the effort.
    stepping: Option<Box<Stepping>>,
}

impl Plan {
    pub fn new(case: Case, digits: usize) -> Result<Self> {
        check_digits(digits)?;
        case.initial_exists()?;
        Self::by(Method::of(&case)?, case, digits)
    }

    /// The plan for a case whose initial data exists, by a method that suits it.
    pub fn by(method: Method, case: Case, digits: usize) -> Result<Self> {
        let scales = Scales::of(&case);
        let (effort, lump_below) = Effort::first(&case, &method, &scales, digits)?;
        let mut plan = Self { case, method, digits, scales, effort, lump_below, stepping: None };
        match plan.case.problem.equation.is_free() {
            true => plan.admits(effort)?,
            false => plan.stepping = Some(Box::new(Stepping::new(&plan.case, &plan.method, digits)?)),
        }
        Ok(plan)
    }

    /// The plan that takes any steps in time at once, if the limits admit that. The result is the same.
    pub fn with_steps_at_once(self) -> Self {
        match self.method {
            Method::Steps(_) if self.stepping.is_none() => {
                Self::by(self.method.clone().at_once(), self.case.clone(), self.digits).unwrap_or(self)
            }
            _ => self,
        }
    }

    /// The plan for values that need u itself, and not only its errors. If u is stepped, it gets up to so many digits.
    pub fn with_whole_data(self, digits: usize) -> Result<Self> {
        if let Some(stepping) = self.stepping {
            return Ok(Self { stepping: Some(Box::new(stepping.with_whole_solution(digits)?)), ..self });
        }
        let effort = Effort { data_bits: self.effort.data_bits + WIDER, ..self.effort };
        Ok(if self.admits(effort).is_ok() { Self { effort, ..self } } else { self })
    }

    /// Nothing, or why the second run of this effort is past a limit.
    fn admits(&self, effort: Effort) -> Result<()> {
        match &self.case.problem.data {
            Some(data) if data.is_planar() => drop(self.case.plane_data(effort.data_bits + FINER)?),
            Some(_) => drop(self.case.data(effort.data_bits + FINER)?),
            None => {}
        }
        if self.method.decomposes() { effort.eigen.admits(&self.case, effort.bits + WIDER) } else { Ok(()) }
    }

    /// The confirmed sizes of quantities that exist for the case.
    pub fn sizes(&self, quantities: &[Quantity]) -> Result<Vec<Value>> {
        if !self.case.problem.is_planar() {
            return self.confirm(|run| run.sizes(quantities.iter().copied()));
        }
        self.confirm_in_plane(|solution, accuracy| {
            let mut errors = PlaneErrors::new(solution, accuracy);
            let size = |&quantity: &Quantity| {
                let Quantity::Error(measure) = quantity else { return Ok(None) };
                Ok(errors.size(measure)?.map(|value| Computed { value, sensitivity: Sensitivity::Error(quantity) }))
            };
            quantities.iter().map(size).collect()
        })
    }

    /// The same sizes from the first run alone, at half the cost. No digit of them is confirmed.
    pub fn estimates(&self, quantities: &[Quantity]) -> Result<Vec<Option<f64>>> {
        let sizes = self.once(|run| run.sizes(quantities.iter().copied()))?;
        Ok(sizes.into_iter().map(|size| Some(size?.value.to_f64())).collect())
    }

    /// Whatever `take` finds in the first run. No digit of it is confirmed.
    pub fn once<R>(&self, take: impl FnOnce(&Run) -> Result<R>) -> Result<R> {
        match &self.stepping {
            Some(stepping) => stepping.once(take),
            None => Ok(self.run(self.effort, false, take)?.0),
        }
    }

    /// The confirmed values of whatever `take` finds in u_h(T).
    pub fn confirm(&self, take: impl Fn(&Run) -> Taken + Sync) -> Result<Vec<Value>> {
        if let Some(stepping) = &self.stepping {
            return stepping.confirm(&take);
        }
        self.confirm_runs(&|effort, rescaled| self.run(effort, rescaled, &take))
    }

    /// The same in two dimensions. `take` also gets the bits that the data has.
    pub fn confirm_in_plane(&self, take: impl Fn(&PlaneSolution<Scoped>, u32) -> Taken + Sync) -> Result<Vec<Value>> {
        self.confirm_runs(&|effort, rescaled| {
            self.run_in_plane(effort, rescaled, |solution| take(solution, effort.data_bits))
        })
    }

    /// Whatever `take` finds in the first run in two dimensions. No digit of it is confirmed.
    pub fn once_in_plane<R>(&self, take: impl FnOnce(&PlaneSolution<Scoped>) -> Result<R>) -> Result<R> {
        Ok(self.run_in_plane(self.effort, false, take)?.0)
    }

    fn confirm_runs(&self, run: Runner) -> Result<Vec<Value>> {
        let (mut effort, mut best) = (self.effort, None);
        loop {
            let shortfall = match self.attempt(effort, run) {
                Ok((values, shortfall)) => {
                    best = Some(Ok(values));
                    shortfall
                }
                Err(error @ Error::Numerical(_)) => {
                    best = best.or(Some(Err(error)));
                    Shortfall { bits: true, eigen: true, data: false }
                }
                Err(error) => return Err(error),
            };
            let next = effort.raised(shortfall);
            if next == effort || self.admits(next).is_err() {
                return best.expect("every attempt leaves a result");
            }
            effort = next;
        }
    }

    /// The two runs of one effort: the values that they confirm, and what would confirm the rest.
    fn attempt(&self, effort: Effort, run: Runner) -> Result<(Vec<Value>, Shortfall)> {
        let wider = Effort { bits: effort.bits + WIDER, data_bits: effort.data_bits + FINER, ..effort };
        let (first, second) = parallel::both(|| run(effort, false), || run(wider, true));
        let ((first, first_sizes), (second, second_sizes)) = (first?, second?);
        let model = ErrorModel::new(
            &self.case,
            &self.method,
            &self.scales,
            effort,
            self.bits_for_zero(),
            [first_sizes, second_sizes],
        );
        let mut shortfall = Shortfall::default();
        let value = |pair| match pair {
            (Some(Computed { value: first, .. }), Some(second)) => {
                model.confirm(&first, second, self.digits, &mut shortfall)
            }
            _ => Value::Empty,
        };
        let values = first.into_iter().zip(second).map(value).collect();
        Ok((values, shortfall))
    }

    fn run<R>(&self, effort: Effort, rescaled: bool, take: impl FnOnce(&Run) -> Result<R>) -> Result<(R, RunSizes)> {
        let Truncation { waves, relative_error, absolute_error } = self.case.data(effort.data_bits)?;
        with_bits(effort.bits, || {
            let rings = WaveRing::all(&self.case, &waves, &self.lump_below);
            let (mut parts, mut decomposed) = (Vec::new(), estimate(0));
            for ring in &rings {
                let evolved =
                    self.method.evolve(&self.case, ring, Decomposition { arithmetic: effort.eigen, rescaled })?;
                parts.push(evolved.modes);
                decomposed.hypot_mut(&evolved.decomposed);
            }
            let sizes =
                RunSizes { decomposed, relative_truncation: relative_error, absolute_truncation: absolute_error };
            Ok((take(&Run { case: &self.case, exact: Exact::Free(waves), rings, parts })?, sizes))
        })
    }

    fn run_in_plane<R>(
        &self,
        effort: Effort,
        rescaled: bool,
        take: impl FnOnce(&PlaneSolution<Scoped>) -> Result<R>,
    ) -> Result<(R, RunSizes)> {
        let Truncation { waves, relative_error, absolute_error } = self.case.plane_data(effort.data_bits)?;
        with_bits(effort.bits, || {
            let solution = PlaneSolution::evolved(
                &self.case,
                &waves,
                &self.method,
                Decomposition { arithmetic: effort.eigen, rescaled },
            )?;
            let decomposed = solution.decomposed.clone();
            Ok((
                take(&solution)?,
                RunSizes { decomposed, relative_truncation: relative_error, absolute_truncation: absolute_error },
            ))
        })
    }

    /// The width from which a value that is still round-off counts as zero. Long inputs can make a
    /// true value small by being close to special ones, so their length counts.
    pub(super) fn bits_for_zero(&self) -> u32 {
        let case = &self.case;
        let amplitudes = case.waves.iter().filter(|_| case.problem.data.is_none()).flat_map(|(_, a)| [&a.re, &a.im]);
        let inputs = case.flux.parameters().into_iter().chain(&case.grid.widths).chain(amplitudes);
        bits_for_zero(self.effort.bits, inputs.map(height).max().unwrap_or(0))
    }
}

/// Three times the bits that a true error would need and four times those of the longest input, and 512 at least.
pub(super) fn bits_for_zero(first_bits: u32, longest_input: u32) -> u32 {
    (3 * first_bits + 4 * longest_input).max(512)
}
