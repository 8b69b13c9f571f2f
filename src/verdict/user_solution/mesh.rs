//! The mesh and the domain that a file's nodes stand for.

use rug::Rational;

use crate::error::{Result, bail};
use crate::problem::mesh::Grid;
use crate::problem::{Domain, Mesh, Problem};
use crate::read::nodes::domain_of;
use crate::read::solution::{CellData, SolutionFile};
use crate::scalar::{Field, Real, Scoped, estimate};

/// The N + 1 nodes of a mesh, at the scoped width.
pub(super) fn nodes(domain: &Domain, grid: &Grid) -> Vec<Scoped> {
    let start = Scoped::from_float(&domain.point(&0.into(), Scoped::bits()));
    let h = Scoped::from_float(&domain.length(Scoped::bits())).over(grid.cells() as i64);
    grid.unrolled().nodes().iter().map(|node| Scoped::from_rational(node) * &h + &start).collect()
}

/// The file's problem, with the simplest mesh that its nodes fit, and whether that is only their rounded widths.
pub(super) fn problem_on_the_nodes(
    file: &SolutionFile,
    cells: &[CellData],
    are_exact: bool,
    notes: &mut Vec<String>,
) -> Result<(Problem, bool)> {
    let mut problem = file.problem.clone();
    let Some(ends) = cells.iter().map(|cell| cell.ends.as_ref()).collect::<Option<Vec<_>>>() else {
        return Ok((problem, false));
    };
    let written: Vec<Rational> = ends.iter().map(|[left, _]| left).chain([&ends[ends.len() - 1][1]]).cloned().collect();
    let as_written = Mesh::from_nodes(&written)?;
    let slack = file.numbers.positions.of_nodes(&written);
    if let Some(at) =
        (0..ends.len()).find(|&at| estimate(ends[at][1].clone() - &written[at + 1]).abs() > slack.clone() * 2u32)
    {
        bail!(Invalid, "line {}: this cell does not start where the one before it ends", cells[at + 1].line);
    }
    let domain = domain_of(&written, &problem.domain, &slack)?;
    if domain != problem.domain {
        if problem.domain != Domain::default() {
            bail!(
                Invalid,
                "the cells span {}, not the domain {}; the file may be cut off",
                domain.readable(),
                problem.domain.readable()
            );
        }
        notes.push(format!("The domain is taken from the nodes: {}.", domain.readable()));
        problem.domain = domain;
    }
    let slack = slack + (problem.domain.length(64) >> (Scoped::bits() - 32));
    let fits = |mesh: &&Mesh| {
        let is_near = |(exact, node): (Scoped, &Rational)| (exact.to_float() - node).abs() <= slack;
        mesh.grid(cells.len() as u64, usize::MAX)
            .is_ok_and(|grid| nodes(&problem.domain, &grid).into_iter().zip(&written).all(is_near))
    };
    let found = [&problem.mesh, &Mesh::Uniform].into_iter().find(fits).cloned();
    if problem.mesh != Mesh::Uniform && found.as_ref() != Some(&problem.mesh) {
        bail!(
            Invalid,
            "the nodes are not those of the mesh that is named; leave that setting out, and the nodes decide"
        );
    }
    let is_rounded = found.is_none() && !are_exact;
    problem.mesh = found.unwrap_or(as_written);
    Ok((problem, is_rounded))
}
