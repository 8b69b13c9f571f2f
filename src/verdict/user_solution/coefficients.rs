//! Cells that are given by coefficients, in any basis.

use num_traits::{One, Zero};

use super::contributions::Contributions;
use super::{Frame, Piece};
use crate::algebra::legendre::{self, NodalPoints, weight};
use crate::algebra::polynomial::Polynomial;
use crate::error::{Result, bail};
use crate::read::solution::{Basis, CellData};
use crate::scalar::{Field, Real, Scoped, estimate};

pub(super) fn pieces(frame: &Frame, cells: &[CellData]) -> Result<Vec<Piece>> {
    let (contributions, degree) = (basis_functions(frame)?, frame.degree);
    let first_mode = u32::from(cells.iter().flat_map(|cell| &cell.samples).all(|sample| sample.0 >= 1));
    let piece = |(j, cell): (usize, &CellData)| {
        let mut samples: Vec<_> = cell.samples.iter().collect();
        samples.sort_by(|a, b| a.0.cmp(&b.0));
        if samples.len() != degree + 1 || samples.iter().zip(first_mode..).any(|(sample, mode)| sample.0 != mode) {
            bail!(
                Invalid,
                "line {}: this cell needs each mode from {first_mode} to {} once, and has {} values",
                cell.line,
                degree + first_mode as usize,
                samples.len()
            );
        }
        let (mut values, mut changes): (Vec<_>, Vec<_>) =
            samples.into_iter().map(|sample| frame.value(&sample.1)).unzip();
        if frame.file.basis == Basis::Physical {
            let factor = Scoped::one() / frame.width(j).sqrt();
            values.iter_mut().for_each(|value| *value *= factor.clone());
            changes.iter_mut().for_each(|change| *change *= factor.to_float());
        }
        Ok(Piece {
            series: contributions.series(values.iter()),
            squared_noise: contributions.squared_noise(changes.into_iter()),
            misfit: estimate(0),
        })
    };
    cells.iter().enumerate().map(piece).collect()
}

/// The Legendre series of each basis function. The physical basis is that of a cell of width 1.
fn basis_functions(frame: &Frame) -> Result<Contributions> {
    let (degree, [start, end]) = (frame.degree, frame.reference_cell());
    let scaled = |factor: &dyn Fn(usize) -> Scoped| {
        let function = |m: usize| (0..=degree).map(|n| if n == m { factor(m) } else { Scoped::zero() }).collect();
        Ok(Contributions::new((0..=degree).map(function).collect()))
    };
    let nodal = |points: NodalPoints| {
        Contributions::of_samples(
            &points.points(degree).values().iter().map(|xi| legendre::values(degree, xi)).collect::<Vec<_>>(),
        )
    };
    match frame.file.basis {
        Basis::Legendre => scaled(&|_| Scoped::one()),
        Basis::Orthonormal => scaled(&|m| (Scoped::int(weight(m)) / (end.clone() - &start)).sqrt()),
        Basis::Physical => scaled(&|m| Scoped::int(weight(m)).sqrt()),
        Basis::Monomial => {
            let coordinate = Polynomial::new(vec![(start.clone() + &end).over(2), (end - start).over(2)]);
            let powers =
                std::iter::successors(Some(Polynomial::from_integers(&[1])), |power| Some(power * &coordinate));
            Ok(Contributions::new(powers.take(degree + 1).map(|power| legendre::expand(&power, degree + 1)).collect()))
        }
        Basis::Gauss => nodal(NodalPoints::Gauss),
        Basis::Lobatto => nodal(NodalPoints::Lobatto),
    }
}
