//! A radius as a list of named terms. Each has the one knob that makes it smaller.

use std::fmt;

use rug::Float;

use crate::scalar::{estimate, readable};

/// A term is taken for the cause of a radius if it is this share of it, since the distance of the runs may be its doing too.
const SHARE_OF_A_CAUSE: f64 = 0.1;

/// Rounding is that from a much smaller share, since the eigenvectors magnify it.
const SHARE_OF_ROUNDING: f64 = 0.01;

/// Two runs cut a kink differently, and their steps do not follow its waves. That can part them by so many times its terms.
pub(super) const KINK_IN_THE_DISTANCE: f64 = 64.0;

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

    /// The knob to raise, if the equation has magnified the rounding by so many bits.
    pub fn cause(&self, growth: f64) -> Knob {
        let total = self.total();
        let is_cause = |size: Float, share: f64| size > total.clone() * share;
        if is_cause(self.of(Knob::Bits) * estimate(growth).exp2(), SHARE_OF_ROUNDING) {
            return Knob::Bits;
        }
        let others = [Knob::Substeps, Knob::Kink].into_iter().find(|&knob| is_cause(self.of(knob), SHARE_OF_A_CAUSE));
        others.unwrap_or(Knob::Accuracy)
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.0.iter().filter(|term| !term.size.is_zero());
        let listed = Vec::from_iter(terms.map(|term| format!("{} {}", term.name, readable(&term.size, 1))));
        f.pad(&if listed.is_empty() { "0".into() } else { listed.join(" + ") })
    }
}
