//! The radius of a value from two stepped runs. It has a function for each term.
//!
//! The terms after the first are there because two runs can agree by chance, or share a fault.

use std::collections::BTreeMap;

use rug::Float;

use crate::digits::radius::{Computed, Gains, SAFETY_FACTOR, Sensitivity};
use crate::digits::terms::{Knob, Radius, Term};
use crate::evolve::stepped::Route;
use crate::measure::Quantity;
use crate::scalar::estimate;

/// Two runs can have errors of one size by chance, but the distance of their solutions does not vanish so. With a third more
/// steps of order 4, the finer run is off by 0.46 of that distance at most.
const SHARE_OF_THE_DISTANCE: f64 = 0.5;

/// The size of each quantity of one function.
pub(super) type Sizes = BTreeMap<Quantity, Float>;

/// The errors that all values of one attempt share.
#[derive(Clone)]
pub(super) struct Errors {
    pub route: Route,
    pub gains: Gains,
    /// The shares of an error that the drift of u and its tail can change.
    pub drift: f64,
    pub tail: f64,
    /// The size of what the series leaves out, as far as the mesh does not resolve it; and about its wave number.
    pub missing: Float,
    pub missing_wave_number: Float,
    /// The error of u(T) itself, and that of u_h(T).
    pub of_exact: Float,
    pub of_solution: Float,
    /// The quantities of the difference of the two stepped functions.
    pub apart: Sizes,
    /// Those of the error that the defect's steps make in stiff modes, and its norm.
    pub ripple: Sizes,
    pub norm_of_ripple: Float,
    /// The round-off in the stepped function.
    pub rounding: Float,
    /// How far V is from fitting the ends, times the time h²/D for which that acts on a cell before u carries it away.
    pub mismatch: Float,
    /// A bound on |u| at those ends, and whether it is that of u itself and not the error of its cut.
    pub at_ends: f64,
    pub shows_the_ends: bool,
    /// What the cut of a kink in the data leaves out.
    pub floor: f64,
    /// Whether a kink accounts for the error of u.
    pub is_at_a_kink: bool,
}

fn of(sizes: &Sizes, quantity: Quantity) -> Float {
    sizes.get(&quantity).cloned().unwrap_or_else(|| estimate(0))
}

impl Errors {
    /// The radius of a value of the finer run, given that of the coarser.
    pub fn radius(&self, coarser: &Float, computed: &Computed) -> Radius {
        let (of_kink, of_tail) = self.cut_of_u(computed);
        let at_ends = if self.shows_the_ends { Knob::Kink } else { Knob::Accuracy };
        let gain = self.gains.of_any_change(computed.sensitivity.quantity());
        let term = |name, knob, size| Term { name, knob, size };
        Radius(vec![
            term("distance of the runs", Knob::Accuracy, self.between_runs(coarser, computed)),
            term("steps of u_h", Knob::Accuracy, self.of_direct_steps(computed.sensitivity)),
            term("error of u", if self.is_at_a_kink { Knob::Kink } else { Knob::Accuracy }, self.error_of_u(computed)),
            term("outer waves", Knob::Accuracy, of_tail),
            term("kink of V", at_ends, of_kink),
            term("cut of the data", Knob::Kink, gain * self.floor),
            term("stiff modes", Knob::Substeps, self.in_stiff_modes(computed.sensitivity)),
            term("rounding", Knob::Bits, self.rounding(computed.sensitivity)),
        ])
    }

    /// max(4 |fine − coarse|, half the distance of the two solutions in the measure at hand).
    fn between_runs(&self, coarser: &Float, Computed { value, sensitivity }: &Computed) -> Float {
        let of_values = estimate(value - coarser).abs() * SAFETY_FACTOR;
        let Sensitivity::Error(quantity) = sensitivity else { return of_values };
        of_values.max(&(of(&self.apart, *quantity) * SHARE_OF_THE_DISTANCE))
    }

    /// Where u_h is stepped itself, an error has the whole error of those steps: twice the distance of the two solutions.
    fn of_direct_steps(&self, sensitivity: Sensitivity) -> Float {
        match (sensitivity, &self.route) {
            (Sensitivity::Error(quantity @ Quantity::Error(_)), Route::Direct { .. }) => {
                of(&self.apart, quantity) * 2u32
            }
            _ => estimate(0),
        }
    }

    /// There it is a difference from u, and has the whole error of u too. The defect changes only in proportion as u drifts.
    fn error_of_u(&self, Computed { value, sensitivity }: &Computed) -> Float {
        let quantity = sensitivity.quantity();
        let in_full = self.gains.of_smooth_change(quantity) * &self.of_exact;
        match (sensitivity, &self.route) {
            (Sensitivity::Error(Quantity::Error(_)), Route::Direct { .. } | Route::Stated(_))
            | (Sensitivity::OtherSolver(_), _) => in_full,
            (Sensitivity::Error(_), _) => estimate(&*value.as_abs()) * self.drift,
            (Sensitivity::Solution(_), _) => self.gains.of_any_change(quantity) * &self.of_solution,
        }
    }

