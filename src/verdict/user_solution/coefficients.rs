//! Cells that are given by coefficients, in any basis.

use num_traits::One;

use super::bases::basis_functions;
use super::{Frame, Piece};
use crate::error::{Result, bail};
use crate::read::solution::{Basis, CellData};
use crate::scalar::{Real, Scoped, estimate};

pub(super) fn pieces(frame: &Frame, cells: &[CellData]) -> Result<Vec<Piece>> {
    let contributions = basis_functions(frame.degree, (frame.file.basis, &frame.file.reference_cell))?;
    let degree = frame.degree;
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
