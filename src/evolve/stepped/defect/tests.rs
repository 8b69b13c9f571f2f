//! The residual against its definition.

use num_complex::Complex;

use super::reference::{LazyCorrections, Reference};
use super::residual::Residual;
use crate::algebra::products::Matrix;
use crate::digits::stepping::first::{Aim, first_resolution};
use crate::digits::stepping::pilot::{Pilot, model_of};
use crate::evolve::stepped::cells::force::SchemeForce;
use crate::evolve::stepped::*;
use crate::scalar::{Over, times_i, with_bits};
use crate::scheme::case::Case;

/// ‖r − (u_I′ − i(Su_I + P_hF(u_I)))‖/‖r‖, with u_I′ from a difference quotient of order 4. The mesh is coarse, so that `f64`
/// can afford the subtraction.
fn misfit_of_residual(settings: &[(&str, &str)], degree: usize, cells: u64) -> f64 {
    const STEP: f64 = 1e-4;
    let case = Case::with(
        &[&[("cubic", "1"), ("quintic", "-1/3"), ("kinetic", "2/3"), ("time", "4e-4")], settings].concat(),
        degree,
        cells,
    );
    let model = model_of(&case, 24).unwrap();
    let pilot = Pilot::new(&model, 30, Response::FLAT, f64::INFINITY).unwrap();
    let first = first_resolution(&case, &model, &pilot, Route::Defect, Aim { accuracy: 36, cancelled: 0, whole: None });
    let resolution = Resolution { series: first.finer().series, ..first };
    with_bits(resolution.bits, || {
        let mut force = SchemeForce::<f64>::new(&case, &model, &resolution).unwrap();
        let axes = LazyCorrections::new();
        let axes = axes.get(&model, &force.samples, &resolution).unwrap();
        let residual = Residual::new(&case, &model, &force.samples, axes, &resolution).unwrap();
        let mut reference = Reference::new(&case, &model, &resolution).unwrap();
        let as_column =
            |function| Matrix::from_vec(force.rates.lengths().iter().product(), 1, force.coordinates(function));
        let at_next_time = |quarter| {
            reference.course.advance(quarter, 4).unwrap();
            let (function, residual) = residual.at(&force.samples, &reference.jet()).unwrap();
            (as_column(force.samples.on_rings(function)), as_column(residual))
        };
        let (u, r): (Vec<_>, Vec<_>) = (0..5).map(at_next_time).unzip();
        let change = ((&u[3] - &u[1]) * Complex::from(8.0) - (&u[4] - &u[0])) / Complex::from(12.0 * STEP);
        let mut velocity = u[2].clone();
        let rates = force.rates.angles::<f64>(&crate::scalar::estimate(1));
        force.apply(&(2.0 * STEP), None, velocity.as_mut_slice());
        velocity += u[2].map_with_location(|at, _, c| times_i(c).scaled(&rates[at]));
        (change - velocity - &r[2]).norm() / r[2].norm()
    })
}

#[test]
fn the_residual_is_what_u_i_leaves_over_in_the_scheme() {
    let line = [("data", "exp(i*x)+cos(2*x)/2"), ("potential", "cos(x)")];
    let plane = [("data", "exp(i*x)+cos(x+y/2)/2"), ("potential", "cos(x)*sin(y/2)"), ("domain", "0,2pi,0,4pi")];
    let walls = [("data", "sin(x)*sin(2*y)"), ("potential", "cos(x)"), ("domain", "0,pi"), ("ends", "dirichlet:2")];
    let inexact = [("quadrature", "lobatto:k+1"), ("mass", "lobatto")];
    let adapted = [&inexact[..], &[("initial", "adapted")]].concat();
    let general =
        [("data", "exp(i*x)+cos(2*x)/2"), ("potential", "cos(x-t)-i/3"), ("nonlinearity", "(1+t*i)*rho/(9+rho)")];
    let cases: [(&[_], &[_], _, _); 14] = [
        (&line, &adapted, 4, 6),
        (&line, &[("quadrature", "gauss:k+1"), ("initial", "adapted")], 5, 6),
        (&plane, &adapted, 3, 5),
        (&plane, &[("mass", "lobatto"), ("initial", "adapted")], 2, 6),
        (&general, &[], 5, 6),
        (&general, &adapted, 3, 8),
        (&line, &[], 5, 6),
        (&line, &[("flux", "ldg"), ("mesh", "perturbed"), ("quadrature", "gauss:k+2")], 3, 9),
        (&line, &[("flux", "ipdg:2")], 2, 8),
        (&line, &[("flux", "1/2,9,0"), ("mass", "lobatto"), ("mesh", "pattern:1,2")], 4, 6),
        (&plane, &[], 3, 5),
        (&plane, &inexact, 3, 5),
        (&plane, &[("flux", "ipdg:2"), ("mass", "lobatto")], 2, 6),
        (&walls, &[], 3, 3),
    ];
    for (problem, scheme, degree, cells) in cases {
        let misfit = misfit_of_residual(&[problem, scheme].concat(), degree, cells);
        assert!(misfit < 1e-5, "{problem:?} {scheme:?}: {misfit}");
    }
}
