//! When P* exists, and under which of the paper's assumptions. All of it is decided exactly.

use std::fmt;
use std::str::FromStr;

use nalgebra::Matrix2;
use rug::Rational;

use super::cell::Cell;
use super::projection::Projector;
use super::ring::Ring;
use crate::algebra::small::{adjugate, determinant};
use crate::error::{Error, Result, bail};
use crate::problem::Flux;
use crate::problem::mesh::Grid;
use crate::problem::names::by_name;
use crate::scalar::{Field, Modular};

/// The paper's three conditions for P* to exist (Section 3.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// α₁² + β₁β₂ = 1/4 and Γ_j ≠ 0: P* is local, on any mesh.
    A1,
    /// |Γ/Λ| > 1, on a uniform mesh.
    A2,
    /// |Γ/Λ| ≤ 1, on a uniform mesh whose N keeps the eigenvalues of Q from being N-th roots of unity.
    A3,
    /// None of the three, but the hypothesis (H) of Theorem A, which `proofs-notes/order-2k.md` states.
    H,
}

impl FromStr for Assumption {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::A1, Self::A2, Self::A3, Self::H], "name of an assumption")
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Whether α₁² + β₁β₂ = 1/4, that is det G = 0.
pub(crate) fn is_local(flux: &Flux) -> bool {
    determinant(&Cell::uniform(flux, 1).weights.left).is_zero()
}

/// The order of the eigenvalues of a rational 2×2 matrix of determinant 1, if they are roots of
/// unity. They are exp(±iφ) with 2 cos φ = trace, and only five rational cosines belong to such
/// angles (Niven's theorem).
pub(crate) fn resonance(trace: &Rational) -> Option<u64> {
    [(2, 1), (-2, 2), (-1, 3), (0, 4), (1, 6)].into_iter().find(|(t, _)| trace == t).map(|(_, order)| order)
}

/// The cells of one period, in exact arithmetic.
pub(crate) fn cells_of(flux: &Flux, degree: usize, grid: &Grid) -> Vec<Cell<Rational>> {
    let ring = Ring::<Rational>::new(flux, degree, grid.widths.clone(), 1.into());
    (0..ring.cells()).map(|j| ring.cell(j)).collect()
}

/// The assumption that holds, `None` where P* exists outside the theory, or why P* does not exist.
pub(crate) fn classify(flux: &Flux, degree: usize, grid: &Grid) -> Result<Option<Assumption>> {
    let missing = format!("P* does not exist for flux {flux} at k = {degree}, N = {}", grid.cells());
    if flux.ends.are_walls() {
        let ring = Ring::<Modular>::new(
            flux,
            degree,
            grid.widths.iter().map(Modular::from_rational).collect(),
            Modular::int(1),
        );
        if Projector::global(&ring).is_none() {
            bail!(
                Undefined,
                "{missing}: its equations are singular between {} walls; change the flux, N or the walls' penalty",
                flux.ends
            );
        }
        return Ok(None);
    }
    let cells = cells_of(flux, degree, grid);
    if is_local(flux) {
        if let Some(j) = cells.iter().position(|cell| cell.gamma().is_zero()) {
            bail!(
                Undefined,
                "{missing}: A1 needs Γ_j ≠ 0, but Γ_j = 0 on cell {}, of width {} h, whatever N is; \
                 change the flux, the degree or that width",
                j + 1,
                grid.widths[j]
            );
        }
        return Ok(Some(Assumption::A1));
    }
    let trace = period_transfer(&cells).trace();
    if let Some(order) = resonance(&trace).filter(|&order| grid.repeats.is_multiple_of(order)) {
        let period = cells.len() as u64;
        let cause = match grid.is_uniform() {
            true => {
                format!("A3 fails, because Γ/Λ = {} gives Q", cells[0].gamma() / cells[0].lambda())
            }
            false => "the product of the matrices Q over one period has".to_owned(),
        };
        if order == 1 {
            bail!(Undefined, "{missing}: {cause} the eigenvalue 1, so no N works; change the flux or the degree");
        }
        bail!(
            Undefined,
            "{missing}: {cause} an eigenvalue that is a root of unity of order {order}; \
             take an N that is not a multiple of {}, such as N = {}",
            order * period,
            grid.cells() + period
        );
    }
    let class = if trace.abs() > 2 { Assumption::A2 } else { Assumption::A3 };
    Ok(grid.is_uniform().then_some(class))
}

/// The product of −A_j⁻¹ B_(j+1) over one period, up to similarity, when Λ ≠ 0. Halving the range
/// keeps the fractions balanced in length.
pub(super) fn period_transfer(cells: &[Cell<Rational>]) -> Matrix2<Rational> {
    match cells {
        [cell] => cell.left_block() * adjugate(&cell.right_block()) / -cell.lambda(),
        _ => {
            let (first, second) = cells.split_at(cells.len() / 2);
            period_transfer(first) * period_transfer(second)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resonance_is_explained_by_its_ratio_and_its_period() {
        let reason = |ratio: (i32, i32), period, repeats| {
            let grid = Grid { widths: vec![1.into(); period], repeats };
            classify(&Flux::with_ratio(ratio.into(), 2), 2, &grid).unwrap_err().to_string()
        };
        assert!(reason((1, 2), 1, 3).contains("Γ/Λ = 1/2 "));
        assert!(reason((0, 1), 2, 2).ends_with("not a multiple of 4, such as N = 6"));
    }
}
