//! The discrete Fourier transform of any length, in any float type, by Stockham's ordering.
//!
//! It acts on M blocks of equal length, which lie one after another: the same transform on each place of a block.

use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use super::lines::vectorized;
use crate::scalar::{Over, Real, add_to, product, sum_and_difference, times_i, turn};

/// The transform of one length M.
pub(crate) struct Transform<T> {
    /// exp(2πi j/M).
    roots: Vec<Complex<T>>,
    spare: Vec<Complex<T>>,
    /// For a length with a large prime factor.
    convolution: Option<Box<Convolution<T>>>,
}

/// Bluestein's form of the transform. As 2nj = n² + j² − (j − n)², it is a convolution, which may have any length from 2M.
struct Convolution<T> {
    /// exp(iπj²/M), and the coefficients of its conjugate.
    chirp: Vec<Complex<T>>,
    kernel: Vec<Complex<T>>,
    transform: Transform<T>,
}

/// Past this many products for each number, a convolution is quicker.
const CONVOLUTION_PRODUCTS: usize = 60;

/// The radices of the passes for a length: 4 while it divides, and then the prime factors.
fn radices(mut length: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let radix = std::iter::once(4).chain(2..=length).find(|radix| length.is_multiple_of(*radix))?;
        length /= radix;
        Some(radix)
    })
}

/// About how many products a transform of this length takes for each number.
pub(crate) fn products_per_number(length: usize) -> usize {
    radices(length).map(|radix| if radix % 2 == 0 { radix / 2 } else { radix }).sum::<usize>().min(CONVOLUTION_PRODUCTS)
}

/// A length that is one of these times a power of two is quick.
pub(crate) const QUICK_FACTORS: [usize; 3] = [4, 5, 6];

/// The least quick length from `length` up.
pub(crate) fn quick_length(length: usize) -> usize {
    length_with_factors(length, QUICK_FACTORS)
}

/// The least length from `length` up that is one of these factors times a power of two.
pub(crate) fn length_with_factors(length: usize, factors: [usize; 3]) -> usize {
    factors.map(|factor| factor * length.div_ceil(factor).next_power_of_two()).into_iter().fold(usize::MAX, usize::min)
}

impl<T: Real> Transform<T> {
    pub fn new(length: usize) -> Self {
        let mut roots: Vec<Complex<T>> = (0..=length / 2).map(|j| turn(Rational::from((j, length)))).collect();
        for j in length / 2 + 1..length {
            roots.push(roots[length - j].conj());
        }
        let convolution =
            (products_per_number(length) == CONVOLUTION_PRODUCTS).then(|| Box::new(Convolution::new(length)));
        Self { roots, spare: Vec::new(), convolution }
    }

    /// From coefficients cₙ to the values Σ cₙ exp(2πi nj/M).
    pub fn synthesize(&mut self, blocks: &mut [Complex<T>]) {
        if let Some(convolution) = &mut self.convolution {
            return convolution.synthesize(blocks, &mut self.spare);
        }
        let mut remaining = self.roots.len();
        let mut is_in_spare = false;
        self.spare.resize(blocks.len(), Complex::zero());
        for radix in radices(remaining) {
            let (from, to) =
                if is_in_spare { (&self.spare[..], &mut *blocks) } else { (&*blocks, &mut self.spare[..]) };
            vectorized(
                #[inline(always)]
                || pass(&self.roots, remaining, radix, from, to),
            );
            remaining /= radix;
            is_in_spare = !is_in_spare;
        }
        if is_in_spare {
            blocks.swap_with_slice(&mut self.spare);
        }
    }

    /// From values vⱼ to the sums Σ vⱼ exp(−2πi nj/M), which are M times the coefficients.
    pub fn sum_against_waves(&mut self, blocks: &mut [Complex<T>]) {
        blocks.iter_mut().for_each(|value| *value = value.conj());
        self.synthesize(blocks);
        blocks.iter_mut().for_each(|sum| *sum = sum.conj());
    }

    /// From values to coefficients.
    pub fn analyze(&mut self, blocks: &mut [Complex<T>]) {
        if self.roots.len() > 1 {
            self.sum_against_waves(blocks);
            divide(blocks, self.roots.len());
        }
    }
}

/// Turns the sums of a transform over so many points into coefficients.
pub(super) fn divide<T: Real>(numbers: &mut [Complex<T>], count: usize) {
    let share = T::one().over(count as i64);
    vectorized(
        #[inline(always)]
        || {
            for number in numbers {
                *number = number.clone().scaled(&share);
            }
        },
    );
}

impl<T: Real> Convolution<T> {
    fn new(length: usize) -> Self {
        let chirp: Vec<Complex<T>> = (0..length).map(|j| turn(Rational::from((j * j, 2 * length)))).collect();
        let long = quick_length(2 * length);
        let entry = |j: usize| chirp.get(j.min(long - j)).map_or_else(Complex::zero, Complex::conj);
        let mut kernel: Vec<_> = (0..long).map(entry).collect();
        let mut transform = Transform::new(long);
        transform.synthesize(&mut kernel);
        Self { chirp, kernel, transform }
    }

