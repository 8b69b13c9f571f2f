//! The values of a formula as it is written, on a grid of shares of the period.

use num_complex::Complex;
use rug::Rational;

use super::expression::Expression;
use super::extension::Extension;
use super::program::Program;
use super::sampler::Sampler;
use crate::problem::Domain;
use crate::scalar::{Real, Scoped, with_bits};

/// So many rows are held in many bits at a time.
const BATCH: usize = 64;

pub(super) struct Grid {
    sides: Vec<Domain>,
    /// The shares of each side.
    shares: [Vec<Rational>; 2],
    /// The bits that the values are to have, and those that cancel within the formula.
    bits: u32,
    guard_bits: u32,
}

impl Grid {
    pub fn new(extension: &Extension, shares: &[Vec<Rational>; 2], bits: u32, guard_bits: u32) -> Self {
        let shares = shares.each_ref().map(|shares| shares.iter().map(|share| extension.folded(share).0).collect());
        Self { sides: extension.domain.sides().into(), shares, bits, guard_bits }
    }

    /// With a row for each x. Where the formula is 0/0, it is taken just beside that point.
    pub fn values<T: Real>(&self, expression: &Expression) -> Vec<Complex<T>> {
        let [xs, ys] = &self.shares;
        let function = Sampler { expression, sides: self.sides.clone(), width: self.bits + self.guard_bits };
        let beside = |point: [&Rational; 2]| {
            let moved = point.map(|share| (Rational::from(1) >> self.bits) + share);
            with_bits(4 * self.bits + self.guard_bits, || function.at(&moved))
        };
        let rounded = |value: &Complex<Scoped>| {
            Complex::new(T::from_float(value.re.as_float()), T::from_float(value.im.as_float()))
        };
        let of_rows = |xs: &[Rational]| {
            let values = with_bits(function.width, || function.on_grid(&[xs.to_vec(), ys.clone()]));
            let finite = |(at, value): (usize, &Complex<Scoped>)| {
                if value.re.as_float().is_finite() && value.im.as_float().is_finite() {
                    rounded(value)
                } else {
                    rounded(&beside([&xs[at / ys.len()], &ys[at % ys.len()]]))
                }
            };
            Vec::from_iter(values.iter().enumerate().map(finite))
        };
        xs.chunks(BATCH * (1 + BATCH / ys.len())).flat_map(of_rows).collect()
    }

    /// A formula that may also hold t and ρ.
    pub fn program<T: Real>(&self, expression: &Expression) -> Program<T> {
        Program::new(expression, &|fixed| self.values(fixed))
    }
}
