//! The schemes that are measured, each with its claims.

use super::verdict::{self, Verdict};
use super::{Rate, Theorems, meshes};
use crate::commands::study::check_list;
use crate::digits::value::Value;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::measure::Quantity;
use crate::measure::asymptotics::{Expansions, finest_case};
use crate::measure::claims::{Claim, OUR_THEOREM, all_proved, claims};
use crate::problem::{Ends, Flux, Initial, Mesh, Problem, Waves};
use crate::scheme::assumption::{Assumption, classify, is_local};
use crate::scheme::case::{Case, check_degree};
use crate::scheme::dispersion;
use crate::scheme::stable_fit::has_stable_fit;

/// The claims on one scheme, each with its meshes.
pub(super) struct Scheme {
    pub problem: Problem,
    pub degree: usize,
    assumption: Assumption,
    /// The claims that are only conjectures here, by their source and their quantity.
    conjectures: Vec<(&'static str, Quantity)>,
    pub claims: Vec<(Claim, Vec<u64>)>,
}

/// The schemes that the settings ask for. `notes` hears of those that are left out.
pub(super) fn all(settings: &Theorems, notes: &mut Vec<String>) -> Result<Vec<Scheme>> {
    check_list(&settings.degrees, "degree")?;
    settings.degrees.iter().try_for_each(|&degree| check_degree(degree))?;
    settings.cells.iter().try_for_each(|cells| check_list(cells, "number of cells"))?;
    if settings.degrees.len() * settings.cells.as_ref().map_or(0, Vec::len) > limits::ROWS {
        bail!(Limit, "the degrees and meshes give more than the limit of {} rows", limits::ROWS);
    }
    notes.extend(settings.problem().notes()?);
    let mut schemes = Vec::new();
    for &degree in &settings.degrees {
        for problem in problems(settings, degree)? {
            schemes.extend(Scheme::new(settings, problem, degree, notes)?);
        }
    }
    Ok(schemes)
}

/// The problems to measure at one degree.
fn problems(settings: &Theorems, degree: usize) -> Result<Vec<Problem>> {
    let fluxes = match &settings.fluxes[..] {
        [_, ..] => settings.fluxes.clone(),
        // A1; A2; A3 with |Γ/Λ| < 1; A3 with Q's eigenvalue −1 twice.
        [] => vec![
            Flux::alternating(),
            Flux::central(),
            Flux::with_ratio((-2, 3).into(), degree),
            Flux::with_ratio(if degree % 2 == 1 { -1 } else { 1 }.into(), degree),
        ],
    };
    let mut problems = Vec::new();
    for flux in fluxes {
        let untunable =
            || Error::Undefined(format!("no β₁ makes c vanish for flux {flux} at k = {degree}; change α₁ or β₂"));
        let flux = if settings.tuned { dispersion::tuned(&flux, degree).ok_or_else(untunable)? } else { flux };
        let meshes = match &settings.meshes[..] {
            [_, ..] => settings.meshes.clone(),
            [] if is_local(&flux) => {
                let has_own_data = settings.waves.is_some() || settings.data.is_some();
                let is_plain = !has_own_data && settings.problem().affordable().has_perturbed_meshes;
                let perturbed = is_plain.then(|| Mesh::perturbed(1));
                [Mesh::Uniform, Mesh::Pattern([9, 10, 12].map(Into::into).into())]
                    .into_iter()
                    .chain(perturbed)
                    .collect()
            }
            [] => vec![Mesh::Uniform],
        };
        for mesh in meshes {
            // A perturbed mesh cannot be fine, so it gets the longest wave.
            let mut problem = Problem { flux: flux.clone(), mesh, ..settings.problem() };
            if problem.mesh.period().is_none() && settings.waves.is_none() && !settings.ends.are_walls() {
                problem.waves = Waves::single(1);
            }
            if !problems.contains(&problem) {
                problems.push(problem);
            }
        }
    }
    Ok(problems)
}

/// The claims to measure, each with whether it is proved. Theorem A's are left out where the paper proves as much, and the
/// paper's where they would be conjectures that Theorem A settles.
fn strongest(case: &Case, assumption: Assumption) -> Vec<(Claim, bool)> {
    let (ours, of_paper): (Vec<_>, Vec<_>) =
        all_proved(case).into_iter().partition(|claim| claim.source == OUR_THEOREM);
    let not_in = |claims: &[Claim], others: &[Claim]| {
        let covers = |other: &Claim, claim: &Claim| {
            other.quantity == claim.quantity && other.order >= claim.order && other.initial != Some(Initial::Adapted)
        };
        Vec::from_iter(claims.iter().filter(|claim| !others.iter().any(|other| covers(other, claim))).copied())
    };
    let conjectures = match of_paper[..] {
        [] if assumption != Assumption::H => not_in(&claims(case.degree, assumption, case.grid.is_uniform()), &ours),
        _ => Vec::new(),
    };
    let proved = of_paper.iter().copied().chain(not_in(&ours, &of_paper)).map(|claim| (claim, true));
    conjectures.into_iter().map(|claim| (claim, false)).chain(proved).collect()
}

impl Scheme {
    /// `None` for a scheme outside the theory, or under an assumption that is not wanted.
    fn new(settings: &Theorems, problem: Problem, degree: usize, notes: &mut Vec<String>) -> Result<Option<Self>> {
        let coarsest = settings.cells.iter().flatten().min().copied().unwrap_or_else(|| meshes::coarsest(&problem));
        let case = Case::new(&problem, degree, coarsest)?.for_errors();
        let is_asked_for = !settings.fluxes.is_empty();
        // Between walls P* must exist, and the assumption is that of the flux.
        let without_walls = case.flux.in_scheme(&Ends::Periodic, problem.mass, degree);
        let of_theorem_a = has_stable_fit(&case).then_some(Assumption::H);
        let of_flux = || match classify(&without_walls, degree, &case.grid) {
            Ok(None) | Err(_) if of_theorem_a.is_some() => Ok(of_theorem_a),
            other => other,
        };
        let assumption = match case.assumption().and_then(|own| own.map_or_else(of_flux, |own| Ok(Some(own)))) {
            Ok(Some(assumption)) if settings.assumption.is_none_or(|wanted| wanted == assumption) => assumption,
            Ok(None) if is_asked_for => {
                notes.push(format!(
                    "Flux {} at k = {degree} is not of A1, A2 and A3 need a uniform mesh, and (H) is not known.",
                    problem.flux
                ));
                return Ok(None);
            }
            Err(error) if is_asked_for || case.grid.is_uniform() => {
                notes.push(format!("{error}."));
                return Ok(None);
            }
            _ => return Ok(None),
        };
        let is_wanted = |claim: &Claim| {
            !claim.quantity.is_ruled_out_by_the_domain(&case)
                && settings
                    .measures
                    .as_ref()
                    .is_none_or(|asked| asked.iter().any(|&m| claim.quantity == Quantity::Error(m)))
        };
        let mut scheme =
            Self { problem: problem.clone(), degree, assumption, conjectures: Vec::new(), claims: Vec::new() };
        for (claim, is_proved) in strongest(&case, assumption).into_iter().filter(|(claim, _)| is_wanted(claim)) {
            if !(is_proved && settings.initial.is_none_or(|initial| claim.holds_from(&case, initial))) {
                scheme.conjectures.push((claim.source, claim.quantity));
            }
            let mut cells = settings
                .cells
                .clone()
                .unwrap_or_else(|| meshes::cells(&case, claim.quantity, settings.initial.is_some()));
            cells.sort_unstable();
            if let Err(error @ Error::Limit(_)) =
                claim.quantity.exists(&Case::new(&scheme.problem, degree, cells[cells.len() - 1])?.for_errors())
            {
                notes.push(format!("{}: {} is left out, since {error}.", scheme.label(), claim.quantity.name()));
                continue;
            }
            let initial = claim.initial.map(|assumed| settings.initial.unwrap_or(assumed));
            scheme.claims.push((Claim { initial, order: claim.order + i64::from(settings.raise), ..claim }, cells));
        }
        Ok(Some(scheme))
    }

