//! The free equation. Its operator is a sum of one along each axis, so each wave of each axis is evolved by itself.
//! Only time steps in two dimensions are no such product: they act on the sums λ + μ of eigenvalues.

use std::collections::BTreeMap;

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::margins::LOST_BITS;
use super::spectrum::sum_of_terms;
use super::{Decomposition, Method, Schedule, decompose, exact, operator};
use crate::algebra::products::{from_columns, tensor_product};
use crate::error::Result;
use crate::scalar::{Real, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::TrueSolution;
use crate::scheme::wave_ring::WaveRing;

/// u_h(T), or a part of it.
pub(crate) struct Evolved<F> {
    pub function: F,
    /// The size of the part of it that went through an eigendecomposition, and so shares its error.
    pub decomposed: Float,
}

/// u_h(T), from the initial data of u.
pub(crate) fn evolve<T: Real>(
    u: &TrueSolution<T>,
    method: &Method,
    decomposition: Decomposition,
) -> Result<Evolved<Coefficients<T>>> {
    if let (Method::Amplified(schedule), 2) = (method, u.case.dimension()) {
        return on_pairs_of_eigenvalues(u, schedule, decomposition);
    }
    let mut sizes: BTreeMap<(usize, u64), Vec<Float>> = BTreeMap::new();
    let function = u.mapped(&mut |place, waves| {
        let evolved = on_ring(&u.axes[place].case, waves, method, decomposition)?;
        let (functions, decomposed) = evolved.into_iter().map(|wave| (wave.function, wave.decomposed)).unzip();
        sizes.insert((place, waves[0].class), decomposed);
        Ok(functions)
    })?;
    let of_wave = |classes: [u64; 2], places: [usize; 2]| {
        (0..u.case.dimension())
            .fold(estimate(0), |sum, axis| sum + &sizes[&(u.place_of(axis), classes[axis])][places[axis]])
    };
    Ok(Evolved { function, decomposed: weighted_by_amplitudes(u, of_wave) })
}

/// The root of Σ |amplitude · size|² over the waves, which are named by their rings and their places on those.
fn weighted_by_amplitudes<T: Real>(u: &TrueSolution<T>, size: impl Fn([u64; 2], [usize; 2]) -> Float) -> Float {
    let mut sum = estimate(0);
    for (&classes, block) in &u.amplitudes {
        for (at, amplitude) in block.iter().enumerate().filter(|(_, amplitude)| !amplitude.is_zero()) {
            sum += size(classes, [at % block.nrows(), at / block.nrows()]).square() * amplitude.norm_sqr().to_float();
        }
    }
    sum.sqrt()
}

/// Each wave of one ring at the end time.
fn on_ring<T: Real>(
    case: &Case,
    waves: &[WaveRing<T>],
    method: &Method,
    decomposition: Decomposition,
) -> Result<Vec<Evolved<Modes<Complex<T>>>>> {
    let is_needed = method.decomposes() && case.waves.iter().next().is_some();
    let basis = is_needed.then(|| decompose::<T, T>(case, waves[0].class, decomposition)).transpose()?;
    let evolved = |wave: &WaveRing<T>| {
        let start = || wave.initial_data(case.problem.initial);
        let plain = |function| Ok(Evolved { function, decomposed: estimate(0) });
        let ((carried, terms), basis) = match (method, &basis) {
            (Method::Steps(schedule), _) => return plain(schedule.step_through(case, &operator(case, wave), start()?)),
            (Method::Exact, Some(basis)) => (exact::split(case, wave)?, basis),
            (Method::Amplified(schedule), Some(basis)) => {
                ((wave.zeros(), vec![schedule.as_term(case, start()?)]), basis)
            }
            _ => return plain(start()?),
        };
        let (sum, decomposed) = sum_of_terms(&**basis, &terms);
        Ok(Evolved { function: carried + sum, decomposed })
    };
    waves.iter().map(evolved).collect()
}

/// The result of time steps, with the eigenvectors of each ring as its basis.
fn on_pairs_of_eigenvalues<T: Real>(
    u: &TrueSolution<T>,
    schedule: &Schedule,
    decomposition: Decomposition,
) -> Result<Evolved<Coefficients<T>>> {
    let mut rings = BTreeMap::new();
    let bits = T::bits() + LOST_BITS;
    let mut function = u.mapped(&mut |place, waves| {
        let axis = &u.axes[place].case;
        let basis = decompose::<T, T>(axis, waves[0].class, decomposition)?;
        let unit = T::from_float(&(u.case.mesh_size(bits) / axis.mesh_size(bits)).square());
        let eigenvalues: Vec<T> = basis.values().into_iter().map(|value| value * &unit).collect();
        let starts = waves.iter().map(|wave| Ok(basis.coordinates(&wave.initial_data(axis.problem.initial)?)));
        let count = eigenvalues.len();
        let starts = starts.collect::<Result<Vec<_>>>()?;
        rings.insert((place, waves[0].class), (eigenvalues, from_columns(count, &starts)));
        Ok(basis.eigenvectors(0..count))
    })?;
    let factor = schedule.factor::<T>(&u.case);
    for (classes, block) in &mut function.blocks {
        let [(along_x, to_x), (along_y, to_y)] = [0, 1].map(|axis| &rings[&(u.place_of(axis), classes[axis])]);
        *block = tensor_product(to_x, block, to_y)
            .map_with_location(|i, j, c| c * factor(&(along_x[i].clone() + &along_y[j])));
    }
    Ok(Evolved { function, decomposed: weighted_by_amplitudes(u, |_, _| estimate(2)) })
}
