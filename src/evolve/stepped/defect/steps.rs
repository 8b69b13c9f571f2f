//! Steps for the defect ζ = u_I − u_h, which needs only relative accuracy:
//!
//! ```text
//! ζ′ = iSζ + r + iP[F(u_I) − F(u_I − ζ)].
//! ```
//!
//! In the eigenbasis of S, a parabola through r is integrated exactly against exp(iλt) (Filon's rule), and the
//! bracket by Lawson's RK4. r and u_I are smooth in t, so several steps can share one parabola.

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::Float;

use super::ripple::{RippleSpectrum, aliasing_error};
use crate::algebra::lines::vectorized;
use crate::evolve::stepped::rates::Rates;
use crate::scalar::{Field, Over, Real, cast, times_i};

/// Replaces the coordinates of ζ by those of the bracket, given the time and the values of u_I.
type Bracket<'a, T> = &'a mut dyn FnMut(&Sources<T>, &mut [Complex<T>]);

/// The coordinates of r, and the values of u_I at the Gauss points, at one time.
#[derive(Clone)]
pub(crate) struct Sources<T> {
    pub time: T,
    pub residual: Vec<Complex<T>>,
    pub reference: Vec<Complex<T>>,
}

/// For one eigenvalue and a time t: exp(iλt), and the factors of r at the start, the middle and the end of the step
/// in ∫ exp(iλ(t − s)) r(s) ds from 0 to t.
struct Propagator<T> {
    phase: Complex<T>,
    filon: [Complex<T>; 3],
}

/// φ₁, φ₂ and φ₃ at z = i·`angle`, where φₙ(z) = Σ zʲ/(j + n)!.
fn phi_functions<T: Real>(angle: T, phase: &Complex<T>) -> [Complex<T>; 3] {
    let one = Complex::<T>::one;
    if angle.clone().abs() > T::one() {
        let over_z = |value: Complex<T>| -times_i(value).unscale(angle.clone());
        let first = over_z(phase - one());
        let second = over_z(&first - one());
        return [first, second.clone(), over_z(second - one().over(2))];
    }
    let times_z = |value: Complex<T>| times_i(value).scaled(&angle);
    let third = (4..=i64::from(T::bits()) / 3 + 6).rev().fold(one(), |inner, n| one() + times_z(inner).over(n)).over(6);
    let second = times_z(third.clone()) + one().over(2);
    [times_z(second.clone()) + one(), second, third]
}

impl<T: Real> Propagator<T> {
    /// For t = `step`/`parts`, given λt and exp(iλt).
    fn new(angle: T, phase: Complex<T>, step: &T, parts: i64) -> Self {
        let time = step.clone().over(parts);
        let [constant, second, third] = phi_functions(angle, &phase).map(|phi| phi.scaled(&time));
        // The integrals for r = σ and r = σ², with σ = s/step, go into Lagrange's parabolas for σ = 0, 1/2 and 1.
        let linear = second.over(parts);
        let square = third.times(2).over(parts * parts);
        let middle = (&linear - &square).times(4);
        let filon = [constant - linear.clone().times(3) + square.clone().times(2), middle, square.times(2) - linear];
        Self { phase, filon }
    }

    /// What becomes of one coordinate of ζ without the bracket, given r at the nodes.
    #[inline(always)]
    fn applied(&self, coordinate: &Complex<T>, nodes: &[Sources<T>; 3], at: usize) -> Complex<T> {
        let of_node = |node: usize| &nodes[node].residual[at] * &self.filon[node];
        of_node(0) + of_node(1) + of_node(2) + &self.phase * coordinate
    }
}

/// ζ in the eigenbasis, on its way from 0 to T.
pub(crate) struct Defect<T> {
    pub coordinates: Vec<Complex<T>>,
    /// For each mode, the largest square that the bracket has had in it.
    largest_brackets: Vec<T>,
    /// For half a step and for a whole one.
    propagators: Vec<[Propagator<T>; 2]>,
    step: T,
    /// Λ times the step.
    angles: Vec<f64>,
    stages: [Vec<Complex<T>>; 4],
    /// What half a step and a whole one make of ζ without the bracket.
    unforced: Vec<[Complex<T>; 2]>,
}

impl<T: Real> Defect<T> {
    pub fn new(coordinates: Vec<Complex<T>>, rates: &Rates, step: &Float) -> Self {
        let length = T::from_float(step);
        let [halves, wholes] = [2, 1].map(|parts| {
            let time = step.clone() / parts;
            let length = &length;
            rates
                .angles(&time)
                .into_iter()
                .zip(rates.phases(&time))
                .map(move |(angle, phase)| Propagator::new(angle, phase, length, parts))
        });
        Self {
            largest_brackets: vec![T::zero(); coordinates.len()],
            propagators: halves.zip(wholes).map(Into::into).collect(),
            step: length.clone(),
            angles: rates.angles(step),
            stages: [(); 4].map(|()| coordinates.clone()),
            unforced: vec![[Complex::zero(), Complex::zero()]; coordinates.len()],
            coordinates,
        }
    }

    /// Takes `count` steps, under the parabola through the nodes at their start, their middle and their end.
    pub fn advance(&mut self, force: Bracket<T>, nodes: &[Sources<T>; 3], count: u64) {
        if count == 1 {
            return self.take_step(force, nodes);
        }
        let mut within = nodes.clone();
        for step in 0..count as i64 {
            for half in [1, 2] {
                within[half as usize].interpolate(nodes, T::int(2 * step + half).over(2 * count as i64));
            }
            self.take_step(force, &within);
            within.swap(0, 2);
        }
    }

