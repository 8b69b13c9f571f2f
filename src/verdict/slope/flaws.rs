//! A fitted scheme in words and in flags.

use rug::Rational;

use super::terms::Parameter;
use super::{Choice, Pair};
use crate::problem::pi_multiple::readable_fraction;
use crate::problem::{Ends, Flux, FluxWidth, Formula};
use crate::scheme::case::Case;
use crate::verdict::diagnosis::{Cause, Diagnosis};

/// One way in which the user's scheme differs, with the flags that state it if any do.
struct Flaw {
    cause: Cause,
    clause: String,
    flags: Option<String>,
}

type Values<'a> = &'a [(Parameter, Rational)];

fn text(value: &Rational) -> String {
    if *value.numer().as_abs() < 10 && *value.denom() < 100 { value.to_string() } else { readable_fraction(value) }
}

/// The name of a parameter, and what follows its value.
pub(super) fn name(parameter: Parameter) -> (&'static str, &'static str) {
    match parameter {
        Parameter::Kinetic(axis) => (["the factor of uₓₓ", "the factor of u_yy"][axis], ""),
        Parameter::Flux(_, which) => [("α₁", ""), ("β₁", "/h"), ("β₂", "·h")][which],
        Parameter::Wall(_, wall) => (["the first wall's penalty", "the second wall's penalty"][wall], "/h"),
        Parameter::Cubic => ("G₃", ""),
        Parameter::Quintic => ("G₅", ""),
        Parameter::Potential => ("the factor of V", ""),
        Parameter::Nonlinearity => ("the factor of f", ""),
    }
}

fn clause(parameter: Parameter, found: &Rational, stated: &Rational) -> String {
    let (name, unit) = name(parameter);
    let with_unit = |value: &Rational| match text(value) {
        text if value.is_zero() || unit.is_empty() => text,
        text if text.contains('/') => format!("({text}){unit}"),
        text => text + unit,
    };
    format!("{name} is {}, not {}", with_unit(found), with_unit(stated))
}

fn or_stated(values: Values, parameter: Parameter, stated: &Rational) -> Rational {
    values.iter().find(|(own, _)| *own == parameter).map_or(stated, |(_, value)| value).clone()
}

/// A flaw that each axis may have by itself. It has flags only if it is the same along all.
fn along_axes(case: &Case, cause: Cause, of_axis: impl Fn(usize) -> (Vec<String>, String)) -> Vec<Flaw> {
    let found: Vec<_> = (0..case.dimension()).map(of_axis).collect();
    let flaw = |clauses: &[String], place: &str, flags| {
        (!clauses.is_empty()).then(|| Flaw { cause, clause: format!("{place}{}", clauses.join(", and ")), flags })
    };
    match &found[..] {
        [x, y] if x.1 != y.1 => {
            [flaw(&x.0, "along x ", None), flaw(&y.0, "along y ", None)].into_iter().flatten().collect()
        }
        _ => flaw(&found[0].0, "", Some(found[0].1.clone())).into_iter().collect(),
    }
}

fn of_flux(stated: &Case, found: &Case, values: Values) -> Vec<Flaw> {
    let own = found.flux.on_uniform_mesh(found.degree);
    let degree = found.degree;
    let mean_width = if stated.problem.flux_width == FluxWidth::Max { " --flux-h mean" } else { "" };
    along_axes(stated, Cause::Flux, |axis| {
        let numbers = [0, 1, 2].map(|which| or_stated(values, Parameter::Flux(axis, which), own.parameters()[which]));
        let flux = Flux::new(&numbers[0], &numbers[1], &numbers[2]);
        let is_ldg = |side: &Flux| match found.flux.side_of_q() {
            _ if found.grid.is_uniform() && !found.problem.ends.are_walls() => {
                side.in_scheme(&Ends::Periodic, found.problem.mass, degree).on_uniform_mesh(degree) == flux
            }
            own => own == side.side_of_q(),
        };
        if let Some(ldg) = [Flux::ldg(), Flux::ldg_mirror()].into_iter().find(is_ldg) {
            return (
                (ldg != stated.problem.flux).then(|| format!("the flux is {ldg}")).into_iter().collect(),
                format!("--flux {ldg}"),
            );
        }
        let meant = stated.flux.on_uniform_mesh(degree);
        let differ = (0..3).filter(|&which| numbers[which] != *meant.parameters()[which]);
        let mut clauses: Vec<_> = differ
            .map(|which| clause(Parameter::Flux(axis, which), &numbers[which], meant.parameters()[which]))
            .collect();
        if clauses.is_empty() && stated.flux.side_of_q().is_some() {
            clauses.push("the flux has one β₁ for all nodes, and is not LDG".into());
        }
        (clauses, format!("--flux {}{mean_width}", numbers.each_ref().map(text).join(",")))
    })
}

