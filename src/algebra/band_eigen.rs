//! S = Q Λ Qᵀ for a real symmetric band matrix, in O(n²) time.
//!
//! Plane rotations reduce the band to a tridiagonal matrix, chasing each bulge off the end, and
//! then run implicit QR with Wilkinson's shift. Both are backward stable, so close eigenvalues do
//! no harm. Forming Q would take O(n³): it is kept as its rotations, one number each.

use std::ops::Range;

use num_complex::Complex;

use crate::error::{Result, bail};
use crate::parallel::checkpoint;
use crate::scalar::Real;

/// The lower half of a symmetric band matrix, by columns, with one spare diagonal for the bulge.
pub(crate) struct Band<T> {
    size: usize,
    width: usize,
    entries: Vec<T>,
}

impl<T: Real> Band<T> {
    /// The zero matrix with room for `width` diagonals below the main one.
    pub fn zeros(size: usize, width: usize) -> Self {
        let width = width.min(size - 1).max(1);
        Self { size, width, entries: vec![T::zero(); size * (width + 2)] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        column * (self.width + 1) + row
    }

    /// Adds to an entry on or below the diagonal, and so to its mirror image.
    pub fn add_lower(&mut self, row: usize, column: usize, value: T) {
        assert!((column..=column + self.width).contains(&row), "({row}, {column}) is not in the lower band");
        let at = self.index(row, column);
        self.entries[at] += value;
    }

    /// Zeroes the entry (p + 1, `column`) by a similarity in the plane (p, p + 1).
    fn eliminate(&mut self, p: usize, column: usize, negligible: &T) -> Rotation<T> {
        let at = self.index(p, column);
        let target = std::mem::replace(&mut self.entries[at + 1], T::zero());
        let rotation = Rotation::onto_first(&mut self.entries[at], target, negligible);
        let stride = self.width + 1;
        let corner = self.index(p, p);
        let (left, rest) = self.entries.split_at_mut(corner);
        for pair in left[(at + stride).min(corner)..].chunks_exact_mut(stride) {
            if let [x, y, ..] = pair {
                rotation.apply(x, y);
            }
        }
        let below = self.width.min(self.size - p - 2);
        let (first, second) = rest.split_at_mut(stride + 1);
        let (head, tail) = first.split_at_mut(1);
        rotation.conjugate(&mut head[0], &mut tail[0], &mut second[0]);
        for (x, y) in tail[1..=below].iter_mut().zip(&mut second[1..=below]) {
            rotation.apply(x, y);
        }
        rotation
    }
}

/// (x, y) ↦ (cx + sy, cy − sx), with c ≥ 0.
struct Rotation<T> {
    cos: T,
    sin: T,
}

impl<T: Real> Rotation<T> {
    /// The rotation that takes (x, y) to (r, 0); `x` becomes r.
    #[inline]
    fn onto_first(x: &mut T, y: T, negligible: &T) -> Self {
        if y.clone().abs() <= *negligible {
            return Self { cos: T::one(), sin: T::zero() };
        }
        let length = (x.clone() * &*x + y.clone() * &y).sqrt();
        let length = if *x < T::zero() { -length } else { length };
        Self { sin: y / &length, cos: std::mem::replace(x, length) / &*x }
    }

    /// The tangent of half the angle, which lies in [−1, 1] and determines the rotation stably.
    #[inline]
    fn pack(self) -> T {
        self.sin / (self.cos + T::one())
    }

    #[inline]
    fn unpack(tangent: T) -> Self {
        let sin = (tangent.clone() + &tangent) / (tangent.clone() * &tangent + T::one());
        Self { cos: T::one() - tangent * &sin, sin }
    }

    #[inline]
    fn apply(&self, x: &mut T, y: &mut T) {
        let from_x = x.clone() * &self.sin;
        let from_y = y.clone() * &self.sin;
        *x *= self.cos.clone();
        *x += from_y;
        *y *= self.cos.clone();
        *y -= from_x;
    }

