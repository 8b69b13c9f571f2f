//! A ring of cells with a twist: one period of the mesh, on which a function comes back
//! multiplied by z. The whole mesh is the ring with z = 1, which [walls](super::walls) may cut open.

use nalgebra::{DMatrix, Vector2};
use num_complex::Complex;

use super::cell::{Cell, EndValues};
use super::flux::Weights;
use super::walls::Walls;
use crate::algebra::legendre::{self, stiffness};
use crate::algebra::small::{apply, determinant};
use crate::problem::Flux;
use crate::scalar::{Field, Over, Real};

/// Legendre coefficients: a row for each mode and a column for each cell.
pub(crate) type Modes<V> = DMatrix<V>;

/// The coefficients of cell `j`.
pub(crate) fn series<V: Field>(modes: &Modes<V>, j: usize) -> &[V] {
    &modes.as_slice()[j * modes.nrows()..][..modes.nrows()]
}

/// Modes from the series of each cell. All series have one length.
pub(crate) fn from_series<V: Field>(cells: usize, series: impl FnMut(usize) -> Vec<V>) -> Modes<V> {
    let all: Vec<V> = (0..cells).flat_map(series).collect();
    Modes::from_vec(all.len() / cells, cells, all)
}

/// The scheme on a ring, with coefficients in `T` and values in `V`.
#[derive(Clone)]
pub(crate) struct Ring<T, V = T> {
    pub degree: usize,
    /// G and H for each cell, or one pair for all.
    pub weights: Vec<Weights<T>>,
    pub widths: Vec<T>,
    /// z: the cell after the last is z times the first.
    pub twist: V,
    pub walls: Option<Walls<T>>,
    /// Whether the mass matrix is lumped on the Lobatto points.
    pub is_lumped: bool,
}

impl<T: Field, V: Over<T>> Ring<T, V> {
    pub fn new(flux: &Flux, degree: usize, widths: Vec<T>, twist: V) -> Self {
        let mut weights = flux.weights(degree, &widths);
        let walls = Walls::new(flux, degree, &widths);
        let [alpha1, beta1, beta2] = flux.parameters().map(Clone::clone);
        if let Some(walls) =
            walls.as_ref().filter(|_| determinant(&Weights::new([alpha1, beta1, beta2]).left).is_zero())
        {
            weights = weights.iter().cycle().take(widths.len()).cloned().collect();
            walls.replace_conditions(&mut weights);
        }
        Self { degree, weights, widths, twist, walls, is_lumped: flux.is_lumped }
    }

    /// A ring without walls, and with exact integrals.
    pub fn with_weights(degree: usize, weights: Vec<Weights<T>>, widths: Vec<T>, twist: V) -> Self {
        Self { degree, weights, widths, twist, walls: None, is_lumped: false }
    }

    /// h_j over the mass of mode m. Lobatto's rule on k + 1 points takes the mean of L_k² for 1/k.
    pub fn inverse_mass(&self, m: usize) -> i64 {
        if self.is_lumped && m == self.degree { m as i64 } else { legendre::weight(m) }
    }

    /// The values at the left and the right end of a cell, from a pair for the right end of each.
    pub fn around(&self, j: usize, pairs: &[Vector2<V>]) -> [Vector2<V>; 2] {
        let last = self.cells() - 1;
        let at_wall = |wall: usize| {
            self.walls.as_ref().filter(|_| j == wall * last).map(|walls| walls.unpacked(&pairs[last], wall))
        };
        [
            at_wall(0).unwrap_or_else(|| self.previous(j, |i| pairs[i].clone())),
            at_wall(1).unwrap_or_else(|| pairs[j].clone()),
        ]
    }

    /// The G at the right end of a cell, and the H at its left end.
    pub fn weights_of(&self, j: usize) -> &Weights<T> {
        &self.weights[j % self.weights.len()]
    }

    pub fn cells(&self) -> usize {
        self.widths.len()
    }

    pub fn cell(&self, j: usize) -> Cell<T> {
        Cell::new(self.weights_of(j), self.degree, &self.widths[j])
    }