    /// What a kink of V adds, and what the outer waves do. The first is the mismatch times |u| at the ends, and the second
    /// is in proportion to the value. Together they are no more than what the series leaves out.
    fn cut_of_u(&self, Computed { value, sensitivity }: &Computed) -> (Float, Float) {
        let quantity = sensitivity.quantity();
        let missing = self.gains.of_derivatives(quantity, &self.missing_wave_number) * &self.missing;
        let of_kink = (self.gains.of_any_change(quantity) * &self.mismatch * self.at_ends).min(&missing);
        let of_tail = (estimate(&*value.as_abs()) * self.tail).min(&(missing - &of_kink));
        (of_kink, of_tail)
    }

    /// The error that the defect's steps make in the modes that they do not resolve.
    fn in_stiff_modes(&self, sensitivity: Sensitivity) -> Float {
        match sensitivity {
            Sensitivity::Error(quantity) => of(&self.ripple, quantity),
            Sensitivity::Solution(_) => self.gains.of_any_change(sensitivity.quantity()) * &self.norm_of_ripple,
            Sensitivity::OtherSolver(_) => estimate(0),
        }
    }

    /// The round-off in u_h, for a value that involves u_h.
    fn rounding(&self, sensitivity: Sensitivity) -> Float {
        let involves_u_h = matches!(sensitivity, Sensitivity::Error(Quantity::Error(_)) | Sensitivity::Solution(_));
        self.gains.of_any_change(sensitivity.quantity()) * &self.rounding * u32::from(involves_u_h)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Measure;
    use crate::scheme::case::Case;

    const L2: Quantity = Quantity::Error(Measure::L2);

    /// The radius of a value 10 at k = 2, where a value of a polynomial is at most 3 times its root mean square.
    fn radius(route: Route, sensitivity: Sensitivity, coarser: i32, change: fn(&mut Errors)) -> f64 {
        let zero = || estimate(0);
        let mut errors = Errors {
            route,
            gains: Gains::of(&Case::with(&[], 2, 8)),
            drift: 0.0,
            tail: 0.0,
            missing: estimate(100),
            missing_wave_number: estimate(1),
            of_exact: zero(),
            of_solution: zero(),
            apart: Sizes::new(),
            ripple: Sizes::new(),
            norm_of_ripple: zero(),
            rounding: zero(),
            mismatch: estimate(2),
            at_ends: 0.0,
            shows_the_ends: true,
            floor: 0.0,
            is_at_a_kink: false,
        };
        change(&mut errors);
        errors.radius(&estimate(coarser), &Computed { value: estimate(10), sensitivity }).total().to_f64()
    }

    #[test]
    fn each_term_widens_the_radius_of_an_error() {
        let by_defect = |change| radius(Route::Defect, Sensitivity::Error(L2), 10, change);
        assert_eq!(by_defect(|_| ()), 0.0);
        assert_eq!(radius(Route::Defect, Sensitivity::Error(L2), 11, |_| ()), 4.0);
        assert_eq!(by_defect(|errors| errors.apart = [(L2, estimate(1))].into()), 0.5);
        assert_eq!(by_defect(|errors| errors.drift = 0.5), 5.0);
        assert_eq!(by_defect(|errors| errors.tail = 0.25), 2.5);
        assert_eq!(by_defect(|errors| errors.tail = 99.0), 100.0);
        assert_eq!(by_defect(|errors| errors.at_ends = 1.0), 6.0);
        assert_eq!(by_defect(|errors| errors.floor = 1.0), 3.0);
        assert_eq!(by_defect(|errors| errors.ripple = [(L2, estimate(1))].into()), 1.0);
        assert_eq!(by_defect(|errors| errors.rounding = estimate(1)), 3.0);
    }

    #[test]
    fn each_term_widens_the_radius_where_u_or_u_h_counts_in_full() {
        let directly = |change| radius(Route::Direct { levels: 2, stiffness: 1.0 }, Sensitivity::Error(L2), 10, change);
        assert_eq!(directly(|errors| errors.apart = [(L2, estimate(1))].into()), 2.5);
        assert_eq!(directly(|errors| errors.of_exact = estimate(1)), 3.0);
        let of_solution = |change| radius(Route::Defect, Sensitivity::Solution(Measure::L2), 10, change);
        assert_eq!(of_solution(|errors| errors.of_solution = estimate(1)), 3.0);
        assert_eq!(of_solution(|errors| errors.norm_of_ripple = estimate(1)), 3.0);
        let of_another = |change| radius(Route::Defect, Sensitivity::OtherSolver(Measure::L2), 10, change);
        assert_eq!(of_another(|errors| errors.of_exact = estimate(1)), 3.0);
        assert_eq!(of_another(|errors| errors.rounding = estimate(1)), 0.0);
    }
}