    /// The similarity transform of the symmetric block [a b; b d].
    #[inline]
    fn conjugate(&self, a: &mut T, b: &mut T, d: &mut T) {
        let mix = (d.clone() - &*a) * &self.sin + (b.clone() + &*b) * &self.cos;
        let moved = mix.clone() * &self.sin;
        *a += moved.clone();
        *d -= moved;
        *b = mix * &self.cos - &*b;
    }
}

/// Rotations in the planes `first`, `first + stride`, ….
struct Sweep<T> {
    first: usize,
    stride: usize,
    tangents: Vec<T>,
}

impl<T: Real> Sweep<T> {
    fn rotate(&self, step: usize, tangent: T, vector: &mut [Complex<T>]) {
        let rotation = Rotation::unpack(tangent);
        if let [x, y, ..] = &mut vector[self.first + step * self.stride..] {
            rotation.apply(&mut x.re, &mut y.re);
            rotation.apply(&mut x.im, &mut y.im);
        }
    }
}

/// The decomposition of a [`Band`].
pub(crate) struct Eigen<T> {
    /// The eigenvalues, in no particular order.
    pub values: Vec<T>,
    sweeps: Vec<Sweep<T>>,
}

/// QR takes about two sweeps for an eigenvalue; this many mean that it has failed.
const SWEEPS_PER_VALUE: usize = 60;
/// Between two equal eigenvalues an entry can stall at a few ε. So after each this many sweeps on one
/// eigenvalue, the entry that may be dropped grows by ε.
const SWEEPS_TO_STALL: usize = 8;

impl<T: Real> Eigen<T> {
    pub fn new(mut band: Band<T>) -> Result<Self> {
        if !band.entries.iter().all(|x| (x.clone() - x).is_zero()) {
            bail!(Numerical, "the operator overflows {} bit floats; use more precision", T::bits());
        }
        let largest = band.entries.iter().map(|x| x.clone().abs()).fold(T::zero(), |a, b| if b > a { b } else { a });
        let scale = if largest.is_zero() { T::one() } else { largest };
        band.entries.iter_mut().for_each(|x| *x /= scale.clone());
        // Smaller than any bulge that matters to QR, yet its square does not underflow.
        let negligible = (T::epsilon() * T::epsilon()).over(1024);
        let mut sweeps = Vec::new();
        tridiagonalize(&mut band, &negligible, &mut sweeps);
        let diagonal = |offset| (0..band.size).map(|i| band.entries[band.index(i + offset, i)].clone()).collect();
        let mut values: Vec<T> = diagonal(0);
        let mut off: Vec<T> = diagonal(1);
        diagonalize(&mut values, &mut off, &negligible, &mut sweeps)?;
        values.iter_mut().for_each(|value| *value *= scale.clone());
        Ok(Self { values, sweeps })
    }

    /// Replaces v by Qᵀv.
    pub fn enter_eigenbasis(&self, vector: &mut [Complex<T>]) {
        for sweep in &self.sweeps {
            checkpoint();
            for (step, tangent) in sweep.tangents.iter().enumerate() {
                sweep.rotate(step, tangent.clone(), vector);
            }
        }
    }

    /// These columns of Q. Taken together, they share the work of unpacking each rotation.
    pub fn vectors(&self, columns: Range<usize>) -> Vec<Vec<T>> {
        let count = columns.len();
        let mut rows = vec![T::zero(); self.values.len() * count];
        columns.enumerate().for_each(|(place, column)| rows[column * count + place] = T::one());
        for sweep in self.sweeps.iter().rev() {
            checkpoint();
            for (step, tangent) in sweep.tangents.iter().enumerate().rev() {
                let rotation = Rotation::unpack(-tangent.clone());
                let (upper, lower) = rows[(sweep.first + step * sweep.stride) * count..].split_at_mut(count);
                upper.iter_mut().zip(lower).for_each(|(x, y)| rotation.apply(x, y));
            }
        }
        (0..count).map(|place| rows.iter().skip(place).step_by(count).cloned().collect()).collect()
    }

