//! A radius as a list of named terms. Each has the one knob that makes it smaller.

use std::fmt;

use rug::Float;

use crate::evolve::margins::{FAR, MARGIN};
use crate::scalar::{estimate, readable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Knob {
    /// The width of the arithmetic.
    Bits,
    /// The steps of the defect within each parabola.
    Substeps,
    /// The waves that are spent on a kink.
    Kink,
    /// The tolerance of the steps, of the outer waves and of the box.
    Accuracy,
}

pub(super) struct Term {
    pub name: &'static str,
    pub knob: Knob,
    pub size: Float,
}

pub(super) struct Radius(pub Vec<Term>);

impl Radius {
    fn sum(&self, has: impl Fn(&Term) -> bool) -> Float {
        self.0.iter().filter(|term| has(term)).fold(estimate(0), |sum, term| sum + &term.size)
    }

    pub fn total(&self) -> Float {
        self.sum(|_| true)
    }

    /// The sum of the terms with this knob.
    pub fn of(&self, knob: Knob) -> Float {
        self.sum(|term| term.knob == knob)
    }

    /// Whether the term of this name is more than all the others together.
    pub fn is_mostly(&self, name: &str) -> bool {
        self.sum(|term| term.name == name) * 2u32 > self.total()
    }

    /// The knob to raise, if the equation has magnified the rounding by so many bits. Any term that is not negligible is
    /// taken for the cause, since the distance of the runs may be its doing too. Rounding is that unless it is far smaller
    /// than the radius, since the eigenvectors magnify it.
    pub fn cause(&self, growth: f64) -> Knob {
        let total = self.total();
        if self.of(Knob::Bits) * estimate(growth).exp2() * FAR > total {
            return Knob::Bits;
        }
        [Knob::Substeps, Knob::Kink].into_iter().find(|&knob| self.of(knob) * MARGIN > total).unwrap_or(Knob::Accuracy)
    }
}

/// Whether a kink, whose own terms have this size, can account for this distance of two runs. They cut it differently and
/// their steps do not follow its waves, so they can be far more apart than those terms are large.
pub(super) fn is_due_to_a_kink(distance: f64, of_kinks: f64) -> bool {
    distance < FAR * of_kinks
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.0.iter().filter(|term| !term.size.is_zero());
        let listed = Vec::from_iter(terms.map(|term| format!("{} {}", term.name, readable(&term.size, 1))));
        f.pad(&if listed.is_empty() { "0".into() } else { listed.join(" + ") })
    }
}
