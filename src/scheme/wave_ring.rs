//! Plane waves on twisted rings.
//!
//! On a mesh of m equal periods, wave n lives on one period with the twist exp(2πi n/m) (Bloch's
//! theorem). Waves with the same n mod m share a ring, and different rings are orthogonal.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use nalgebra::Vector2;
use num_complex::Complex;
use rug::Rational;

use super::assumption::is_local;
use super::case::Case;
use super::correction;
use super::projection::Projector;
use super::ring::{Modes, Ring, from_series};
use crate::algebra::bessel;
use crate::error::{Error, Result};
use crate::problem::Initial;
use crate::scalar::{Over, Real, cis, turn};

/// One plane wave at t = 0, on the cells of a ring.
pub(crate) struct Wave<T> {
    /// θ: the wave is exp(i(θx − θ²t)).
    pub step: T,
    /// exp(−iω²T), which takes the wave to the end time.
    pub advance: Complex<T>,
    /// The value at the centre of each cell.
    pub centres: Vec<Complex<T>>,
    /// The Legendre series on each cell, to full precision.
    pub modes: Modes<Complex<T>>,
    /// (u, uₓ) at the right end of each cell.
    pub nodes: Vec<Vector2<Complex<T>>>,
    /// P*u, then w₁, w₂, ….
    star: OnceCell<Vec<Modes<Complex<T>>>>,
}

/// A ring, and the waves that live on it.
pub(crate) struct WaveRing<T> {
    /// n mod m.
    pub class: u64,
    pub ring: Ring<T, Complex<T>>,
    pub waves: Vec<Wave<T>>,
    star_is_local: bool,
    local: OnceCell<Option<Projector<T, Complex<T>>>>,
    global: OnceCell<Option<Projector<T, Complex<T>>>>,
}

impl<T: Real> WaveRing<T> {
    /// The rings of a case. There is always one, even if it holds no wave.
    pub fn all(case: &Case) -> Vec<Self> {
        let mut classes: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for (number, amplitude) in case.problem.waves.iter() {
            classes.entry(number.rem_euclid(case.grid.repeats as i64) as u64).or_default().push((number, amplitude));
        }
        if classes.is_empty() {
            classes.insert(0, Vec::new());
        }
        let nodes = case.grid.nodes();
        let build = |(class, members): (u64, Vec<_>)| {
            let ring = case.ring(turn(Rational::from((class, case.grid.repeats))));
            let waves = members.into_iter().map(|(n, a)| Wave::new(case, &ring.widths, &nodes, n, a)).collect();
            let (local, global) = Default::default();
            Self { class, ring, waves, star_is_local: is_local(&case.problem.flux), local, global }
        };
        classes.into_iter().map(build).collect()
    }

    fn projector(&self, local: bool) -> Result<&Projector<T, Complex<T>>> {
        let projector = match local {
            true => self.local.get_or_init(|| Projector::local(&self.ring)),
            false => self.global.get_or_init(|| Projector::global(&self.ring)),
        };
        let singular = || format!("the projection exists, but is singular at {} bits; use more precision", T::bits());
        projector.as_ref().ok_or_else(|| Error::Numerical(singular()))
    }

    /// P*u and then the corrections w₁, w₂, …, for one wave of this ring.
    pub fn star_and_corrections<'a>(&self, wave: &'a Wave<T>) -> Result<&'a [Modes<Complex<T>>]> {
        let projector = self.projector(self.star_is_local)?;
        Ok(wave.star.get_or_init(|| {
            let l2 = self.truncated(wave);
            let mut all = vec![projector.fit(&self.ring, l2.clone(), &wave.nodes)];
            let mut previous = l2 - &all[0];
            // −i ∂ₜ multiplies the wave by −θ².
            let rate = -wave.frequency();
            for _ in 0..correction::count(self.ring.degree) {
                previous = correction::next(&self.ring, projector, &previous.map(|c| c.scaled(&rate)));
                all.push(previous.clone());
            }
            all
        }))
    }

    fn truncated(&self, wave: &Wave<T>) -> Modes<Complex<T>> {
        wave.modes.rows(0, self.ring.degree + 1).into_owned()
    }

    /// The discrete initial data of one wave of this ring.
    pub fn project(&self, wave: &Wave<T>, kind: Initial) -> Result<Modes<Complex<T>>> {
        Ok(match kind {
            Initial::L2 => self.truncated(wave),
            Initial::Dagger => self.projector(true)?.fit(&self.ring, self.truncated(wave), &wave.nodes),
            Initial::Star => self.star_and_corrections(wave)?[0].clone(),
            Initial::Corrected => {
                let all = self.star_and_corrections(wave)?;
                all[1..].iter().fold(all[0].clone(), |rest, w| rest - w)
            }
        })
    }

    /// The zero function of degree k.
    pub fn zeros(&self) -> Modes<Complex<T>> {
        Modes::zeros(self.ring.degree + 1, self.ring.cells())
    }

    /// Σ `part(wave)` over the waves, each taken to the end time. Shorter series are padded.
    pub fn at_end(&self, part: impl Fn(&Wave<T>) -> Result<Modes<Complex<T>>>) -> Result<Modes<Complex<T>>> {
        let add = |sum, wave: &Wave<T>| Ok(padded_sum(sum, part(wave)? * wave.advance.clone()));
        self.waves.iter().try_fold(self.zeros(), add)
    }
}

/// The sum of two functions whose series may differ in length.
pub(crate) fn padded_sum<T: Real>(a: Modes<Complex<T>>, b: Modes<Complex<T>>) -> Modes<Complex<T>> {
    let (mut long, short) = if a.nrows() >= b.nrows() { (a, b) } else { (b, a) };
    let mut shared = long.rows_mut(0, short.nrows());
    shared += short;
    long
}

impl<T: Real> Wave<T> {
    fn new(case: &Case, widths: &[T], nodes: &[Rational], number: i64, amplitude: &Complex<Rational>) -> Self {
        let amplitude = Complex::new(T::from_rational(&amplitude.re), T::from_rational(&amplitude.im));
        let step = T::from_float(&case.phase_step(number, T::bits()));
        let value = |x: Rational| turn::<T>(x * number / case.grid.cells()) * &amplitude;
        let centres: Vec<_> = nodes.windows(2).map(|pair| value((pair[0].clone() + &pair[1]) / 2u32)).collect();
        let arguments: Vec<T> = widths.iter().map(|width| (step.clone() * width).over(2)).collect();
        let length = arguments.iter().map(|z| bessel::series_length(z, case.degree)).max().unwrap_or(0);
        let modes = from_series(widths.len(), |j| {
            bessel::plane_wave(&arguments[j], length).into_iter().map(|c| c * &centres[j]).collect()
        });
        let with_slope = |u: Complex<T>| Vector2::new(u.clone(), (u * Complex::i()).scaled(&step));
        let nodes = nodes[1..].iter().map(|x| with_slope(value(x.clone()))).collect();
        let duration = T::from_float(&case.duration(T::bits()));
        let advance = cis(-(step.clone() * &step * duration));
        Self { step, advance, centres, modes, nodes, star: OnceCell::new() }
    }

    /// θ².
    pub fn frequency(&self) -> T {
        self.step.clone() * &self.step
    }
}