    /// What `of` gives for the cell to the right of `j`.
    pub fn next(&self, j: usize, of: impl FnOnce(usize) -> Vector2<V>) -> Vector2<V> {
        if j + 1 < self.cells() { of(j + 1) } else { of(0) * self.twist.clone() }
    }

    /// What `of` gives for the cell to the left of `j`.
    pub fn previous(&self, j: usize, of: impl FnOnce(usize) -> Vector2<V>) -> Vector2<V> {
        if j > 0 { of(j - 1) } else { of(self.cells() - 1) / self.twist.clone() }
    }

    /// The traces of every cell. Even and odd modes differ only in sign between the two ends.
    pub fn ends(&self, modes: &Modes<V>) -> Vec<EndValues<V>> {
        let ends = |(j, width): (usize, &T)| {
            let mut values = [V::zero(), V::zero()];
            let mut slopes = [V::zero(), V::zero()];
            for (m, coefficient) in series(modes, j).iter().enumerate() {
                values[m % 2] += coefficient.clone();
                slopes[m % 2] += coefficient.clone().times((m * (m + 1)) as i64);
            }
            let [even, odd] = values;
            let per_width = T::one() / width;
            let [even_slope, odd_slope] = slopes.map(|slope| slope.scaled(&per_width));
            EndValues {
                left: Vector2::new(even.clone() - &odd, odd_slope.clone() - &even_slope),
                right: Vector2::new(even + odd, odd_slope + even_slope),
            }
        };
        self.widths.iter().enumerate().map(ends).collect()
    }

    /// An x-derivative, cell by cell.
    pub fn derivative(&self, modes: Modes<V>, order: usize) -> Modes<V> {
        if order == 0 {
            return modes;
        }
        from_series(self.cells(), |j| {
            let stretch = num_traits::pow(T::int(2) / &self.widths[j], order);
            let in_xi =
                (1..order).fold(legendre::derivative(series(&modes, j)), |series, _| legendre::derivative(&series));
            in_xi.into_iter().map(|c| c.scaled(&stretch)).collect()
        })
    }

    /// The mean over the ring.
    pub fn mean(&self, modes: &Modes<V>) -> V {
        let total = (0..self.cells()).fold(V::zero(), |sum, j| sum + modes[(0, j)].clone().scaled(&self.widths[j]));
        total.over(self.cells() as i64)
    }

    /// The continuous antiderivative that has the ring's twist. Without a twist, it is that of the
    /// function less its mean.
    pub fn antiderivative(&self, mut modes: Modes<V>) -> Modes<V> {
        let is_periodic = self.twist == V::one();
        let shift = |modes: &mut Modes<V>, by: &V| modes.row_mut(0).apply(|mean| *mean += by.clone());
        if is_periodic {
            let mean = self.mean(&modes);
            shift(&mut modes, &-mean);
        }
        let mut integral = V::zero();
        let mut result = from_series(self.cells(), |j| {
            let half_width = self.widths[j].clone().over(2);
            let mut piece: Vec<V> =
                legendre::antiderivative(series(&modes, j)).into_iter().map(|c| c.scaled(&half_width)).collect();
            piece[0] += integral.clone();
            integral += modes[(0, j)].clone().scaled(&self.widths[j]);
            piece
        });
        let start =
            if is_periodic { -self.mean(&result) } else { integral.safe_quotient(&(self.twist.clone() - V::one())) };
        shift(&mut result, &start);
        result
    }

    /// `combine(j, minus, plus)` of the traces at the right end of every cell.
    fn at_interfaces(
        &self,
        ends: &[EndValues<V>],
        combine: impl Fn(usize, &Vector2<V>, &Vector2<V>) -> Vector2<V>,
    ) -> Vec<Vector2<V>> {
        (0..self.cells()).map(|j| combine(j, &ends[j].right, &self.next(j, |i| ends[i].left.clone()))).collect()
    }

