//! The exact order and constant of each error as h → 0, from the solver's own functions on power series.
//!
//! With x = iθ, one wave's initial data is αφ + r: its part along the physical eigenvector, and a
//! rest. Up to a common phase, and with δ the phase error, a measure M then sees
//!
//! ```text
//! M(u, αφ)  +  iδ M(0, αφ)  +  M(0, exp(iτ(S + θ²)) r)
//!  steady         drift                ripple
//! ```
//!
//! The order is the lowest of the three. `proofs-notes/asymptotics.md` has the argument.

mod bounds;
mod closed_form;
mod leading;
mod physical;
#[cfg(test)]
mod tests;

pub(crate) use bounds::Bounds;
pub(crate) use closed_form::ClosedForm;

use std::collections::btree_map::{BTreeMap, Entry};

use super::difference::Difference;
use super::names::Measure;
use super::quantity::Quantity;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::{Initial, Integrator, Problem, Waves};
use crate::scalar::Series;
use crate::scheme::case::Case;
use leading::Leading;
use physical::{Bloch, Split};

/// A result, or why the method cannot decide.
pub(crate) type Decided<T> = std::result::Result<T, String>;

/// The errors of one scheme on a mesh that repeats, as h → 0.
pub(crate) struct Expansions<'a> {
    case: &'a Case,
    bloch: Bloch<'a>,
    splits: BTreeMap<Initial, Split>,
}

/// The three parts of one quantity, at the lowest power of θ that any has.
struct LeadingTerms {
    power: i32,
    steady: Leading,
    /// The factor of ω²T.
    drift: Leading,
    /// The measures of r, Sr, S²r, …. Empty where the ripple is of higher order.
    ripple: Vec<Leading>,
}

impl<'a> Expansions<'a> {
    /// For the [`finest_case`] of a problem.
    pub fn new(case: &'a Case) -> Decided<Self> {
        let unknowns = case.grid.widths.len() * (case.degree + 1);
        match () {
            () if case.is_stepped() || case.dimension() > 1 => {
                Err("the power series are those of one wave of the free equation on an interval".into())
            }

            () if !case.problem.has_exact_integrals() => {
                Err("the power series are those of the exact mass matrix".into())
            }
            () if case.problem.integrator != Integrator::Exact => Err("they need --integrator exact".into()),
            () if case.degree > limits::ASYMPTOTIC_DEGREE => {
                Err(format!("the degree is past the limit of {}", limits::ASYMPTOTIC_DEGREE))
            }
            () if unknowns > limits::ASYMPTOTIC_UNKNOWNS => {
                Err(format!("one period has {unknowns} unknowns, past the limit of {}", limits::ASYMPTOTIC_UNKNOWNS))
            }
            () => Ok(Self { case, bloch: Bloch::new(case), splits: BTreeMap::new() }),
        }
    }

    /// The order in h of a quantity that exists, from initial data that exists.
    pub fn order(&mut self, initial: Initial, quantity: Quantity) -> Decided<i64> {
        let terms = self.leading_terms(initial, quantity)?;
        Ok(self.order_in_h(terms.power, quantity))
    }

    /// The same, with the bounds on error/h^order for these waves. Not for a supremum.
    pub fn bounds(&mut self, initial: Initial, quantity: Quantity, waves: &Waves) -> Decided<(i64, Bounds)> {
        let terms = self.leading_terms(initial, quantity)?;
        let stiff = if terms.ripple.is_empty() { &[][..] } else { self.bloch.stiff_eigenvalues()? };
        Ok((self.order_in_h(terms.power, quantity), Bounds::new(self.case, &terms, stiff, waves)))
    }

    fn order_in_h(&self, power: i32, quantity: Quantity) -> i64 {
        (power + quantity.power_of_h(self.case.degree)).into()
    }

    fn leading_terms(&mut self, initial: Initial, quantity: Quantity) -> Decided<LeadingTerms> {
        let Self { case, bloch, splits } = self;
        if let (Quantity::Error(measure @ (Measure::PointU | Measure::PointUx | Measure::PointUxx)), Ok(points)) =
            (quantity, case.special_points())
            && points.count(measure.derivatives()) == 0
        {
            return Err("there are no special points of this kind".into());
        }
        let is_evolved = matches!(quantity, Quantity::Error(_)) && !case.problem.time.is_zero();
        let known_order = |difference: &Difference<Series>| leading::order(case, difference);
        if !is_evolved {
            let steady = bloch.difference(quantity, true, &bloch.initial_data(initial)?)?;
            let power = known_order(&steady).map_err(|known| vanishes(known, case, quantity))?;
            let steady = Leading::of(&steady, power);
            return Ok(LeadingTerms { power, drift: steady.zeros(), steady, ripple: Vec::new() });
        }
        let split = match splits.entry(initial) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(bloch.split(initial)?),
        };
        let steady = bloch.difference(quantity, true, &split.physical)?;
        let mut drift = bloch.difference(quantity, false, &split.physical)?;
        let phase_error = bloch.phase_error()?;
        drift.entries_mut().apply(|c| *c *= phase_error.clone());

        // A term counts as the lowest only below the power to which every part is known.
        let either = |order: std::result::Result<i32, i32>| order.unwrap_or_else(|known| known);
        let mut orders = vec![known_order(&steady), known_order(&drift)];
        let lowest_smooth = either(orders[0]).min(either(orders[1]));
        let ripple = split.ripple(bloch, quantity, lowest_smooth)?;
        orders.extend(ripple.iter().map(known_order));
        let power = orders.iter().copied().map(either).fold(lowest_smooth, i32::min);
        if orders.contains(&Err(power)) {
            return Err(vanishes(power, case, quantity));
        }
        let ripple_leads = orders[2..].contains(&Ok(power));
        let ripple = ripple.iter().filter(|_| ripple_leads).map(|difference| Leading::of(difference, power)).collect();
        Ok(LeadingTerms { power, steady: Leading::of(&steady, power), drift: Leading::of(&drift, power), ripple })
    }
}

fn vanishes(known: i32, case: &Case, quantity: Quantity) -> String {
    // A difference that is zero to every order has no O-term to report.
    let order = known.min(physical::terms(case.degree)) + quantity.power_of_h(case.degree);
    format!("it has no term below order {order}, where the series end")
}

/// The case on a very fine mesh. It has 6n + 1 periods, so that P* exists if it does for any N.
pub(crate) fn finest_case(problem: &Problem, degree: usize) -> Result<Case> {
    const PERIODS: u64 = 1_000_000_000_003;
    if problem.ends.are_walls() {
        bail!(Undefined, "the power series are those of a periodic wave, and there are walls");
    }
    let Some(period) = problem.mesh.period() else { bail!(Undefined, "a perturbed mesh does not repeat") };
    Case::new(problem, degree, period * PERIODS)
}
