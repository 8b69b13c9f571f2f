//! The error that a kink of V makes in the long waves of u.
//!
//! A run takes Vu at evenly spaced points, which is the trapezoidal rule. Across a kink that rule has a low order, so it adds
//! a small barrier there. Both runs have nearly the same one, and their distance is only a small part of its effect.

use super::radius::SAFETY_FACTOR;
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::{CLOSEST_LENGTHS, Model};

/// What is known of the kinks of V.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinks {
    /// The order of the rule at the ends, if V does not fit them: 1 where V jumps, and 2 where only its slope does.
    pub order_at_ends: Option<i32>,
    /// Whether V may have one within the domain.
    pub is_inside: bool,
}

/// What two runs tell of that error.
#[derive(Clone, Copy)]
pub(super) struct Symptoms {
    pub distance: f64,
    /// The largest |u| at the ends, and the sum of the sizes of the outer waves.
    pub at_ends: f64,
    pub tail: f64,
    /// Dω²t, for the highest frequency ω of the series.
    pub angle: f64,
}

impl Kinks {
    pub fn of(model: &Model) -> Self {
        let force = &model.force;
        let order_at_ends = (force.mismatch() > 0.0).then(|| if force.jumps() { 1 } else { 2 });
        Self { order_at_ends, is_inside: force.may_have_an_inner_kink() }
    }

    /// The most that they put the finer run off.
    pub fn aliasing(self, symptoms: Symptoms) -> f64 {
        self.at_ends(symptoms) + self.inside(symptoms)
    }

    /// The ends are points of both runs, so the error is C/nᵖ with n waves. It is then at most 1/(1 − rᵖ) times the distance,
    /// where r is the ratio of the runs' waves. That is doubled for safety. If u at the ends does not stand out from the tail,
    /// the distance has other causes, and the barrier can only send back what meets it.
    fn at_ends(self, Symptoms { distance, at_ends, tail, .. }: Symptoms) -> f64 {
        let error = self.order_at_ends.map_or(0.0, |order| 2.0 * distance / (1.0 - CLOSEST_LENGTHS.powi(order)));
        if at_ends > MARGIN * tail { error } else { error.min(at_ends) }
    }

    /// Elsewhere the error depends on where the kink lies between two points, and two runs can agree on it by chance. But the
    /// tail shows the kink too. If the slope of V jumps by J, and the points are h = π/ω apart, the tail is 0.0047 Jh³|u|/D. The
    /// barrier has the area Jh²/12 at most, and changes u by up to √(t/πD)|u| times that. That is 3.2 √(Dω²t) times the tail.
    fn inside(self, Symptoms { tail, angle, .. }: Symptoms) -> f64 {
        if self.is_inside { f64::from(SAFETY_FACTOR) * angle.sqrt() * tail } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Problem;

    fn kinks(potential: &str, ends: &str) -> (Option<i32>, bool) {
        let problem = Problem::with(&[("potential", potential), ("ends", ends), ("domain", "-pi,pi"), ("data", "1")]);
        let kinks = Kinks::of(&Model::new(&problem, 10, |_, _| problem.data_within(10, 8)).unwrap());
        (kinks.order_at_ends, kinks.is_inside)
    }

    #[test]
    fn each_kind_of_kink_is_told_from_the_others() {
        assert_eq!(kinks("cos(x)", "periodic"), (None, false));
        assert_eq!(kinks("sin(sin(x))/sin(x)", "periodic"), (None, false));
        assert_eq!(kinks("x^2", "periodic"), (Some(2), false));
        assert_eq!(kinks("x", "neumann"), (Some(2), false));
        assert_eq!(kinks("x", "periodic"), (Some(1), false));
        assert_eq!(kinks("(x-sin(t))^2", "periodic"), (Some(1), false));
        assert_eq!(kinks("sqrt(x^2)", "periodic"), (Some(2), true));
    }

    #[test]
    fn the_term_covers_the_error_of_a_rule_with_the_closest_numbers_of_waves() {
        for order in [1, 2] {
            let error = |waves: f64| waves.powi(-order);
            let kinks = Kinks { order_at_ends: Some(order), is_inside: false };
            for (coarse, fine) in [(11.0, 10.0), (11.0, 12.0)] {
                let symptoms =
                    Symptoms { distance: (error(coarse) - error(fine)).abs(), at_ends: 1.0, tail: 0.0, angle: 0.0 };
                assert!((1.9..2.5).contains(&(kinks.aliasing(symptoms) / error(fine))));
                assert_eq!(kinks.aliasing(Symptoms { at_ends: 0.0, ..symptoms }), 0.0);
            }
        }
    }
}