    pub fn label(&self) -> String {
        format!("k = {}, flux {}, mesh {}", self.degree, self.problem.flux, self.problem.mesh)
    }

    /// The exact order of each claim's quantity, where the series decide it.
    pub fn exact_orders(&self) -> Vec<Option<i64>> {
        let case = finest_case(&self.problem, self.degree).ok();
        let mut expansions = case.as_ref().and_then(|case| Expansions::new(case).ok());
        let order = |(claim, _): &(Claim, _)| {
            expansions.as_mut()?.order(claim.initial.unwrap_or(Initial::Star), claim.quantity).ok()
        };
        self.claims.iter().map(order).collect()
    }

    /// The rate that these errors show. The meshes may be the user's own choice.
    pub fn rate(&self, claim: &Claim, errors: &[(u64, Value)], exact: Option<i64>, are_chosen: bool) -> Rate {
        let cells = (errors[0].0, errors[errors.len() - 1].0);
        let fit = match cells.0 as f64 >= meshes::asymptotic_from(&self.problem, self.degree, claim.quantity) {
            true => verdict::measure(errors),
            false => Err("not yet asymptotic: below the crossover"),
        };
        let (verdict, reason) = match fit {
            Ok((order, uncertainty)) => verdict::with_exact_order(claim.order, exact, (order, uncertainty), are_chosen),
            Err(reason) => (Verdict::Inconclusive, Some(reason)),
        };
        Rate {
            flux: self.problem.flux.clone(),
            degree: self.degree,
            mesh: self.problem.mesh.clone(),
            assumption: self.assumption,
            source: claim.source,
            is_conjecture: self.conjectures.contains(&(claim.source, claim.quantity)),
            quantity: claim.quantity.name(),
            initial: claim.initial,
            proved: claim.order,
            exact,
            measured: fit.ok().map(|(order, _)| order),
            uncertainty: fit.ok().map(|(_, uncertainty)| uncertainty),
            cells,
            verdict,
            reason,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_own_data_gets_no_perturbed_mesh() {
        let count = |waves| {
            problems(&Theorems { fluxes: vec![Flux::alternating()], waves, ..Theorems::default() }, 2).unwrap().len()
        };
        assert_eq!([None, Some(Waves::single(2))].map(count), [3, 2]);
    }

    #[test]
    fn a_flux_that_was_asked_for_and_has_no_projection_is_noted_on_any_mesh() {
        let problem = Problem::with(&[("flux", "1/2,3,0"), ("mesh", "pattern:1,2")]);
        let notes = |fluxes| {
            let mut notes = Vec::new();
            assert!(
                Scheme::new(&Theorems { fluxes, ..Theorems::default() }, problem.clone(), 2, &mut notes)
                    .unwrap()
                    .is_none()
            );
            notes.len()
        };
        assert_eq!([vec![problem.flux.clone()], Vec::new()].map(notes), [1, 0]);
    }
}