    fn take_step(&mut self, force: Bracket<T>, nodes: &[Sources<T>; 3]) {
        let Self { coordinates, largest_brackets, propagators, step, stages: [k1, k2, k3, k4], unforced, .. } = self;
        crate::parallel::checkpoint();
        let half_step = step.clone().over(2);
        let sixth = step.clone().over(6);
        k1.clone_from_slice(coordinates);
        force(&nodes[0], k1);
        for (at, pair) in propagators.iter().enumerate() {
            unforced[at] = [pair[0].applied(&coordinates[at], nodes, at), pair[1].applied(&coordinates[at], nodes, at)];
            k2[at] = (&pair[0].phase * &k1[at]).scaled(&half_step) + &unforced[at][0];
        }
        force(&nodes[1], k2);
        for (at, [halfway, _]) in unforced.iter().enumerate() {
            k3[at] = k2[at].clone().scaled(&half_step) + halfway;
        }
        force(&nodes[1], k3);
        for (at, [half, _]) in propagators.iter().enumerate() {
            k4[at] = (&half.phase * &k3[at]).scaled(step) + &unforced[at][1];
        }
        force(&nodes[2], k4);
        for (at, [half, whole]) in propagators.iter().enumerate() {
            let slopes = &whole.phase * &k1[at] + (&half.phase * (&k2[at] + &k3[at])).times(2) + &k4[at];
            coordinates[at] = slopes.scaled(&sixth) + &unforced[at][1];
            if k4[at].norm_sqr() > largest_brackets[at] {
                largest_brackets[at] = k4[at].norm_sqr();
            }
        }
    }

    /// The coordinates of a function as large as the error that the steps make in the stiff modes. Its phases mean nothing.
    pub fn ripple_error(&self) -> Vec<Complex<T>> {
        let step: f64 = cast(&self.step);
        let error = |(at, (square, angle)): (usize, (&T, &f64))| {
            let factor = num_complex::Complex64::from_polar(aliasing_error(angle / step, step), (at * at) as f64);
            Complex::new(cast(&factor.re), cast(&factor.im)).scaled(&square.clone().sqrt())
        };
        self.largest_brackets.iter().zip(&self.angles).enumerate().map(error).collect()
    }

    pub fn ripple_spectrum(&self) -> RippleSpectrum {
        let total = self.largest_brackets.iter().fold(T::zero(), |sum, square| sum + square);
        let share = |square: &T| if total.is_zero() { 0.0 } else { cast(&(square.clone() / &total)) };
        RippleSpectrum::new(&self.angles, self.largest_brackets.iter().map(share))
    }
}

impl<T: Real> Sources<T> {
    /// Becomes the value at this share of the way along the parabola through three nodes.
    fn interpolate(&mut self, nodes: &[Self; 3], share: T) {
        self.time = (nodes[2].time.clone() - &nodes[0].time) * &share + &nodes[0].time;
        let rest = T::one() - &share;
        let twice = share.clone().times(2) - T::one();
        let weights = [-rest.clone() * &twice, (rest * &share).times(4), share * twice];
        let parts = [
            (&mut self.residual, nodes.each_ref().map(|d| &d.residual)),
            (&mut self.reference, nodes.each_ref().map(|d| &d.reference)),
        ];
        for (values, nodes) in parts {
            vectorized(
                #[inline(always)]
                || {
                    let count = values.len();
                    let [a, b, c] = [&nodes[0][..count], &nodes[1][..count], &nodes[2][..count]];
                    for at in 0..count {
                        values[at] = a[at].clone().scaled(&weights[0])
                            + b[at].clone().scaled(&weights[1])
                            + c[at].clone().scaled(&weights[2]);
                    }
                },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::scalar::estimate;

    /// ζ(1) from 0, for ζ′ = iλζ + r(t) + i·`coupling`·ζ.
    fn stepped(rate: f64, coupling: f64, residual: impl Fn(f64) -> Complex64, steps: u32, substeps: u64) -> Complex64 {
        let rates = Rates::new([vec![estimate(rate)], vec![estimate(0)]]);
        let mut defect = Defect::<f64>::new(vec![0.0.into()], &rates, &estimate(u64::from(steps) * substeps).recip());
        for step in 0..steps {
            let node = |share: f64| Sources {
                time: 0.0,
                residual: vec![residual((f64::from(step) + share) / f64::from(steps))],
                reference: vec![],
            };
            defect.advance(&mut |_, zeta| zeta[0] *= Complex64::i() * coupling, &[0.0, 0.5, 1.0].map(node), substeps);
        }
        defect.coordinates[0]
    }

    #[test]
    fn filons_weights_integrate_a_parabola_exactly_at_any_frequency() {
        for (rate, substeps) in [(1e-3, 1), (0.9, 1), (1.1, 1), (7.0, 3), (-1e5, 2)] {
            // This r makes ζ = t².
            let residual = |t: f64| Complex64::new(2.0 * t, -rate * t * t);
            assert!((stepped(rate, 0.0, residual, 1, substeps) - 1.0).norm() < 1e-13, "{rate}");
        }
    }

    #[test]
    fn the_steps_have_order_four() {
        // This r makes ζ = sin t.
        let error =
            |steps| (stepped(3.0, 2.0, |t| Complex64::new(t.cos(), -5.0 * t.sin()), steps, 2) - 1f64.sin()).norm();
        assert_eq!((error(16) / error(32)).log2().round(), 4.0);
    }
}
