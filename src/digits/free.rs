//! The engine for the free equation, which takes no steps of its own.
//!
//! Its two runs have two widths, two eigendecompositions whose rounding errors differ, and a formula's series cut at two places.

use rug::Float;

use super::confirm::{Confirmed, Engine, KINK, two_runs};
use super::effort::{Effort, FINER, Shortfall, WIDER};
use super::radius::{Computed, ErrorModel, RunSizes};
use super::run::{Run, Take};
use super::scales::Scales;
use super::search::Search;
use super::value::Value;
use crate::error::Result;
use crate::evolve::{Decomposition, Evolved, Method, evolve};
use crate::problem::formula::Truncation;
use crate::problem::pi_multiple::height;
use crate::scalar::with_bits;
use crate::scheme::case::Case;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// A free case, and the effort to start it with.
#[derive(Clone)]
pub(super) struct Free {
    case: Case,
    method: Method,
    digits: usize,
    scales: Scales,
    pub effort: Effort,
    /// Harmonics below this size are evolved together.
    lump_below: Float,
}

impl Free {
    /// With `is_whole`, values need u itself, and not only its errors.
    pub fn new(case: &Case, method: &Method, scales: &Scales, digits: usize, is_whole: bool) -> Result<Self> {
        let (effort, lump_below) = Effort::first(case, method, scales, digits)?;
        let free =
            Self { case: case.clone(), method: method.clone(), digits, scales: scales.clone(), effort, lump_below };
        // The waves of two axes cost the square of those of one.
        let whole = Effort { data_bits: effort.data_bits + WIDER / case.dimension() as u32, ..effort };
        if is_whole && free.admits(whole).is_ok() {
            Ok(Self { effort: whole, ..free })
        } else {
            free.admits(effort).and(Ok(free))
        }
    }

    /// Nothing, or why the second run of this effort is past a limit.
    fn admits(&self, effort: Effort) -> Result<()> {
        self.case.problem.data.iter().try_for_each(|_| self.case.data(effort.data_bits + FINER).map(drop))?;
        if self.method.decomposes() { effort.eigen.admits(&self.case, effort.bits + WIDER) } else { Ok(()) }
    }

    /// Whatever `take` finds in one run, and what the run tells of its own errors.
    pub fn run<R>(
        &self,
        effort: Effort,
        is_finer: bool,
        take: impl FnOnce(&Run) -> Result<R>,
    ) -> Result<(R, RunSizes)> {
        let effort = if is_finer { effort.finer() } else { effort };
        let Truncation { waves, relative_error, absolute_error, floor } = self.case.data(effort.data_bits)?;
        with_bits(effort.bits, || {
            let snapshot = Snapshot::of_free_waves(waves);
            let exact = TrueSolution::new(&self.case, &snapshot, &self.lump_below);
            let Evolved { function: solution, decomposed } =
                evolve(&exact, &self.method, Decomposition { arithmetic: effort.eigen, rescaled: is_finer })?;
            let sizes = RunSizes {
                decomposed,
                relative_truncation: relative_error,
                absolute_truncation: absolute_error,
                floor,
            };
            Ok((take(&Run { snapshot, exact, solution, accuracy: effort.data_bits, route: None })?, sizes))
        })
    }

    /// The width from which a value that is still round-off counts as zero. Long inputs can make a
    /// true value small by being close to special ones, so their length counts.
    pub fn bits_for_zero(&self) -> u32 {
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

/// A free case, with the values that are wanted of it.
pub(super) struct FreeEngine<'a, X> {
    pub free: &'a Free,
    pub take: Take<'a, X>,
}

impl<X: Send> Engine for FreeEngine<'_, X> {
    type Effort = Effort;
    type Needs = Shortfall;
    type Extra = X;

    fn attempt(&self, effort: &Effort, search: &mut Search) -> Result<(Confirmed<X>, Shortfall)> {
        let free = self.free;
        let [((first, _), first_sizes), ((second, extra), second_sizes)] =
            two_runs(|is_finer| free.run(*effort, is_finer, self.take))?;
        search.count(0.0, || {
            let Effort { bits, eigen, data_bits } = *effort;
            let effort = format!("{bits} bits; eigenvalues in {} bits; data to {data_bits} bits", eigen.bits(bits));
            (format!("k = {}, N = {}; no time steps; {effort}", free.case.degree, free.case.grid.cells()), Vec::new())
        });
        let has_kink = second_sizes.floor > 0;
        let is_cut_alike = has_kink && second_sizes.floor.clone() * 2u32 > first_sizes.floor;
        let model = ErrorModel::new(
            &free.case,
            &free.method,
            &free.scales,
            *effort,
            free.bits_for_zero(),
            [first_sizes, second_sizes],
        );
        let mut shortfall = Shortfall::default();
        let value = |pair| match pair {
            (Some(Computed { value: first, .. }), Some(second)) => {
                model.confirm(&first, second, free.digits, &mut shortfall)
            }
            _ => Value::Empty,
        };
        let values = first.into_iter().zip(second).map(value).collect();
        let limit = (has_kink && shortfall.data).then_some(KINK);
        shortfall.data &= !is_cut_alike;
        Ok((Confirmed { values, extra, limit }, shortfall))
    }

    fn raised(&self, effort: &Effort, needs: Option<Shortfall>, _: &mut Search) -> Option<Effort> {
        let next = effort.raised(needs.unwrap_or(Shortfall { bits: true, eigen: true, data: false }));
        (next != *effort && self.free.admits(next).is_ok()).then_some(next)
    }
}