/// The walls' penalties follow the flux unless they are stated, so they are named only if they then differ.
fn of_ends(stated: &Case, found: &Case, values: Values) -> Vec<Flaw> {
    along_axes(stated, Cause::Ends, |axis| {
        let is_other_kind = found.problem.ends.reflection() != stated.problem.ends.reflection();
        let kind = found.problem.ends.to_string();
        let mut clauses = Vec::from_iter(
            is_other_kind.then(|| format!("the ends are {}", kind.split(':').next().unwrap_or_default())),
        );
        let Some(own) = found.flux.ends.penalties() else { return (clauses, format!("--ends {kind}")) };
        let penalties = [0, 1].map(|wall| or_stated(values, Parameter::Wall(axis, wall), &own[wall]));
        let mut flux = found.flux.clone();
        flux.beta1 = or_stated(values, Parameter::Flux(axis, 1), &flux.beta1);
        let ends = if is_other_kind { &Ends::Dirichlet(None) } else { &stated.problem.ends };
        let meant = flux
            .in_scheme(
                if ends.penalties().is_some() { &stated.flux.ends } else { ends },
                found.problem.mass,
                found.degree,
            )
            .ends;
        let meant = meant.penalties().unwrap_or(own);
        clauses.extend(
            (0..2)
                .filter(|&wall| penalties[wall] != meant[wall])
                .map(|wall| clause(Parameter::Wall(axis, wall), &penalties[wall], &meant[wall])),
        );
        (clauses, format!("--ends dirichlet:{}", penalties.each_ref().map(text).join(",")))
    })
}

fn of_equation(stated: &Case, values: Values) -> Vec<Flaw> {
    let equation = &stated.problem.equation;
    let mut flaws = along_axes(stated, Cause::Equation, |axis| {
        let factor = or_stated(values, Parameter::Kinetic(axis), &equation.kinetic);
        let clause = (factor != equation.kinetic).then(|| clause(Parameter::Kinetic(axis), &factor, &equation.kinetic));
        (clause.into_iter().collect(), if factor > 0 { format!("--kinetic {}", text(&factor)) } else { String::new() })
    });
    flaws.iter_mut().for_each(|flaw| flaw.flags = flaw.flags.take().filter(|flags| !flags.is_empty()));
    for (parameter, value) in values {
        let times = |flag: &str, formula: &Formula| match value.is_zero() {
            true => format!("{flag} 0"),
            false => format!("{flag} '{}*({formula})'", text(value)),
        };
        let (meant, flags) = match (parameter, &equation.potential, &equation.nonlinearity) {
            (Parameter::Cubic, ..) => (&equation.cubic, format!("--cubic {}", text(value))),
            (Parameter::Quintic, ..) => (&equation.quintic, format!("--quintic {}", text(value))),
            (Parameter::Potential, Some(formula), _) => (Rational::ONE, times("--potential", formula)),
            (Parameter::Nonlinearity, _, Some(formula)) => (Rational::ONE, times("--nonlinearity", formula)),
            _ => continue,
        };
        flaws.push(Flaw { cause: Cause::Equation, clause: clause(*parameter, value, meant), flags: Some(flags) });
    }
    flaws
}

fn of_choices(pair: &Pair, choice: &Choice, quarters: u32) -> Vec<Flaw> {
    let stated = &pair.case.problem;
    let found = &choice.case.problem;
    let (basis, cell) = &choice.basis;
    let of_cell = if *cell == pair.files[0].reference_cell {
        String::new()
    } else {
        format!(" --reference-cell {}", cell.readable())
    };
    let is_other_basis = (*basis, cell) != (pair.files[0].basis, &pair.files[0].reference_cell);
    let [rule, mass] = [found.quadrature.to_string(), found.mass.to_string()];
    let flaws = [
        (quarters == 2, Cause::Direction, "the whole slope has the other sign, as in uₜ = −i uₓₓ".into(), None),
        (
            quarters % 2 == 1,
            Cause::Direction,
            format!("the whole slope is {}i times ours", if quarters == 1 { "" } else { "−" }),
            None,
        ),
        (is_other_basis, Cause::Basis, format!("the basis is {basis}"), Some(format!("--basis {basis}{of_cell}"))),
        (choice.is_swapped, Cause::Swap, "x and y are swapped".into(), None),
        (
            found.quadrature != stated.quadrature,
            Cause::Quadrature,
            format!("the quadrature of F is {rule}"),
            Some(format!("--quadrature {rule}")),
        ),
        (
            found.mass != stated.mass,
            Cause::Mass,
            format!("the mass matrix is {}", mass.replace("lobatto", "lumped")),
            Some(format!("--mass {mass}")),
        ),
    ];
    flaws.into_iter().filter(|flaw| flaw.0).map(|(_, cause, clause, flags)| Flaw { cause, clause, flags }).collect()
}

/// How a choice with these parameters differs from what is stated. Its slope is ours turned by so many quarters.
pub(super) fn described(pair: &Pair, choice: &Choice, quarters: u32, values: Values) -> Diagnosis {
    let stated = &pair.case;
    let found = &choice.case;
    let all = [
        of_flux(stated, found, values),
        of_equation(stated, values),
        of_ends(stated, found, values),
        of_choices(pair, choice, quarters),
    ];
    let flaws: Vec<Flaw> = all.into_iter().flatten().collect();
    let agrees_with =
        flaws.iter().map(|flaw| flaw.flags.clone()).collect::<Option<Vec<_>>>().map(|flags| flags.join(" "));
    let clauses = flaws.iter().map(|flaw| flaw.clause.as_str()).collect::<Vec<_>>().join("; ");
    let finding = format!(
        "differs because {clauses}{}",
        agrees_with.as_ref().map_or(String::new(), |flags| format!(". It agrees with {flags}"))
    );
    let causes = std::collections::BTreeSet::from_iter(flaws.iter().map(|flaw| flaw.cause));
    Diagnosis { causes: causes.into_iter().collect(), agrees_with, finding }
}