    /// Replaces v by Qv.
    pub fn leave_eigenbasis(&self, vector: &mut [Complex<T>]) {
        for sweep in self.sweeps.iter().rev() {
            checkpoint();
            for (step, tangent) in sweep.tangents.iter().enumerate().rev() {
                sweep.rotate(step, -tangent.clone(), vector);
            }
        }
    }
}

fn tridiagonalize<T: Real>(band: &mut Band<T>, negligible: &T, sweeps: &mut Vec<Sweep<T>>) {
    let size = band.size;
    let stride = band.width;
    for column in 0..size {
        checkpoint();
        for first in (column + 1..(column + stride).min(size - 1)).rev() {
            let chase = |p: usize| {
                let source = if p == first { column } else { p - stride };
                band.eliminate(p, source, negligible).pack()
            };
            let tangents = (first..size - 1).step_by(stride).map(chase).collect();
            sweeps.push(Sweep { first, stride, tangents });
        }
    }
}

fn diagonalize<T: Real>(main: &mut [T], off: &mut [T], negligible: &T, sweeps: &mut Vec<Sweep<T>>) -> Result<()> {
    let epsilon = T::epsilon();
    let split = |entry: &T| entry.clone().abs() <= epsilon;
    let budget = sweeps.len() + SWEEPS_PER_VALUE * main.len();
    for last in (1..main.len()).rev() {
        checkpoint();
        let start = sweeps.len();
        while off[last - 1].clone().abs() > droppable(sweeps.len() - start) {
            if sweeps.len() > budget {
                bail!(Numerical, "the eigenvalues did not converge at {} bits; use more precision", T::bits());
            }
            let first = off[..last].iter().rposition(split).map_or(0, |at| at + 1);
            let mut lead = main[first].clone() - wilkinson_shift(&main[last - 1], &off[last - 1], &main[last]);
            let mut bulge = off[first].clone();
            let mut tangents = Vec::with_capacity(last - first);
            for p in first..last {
                let rotation = Rotation::onto_first(&mut lead, bulge, negligible);
                if p > first {
                    off[p - 1] = lead;
                }
                let (upper, lower) = main.split_at_mut(p + 1);
                rotation.conjugate(&mut upper[p], &mut off[p], &mut lower[0]);
                lead = off[p].clone();
                bulge = off[p + 1].clone() * &rotation.sin;
                off[p + 1] *= rotation.cos.clone();
                tangents.push(rotation.pack());
            }
            sweeps.push(Sweep { first, stride: 1, tangents });
        }
    }
    Ok(())
}

/// The largest entry beside the diagonal that counts as zero, after so many sweeps on one eigenvalue.
fn droppable<T: Real>(sweeps: usize) -> T {
    T::epsilon().times(1 + (sweeps / SWEEPS_TO_STALL) as i64)
}

/// The eigenvalue of [a b; b d] that is nearer to d.
fn wilkinson_shift<T: Real>(a: &T, b: &T, d: &T) -> T {
    let half_gap = (a.clone() - d).over(2);
    let root = (half_gap.clone() * &half_gap + b.clone() * b).sqrt();
    let away = if half_gap < T::zero() { half_gap - root } else { half_gap + root };
    d.clone() - b.clone() * b / away
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shift_is_the_eigenvalue_nearer_to_the_last_entry() {
        assert_eq!([wilkinson_shift(&4.0, &2.0, &1.0), wilkinson_shift(&1.0, &2.0, &4.0)], [0.0, 5.0]);
    }

    #[test]
    fn a_stalled_entry_is_dropped_after_more_sweeps() {
        assert_eq!([7, 8, 16].map(|sweeps| droppable::<f64>(sweeps) / f64::EPSILON), [1.0, 2.0, 3.0]);
    }

    #[test]
    fn a_band_is_no_wider_than_its_matrix() {
        assert_eq!([(4, 9), (4, 2), (1, 9)].map(|(size, width)| Band::<f64>::zeros(size, width).width), [3, 2, 1]);
    }
}
