//! The ways in which a solver can depart from the settings that it is checked against.

use rug::Rational;

use crate::error::Result;
use crate::problem::names::comma_list;
use crate::problem::pi_multiple::{PiMultiple, readable_fraction};
use crate::problem::{Domain, Ends, Flux, FluxWidth, Initial, Integrator, Mass, Problem, Quadrature, Stepper};
use crate::read::solution::Basis;
use crate::scheme::case::Variant;

/// The kind of a departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// Other discrete initial data.
    Initial,
    /// Other flux parameters, or another h in them.
    Flux,
    /// Another end time.
    Time,
    /// Another method in time, or another step.
    Integrator,
    /// The other sign in uₜ = i uₓₓ.
    Direction,
    /// A shift by whole cells.
    Shift,
    /// Another basis or reference cell.
    Basis,
    /// Other waves, such as a constant multiple.
    Data,
    /// A term of the equation that is left out, or has another sign or size.
    Equation,
    /// x and y swapped.
    Swap,
    /// Another rule for the integrals of F.
    Quadrature,
    /// Another mass matrix.
    Mass,
    /// Other ends, or other penalties at the walls.
    Ends,
    /// A flaw in the fluxes at single nodes.
    Node,
}

impl Cause {
    /// Its name in lower case, such as `flux`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Initial => "initial",
            Self::Flux => "flux",
            Self::Time => "time",
            Self::Integrator => "integrator",
            Self::Direction => "direction",
            Self::Shift => "shift",
            Self::Basis => "basis",
            Self::Data => "data",
            Self::Equation => "equation",
            Self::Swap => "swap",
            Self::Quadrature => "quadrature",
            Self::Mass => "mass",
            Self::Ends => "ends",
            Self::Node => "node",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    Initial(Initial),
    Flux(Flux),
    FluxWidth(FluxWidth),
    /// The flux along one of two axes.
    FluxAlong(usize, Flux),
    /// The flux of the time steps alone. The initial data has the stated one.
    OperatorFlux(Flux),
    Time(PiMultiple),
    Integrator(Integrator),
    Backwards,
    /// The file's cell j holds the solution's cell j minus this.
    Shift(i64),
    /// A basis, and a reference cell.
    Basis(Option<Basis>, Option<Domain>),
    /// The setting `waves` or `data`, and what is different about it.
    Data {
        setting: &'static str,
        value: String,
        clause: String,
    },
    /// The setting `potential`, `cubic`, `quintic` or `kinetic`, and what is different about it.
    Term {
        setting: &'static str,
        value: String,
        clause: String,
    },
    Swap,
    Quadrature(Quadrature),
    Mass(Mass),
    Ends(Ends),
}

/// A fraction with a short numerator as such, and otherwise as it is shortest.
fn fraction(value: &Rational) -> String {
    if *value.numer().as_abs() < 10 { value.to_string() } else { readable_fraction(value) }
}

fn parameters(flux: &Flux) -> String {
    if flux.side_of_q().is_some() { flux.to_string() } else { comma_list(flux.parameters().map(fraction)) }
}

impl Change {
    pub fn cause(&self) -> Cause {
        match self {
            Self::Initial(_) => Cause::Initial,
            Self::Flux(_) | Self::FluxAlong(..) | Self::FluxWidth(_) | Self::OperatorFlux(_) => Cause::Flux,
            Self::Time(_) => Cause::Time,
            Self::Integrator(_) => Cause::Integrator,
            Self::Backwards => Cause::Direction,
            Self::Shift(_) => Cause::Shift,
            Self::Basis(..) => Cause::Basis,
            Self::Data { .. } => Cause::Data,
            Self::Term { .. } => Cause::Equation,
            Self::Swap => Cause::Swap,
            Self::Quadrature(_) => Cause::Quadrature,
            Self::Mass(_) => Cause::Mass,
            Self::Ends(_) => Cause::Ends,
        }
    }

