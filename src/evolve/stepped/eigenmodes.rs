//! The eigenvectors of S on every ring of a run, written out, since each step goes through them several times.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::samples::Function;
use crate::algebra::legendre::weight;
use crate::error::Result;
use crate::evolve::{Decomposition, decompose};
use crate::scalar::{Over, Real, Scoped, largest};
use crate::scheme::case::Case;

/// Eigenvalues that lie closer than this share of ‖S‖ may share their eigenvectors.
const CLOSE: f64 = 1e-4;

/// The eigenvectors of one ring, one after another.
struct Vectors<T> {
    entries: Vec<Complex<T>>,
    is_real: bool,
}

pub(super) struct Eigenmodes<T> {
    /// The eigenvalues in the problem's units, ring by ring.
    pub rates: Vec<Float>,
    rings: Vec<Vectors<T>>,
    /// For each mode of each cell of a period, the mean square of that basis function.
    masses: Vec<T>,
    modes: usize,
    weighted: Vec<Complex<T>>,
}

impl<T: Real> Eigenmodes<T> {
    pub fn new(case: &Case, classes: &[u64], decomposition: Decomposition, bits: u32) -> Result<Self> {
        let (modes, period, area) = (case.degree + 1, case.grid.widths.len(), case.mesh_size(bits).square());
        let mass = |at: usize| T::from_rational(&case.grid.widths[at / modes]).over(weight(at % modes) * period as i64);
        let masses: Vec<T> = (0..modes * period).map(mass).collect();
        let (mut rates, mut rings) = (Vec::new(), Vec::new());
        for &class in classes {
            let basis = decompose::<T, Scoped>(case, class, decomposition)?;
            let (values, vectors) = (basis.precise_values(), basis.eigenvectors(0..basis.values().len()));
            let is_real = values.len() == masses.len();
            let (places, factor) = match (!is_real).then(|| one_of_each_pair(&values)).flatten() {
                Some(places) => (places, T::int(2).sqrt()),
                None => ((0..values.len()).collect(), T::one()),
            };
            rates.extend(places.iter().map(|&at| Float::with_val(bits, &values[at] / &area)));
            let entries = places.iter().flat_map(|&at| &vectors[at]).map(|c| c.clone().scaled(&factor)).collect();
            rings.push(Vectors { entries, is_real });
        }
        Ok(Self { rates, rings, weighted: vec![Complex::zero(); masses.len()], masses, modes })
    }

    /// Writes the coordinates of a function on the rings.
    pub fn expand(&mut self, function: &[Complex<T>], coordinates: &mut [Complex<T>]) {
        let mut coordinates = coordinates.iter_mut();
        for (ring, part) in self.rings.iter().zip(function.chunks_exact(self.masses.len())) {
            for ((weighted, c), mass) in self.weighted.iter_mut().zip(part).zip(&self.masses) {
                *weighted = c.clone().scaled(mass);
            }
            for (vector, coordinate) in ring.entries.chunks_exact(part.len()).zip(&mut coordinates) {
                let pairs = self.weighted.iter().zip(vector);
                *coordinate = match ring.is_real {
                    true => pairs.fold(Complex::zero(), |sum, (c, v)| sum + c.clone().scaled(&v.re)),
                    false => pairs.fold(Complex::zero(), |sum, (c, v)| sum + v.conj() * c),
                };
            }
        }
    }

    /// Writes the function with these coordinates.
    pub fn combine(&self, coordinates: &[Complex<T>], function: &mut [Complex<T>]) {
        let mut coordinates = coordinates.iter();
        function.fill(Complex::zero());
        for (ring, part) in self.rings.iter().zip(function.chunks_exact_mut(self.masses.len())) {
            for (vector, coordinate) in ring.entries.chunks_exact(part.len()).zip(&mut coordinates) {
                let pairs = part.iter_mut().zip(vector);
                match ring.is_real {
                    true => pairs.for_each(|(sum, v)| *sum += coordinate.clone().scaled(&v.re)),
                    false => pairs.for_each(|(sum, v)| *sum += v * coordinate),
                }
            }
        }
    }

    pub fn coordinates(&mut self, function: &Function<T>) -> Vec<Complex<T>> {
        let mut coordinates = vec![Complex::zero(); self.rates.len()];
        self.expand(function.as_slice(), &mut coordinates);
        coordinates
    }

    pub fn function(&self, coordinates: &[Complex<T>]) -> Function<T> {
        let mut function = Function::zeros(self.modes, self.rings.len() * self.masses.len() / self.modes);
        self.combine(coordinates, function.as_mut_slice());
        function
    }
}

/// A complex twist gives each eigenvector twice. These are the places of one of each, unless some eigenvalues are too
/// close to tell the pairs apart. Then all are kept, which is as right and takes twice the time.
fn one_of_each_pair(values: &[Float]) -> Option<Vec<usize>> {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let places: Vec<usize> = places.into_iter().step_by(2).collect();
    let close = largest(values.iter().map(|value| value.clone().abs())) * CLOSE;
    places.windows(2).all(|pair| values[pair[1]].clone() - &values[pair[0]] > close).then_some(places)
}