    fn synthesize(&mut self, blocks: &mut [Complex<T>], long: &mut Vec<Complex<T>>) {
        let size = blocks.len() / self.chirp.len();
        let multiply = |blocks: &mut [Complex<T>], factors: &[Complex<T>]| {
            blocks
                .chunks_exact_mut(size)
                .zip(factors)
                .for_each(|(block, factor)| block.iter_mut().for_each(|c| *c = &*c * factor));
        };
        multiply(blocks, &self.chirp);
        long.clear();
        long.extend(blocks.iter().cloned().chain(std::iter::repeat(Complex::zero())).take(size * self.kernel.len()));
        self.transform.synthesize(long);
        multiply(long, &self.kernel);
        self.transform.analyze(long);
        blocks.clone_from_slice(&long[..blocks.len()]);
        multiply(blocks, &self.chirp);
    }
}

/// Splits each transform of the length `remaining` into `radix` shorter ones.
#[inline(always)]
fn pass<T: Real>(roots: &[Complex<T>], remaining: usize, radix: usize, from: &[Complex<T>], to: &mut [Complex<T>]) {
    let run = from.len() / remaining;
    let groups = remaining / radix;
    for (group, outputs) in to.chunks_exact_mut(radix * run).enumerate() {
        let input = |part: usize| &from[(group + part * groups) * run..][..run];
        let twiddle = |part: usize| &roots[group * part * (roots.len() / remaining)];
        match radix {
            2 => {
                let [a, b] = [input(0), input(1)];
                for at in 0..run {
                    let [sum, difference] = sum_and_difference(a[at].clone(), &b[at]);
                    outputs[at] = sum;
                    outputs[run + at] = product(difference, twiddle(1));
                }
            }
            4 => {
                let [a, b, c, d] = [input(0), input(1), input(2), input(3)];
                let twiddles = [twiddle(1), twiddle(2), twiddle(3)];
                for at in 0..run {
                    let [even, even_change] = sum_and_difference(a[at].clone(), &c[at]);
                    let [odd, odd_change] = sum_and_difference(b[at].clone(), &d[at]);
                    let [first, third] = sum_and_difference(even, &odd);
                    let [second, fourth] = sum_and_difference(even_change, &times_i(odd_change));
                    outputs[at] = first;
                    outputs[run + at] = product(second, twiddles[0]);
                    outputs[2 * run + at] = product(third, twiddles[1]);
                    outputs[3 * run + at] = product(fourth, twiddles[2]);
                }
            }
            _ => {
                for (part, output) in outputs.chunks_exact_mut(run).enumerate() {
                    output.clone_from_slice(input(0));
                    for term in 1..radix {
                        let root = &roots[part * term % radix * (roots.len() / radix)];
                        let values = input(term);
                        for at in 0..run {
                            add_to(&mut output[at], product(values[at].clone(), root));
                        }
                    }
                    output.iter_mut().for_each(|sum| *sum = &*sum * twiddle(part));
                }
            }
        }
    }
}

/// Σ aⱼ zʲ at each z on the unit circle. Horner's rule goes outwards from j = 0, so wave j is off by about |j| roundings.
pub(crate) fn series_at<T: Real>(series: &[Complex<T>], places: &[Complex<T>]) -> Vec<Complex<T>> {
    let (from_zero, negative) = series.split_at(series.len().div_ceil(2));
    let horner = |terms: &mut dyn Iterator<Item = &Complex<T>>, places: &[Complex<T>]| {
        let mut sums = vec![Complex::<T>::zero(); places.len()];
        vectorized(
            #[inline(always)]
            || {
                for term in terms {
                    sums.iter_mut().zip(places).for_each(|(sum, z)| *sum = &*sum * z + term);
                }
            },
        );
        sums
    };
    let inverses = Vec::from_iter(places.iter().map(Complex::conj));
    let ahead = horner(&mut from_zero.iter().rev(), places);
    let behind = horner(&mut negative.iter(), &inverses);
    ahead.into_iter().zip(behind).zip(inverses).map(|((ahead, behind), inverse)| ahead + behind * inverse).collect()
}

/// The numbers n of a transform of this length, in its order: 0, 1, …, −2, −1.
pub(crate) fn indices(count: usize) -> impl Iterator<Item = i64> + Clone {
    (0..count as i64).map(move |place| if 2 * place < count as i64 { place } else { place - count as i64 })
}

/// The place of the number n among `count`.
pub(crate) fn place(index: i64, count: usize) -> usize {
    index.rem_euclid(count as i64) as usize
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn every_length_gives_the_defining_sum_on_each_place_of_a_block() {
        for length in (1..=30).chain([67, 202]) {
            let numbers: Vec<_> = (0..2 * length).map(|j| Complex64::new((j * j % 7) as f64, j as f64)).collect();
            let mut transform = Transform::new(length);
            let mut values = numbers.clone();
            transform.synthesize(&mut values);
            for (at, value) in values.iter().enumerate() {
                let term = |n: usize| numbers[2 * n + at % 2] * turn::<f64>((n * (at / 2), length).into());
                assert!((value - (0..length).map(term).sum::<Complex64>()).norm() < 1e-9, "{length} {at}");
            }
            transform.analyze(&mut values);
            assert!(values.iter().zip(&numbers).all(|(back, number)| (back - number).norm() < 1e-11), "{length}");
        }
    }
}
