//! The right-hand side as a sum of terms, one for each parameter.

use num_complex::Complex;
use rug::Rational;

use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::Result;
use crate::evolve::stepped::ForceTerms;
use crate::problem::force::Force;
use crate::problem::{Ends, Flux};
use crate::scalar::{Over, Real, times_i};
use crate::scheme::case::Case;
use crate::scheme::ring::Ring;
use crate::scheme::solution::as_modes;

/// A number in the scheme. All but the last four belong to an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameter {
    /// D.
    Kinetic(usize),
    /// α₁, hβ₁ or β₂/h, by their place.
    Flux(usize, usize),
    /// B at the first wall or the second.
    Wall(usize, usize),
    Cubic,
    Quintic,
    /// A factor of V, and one of f.
    Potential,
    Nonlinearity,
}

/// One parameter, with its stated value and what dc/dt gains when it grows by 1. For a flux or a wall that is per unit of D.
#[derive(Clone)]
pub(super) struct Term<T> {
    pub parameter: Parameter,
    pub stated: Rational,
    pub function: Matrix<T>,
}

pub(super) struct Terms<T> {
    /// dc/dt for the stated scheme.
    pub stated: Matrix<T>,
    pub all: Vec<Term<T>>,
}

/// What a map of one ring makes of every line along one axis.
pub(super) fn along<T: Real>(
    case: &Case,
    axis: usize,
    function: &Matrix<T>,
    map: impl Fn(&Matrix<T>) -> Vec<Complex<T>>,
) -> Matrix<T> {
    along_each_axis(function, case.dimension(), |own, line| {
        if own == axis { map(&as_modes(line, &case.grid)) } else { line.to_vec() }
    })
}

/// iSc along one axis, with this flux and D = 1.
pub(super) fn kinetic_term<T: Real>(case: &Case, axis: usize, flux: &Flux, state: &Matrix<T>) -> Matrix<T> {
    let ring = Ring::<T, Complex<T>>::new(
        flux,
        case.degree,
        case.grid.widths.iter().map(T::from_rational).collect(),
        T::one().into(),
    );
    let unit = T::from_float(&case.axes()[axis].mesh_size(T::bits() + 16).square().recip());
    along(case, axis, state, |line| {
        ring.second_derivative(line).iter().map(|c| times_i(c.clone()).scaled(&unit)).collect()
    })
}

/// The terms of S along each axis.
pub(super) fn of_operator<T: Real>(case: &Case, state: &Matrix<T>) -> Vec<Term<T>> {
    let flux = &case.flux;
    let problem = &case.problem;
    let mut terms = Vec::new();
    let with = |flux: Flux, ends: &Ends| flux.in_scheme(ends, problem.mass, case.degree);
    for axis in 0..case.dimension() {
        let term = |flux: &Flux| kinetic_term(case, axis, flux, state);
        let stated = term(flux);
        // LDG is a plain flux on a uniform mesh between periodic ends. Elsewhere it has no parameters.
        if flux.side_of_q().is_none() || case.grid.is_uniform() && !problem.ends.are_walls() {
            let values = flux.on_uniform_mesh(case.degree);
            let plain = term(&with(Flux::central(), &flux.ends));
            terms.extend((0..3).map(|which| {
                let [alpha1, beta1, beta2] = [0, 1, 2].map(|place| i32::from(place == which));
                let function = term(&with(Flux::new(alpha1, beta1, beta2), &flux.ends)) - &plain;
                Term { parameter: Parameter::Flux(axis, which), stated: values.parameters()[which].clone(), function }
            }));
        }
        for (penalties, wall) in
            flux.ends.penalties().into_iter().flat_map(|penalties| [(penalties, 0), (penalties, 1)])
        {
            let mut raised = penalties.clone();
            raised[wall] += 1;
            let function = term(&with(flux.clone(), &Ends::Dirichlet(Some(raised)))) - &stated;
            terms.push(Term { parameter: Parameter::Wall(axis, wall), stated: penalties[wall].clone(), function });
        }
        terms.push(Term {
            parameter: Parameter::Kinetic(axis),
            stated: problem.equation.kinetic.clone(),
            function: stated,
        });
    }
    terms
}

/// The map from a state to the terms of F.
pub(super) fn of_force<T: Real>(
    case: &Case,
    force: &Force,
) -> Result<impl Fn(&Matrix<T>) -> Result<Vec<Term<T>>> + use<T>> {
    let terms = ForceTerms::new(case, force)?;
    let equation = &case.problem.equation;
    let parameters = [
        Some((Parameter::Cubic, equation.cubic.clone())),
        Some((Parameter::Quintic, equation.quintic.clone())),
        force.has_potential().then(|| (Parameter::Potential, 1.into())),
        force.has_nonlinearity().then(|| (Parameter::Nonlinearity, 1.into())),
    ];
    let term = |(parameter, function): (Option<_>, Matrix<T>)| {
        parameter.map(|(parameter, stated)| Term { parameter, stated, function: function.map(times_i) })
    };
    Ok(move |state: &Matrix<T>| Ok(parameters.iter().cloned().zip(terms.of(state)?).filter_map(term).collect()))
}

impl Parameter {
    /// For a number of a flux or a wall, the axis whose D multiplies it.
    pub fn under_kinetic(self) -> Option<usize> {
        if let Self::Flux(axis, _) | Self::Wall(axis, _) = self { Some(axis) } else { None }
    }
}

impl<T: Real> Terms<T> {
    pub fn new(case: &Case, force: &Force, state: &Matrix<T>) -> Result<Self> {
        Ok(Self::of([of_operator(case, state), of_force(case, force)?(state)?].concat()))
    }

    pub fn of(all: Vec<Term<T>>) -> Self {
        let whole = all.iter().filter(|term| term.parameter.under_kinetic().is_none());
        let times_stated = |term: &Term<T>| (T::from_rational(&term.stated), term.function.clone());
        let stated = whole
            .map(times_stated)
            .map(|(factor, function)| function.map(|c| c.scaled(&factor)))
            .reduce(|sum, term| sum + term);
        Self { stated: stated.expect("there is an axis"), all }
    }
}