    /// Whether the two change the same thing.
    pub fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Term { setting, .. }, Self::Term { setting: other, .. }) => setting == other,
            _ => self.cause() == other.cause(),
        }
    }

    pub fn initial(&self) -> Option<Initial> {
        if let Self::Initial(kind) = self { Some(*kind) } else { None }
    }

    pub fn time(&self) -> Option<f64> {
        if let Self::Time(time) = self { Some(time.value(64).to_f64()) } else { None }
    }

    /// About the digits that a flux takes to write, beyond those of a common one.
    pub fn digits(&self) -> usize {
        let Self::Flux(flux) = self else { return 0 };
        flux.parameters().into_iter().map(|parameter| parameter.denom().to_string().len() - 1).sum()
    }

    /// The setting of the problem that states it, and its value.
    fn setting(&self) -> Option<(&'static str, String)> {
        Some(match self {
            Self::Initial(initial) => ("initial", initial.to_string()),
            Self::Flux(flux) => ("flux", parameters(flux)),
            Self::FluxWidth(width) => ("flux-h", width.to_string()),
            Self::Time(time) => ("time", time.readable()),
            Self::Quadrature(rule) => ("quadrature", rule.to_string()),
            Self::Mass(mass) => ("mass", mass.to_string()),
            Self::Ends(ends) => ("ends", ends.to_string()),
            Self::Integrator(Integrator::Fixed(stepper, step)) => {
                ("integrator", format!("{stepper}:dt={}", fraction(step)))
            }
            Self::Integrator(integrator) => ("integrator", integrator.to_string()),
            Self::Data { setting, value, .. } | Self::Term { setting, value, .. } => (setting, value.clone()),
            Self::FluxAlong(..)
            | Self::OperatorFlux(_)
            | Self::Backwards
            | Self::Shift(_)
            | Self::Basis(..)
            | Self::Swap => return None,
        })
    }

    /// The flags that state it, as a shell takes them.
    pub fn flags(&self) -> Option<String> {
        match (self, self.setting()) {
            (Self::Basis(basis, cell), _) => {
                let flags = basis
                    .iter()
                    .map(|basis| format!("--basis {basis}"))
                    .chain(cell.iter().map(|cell| format!("--reference-cell {}", cell.readable())));
                Some(flags.collect::<Vec<_>>().join(" "))
            }
            (_, Some((name @ ("data" | "potential"), formula))) if formula != "0" => {
                Some(format!("--{name} '{formula}'"))
            }
            (_, setting) => setting.map(|(name, value)| format!("--{name} {value}")),
        }
    }

    /// What a solver with it does.
    pub fn clause(&self) -> String {
        match self {
            Self::Initial(Initial::Corrected) => "starts from the corrected data u_I".into(),
            Self::Initial(Initial::Paper) => "starts from the corrected data of the free equation".into(),
            Self::Initial(Initial::Adapted) => "starts from the corrected data for its inexact integrals".into(),
            Self::Initial(Initial::Star) => "starts from P*u".into(),
            Self::Initial(Initial::Dagger) => "starts from P†u".into(),
            Self::Initial(Initial::L2) => "starts from the L² projection".into(),
            Self::Initial(Initial::Gauss) => "interpolates its data at the Gauss points".into(),
            Self::Initial(Initial::Lobatto) => "interpolates its data at the Lobatto points".into(),
            Self::Flux(flux) if *flux == Flux::ldg() => "is LDG, with u from the left".into(),
            Self::Flux(flux) if *flux == Flux::ldg_mirror() => "is LDG, with u from the right".into(),
            Self::Flux(flux) => {
                let penalties =
                    [("hβ₁", &flux.beta1), ("β₂/h", &flux.beta2)].into_iter().filter(|(_, value)| !value.is_zero());
                let penalties: String =
                    penalties.map(|(name, value)| format!(", {name} = {}", fraction(value))).collect();
                format!("has the flux α₁ = {}{penalties}", fraction(&flux.alpha1))
            }
            Self::FluxAlong(axis, flux) => {
                format!("{} along {} alone", Self::Flux(flux.clone()).clause(), ["x", "y"][*axis])
            }
            Self::FluxWidth(width) => format!(
                "takes the {} cell for the h in its flux",
                if *width == FluxWidth::Max { "widest" } else { "mean" }
            ),
            Self::OperatorFlux(flux) => {
                format!("has the right flux in its initial data but {} in its time steps", parameters(flux))
            }
            Self::Time(time) => format!("runs to T = {}", time.readable()),
            Self::Integrator(Integrator::Any) => "has time steps that damp or turn the stiff modes".into(),
            Self::Integrator(Integrator::Exact) => "has no time error".into(),
            Self::Integrator(Integrator::Fixed(Stepper::CrankNicolson, _)) => {
                "has the time error of Crank–Nicolson".into()
            }
            Self::Integrator(Integrator::Fixed(Stepper::Rk3, _)) => "has the time error of RK3".into(),
            Self::Integrator(_) => "has the time error of RK4".into(),
            Self::Backwards => "has the wrong sign of time, as in uₜ = −i uₓₓ".into(),
            Self::Shift(cells) => {
                let plural = if cells.abs() == 1 { "" } else { "s" };
                let side = if *cells > 0 { "right" } else { "left" };
                format!("writes its solution {} cell{plural} too far to the {side}", cells.abs())
            }
            Self::Basis(Some(Basis::Gauss | Basis::Lobatto), _) => {
                "writes values at points, and not coefficients".into()
            }
            Self::Basis(Some(_), _) => "writes its coefficients in another basis".into(),
            Self::Basis(None, _) => "has another reference cell".into(),
            Self::Data { clause, .. } | Self::Term { clause, .. } => clause.clone(),
            Self::Swap => "has x and y swapped".into(),
            Self::Quadrature(rule) => format!("has the quadrature {rule} for F"),
            Self::Mass(Mass::Exact) => "has the exact mass matrix".into(),
            Self::Mass(_) => "lumps its mass matrix".into(),
            Self::Ends(ends) => format!("has {ends} ends"),
        }
    }
}

/// The problem with those changes that are settings of it.
pub(crate) fn changed_problem(problem: &Problem, changes: &[Change]) -> Result<Problem> {
    let mut problem = problem.clone();
    changes.iter().filter_map(Change::setting).try_for_each(|(name, value)| problem.set(name, &value))?;
    Ok(problem)
}

/// How a case departs from its problem under these changes. A solution that runs backwards is the conjugate of one that
/// runs forwards from the conjugate data.
pub(crate) fn variant(changes: &[Change]) -> Variant {
    let operator_flux = changes
        .iter()
        .find_map(|change| if let Change::OperatorFlux(flux) = change { Some(flux.clone()) } else { None });
    let flux_along = changes
        .iter()
        .find_map(|change| if let Change::FluxAlong(axis, flux) = change { Some((*axis, flux.clone())) } else { None });
    Variant { operator_flux, flux_along, conjugate: changes.contains(&Change::Backwards), ..Variant::default() }
}
