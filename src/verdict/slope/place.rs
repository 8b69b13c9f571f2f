//! Where a slope differs that no scheme explains: at which nodes, or else in which cells and modes.

use std::collections::BTreeSet;

use nalgebra::DVector;
use num_complex::Complex64;
use rug::Float;

use crate::algebra::products::Matrix;
use crate::problem::names::comma_list;
use crate::scalar::{Real, converted, largest_exponent, readable};
use crate::scheme::case::Case;
use crate::verdict::diagnosis::{Cause, Diagnosis};

/// So many places are listed.
const MOST_LISTED: usize = 8;

/// In `f64`, a part below this share of the largest may be round-off.
const ROUND_OFF: f64 = 1e-12;

/// The difference with its lines along one axis, and the size from which a part of it is no round-off.
struct Miss<'a> {
    case: &'a Case,
    lines: Matrix<f64>,
    level: f64,
}

impl Miss<'_> {
    fn on_cell(&self, cell: usize) -> Matrix<f64> {
        self.lines.rows(cell * (self.case.degree + 1), self.case.degree + 1).into_owned()
    }

    fn cells(&self) -> Vec<usize> {
        (0..self.case.grid.widths.len()).filter(|&cell| self.on_cell(cell).norm() > self.level).collect()
    }

    fn modes(&self) -> Vec<usize> {
        let modes = self.case.degree + 1;
        (0..modes)
            .filter(|&mode| {
                self.lines.row_iter().skip(mode).step_by(modes).map(|row| row.norm_squared()).sum::<f64>().sqrt()
                    > self.level
            })
            .collect()
    }

    /// Whether other values of û and ũₓ at the left end of a cell, or at its right end, account for its part.
    fn is_from_end(&self, cell: usize, side: usize) -> bool {
        let ring = self.case.ring::<f64, f64>(1.0);
        let mut rest = self.on_cell(cell);
        let mut units = Vec::<DVector<Complex64>>::new();
        for derivative in 0..2 {
            let lift = |m: usize| {
                ring.inverse_mass(m) as f64
                    * f64::powi(2.0 * side as f64 - 1.0, m as i32)
                    * ((m * (m + 1)) as f64).powi(derivative)
            };
            let lift = DVector::from_fn(ring.degree + 1, |m, _| Complex64::from(lift(m)));
            let unit = units.iter().fold(lift.clone(), |rest, unit| rest - unit * unit.dot(&lift)).normalize();
            rest -= &unit * (unit.transpose() * &rest);
            units.push(unit);
        }
        rest.norm() <= self.level
    }

    /// The nodes, counted from 0, whose fluxes account for all of it. `None` unless some cell is right.
    fn nodes(&self) -> Option<BTreeSet<usize>> {
        let cells = self.cells();
        let count = self.case.grid.widths.len();
        let node = |cell: usize, side: usize| {
            if self.case.problem.ends.are_walls() { cell + side } else { (cell + side) % count }
        };
        let is_shared = |cell: usize, side: usize| {
            cells.iter().any(|&other| other != cell && node(other, 1 - side) == node(cell, side))
        };
        let of_cell = |&cell: &usize| {
            // At k = 1 either end accounts for anything, so the one with a wrong neighbour is taken.
            let mut sides = [0, 1];
            sides.sort_by_key(|&side| !is_shared(cell, side));
            let is_evidence = |side: &usize| self.case.degree > 1 || is_shared(cell, *side);
            match sides.into_iter().filter(is_evidence).find(|&side| self.is_from_end(cell, side)) {
                Some(side) => Some(vec![node(cell, side)]),
                None => (is_shared(cell, 0) && is_shared(cell, 1)).then(|| vec![node(cell, 0), node(cell, 1)]),
            }
        };
        (!cells.is_empty() && cells.len() < count)
            .then(|| cells.iter().map(of_cell).collect::<Option<Vec<_>>>())?
            .map(|nodes| nodes.concat().into_iter().collect())
    }
}

fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    comma_list(items.iter().take(MOST_LISTED)).replace(',', ", ") + if items.len() > MOST_LISTED { ", …" } else { "" }
}

fn along_each_axis<'a, T: Real>(case: &'a Case, miss: &Matrix<T>, allowed: &Float) -> Vec<Miss<'a>> {
    let shift = largest_exponent(miss);
    let rough = miss.map(|c| converted::<T, f64>(&c, -shift));
    // The allowance is a root mean square, and these are sums over all coefficients.
    let level = ((allowed.clone() >> shift).to_f64() * (rough.len() as f64).sqrt())
        .min(rough.norm() / (2 * case.grid.widths.len()) as f64)
        .max(ROUND_OFF);
    let both = [rough.clone(), rough.transpose()];
    both.into_iter().take(case.dimension()).map(|lines| Miss { case, lines, level }).collect()
}

/// Whether the slope is right, and not zero, on some cell or some line of cells.
pub(super) fn is_right_somewhere<T: Real>(case: &Case, slope: &Matrix<T>, miss: &Matrix<T>, allowed: &Float) -> bool {
    let [of_slope, of_miss] = [slope, miss].map(|function| along_each_axis(case, function, allowed));
    let has_a_right_cell = |(slope, miss): (&Miss, &Miss)| {
        !BTreeSet::from_iter(slope.cells()).is_subset(&BTreeSet::from_iter(miss.cells()))
    };
    of_slope.iter().zip(&of_miss).any(has_a_right_cell)
}

pub(super) fn diagnosis<T: Real>(case: &Case, miss: &Matrix<T>, allowed: &Float) -> Diagnosis {
    let axes = along_each_axis(case, miss, allowed);
    let count = case.grid.widths.len();
    let at_nodes = axes.iter().zip(case.problem.sides()).zip(["x", "y"]).find_map(|((miss, side), name)| {
        let place = |node: usize| {
            let x = readable(&side.point(&(case.grid.nodes()[node].clone() / count as u64), 64), 4);
            let kind = [" (the wrap-around)", " (a wall)"][usize::from(case.problem.ends.are_walls())];
            format!("node {node} at {name} = {x}{}", if node.is_multiple_of(count) { kind } else { "" })
        };
        Some(format!(
            "differs only in the fluxes at {}; nodes are counted from 0",
            listed(miss.nodes()?.into_iter().map(place))
        ))
    });
    if let Some(finding) = at_nodes {
        return Diagnosis { causes: vec![Cause::Node], agrees_with: None, finding };
    }
    let of_axis = |(miss, name): (&Miss, &str)| {
        let some = |kind: &str, found: Vec<usize>, all: usize| {
            if found.len() == all { format!("every {kind}") } else { format!("the {kind}s {}", listed(found)) }
        };
        format!(
            "in {} and {}{}",
            some("cell", miss.cells(), count),
            some("mode", miss.modes(), case.degree + 1),
            if axes.len() > 1 { name } else { "" }
        )
    };
    let places = axes.iter().zip([" along x", " along y"]).map(of_axis).collect::<Vec<_>>().join(", and ");
    Diagnosis {
        causes: Vec::new(),
        agrees_with: None,
        finding: format!("differs from every scheme that was tried. The difference lies {places}, counted from 0"),
    }
}
