//! The departures that are picked from a short list, and need no fit.

use super::change::Change;
use crate::commands::check::job::Job;
use crate::problem::{Domain, Flux, FluxWidth};
use crate::read::solution::{Basis, Content, Places};
use crate::scheme::case::Case;

/// Other bases and reference cells; and where the mesh is not uniform, shifts by one cell.
pub(super) fn other_readings(job: &Job) -> Vec<Change> {
    let file = &job.file;
    let cells = [Domain::new(-1, 1), Domain::new(0, 1), Domain::new((-1, 2), (1, 2))].into_iter().flatten();
    let bases: &[Basis] = match &file.numbers.content {
        Content::Cells(Places::Xi, _) => &[file.basis],
        Content::Cells(Places::X, _) | Content::Points(_) => &[],
        _ => &Basis::ALL,
    };
    let depends_on_cell = |basis: Basis| bases.len() == 1 || matches!(basis, Basis::Orthonormal | Basis::Monomial);
    let pairs = bases.iter().flat_map(|&basis| {
        cells
            .clone()
            .filter(move |cell| depends_on_cell(basis) || *cell == file.reference_cell)
            .map(move |cell| (basis, cell))
    });
    let changes = pairs.map(|(basis, cell)| {
        Change::Basis((basis != file.basis).then_some(basis), (cell != file.reference_cell).then_some(cell))
    });
    let shifts = [1, -1].map(Change::Shift).into_iter().filter(|_| !job.plan.case.grid.is_uniform());
    changes.filter(|change| *change != Change::Basis(None, None)).chain(shifts).collect()
}

/// The stated flux with other signs or another h, and the named fluxes.
pub(super) fn other_fluxes(case: &Case) -> Vec<Change> {
    let stated = &case.problem.flux;
    let signed = |signs: [i32; 3]| {
        Flux::new(stated.alpha1.clone() * signs[0], stated.beta1.clone() * signs[1], stated.beta2.clone() * signs[2])
    };
    let signs = [[-1, 1, 1], [1, -1, 1], [1, 1, -1], [1, -1, -1], [-1, -1, -1]].map(signed);
    let fluxes: Vec<Flux> = signs
        .into_iter()
        .chain([Flux::alternating(), Flux::new((-1, 2), 0, 0), Flux::central()])
        .filter(|flux| flux != stated)
        .collect();
    let has_length = !(case.grid.is_uniform() || stated.beta1.is_zero() && stated.beta2.is_zero());
    let width = has_length.then_some(Change::FluxWidth(if case.problem.flux_width == FluxWidth::Mean {
        FluxWidth::Max
    } else {
        FluxWidth::Mean
    }));
    let depends_on_flux = case.problem.flux_width == FluxWidth::Mean && case.problem.initial.depends_on_flux();
    let in_steps_alone = fluxes.iter().filter(|_| depends_on_flux).cloned().map(Change::OperatorFlux);
    fluxes.iter().cloned().map(Change::Flux).chain(width).chain(in_steps_alone).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Initial, Problem};

    #[test]
    fn a_flux_can_be_wrong_in_the_steps_alone_only_if_the_data_has_one() {
        let count = |initial| other_fluxes(&Case::new(&Problem { initial, ..Problem::default() }, 2, 4).unwrap()).len();
        assert_eq!(count(Initial::Star), 2 * count(Initial::L2));
    }

    #[test]
    fn the_other_fluxes_have_other_signs_and_on_uneven_cells_another_h() {
        let flags = |flux: &str, mesh: &str| {
            other_fluxes(&Case::with(&[("initial", "l2"), ("flux", flux), ("mesh", mesh)], 2, 4))
                .iter()
                .filter_map(Change::flags)
                .collect::<Vec<_>>()
                .join(" ")
        };
        let signs = "--flux -2,3,4 --flux 2,-3,4 --flux 2,3,-4 --flux 2,-3,-4 --flux -2,-3,-4";
        assert_eq!(flags("2,3,4", "uniform"), format!("{signs} --flux 1/2,0,0 --flux -1/2,0,0 --flux 0,0,0"));
        assert_eq!(
            ["2,3,0", "2,0,4", "2,0,0"].map(|flux| flags(flux, "pattern:1,2").contains("--flux-h max")),
            [true, true, false]
        );
        assert!(!flags("0,0,0", "uniform").contains("0,0,0"));
    }
}
