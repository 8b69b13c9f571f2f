//! The departures that are picked from a short list, and need no fit.

use super::change::Change;
use super::data::other_data;

use crate::algebra::legendre::NodalPoints;
use crate::problem::{Domain, Ends, Equation, Flux, FluxWidth, Mass, Quadrature};
use crate::read::solution::{Basis, Content, Places, SolutionFile};
use crate::scheme::case::Case;
use crate::verdict::user_solution::{bases_of, usual_cells};

/// The other settings for a case. For the free equation the initial data is not among them, as each kind is tried with each.
pub(super) fn other_settings(case: &Case) -> Vec<Change> {
    let problem = &case.problem;
    let initials = problem.kinds_of_initial_data().filter(|&kind| kind != problem.initial && case.is_stepped());
    let lists = [
        vec![Change::Backwards],
        initials.map(Change::Initial).collect(),
        other_terms(&problem.equation),
        other_schemes(case),
        other_fluxes(case),
        other_data(problem),
    ];
    let mut all = Vec::new();
    for change in lists.into_iter().flatten() {
        if !all.contains(&change) {
            all.push(change);
        }
    }
    all
}

/// Each term of the equation left out, with the other sign, doubled and halved.
fn other_terms(equation: &Equation) -> Vec<Change> {
    let multiples = |(setting, value): (&'static str, String)| {
        [(0, 1, "leaves out"), (-1, 1, "has the other sign in"), (2, 1, "doubles"), (1, 2, "halves")].map(
            |(above, below, verb)| {
                let factor = rug::Rational::from((above, below));
                let (value, term) = match setting {
                    "potential" if above == 0 => ("0".into(), String::from("the potential")),
                    "potential" => (format!("{factor}*({value})"), "the potential".into()),
                    _ => (
                        (factor * if setting == "cubic" { &equation.cubic } else { &equation.quintic }).to_string(),
                        format!("the {setting} term"),
                    ),
                };

                Change::Term { setting, value, clause: format!("{verb} {term}") }
            },
        )
    };
    equation.settings().filter(|(name, _)| *name != "kinetic").flat_map(multiples).collect()
}

/// Other bases and reference cells. On an interval, where no shift is fitted, shifts by one cell; on a rectangle, a swap.
pub(super) fn other_readings(file: &SolutionFile, case: &Case) -> Vec<Change> {
    let has_xi = matches!(file.numbers.content, Content::Cells(Places::Xi, _));
    let of_xi = usual_cells().filter(|cell| has_xi && *cell != file.reference_cell).map(|cell| (file.basis, cell));
    let change = |(basis, cell): (Basis, Domain)| {
        Change::Basis((basis != file.basis).then_some(basis), (cell != file.reference_cell).then_some(cell))
    };
    let moves = match case.dimension() {
        1 => {
            [1, -1].map(Change::Shift).into_iter().filter(|_| case.grid.widths.len() > 1 || case.is_stepped()).collect()
        }
        _ => vec![Change::Swap],
    };
    bases_of(file).into_iter().chain(of_xi).map(change).chain(moves).collect()
}

/// The integrals as people often take them, the factor 1/2 of physics, and other ends.
fn other_schemes(case: &Case) -> Vec<Change> {
    let problem = &case.problem;
    let rules = [NodalPoints::Lobatto, NodalPoints::Gauss].map(|points| Quadrature::new(points, case.degree + 1));
    let rules = rules.into_iter().chain([Quadrature::new(NodalPoints::Gauss, case.degree + 2), Quadrature::EXACT]);
    let rules = rules
        .filter(|rule| case.is_stepped() && rule.at_degree(case.degree) != problem.quadrature.at_degree(case.degree));
    let mass = if problem.mass == Mass::Exact { Mass::Lobatto } else { Mass::Exact };
    let factors = [(1, 2), (2, 1)].map(|factor| {
        let value = (problem.equation.kinetic.clone() * rug::Rational::from(factor)).to_string();
        Change::Term { setting: "kinetic", clause: format!("has the factor {value} in front of uₓₓ"), value }
    });
    let ends = [Ends::Periodic, Ends::Dirichlet(None), Ends::Neumann]
        .into_iter()
        .filter(|ends| ends.reflection() != problem.ends.reflection());
    // For the free equation that factor is another end time, unless the steps are stated.
    let factors = factors.into_iter().filter(|_| case.is_stepped() || problem.integrator.states_a_step());
    rules.map(Change::Quadrature).chain([Change::Mass(mass)]).chain(factors).chain(ends.map(Change::Ends)).collect()
}

/// The stated flux with other signs, or its penalty doubled or halved; and the named fluxes.
pub(super) fn rival_fluxes(case: &Case) -> Vec<Flux> {
    let stated = &case.problem.flux;
    let signed = |signs: [i32; 3]| {
        Flux::new(stated.alpha1.clone() * signs[0], stated.beta1.clone() * signs[1], stated.beta2.clone() * signs[2])
    };
    let signs = [[-1, 1, 1], [1, -1, 1], [1, 1, -1], [1, -1, -1], [-1, -1, -1]].map(signed);
    let penalties = [(2, 1), (1, 2)]
        .map(|factor| Flux::new(&stated.alpha1, stated.beta1.clone() * rug::Rational::from(factor), &stated.beta2));
    let named = [Flux::alternating(), Flux::new((-1, 2), 0, 0), Flux::central(), Flux::ldg(), Flux::ldg_mirror()];
    let mut fluxes: Vec<Flux> = Vec::new();
    for flux in signs.into_iter().chain(penalties).chain(named) {
        fluxes.extend((flux != *stated && !fluxes.contains(&flux)).then_some(flux));
    }
    fluxes
}

/// Those, and the stated one with another h.
fn other_fluxes(case: &Case) -> Vec<Change> {
    let stated = &case.problem.flux;
    let fluxes = rival_fluxes(case);
    let has_length = !(case.grid.is_uniform() || stated.beta1.is_zero() && stated.beta2.is_zero());
    let width = has_length.then_some(Change::FluxWidth(if case.problem.flux_width == FluxWidth::Mean {
        FluxWidth::Max
    } else {
        FluxWidth::Mean
    }));
    let depends_on_flux =
        !case.is_stepped() && case.problem.flux_width == FluxWidth::Mean && case.problem.initial.depends_on_flux();
    let in_steps_alone = fluxes.iter().filter(|_| depends_on_flux).cloned().map(Change::OperatorFlux);
    fluxes.iter().cloned().map(Change::Flux).chain(width).chain(in_steps_alone).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Problem;

    #[test]
    fn a_flux_can_be_wrong_in_the_steps_alone_only_if_the_data_has_one() {
        let count = |initial| other_fluxes(&Case::new(&Problem { initial, ..Problem::default() }, 2, 4).unwrap()).len();
        assert_eq!(count(crate::problem::Initial::Star), 2 * count(crate::problem::Initial::L2));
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
        let signs =
            "--flux -2,3,4 --flux 2,-3,4 --flux 2,3,-4 --flux 2,-3,-4 --flux -2,-3,-4 --flux 2,6,4 --flux 2,3/2,4";
        assert_eq!(
            flags("2,3,4", "uniform"),
            format!("{signs} --flux 1/2,0,0 --flux -1/2,0,0 --flux 0,0,0 --flux ldg --flux ldg-mirror")
        );
        assert_eq!(
            ["2,3,0", "2,0,4", "2,0,0"].map(|flux| flags(flux, "pattern:1,2").contains("--flux-h max")),
            [true, true, false]
        );
        assert!(!flags("0,0,0", "uniform").contains("0,0,0"));
    }
}