    /// (û, ũₓ) at the right end of every cell.
    pub fn fluxes(&self, modes: &Modes<V>) -> Vec<Vector2<V>> {
        let ends = self.ends(modes);
        let mut fluxes = self.at_interfaces(&ends, |j, minus, plus| {
            apply(&self.weights_of(j).left, minus) + apply(&self.weights_of(j + 1).right, plus)
        });
        self.walls.iter().for_each(|walls| walls.close(&ends, &mut fluxes));
        fluxes
    }

    /// The jumps of u and of uₓ at the right end of every cell. At a wall, what it fixes jumps from 0.
    pub fn jumps(&self, modes: &Modes<V>) -> Vec<Vector2<V>> {
        let ends = self.ends(modes);
        let last = self.cells() - 1;
        let mut jumps = self.at_interfaces(&ends, |_, minus, plus| plus - minus);
        if let Some(fixed) = self.walls.as_ref().map(|walls| 1 - walls.free) {
            jumps[last] = Vector2::new(ends[0].left[fixed].clone(), -ends[last].right[fixed].clone());
        }
        jumps
    }

    /// The entries of a linear map from some modes of each cell to columns that depend on neighbouring cells alone, as
    /// (column, its entry, cell, mode, value). `first` gives the first of the three cells that an entry can depend on.
    pub fn probed(
        &self,
        modes: std::ops::Range<usize>,
        first: impl Fn(usize, usize) -> usize,
        map: impl Fn(&Modes<V>) -> Modes<V>,
    ) -> Vec<(usize, usize, usize, usize, V)> {
        let mut entries = Vec::new();
        for (colour, mode) in (0..3).flat_map(|colour| modes.clone().map(move |mode| (colour, mode))) {
            let image = map(&Modes::from_fn(self.degree + 1, self.cells(), |m, j| {
                V::int(i64::from(m == mode && j % 3 == colour))
            }));
            for (at, value) in image.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
                let column = at / image.nrows();
                let entry = at % image.nrows();
                let first = first(column, entry);
                entries.push((column, entry, first + (3 + colour - first % 3) % 3, mode, value.clone()));
            }
        }
        entries
    }
}

impl<T: Real> Ring<T, Complex<T>> {
    /// ∫ |v|² over the ring.
    pub fn square_integral(&self, v: &Modes<Complex<T>>) -> T {
        self.widths
            .iter()
            .enumerate()
            .fold(T::zero(), |sum, (j, width)| sum + legendre::mean_square(series(v, j)) * width)
    }
}

/// ∫ u (L_m)″ dξ for the series of u.
pub(crate) fn volume_term<V: Field>(series: &[V], m: usize) -> V {
    (m % 2..m).step_by(2).fold(V::zero(), |sum, n| sum + series[n].clone().times(stiffness(n, m)))
}

/// The sum of two functions whose series may differ in length.
pub(crate) fn padded_sum<V: Field>(a: Modes<V>, b: Modes<V>) -> Modes<V> {
    let (mut long, short) = if a.nrows() >= b.nrows() { (a, b) } else { (b, a) };
    let mut shared = long.rows_mut(0, short.nrows());
    shared += short;
    long
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::case::Case;
    use rug::Rational;

    #[test]
    fn an_antiderivative_is_continuous_and_has_the_function_as_its_derivative() {
        let ring = Case::with(&[("mesh", "pattern:1,3")], 1, 2).ring::<Rational, Rational>(3.into());
        let function = Modes::from_vec(2, 2, [1, 2, 5, 7].map(Rational::from).to_vec());
        let integral = ring.antiderivative(function.clone());
        assert!(ring.jumps(&integral).iter().all(|jump| jump.x == 0));
        assert_eq!(ring.derivative(integral, 1).rows(0, 2), function);
    }

    #[test]
    fn each_cell_counts_in_an_integral_by_its_width() {
        let ring = Case::with(&[("mesh", "pattern:1,3")], 1, 2).ring::<f64, Complex<f64>>(1.0.into());
        assert_eq!(ring.square_integral(&Modes::from_vec(1, 2, vec![4.0.into(), 2.0.into()])), 8.0 + 6.0);
    }
}
