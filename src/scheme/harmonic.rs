//! The two plane waves exp(±iθx), which share the frequency θ².

use nalgebra::Vector2;
use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::case::Case;
use super::centres::Centres;
use super::ring::Modes;
use super::smooth::{EvenDerivatives, Smooth, Traces};
use super::walls::free_flux;
use crate::algebra::bessel::{self, PlaneWave};
use crate::algebra::maximum::extremes;
use crate::problem::equation::free_frequency;
use crate::scalar::{Over, Real, cis, product, rounded_constant, rounded_up, sum_and_difference, times_i, upper_bound};

/// a₊ exp(iθx) + a₋ exp(−iθx) at the end time, with θ ≥ 0.
#[derive(Clone)]
pub(crate) struct Harmonic<T> {
    /// |n|.
    number: u64,
    /// θ.
    step: T,
    /// a₊ and a₋.
    amplitudes: [Complex<T>; 2],
    /// exp(−iω²T), which has taken the amplitudes to the end time.
    pub advance: Complex<T>,
    /// The bits that its series needs: fewer, if it is small beside the other waves of its ring.
    bits: f64,
    /// The most modes of that series that are wanted.
    most_modes: usize,
    /// Between walls, which of u and uₓ they leave free.
    free_at_walls: Option<usize>,
}

impl<T: Real> Harmonic<T> {
    /// The waves n and −n with these amplitudes at t = 0, which make up this share of their ring's.
    pub fn new(case: &Case, number: u64, amplitudes: [Option<&Complex<Rational>>; 2], share: &Float) -> Self {
        /// A series is never cut shorter than this many bits ask for.
        const FEWEST_BITS: f64 = 16.0;
        let step: T = rounded_constant(|bits| case.phase_step(number, bits));
        let advance = cis(-(free_frequency(&step) * rounded_constant::<T>(|bits| case.duration(bits))));
        let at_end = |a: &Complex<Rational>| Complex::new(T::from_rational(&a.re), T::from_rational(&a.im)) * &advance;
        let amplitudes = amplitudes.map(|amplitude| amplitude.map_or_else(Complex::zero, at_end));
        let bits = (f64::from(T::bits()) + f64::from(share.get_exp().unwrap_or(0))).max(FEWEST_BITS);
        Self {
            number,
            step,
            amplitudes,
            advance,
            bits,
            most_modes: usize::MAX,
            free_at_walls: case.problem.ends.reflection().map(free_flux),
        }
    }

    /// The same for a user who drops all but so many modes of its series, and needs no bound on those.
    pub fn up_to(self, most_modes: usize) -> Self {
        Self { most_modes, ..self }
    }

    /// θ².
    pub fn frequency(&self) -> T {
        free_frequency(&self.step)
    }

    /// What the first wave gains over `halves`/2 cells.
    fn phase(&self, halves: i64) -> Complex<T> {
        cis(self.step.clone().times(halves).over(2))
    }

    /// The function x ↦ u(x + `halves`/2).
    pub fn shifted(&self, halves: i64) -> Self {
        Self { amplitudes: moved(&self.amplitudes, &self.phase(halves)), ..self.clone() }
    }

    /// The factor by which that shift multiplies it, if it is a single wave.
    pub fn factor_of_shift(&self, halves: i64) -> Option<Complex<T>> {
        match self.amplitudes.each_ref().map(Complex::is_zero) {
            [_, true] => Some(self.phase(halves)),
            [true, _] => Some(self.phase(-halves)),
            _ => None,
        }
    }

    /// The waves on one period, whose cells have these widths and these centres.
    pub fn on_cells(&self, degree: usize, widths: &[T], centres: &Centres<T>) -> Smooth<Complex<T>> {
        let argument = |width: &T| (self.step.clone() * width).over(2);
        let (narrowest, widest) = extremes(widths);
        let length = bessel::series_length(argument(&widest).to_float().to_f64(), degree, self.bits);
        let kept = length.min(self.most_modes);
        let mut modes = Vec::with_capacity(kept * widths.len());
        let mut nodes = Vec::new();
        let mut tail = rounded_up(0);
        let mut cells = 0..widths.len();
        for equal in widths.chunk_by(T::eq) {
            let wave = PlaneWave::new(&argument(&equal[0]), length);
            tail = tail.max(&wave.tail);
            for cell in cells.by_ref().take(equal.len()) {
                let at_centre = moved(&self.amplitudes, &centres.phase(cell, self.number));
                let (even, odd) = even_and_odd(&at_centre);
                let factors = [even.clone(), odd.clone(), -even, -odd];
                modes.extend(
                    wave.sizes[..kept]
                        .iter()
                        .zip(factors.iter().cycle())
                        .map(|(size, factor)| factor.clone().scaled(size)),
                );
                let (value, slope) = even_and_odd(&moved(&at_centre, &wave.at_right_end));
                nodes.push(Vector2::new(value, slope.scaled(&self.step)));
            }
        }
        if let (Some(free), Some(last)) = (self.free_at_walls, nodes.last_mut()) {
            let (value, slope) = even_and_odd(&self.amplitudes);
            *last = Vector2::new([value, slope.scaled(&self.step)][free].clone(), last[free].clone());
        }
        let stretch = derivative_stretch(&narrowest);
        let parts = self.amplitudes.iter().flat_map(|a| [&a.re, &a.im]);
        let size = parts.fold(rounded_up(0), |sum, part| rounded_up(&sum + &upper_bound(part)));
        let tail = if tail.is_zero() { tail } else { rounded_up(&rounded_up(&tail * &stretch) * &size) };
        let function = Traces { modes: Modes::from_vec(kept, widths.len(), modes), nodes };
        Smooth::new(function, EvenDerivatives::Multiples((-self.frequency()).into()), tail)
    }
}

/// Up to two derivatives in x are at most max(1, (2/h_j)²) times those in ξ. Twice that square covers a cell
/// that is narrower than the one with the least midpoint.
fn derivative_stretch<T: Real>(narrowest: &T) -> Float {
    upper_bound(&(T::int(8) / narrowest / narrowest)).max(&rounded_up(1))
}

/// a₊ + a₋ and i(a₊ − a₋): the factors of cos θx and sin θx.
fn even_and_odd<T: Real>([right, left]: &[Complex<T>; 2]) -> (Complex<T>, Complex<T>) {
    let [sum, difference] = sum_and_difference(right.clone(), left);
    (sum, times_i(difference))
}

/// The two waves where the first has gained this phase. A wave that is absent costs nothing.
fn moved<T: Real>([right, left]: &[Complex<T>; 2], phase: &Complex<T>) -> [Complex<T>; 2] {
    let times = |wave: &Complex<T>, phase: Complex<T>| if wave.is_zero() { wave.clone() } else { product(phase, wave) };
    [times(right, phase.clone()), times(left, phase.conj())]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Ball, Field, with_bits};

    #[test]
    fn a_narrow_cell_stretches_the_tail_and_a_wide_one_never_shrinks_it() {
        assert_eq!([0.5, 4.0].map(|width| derivative_stretch(&width)), [32, 1]);
    }

    #[test]
    fn a_small_wave_needs_fewer_bits() {
        let bits = |share: f64| Harmonic::<f64>::new(&Case::with(&[], 2, 4), 1, [None; 2], &rounded_up(share)).bits;
        assert_eq!([0.9, 0.0009, 1e-30].map(bits), [53.0, 43.0, 16.0]);
    }

    #[test]
    fn the_tail_is_that_of_a_unit_wave_times_the_stretch_and_the_amplitude() {
        let share = with_bits(64, || {
            let case = Case::with(&[("time", "0")], 2, 4);
            let amplitude = Complex::new(3.into(), 4.into());
            let harmonic = Harmonic::<Ball>::new(&case, 1, [Some(&amplitude), None], &rounded_up(1));
            let waves = harmonic.on_cells(2, &[Ball::int(1).over(2)], &Centres::new(vec![0.into()]));
            waves.tail / PlaneWave::new(&harmonic.step.over(4), waves.function.modes.nrows()).tail
        });
        assert!((share.to_f64() - 32.0 * (3.0 + 4.0)).abs() < 1e-3);
    }
}
